import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorkit import Rotor3, Scene
from rotorkit.model import Material, Mesh, Part, raycast, raycast_many
from support.figures import assert_same_hit, figure, figure_surfaces, plain_ray, rigid_surface

DOWN = (0, -1, 0)


def rays_at(rng, count, spread=2):
    origins = rng.normal(size=(count, 3)) * 3
    return origins, rng.uniform(-spread, spread, (count, 3)) - origins


@pytest.mark.parametrize("double_sided", [False, True])
def test_under_mirrors_shear_and_flat_scales(rng, double_sided):
    nodes = Scene().add_many([-1, 0, 1, -1, 3, -1])
    nodes.positions, nodes.rotors = rng.uniform(-1, 1, (6, 3)), rng.normal(size=(6, 4))
    nodes.scales = rng.uniform(0.5, 2, (6, 3)) * rng.choice([-1, 1], (6, 3))
    nodes[5].scale = (2, 1e-9, 2)
    mesh = Mesh.torus(segments=10, material=Material(double_sided=double_sided))
    part, surfaces = Part(mesh, nodes), [rigid_surface(mesh, node) for node in nodes]
    found = set()
    for origin, direction in zip(*rays_at(rng, 200), strict=True):
        hit = raycast([part], origin, direction)
        assert_same_hit(hit, plain_ray(surfaces, origin, direction))
        found.add(hit and hit.node)
    assert len(found) == 7


def test_a_node_with_no_thickness_is_still_hit():
    part = Part(Mesh.box(), Scene().add(scale=(2, 0, 2)))
    assert raycast(part, (0.7, 3, 0.2), DOWN).point.isclose((0.7, 0, 0.2))
    part.nodes.scales = 0
    assert raycast(part, (0, 3, 0), DOWN) is None


def test_skinned_and_morphed_crowds_one_ray_or_many(rng):
    crowd = figure().instantiate(4)
    crowd.roots.positions, crowd.roots.scales = rng.uniform(-1, 1, (4, 3)), [(1, 1, 1), (-1, 1, 0.6)] * 2
    for _ in range(3):
        crowd.animations[0].apply(rng.random(4))
        surfaces = list(figure_surfaces(crowd))
        origins, directions = rays_at(rng, 60)
        many = zip(*raycast_many(crowd, origins, directions), strict=True)
        for origin, direction, (distance, point, normal, instance) in zip(
            origins, directions, many, strict=True
        ):
            hit = raycast([crowd], origin, direction)
            assert_same_hit(hit, plain_ray(surfaces, origin, direction))
            if hit is None:
                assert (distance, instance, np.isnan([point, normal]).all()) == (np.inf, -1, True)
            else:
                assert_allclose([distance, *point, *normal], [hit.distance, *hit.point, *hit.normal])
                assert crowd.roots[instance] in hit.node.ancestors()


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
def test_the_bounds_of_a_skin_hold_in_any_pose(rng, skinning):
    model = figure()
    mesh = model.parts[0].mesh
    mesh = Mesh(mesh.positions, mesh.indices, joints=mesh.joints, weights=mesh.weights)
    part = Part(mesh, model.find("skin"), skin=model.skins[0])
    for _ in range(40):
        model.nodes.rotors = rng.normal(size=(7, 4))
        model.nodes[4:].positions = rng.normal(size=(3, 3)) * 3
        model.nodes.scales = rng.uniform(0.3, 2, (7, 3)) * rng.choice([-1, 1, 1], (7, 3))
        corners = part.vertices(skinning)[0][part.mesh.indices]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        sides = [
            raycast_many(part, corners.mean(axis=1) + 1e-3 * way, -way, 2e-3, skinning=skinning)[3]
            for way in (normals, -normals)
        ]
        assert (np.maximum(*sides) == 0).all()


def test_no_ray_slips_through_an_edge_a_corner_or_a_seam(rng):
    flat = Mesh.plane(2, segments=16)
    hills = flat.positions + np.outer(np.sin(np.pi * flat.positions[:, 0]) * 0.1, (0, 1, 0))
    scene = Scene()
    ground = scene.add(position=(1e3, 7, -3), rotor=Rotor3.from_rotvec((0.1, 0.7, 0.05)), scale=(1.3, 1, 0.7))
    part = Part(Mesh(hills, flat.indices), [scene.add("", ground, (0, 0, z)) for z in (0, 2)])
    corners = part.vertices()[0][flat.indices]
    shares = rng.random((len(corners), 1))
    targets = np.vstack([corners[:, 0], corners[:, 1] * shares + corners[:, 2] * (1 - shares)])
    local = np.array([ground.to_local(target) for target in targets])
    targets = targets[(np.abs(local[:, 0]) < 0.99) & (local[:, 2] > -0.99)]
    for lift in (np.array([0, 5, 0]), rng.normal(size=targets.shape) + np.array([0, 9, 0])):
        assert_allclose(raycast_many(part, targets + lift, -lift)[1], targets, atol=1e-9)


def test_a_ray_sees_every_change_since_the_last():
    model = figure()
    ray = (0, 0, 5), (0, 0, -1)
    assert raycast(model, *ray).distance == pytest.approx(4.7)
    model.morph_weights[1][:] = 5
    assert raycast(model, (1.5, 0, 5), (0, 0, -1)) is not None
    hat = model.parts[1]
    assert raycast(hat, *ray) is None
    model.find("hat").world_position = (0, 0, 0)
    assert raycast(hat, *ray).node.name == "hat"
    model.find("head").visible = False
    assert raycast(hat, *ray) is None
    model.remove()
    assert raycast([model, hat], *ray) is None


def test_a_hit_unpacks_into_four_and_is_saved_with_its_normal():
    part = Part(Mesh.box(2), Scene().add("crate"))
    hit = raycast([part], (0, 5, 0), (0, -7, 0), max_distance=4)
    node, point, distance, mesh = hit
    assert (node.name, point, distance, mesh, hit.normal) == ("crate", (0, 1, 0), 4, part.mesh, (0, 1, 0))
    assert pickle.loads(pickle.dumps(hit)).normal == hit._replace(distance=1).normal == (0, 1, 0)
    assert type(hit)._make(hit).normal == (0, 0, 0), "the four alone do not tell it"
    assert raycast([part], (0, 5, 0), DOWN, max_distance=3.99) is None
    assert raycast([part], (0, 0, 0), DOWN) is None, "from inside there are only back faces"


def test_many_rays_count_instances_through_the_items():
    scene = Scene()
    crates = Part(Mesh.box(), [scene.add(position=(x, 0, 0)) for x in (0, 3)])
    crowd = figure().instantiate(2, scene)
    crowd.roots.positions = [(6, 0, 0), (9, 0, 0)]
    origins = [(x, 9, 0.01) for x in (9, 6, 3, 0, -3)]
    assert raycast_many([crates, crowd], origins, DOWN)[3].tolist() == [3, 2, 1, 0, -1]
    assert raycast_many([], np.empty((0, 3)), DOWN)[0].shape == (0,)


@pytest.mark.parametrize("cast", [raycast, raycast_many])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([], (0, 0, 0), (0, 0, 0)), "direction"),
        (([], (np.nan, 0, 0), DOWN), "finite"),
        (([], (0, 0, 0), DOWN, -1), "max_distance"),
        (([], (0, 0, 0), DOWN, np.nan), "max_distance"),
        (([Mesh.box()], (0, 0, 0), DOWN), r"Part\(mesh, nodes\)"),
    ],
)
def test_bad_rays_are_named(cast, arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        cast(*arguments)
