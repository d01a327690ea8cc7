import math

import numpy as np
import pytest
from pyglm import glm

from rotorkit import Camera, Rotor3, Scene


@pytest.fixture
def node(rng):
    scene = Scene()
    parent = scene.add(position=(1, 2, 3), rotor=Rotor3.random(rng), scale=(2, 2, 2))
    return scene.add(parent=parent, position=(0, 1, 4), rotor=Rotor3.random(rng), scale=(0.1, 7, 3))


@pytest.mark.parametrize(
    ("settings", "projection"),
    [
        ({}, glm.perspective(1, 4 / 3, 0.5, 40)),
        ({"aspect": 2}, glm.perspective(1, 2, 0.5, 40)),
        ({"far": math.inf}, glm.infinitePerspective(1, 4 / 3, 0.5)),
        ({"orthographic": True, "height": 6}, glm.ortho(-4, 4, -3, 3, 0.5, 40)),
        ({"orthographic": True, "aspect": 0.5, "near": 0}, glm.ortho(-0.5, 0.5, -1, 1, 0, 40)),
    ],
)
def test_matrices_pixels_and_rays_agree_with_glm_whatever_the_scale(node, settings, projection):
    camera = Camera(node, **{"fov": 1, "near": 0.5, "far": 40} | settings)
    node.translate((1, 0, 0))
    _, up, back, eye = (glm.dvec3(*column[:3]) for column in node.world_matrix.T)
    view = glm.lookAt(eye, eye - back, up)
    np.testing.assert_allclose(camera.view_matrix, np.array(view), atol=1e-13)
    np.testing.assert_allclose(camera.projection_matrix, np.array(projection), atol=1e-6)  # theirs is float32

    point = node.to_world((3, 0.1, -2))
    pixel = glm.project(glm.dvec3(*point), view, glm.dmat4(projection), glm.dvec4(0, 0, 800, 600)).xy
    assert camera.project(point) == pytest.approx(tuple(pixel), abs=1e-3)
    origin, direction = camera.ray(*camera.project(point))
    assert (origin + direction * origin.distance_to(point)).isclose(point)


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, 1, -2), (0, 0, 0)])
def test_a_mirrored_or_vanished_node_still_gives_a_rigid_view(scale):
    node = Scene().add(position=(1, 2, 3), rotor=Rotor3.from_axis_angle((0, 1, 0), 1))
    before = Camera(node).to_gl()
    node.scale = scale
    assert Camera(node).to_gl() == before


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("node", "head", "Node"),
        ("near", 0, "near"),
        ("near", math.inf, "near"),
        ("far", 0.05, "less than far"),
        ("far", math.nan, "far"),
        ("orthographic", True, "far"),
        ("fov", 60, "radians"),
        ("height", 0, "height"),
        ("aspect", -1, "aspect"),
        ("viewport", (1, 2, 3), "viewport"),
    ],
)
def test_a_refused_setting_names_its_cause_and_changes_nothing(node, name, value, cause):
    camera = Camera(node, far=math.inf)
    before = camera.__getstate__()
    with pytest.raises((TypeError, ValueError), match=cause):
        setattr(camera, name, value)
    camera.viewport = (0, 0)
    assert camera.__getstate__() == before
