"""A small skinned, morphed and animated model, and a plain NumPy reference for posing it and casting rays."""

import numpy as np

from rotorkit import Rotor3, Scene
from rotorkit.animation import Channel, Clip
from rotorkit.model import Material, Mesh
from rotorkit.model._blueprint import Blueprint, Hierarchy, PartPlan, SkinPlan
from rotorkit.model._model import build_model

NAMES = ["body", "skin", "hips", "twist", "chest", "head", "hat"]
PARENTS = [-1, 0, 0, 2, 3, 4, 5]
HEIGHTS = [0, 0, -1, 0.5, 0.5, 1, 0.2]
JOINTS, JOINT_HEIGHTS = [2, 4, 5], np.array([-1, 0, 1])  # "twist" lies between two joints, and is none


def figure(scene=None, unlit=False):
    tube = Mesh.capsule(0.3, 2.4, segments=8)
    shares = np.maximum(1.3 - np.abs(tube.positions[:, 1:2] - JOINT_HEIGHTS) * 0.7, 0)
    skinned = Mesh(
        tube.positions,
        tube.indices,
        joints=[(0, 1, 2)] * len(shares),
        weights=shares,
        morph_positions=[tube.normals * 0.4],
        material=Material((1, 0.5, 0), unlit=unlit),
    )
    hat = Mesh.cone(0.4, 0.5, segments=5, material=Material((0, 0.5, 1), unlit=unlit))
    binds = np.tile(np.eye(4), (3, 1, 1))
    binds[:, 1, 3] = -JOINT_HEIGHTS
    order = list(range(len(NAMES)))
    poses = np.outer(HEIGHTS, (0, 1, 0)), np.tile([1.0, 0, 0, 0], (7, 1)), np.ones((7, 3))
    swing = [Rotor3.identity(), Rotor3.from_rotvec((0.5, 0.8, 1.6)), Rotor3.identity()]
    channels = [
        Channel(4, "rotor", [0, 0.5, 1], swing),
        Channel(5, "position", [0, 1], [(0, 1, 0), (1.5, 1, 0)]),
        Channel(1, "morph_weights", [0, 1], [[0], [2]]),
    ]
    blueprint = Blueprint(
        "figure",
        Hierarchy(NAMES, PARENTS, order, [0], order, *poses),
        [PartPlan(skinned, [1], 0), PartPlan(hat, [6], None)],
        [SkinPlan(JOINTS, binds)],
        {1: np.zeros(1)},
        [Clip(channels, name="sway")],
        [],
    )
    return build_model(blueprint, scene or Scene(), None, 1, anchored=False)


def walked_matrix(node):
    matrix = np.eye(4)
    while node is not None:
        matrix, node = node.transform.to_matrix() @ matrix, node.parent
    return matrix


def is_shown(node):
    return node.is_alive and all(each.visible for each in (node, *node.ancestors()))


def placed(points, matrix):
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def rigid_surface(mesh, node):
    """(node, mesh, world vertices, whether it is mirrored)."""
    matrix = walked_matrix(node)
    return node, mesh, placed(mesh.positions.astype(float), matrix), np.linalg.det(matrix) < 0


def figure_surfaces(model):
    """The same for each mesh of each instance that is shown."""
    skinned, hat = (part.mesh for part in model.parts)
    everything = list(model.nodes)
    for instance in range(model.count):
        nodes = everything[7 * instance : 7 * instance + 7]

        def world(index, nodes=nodes):
            if nodes[index].is_alive:
                return walked_matrix(nodes[index])
            rest = np.eye(4)
            rest[1, 3] = HEIGHTS[index]
            return world(PARENTS[index]) @ rest

        if is_shown(nodes[1]):
            points = skinned.positions + model.morph_weights[1][instance, 0] * skinned.morph_positions[0]
            moved = np.array(
                [
                    placed(points - (0, y, 0), world(joint))
                    for joint, y in zip(JOINTS, JOINT_HEIGHTS, strict=True)
                ]
            )
            blend = (moved[skinned.joints, np.arange(len(points))[:, None]] * skinned.weights[..., None]).sum(
                1
            )
            yield nodes[1], skinned, blend, np.linalg.det(world(2)) < 0
        if is_shown(nodes[6]):
            yield rigid_surface(hat, nodes[6])


def plain_ray(surfaces, origin, direction):
    """(distance, node, normal) of the first hit, from a linear system for every triangle; or None."""
    direction, hits = np.divide(direction, np.linalg.norm(direction)), []
    for node, mesh, vertices, mirrored in surfaces:
        a, b, c = vertices[mesh.indices].swapaxes(0, 1)
        normals = np.cross(b - a, c - a) * (-1 if mirrored else 1)
        slope = normals @ direction
        kept = (np.abs(slope) if mesh.material.double_sided else -slope) > 1e-14
        systems = np.stack([b - a, c - a, np.broadcast_to(-direction, a.shape)], axis=-1)[kept]
        u, v, t = np.linalg.solve(systems, (origin - a[kept])[..., None])[..., 0].T
        for index in np.flatnonzero((u >= 0) & (v >= 0) & (u + v <= 1) & (t >= 0)):
            normal = normals[kept][index] * -np.sign(slope[kept][index])
            hits.append((t[index], node, normal / np.linalg.norm(normal)))
    return min(hits, key=lambda hit: hit[0], default=None)


def assert_same_hit(hit, expected):
    assert (hit is None) == (expected is None)
    if hit is not None:
        np.testing.assert_allclose([hit.distance, *hit.normal], [expected[0], *expected[2]], atol=1e-5)
        assert hit.node is expected[1]
