import itertools
import math

import numpy as np
import pytest
from pyglm import glm

from rotorkit import OrbitCamera, Rotor3
from support.cameras import assert_same_view, forward


@pytest.fixture(params=["perspective", "orthographic"])
def camera(request, rng):
    camera = OrbitCamera((1, 2, 3), 6, orthographic=request.param == "orthographic")
    camera.rotor = Rotor3.random(rng)
    return camera


def test_matrices_and_pixels_agree_with_glm(camera, rng):
    up = camera.rotor.apply((0, 1, 0))
    view = glm.lookAt(*(glm.dvec3(*v) for v in (camera.position, camera.target, up)))
    top = 6 * math.tan(camera.fov / 2)
    projection = glm.perspective(camera.fov, 4 / 3, camera.near, camera.far)
    if camera.orthographic:
        projection = glm.ortho(-top * 4 / 3, top * 4 / 3, -top, top, camera.near, camera.far)
    np.testing.assert_allclose(camera.view_matrix, np.array(view), atol=1e-14)
    np.testing.assert_allclose(camera.projection_matrix, np.array(projection), atol=1e-6)  # theirs is float32
    uploaded = np.frombuffer((projection * glm.mat4(view)).to_bytes(), np.float32)
    np.testing.assert_allclose(np.frombuffer(camera.to_gl(), np.float32), uploaded, atol=1e-5)

    points = rng.normal(size=(5, 3))
    window = glm.dvec4(0, 0, 800, 600)
    pixels = [glm.project(glm.dvec3(*p), view, glm.dmat4(projection), window).xy for p in points]
    np.testing.assert_allclose(camera.project(points), pixels, atol=1e-3)
    assert camera.project(points[0]) == pytest.approx(tuple(pixels[0]), abs=1e-3)


def test_a_ray_passes_through_its_pixel(camera):
    origin, direction = camera.ray(123, 456)
    assert direction.length() == pytest.approx(1)
    for along in (1, 50):
        assert camera.project(origin + direction * along) == pytest.approx((123, 456))


def test_a_point_behind_the_eye_has_no_pixel():
    assert np.isnan(OrbitCamera().project([(0, 0, 5), (1, 1, 9)])).all()


def test_switching_projection_leaves_the_target_plane_in_place(camera):
    point = camera.unproject(700, 50)
    camera.orthographic = not camera.orthographic
    assert camera.project(point) == pytest.approx((700, 50))


def test_pan_keeps_the_target_plane_under_the_cursor(camera):
    point = camera.unproject(200, 100)
    camera.pan(35, -80)
    assert camera.project(point) == pytest.approx((235, 20))


def test_ten_scrolls_of_a_tenth_equal_one_scroll():
    ten, one = OrbitCamera(), OrbitCamera()
    for _ in range(10):
        ten.zoom(0.1, at=(650, 120))
    one.zoom(1, at=(650, 120))
    assert one.distance < 5
    assert_same_view(ten, one, 1e-14)


def test_a_scroll_in_and_out_is_back_at_the_start(camera):
    start = camera.view
    camera.zoom(1, at=(650, 120))
    camera.zoom(-1, at=(650, 120))
    assert_same_view(camera, start, 1e-14)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("size", [1e-3, 1, 1e6])
def test_a_thousand_notches_hold_the_point_under_the_cursor_and_do_not_slide(camera, size, direction):
    camera.frame(np.full(3, 2 * size), np.full(3, 3 * size))
    point = camera.unproject(650, 120)
    views = []
    for _ in range(1000):
        camera.zoom(direction, at=(650, 120))
        views.append(camera.view)
    assert camera.project(point) == pytest.approx((650, 120), abs=1e-6)
    assert views[500] == views[-1] != views[10]
    assert np.isfinite(camera.projection_matrix).all()
    camera.zoom(-direction)
    assert camera.distance / views[-1].distance == pytest.approx(1.15**direction)


def test_distance_limits_hold():
    camera = OrbitCamera()
    camera.distance_limits = (6, 9)
    assert camera.distance == 6
    camera.zoom(-1e30)
    assert camera.distance == 9


@pytest.mark.parametrize("viewport", [(1600, 300), (300, 1600)])
@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_frame_fits_both_dimensions_and_the_clip_planes(camera, viewport, size):
    lo, hi = np.array([1, 2, 3]) * size, np.array([4, 4, 5]) * size
    camera.viewport = viewport
    camera.frame(lo, hi)
    corners = np.array([(*corner, 1) for corner in itertools.product(*zip(lo, hi, strict=True))])
    clip = corners @ (camera.projection_matrix @ camera.view_matrix).T
    assert np.abs(clip[:, :3] / clip[:, 3:]).max() < 1
    assert np.abs(clip[:, :2] / clip[:, 3:]).max() > 0.5
    camera.zoom(1000)
    assert camera.near < camera.distance < camera.distance + 3 * size < camera.far


@pytest.mark.parametrize("viewport", [(1600, 300), (300, 1600)])
def test_a_tight_frame_fills_the_viewport_with_the_box_itself(camera, viewport):
    camera.viewport = viewport
    camera.frame((0, 0, 0), (9, 1, 2))
    loose = camera.distance
    camera.frame((0, 0, 0), (9, 1, 2), tight=True)
    pixels = camera.project(np.array(list(itertools.product((0, 9), (0, 1), (0, 2)))))
    assert 0.85 < np.abs(2 * pixels / viewport - 1).max() < 0.96 and camera.distance < loose


@pytest.mark.parametrize("hi", [(0, 0, 0), (0, 0, 4)])
def test_a_tight_frame_of_a_point_or_a_line_seen_end_on_stays_outside_it(camera, hi):
    camera.rotor = Rotor3.identity()
    camera.frame((0, 0, 0), hi, tight=True)
    assert camera.position.z > hi[2] and np.isfinite(camera.projection_matrix).all()


def test_framing_a_point_centres_it():
    camera = OrbitCamera()
    camera.frame((1, 1, 1), (1, 1, 1))
    assert (tuple(camera.target), camera.distance) == ((1, 1, 1), 5)


def test_fixed_clip_planes():
    camera = OrbitCamera()
    camera.clip_planes = (2, 30)
    depths = camera.projection_matrix @ [[0, 0], [0, 0], [-2, -30], [1, 1]]
    assert depths[2] / depths[3] == pytest.approx((-1, 1))


def test_after_a_resize_the_centre_pixel_picks_the_centre_ray(camera):
    camera.viewport = (333, 1001)
    origin, direction = camera.ray(166.5, 500.5)
    assert direction.isclose(forward(camera)) and (camera.target - origin).cross(direction).length() < 1e-9


@pytest.mark.parametrize("size", [(800, 0), (0, 0)])
def test_a_height_of_zero_divides_by_nothing(camera, size):
    before = camera.to_gl()
    camera.viewport = size
    assert camera.to_gl() == before
    fresh = OrbitCamera(viewport=size)
    fresh.frame((0, 0, 0), (1, 1, 1))
    fresh.pan(1, 1)
    assert np.isfinite(fresh.projection_matrix @ fresh.view_matrix).all()
