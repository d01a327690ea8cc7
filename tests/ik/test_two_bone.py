import math

import numpy as np
import pytest

from rotorkit import Rotor3, Scene, Vec3, gltf, ik
from support.chains import (
    PARENT_SCALES,
    largest_turn,
    line_of,
    random_parent,
    random_rotor,
    rotors_of,
    set_rotors,
)

pytestmark = pytest.mark.usefixtures("each_ik_build")

LEGS = {
    "mannequiny.glb": ("thigh.l", "calf.l", "foot.l"),
    "Rogue.glb": ("upperleg.r", "lowerleg.r", "foot.r"),
    "Knight.glb": ("upperleg.l", "lowerleg.l", "foot.l"),
    "robot.glb": ("r-thigh", "r-leg", "r-foot"),
}


def leg(upper=1.0, lower=1.0, bend=0.0):
    """It hangs along -y from the origin, and a positive bend puts the knee towards +z."""
    nodes = line_of([(0, 0, 0), (0, -upper, 0), (0, -lower, 0)])
    nodes[1].rotor = Rotor3.from_axis_angle((1, 0, 0), bend)
    return nodes


def places(nodes):
    return np.array([node.world_position for node in nodes])


def length_of(limb):
    return np.linalg.norm(np.diff(places(limb), axis=0), axis=1).sum()


def assert_reaches_a_twins_pose(limb, rng, with_pole):
    start = rotors_of(limb)
    limb[0].rotor, limb[1].rotor = random_rotor(rng), random_rotor(rng)
    _, knee, target = places(limb)
    set_rotors(limb, start)
    assert ik.two_bone(*limb, target, knee if with_pole else None) is True
    assert limb[2].world_position.distance_to(target) < 1e-11 * length_of(limb)
    assert limb[2].rotor == Rotor3(*start[2])
    return limb[1].world_position.distance_to(knee) / length_of(limb)


@pytest.mark.parametrize("twist_joints", [False, True])
@pytest.mark.parametrize("scale", PARENT_SCALES, ids=str)
def test_it_reaches_what_a_twin_reaches_with_the_knee_where_the_pole_says(rng, scale, twist_joints):
    for _ in range(60):
        nodes = line_of(rng.normal(size=(5 if twist_joints else 3, 3)), random_parent(rng, scale))
        for node in nodes:
            node.rotor, node.scale = random_rotor(rng), rng.choice([-1, 1], 3) * rng.uniform(0.5, 2)
        group = nodes[0].scene.group(nodes)
        before = group.positions, group.scales, rotors_of(nodes[1::2])
        limb = nodes[::2] if twist_joints else nodes
        assert_reaches_a_twins_pose(limb, rng, False)
        assert assert_reaches_a_twins_pose(limb, rng, True) < 1e-9
        assert (group.positions == before[0]).all() and (group.scales == before[1]).all()
        assert not twist_joints or (rotors_of(nodes[1::2]) == before[2]).all()


@pytest.mark.parametrize("file", LEGS)
def test_the_legs_of_public_characters(sample_models, rng, file):
    model = gltf.load(sample_models.parent / "characters" / file)
    limb = [model.scene.find(name) for name in LEGS[file]]
    for animation in model.animations[:8]:
        for time in rng.uniform(0, animation.duration, 10):
            for with_pole in (False, True):
                animation.apply(time)
                assert_reaches_a_twins_pose(limb, rng, with_pole)


def test_with_a_stretched_upper_bone_it_reaches_all_between_folded_and_straight(rng):
    for _ in range(200):
        limb = line_of(rng.normal(size=(3, 3)))
        limb[0].scale, limb[1].scale = rng.uniform(0.3, 3, (2, 3))
        limb[1].rotor = random_rotor(rng)
        spans = []
        for distance in (0, 1000):
            assert not ik.two_bone(*limb, limb[0].position + Vec3(distance, 0, 0))
            spans.append(limb[2].world_position.distance_to(limb[0].position))
        target = limb[0].position + random_rotor(rng).apply((rng.uniform(*spans), 0, 0))
        assert ik.two_bone(*limb, target)
        assert limb[2].world_position.distance_to(target) < 1e-11


def test_a_worked_triangle():
    limb = leg(3, 4)
    assert ik.two_bone(*limb, (0, -5, 0), pole=(7, 20, 0))
    np.testing.assert_allclose(places(limb), [(0, 0, 0), (2.4, -1.8, 0), (0, -5, 0)], atol=1e-14)
    assert limb[0].forward.isclose((0, 0, -1))  # A straight limb bends to the pole without rolling.


@pytest.mark.parametrize("bend", [0.3, -0.3, 2.5])
def test_without_a_pole_it_keeps_its_bend_even_through_stretching_and_folding(bend):
    limb = leg(bend=bend)
    before = rotors_of(limb)
    ik.two_bone(*limb, limb[2].world_position)
    assert largest_turn(before, rotors_of(limb)) < 1e-14
    for depth in (1.2, 5, 5, 2, 0, 0, math.sqrt(2)):
        ik.two_bone(*limb, (0, -depth, 0))
    assert limb[1].world_position.isclose((0, -math.sqrt(0.5), math.copysign(math.sqrt(0.5), bend)), 1e-9)


@pytest.mark.parametrize("noise", [0, 1e-7])
def test_a_straight_limb_with_no_pole_bends_about_the_middle_joints_x_axis(noise):
    limb = leg()
    limb[1].rotor = Rotor3.from_axis_angle((0, 0, 1), noise)
    assert ik.two_bone(*limb, (0, -math.sqrt(2), 0))
    assert limb[1].world_position.isclose((0, -math.sqrt(0.5), math.sqrt(0.5)), 1e-12)


@pytest.mark.parametrize("pole", [None, (0, 0, 9)])
def test_a_smooth_path_in_and_out_of_reach_gives_smooth_joints_and_the_knee_stays_a_hinge(rng, pole):
    limb, steps = leg(1, 0.8, 0.5), []
    for t in np.linspace(0, 6, 1500):
        before = rotors_of(limb)
        way = Vec3(math.sin(2 * t), -1, 0.5 * math.cos(3 * t)).normalized()
        ik.two_bone(*limb, way * (1.5 + math.sin(2.5 * t)), pole, soften=0.1)
        steps.append(np.abs(rotors_of(limb) - before).max())
        assert limb[1].rotor.apply((1, 0, 0)).isclose((1, 0, 0), 1e-5)
    assert max(steps[1:]) < 0.015


def test_softening_shortens_the_limb_only_in_its_last_part():
    limb = leg(bend=0.4)
    assert ik.two_bone(*limb, (1.5, 0, 0), soften=0.25)
    assert not ik.two_bone(*limb, (2, 0, 0), soften=0.25)
    assert limb[2].world_position.isclose((2 - 0.5 / math.e, 0, 0), 1e-12)


def test_the_weight_blends_each_rotor():
    limb, whole = leg(bend=0.4), leg(bend=0.4)
    before = [node.rotor for node in limb]
    ik.two_bone(*whole, (1, 0, 0.3))
    assert not ik.two_bone(*limb, (1, 0, 0.3), weight=0)
    assert [node.rotor for node in limb] == before
    assert not ik.two_bone(*limb, (1, 0, 0.3), weight=0.3)
    for node, start, end in zip(limb, before, whole, strict=True):
        assert node.rotor.angle_to(start.slerp(end.rotor, 0.3)) < 1e-14


@pytest.mark.parametrize("bend", [0, 1, math.pi])
@pytest.mark.parametrize(
    ("bones", "target", "end"),
    [
        ((2, 1), (0, 9, 0), (0, 3, 0)),
        ((2, 1), (1e300, 0, 0), (3, 0, 0)),
        ((2, 1), (0.5, 0, 0), (1, 0, 0)),
        ((1, 2), (0.5, 0, 0), (1, 0, 0)),
        ((1, 1), (0, 0, 0), (0, 0, 0)),
        ((1, 1), (0, 2, 0), (0, 2, 0)),
        ((1, 1), (1e-7, 0, 0), (1e-7, 0, 0)),
        ((0, 1), (3, 0, 0), (1, 0, 0)),
        ((1, 0), (0, 0, 1), (0, 0, 1)),
        ((0, 0), (3, 0, 0), (0, 0, 0)),
    ],
)
def test_degenerate_cases_end_at_the_nearest_point(bones, target, end, bend):
    for pole in (None, (0, 0, 0), target, (1, 2, 3)):
        limb = leg(*bones, bend)
        assert ik.two_bone(*limb, target, pole) == (target == end)
        assert limb[2].world_position.isclose(end, 2e-10)


def test_a_target_on_the_root_folds_the_limb_along_its_present_line(rng):
    limb = line_of([(1, 2, 3), (0, -2, 0), (0, -1, 1)], random_parent(rng))
    root, end = limb[0].world_position, limb[2].world_position
    assert not ik.two_bone(*limb, root)
    assert limb[2].world_position.isclose(root + (end - root).normalized() * (2 - math.sqrt(2)), 1e-9)


def test_a_pole_on_the_line_counts_as_none():
    limb, twin = leg(bend=0.5), leg(bend=0.5)
    ik.two_bone(*limb, (0.3, -1, 0.7), pole=(-0.9, 3, -2.1))
    ik.two_bone(*twin, (0.3, -1, 0.7))
    assert (rotors_of(limb) == rotors_of(twin)).all()


@pytest.mark.parametrize("scale", [0, (1, 0, 1)])
def test_below_a_zero_scale_nothing_turns(rng, scale):
    limb = line_of(np.eye(3), Scene().add(scale=scale))
    assert not ik.two_bone(*limb, (0.3, 0.2, 0.1), pole=(1, 1, 0))
    ik.aim(limb[0], (0.3, 0.2, 0.1), up=(0, 1, 0))
    assert (rotors_of(limb) == (1, 0, 0, 0)).all()
