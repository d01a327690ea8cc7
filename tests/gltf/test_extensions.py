"""Instancing, visibility, pointers, scenes and extras; and that nothing else is dropped in silence."""

import copy
import pickle
import struct
import warnings
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation

from rotorkit import Scene, gltf
from rotorkit.animation import Player
from rotorkit.model import raycast
from support.gltf_files import TRIANGLE, GltfFile, data_uri, image_bytes, level_file, triangle_file


@pytest.fixture
def file():
    return GltfFile()


@pytest.fixture
def level(tmp_path):
    return level_file().save(tmp_path)


def load_with_warnings(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return gltf.load(path), [str(each.message) for each in caught]


def test_instances_are_placed_by_their_node_times_translation_rotation_and_scale(file, tmp_path, rng):
    moves, turns, scales = rng.normal(size=(5, 3)), Rotation.random(5, rng), rng.normal(size=(5, 3))
    rotations = file.accessor(32767 * turns.as_quat(), "int16", normalized=True)
    mesh, attributes = file.mesh(), {"TRANSLATION": moves, "ROTATION": rotations, "SCALE": scales}
    file.instanced(mesh, attributes, name="forest", scale=[2, 1, 1], children=[1])
    file.node(name="single", mesh=mesh, translation=[0, 9, 0])
    model = gltf.load(file.save(tmp_path))
    assert [node.name for node in model.nodes] == ["forest", "single"]
    expected = [turns[i].apply(TRIANGLE * scales[i]) + moves[i] for i in range(5)] + [
        np.add(TRIANGLE, (0, 9, 0))
    ]
    (part,) = model.parts
    assert_allclose(part.vertices(), np.multiply(expected, (2, 1, 1)), atol=1e-3)


@pytest.mark.parametrize(
    "again", [lambda model: model, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_instances_are_hit_moved_hidden_and_removed_in_a_playing_crowd(level, again):
    crowd = gltf.load(level).instantiate(3, Scene())
    crowd.roots.positions = [(0, 0, 0), (20, 0, 0), (40, 0, 0)]
    crowd.find("trees", 1).children[0].remove()
    crowd = again(crowd)
    player = Player(crowd.animations)
    player.play(0)

    def hit_at(x):
        player.update(0)
        return raycast(crowd, (x, 5.2, 1), (0, 0, -1))

    assert hit_at(20.2) is None
    tree = hit_at(40.2).node
    assert tree == crowd.find("trees", 2).children[0]
    tree.position = (-5, 0, 0)
    assert hit_at(40.2) is None and hit_at(35.2).node == tree
    crowd.find("trees", 2).visible = False
    assert hit_at(35.2) is None and hit_at(3).node == crowd.find("trees").children[1]
    tree.set_parent(None)
    crowd.remove()
    assert len(crowd.scene) == 0


def test_instances_follow_their_nodes_morph_weights(file, tmp_path):
    mesh = file.mesh(targets=[file.attributes(POSITION=[(0, 0, 1)] * 3)])
    file.instanced(mesh, {"TRANSLATION": [(0, 0, 0), (0, 0, 10)]})
    pair = gltf.load(file.save(tmp_path)).instantiate(2)
    pair.morph_weights[0][:, 0] = 1, 2
    assert [part.vertices()[:, 0, 2].tolist() for part in pair.parts] == [[1, 2], [11, 12]]


def test_instance_attributes_of_different_counts_are_refused(file, tmp_path):
    file.instanced(file.mesh(), {"TRANSLATION": TRIANGLE, "SCALE": TRIANGLE[:2]})
    with pytest.raises(gltf.GltfError, match="node 0: 'SCALE' has 2 elements, for 3 instances"):
        gltf.load(file.save(tmp_path))


def test_a_node_that_is_not_visible_is_hidden_with_its_subtree(file, tmp_path):
    for visible, children in ((False, [1]), (True, None), (None, None)):
        flag = {"KHR_node_visibility": {} if visible is None else {"visible": visible}}
        file.node(
            mesh=file.mesh(), children=children, extensions=flag, translation=[9 * bool(children), 0, 0]
        )
    model = gltf.load(file.save(tmp_path)).instantiate(2)
    assert model.nodes.visible.tolist() == [False, True, True] * 2
    assert model.nodes.world_visible().tolist() == [False, False, True] * 2
    assert_array_equal(model.bounds(), [(0, 0, 0), (1, 1, 0)])


def test_pointers_move_and_show_nodes(level):
    model = gltf.load(level)
    trees, ghost, _ = model.nodes
    for time, visible, weights in ((0.125, False, [0.125, 0]), (0.5, True, [0.5, 1]), (1, True, [1, 1])):
        model.animations[0].apply(time)
        assert (trees.scale.x, ghost.visible) == (1 + time, visible)
        assert_allclose(model.morph_weights[1], [weights], atol=1e-12)
    model.rig.reset()
    assert not ghost.visible


@pytest.mark.parametrize("together", [False, True])
def test_single_morph_weights_follow_their_own_keys_and_the_others_rest(file, tmp_path, rng, together):
    file.node(mesh=file.mesh(targets=[{}] * 4, weights=[0, 0, 0.75, 0]))
    clocks = np.float32(np.sort(rng.uniform(0, 3, (3, 5))))
    steps, line, spline = (np.float32(rng.normal(size=size)) for size in (5, 5, 15))
    channels = [(None, "/nodes/0/weights/3", clocks[2], spline, "CUBICSPLINE")]
    spline[0::3] = spline[2::3]
    if not together:
        channels += [(None, "/nodes/0/weights/0", clocks[0], steps, "STEP")]
        channels += [(None, "/nodes/0/weights/1", clocks[1], line, "LINEAR")]
    file.animation(*channels)
    model, curve = gltf.load(file.save(tmp_path)), CubicHermiteSpline(clocks[2], spline[1::3], spline[2::3])
    for time in [*np.linspace(0, 3.5, 50), *np.float64(clocks).ravel()]:
        model.animations[0].apply(time)
        step = steps[max(np.searchsorted(np.float64(clocks[0]), time, "right") - 1, 0)]
        others = [0, 0] if together else [step, np.interp(time, clocks[1], line)]
        expected = [*others, 0.75, curve(np.clip(time, clocks[2, 0], clocks[2, -1]))]
        assert_allclose(model.morph_weights[0][0], expected, atol=1e-5)


def test_a_scene_is_chosen_by_index_or_name(level):
    assert gltf.load(level).file_scenes == ("day", "night")
    for choice, roots in ((None, 3), (0, 3), (1, 1), ("night", 1)):
        model = gltf.load(level, file_scene=choice)
        assert (len(model.nodes), len(model.roots), len(model.parts)) == (3, roots, roots)
    for choice in ("dusk", 2):
        with pytest.raises(gltf.GltfError, match=f"no scene {choice!r}; the file has 2: 'day', 'night'"):
            gltf.load(level, file_scene=choice)
    with pytest.raises(ValueError, match="file_scene must be at least 0"):
        gltf.load(level, file_scene=-1)


def test_each_instance_has_its_own_extras_and_a_pickle_keeps_their_changes(level):
    model = gltf.load(level)
    assert {node.name: data for node, data in model.extras.items()} == {
        "trees": {"sways": True},
        "ghost": {"health": [3]},
    }
    assert model.find("ghost").data is None
    pair = model.instantiate(2)
    pair.find("trees").remove()
    pair.extras[pair.find("ghost", 1)]["health"][0] = 2
    pair = pickle.loads(pickle.dumps(pair))
    assert [pair.extras[ghost]["health"] for ghost in pair.find("ghost", None)] == [[3], [2]]


def test_a_removed_node_keeps_its_extras_though_they_were_never_read(level):
    model = gltf.load(level)
    ghost = model.find("ghost")
    ghost.remove()
    for each, node in (pickle.loads(pickle.dumps((model, ghost))), (model, ghost)):
        assert each.extras[node] == {"health": [3]}


def test_extras_that_python_cannot_hold_cost_a_warning(tmp_path):
    path = triangle_file().save(tmp_path)
    path.write_text(path.read_text().replace('"name"', f'"extras": {"[" * 200}{"]" * 200}, "name"'))
    with pytest.warns(gltf.GltfWarning, match="node 0: its extras are left out"):
        assert gltf.load(path).extras == {}


def test_progress_rises_to_one_and_an_exception_from_it_stops_the_load(level):
    seen, scene = [], Scene()
    gltf.load(level, progress=seen.append)
    assert seen == sorted(seen) and len(set(seen)) > 5 and seen[0] > 0 and seen[-1] == 1

    def stop(fraction):
        if fraction > 0.5:
            raise ValueError("enough")

    with pytest.raises(ValueError, match=r"^enough$"):
        gltf.load(level, scene, progress=stop)
    assert len(scene) == 0


def primitive(file):
    return file.json["meshes"][0]["primitives"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda f: f.animation((0, "rotatoin", [0], [(0, 0, 0, 1)], "STEP")), "animation 0.*'rotatoin'"),
        (lambda f: f.animation((None, "/nodes/0/matrix", [0], [1], "STEP")), "'/nodes/0/matrix'"),
        (lambda f: f.animation(*[(0, "scale", [i], [(1, 1, 1)], "STEP") for i in (0, 1)]), "two channels"),
        (lambda f: f.json.update(extensions={"CESIUM_RTC": {"center": [1, 2, 3]}}), "'CESIUM_RTC'"),
        (
            lambda f: f.json["nodes"][0].update(extensions={"VRMC_node_constraint": {}}),
            "'VRMC_node_constraint'",
        ),
        (lambda f: primitive(f).update(extensions={"ACME_subdivision": {}}), "'ACME_subdivision'"),
        (lambda f: f.json["accessors"][0].pop("bufferView"), "positions have no data"),
        (lambda f: primitive(f)["attributes"].update(JOINTS_0=0), "joints or weights"),
        (lambda f: f.json["nodes"][0].update(matrix=np.eye(4).ravel().tolist()), "it has a matrix"),
        (lambda f: f.node(matrix=[1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]), "last row"),
        (
            lambda f: f.instanced(0, {"SCALE": TRIANGLE}, skin=f.add("skins", joints=[0])),
            "instances are left out",
        ),
    ],
)
def test_what_would_change_shape_or_motion_and_is_not_read_gets_a_warning(tmp_path, change, words):
    file = triangle_file()
    change(file)
    with pytest.warns(gltf.GltfWarning, match=words):
        assert gltf.load(file.save(tmp_path)).parts


@pytest.mark.parametrize(
    "name", ["KHR_materials_variants", "KHR_materials_sheen", "EXT_texture_avif", "ACME_fur"]
)
def test_a_required_extension_that_changes_only_the_look_loads(tmp_path, name):
    file = triangle_file()
    file.json["extensionsRequired"] = [name]
    primitive(file)["material"] = file.add("materials", extensions={"ACME_fur": {}})
    assert gltf.load(file.save(tmp_path)).parts


@pytest.mark.parametrize("empty", [None, [], {}, {"KHR_node_visibility": None}])
def test_extensions_may_be_empty_in_any_spelling(tmp_path, empty):
    file = triangle_file()
    file.json["nodes"][0]["extensions"] = file.json["bufferViews"][0]["extensions"] = empty
    assert gltf.load(file.save(tmp_path)).nodes[0].visible


def test_a_flood_of_warnings_is_cut_short(file, tmp_path):
    for index in range(50):
        file.textured_square(f"{index}.png")
    _, messages = load_with_warnings(file.save(tmp_path))
    assert len(messages) == 21 and messages[-1].endswith("30 more warnings")


@pytest.mark.parametrize(
    "text", ["\x1b]0;title\x07\n\u202e", "\x1b[38;2;999;0;0mred", "long" * 250_000], ids=len
)
@pytest.mark.parametrize(
    "place",
    [
        lambda f, text: f.json.update(extensionsRequired=[text] + [f"{text[:9]}{i}" for i in range(999)]),
        lambda f, text: f.json.update(extensions={text: {}}),
        lambda f, text: f.json["asset"].update(version=text),
        lambda f, text: f.json["asset"].update(minVersion=text),
        lambda f, text: f.json["accessors"][0].update(type=text),
        lambda f, text: f.json.update(buffers=[{"uri": text, "byteLength": 1}]),
        lambda f, text: f.textured_square(text),
        lambda f, text: f.animation((0, text, [0], [0], "STEP")),
        lambda f, text: f.animation((None, f"/{text}", [0], [0], "STEP")),
        lambda f, text: f.instanced(0, {"SCALE": TRIANGLE, text: [1]}),
    ],
)
def test_text_from_a_file_is_quoted_and_cut_short(tmp_path, place, text):
    file = triangle_file()
    place(file, text)
    with warnings.catch_warnings(action="error"), pytest.raises((gltf.GltfError, gltf.GltfWarning)) as caught:
        gltf.load(file.save(tmp_path))
    assert str(caught.value).isprintable() and len(str(caught.value)) < 700


def test_names_are_kept_whole_but_shown_quoted_and_cut_short(file, tmp_path):
    name = "\x1b[2J" * 100_000
    file.animation((file.node(name=name), "scale", [0], [(1, 1, 1)], "STEP"), name=name)
    model = gltf.load(file.save(tmp_path))
    (node,), (animation,) = model.nodes, model.animations
    assert node.name == animation.name == name
    shown = [repr(node), repr(animation), repr(animation.clip)]
    for mistake in (
        lambda: Player(model.animations).play("Run"),
        lambda: node.set_parent(node),
        node.remove,
        lambda: node.position,
    ):
        try:
            mistake()
        except (ValueError, LookupError, ReferenceError, RuntimeError) as error:
            shown.append(str(error))
    assert len(shown) == 6
    assert all(text.isprintable() and len(text) < 300 for text in shown)


@pytest.mark.parametrize(("kind", "start"), [(b"iCCP", b"big\0\0"), (b"zTXt", b"note\0\0")])
def test_a_png_with_a_large_profile_or_comment_keeps_its_pixels(file, tmp_path, kind, start):
    png, body = image_bytes([[(9, 8, 7)]]), kind + start + zlib.compress(bytes(2 * 2**20))
    chunk = struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    file.textured_square(data_uri(png[:33] + chunk + png[33:]))
    assert gltf.load(file.save(tmp_path)).parts[0].mesh.material.texture.pixels.tolist() == [[[9, 8, 7, 255]]]


def test_a_texture_falls_back_to_its_other_image(file, tmp_path):
    file.textured_square("missing.png")
    webp = file.add("images", uri=data_uri(image_bytes([[(9, 8, 7)]], "WEBP", lossless=True)))
    file.json["textures"][0]["extensions"] = {"EXT_texture_webp": {"source": webp}}
    assert gltf.load(file.save(tmp_path)).parts[0].mesh.material.texture.pixels.tolist() == [[[9, 8, 7, 255]]]


def test_vertex_colours_are_clamped(file, tmp_path):
    file.node(mesh=file.mesh(attributes={"COLOR_0": [(2, -1, 0.5, 3)] * 3}))
    assert gltf.load(file.save(tmp_path)).parts[0].mesh.colors.tolist() == [[1, 0, 0.5, 1]] * 3
