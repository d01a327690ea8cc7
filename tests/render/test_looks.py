"""Emissive light and glass, from the file to the pixel."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rotorkit import gltf
from rotorkit.render import Renderer, RenderTarget
from support.gltf_files import SQUARE, SQUARE_INDICES, SQUARE_UVS, GltfFile, data_uri, image_bytes

FRONT = SimpleNamespace(view_matrix=np.eye(4), projection_matrix=np.diag([1, 1, -0.1, 1]))
BLACK = {"baseColorFactor": [0, 0, 0, 1]}
RED_BLUE = data_uri(image_bytes([[(255, 0, 0), (0, 0, 255)]]))
GLOSS = 45  # The highlight on a lit surface that faces the camera is at most this.


@pytest.fixture(scope="module")
def stage(gl):
    renderer, target = Renderer(gl), RenderTarget(gl, (32, 32), samples=0)
    yield renderer, target
    renderer.release()
    target.release()


@pytest.fixture
def halves(stage, tmp_path):
    """The brightest colours in a column on the left, and in one on the right."""

    def draw(file, colors=None):
        renderer, target = stage
        drawable = renderer.add(pickle.loads(pickle.dumps(gltf.load(file.save(tmp_path)))))
        if colors is not None:
            drawable.colors = colors
        target.clear()
        renderer.render(FRONT)
        renderer.remove(drawable)
        return np.asarray(target.to_image()).astype(int)[:, [8, 24], :3].max(axis=0)

    return draw


def square(file, uvs=SQUARE_UVS, z=0, **material):
    if "textures" not in file.json:
        sampler = file.add("samplers", magFilter=9728, wrapS=33648)
        file.add("textures", source=file.add("images", uri=RED_BLUE), sampler=sampler)
    attributes = {"TEXCOORD_0": SQUARE_UVS, "TEXCOORD_1": uvs}
    mesh = file.mesh(
        SQUARE, SQUARE_INDICES, attributes=attributes, material=file.add("materials", **material)
    )
    file.node(mesh=mesh, translation=[0, 0, z])
    return file


def test_an_emissive_map_glows_by_its_factor_times_its_strength(halves):
    strength = {"KHR_materials_emissive_strength": {"emissiveStrength": 4}}
    glow = {"emissiveFactor": [0.125, 1, 0.25], "emissiveTexture": {"index": 0}, "extensions": strength}
    left, right = halves(square(GltfFile(), pbrMetallicRoughness=BLACK, **glow))
    assert 188 <= left[0] < 195 and right[2] == 255  # Linear 0.5 and 1.
    assert max(*left[1:], *right[:2]) < GLOSS


@pytest.mark.parametrize(
    "use", [{"texCoord": 1}, {"extensions": {"KHR_texture_transform": {"offset": [1, 0]}}}]
)
def test_an_emissive_map_lies_by_coordinates_of_its_own(halves, use):
    base = {"baseColorTexture": {"index": 0}, "baseColorFactor": [0.1, 0.1, 0.1, 1]}
    glow = {"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0, **use}}
    left, right = halves(square(GltfFile(), 1 - np.array(SQUARE_UVS), pbrMetallicRoughness=base, **glow))
    assert left[2] == right[0] == 255
    assert GLOSS < left[0] < 110 and GLOSS < right[2] < 110


def test_lines_without_normals_glow_and_an_unlit_material_does_not(halves):
    file = GltfFile()
    material = file.add("materials", pbrMetallicRoughness=BLACK, emissiveFactor=[0, 1, 0])
    file.node(mesh=file.mesh([(-1, 0.1, 0), (1, 0.1, 0)], mode=1, material=material))
    assert halves(file).tolist() == [[0, 255, 0]] * 2
    file.json["materials"][0]["extensions"] = {"KHR_materials_unlit": {}}
    assert halves(file).tolist() == [[0, 0, 0]] * 2


def before_a_green_wall(glass, **material):
    file = square(GltfFile(), z=1, extensions={"KHR_materials_transmission": glass}, **material)
    wall = {"baseColorFactor": [0, 1, 0, 1]}
    return square(file, pbrMetallicRoughness=wall, extensions={"KHR_materials_unlit": {}})


def greenness(colors):
    return colors[:, 1] - colors[:, 0]


def test_glass_is_see_through_by_its_factor_unless_it_is_metal(halves):
    seen = [greenness(halves(before_a_green_wall({"transmissionFactor": share})))[0] for share in (0, 0.5, 1)]
    assert_allclose(seen, [0, 102, 204], atol=2)
    metal = before_a_green_wall({"transmissionFactor": 1}, pbrMetallicRoughness={"metallicFactor": 1})
    assert greenness(halves(metal))[0] == 0


def test_a_transmission_map_confines_the_glass(halves):
    window = before_a_green_wall({"transmissionFactor": 1, "transmissionTexture": {"index": 0}})
    assert_allclose(greenness(halves(window)), [204, 0], atol=2)


@pytest.mark.parametrize(("mode", "expected"), [("OPAQUE", [204, 204]), ("MASK", [255, 204])])
def test_glass_keeps_the_meaning_of_its_alpha_mode(halves, mode, expected):
    base = {"baseColorTexture": {"index": 0}}
    file = before_a_green_wall({"transmissionFactor": 1}, pbrMetallicRoughness=base, alphaMode=mode)
    file.json["images"][0]["uri"] = data_uri(image_bytes([[(255, 255, 255, 100), (255, 255, 255, 150)]]))
    assert_allclose(greenness(halves(file)), expected, atol=2)


def test_gpu_instances_take_the_colour_of_their_node(halves):
    file = GltfFile()
    unlit = file.add("materials", extensions={"KHR_materials_unlit": {}})
    mesh = file.mesh(np.multiply(SQUARE, 0.25), SQUARE_INDICES, material=unlit)
    file.instanced(mesh, {"TRANSLATION": [(-0.5, 0, 0)]})
    file.instanced(mesh, {"TRANSLATION": [(0.5, 0, 0)]})
    assert halves(file, [(1, 0, 0), (0, 0, 1)]).tolist() == [[255, 0, 0], [0, 0, 255]]
