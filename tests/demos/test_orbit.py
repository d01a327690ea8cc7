import numpy as np
import pytest
from scipy.spatial.transform import Rotation, Slerp

from rotorkit import Vec3
from rotorkit_demos.orbit._blend import START, attitudes, journeys, pitched
from support.apps import drag, open_demo, pixels
from support.panels import rows_of
from support.window import Driver


def rotation(rotor):
    return Rotation.from_quat(rotor.to_quat())


def numbers(text):
    return [float(word.replace("−", "-").rstrip("°")) for word in text.split()]


def on_ball(x, y):
    return Vec3(x, y, np.sqrt(1 - x * x - y * y))


@pytest.mark.parametrize("steps", [1, 40])
def test_the_point_that_is_held_stays_under_the_cursor(gl, steps):
    app = open_demo(gl, "orbit")
    page, start, end = app.page, on_ball(-0.8, 0.3), on_ball(0.7, -0.5)
    held = (~page.ball.rotor).apply(start)
    drag(app, page.camera.project(start), page.camera.project(end), steps)
    assert page.ball.rotor.apply(held).isclose(end, 1e-12)
    assert len(page.ball.trail) > 1


def test_a_drag_across_the_rim_to_the_opposite_point_is_finite(gl):
    app = open_demo(gl, "orbit")
    drag(app, *(app.page.camera.project((x, 0, 0)) for x in (-1.1, 1.1)), steps=1)
    assert "nan" not in str(app.page.readout()) and app.page.ball.cursor.isclose((1, 0, 0))


def test_the_floats_shown_are_the_matrix_and_draw_the_model(gl):
    app = open_demo(gl, "orbit", 2)
    page = app.page
    drag(app, (120, 300), (260, 340))
    picture = pixels(app)
    matrix = np.eye(4)
    matrix[:3, :3] = rotation(page.ball.rotor).as_matrix()
    shown = [numbers(value) for name, value in rows_of(page) if name.startswith("floats")]
    np.testing.assert_allclose(shown, matrix.T, atol=0.0051)

    x, y = page.camera.project(matrix[:3, :3] @ (0, 0, -0.45))  # in the nose, where no arrow is
    assert picture[int(y), int(x)].min() > 60
    page.upload = lambda: page.uniform("model").write(np.diag([0, 0, 0, 1]).astype("f4").tobytes())
    assert pixels(app)[int(y), int(x)].max() < 40
    assert numbers(dict(rows_of(page))["floats 0–3"]) == [0, 0, 0, 0]


@pytest.mark.parametrize("pitch", [1, 89, 91, 179])
def test_the_three_routes_agree_with_scipy(pitch):
    ends = Rotation.from_euler("YXZ", [(-60, 0, 0), (30, pitch, 0)], degrees=True)
    step = (ends[1] * ends[0].inv()).as_rotvec()
    long_step = step * (1 - 2 * np.pi / np.linalg.norm(step))
    end_angles = (30, pitch, 0) if pitch < 90 else (-150, 180 - pitch, 180)
    for t in (0, 0.3, 1):
        expected = (
            Slerp([0, 1], ends)(t),
            Rotation.from_rotvec(t * long_step) * rotation(START),
            Rotation.from_euler(
                "YXZ", (1 - t) * np.array([-60, 0, 0]) + t * np.array(end_angles), degrees=True
            ),
        )
        for rotor, right in zip(attitudes(pitched(pitch), t), expected, strict=True):
            assert (rotation(rotor) * right.inv()).magnitude() < 1e-7


def test_two_degrees_of_pitch_make_the_angles_jump_but_not_slerp(gl):
    shown = dict(rows_of(open_demo(gl, "orbit", 3).page))
    assert numbers(shown["a pitch of 89° reads"]) == [30, 89, 0]
    assert numbers(shown["a pitch of 91° reads"]) == [-150, 89, 180]
    slerp, long_way, euler = np.subtract(journeys(91)[1], journeys(89)[1])
    assert 0 < slerp < 2 and long_way == pytest.approx(-slerp) and euler > 100


def test_in_a_window(display):
    with Driver(display, "demo", "orbit", "--size", "640x480") as window:
        for key in "12":
            window.key(key, "space")
            before, view = window.ask("page.ball.rotor, page.camera.view")
            window.drag(*window.ask("page.camera.project([(-0.5, 0, 0), (0.5, 0, 0)])"))
            turn = window.ask("page.ball.rotor") * ~before
            np.testing.assert_allclose(turn.to_rotvec(), (0, np.pi / 3, 0), atol=0.03)
            assert window.ask("page.camera.view") == view
        window.key("3", "Down")
        window.wait_for("page.pitch.value == 89")
        window.wait_until_still()
        track = window.ask("tuple(app._panel.tracks[0][0])")
        window.drag((track[0] + 20, track[1] + 8), (track[0] + track[2] + 5, track[1] + 8))
        window.wait_for("page.t.value == 1")
