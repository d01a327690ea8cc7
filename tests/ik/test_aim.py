import math

import numpy as np
import pytest

from rotorkit import Rotor3, Scene, Vec3, ik
from support.chains import PARENT_SCALES, random_parent, random_rotor

pytestmark = pytest.mark.usefixtures("each_ik_build")


@pytest.mark.parametrize("scale", PARENT_SCALES, ids=str)
def test_any_axis_points_at_the_target_and_with_up_it_is_look_at(rng, scale):
    for _ in range(50):
        parent = random_parent(rng, scale)
        own = rng.choice([-1, 1], 3) * rng.uniform(0.5, 2, 3)
        node = parent.scene.add("", parent, position=rng.normal(size=3), rotor=random_rotor(rng), scale=own)
        target, forward, up = rng.normal(size=(3, 3))
        for wish in (None, up):
            ik.aim(node, target, forward, wish)
            assert (Vec3(*target) - node.world_position).angle_to(node.world_matrix[:3, :3] @ forward) < 1e-11
        ik.aim(node, target, up=up)
        aimed = node.rotor
        node.look_at(target, up)
        assert aimed.angle_to(node.rotor) < 1e-11


def test_without_up_it_takes_the_shortest_turn(rng):
    node = Scene().add(rotor=random_rotor(rng))
    before, angle = node.rotor, node.forward.angle_to((1, 2, 3))
    ik.aim(node, (1, 2, 3))
    assert node.rotor.angle_to(before) == pytest.approx(angle, abs=1e-14)


@pytest.mark.parametrize("up", [None, (0, 1, 0)])
def test_the_cone_and_the_weight(up):
    for options, angle in [
        ({"max_angle": 0.5}, 0.5),
        ({"max_angle": 2}, math.pi / 2),
        ({"max_angle": 0}, 0),
        ({"weight": 0.5}, math.pi / 4),
        ({"max_angle": 0.5, "weight": 0.5}, 0.25),
        ({"weight": 0}, 0),
    ]:
        node = Scene().add()
        ik.aim(node, (-3, 0, 0), up=up, **options)
        assert node.rotor.angle_to(Rotor3.from_axis_angle((0, 1, 0), angle)) < 1e-14


def test_a_target_behind_turns_it_about_its_own_y_axis():
    node = Scene().add()
    ik.aim(node, (0, 0, 1), max_angle=1)
    assert node.up.isclose((0, 1, 0)) and node.forward.angle_to((0, 0, -1)) == pytest.approx(1)


def test_a_bone_that_points_along_y_rolls_its_z_axis_up():
    node = Scene().add()
    ik.aim(node, (1, 0, 0), forward=(0, 1, 0), up=(0, 1, 0))
    assert node.up.isclose((1, 0, 0)) and node.to_world((0, 0, 1)).isclose((0, 1, 0))


def test_up_along_the_line_counts_as_none_and_a_target_on_the_node_changes_nothing(rng):
    node = Scene().add()
    ik.aim(node, (0, 4, 0), up=(0, 1, 0))
    assert node.rotor.angle_to(Rotor3.from_axis_angle((1, 0, 0), math.pi / 2)) < 1e-14
    for _ in range(50):
        parent = random_parent(rng, 3)
        node = parent.scene.add("", parent, position=rng.normal(size=3))
        ik.aim(node, node.world_position, up=(1, 0, 0))
        assert np.array_equal(node.rotor, (1, 0, 0, 0))
