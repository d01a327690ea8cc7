import numpy as np
import pytest
from scipy.spatial import KDTree

from rotorkit_demos.belt import REST
from support.apps import drag, open_demo
from support.window import Driver


@pytest.fixture(scope="module")
def page(gl):
    return open_demo(gl, "belt").page


def belt(page, turn, loop):
    page.turn.value, page.loop.value = turn, loop
    return page.belt()


def twist(edges):
    """How far a straight belt winds about its length, in degrees."""
    np.testing.assert_allclose(edges.mean(axis=1)[:, 1:], 0, atol=1e-12)
    across = edges[:, 1] - edges[:, 0]
    return np.degrees(np.unwrap(np.arctan2(across[:, 2], across[:, 1]))[-1])


def test_one_turn_is_minus_one_and_a_loop_only_reverses_its_twist(page):
    assert twist(belt(page, 360, 0)) == pytest.approx(360)
    assert tuple(page.rotor) == pytest.approx((-1, 0, 0, 0))
    assert twist(belt(page, 360, 1)) == pytest.approx(-360)


def test_two_turns_come_free_with_both_ends_held_still(page):
    assert twist(belt(page, 720, 0)) == pytest.approx(720)
    shapes = np.array([belt(page, 720, loop) for loop in np.linspace(0, 1, 101)])
    assert tuple(page.rotor) == pytest.approx((1, 0, 0, 0))
    assert np.abs(shapes[:, [0, -1]] - REST[[0, -1]]).max() < 1e-12
    np.testing.assert_allclose(shapes[-1], REST, atol=1e-12)
    assert np.linalg.norm(np.diff(shapes, axis=0), axis=-1).max() < 0.15  # it never jumps


def test_the_belt_never_passes_through_itself_or_the_plate(page):
    for loop in np.linspace(0, 1, 21):
        edges = belt(page, 720, loop)
        points = (edges[:, :1] + np.linspace(0, 1, 9)[:, None] * (edges[:, 1:] - edges[:, :1])).reshape(-1, 3)
        rows = KDTree(points).query_pairs(0.05, output_type="ndarray") // 9
        assert np.ptp(rows, axis=1).max() < 12  # only neighbours along the belt are near each other
        assert not (np.abs(points) < (0.385, 0.31, 0.035)).all(axis=1).any()


@pytest.mark.parametrize("place", range(40, 360, 40))
def test_the_ring_can_be_dragged_anywhere(gl, place):
    app = open_demo(gl, "belt")
    camera, angles = app.page.camera, np.radians([place, place + 25])
    view = camera.view
    drag(app, *camera.project(0.75 * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)])))
    assert app.page.turn.value == pytest.approx(25, abs=2) and camera.view == view


@pytest.mark.parametrize("size", [(640, 480), (1280, 720)])
def test_the_slider_the_keys_and_the_ring_all_stop_at_one_turn(gl, size):
    app = open_demo(gl, "belt", size=size)
    page = app.page
    app.to_image()
    track = app._panel.tracks[0][0]

    def says_so_on_the_way(steps, act):
        return sum(act(step) or page.verdict().startswith("R = −1") for step in steps) > 0

    app.press("left", track.x, track.y)
    assert says_so_on_the_way(range(size[0]), lambda x: app.move(x, track.y))
    app.release()
    for start, key in ((301.7, "right"), (407.2, "left")):
        page.turn.value = start
        assert says_so_on_the_way([key] * 12, app.key)

    page.turn.move_to(340)
    angles = np.radians(np.arange(340, 380.1, 0.25))
    first, *rest = page.camera.project(0.75 * np.column_stack([0 * angles, np.cos(angles), np.sin(angles)]))
    app.press("left", *first)
    assert says_so_on_the_way(rest, lambda pixel: app.move(*pixel))
    assert page.turn.value == 380  # a slow hand gets out of the notch again


def test_in_a_window_the_plate_is_dragged_right_round(display):
    with Driver(display, "demo", "belt", "--size", "640x480") as window:
        window.key("Down")  # takes over from the script
        window.ask("page.turn.move_to(0)")
        window.wait_until_still()
        circle = "[(0, 0.75 * math.cos(a), 0.75 * math.sin(a)) for a in np.linspace(0, math.tau, 9)]"
        first, second, *rest = window.ask(f"page.camera.project({circle})")
        window.drag(first, second, steps=1, release=False)
        for point in rest:
            window.move(point)
        window.xdotool("mouseup", 1)
        assert window.ask("page.turn.value") == pytest.approx(360, abs=4)
        assert window.ask("page.rotor.s") == pytest.approx(-1, abs=0.001)
        rotor = window.ask("page.rotor")
        window.key("Up", "Up")
        assert window.ask("page.loop.value") >= 0.02 and window.ask("page.rotor") == rotor
