import math

import pytest

from rotorkit import DEFAULT_BINDINGS, FLY_BINDINGS, CameraControls, OrbitCamera
from support.cameras import assert_same_view, sweep


def drag(controls, button, modifiers=()):
    used = controls.press(button, 400, 300, modifiers)
    controls.move(460, 360)
    controls.release(button)
    controls.move(0, 0)
    return used


@pytest.mark.parametrize(
    ("button", "modifiers", "same_as"),
    [
        ("left", [], lambda camera: sweep(camera, (400, 300), (460, 360))),
        ("left", ["shift"], lambda camera: camera.pan(60, 60)),
        ("right", [], lambda camera: camera.pan(60, 60)),
        ("middle", [], lambda camera: camera.pan(60, 60)),
        ("left", ["ctrl"], lambda camera: camera.zoom(2)),
    ],
)
def test_default_drags(button, modifiers, same_as):
    camera, expected = OrbitCamera(), OrbitCamera()
    assert drag(CameraControls(camera), button, modifiers)
    same_as(expected)
    assert_same_view(camera, expected)


def test_every_default_key_changes_the_view():
    for trigger in DEFAULT_BINDINGS.keys() - {"wheel"}:
        *modifiers, name = trigger.split("+")
        if not name.startswith("mouse"):
            camera = OrbitCamera()
            sweep(camera, (300, 200), (500, 250))
            camera.update(1)
            assert CameraControls(camera).key(name.upper(), modifiers)
            assert camera.update(1), trigger


def test_a_table_can_be_replaced():
    camera, seen = OrbitCamera(), []
    table = {"Alt+Shift+mouse_middle": "orbit", "wheel": "zoom_center", "t": "top", "mouse_back": seen.append}
    controls = CameraControls(camera, table)
    assert not drag(controls, "left") and not controls.key("1") and not controls.scroll(1, 0, 0, ["ctrl"])
    assert not camera.update(1)
    assert drag(controls, "middle", {"shift", "alt"}) and camera.update(1)
    assert controls.scroll(0.5, 10, 10) and controls.key("t") and drag(controls, "back")
    camera.update(1)
    assert (camera.distance, camera.elevation) == pytest.approx((5 / 1.15**0.5, math.pi / 2))
    assert tuple(camera.target) == (0, 0, 0) and seen == [camera]


def test_a_lost_release_does_not_jam_the_controls():
    camera, expected = OrbitCamera(), OrbitCamera()
    controls = CameraControls(camera)
    controls.press("left", 0, 0)
    drag(controls, "right")
    expected.pan(60, 60)
    assert camera.view == expected.view


@pytest.mark.parametrize(
    "table",
    [
        {"mouse_left": "spin"},
        {"mouse_lfet": "pan"},
        {"control+a": "top"},
        {"a": "pan"},
        {"wheel": "top"},
        {"+": "top"},
        {"motion": "pan"},
        {"a": "look"},
    ],
)
def test_a_slip_in_a_table_is_refused_when_it_is_set(table):
    controls = CameraControls(OrbitCamera())
    with pytest.raises(ValueError, match=r"must be one of|plus"):
        controls.bindings = table
    assert controls.bindings == DEFAULT_BINDINGS


@pytest.mark.parametrize(
    ("factors", "give_input", "same_as"),
    [
        ({"orbit": (2, -1)}, lambda c: drag(c, "left"), lambda camera: sweep(camera, (400, 300), (520, 240))),
        ({"orbit": -2}, lambda c: c.key("left"), lambda camera: camera.orbit(math.radians(30))),
        ({"pan": 0.5}, lambda c: drag(c, "right"), lambda camera: camera.pan(30, 30)),
        ({"zoom": -1}, lambda c: drag(c, "left", ["ctrl"]), lambda camera: camera.zoom(-2)),
        ({"zoom": 3}, lambda c: c.key("pageup"), lambda camera: camera.zoom(3)),
        ({"wheel": -2, "zoom": 9}, lambda c: c.scroll(1, 400, 300), lambda camera: camera.zoom(-2)),
        ({"look": (1, -2)}, lambda c: c.move_by(40, 40), lambda camera: camera.look_around(0.1, -0.2)),
    ],
)
def test_each_kind_of_input_has_its_own_sensitivity(factors, give_input, same_as):
    camera, expected = OrbitCamera(mode="turntable"), OrbitCamera(mode="turntable")
    controls = CameraControls(camera, {**DEFAULT_BINDINGS, "motion": "look"})
    controls.sensitivity = factors
    assert give_input(controls)
    same_as(expected)
    assert_same_view(camera, expected)


@pytest.mark.parametrize("factors", [{"pan": 2, "spin": 1}, {"zoom": (1, 2)}, {"look": math.nan}, 2])
def test_a_slip_in_the_sensitivity_changes_nothing(factors):
    controls = CameraControls(OrbitCamera())
    with pytest.raises((TypeError, ValueError), match=r"sensitivity|kind of input"):
        controls.sensitivity = factors
    assert set(controls.sensitivity.values()) == {1}


@pytest.mark.parametrize(("walking", "ahead"), [(False, (0, 0.6, -0.8)), (True, (0, 0, -1))])
def test_held_keys_fly_or_walk_until_they_go_up(walking, ahead):
    camera = OrbitCamera(mode="turntable")
    camera.look_from((0, 0, 0), (0, 3, -4))
    controls = CameraControls(camera, FLY_BINDINGS)
    controls.walking, controls.speed = walking, 2
    assert controls.key("W") and controls.is_moving and controls.update(0.5)
    assert camera.position.isclose(ahead)
    controls.key("lshift")
    controls.key("d", ["shift"])
    controls.update(1)
    assert camera.position.distance_to(ahead) == pytest.approx(6) and camera.position.x == pytest.approx(
        18**0.5
    )
    assert controls.release_key("w") and not controls.release_key("w") and controls.release_key()
    assert not controls.update(1) and not controls.is_moving


def test_with_no_window_to_capture_the_mouse_in_the_fly_buttons_look_as_they_drag():
    camera = OrbitCamera(mode="turntable")
    controls = CameraControls(camera, FLY_BINDINGS)
    assert drag(controls, "left") and drag(controls, "right") and controls.key("left")
    controls.update(1)
    assert (camera.azimuth, camera.elevation) == pytest.approx((math.pi / 2 - 0.3, -0.3))
    assert camera.position.isclose((0, 0, 5))
