"""The game, as the test that scenes, animation, IK, ray casts, cameras and saving work together."""

import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rotorkit import Vec3, batch
from rotorkit.model import raycast_many
from rotorkit_demos.arena import Arena
from rotorkit_demos.arena._fighters import ANKLE, DEAD, DODGING, FIGHTING
from rotorkit_demos.arena._game import HERO, Game, Orders
from rotorkit_demos.arena._level import EDGE, WALLS, hills
from support.apps import open_page, pixels
from support.memory import bytes_in_use
from support.window import Driver


def flocks_of(game):
    return game.bullets, game.missiles, game.bolts, game.sparks, game.prints


def lasting_nodes(game):
    return len(game.scene) - sum(len(flock.nodes) for flock in flocks_of(game))


def bytes_at_rest(game):
    """The size of a save, without what happens to be in flight."""
    for flock in flocks_of(game):
        flock.fly(0, spent=True)
    game.update(0.05)
    return len(pickle.dumps(game))


def state_of(game):
    groups = game.fighters.model.nodes, game.guns, *(flock.nodes for flock in flocks_of(game))
    poses = [nodes.world_matrices() for nodes in groups]
    return np.concatenate([np.ravel(each) for each in (*poses, game.health, game.score, game.rng.random())])


def test_ten_minutes_keep_memory_flat_and_end_alike_after_a_save():
    game = Game(12, seed=7, step=1 / 20)  # a third of the steps, for a third of the test's time
    game.update(300.007)
    saved = pickle.dumps(game)
    loaded = pickle.loads(saved)
    for seconds in (1, 199, 10, 90):
        game.update(seconds)
    # Buffers grow at the busiest moment so far, and when that comes depends on the processor's rounding.
    # A busier one than any fight brings is put before the measuring.
    with_room = loaded.scene.add_many([-1] * 400)
    loaded.update(1)
    with_room.remove()
    loaded.update(199)
    tracemalloc.start()
    try:
        loaded.update(10)
        before = bytes_in_use()
        loaded.update(90)
        assert bytes_in_use() - before < 30_000
    finally:
        tracemalloc.stop()
    assert_array_equal(state_of(loaded), state_of(game))
    assert game.best > 30
    assert lasting_nodes(game) == lasting_nodes(Game(12))
    assert bytes_at_rest(game) < 1.05 * bytes_at_rest(pickle.loads(saved))


@pytest.fixture(scope="module")
def film():
    """Forty seconds of a game: for each step, what is measured below."""
    game, rows = Game(25, seed=3), []
    fighters = game.fighters
    for _ in range(2400):
        game.update(1 / 60)
        feet = fighters.legs[-1].world_positions()
        ground = raycast_many(game.level.parts[1], feet + np.array([0, 5, 0]), (0, -1, 0))[1][:, 1]
        whole = fighters.roots.scales[:, 0] == 1
        joints = fighters.model.skins[0].joints.rotors.reshape(26, -1, 4)
        rows.append(
            (feet, feet[:, 1] - ANKLE - ground, whole, fighters.upright == 1, joints, fighters.state.copy())
        )
    return [np.array(column) for column in zip(*rows, strict=True)]


def test_no_sole_is_below_the_ground_that_is_drawn(film):
    _, soles, whole, *_, states = film
    assert np.nanmin(soles[np.tile(whole, 2)]) > -0.02, "the mesh is within 2 cm of the hills"
    assert {FIGHTING, DODGING, DEAD} == set(states.ravel())


def test_a_foot_that_is_down_stays_where_it_is(film):
    feet, _, whole, upright, *_ = film
    heights = feet[..., 1] - ANKLE - hills(feet.reshape(-1, 3))[0].reshape(feet.shape[:2])
    down = (heights < 0.003) & np.tile(whole & upright, 2)
    slips = np.linalg.norm(np.diff(feet, axis=0), axis=-1)[down[1:] & down[:-1]]
    assert down.mean() > 0.25
    assert (slips < 0.002).mean() > 0.95, "only a sharp turn, or a wall, drags a foot"


def test_no_joint_pops(film):
    *_, whole, _, joints, _ = film
    turns = np.degrees(batch.angle_to(joints[1:], joints[:-1]))[whole[1:] & whole[:-1]]
    assert turns.max() < 40, "a running knee turns by 20 degrees a step"


def test_a_dodge_travels_and_footfalls_leave_prints():
    game, ahead = Game(1), Vec3(0, 1, -50)
    game.update(0.1, Orders(Vec3(0, 0, 0), ahead))
    game.update(0.9, Orders(Vec3(0, 0, 0), ahead, dodge=True))
    assert 4 < -game.hero.position.z < 5.1
    game.update(1.4, Orders(Vec3(0, 0, -1.4), ahead))
    prints = game.prints.nodes.positions
    own = prints[(np.abs(prints[:, 0]) < 0.2) & (np.abs(prints[:, 2] - game.hero.position.z) < 2.5)]
    assert len(own) >= 2
    assert (np.diff(np.sign(own[:, 0])) != 0).all(), "left and right in turn"


def test_the_eye_is_never_in_a_wall_or_the_ground(gl, rng):
    app = open_page(gl, partial(Arena, count=2))
    page, pulled_in = app.page, 0
    for x, z, half_x, half_z in WALLS:
        page.game.hero.position = np.clip((x + half_x, 0, z + half_z), -EDGE, EDGE)
        page.game.update(0.05)
        page.camera.snap()
        for step in range(90):
            if step % 15 == 0:
                app.release_key()
                app.key(str(rng.choice(list("wasd"))))
                page.camera.elevation = rng.uniform(-0.7, 0.3)
            page.camera.orbit(0.15)
            app.update(1 / 60)
            eye = np.array(page.camera.position)
            gaps = (np.abs(eye[::2] - WALLS[:, :2]) - WALLS[:, 2:]).max(axis=1)
            assert eye[1] > hills(eye[None])[0][0] + 0.2 and (gaps.min() > 0.2 or eye[1] > 3.4)
            pulled_in += page.camera.position.distance_to(page.camera.target) < 4.5
    assert pulled_in > 200


def test_the_workings_replace_the_bodies(gl):
    app = open_page(gl, partial(Arena, count=5))
    app.update(0.5)

    def blue_pixels():
        red, green, blue = np.moveaxis(pixels(app)[70:, : app.page.camera.viewport[0]], -1, 0)
        return ((blue > 150) & (blue > red + 80) & (blue > green + 40)).sum()

    assert blue_pixels() > 500
    app.key("k")
    assert blue_pixels() == 0


def test_played_with_real_keys_and_mouse(display):
    with Driver(display, "demo", "arena", "--count", "6", "--size", "480x360") as window:

        def hold(name, until):
            window.xdotool("keydown", name)
            try:
                window.wait_for(until)
            finally:
                window.xdotool("keyup", name)

        window.wait_for("page.game.time > 0.3 and len(page.game.bullets.nodes) > 0")  # It plays itself.
        window.ask("page.game.next_shot[1:].fill(1e9)")  # Nobody is to fell the hero meanwhile.
        window.click((100, 200))
        window.wait_for("page.mouse_captured")
        before = window.ask("page.camera.azimuth")
        turned = f"math.remainder(page.camera.azimuth - {before}, math.tau) < -0.2"
        window.wait_for(lambda: window.xdotool("mousemove_relative", 20, 0) or window.ask(turned))
        window.wait_for("page.idle < 10 and not page.game.orders.fire and not page.game.bullets.nodes")

        start = window.ask("tuple(page.game.hero.position)")
        hold(
            "w", f"page.game.fighters.speed[{HERO}] > 4 and page.game.hero.position.distance_to({start}) > 1"
        )
        window.xdotool("mousedown", 1)
        window.wait_for("len(page.game.bullets.nodes) > 5")
        window.xdotool("mouseup", 1)
        window.wait_for(lambda: window.key("q") or window.ask("len(page.game.missiles.nodes) > 10"))

        window.wait_for(f"page.game.fighters.speed[{HERO}] == 0")
        window.key("e")
        window.wait_for("not page.game.is_armed")
        window.key("F5")
        saved = window.ask(
            "(lambda game: (game.time, game.is_armed))(__import__('pickle').loads(page.saved))"
        )
        window.key("e")
        window.wait_for("page.game.is_armed")
        window.key("c")
        window.wait_for(f"page.game.fighters.state[{HERO}] == {DODGING}")
        window.key("v")
        window.wait_for("page.viewpoint is page.eyes and not page.game.fighters.model.find('body').visible")
        window.wait_for(f"page.game.time > {saved[0] + 1.5}")
        window.key("space", "F9")
        assert window.ask("page.game.time, page.game.is_armed") == saved
        assert window.ask("page.viewpoint.node.scene is page.game.scene")
