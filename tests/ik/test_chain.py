import copy
import math
import pickle
import pickletools

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from rotorkit import Rotor3, Vec3, ik
from support.chains import (
    PARENT_SCALES,
    SEVEN_HINGES,
    Z,
    assert_within_limits,
    excess,
    human_arm,
    largest_turn,
    line_of,
    pose_at,
    pose_at_random,
    random_parent,
    random_rotor,
    rotors_of,
    set_rotors,
    seven_hinges,
)


def rope(parent=None, bones=20):
    return ik.Chain(line_of([(1 / bones, 0, 0)] * (bones + 1), parent))


def tail(parent=None):
    nodes = line_of([(0.125, 0, 0)] * 9, parent)
    return ik.Chain(nodes, dict.fromkeys(nodes[:-1], ik.Cone((1, 0, 0), 0.5, (-0.2, 0.2))))


CHAINS = [seven_hinges, human_arm, rope, tail]


def misses_from_rest(chain, rng, tries, with_attitude, size=1):
    tip, rest, misses = chain.nodes[-1], rotors_of(chain.nodes), 0
    for _ in range(tries):
        pose_at_random(chain, rng)
        target, attitude = tip.world_position, tip.world_rotor
        set_rotors(chain.nodes, rest)
        left = chain.solve(target, attitude if with_attitude else None)
        assert left == pytest.approx(tip.world_position.distance_to(target), abs=1e-12 * max(size, 1))
        misses += left > 1e-8 * size or (with_attitude and tip.world_rotor.angle_to(attitude) > 1e-7)
    assert_within_limits(chain)
    return misses


@pytest.mark.parametrize("with_attitude", [False, True])
def test_seven_limited_hinges_reach_a_twins_targets_from_a_cold_start(rng, with_attitude):
    assert misses_from_rest(seven_hinges(), rng, 2000, with_attitude) <= 2


@pytest.mark.parametrize("scale", PARENT_SCALES, ids=str)
@pytest.mark.parametrize("make", CHAINS)
def test_under_every_kind_of_parent(rng, make, scale):
    chain = make(random_parent(rng, scale))
    for with_attitude in (False, True):
        assert misses_from_rest(chain, rng, 15, with_attitude, np.abs(scale).max()) == 0


def test_limits_count_from_the_rest_pose_and_nodes_between_stay_with_any_scales(rng):
    for _ in range(60):
        nodes = line_of(rng.normal(size=(7, 3)), random_parent(rng))
        for node in nodes:
            node.rotor, node.scale = random_rotor(rng), rng.choice([-1, 1], 3) * rng.uniform(0.7, 1.4, 3)
        rest = {node: node.rotor for node in nodes}
        limits = {nodes[0]: ik.Cone((1, 2, 0), 1, (0, 1)), nodes[2]: ik.Hinge(Z, -1, 2)}
        limits[nodes[6]] = ik.Cone((0, 0, 1), 0.6)
        chain = ik.Chain(nodes[::2], limits)
        for node in chain.nodes:
            node.rotate(limits[node].clamp(random_rotor(rng)) if node in limits else random_rotor(rng))
        target, attitude = nodes[6].world_position, nodes[6].world_rotor
        for node in chain.nodes:
            node.rotor = random_rotor(rng)
        chain.solve(target, attitude)
        assert nodes[6].world_position.distance_to(target) < 1e-7
        assert nodes[6].world_rotor.angle_to(attitude) < 1e-6
        assert all(excess(limit, ~rest[node] * node.rotor) < 1e-12 for node, limit in limits.items())
        assert all(node.rotor == rest[node] for node in nodes[1::2])


@pytest.mark.parametrize("limit", [None, ik.Hinge(Z, 0, math.pi), ik.Hinge(Z, -math.pi, 0), ik.Hinge(Z)])
@pytest.mark.parametrize("fold", [0, math.pi])
@pytest.mark.parametrize("x", [1.999999, 1.99, 1.9, 1, 0.01, 0, -0.01, -1, -2])
def test_it_gets_out_of_straight_and_folded_starts_with_the_target_on_the_line(limit, fold, x):
    nodes = line_of([(0, 0, 0), (1, 0, 0), (1, 0, 0)])
    chain = ik.Chain(nodes, {nodes[0]: ik.Hinge(Z), nodes[1]: limit} if limit else None)
    nodes[1].rotor = Rotor3.from_plane_angle(Z, fold)
    assert chain.solve((x, 0, 0)) < 2e-8


@pytest.mark.parametrize("with_attitude", [False, True])
@pytest.mark.parametrize("make", CHAINS)
def test_solving_again_moves_nothing_whatever_is_asked_and_limits_hold(rng, make, with_attitude):
    chain = make()
    for _ in range(30):
        target = random_rotor(rng).apply((rng.uniform(0, 2.5), 0, 0))
        attitude = random_rotor(rng) if with_attitude else None
        for node in chain.nodes:
            node.rotor = random_rotor(rng)
        start = rotors_of(chain.nodes)
        left = chain.solve(target, attitude)
        assert_within_limits(chain)
        solved = rotors_of(chain.nodes)
        assert chain.solve(target, attitude) == pytest.approx(left, abs=1e-12)
        assert largest_turn(solved, rotors_of(chain.nodes)) < 1e-12
        set_rotors(chain.nodes, start)
        assert chain.solve(target, attitude) == left
        assert (rotors_of(chain.nodes) == solved).all()


@pytest.mark.parametrize("distance", [1.001, 3, 1e4, 1e200])
def test_a_free_chain_points_straight_at_what_it_cannot_reach(rng, distance):
    chain, way = rope(), Vec3(-2, 1, 2) / 3
    root = chain.nodes[0].world_position
    pose_at_random(chain, rng)
    assert chain.solve(root + way * distance) == pytest.approx(distance - 1, rel=1e-9)
    assert chain.nodes[-1].world_position.isclose(root + way, 1e-5)


def test_a_limited_arm_comes_as_near_as_scipy_does(rng):
    def miss(angles, target):
        tip = np.array([0, 0.05, 0.04])
        turns = Rotation.from_rotvec(planes * angles[:, None]).as_matrix()
        for turn, (_, height, _) in zip(turns[::-1], SEVEN_HINGES[::-1], strict=True):
            tip = turn @ tip + (0, height, 0)
        return tip - target

    planes = np.array([plane for plane, _, _ in SEVEN_HINGES])
    most = np.radians([degrees for _, _, degrees in SEVEN_HINGES])
    for target in [(0.1, -2, 0.05), (2, 1, -1), (-0.3, -0.8, 0.2)]:
        fits = [least_squares(miss, rng.uniform(-most, most), bounds=(-most, most), args=(target,))]
        assert 0.1 < seven_hinges().solve(target) <= min(np.linalg.norm(fit.fun) for fit in fits) + 1e-9


def test_the_place_comes_before_the_attitude():
    nodes = line_of([(0, 0, 0), (1, 0, 0), (1, 0, 0), (1, 0, 0)])
    chain = ik.Chain(nodes, dict.fromkeys(nodes[:3], ik.Hinge(Z)) | {nodes[3]: ik.Hinge(Z, 0, 0)})
    assert chain.solve((2.5, 0, 0), Rotor3.from_plane_angle(Z, 2)) < 1e-9
    # The first two bones are straight, and the third closes the triangle.
    assert nodes[3].right.angle_to((1, 0, 0)) == pytest.approx(math.acos((1 + 2.5**2 - 4) / 5), abs=1e-4)

    chain, attitude = rope(), Rotor3.from_euler("xyz", (1, 2, 3))
    assert chain.solve((0.05, 5, 0), attitude) == pytest.approx(4)
    assert chain.nodes[-1].world_rotor.angle_to(attitude) < 1e-12


@pytest.mark.parametrize("with_attitude", [False, True])
@pytest.mark.parametrize("make", CHAINS)
def test_it_follows_a_moving_twin_smoothly(rng, make, with_attitude):
    chain, twin = make(), make()
    phases, rates = rng.uniform(0, 6, (2, len(twin.nodes), 3))
    pose_at(chain, 0.5 + 0.4 * np.sin(phases))
    for frame in range(200):
        pose_at(twin, 0.5 + 0.4 * np.sin(phases + rates * frame / 400))
        before, tip = rotors_of(chain.nodes), twin.nodes[-1]
        assert chain.solve(tip.world_position, tip.world_rotor if with_attitude else None) < 1e-9
        assert largest_turn(before, rotors_of(chain.nodes)) < 0.08


@pytest.mark.parametrize("make", CHAINS)
def test_it_follows_smoothly_out_of_reach(make):
    chain = make()
    for frame in range(200):
        before = rotors_of(chain.nodes)
        chain.solve((2, 0.8 * math.sin(frame / 50), 0.8 * math.cos(frame / 50)))
        assert frame == 0 or largest_turn(before, rotors_of(chain.nodes)) < 0.05


def test_an_arm_that_comes_back_from_full_stretch_bends_its_elbow(rng):
    for _ in range(20):
        chain = human_arm()
        way, drift = Vec3(1, *rng.uniform(-0.3, 0.3, 2)), Vec3(*rng.uniform(-0.3, 0.3, 3))
        chain.solve(way)
        for t in np.linspace(0, 1, 200):
            before, distance = rotors_of(chain.nodes), 0.72 - 0.25 * t
            left = chain.solve((way + drift * t).normalized() * distance)
            assert left == pytest.approx(max(distance - 0.67, 0), abs=1e-9)
            assert largest_turn(before, rotors_of(chain.nodes)) < 0.25


def test_bones_of_no_length_and_a_flattened_parent_give_finite_poses(rng):
    nodes = line_of([(1, 0, 0), (0, 0, 0), (0, 0, 0)])
    assert ik.Chain(nodes).solve((1, 2, 0)) == 2
    assert (rotors_of(nodes) == (1, 0, 0, 0)).all()
    assert ik.Chain(line_of([(0, 0, 0), (0, 0, 0), (1, 0, 0), (0, 0, 0)])).solve((0, 1, 0)) < 1e-9
    for scale in (0, (1, 0, 1)):
        chain = human_arm(random_parent(rng, scale))
        assert chain.solve((1, 2, 3)) == pytest.approx(chain.nodes[-1].world_position.distance_to((1, 2, 3)))


def test_a_chain_of_a_thousand_bones():
    assert rope(bones=1000).solve((0.2, 0.4, -0.3)) < 1e-9


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_saved_chain_keeps_its_rest_pose_and_limits(clone):
    chain = human_arm()
    chain.nodes[0].data = chain
    chain.solve((0.2, 0.3, -0.2))
    for twin in (clone(chain), clone(chain.nodes[0]).data):
        assert twin.nodes[0].data is twin and twin.nodes[0].scene is not chain.nodes[0].scene
        assert list(map(repr, twin.limits.values())) == list(map(repr, chain.limits.values()))
        start = rotors_of(chain.nodes)
        assert twin.solve((-1, 0, 0.2)) == chain.solve((-1, 0, 0.2))
        assert (rotors_of(twin.nodes) == rotors_of(chain.nodes)).all()
        set_rotors(chain.nodes, start)


def test_it_pickles_under_public_names():
    opcodes = pickletools.genops(pickle.dumps(human_arm(), 3))
    names = {argument for opcode, argument, _ in opcodes if opcode.name == "GLOBAL"}
    assert {name for name in names if "scene" not in name.lower()} == {
        f"rotorkit.ik {name}" for name in ("Chain", "Cone", "Hinge")
    }
