import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation, Slerp

from rotorkit import Rotor3, Scene
from rotorkit.animation import Animation, Channel, Clip, Rig
from rotorkit.animation._channel import aimed_at

pytestmark = pytest.mark.usefixtures("each_build")


def sample(channel, times):
    """A rig with one instance for each time, posed in one call."""
    weights = {0: np.zeros(channel.values.shape[-1])} if channel.path == "morph_weights" else None
    rig = Rig(Scene().add_many([-1] * len(times)), len(times), weights)
    Animation(Clip([channel]), rig).apply(times)
    return rig.morph_weights[0] if weights else getattr(rig.nodes, f"{channel.path}s")


def to_rotors(rotations):
    return rotations.as_quat(scalar_first=True) * (1, -1, -1, -1)


def to_rotations(rotors):
    return Rotation.from_quat(rotors * (1, -1, -1, -1), scalar_first=True)


@pytest.fixture
def keys(rng):
    return np.sort(rng.uniform(1, 9, 40))


@pytest.fixture
def times(rng, keys):
    return np.r_[rng.uniform(0, 10, 500), keys]


VECTOR_PATHS = pytest.mark.parametrize(
    ("path", "width"), [("position", 3), ("scale", 3), ("morph_weights", 7)]
)


@VECTOR_PATHS
def test_step_holds_the_latest_key(rng, keys, times, path, width):
    values = rng.normal(size=(len(keys), width))
    latest = [max(0, np.sum(keys <= time) - 1) for time in times]
    assert_array_equal(sample(Channel(0, path, keys, values, "step"), times), values[latest])


@VECTOR_PATHS
def test_linear_agrees_with_numpy(rng, keys, times, path, width):
    values = rng.normal(size=(len(keys), width))
    expected = np.transpose([np.interp(times, keys, column) for column in values.T])
    assert_allclose(sample(Channel(0, path, keys, values), times), expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize(("path", "width"), [("position", 3), ("rotor", 4), ("morph_weights", 7)])
def test_cubic_agrees_with_scipy(rng, keys, times, path, width):
    values, slopes = rng.normal(size=(2, len(keys), width))
    expected = CubicHermiteSpline(keys, values, slopes)(times.clip(keys[0], keys[-1]))
    if path == "rotor":
        expected /= np.linalg.norm(expected, axis=1, keepdims=True)
    channel = Channel(0, path, keys, np.stack([slopes, values, slopes], axis=1), "cubic")
    assert_allclose(sample(channel, times), expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize("spread", [3, 1e-3, 1e-10, 0])
def test_linear_rotors_agree_with_scipy_whatever_the_keys_signs_and_lengths(rng, keys, times, spread):
    rotations = Rotation.from_rotvec((1, 2, 3)) * Rotation.from_rotvec(
        rng.normal(size=(len(keys), 3)) * spread
    )
    values = to_rotors(rotations) * rng.choice([-2, -1, 0.5, 1], (len(keys), 1))
    rotors = sample(Channel(0, "rotor", keys, values), times)
    expected = Slerp(keys, rotations)(times.clip(keys[0], keys[-1]))
    assert (to_rotations(rotors) * expected.inv()).magnitude().max() < 1e-14
    assert_allclose(np.linalg.norm(rotors, axis=1), 1, rtol=0, atol=1e-15)


def test_a_cubic_rotor_that_passes_through_zero_stays_a_rotor():
    values = np.zeros((2, 3, 4))
    values[:, 1, 1] = (1, -1)
    assert np.abs(sample(Channel(0, "rotor", [0, 1], values, "cubic"), [0.5])).tolist() == [[0, 1, 0, 0]]


def test_two_keys_at_one_time_make_a_jump():
    channel = Channel(0, "position", [0, 1, 1, 2], np.outer([0, 1, 5, 6], (1, 1, 1)))
    assert sample(channel, [0.5, 1, 1.5])[:, 0].tolist() == [0.5, 5, 5.5]


def test_channels_with_different_times_are_each_sampled_on_their_own():
    node, ramp = Scene().add(), [(0, 0, 0), (8, 8, 8)]
    Animation(
        Clip([Channel(0, "position", [0, 2], ramp), Channel(0, "scale", [0, 4], ramp)]), Rig(node)
    ).apply(1)
    assert (node.position.x, node.scale.x) == (4, 2)


@pytest.fixture
def swing():
    scene = Scene()
    arm = scene.add("arm", scale=2)
    hand = scene.add("hand", arm, position=(1, 0, 0))
    turns = [Rotor3.identity(), Rotor3.from_axis_angle((0, 0, 1), np.pi / 2)]
    return Animation(Clip([Channel(0, "rotor", [0, 2], turns)], "swing"), Rig([arm, hand]))


def test_world_values_are_current_after_each_apply(swing):
    hand = swing.rig.nodes[1]
    for time, expected in [(2, (0, 2, 0)), (0, (2, 0, 0)), (1, (2**0.5, 2**0.5, 0))]:
        swing.apply(time)
        assert_allclose(hand.world_position, expected, atol=1e-15)
        assert_allclose(swing.rig.nodes.gl_matrices()[1, 3, :3], expected, atol=1e-6)


def test_a_clip_follows_its_nodes_when_the_scene_is_rearranged(swing):
    arm, hand = swing.rig.nodes
    swing.apply(0)
    arm.set_parent(arm.scene.add_many(np.arange(-1, 999))[999])
    swing.rig.nodes.world_matrices()
    swing.apply(2)
    assert_allclose(hand.world_position, (0, 2, 0), atol=1e-15)


def test_a_weight_blends_from_the_present_pose(swing):
    swing.apply(2, weight=0.25)
    assert swing.rig.nodes[0].rotor.angle == pytest.approx(np.pi / 8)


def test_a_removed_node_is_passed_over_and_its_slot_is_not_written(swing):
    scene = swing.rig.nodes.scene
    swing.rig.nodes[0].remove()
    newcomers = scene.add_many([-1, -1])
    swing.apply(2)
    swing.apply(1, weight=0.5)
    swing.rig.reset()
    assert newcomers.rotors.tolist() == [[1, 0, 0, 0]] * 2


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ((np.nan,), ValueError),
        (([1, 2],), ValueError),
        (("1",), TypeError),
        ((None,), TypeError),
        ((1, 2), ValueError),
    ],
)
def test_a_bad_time_or_weight_changes_nothing(swing, arguments, error):
    with pytest.raises(error, match=r"time|weight"):
        swing.apply(*arguments)
    assert swing.rig.nodes[0].rotor == Rotor3.identity()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, "colour", [0], [(0, 0, 0)]), "path must be one of"),
        ((-1, "scale", [0], [(0, 0, 0)]), "target must be at least 0"),
        ((0, "scale", [], []), "at least one key"),
        ((0, "scale", [1, 0], [(0, 0, 0)] * 2), "rising order"),
        ((0, "scale", [0, 1], [(0, 0, 0)]), r"shape \(2, 3\)"),
        ((0, "scale", [0], [(0, 0, 0)], "cubic"), r"shape \(1, 3, 3\)"),
        ((0, "scale", [0], [(0, np.inf, 0)]), "finite"),
        ((0, "scale", [0, 1e9], [[(1e305, 0, 0)] * 3] * 2, "cubic"), "too large"),
        ((0, "rotor", [0], [(0, 0, 0, 0)]), "key 0 is zero"),
        ((0, "visible", [0], [0.5]), "0 or 1"),
        ((0, "visible", [0], [[[0], [1], [0]]], "cubic"), "cannot be cubic"),
    ],
)
def test_a_bad_channel_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Channel(*arguments)


def test_a_clip_must_fit_its_rig(swing):
    with pytest.raises(ValueError, match="moves node 2, but the rig has 2"):
        Animation(Clip([Channel(2, "scale", [0], [(1, 1, 1)])]), swing.rig)
    with pytest.raises(ValueError, match="2 morph weights, but it has 0"):
        Animation(Clip([Channel(0, "morph_weights", [0], [(1, 1)])]), swing.rig)
    with pytest.raises(ValueError, match="two channels"):
        Clip(swing.clip.channels * 2)
    with pytest.raises(ValueError, match="do not divide"):
        Rig(swing.rig.nodes, 3)


def test_an_animation_survives_pickling(swing):
    copy = pickle.loads(pickle.dumps(swing))
    copy.apply(2)
    assert (copy.name, copy.duration) == ("swing", 2)
    assert_allclose(copy.rig.nodes[1].world_position, (0, 2, 0), atol=1e-15)
    assert swing.rig.nodes[0].rotor == Rotor3.identity()


@pytest.mark.parametrize("interpolation", ["step", "linear", "cubic"])
@pytest.mark.parametrize(("path", "width"), [("position", 3), ("rotor", 4), ("morph_weights", 5)])
@pytest.mark.parametrize(("start", "end"), [(0, 9), (0.5, 4), (2, 3), (2.5, 2.75), (3, 9), (7.5, 8), (4, 4)])
def test_a_trimmed_clip_has_the_curve_that_it_had(rng, interpolation, path, width, start, end):
    shape = (6, 3, width) if interpolation == "cubic" else (6, width)
    channel = Channel(0, path, [1, 2, 3, 3, 5, 7], rng.normal(size=shape), interpolation)
    trimmed = Clip([channel, Channel(0, "scale", [9], [(1, 1, 1)])]).trimmed(start, end)
    assert trimmed.duration == end - start
    times = np.linspace(0, end - start, 33)
    seen, expected = sample(trimmed.channels[0], times), sample(channel, start + times)
    if path == "rotor":
        seen = seen * np.sign((seen * expected).sum(axis=1, keepdims=True))
    assert_allclose(seen, expected, rtol=0, atol=1e-12)


def test_markers_are_kept_by_trimming_and_pickling_and_leave_the_original_alone(swing):
    marked = swing.clip.with_markers({"step": [1.5, 0.25], "hit": 1}).with_markers({"hit": 0.1})
    assert (swing.clip.markers, marked.markers) == ({}, {"step": (0.25, 1.5), "hit": (0.1,)})
    cut = pickle.loads(pickle.dumps(marked.trimmed(1, name="late")))
    assert (cut.name, cut.duration, cut.markers) == ("late", 1, {"step": (0.5,)})
    for call, message in [
        (lambda: marked.with_markers({"late": 2.5}), "runs from 0 to 2"),
        (lambda: marked.with_markers({"end": 1}), "own events"),
        (lambda: marked.trimmed(1.5, 1), "before start"),
        (lambda: marked.trimmed(-1, 1), "start is at -1"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_visibility_steps_and_only_what_has_keys_is_reset():
    nodes = Scene().add_many([-1, -1])
    blink = Animation(Clip([Channel(0, "visible", [0, 1, 2], [True, False, True])]), Rig(nodes))
    nodes[1].visible = False
    for time, expected in [(0.9, True), (2, True), (1.9, False)]:
        blink.apply(time)
        assert nodes[0].visible == expected
    blink.rig.reset()
    assert nodes.visible.tolist() == [True, False]


def test_channels_that_share_their_keys_are_baked_once(rng):
    channel = Channel(0, "position", np.arange(2000), rng.normal(size=(2000, 3)))
    nodes = Scene().add_many([-1] * 1000)
    tracemalloc.start()
    Animation(Clip(aimed_at(channel, target) for target in range(1000)), Rig(nodes)).apply(7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (nodes.positions == channel.values[7]).all()
    assert peak < 50 * channel.values.nbytes
