"""Models whose nodes are hidden, moved elsewhere and removed."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorkit import Rotor3
from rotorkit.animation import Player
from rotorkit.camera import Camera
from support.figures import figure, figure_surfaces


def playing_crowd(count=3):
    crowd = figure().instantiate(count)
    crowd.roots.positions = np.outer(range(count), (5, 0, 0))
    player = Player(crowd.animations)
    player.play("sway", start=np.linspace(0.1, 0.4, count))
    return crowd, player


def assert_posed_as_the_reference(model):
    surfaces = list(figure_surfaces(model))
    skins = [vertices for _, mesh, vertices, _ in surfaces if mesh is model.parts[0].mesh]
    assert_allclose(model.parts[0].vertices(), skins, atol=1e-6)
    points = np.vstack([vertices for _, _, vertices, _ in surfaces])
    assert_allclose(model.bounds(), [points.min(axis=0), points.max(axis=0)], atol=1e-6)


@pytest.mark.parametrize("name", ["body", "skin", "hips", "twist", "chest", "head", "hat"])
def test_the_rest_plays_on_when_any_node_is_removed(name):
    crowd, player = playing_crowd()
    crowd.find(name, 1).remove()
    crowd.scene.add_many([-1] * 9).positions = (99, 99, 99)  # these take over the rows
    for _ in range(2):
        player.update(0.2)
        assert_posed_as_the_reference(crowd)
        crowd, player = pickle.loads(pickle.dumps((crowd, player)))
    assert crowd.find(name, 1) is None
    assert crowd.find(name, None).alive_mask().tolist() == [True, False, True]


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
def test_a_removed_joint_is_held_at_rest_below_its_parent(skinning):
    model, twin = figure(), figure()
    for each in (model, twin):
        each.find("hips").rotate_around((1, 2, 3), Rotor3.random(1))
    model.animations[0].apply(0.4)
    model.morph_weights[1][:] = 0
    model.find("twist").remove()
    assert_allclose(model.parts[0].vertices(skinning), twin.parts[0].vertices(skinning), atol=1e-12)
    assert_allclose(model.skins[0].joint_matrices(), twin.skins[0].joint_matrices(), atol=1e-12)


@pytest.mark.parametrize("root_scale", [1, 0])
def test_a_joint_that_leaves_its_skeleton_takes_its_vertices_along(root_scale):
    model = figure()
    model.animations[0].apply(0.4)
    model.find("head").set_parent(model.scene.add(position=(3, 0, 0)))
    model.find("hips").scale = root_scale
    assert_posed_as_the_reference(model)
    model.find("head").set_parent(model.find("hips"))
    model.nodes.scales, model.nodes[4].rotor = 1, model.nodes[0].rotor
    assert_allclose(model.parts[0].vertices("rotor"), model.parts[0].vertices("matrix"), atol=1e-6)


def test_bounds_leave_out_what_is_hidden():
    model = figure()
    model.find("skin").visible = False
    assert_allclose(np.array(model.bounds())[:, 1], [0.95, 1.45], atol=1e-6)
    model.find("skin").visible, model.find("hips").visible = True, False
    assert_allclose(np.array(model.bounds())[:, 1], [-1.2, 1.2], atol=1e-6)
    model.roots.visible = False
    assert model.bounds() == ((0, 0, 0), (0, 0, 0))


def test_find_goes_by_the_names_in_the_file():
    crowd, _ = playing_crowd()
    hat = crowd.nodes[2 * 7 + 6]
    hat.set_parent(None)
    assert (
        crowd.find("hat", 2) is crowd.find("head/hat", -1) is crowd.find("/body/hips/twist/chest/head/hat", 2)
    )
    assert crowd.find("hat", 2) is hat
    assert crowd.find("chest/hat") is crowd.find("/hat") is crowd.find("tail", None) is None
    with pytest.raises(IndexError, match="instance 3"):
        crowd.find("hat", 3)
    crowd.roots[0].remove()
    crowd.remove()
    assert not hat.is_alive
    assert crowd.instantiate().bounds()[1].y > 1


def test_a_group_that_has_lost_members_serves_as_a_mask_and_for_root_motion():
    poses = []
    for instance in (1, None):
        crowd, player = playing_crowd()
        crowd.roots[0].remove()
        head, chest = crowd.find("head", instance), crowd.find("chest", instance)
        player.add_layer(head).play("sway")
        player.add_layer({chest: 0.5}).play("sway", start=0.5)
        player.extract_motion(head, into=crowd.roots)
        player.update(0.2)
        poses.append(crowd.nodes.alive().world_matrices())
    assert_allclose(*poses, atol=0)
    with pytest.raises(ValueError, match="the same node of each instance"):
        player.extract_motion(head + chest, into=crowd.roots)
    with pytest.raises(TypeError, match="node is None"):
        player.extract_motion(crowd.find("misspelt"), into=crowd.roots)
    head.remove()
    with pytest.raises(ValueError, match="every node of mask has been removed"):
        player.add_layer(head)


@pytest.mark.parametrize("twin", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_saved_part_still_morphs_with_its_rig(twin):
    crowd, player = playing_crowd()
    crowd.roots[0].data = crowd.parts[0]
    crowd, player, part = twin((crowd, player, crowd.parts[0]))
    player.update(0.3)
    assert_allclose(part.morph_weights[:, 0], [0.8, 1.1, 1.4])
    assert_allclose(part.vertices(), crowd.parts[0].vertices())


def test_a_camera_is_not_put_on_a_removed_node():
    model = figure()
    camera, hat = Camera(model.find("head")), model.find("hat")
    hat.remove()
    with pytest.raises(ValueError, match="'hat' has been removed"):
        camera.node = hat
    assert camera.node is model.find("head")


def test_a_removed_instance_needs_no_blend_weights():
    crowd, player = playing_crowd()
    crowd.roots[0].remove()
    with pytest.raises(ValueError, match="instance 2 are all zero"):
        player.blend({"sway": [0, 1, 0]}, speed=2)
    assert player.speeds.tolist() == [0, 1, 1]
    player.blend({"sway": crowd.roots.alive_mask() * 1.0}, speed=2)
    assert player.speeds.tolist() == [0, 2, 2]
