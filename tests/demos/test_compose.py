import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotorkit import Vec3
from rotorkit.app import Canvas
from support.apps import open_demo
from support.window import Driver


def turn_of_arc(start, end):
    axis = np.cross(start, end)
    return Rotation.from_rotvec(axis / np.linalg.norm(axis) * 2 * np.arccos(np.dot(start, end)))


def gap(rotor, rotation):
    return (Rotation.from_quat(rotor.to_quat()) * rotation.inv()).magnitude()


@pytest.mark.parametrize("swapped", [False, True])
def test_the_arcs_drawn_make_a_triangle_whose_third_side_is_the_product(gl, swapped):
    app = open_demo(gl, "compose")
    page, arcs = app.page, {}
    if swapped:
        app.key("s")
    app.update(3.8)  # the arcs have slid, and the aircraft has made both turns
    page.draw_arc = lambda canvas, start, end, color, name, width: arcs.update({name: (start, end)})
    page.draw(Canvas(page.camera, page.camera.viewport))
    first, second, third = (
        arcs[name] for name in (("R₂", "R₁", "R₁ R₂") if swapped else ("R₁", "R₂", "R₂ R₁"))
    )
    np.testing.assert_allclose([first[1], first[0], second[1]], [second[0], *third], atol=1e-12)
    product = turn_of_arc(*second) * turn_of_arc(*first)
    assert (product * turn_of_arc(*third).inv()).magnitude() < 1e-12
    a, b = page.rotors()
    assert gap(a * b if swapped else b * a, product) < 1e-12
    assert gap(page.flight()[0], product) < 1e-12


@pytest.mark.parametrize("sign", [1, -1])
def test_coinciding_or_opposite_corners_still_draw(gl, sign):
    app = open_demo(gl, "compose", size=(480, 120))
    for index, corner in enumerate(app.page.corners):
        corner.position = Vec3(0, 0, sign**index)
    app.update(0.7)
    assert "nan" not in str(app.page.readout())
    assert np.asarray(app.to_image())[:, :280].std() > 5


@pytest.mark.parametrize(("keys", "order"), [([], "XYZ"), (["f"], "xyz")])
def test_the_aircraft_turns_in_its_own_planes_or_in_fixed_ones(gl, keys, order):
    app = open_demo(gl, "compose", 2)
    for key in keys + ["up"] * 10 + ["left"] * 20 + ["d"] * 5:
        app.key(key)
    assert gap(app.page.rotor, Rotation.from_euler(order, [30, 60, -15], degrees=True)) < 1e-12


def test_at_90_degrees_of_pitch_the_twin_locks_and_the_rotor_does_not(gl):
    page = open_demo(gl, "compose", 2).page
    page.steer("pitch", 90)
    rotor, twin = page.rotor, page.gimbals()[-1]
    assert page.is_locked and rotor.isclose(twin)
    page.steer("yaw", 30)
    page.steer("roll", 30)
    assert page.gimbals()[-1].isclose(twin)  # the roll has undone the yaw
    assert page.rotor.angle_to(rotor) > 0.7


def test_both_aircraft_pitch_over_the_top_and_back(gl):
    app = open_demo(gl, "compose", 2)
    locked = [app.key(key) or app.page.is_locked for key in ["up"] * 45 + ["down"] * 45]
    assert list(np.flatnonzero(locked)) == [29, 59]
    assert app.page.angles["pitch"] == 0 and gap(app.page.rotor, Rotation.identity()) < 1e-12


def test_in_a_window(display):
    with Driver(display, "demo", "compose", "--size", "640x480") as window:
        a, b = window.ask("page.rotors()")
        x, y = window.ask("page.camera.project(page.corners[0].position)")
        window.drag((x, y), (x + 40, y - 30))
        new_a, new_b = window.ask("page.rotors()")
        assert new_a.angle_to(a) > 0.2 and new_b == b
        window.key("s")
        window.wait_for("page.slide == 1")

        window.key("2", "Down")  # takes over from the autopilot
        window.ask("page.level()")
        window.key(*["Up"] * 65)
        assert window.ask("page.rotor.apply((0, 0, -1)).z") > 0.5  # over the top, and the twin with it
        assert window.ask("page.rotor.isclose(page.gimbals()[-1])")
        window.key("f")
        assert not window.ask("page.own_planes")
