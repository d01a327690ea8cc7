import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorkit import Rotor3, Scene, batch
from rotorkit.animation import Animation, Channel, Clip, Player, Rig
from support.small_rigs import player_of, slide

QUARTER = Rotor3.from_axis_angle((0, 1, 0), np.pi / 2)
LEAN = Rotor3.from_axis_angle((1, 0, 1), 0.3)


def curve(target, frame=None):
    """A lap goes round a quarter of a circle, bobbing and leaning. `frame` is the node's parent's."""
    t = np.linspace(0, 1, 9)
    headings = batch.from_rotvec(np.outer(t * np.pi / 2, (0, 1, 0)))
    points = batch.apply(headings, (2, 1, 0.5)) + np.outer(np.sin(2 * np.pi * t), (0, 0.1, 0))
    rotors = batch.compose(headings, LEAN)
    if frame is not None:
        points = [frame.to_local(point) for point in points]
        rotors = batch.compose(batch.inverse(frame.world_rotor), rotors)
    return Clip([Channel(target, "position", t, points), Channel(target, "rotor", t, rotors)], "curve")


@pytest.mark.parametrize("steps", [1, 7, 200])
@pytest.mark.parametrize("speed", [1, -1])
@pytest.mark.parametrize("moved", ["hips", "the bone above"])
@pytest.mark.parametrize("scale", [1, (-2, 2, 2)])
def test_a_walk_goes_on_from_loop_to_loop_wherever_the_root_is_turned(steps, speed, moved, scale):
    scene = Scene()
    root = scene.add("root")
    armature = scene.add("armature", root, (0, 0.2, 1), Rotor3.from_axis_angle((1, 0, 0), -np.pi / 2), 0.01)
    bone = scene.add("bone", armature)
    hips = scene.add("hips", bone, position=(0, 0, 0))
    walk = Animation(curve(1 if moved == "hips" else 0, armature), Rig([bone, hips]))
    walk.apply(0.3 if speed > 0 else 0.7)
    within_lap = hips.world_matrix
    walk.rig.reset()

    root.position, root.rotor, root.scale = (5, 0, 5), Rotor3.from_axis_angle((0, 1, 0), 1), scale
    placed = root.world_matrix
    player = Player([walk])
    player.extract_motion(hips, into=root)
    player.play(speed=speed, start=0)
    for _ in range(steps):
        player.update(2.3 / steps)
    laps = np.eye(4)
    laps[:3, :3] = (QUARTER ** (2 if speed > 0 else -3)).to_matrix()
    assert_allclose(hips.world_matrix, placed @ laps @ within_lap, atol=1e-11)
    assert_allclose(np.array(root.to_local(hips.world_position))[[0, 2]], (2, 0.5), atol=1e-11)
    assert root.position.y == pytest.approx(0, abs=1e-12)


def test_only_chosen_clips_travel_and_the_game_may_move_the_roots_too():
    clips = slide("dodge", [0, 2], target=1), slide("sway", [0, 1], target=1)
    player, nodes = player_of(*clips, count=3, size=2, overwrite=True)
    roots, hips = nodes[::2], nodes[1::2]
    player.extract_motion(hips[2], into=roots[0], animations=["dodge"])
    player.play(["dodge", "sway", "dodge"], loop=False)
    roots[2].rotor = QUARTER
    for _ in range(6):
        roots.positions = roots.positions + np.array([0, 1, 0])
        player.update(0.25)
    assert_allclose(roots.positions, [(2, 6, 0), (0, 6, 0), (0, 6, -2)], atol=1e-14)
    assert hips.positions[:, 0].tolist() == [0, 1, 0]
    roots[1].remove()
    player.play("dodge")
    player.update(0.5)
    assert roots[0].position.x == 3
    player.extract_motion(None)
    player.update(0.25)
    assert (roots[0].position.x, hips[0].position.x) == (3, 1.5)


@pytest.mark.parametrize("rate", [3, 30, 144])
def test_fades_blends_and_layers_weigh_the_travel_as_they_do_the_pose(rate):
    player, (root, hips) = player_of(slide("walk", [0, 1], target=1), slide("run", [0, 3], target=1), size=2)
    upper, added = player.add_layer(), player.add_layer(additive=True)
    player.extract_motion(hips, into=root)

    def travel():
        start = root.position.x
        for _ in range(rate):
            player.update(1 / rate)
        return pytest.approx(root.position.x - start)

    player.play("walk")
    player.play("run", fade=0.5)
    assert travel() == 2.5
    player.blend({"walk": 3, "run": 1})
    assert travel() == 1.5
    upper.play("run")
    upper.weight = 0.5
    assert travel() == 2.25
    assert hips.position.x == pytest.approx(0)
    upper.stop()
    added.play("run")
    assert travel() == 1.5


def test_seeking_moves_nothing_and_ping_pong_comes_back():
    player, (root, hips) = player_of(curve(1), size=2)
    player.extract_motion(hips, into=root)
    player.play(loop="pingpong")
    player.seek(0.5)
    assert (root.world_matrix == np.eye(4)).all()
    player.update(0.7)
    assert root.rotor.angle == pytest.approx(0.3 * np.pi / 2)
    player.update(1.3)
    assert_allclose(root.world_matrix, np.eye(4), atol=1e-14)


def test_without_turn_the_heading_stays_in_the_pose():
    player, (root, hips) = player_of(curve(1), size=2)
    player.extract_motion(hips, into=root, turn=False)
    player.play(loop=False)
    player.update(1)
    assert root.rotor == Rotor3.identity()
    assert hips.rotor.isclose(QUARTER * LEAN)
    assert_allclose(root.position, (-1.5, 0, -2.5), atol=1e-14)


def test_a_root_that_is_tilted_and_has_keys_of_its_own_still_travels():
    tilt = Rotor3.from_axis_angle((1, 0, 0), -np.pi / 2)  # as for a file with z up
    channels = [
        Channel(0, "position", [0], [(0, 0, 0)]),
        Channel(1, "position", [0, 1], [(0, 0, 1), (0, -2, 1.5)]),
    ]
    player, (root, hips) = player_of(Clip(channels), size=2)
    root.rotor = tilt
    player.extract_motion(hips, into=[root, root.scene.add("a second root")])
    player.play()
    player.update(2.5)
    assert_allclose(hips.world_position, (0, 1.25, 5), atol=1e-14)


def test_mistakes_are_named():
    player, nodes = player_of(curve(1), count=2, size=3)
    stranger = nodes.scene.add("stranger")
    for arguments, options, message in [
        ((stranger, nodes[::3]), {}, "not in the player's rig"),
        ((nodes[1], nodes[1::3]), {}, "or below it"),
        ((nodes[1], stranger), {}, "each of the 2 instances"),
        ((nodes[1], [stranger, stranger]), {}, "different node"),
        ((nodes[1], Scene().add()), {}, "another scene"),
        ((nodes[1], nodes[::3]), {"up": (0, 0, 0)}, "zero"),
        ((nodes[1], nodes[::3]), {"animations": ["run"]}, "no animation 'run'"),
    ]:
        with pytest.raises(ValueError, match=message):
            player.extract_motion(*arguments, **options)
