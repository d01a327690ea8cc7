"""Fades, blends and layers."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rotorkit import Rotor3, Scene, batch
from rotorkit.animation import Animation, Channel, Clip, Layer, Player, Rig
from support.small_rigs import largest_step, player_of, slide, turn

pytestmark = pytest.mark.usefixtures("each_build")
NOD = Rotor3.from_axis_angle((1, 0, 0), 0.3)


@pytest.mark.parametrize("way", ["play", "blend", "layer in", "layer out"])
def test_a_fade_does_not_jump_when_the_poses_pass_half_a_turn_apart(way):
    player, (node,) = player_of(turn("still", [-80]), turn("moving", [80, 120]))
    player.play("still")
    layer = player.add_layer() if way.startswith("layer") else player
    if way == "blend":
        layer.blend({"moving": 1}, fade=1, loop=False)
    else:
        layer.play("moving", fade=0 if way == "layer out" else 1, loop=False)
    if way == "layer out":
        layer.stop(fade=1)
    assert largest_step(player, node, 1.1) < 10
    assert node.rotor.isclose(
        Rotor3.from_axis_angle((0, 1, 0), np.radians(-80 if way == "layer out" else 120))
    )


@pytest.mark.parametrize("tilt", [0, 1e-9, 0.5, 3, 20])
@pytest.mark.parametrize("names", [("still", "spin"), ("spin", "still")])
def test_a_fade_does_not_jump_when_one_clip_spins_on_and_on(tilt, names):
    player, (node,) = player_of(turn("still", [tilt], axis=(1, 0, 0)), turn("spin", [0, 120, 240, 360]))
    player.play(names[0])
    player.play(names[1], fade=3.3)
    assert largest_step(player, node, 3.5) < 12  # The spin alone makes 6.


def test_no_fade_jumps_between_random_clips_however_it_is_interrupted(rng):
    clips = [
        turn(str(i), np.arange(5) * 90 + rng.uniform(0, 360), 2, axis=np.eye(3)[i % 3]) for i in range(6)
    ]
    player, nodes = player_of(*clips, count=200)
    upper = player.add_layer()
    player.play(rng.integers(0, 6, 200))
    for _ in range(600):
        before = nodes.rotors
        for layer in (player, upper):
            layer.play(rng.integers(0, 6, 200), fade=1.5, instances=rng.random(200) < 0.003)
        upper.stop(fade=1.5, instances=rng.random(200) < 0.005)
        player.update(1 / 240)
        assert np.degrees(batch.angle_to(before, nodes.rotors).max()) < 6


@pytest.mark.parametrize("before", ["idle", "finished", "running", "layer"])
def test_a_fade_starts_from_a_pose_that_was_set_by_hand(before):
    player, (node,) = player_of(slide("first", [1, 2]), slide("second", [9]))
    if before != "idle":
        player.play("first", loop=before != "finished")
        player.update(1.5)
    node.position = (5, 0, 0)
    (player.add_layer() if before == "layer" else player).play("second", fade=0.5)
    xs = [node.position.x]
    for dt in (0, 0.125, 0.375):
        player.update(dt)
        xs.append(node.position.x)
    assert xs == [5, 5, 6, 9]


def test_a_fade_from_a_pose_set_by_hand_does_not_add_an_upper_layer_twice():
    player, (node,) = player_of(turn("a", [10]), turn("b", [60]), turn("lean", [0, 30]))
    player.play("a")
    player.add_layer(additive=True).play("lean", start=1, speed=0)
    node.rotate(NOD)
    there = node.rotor
    player.play("b", fade=1)
    player.update(0)
    assert node.rotor.isclose(there)
    assert largest_step(player, node, 1.1) < 2
    assert node.rotor.angle == pytest.approx(np.pi / 2)


def test_a_layer_fades_in_from_and_out_to_the_one_below():
    player, (_, arm) = player_of(slide("five", [5], target=1), slide("six", [6], target=1), size=2)
    upper = player.add_layer(mask=arm)
    player.play("five")
    xs = []
    for start in (lambda: upper.play("six", fade=1), lambda: upper.stop(fade=1)):
        start()
        for _ in range(4):
            player.update(0.25)
            xs.append(arm.position.x)
    assert xs == [5.25, 5.5, 5.75, 6, 5.75, 5.5, 5.25, 5]
    assert (upper.current, upper.is_finished, player.layers) == (None, True, (player, upper))


def test_a_mask_of_one_instance_is_that_of_all_and_the_nearest_node_counts():
    channels = [Channel(target, "position", [0], [(8, 0, 0)]) for target in range(5)]
    player, nodes = player_of(Clip(channels), count=2, size=5)
    upper = player.add_layer({nodes[8]: 0.25, nodes[1]: 1, nodes[4]: 0})
    upper.play()
    upper.weight = [1, 0.5]
    assert nodes.positions[:, 0].tolist() == [0, 8, 8, 2, 0, 0, 4, 4, 1, 0]


def test_an_additive_layer_adds_the_change_from_its_first_frame_in_the_nodes_own_space():
    first, base = Rotor3.random(1), Rotor3.random(2)
    keys = {
        "rotor": [first, first * NOD],
        "position": [(1, 1, 1), (1, 3, 1)],
        "scale": [(2, 0, 1), (4, 1, 1)],
    }
    pose = {"rotor": [base], "position": [(5, 5, 5)], "scale": [(3, 3, 3)]}
    clips = [Clip(Channel(0, path, range(len(v)), v) for path, v in each.items()) for each in (pose, keys)]
    player, (node,) = player_of(*clips)
    player.play(0)
    layer = player.add_layer(additive=True)
    layer.play(1, loop=False)
    assert node.rotor.isclose(base)
    layer.weight = 0.5
    player.update(1)
    assert node.rotor.isclose(base * NOD**0.5)
    assert (node.position, node.scale) == ((5, 6, 5), (4.5, 3.5, 3))


@pytest.mark.parametrize("state", ["running", "finished", "paused", "stopped"])
def test_with_overwrite_what_is_done_after_an_update_does_not_pile_up(state):
    player, nodes = player_of(turn("look", [20, 20], target=1), size=3, overwrite=True)
    root, neck, head = nodes
    root.position = (7, 0, 0)
    player.play("look", loop=state != "finished")
    player.paused = state == "paused"
    if state == "stopped":
        player.stop()
    for frame in range(8):
        if frame == 5 and state == "running":
            player.play("look", fade=1)
        assert player.update(0.3) == (state == "running" or (state == "finished" and frame < 4))
        neck.rotate(NOD)
        head.rotate(NOD)  # No clip moves this one.
        look = Rotor3.from_axis_angle((0, 1, 0), 0 if state == "stopped" else np.radians(20))
        assert head.world_rotor.isclose(look * NOD * NOD)
    assert root.position == (7, 0, 0)


def test_two_clips_blend_by_slerp_with_normalised_weights(rng):
    a, b = batch.random(2, rng)
    player, nodes = player_of(*(Clip([Channel(0, "rotor", [0], [each])]) for each in (a, b)), count=5)
    share = np.linspace(0, 1, 5)
    player.blend({0: 3 * (1 - share), 1: 3 * share})
    assert batch.angle_to(nodes.rotors, batch.slerp(a, b, share)).max() < 1e-14


def test_synced_clips_share_a_phase_and_blending_every_frame_restarts_nothing():
    player, (node,) = player_of(slide("walk", [0, 1], 2), slide("run", [0, 1], 1), slide("pose", [0.75]))
    player.play("walk", start=0.5)
    for _ in range(10):
        player.blend({"walk": 1, "run": 3}, fade=0.2)
        player.update(0.0625)
    assert node.position.x == pytest.approx(0.25 + 0.625 / 1.25)
    assert (player.current.name, player.time) == ("run", pytest.approx(0.75))
    player.blend({"run": 1, "pose": 1})
    player.update(0.1)
    assert player.time == pytest.approx(0.85)


def test_unsynced_clips_keep_their_own_times():
    player, (node,) = player_of(slide("walk", [0, 1], 2), slide("run", [0, 1], 1))
    player.blend({"walk": 1, "run": 1}, sync=False)
    player.update(1.5)
    assert node.position.x == (0.75 + 0.5) / 2


def test_morph_weights_blend_and_the_heaviest_clip_decides_visibility():
    def clip(weights, shown):
        return Clip([Channel(0, "morph_weights", [0], [weights]), Channel(0, "visible", [0], [shown])])

    rig = Rig(Scene().add_many([-1] * 3), 3, {0: np.zeros(6)})
    player = Player(Animation(clip(np.arange(6) * k, shown), rig) for k, shown in enumerate([1, 1, 0]))
    player.blend({0: [0.3, 0.5, 0.1], 1: [0.3, 0.1, 0.5], 2: 0.4})
    assert_allclose(rig.morph_weights[0], np.outer([1.1, 0.9, 1.3], np.arange(6)))
    assert rig.nodes.visible.tolist() == [False, True, True]


def test_each_instance_has_its_own_clip_and_can_be_read_as_arrays():
    player, nodes = player_of(slide("a", [0, 1]), slide("b", [10, 12], 2), count=5)
    player.play(["a", "b"], instances=[0, -1], loop=False)
    player.play("b", instances=np.arange(5) == 1, speed=np.arange(5) / 2)
    player.play("a", instances=slice(2, 3), loop="pingpong")
    player.update(1.25)
    player.play(np.array([0, 1]), instances=[0, 1], restart=False)
    assert player.playing.tolist() == [0, 1, 0, -1, 1]
    assert player.times.tolist() == [1, 0.625, 0.75, 0, 1.25]
    assert player.speeds.tolist() == [1, 0.5, 1, 0, 1]
    assert player.finished.tolist() == [True, False, False, True, False]
    assert nodes.positions[:, 0].tolist() == [1, 10.625, 0.75, 0, 11.25]
    player.stop(instances=4)
    player.seek(0.5, instances=[1, 3])
    player.animations[0].rig.reset(instances=[0])
    assert nodes.positions[:, 0].tolist() == [0, 10.5, 0.75, 0, 0]


def test_a_crowd_on_two_threads_equals_its_members_played_one_by_one(rng):
    size, count = 22, 900
    clips = [
        Clip(
            Channel(target, path, np.linspace(0, duration, 4), rng.normal(size=(4, width)))
            for target in range(size)
            for path, width in [("rotor", 4), ("position", 3)]
        )
        for duration in (1, 0.7, 1.3)
    ]
    first, second, starts = rng.integers(0, 3, count), rng.integers(0, 3, count), rng.random(count)

    def poses(members):
        player, nodes = player_of(*clips, count=len(first[members]), size=size)
        player.play(first[members], start=starts[members])
        player.add_layer(nodes[9], additive=True).blend({0: starts[members], 2: 0.5}, fade=0.2)
        player.play(second[members], fade=1)
        for _ in range(3):
            player.update(0.17)
        return nodes.world_matrices().reshape(-1, size, 4, 4)

    crowd = poses(slice(None))
    for member in [0, 1, 39, 40, 450, 898, 899]:
        assert_array_equal(crowd[member], poses([member])[0])


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_made_at_any_moment_plays_on_bit_for_bit(clone):
    spin = turn("spin", [0, 120, 240, 360], target=1).with_markers({"tick": 0.4})
    player, nodes = player_of(
        spin, turn("still", [5], target=2), slide("go", [0, 3], target=1), count=2, size=3
    )
    upper = player.add_layer({nodes[1]: 0.7})
    nodes[0].data = {"upper": upper}
    player.extract_motion(nodes[1], into=nodes[::3], animations=["go"])
    nodes[1].rotate(NOD)
    player.play("spin", fade=2.5, speed=[1, -2])
    upper.blend({"still": 1, "go": 2}, fade=0.4)
    games = [(upper, player, nodes)]
    for frame in range(24):
        games.append(clone(games[-1]))
        for layer, each, own in games:
            assert layer is each.layers[1] is own[0].data["upper"]
            layer.blend({"still": 1, "go": frame // 6}, fade=0.3)
            if frame == 9:
                own[5].remove()
            each.update(0.11)
            assert_array_equal(own.alive().world_matrices(), nodes.alive().world_matrices())
            assert [event[:2] for event in each.events] == [event[:2] for event in player.events]


def test_the_rest_plays_on_when_a_hat_a_limb_or_an_instance_is_removed():
    player, nodes = player_of(slide("go", [0, 1], target=1), count=3, size=3)
    player.play("go")
    for member in (2, 4, 6):
        nodes[member].remove()
    player, nodes = pickle.loads(pickle.dumps((player, nodes)))
    player.play("go", fade=0.1)
    player.update(1.5)
    assert nodes.alive().positions[:, 0].tolist() == [0, 0.5, 0]
    assert ([event.instance for event in player.events], player.playing.tolist()) == ([0, 1], [0, 0, -1])
    player.animations[0].rig.reset()
    assert nodes[1].position.x == 0


def test_an_animation_added_in_the_middle_of_a_fade_disturbs_nothing():
    results = []
    for adds in (False, True):
        player, nodes = player_of(turn("a", [0, 170], target=8), slide("b", [0, 1], target=8), size=9)
        nodes[8].rotate(NOD)
        player.play("a", fade=2)
        player.update(0.5)
        if adds:
            added = player.add(Animation(turn("b", [40], target=0), player.animations[0].rig))
        player.update(0.25)
        results.append(nodes.world_matrices())
    assert_array_equal(*results)
    player.play("b")
    assert player.current is added


def test_a_player_may_start_without_animations():
    player = Player([])
    assert (player.update(1), player.current, player.is_finished, player.events) == (False, None, True, ())
    player = pickle.loads(pickle.dumps(player))
    nodes = Scene().add_many([-1, -1])
    player.play(player.add(Animation(slide("a", [0, 1]), Rig(nodes, 2))), start=[0.25, 0.5])
    assert nodes.positions[:, 0].tolist() == [0.25, 0.5]
    empty = Player([Animation(Clip([]), Rig(nodes))], overwrite=True)
    empty.play(fade=1)
    assert empty.update(0.5)


def test_mistakes_are_named_and_change_nothing():
    player, nodes = player_of(slide("a", [0, 1]), slide("b", [5]), count=3)
    player.play("a", start=0.5)
    stranger = nodes.scene.add("stranger")
    for call, error, message in [
        (lambda: player.play("b", instances=[0, 3]), IndexError, "no instance 3"),
        (lambda: player.play("b", instances=[True, False]), ValueError, "mask of 2"),
        (lambda: player.play("b", instances=[0.5]), TypeError, "instances must be"),
        (lambda: player.play("b", instances=[0, 1], speed=[1] * 4), ValueError, "one number or 2 or 3"),
        (lambda: player.play(np.array([0, 1, 2])), ValueError, "no animation 2"),
        (lambda: player.play("b", loop="bounce"), ValueError, "pingpong"),
        (lambda: player.blend({}), ValueError, "at least one"),
        (lambda: player.blend({"a": 1, 0: 1}), ValueError, "none twice"),
        (lambda: player.blend({"a": -1, "b": 2}), ValueError, "negative"),
        (lambda: player.blend({"a": [1, 0, 1], "b": 0}), ValueError, "instance 1 are all zero"),
        (lambda: player.blend({"b": [1, np.nan, 1]}), ValueError, "weight of 'b' must be finite"),
        (lambda: player.stop(fade=-1), ValueError, "fade"),
        (lambda: setattr(player, "weight", [1, 2, 0]), ValueError, "between 0 and 1, not 2"),
        (lambda: player.add_layer(stranger), ValueError, "'stranger', but neither"),
        (lambda: player.add_layer(Scene().add()), ValueError, "another scene"),
        (lambda: player.add_layer({nodes[0]: 2}), ValueError, "between 0 and 1"),
        (lambda: player.add(player_of(slide("c", [1]))[0].animations[0]), ValueError, "same rig"),
        (Layer, TypeError, "add_layer"),
    ]:
        with pytest.raises(error, match=message):
            call()
    player.update(0)
    assert (nodes.positions[:, 0].tolist(), len(player.layers), len(player.animations)) == ([0.5] * 3, 1, 2)


def test_new_weights_with_a_fade_are_reached_smoothly_and_on_time():
    player, (node,) = player_of(slide("a", [0]), slide("b", [8]))
    player.blend({"a": 1, "b": 0})
    xs = []
    for share in [1, 1, 0, 0, 0, 0, 0]:
        player.blend({"a": 1 - share, "b": share}, fade=1)
        player.update(0.25)
        xs.append(node.position.x)
    assert xs == [2, 4, 3, 2, 1, 0, 0]
