import json
import math
import pickle

import numpy as np
import pytest

from rotorkit import gltf
from rotorkit.animation import Player
from support.gltf_files import triangle_file

CONE = {"yfov": 0.7, "znear": 0.01, "zfar": 100, "aspectRatio": 1.5}
BOX = {"xmag": 3, "ymag": 2, "znear": 0, "zfar": 50}


def with_cameras(*lenses):
    file = triangle_file()
    for lens in lenses:
        kind = "orthographic" if "xmag" in lens else "perspective"
        file.node(
            camera=file.add("cameras", type=kind, **{kind: lens}), translation=[0, 0, 3], scale=[2, 3, 4]
        )
    return file


def specified(lens, viewport_aspect=4 / 3):
    """The matrices of the specification's section on projections."""
    n, f = lens["znear"], lens.get("zfar")
    if "xmag" in lens:
        depths = [0, 0, 2 / (n - f), (f + n) / (n - f)]
        return [[1 / lens["xmag"], 0, 0, 0], [0, 1 / lens["ymag"], 0, 0], depths, [0, 0, 0, 1]]
    a, t = lens.get("aspectRatio", viewport_aspect), math.tan(lens["yfov"] / 2)
    depths = [0, 0, -1, -2 * n] if f is None else [0, 0, (f + n) / (n - f), 2 * f * n / (n - f)]
    return [[1 / (a * t), 0, 0, 0], [0, 1 / t, 0, 0], depths, [0, 0, -1, 0]]


@pytest.mark.parametrize("name", ["model.gltf", "model.glb"])
def test_projections_are_those_of_the_specification(tmp_path, name):
    lenses = [CONE, BOX, {"yfov": 1.1, "znear": 0.5}]
    model = gltf.load(with_cameras(*lenses).save(tmp_path, name))
    assert [camera.node for camera in model.cameras] == list(model.nodes[1:])
    for camera, lens in zip(model.cameras, lenses, strict=True):
        np.testing.assert_allclose(camera.projection_matrix, specified(lens), rtol=1e-14)
        np.testing.assert_array_equal(camera.view_matrix[:3], np.c_[np.eye(3), (0, 0, -3)])
        camera.viewport = (500, 1000)
        np.testing.assert_allclose(camera.projection_matrix, specified(lens, 0.5), rtol=1e-14)


def test_numbers_in_quotes_are_read_as_they_are_elsewhere_in_a_file(tmp_path):
    (camera,) = gltf.load(with_cameras({"yfov": "0.7", "znear": "1"}).save(tmp_path)).cameras
    assert (camera.fov, camera.near) == (0.7, 1)


def test_the_projections_are_those_of_a_public_file(sample_models):
    path = sample_models / "khronos" / "Cameras.gltf"
    lenses = [camera[camera["type"]] for camera in json.loads(path.read_text())["cameras"]]
    for camera, lens in zip(gltf.load(path).cameras, lenses, strict=True):
        np.testing.assert_allclose(camera.projection_matrix, specified(lens), rtol=1e-14)
        assert camera.position == (0.5, 0.5, 3)


def test_each_instance_has_its_own_and_they_move_with_their_nodes_and_are_saved(tmp_path):
    file = with_cameras(CONE, BOX)
    file.animation((1, "translation", [0, 2], [(0, 0, 3), (4, 0, 3)], "LINEAR"))
    crowd = gltf.load(file.save(tmp_path)).instantiate(3)
    crowd.roots.positions = [(0, 0, 0), (0, 10, 0), (0, 20, 0)]
    crowd.cameras[4].fov = 1
    crowd.roots[0].remove()
    crowd = pickle.loads(pickle.dumps(crowd))
    player = Player(crowd.animations)
    player.play(0)
    player.update(0.5)
    assert [camera.node.is_alive for camera in crowd.cameras] == [False] * 2 + [True] * 4
    assert [camera.position for camera in crowd.cameras[2:]] == [
        (1, 10, 3),
        (0, 10, 3),
        (1, 20, 3),
        (0, 20, 3),
    ]
    assert [camera.fov for camera in crowd.cameras[::2]] == [0.7, 0.7, 1]
    assert [camera.orthographic for camera in crowd.instantiate().cameras] == [False, True]


def test_only_the_default_scenes_nodes_count_and_they_may_share_a_camera(tmp_path):
    file = with_cameras(CONE, BOX)
    file.node(camera=0)
    file.add("scenes", nodes=[3, 0, 1])
    model = gltf.load(file.save(tmp_path))
    assert [camera.node for camera in model.cameras] == [model.nodes[1], model.nodes[3]]


@pytest.mark.parametrize(
    ("camera", "cause"),
    [
        ({"type": "perspective"}, "no perspective"),
        ({"type": "fisheye"}, "fisheye"),
        ({"type": "perspective", "perspective": CONE | {"yfov": 45}}, "radians"),
        ({"type": "perspective", "perspective": CONE | {"znear": 0}}, "near"),
        ({"type": "perspective", "perspective": CONE | {"zfar": "far"}}, "zfar"),
        ({"type": "perspective", "perspective": CONE | {"aspectRatio": -1}}, "aspect"),
        ({"type": "orthographic", "orthographic": BOX | {"ymag": 0}}, "ymag"),
        (None, "null"),
    ],
)
def test_a_faulty_camera_is_left_out_with_a_warning(tmp_path, camera, cause):
    file = with_cameras(CONE, BOX)
    file.json["cameras"][0] = camera
    with pytest.warns(gltf.GltfWarning, match=f"camera 0 is left out: .*{cause}"):
        model = gltf.load(file.save(tmp_path))
    assert [each.orthographic for each in model.cameras] == [True]


@pytest.mark.parametrize("cameras", [[], None, {"a": 1}])
def test_so_is_one_that_is_not_there(tmp_path, cameras):
    file = with_cameras(CONE)
    file.json["cameras"] = cameras
    with pytest.warns(gltf.GltfWarning, match="there is no camera 0"):
        assert gltf.load(file.save(tmp_path)).cameras == ()
