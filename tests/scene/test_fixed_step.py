import pickle

import numpy as np
import pytest

from rotorkit import FixedStep, Rotor3, Scene
from support.rotations import X, Y, assert_close, turn


def wander(clock, nodes, frames):
    for frame in frames:
        for dt in clock.steps(frame):
            nodes.rotate(Rotor3.from_rotvec(np.sin(nodes[0].position) * dt + 0.01))
            nodes.translate((dt, 0, 0))
            nodes.scales *= 1.001


def test_the_game_is_the_same_at_any_frame_rate_and_across_a_save(rng):
    ends = []
    for frames in (np.full(60, 1 / 60), np.full(144, 1 / 144), rng.dirichlet(np.ones(40))):
        nodes = Scene().add_many([-1, 0, 1])
        clock = FixedStep(nodes.scene)
        wander(clock, nodes, frames[:17])
        clock, nodes = pickle.loads(pickle.dumps((clock, nodes)))
        wander(clock, nodes, frames[17:])
        ends += [nodes.world_matrices() for _ in clock.steps(1 / 60)]
    plain = Scene().add_many([-1, 0, 1])
    wander(type("Plain", (), {"steps": lambda dt: [dt]}), plain, [1 / 60] * 60)
    assert_close(ends, [plain.world_matrices()] * 3, 0)


def test_what_is_shown_moves_evenly_one_step_late(rng):
    node = Scene().add()
    clock, time = FixedStep(node.scene, 0.1), 0
    for frame in [0.1, *rng.uniform(0, 0.24, 40)]:
        time += frame
        for dt in clock.steps(frame):
            node.position += (dt, 0, 0)
            node.rotate(turn(Y, 10 * dt))
        assert_close(node.position, (time - 0.1, 0, 0), 1e-12)
        assert node.rotor.isclose(turn(Y, 10 * (time - 0.1)), 1e-6)


def test_births_deaths_jumps_and_new_parents_are_not_smeared():
    scene = Scene()
    doomed, jumper, mover, holder = scene.add_many([-1] * 4)
    holder.position, clock = (50, 0, 0), FixedStep(scene, 0.1)
    for _ in clock.steps(0.15):
        doomed.remove()
        born = scene.add(position=(9, 0, 0))
        jumper.position = (7, 0, 0)
        clock.jump([jumper, born])
        mover.set_parent(holder, keep_world=True)
    assert [node.world_position.x for node in (born, jumper, mover)] == [9, 7, 0]


def test_a_write_between_frames_stays_and_the_rest_is_taken_up_exactly():
    node = Scene().add()
    clock = FixedStep(node.scene, 0.1)
    for _ in clock.steps(0.15):
        node.position, node.rotor = X, turn(X, 40)
    node.position = (0, 5, 0)
    assert list(clock.steps(0.01)) == []
    assert node.position == (0, 5, 0)
    assert [(node.position, node.rotor) for _ in clock.steps(0.1)] == [((0, 5, 0), turn(X, 40))]


def test_a_stall_is_cut_short_and_bad_times_are_refused():
    assert len(list(FixedStep(Scene(), 0.05).steps(100))) == 5
    for call in (lambda: FixedStep(Scene(), 0), lambda: FixedStep(Scene(), 1)):
        with pytest.raises(ValueError, match="step"):
            call()
    for dt in (-1, np.nan):
        with pytest.raises(ValueError, match="dt"):
            FixedStep(Scene()).steps(dt)


def test_a_node_that_outlives_its_parent_is_shown_where_it_is():
    hero, sword = Scene().add_many([-1, 0])
    hero.position, clock = (100, 0, 0), FixedStep(hero.scene, 0.1)
    for _ in clock.steps(0.15):
        sword.set_parent(None, keep_world=True)
        hero.remove()
    assert_close(sword.position, (100, 0, 0))


def test_a_mirrored_node_is_not_shown_flat():
    node = Scene().add()
    for _ in FixedStep(node.scene, 0.1).steps(0.15):
        node.scale = (-1, 3, 1)
    assert_close(node.scale, (-1, 2, 1))


def test_jump_takes_no_nodes_but_not_those_of_another_scene():
    clock = FixedStep(Scene())
    clock.jump([])
    with pytest.raises(ValueError, match="another scene"):
        clock.jump(Scene().add())
