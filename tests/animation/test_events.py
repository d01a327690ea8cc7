import numpy as np
import pytest

from rotorkit.animation import Channel, Clip
from support.small_rigs import player_of, slide

WALK = slide("walk", [0, 1]).with_markers({"left": 0, "right": 0.5})
RUN = slide("run", [0, 1], 0.6).with_markers({"right": 0.2, "pant": [0.1, 0.6]})


def names(player, *steps):
    seen = []
    for dt in steps:
        player.update(dt)
        seen += [event.name for event in player.events]
    return " ".join(seen)


def test_one_update_that_spans_three_loops_gives_three_events():
    player, _ = player_of(slide("plain", [0, 1]))
    player.play()
    player.update(3.5)
    assert player.events == (("loop", 0, player.animations[0]),) * 3
    player.update(0.1)
    assert player.events == ()


def test_a_trimmed_clip_loops_its_one_second():
    late = Clip([Channel(0, "position", [8, 9], [(0, 0, 0), (1, 0, 0)])])
    player, (node,) = player_of(late.trimmed(8, 9))
    player.play()
    assert (names(player, 2.25), node.position.x) == ("loop loop", 0.25)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "left right loop left right loop left"),
        ({"speed": -1}, "right left loop right left loop"),
        ({"start": 0.5}, "right loop left right loop left right"),
        ({"loop": False}, "left right end"),
        ({"loop": False, "speed": -1}, "right left end"),
        ({"loop": False, "start": 1}, "end"),
        ({"loop": "pingpong"}, "left right loop right left loop"),
        ({"loop": "pingpong", "speed": -1}, "right left loop right loop"),
        ({"speed": 0}, ""),
    ],
)
@pytest.mark.parametrize("steps", [1, 2, 4, 60, 288, 1001])
def test_events_come_once_and_in_order_at_any_rate_and_in_either_direction(options, expected, steps):
    player, _ = player_of(WALK)
    player.play(**options)
    assert names(player, 0, *[2 / steps] * steps, 0) == expected


def test_events_add_up_the_same_at_30_and_144_hz_through_fades_and_changing_weights():
    results = []
    for rate in (30, 144):
        player, _ = player_of(WALK, RUN, count=3)
        seen = []
        for second in range(12):
            if second % 4 == 3:
                player.play("run", fade=0.3, loop="pingpong", speed=[1, -1.3, 9])
            else:
                player.blend({"walk": [1, second, 3], "run": second % 4 + 0.5}, fade=0.8)
            for _ in range(rate):
                player.update(1 / rate)
                seen += [(event.instance, event.name, event.animation.name) for event in player.events]
        results.append((sorted(seen, key=lambda event: event[0]), player.times))
    assert len(results[0][0]) > 200
    assert results[0][0] == results[1][0]
    np.testing.assert_allclose(results[0][1], results[1][1], atol=1e-11)


def test_a_synced_blend_reports_each_marker_once_from_the_heaviest_clip_that_has_it():
    player, _ = player_of(WALK, RUN)
    player.blend({"walk": 1, "run": 3})
    player.update(0.69)
    assert [(name, each.name) for name, _, each in player.events] == [
        ("left", "walk"),
        ("pant", "run"),
        ("right", "run"),
    ]
    assert names(player, 0.02) == "pant loop left"


def test_what_fades_out_or_is_sought_past_or_paused_reports_nothing():
    player, _ = player_of(WALK, slide("quiet", [0, 0], 9))
    player.play("walk", start=0.1)
    player.seek(0.9)
    assert names(player, 0.05, 0.1) == "loop left"
    player.paused = True
    assert names(player, 1) == ""
    player.play("quiet", fade=3)
    assert names(player, 2) == ""


def test_events_of_all_instances_and_layers_are_in_order_of_time():
    player, _ = player_of(WALK, slide("jab", [0, 1], 0.25), count=2)
    player.play("walk", start=[0.1, 0.4])
    player.add_layer().play("jab", loop=False, instances=0)
    player.update(0.5)
    assert [event[:2] for event in player.events] == [("right", 1), ("end", 0), ("right", 0)]


@pytest.mark.parametrize("start", ["play", "blend"])
def test_a_clip_of_no_length_ends_once_and_never_loops(start):
    player, _ = player_of(slide("pose", [1]))
    for loop, expected in [(False, "end"), (True, "")]:
        player.play(loop=loop) if start == "play" else player.blend({0: 1}, loop=loop)
        assert names(player, 0.1, 0.1) == expected


def test_an_enormous_step_is_quick_and_leaves_the_pose_finite():
    player, (node,) = player_of(WALK)
    player.play(speed=1e300)
    for dt in (1e-200, 1, 1e300):
        player.update(dt)
        assert 0 <= node.position.x <= 1


def test_crossed_tells_which_instances_have_an_event(rng):
    player, _ = player_of(WALK, RUN, count=9)
    player.play(rng.integers(0, 2, 9), speed=rng.uniform(-2, 2, 9))
    upper, met = player.add_layer(), set()
    for _ in range(60):
        upper.play("run", loop=False, instances=rng.random(9) < 0.1)
        player.update(rng.uniform(0, 0.3))
        for name in ("left", "right", "pant", "loop", "end"):
            for clip in (None, "walk", "run"):
                found = {
                    e.instance for e in player.events if e.name == name and clip in (None, e.animation.name)
                }
                assert player.crossed(name, clip).tolist() == [each in found for each in range(9)]
                met |= {name} if found else set()
    assert len(met) == 5


def test_crossed_refuses_what_it_could_never_find():
    player, _ = player_of(WALK)
    assert player.crossed("left").tolist() == [False]
    with pytest.raises(ValueError, match=r"no event 'lfet'.*'left', 'right'"):
        player.crossed("lfet")
    with pytest.raises(ValueError, match="no animation 'run'"):
        player.crossed("left", "run")
    with pytest.raises(TypeError, match="name"):
        player.crossed(0)


def test_the_events_of_an_endless_update_are_not_listed():
    player, _ = player_of(WALK)
    player.play()
    player.update(1e9)
    with pytest.raises(ValueError, match=r"crossed 3e\+09 events"):
        _ = player.events
    assert player.crossed("right").tolist() == [True]
