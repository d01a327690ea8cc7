import copy
import math
import pickle
import pickletools

import numpy as np
import pytest

from rotorkit import CameraView, OrbitCamera, Rotor3, Scene, Vec3
from support.cameras import assert_same_view, forward, right, run, sweep

both_modes = pytest.mark.parametrize("mode", ["trackball", "turntable"])


def flicked(mode, **settings):
    camera = OrbitCamera(mode=mode, **settings)
    sweep(camera, (400, 300), (520, 340))
    camera.pan(40, 10)
    camera.zoom(2, at=(100, 100))
    return camera


@both_modes
@pytest.mark.parametrize("inertia", [0, 0.3])
def test_one_flick_gives_the_same_pose_at_30_60_and_144_hz(mode, inertia):
    cameras = [flicked(mode, smoothing=0.2, inertia=inertia) for _ in range(4)]
    for camera, rate in zip(cameras, (30, 60, 144, 2), strict=True):
        run(camera, 0.5, rate)
        assert camera.is_moving
        assert_same_view(camera, cameras[0], 1e-13)


@both_modes
def test_a_step_of_no_time_moves_nothing_and_ten_seconds_do_not_overshoot(mode):
    camera, goal = flicked(mode, smoothing=0.2), flicked(mode)
    assert not camera.update(0)
    assert camera.view == OrbitCamera().view
    whole = camera.rotor.angle_to(goal.rotor)
    camera.update(0.2)
    assert camera.rotor.angle_to(goal.rotor) == pytest.approx(whole / 2, rel=0.01)
    assert camera.distance == pytest.approx((5 + goal.distance) / 2)
    camera.update(10)
    assert camera.view == goal.view and not camera.is_moving


def test_a_smoothed_zoom_holds_the_point_under_the_cursor_all_the_way():
    camera = OrbitCamera(smoothing=0.1)
    point = camera.unproject(700, 100)
    camera.zoom(8, at=(700, 100))
    while camera.update(0.03):
        assert camera.project(point) == pytest.approx((700, 100))


def test_a_smoothed_turntable_goes_the_way_it_was_dragged_however_far():
    camera = OrbitCamera(mode="turntable", smoothing=0.1)
    sweep(camera, (0, 300), (-2100, 300))
    bearings = [0]
    while camera.update(0.01):
        bearings.append(camera.azimuth)
    assert np.unwrap(bearings)[-1] == pytest.approx(3.5 * math.pi)


@pytest.mark.parametrize("rate", [30, 60, 144])
@pytest.mark.parametrize("release_between_frames", [False, True])
def test_inertia_carries_on_at_the_speed_of_the_hand(rate, release_between_frames):
    camera = OrbitCamera(mode="turntable", inertia=0.25)
    camera.begin_drag(400, 300)
    for frame in range(1, rate // 2 + 1):
        camera.update(1 / rate)
        camera.drag(400 - 300 * frame / rate, 300)  # a quarter turn a second
    if not release_between_frames:
        camera.update(1 / rate)
    camera.end_drag()
    camera.update(60)
    assert camera.azimuth == pytest.approx(math.pi / 4 + math.pi / 2 * 0.25 / math.log(2))


def test_a_pause_before_letting_go_or_a_new_grab_stops_the_coasting():
    camera = OrbitCamera(inertia=0.5)
    camera.begin_drag(400, 300)
    camera.drag(500, 300)
    run(camera, 0.2)
    camera.end_drag()
    assert not camera.is_moving
    sweep(camera, (400, 300), (500, 300))
    assert camera.is_moving
    camera.begin_drag(400, 300)
    assert not camera.is_moving


@both_modes
def test_update_says_whether_the_picture_changed(mode):
    camera = OrbitCamera(mode=mode)
    assert not camera.update(0.1)
    for change in (
        lambda: camera.zoom(1),
        lambda: camera.orbit(1),
        lambda: setattr(camera, "viewport", (9, 9)),
    ):
        change()
        assert [camera.update(0.1), camera.update(0.1)] == [True, False]
    camera = flicked(mode, smoothing=0.05, inertia=0.1)
    run(camera, 3)
    assert not camera.update(0.1)


@both_modes
def test_a_transition_from_179_to_minus_179_degrees_travels_two(mode):
    camera = OrbitCamera(mode=mode)
    camera.azimuth = math.radians(-179)
    saved = camera.view
    camera.azimuth = math.radians(179)
    camera.move_to(saved, duration=1)
    travelled, before = 0, camera.rotor
    while camera.update(1 / 50):
        travelled, before = travelled + before.angle_to(camera.rotor), camera.rotor
    assert math.degrees(travelled) == pytest.approx(2)
    assert camera.view == saved


@both_modes
@pytest.mark.parametrize(
    ("name", "y_up", "z_up"),
    [
        ("front", (0, 0, 5), (0, -5, 0)),
        ("back", (0, 0, -5), (0, 5, 0)),
        ("side", (5, 0, 0), (5, 0, 0)),
        ("left", (-5, 0, 0), (-5, 0, 0)),
        ("top", (0, 5, 0), (0, 0, 5)),
        ("bottom", (0, -5, 0), (0, 0, -5)),
    ],
)
def test_named_views(mode, name, y_up, z_up):
    for up, eye in (((0, 1, 0), y_up), ((0, 0, 1), z_up)):
        camera = OrbitCamera(mode=mode, up=up)
        sweep(camera, (300, 300), (500, 400))
        halfway = copy.copy(camera)
        for each, rate in ((camera, 144), (halfway, 2)):
            each.move_to(name, duration=1)
            run(each, 0.5, rate)
        assert_same_view(camera, halfway)
        camera.update(0.6)
        assert camera.position.isclose(eye) and not camera.is_moving


@both_modes
@pytest.mark.parametrize(
    ("give_input", "part"),
    [
        (lambda camera: camera.orbit(1e-9), "elevation"),
        (lambda camera: camera.begin_drag(400, 300), "elevation"),
        (lambda camera: camera.pan(1e-9, 0), "x"),
        (lambda camera: camera.move((1e-9, 0, 0)), "x"),
        (lambda camera: camera.zoom(1e-9), "distance"),
        (lambda camera: setattr(camera, "distance", 7 + 1e-9), "distance"),
        (lambda camera: setattr(camera, "target", (2, 1e-9, 0)), "x"),
        (lambda camera: setattr(camera, "distance_limits", (1, 7)), "distance"),
    ],
)
def test_input_takes_over_its_own_part_of_a_glide_and_the_rest_arrives(mode, give_input, part):
    camera = OrbitCamera(mode=mode)
    camera.move_to(CameraView((4, 0, 0), Rotor3.from_axis_angle((1, 0, 0), -1), 9), duration=1)
    camera.update(0.5)
    give_input(camera)
    run(camera, 1)
    halfway, end = {"elevation": 0.5, "x": 2, "distance": 7}, {"elevation": 1, "x": 4, "distance": 9}
    seen = {"elevation": camera.elevation, "x": camera.target.x, "distance": camera.distance}
    assert seen == pytest.approx(end | {part: halfway[part]})


@both_modes
def test_setting_one_angle_lets_the_other_carry_on(mode):
    camera = OrbitCamera(mode=mode, smoothing=0.1)
    camera.orbit(1, 0)
    for frame in range(180):
        camera.elevation = frame / 1000
        camera.update(1 / 60)
    assert (camera.azimuth, camera.elevation) == pytest.approx((1, 0.179))


@both_modes
@pytest.mark.parametrize("rate", [7, 144])
def test_an_idle_camera_circles_after_its_delay_and_input_holds_it(mode, rate):
    camera = OrbitCamera(mode=mode, up=(0, 0, 1))
    camera.elevation, camera.idle_turn, camera.idle_delay = 0.4, 0.2, 1.5
    run(camera, 3, rate)
    assert (camera.azimuth, camera.elevation) == pytest.approx((0.3, 0.4)) and camera.is_moving
    camera.zoom(1)
    run(camera, 1, rate)
    camera.begin_drag(0, 0)
    run(camera, 3, rate)
    camera.end_drag()
    run(camera, 2, rate)
    assert camera.azimuth == pytest.approx(0.4)


@both_modes
def test_snap_is_where_a_long_wait_would_end(mode):
    node, camera = Scene().add(), flicked(mode, smoothing=0.2, inertia=0.3)
    camera.follow(node, turn=True, offset=(1, 2, 0))
    camera.frame((0, 0, 0), (1, 1, 1), duration=2)
    node.position, node.rotor = (50, 0, 0), Rotor3.from_axis_angle((0, 1, 0), 2)
    waited = copy.copy(camera)
    run(waited, 100, 0.1)
    camera.snap()
    assert_same_view(camera, waited)
    assert not camera.is_moving


def test_focus_makes_a_point_the_pivot_at_its_own_depth_and_home_returns():
    camera = OrbitCamera()
    camera.focus((1, 1, 2))
    run(camera, 1)
    assert camera.view == CameraView((1, 1, 2), Rotor3.identity(), 3)
    camera.move_to("home", 0)
    assert camera.view == OrbitCamera().view


def test_following_keeps_the_users_pan_and_ends_with_the_node():
    scene = Scene()
    parent = scene.add()
    node = scene.add(parent=parent, position=(1, 0, 0))
    camera = OrbitCamera()
    camera.follow(node)
    assert camera.target == Vec3(1, 0, 0) and camera.following == node
    camera.pan(50, 20)
    parent.position = (3, 4, 5)
    assert camera.update(0.01) and not camera.update(0.01)
    assert camera.project(node.world_position) == pytest.approx((450, 320))
    parent.remove()
    assert not camera.update(0.01) and camera.following is None


def test_a_smoothed_follower_trails_by_the_same_distance_at_any_frame_rate():
    for rate in (10, 30, 144):
        node, camera = Scene().add(), OrbitCamera(smoothing=0.1)
        camera.follow(node)
        for _ in range(rate):
            node.translate((20 / rate, 0, 0))
            camera.update(1 / rate)
        assert 20 - camera.target.x == pytest.approx(20 * 0.1 / math.log(2) * (1 - 2**-10))


@both_modes
def test_a_chase_camera_turns_with_its_node(mode):
    node, camera = Scene().add(), OrbitCamera(mode=mode)
    camera.follow(node, turn=True)
    node.rotor = Rotor3.from_euler("YXZ", (1, 0.4, 0))
    camera.update(0.01)
    assert right(camera).isclose(node.right)
    assert forward(camera).y == pytest.approx(node.forward.y if mode == "trackball" else 0)


@both_modes
def test_a_pickled_camera_carries_on_alike(mode):
    camera = flicked(mode, smoothing=0.2, inertia=0.3, up=(0, 0, 1), fov=1, orthographic=True)
    camera.distance_limits, camera.elevation_limits = (1, 50), (-1, 1)
    camera.frame((0, 0, 0), (1, 2, 3), duration=1)
    camera.update(0.1)
    data = pickle.dumps(camera)
    assert sum(opcode.name == "STACK_GLOBAL" for opcode, _, _ in pickletools.genops(data)) == 1
    restored = pickle.loads(data)
    for each in (camera, restored):
        each.update(0.2)
        sweep(each, (400, 300), (0, 0))
        each.zoom(-99)
        each.update(0.2)
    assert restored.to_gl() == camera.to_gl() and restored.home == camera.home
    assert {pickle.loads(pickle.dumps(camera.view)), eval(repr(camera.view))} == {camera.view}
    with pytest.raises(ValueError, match="format 2"):
        restored.__setstate__({"version": 2})


def test_a_camera_saved_with_its_scene_still_follows():
    scene, camera = Scene(), OrbitCamera()
    camera.follow(scene.add("ship"))
    scene, camera = pickle.loads(pickle.dumps((scene, camera)))
    scene.find("ship").position = (1, 2, 3)
    camera.update(0.1)
    assert camera.target == Vec3(1, 2, 3)


NAN, INF = math.nan, math.inf


@pytest.mark.parametrize(
    ("name", "arguments", "error", "cause"),
    [
        ("begin_drag", (NAN, 0), ValueError, "x"),
        ("drag", (0, NAN), ValueError, "y"),
        ("drag", ("1", 2), TypeError, "number"),
        ("pan", (INF, 0), ValueError, "dx"),
        ("pan", (1e308, 0), ValueError, "at most"),
        ("zoom", (NAN,), ValueError, "steps"),
        ("zoom", (1, (NAN, 0)), ValueError, "x"),
        ("zoom", (1, 5), TypeError, "at"),
        ("update", (-0.1,), ValueError, "dt"),
        ("update", (NAN,), ValueError, "dt"),
        ("frame", ((1, 1, 1), (0, 0, 0)), ValueError, "empty"),
        ("frame", ((INF,) * 3, (-INF,) * 3), ValueError, "finite"),
        ("frame", ((0, 0, 0), (1, 1, 1), -1), ValueError, "duration"),
        ("move_to", ("above",), ValueError, "'top'"),
        ("move_to", (3,), TypeError, "CameraView"),
        ("follow", ("ship",), TypeError, "Node"),
        ("follow", (None, False, (NAN, 0, 0)), ValueError, "offset"),
        ("look_from", ((1, 2, 3), (1, 2, 3)), ValueError, "eye"),
        ("look_from", ((1, 2, 3), (0, 0, 0), -1), ValueError, "duration"),
        ("look_around", (1, NAN), ValueError, "up"),
        ("move", ((1, 2),), ValueError, "step"),
        ("__setattr__", ("obstacle", 3), TypeError, "function"),
        ("__setattr__", ("target_bounds", ((1, 0, 0), (0, 0, 0))), ValueError, "empty"),
        ("__setattr__", ("target_bounds", ((INF, 0, 0), (INF, 0, 0))), ValueError, "finite"),
        ("__setattr__", ("target_bounds", (1, 2, 3)), ValueError, "2 corners"),
        ("__setattr__", ("idle_delay", -1), ValueError, "idle_delay"),
        ("ray", (NAN, 0), ValueError, "x"),
        ("project", ((1, 2),), ValueError, "3 numbers"),
        ("__setattr__", ("viewport", (-1, 5)), ValueError, "viewport"),
        ("__setattr__", ("distance", 0), ValueError, "distance"),
        ("__setattr__", ("target", (0, NAN, 0)), ValueError, "target"),
        ("__setattr__", ("rotor", (1, 0, 0, 0)), TypeError, "Rotor3"),
        ("__setattr__", ("position", (0, 0, 0)), ValueError, "target"),
        ("__setattr__", ("fov", 45), ValueError, "radians"),
        ("__setattr__", ("up", (0, 0, 0)), ValueError, "direction"),
        ("__setattr__", ("mode", "arcball"), ValueError, "trackball"),
        ("__setattr__", ("smoothing", -1), ValueError, "smoothing"),
        ("__setattr__", ("elevation_limits", (-80, 80)), ValueError, "radians"),
        ("__setattr__", ("azimuth_limits", (1, 0)), ValueError, "lowest"),
        ("__setattr__", ("distance_limits", (0, 0)), ValueError, "farthest"),
        ("__setattr__", ("clip_planes", (5, 1)), ValueError, "near"),
    ],
)
def test_a_refused_call_names_its_cause_and_changes_nothing(name, arguments, error, cause):
    camera, untouched = OrbitCamera(smoothing=0.1), OrbitCamera(smoothing=0.1)
    for each in (camera, untouched):
        each.begin_drag(400, 300)
        each.drag(450, 310)
    with pytest.raises(error, match=cause):
        getattr(camera, name)(*arguments)
    for each in (camera, untouched):
        each.drag(470, 350)
        each.update(0.1)
    assert camera.__getstate__() == untouched.__getstate__()
