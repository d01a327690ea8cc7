"""Following, mixed with everything else that a game does to its camera."""

import math

import numpy as np
import pytest

from rotorkit import OrbitCamera, Rotor3, Scene, Vec3
from rotorkit.model import Mesh, Part, raycast
from support.cameras import forward, run

both_modes = pytest.mark.parametrize("mode", ["trackball", "turntable"])


def following(mode="turntable", turn=False, offset=(0, 0, 0), **settings):
    node, camera = Scene().add(), OrbitCamera(mode=mode, **settings)
    camera.follow(node, turn, offset)
    return node, camera


@both_modes
@pytest.mark.parametrize(
    "every_frame",
    [
        lambda camera, frame: setattr(camera, "distance_limits", (2, 20)),
        lambda camera, frame: setattr(camera, "distance_limits", (2, 6 - frame / 30)),
        lambda camera, frame: setattr(camera, "elevation_limits", (-1, 1 + frame / 200)),
        lambda camera, frame: setattr(camera, "azimuth_limits", (-1, 2 + frame / 200)),
        lambda camera, frame: setattr(camera, "target_bounds", ((-1, -1, -1), (frame + 1, 1, 1))),
        lambda camera, frame: setattr(camera, "distance", 5 + frame / 10),
        lambda camera, frame: setattr(camera, "mode", ("trackball", "turntable")[frame % 2]),
        lambda camera, frame: camera.follow(camera.following),
        lambda camera, frame: camera.zoom(0.1, at=(700, 100)),
    ],
)
def test_what_is_written_every_frame_does_not_cut_the_camera_loose(mode, every_frame):
    node, camera = following(mode, smoothing=0.1)
    camera.orbit(1, 0)
    for frame in range(100):
        node.translate((0.1, 0, 0))
        every_frame(camera, frame)
        camera.update(1 / 60)
    camera.update(10)
    assert (*camera.target, camera.azimuth) == pytest.approx((10, 0, 0, 1))


@both_modes
@pytest.mark.parametrize("smoothing", [0, 0.1])
@pytest.mark.parametrize(
    "respawn",
    [
        lambda camera, node: (setattr(camera, "target", node.position), setattr(camera, "rotor", node.rotor)),
        lambda camera, node: (setattr(camera, "azimuth", 1), camera.focus(node.position)),
        lambda camera, node: camera.look_from(node.to_world((0, 0, 5)), node.position),
        lambda camera, node: camera.look_from(node.to_world((0, 0, 5)), node.position, duration=1),
        lambda camera, node: camera.frame(node.position, node.position),
        lambda camera, node: camera.follow(node, turn=True),
        lambda camera, node: camera.snap(),
    ],
)
def test_a_respawn_is_counted_once(mode, smoothing, respawn):
    node, camera = following(mode, turn=True, smoothing=smoothing)
    node.position, node.rotor = (100, 0, 0), Rotor3.from_axis_angle((0, 1, 0), 1)
    respawn(camera, node)
    run(camera, 4, 10)
    assert (*camera.target, camera.azimuth) == pytest.approx((100, 0, 0, 1))


@both_modes
def test_an_idle_stick_lets_a_glide_arrive(mode):
    camera = OrbitCamera(mode=mode)
    camera.look_from((7, 2, 3), (1, 2, 3), duration=1)
    for _ in range(60):
        camera.orbit(0, 0), camera.pan(0, 0), camera.zoom(0), camera.look_around(0, 0), camera.move((0, 0, 0))
        camera.update(1 / 60)
    assert camera.position.isclose((7, 2, 3)) and not camera.is_moving


@both_modes
@pytest.mark.parametrize("smoothing", [0, 0.1])
@pytest.mark.parametrize("pan", [(0, 0), (120, -50)])
def test_off_centre_wheel_notches_leave_the_node_where_it_was_on_screen(mode, smoothing, pan):
    node, camera = following(mode, smoothing=smoothing)
    camera.pan(*pan)
    camera.snap()
    for _ in range(10):
        camera.zoom(1, at=(750, 80))
        camera.update(0.05)
        assert camera.project(node.position) == pytest.approx(np.add((400, 300), pan))
    camera.snap()
    assert camera.distance == pytest.approx(5 / 1.15**10)


@both_modes
def test_stopping_or_a_named_view_leaves_the_camera_on_its_node(mode):
    node, camera = following(mode, turn=True, smoothing=0.3)
    node.position, node.rotor = (10, 0, 0), Rotor3.from_axis_angle((0, 1, 0), 1)
    camera.update(0.1)
    camera.stop()
    camera.update(20)
    assert (*camera.target, camera.azimuth) == pytest.approx((10, 0, 0, 1))
    node.position = (20, 0, 0)
    camera.update(0.1)
    camera.move_to("top")
    camera.update(0.1)
    camera.orbit(0.1)
    camera.update(20)
    assert camera.target == (20, 0, 0)


@both_modes
def test_stopping_a_chase_camera_in_mid_orbit_makes_no_jump(mode):
    node, camera = following(mode, turn=True, smoothing=0.3)
    camera.orbit(0.5, 1)
    node.rotor = Rotor3.from_axis_angle((0, 1, 0), 1)
    camera.update(0.1)
    camera.stop()
    shown = camera.rotor
    camera.update(1e-9)
    assert camera.rotor.angle_to(shown) < 1e-8


def fly(attitude_at, seconds, rate=60, **settings):
    """The chase camera's azimuth in degrees, frame by frame."""
    node, camera = Scene().add(rotor=attitude_at(0)), OrbitCamera(mode="turntable", **settings)
    camera.follow(node, turn=True)
    path = [camera.azimuth]
    for frame in range(1, round(seconds * rate) + 1):
        node.rotor = attitude_at(frame / rate)
        camera.update(1 / rate)
        path.append(camera.azimuth)
    return np.degrees(np.unwrap(path))


def aircraft(yaw, pitch, roll):
    return Rotor3.from_euler("YXZ", (yaw, pitch, roll), degrees=True)


@pytest.mark.parametrize("pitch", [0, 5, -40, 70, 89.9, 90])
def test_a_roll_on_a_fixed_heading_leaves_the_camera_behind(pitch):
    assert np.abs(fly(lambda t: aircraft(30, pitch, 360 * t), 2)).max() < 1e-6


@pytest.mark.parametrize("seconds", [1, 4, 10])
@pytest.mark.parametrize("rate", [30, 144])
def test_the_camera_holds_its_heading_through_a_loop(seconds, rate):
    assert np.abs(fly(lambda t: aircraft(30, 360 * min(t / seconds, 1), 0), seconds + 1, rate)).max() < 1e-6


@pytest.mark.parametrize("tilt", [0.1, 3, 12, 20, 35])
def test_a_crooked_loop_is_calm_and_ends_behind(tilt):
    path = fly(lambda t: aircraft(0, 0, tilt) * aircraft(0, 90 * min(t, 4), 0), 6)
    assert np.abs(np.diff(path)).max() < 4 and math.remainder(path[-1], 360) == pytest.approx(0, abs=1e-6)


def test_after_half_a_loop_the_camera_comes_round_steadily_at_any_frame_rate():
    slow, fast = (fly(lambda t: aircraft(30, 180 * min(t, 1), 0), 3, rate) for rate in (30, 144))
    assert abs(slow[-1]) == pytest.approx(180) and np.abs(np.diff(slow)).max() < 4.001
    np.testing.assert_allclose(slow[::5], fast[::24], atol=1e-6)


def test_a_wobble_in_vertical_flight_does_not_turn_the_camera():
    assert np.abs(fly(lambda t: aircraft(700 * t, 88, 100 * t), 2)).max() < 1e-6


@pytest.mark.parametrize("nose", [Rotor3.identity(), Rotor3.look_rotation((0, 1, 0), (0, 0, 1))])
def test_in_a_z_up_world_a_node_may_have_either_axis_as_its_top(nose):
    def banking(t):
        return Rotor3.from_euler("ZXY", (50 * t, 5, 360 * t), degrees=True) * nose

    np.testing.assert_allclose(fly(banking, 1, up=(0, 0, 1)), np.linspace(0, 50, 61), atol=1e-9)


@both_modes
@pytest.mark.parametrize(("turn", "expected"), [(False, (6, 2, 0)), (True, (5, 2, -1))])
def test_the_offset_turns_with_a_chase_camera(mode, turn, expected):
    node, camera = following(mode, turn, offset=(1, 2, 0))
    node.position, node.rotor, node.scale = (5, 0, 0), aircraft(90, 0, 0), (3, 3, 3)
    camera.update(0.1)
    assert camera.target.isclose(expected)


def test_the_target_waits_at_its_bounds_and_takes_the_node_up_again():
    node, camera = following(smoothing=0.05)
    camera.target_bounds = (-3, 0, -math.inf), (3, 0, math.inf)
    for place, expected in (((9, 5, -70), (3, 0, -70)), ((1, 0, 0), (1, 0, 0))):
        node.position = place
        run(camera, 5, 2)
        assert camera.target.isclose(expected)
    camera.pan(-1e5, 0)
    camera.move((-1, 0, 0))
    camera.snap()
    assert camera.target.isclose((2, 0, 0))


def wall_at_z_2(origin, direction, max_distance):
    distance = (2 - origin.z) / direction.z if direction.z > 0 else math.inf
    return distance if distance <= max_distance else None


@pytest.mark.parametrize("smoothing", [0, 0.1])
@pytest.mark.parametrize("rate", [30, 144])
def test_an_obstacle_pulls_the_eye_in_at_once_and_lets_it_out_smoothly(smoothing, rate):
    camera = OrbitCamera(smoothing=smoothing)
    camera.obstacle = wall_at_z_2
    assert camera.position == (0, 0, 2) and camera.distance == 5 and camera.view_matrix[2, 3] == -2
    assert camera.project(camera.unproject(10, 20)) == pytest.approx((10, 20))
    assert camera.update(0.1) and not camera.update(0.1) and not camera.is_moving
    camera.azimuth = math.pi
    run(camera, 0.5, rate)
    assert camera.position.length() == pytest.approx(5 - 3 * 2 ** (-0.5 / 0.15)) and camera.is_moving
    camera.snap()
    assert camera.position.length() == pytest.approx(5) and not camera.is_moving


def test_the_eye_is_never_behind_the_wall_while_all_else_moves():
    node, camera = following(turn=True, smoothing=0.1)
    camera.obstacle = wall_at_z_2
    for frame in range(300):
        node.position, node.rotor = (0, 0, 2 * math.sin(frame / 20)), aircraft(frame, 0, 0)
        camera.orbit(0.05)
        camera.zoom(math.cos(frame / 9))
        camera.update(1 / 60)
        assert camera.position.z < 2 + 1e-9


def test_a_ray_cast_keeps_the_eye_in_a_corridor_until_a_wall_is_removed():
    hero, camera = following(turn=True, offset=(0, 1, 0), smoothing=0.1)
    walls = [hero.scene.add(position=(x, 0, 0)) for x in (-2, 2)]
    level = Part(Mesh.box((1, 20, 200)), walls)
    camera.obstacle = lambda *ray: hit.distance - 0.1 if (hit := raycast(level, *ray)) else None
    widths = []
    for frame in range(200):
        hero.position, hero.rotor = (math.sin(frame / 9), 0, -frame / 10), aircraft(3 * frame, 0, 0)
        camera.update(1 / 60)
        widths.append(abs(camera.position.x))
    assert 1.39 < max(widths) < 1.5
    camera.snap()
    camera.azimuth = math.pi / 2
    run(camera, 3)
    assert camera.position.x == pytest.approx(1.4)
    walls[1].remove()
    run(camera, 4)
    assert camera.position.distance_to(camera.target) == pytest.approx(5)


def test_an_obstacle_may_touch_the_target_or_read_the_camera_but_must_give_a_number():
    camera = OrbitCamera()
    camera.obstacle = lambda *_: camera.position.z - 9
    camera.update(0.1)
    assert 0 < camera.position.z < 1e-4 and np.isfinite(camera.projection_matrix).all()
    for answer in (math.nan, "near"):
        camera.obstacle = lambda *_, answer=answer: answer
        with pytest.raises((TypeError, ValueError), match="obstacle's distance"):
            camera.update(0.1)


@both_modes
@pytest.mark.parametrize("smoothing", [0, 0.1])
def test_looking_around_keeps_the_eye_all_the_way(mode, smoothing):
    camera = OrbitCamera(mode=mode, smoothing=smoothing)
    camera.look_from((1, 2, 3), (1, 2, -4))
    for turn in [(math.pi / 8, 0)] * 4 + [(0, 0.1)] * 3 + [(0, 0)] * 80:
        camera.look_around(*turn)
        camera.update(0.03)
        assert camera.position.isclose((1, 2, 3))
    assert forward(camera).isclose((math.cos(0.3), math.sin(0.3), 0))
    camera.move((0, 0, -2))
    camera.move((1, 1, 0), level=True)
    camera.snap()
    assert camera.position.isclose(Vec3(1, 3, 4) + forward(camera) * 2)
