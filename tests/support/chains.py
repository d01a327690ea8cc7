"""Limbs and chains for the solvers, and scipy's view of their limits."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from rotorkit import Bivector3, Rotor3, Scene, ik

X, Y, Z = Bivector3(1, 0, 0), Bivector3(0, 1, 0), Bivector3(0, 0, 1)
# An industrial arm: each hinge's plane, its height above the last, and its range either way in degrees.
SEVEN_HINGES = [
    (Y, 0.15, 170),
    (X, 0.19, 120),
    (Y, 0.2, 170),
    (X, 0.2, 120),
    (Y, 0.2, 170),
    (X, 0.2, 120),
    (Y, 0.08, 175),
]
PARENT_SCALES = [1, 0.01, 250, (-1, 1, 1), (-2, -2, -2), (2, -2, -2), (1, 2, 0.6)]


def random_rotor(rng):
    return Rotor3(*rng.normal(size=4))


def random_parent(rng, scale=1, scene=None):
    scene = Scene() if scene is None else scene
    top = scene.add("top", position=rng.normal(size=3), rotor=random_rotor(rng), scale=scale)
    return scene.add("parent", top, position=rng.normal(size=3), rotor=random_rotor(rng))


def line_of(offsets, parent=None):
    """Nodes, each below the last, at these offsets."""
    scene, nodes = Scene() if parent is None else parent.scene, []
    for i, offset in enumerate(offsets):
        parent = scene.add(f"joint{i}", parent, position=offset)
        nodes.append(parent)
    return nodes


def seven_hinges(parent=None):
    nodes = line_of([*((0, height, 0) for _, height, _ in SEVEN_HINGES), (0, 0.05, 0.04)], parent)
    limits = [ik.Hinge(plane, -math.radians(most), math.radians(most)) for plane, _, most in SEVEN_HINGES]
    return ik.Chain(nodes, dict(zip(nodes, limits, strict=False)))


def human_arm(parent=None):
    nodes = line_of([(0, 0, 0), (0.3, 0, 0), (0.27, 0, 0), (0.1, 0, 0)], parent)
    limits = [ik.Cone((1, 0, 0), 1.5, (-1.2, 0.8)), ik.Hinge(Y, 0, 2.6), ik.Cone((1, 0, 0), 0.9, (-1.4, 1.4))]
    return ik.Chain(nodes, dict(zip(nodes, limits, strict=False)))


def pose_at(chain, fractions):
    """Poses a chain whose rest rotors are 1, by three numbers from 0 to 1 for each joint."""
    for node, (a, b, c) in zip(chain.nodes, fractions, strict=True):
        limit = chain.limits.get(node)
        if isinstance(limit, ik.Hinge):
            node.rotor = Rotor3.from_plane_angle(limit.plane, limit.low + a * (limit.high - limit.low))
        elif limit is not None:
            assert limit.axis == (1, 0, 0)
            swing = limit.swing * b * np.array([0, math.cos(math.tau * c), math.sin(math.tau * c)])
            twist = np.interp(a, (0, 1), limit.twist)
            node.rotor = Rotor3.from_rotvec(swing) * Rotor3.from_axis_angle(limit.axis, twist)
        elif node is not chain.nodes[-1]:
            node.rotor = Rotor3.from_rotvec(4 * (np.array([a, b, c]) - 0.5))


def pose_at_random(chain, rng):
    pose_at(chain, rng.random((len(chain.nodes), 3)))


def rotors_of(nodes):
    return np.array([node.rotor for node in nodes])


def set_rotors(nodes, rotors):
    for node, rotor in zip(nodes, rotors, strict=True):
        node.rotor = Rotor3(*rotor)


def largest_turn(before, after):
    gaps = np.minimum(np.linalg.norm(before - after, axis=-1), np.linalg.norm(before + after, axis=-1))
    return 4 * np.arcsin(gaps.max() / 2)


def excess(limit, rotor):
    """The angle by which a turn breaks a limit."""
    if isinstance(limit, ik.Hinge):
        axis, most, (low, high) = np.array(limit.plane), 0, (limit.low, limit.high)
    else:
        axis, most, (low, high) = np.array(limit.axis), limit.swing, limit.twist
    turn = Rotation.from_quat(rotor.to_quat())
    moved = turn.apply(axis)
    normal = np.cross(axis, moved)
    swing = math.atan2(np.linalg.norm(normal), axis @ moved)
    unswing = Rotation.from_rotvec(-normal / np.sinc(swing / math.pi))
    twist = (unswing * turn).as_rotvec() @ axis
    return max(swing - most, abs(math.remainder(twist - (low + high) / 2, math.tau)) - (high - low) / 2)


def assert_within_limits(chain):
    for node, limit in chain.limits.items():
        assert excess(limit, node.rotor) < 1e-12
