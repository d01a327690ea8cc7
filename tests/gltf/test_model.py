import copy

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

from rotorkit import Scene, gltf
from support.gltf_files import TRIANGLE, GltfFile, character_file, triangle_file


@pytest.fixture
def file():
    return GltfFile()


@pytest.fixture
def character(tmp_path):
    return gltf.load(character_file().save(tmp_path))


def test_two_nodes_with_one_name_and_names_in_any_script(file, tmp_path):
    names = ["arm", "arm", "腕", "ذراع/يد", "🦾", ""]
    for index, name in enumerate(names):
        file.node(name=name, translation=[index, 0, 0])
    nodes = gltf.load(file.save(tmp_path)).nodes
    assert [(node.name, node.position.x) for node in nodes] == [(name, i) for i, name in enumerate(names)]


def test_children_may_come_before_their_parents(file, tmp_path):
    file.node(name="b", translation=[1, 0, 0])
    file.node(name="a")
    file.node(
        name="top", children=[1, 0], rotation=list(Rotation.from_euler("z", 90, degrees=True).as_quat())
    )
    model = gltf.load(file.save(tmp_path))
    assert [child.name for child in model.nodes[2].children] == ["a", "b"]
    assert list(model.roots) == [model.nodes[2]]
    assert_allclose(model.nodes[0].world_position, (0, 1, 0), atol=1e-15)


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 2, 3), (1, 0, 1), (0, 0, 0), (1e-6, 1e-6, 1e-6)])
def test_a_matrix_node_keeps_its_matrix(file, tmp_path, scale):
    matrix = np.eye(4)
    matrix[:3] = np.c_[Rotation.from_rotvec((1, 2, 3)).as_matrix() * scale, (4, 5, 6)].astype(np.float32)
    file.node(matrix=matrix.T.ravel().tolist())
    world = gltf.load(file.save(tmp_path)).nodes[0].world_matrix
    assert_allclose(world, matrix, rtol=0, atol=1e-6 * max(scale))


def test_a_sheared_matrix_loads_with_a_warning_that_names_the_node(file, tmp_path):
    file.node(matrix=[1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1])
    with pytest.warns(gltf.GltfWarning, match="node 0.*shear"):
        assert tuple(gltf.load(file.save(tmp_path)).nodes[0].position) == (1, 2, 3)


def test_a_deep_chain_loads_without_recursion(file, tmp_path):
    file.json["nodes"] = [{"children": [i + 1], "translation": [1, 0, 0]} for i in range(5000)] + [{}]
    assert gltf.load(file.save(tmp_path)).nodes[5000].world_position.x == 5000


def test_only_the_default_scene_is_shown(file, tmp_path):
    mesh = file.mesh()
    for x in (10, 20):
        file.add("scenes", nodes=[file.node(mesh=mesh, translation=[x, 0, 0])])
    file.json["scene"] = 1
    model = gltf.load(file.save(tmp_path))
    assert len(model.nodes) == 2
    assert_array_equal(model.bounds(), [(20, 0, 0), (21, 1, 0)])


def test_a_file_with_nothing_in_it_is_an_empty_model(file, tmp_path):
    model = gltf.load(file.save(tmp_path))
    assert (len(model.nodes), len(model.scene), model.parts, model.animations) == (0, 0, (), ())


def test_a_model_loads_below_a_parent_and_can_be_removed(tmp_path):
    scene, path = Scene(), triangle_file().save(tmp_path)
    model = gltf.load(path, parent=scene.add("ship", position=(10, 0, 0)))
    assert model.scene is scene
    assert tuple(model.bounds()[0]) == (11, 2, 3)
    model.remove()
    assert [node.name for node in scene] == ["ship"]
    with pytest.raises(ValueError, match="scene"):
        gltf.load(path, Scene(), parent=scene.roots[0])
    with pytest.raises(TypeError, match="Scene"):
        gltf.load(path, "scene")


def skinned_triangle(file, joints, influences, **node):
    """Each influence is a (joints, weights) pair of four, for all three vertices."""
    attributes = {}
    for number, (indices, weights) in enumerate(influences):
        attributes[f"JOINTS_{number}"] = file.accessor([indices] * 3, "uint16")
        attributes[f"WEIGHTS_{number}"] = [weights] * 3
    file.node(mesh=file.mesh(attributes=attributes), skin=file.add("skins", joints=joints), **node)


def test_a_skinned_mesh_ignores_its_own_node_but_not_the_joints_ancestors(file, tmp_path):
    joint = file.node(translation=[0, 1, 0])
    ancestor = file.node(children=[joint], translation=[0, 0, 5])
    skinned_triangle(file, [joint], [((0, 0, 0, 0), (1, 0, 0, 0))], translation=[100, 0, 0], scale=[3, 3, 3])
    model = gltf.load(file.save(tmp_path))
    assert_allclose(model.bounds(), [(0, 1, 5), (1, 2, 5)])
    model.nodes[2].position = (-50, 0, 0)
    model.nodes[ancestor].position = (0, 0, 7)
    assert_allclose(model.bounds(), [(0, 1, 7), (1, 2, 7)])


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
@pytest.mark.parametrize(
    ("influences", "shift"),
    [
        ([((299, 0, 0, 0), (1, 0, 0, 0))], 299),
        ([((1, 2, 3, 4), [0.125] * 4), ((260, 270, 280, 290), [0.125] * 4)], 138.75),
        ([((10, 20, 0, 0), (0.35, 0.35, 0, 0))], 15),
        ([((7, 8, 9, 10), (0, 0, 0, 0))], 7),
        ([((7, 65535, 65535, 65535), (1, 0, 0, 0))], 7),
    ],
    ids=["300 joints", "eight weights", "sum 0.7", "sum 0", "junk in unused slots"],
)
def test_many_joints_many_weights_and_odd_sums(file, tmp_path, influences, shift, skinning):
    skinned_triangle(file, [file.node(translation=[0, 0, z]) for z in range(300)], influences)
    (part,) = gltf.load(file.save(tmp_path)).parts
    assert_allclose(part.vertices(skinning)[0], np.add(TRIANGLE, (0, 0, shift)), atol=1e-5)


def test_a_joint_past_the_skin_is_refused(file, tmp_path):
    skinned_triangle(file, [file.node()], [((1, 0, 0, 0), (1, 0, 0, 0))])
    with pytest.raises(gltf.GltfError, match="node 1: the mesh uses joint 1, but the skin has 1"):
        gltf.load(file.save(tmp_path))


def test_morph_weights_come_from_the_node_else_the_mesh_and_can_be_written(file, tmp_path):
    targets = [file.attributes(POSITION=[shift] * 3) for shift in ((0, 0, 1), (0, 0, 10))]
    mesh = file.mesh(targets=targets, weights=[1, 0.5])
    file.node(mesh=mesh)
    file.node(mesh=mesh, weights=[2, 0])
    model = gltf.load(file.save(tmp_path))
    assert [part.vertices()[0, 0, 2] for part in model.parts] == [6, 2]
    model.morph_weights[1][:] = (0, -1)
    assert [part.vertices()[0, 0, 2] for part in model.parts] == [6, -10]


@pytest.mark.parametrize(("time", "value"), [(0, 1), (2.5, 3), (9, 3), (1.75, 1.5)])
def test_keys_that_start_late_clamp_and_a_channel_with_one_key_applies(file, tmp_path, time, value):
    ramp = [(1, 0, 0), (2, 0, 0), (3, 0, 0)]
    file.animation(
        (file.node(), "translation", [1.5, 2, 2.5], ramp, "LINEAR"),
        (0, "scale", [2], [(4, 5, 6)], "LINEAR"),
        (0, "rotation", [2], [(9, 9, 9, 9), (0, 1, 0, 0), (9, 9, 9, 9)], "CUBICSPLINE"),
    )
    model = gltf.load(file.save(tmp_path))
    model.animations[0].apply(time)
    assert model.animations[0].duration == 2.5
    assert_allclose(model.nodes[0].world_matrix[:3], np.c_[np.diag([-4, 5, -6]), (value, 0, 0)], atol=1e-14)


def test_cubic_rotation_tangents_scale_with_the_interval_and_the_result_is_normalised(file, tmp_path):
    start, out, into, end = np.array([(0, 0, 0, 1), (0.5, 0, 0, 0), (0, -0.25, 0, 0), (0, 0, 1, 0)])
    file.animation(
        (file.node(), "rotation", [1, 5], [into * 7, start, out, into, end, out * 7], "CUBICSPLINE")
    )
    model = gltf.load(file.save(tmp_path))
    model.animations[0].apply(3)
    middle = (start + end) / 2 + 4 * (out - into) / 8
    assert_allclose(model.nodes[0].rotor.to_quat(), middle / np.linalg.norm(middle), atol=1e-15)


def test_rotation_keys_may_be_normalised_integers(file, tmp_path):
    keys = file.accessor([(0, 0, 0, 32767), (0, 0, -32768, 0)], "int16", normalized=True)
    file.animation((file.node(), "rotation", [0, 1], keys, "LINEAR"))
    model = gltf.load(file.save(tmp_path))
    model.animations[0].apply(0.5)
    assert_allclose(model.nodes[0].right, (0, -1, 0), atol=1e-15)


def test_cubic_morph_weights_are_grouped_by_key(file, tmp_path):
    node = file.node(mesh=file.mesh(targets=[file.attributes(POSITION=TRIANGLE)] * 2))
    file.animation((node, "weights", [0, 2], [9, 9, 0, 1, 1, 0, 0, 2, 1, 0, 9, 9], "CUBICSPLINE"))
    model = gltf.load(file.save(tmp_path))
    model.animations[0].apply(1)
    assert model.morph_weights[node].tolist() == [[0.75, 0]]


def test_instances_share_meshes_and_clips_and_each_has_its_own_time_and_place(character):
    character.animations[1].apply(0.5)
    crowd = character.instantiate(3)
    character.rig.reset()
    assert crowd.scene is character.scene
    assert [part.mesh for part in crowd.parts] == [part.mesh for part in character.parts]
    assert crowd.animations[0].clip is character.animations[0].clip
    assert np.shares_memory(crowd.skins[0].inverse_bind_matrices, character.skins[0].inverse_bind_matrices)

    times, places = [0.25, 1.5, 0], np.array([(10, 0, 0), (0, 20, 0), (0, 0, 30)])
    crowd.roots.positions = places
    crowd.animations[0].apply(times)
    for index, time in enumerate(times):
        character.animations[0].apply(time)
        for many, one in zip(crowd.parts, character.parts, strict=True):
            assert_allclose(many.vertices()[index], one.vertices()[0] + places[index], atol=1e-12)


def test_removing_instances_leaves_the_original(character):
    character.instantiate(2).remove()
    assert set(character.scene) == set(character.nodes)


def test_a_deep_copy_animates_on_its_own(character):
    twin, rest = copy.deepcopy(character), character.parts[1].vertices()
    twin.animations[0].apply(1.5)
    assert_array_equal(character.parts[1].vertices(), rest)
    character.animations[0].apply(1.5)
    assert_array_equal(twin.parts[1].vertices(), character.parts[1].vertices())
