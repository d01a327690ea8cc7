import copy
import json
import math
import pickle

import numpy as np
import pytest

from rotorkit import Camera, OrbitCamera, Scene
from support.saved_cameras import DATA, path_of


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("file", sorted(DATA.glob("moving_cameras_*.pickle")), ids=lambda file: file.stem)
def test_released_cameras_and_controls_play_on_as_they_did(file, saved_again):
    cameras = pickle.loads(file.read_bytes())
    if saved_again:
        cameras = pickle.loads(pickle.dumps(cameras))
    expected = json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))
    assert cameras.keys() == expected.keys()
    for name, controls in cameras.items():
        path, released = np.array(path_of(controls)), np.array(expected[name])
        if "following_in_a_glide" in name and file.stem.endswith("format_1"):
            # The glide ends 0.12 s before this frame does. That release began to trail the node only with
            # the next frame, which made the path depend on the frame rate.
            trail = path[5, :3] - released[5, :3]
            speed = math.hypot(0.5, 2)
            assert np.linalg.norm(trail) == pytest.approx(speed * 0.15 / math.log(2) * (1 - 2**-0.8))
            released[5, :9] += np.tile(trail, 3)
        np.testing.assert_allclose(path, released, rtol=1e-12, atol=1e-12, err_msg=name)


def wall(origin, direction, max_distance):
    return 2


def test_a_copy_keeps_any_obstacle_and_a_pickle_one_with_a_name():
    camera = OrbitCamera()
    camera.obstacle = wall
    assert pickle.loads(pickle.dumps(camera)).position == (0, 0, 2)
    camera.obstacle = lambda *_: 3
    assert copy.copy(camera).position == copy.deepcopy(camera).position == (0, 0, 3)
    assert pickle.loads(pickle.dumps(camera)).obstacle is None


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.parametrize("entry", range(3))
def test_cameras_load_from_the_data_of_their_own_node(clone, entry):
    node, chase = Scene().add("hero"), OrbitCamera(mode="turntable")
    chase.follow(node, turn=True, offset=(0, 1, 0))
    eyes = Camera(node, (300, 200), 1, 0.5, math.inf, height=3, aspect=2)
    node.data = chase, eyes
    things = node, chase, eyes
    new_node, new_chase, new_eyes = clone((things[entry], things))[1]
    node.position = new_node.position = (1, 2, 3)
    new_chase.update(0.1)
    assert new_chase.target == (1, 3, 3) and new_eyes.to_gl() == eyes.to_gl() and new_eyes.height == 3
