"""Public files against poses that three.js computed."""

import json
import sys
import warnings

import numpy as np
import pytest

from rotorkit import gltf


@pytest.fixture(scope="module")
def extension_models(sample_models):
    """The folder, beside that of the sample models, of public files that use extensions."""
    folder = sample_models.parent / "gltf_extensions"
    if not (folder / "expected.json").is_file():
        pytest.skip(f"no public sample models in {folder}; set ROTORKIT_SAMPLE_MODELS")
    return folder


def assert_agrees(actual, expected, label, tolerance):
    tolerance *= max(1, np.abs(expected).max())
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, err_msg=label)


def check_poses(folder, tolerance):
    """Returns how many there were."""
    checked = 0
    for name, poses in json.loads((folder / "expected.json").read_text()).items():
        model = gltf.load(folder / name)
        for pose in poses:
            model.rig.reset()
            label = f"{name}, clip {pose['clip']} at {pose['time']}"
            if pose["clip"] is not None:
                model.animations[pose["clip"]].apply(pose["time"])
            for index, rows in pose["world"].items():
                matrix = model.nodes[int(index)].world_matrix
                assert_agrees(matrix[:3].ravel(), rows, f"{label}, node {index}", tolerance)
            assert_agrees(np.array(model.bounds()), pose["bounds"], label, tolerance)
            checked += 1
    return checked


@pytest.mark.filterwarnings("ignore:.*interpolation_test.*l.jpg")  # That file comes without its image.
def test_all_117_poses_agree_in_matrices_and_bounds(sample_models):
    assert check_poses(sample_models, 1e-4) == 117


@pytest.mark.filterwarnings("ignore:.*24_animation_pointer.*are left out")
def test_all_59_poses_of_files_with_extensions_agree(extension_models):
    assert check_poses(extension_models, 5e-4) == 59


def test_draco_that_is_used_but_not_required_is_decoded(extension_models):
    bounds = gltf.load(extension_models / "compressed/BoxDraco.gltf").bounds()
    np.testing.assert_allclose(bounds, [[-0.5] * 3, [0.5] * 3], atol=1e-3)


def test_the_instancing_sample_has_125_cubes(extension_models):
    (part,) = gltf.load(extension_models / "instancing/simple-instancing.glb").parts
    assert len(np.unique(part.nodes.world_positions(), axis=0)) == 125


def test_the_pointer_sample_has_23_channels_and_names_what_is_left_out(extension_models):
    with pytest.warns(gltf.GltfWarning, match="'/meshes/33/weights', .* and 44 more are left out"):
        (animation,) = gltf.load(extension_models / "pointer/24_animation_pointer.gltf").animations
    assert (round(animation.duration, 2), len(animation.clip.channels)) == (10.02, 23)


def test_basis_textures_are_transcoded(extension_models):
    model = gltf.load(extension_models / "compressed/jet-fighter.glb")
    pixels = model.parts[0].mesh.material.texture.pixels
    red, _, blue, alpha = pixels[::8, ::8].mean(axis=(0, 1))
    assert pixels.shape[0] >= 512 and pixels[::8, ::8, :3].std() > 10
    assert blue > red and alpha == 255  # It is painted sea blue.


def test_without_the_transcoder_the_model_loads_and_one_warning_names_the_extra(
    extension_models, monkeypatch
):
    monkeypatch.setitem(sys.modules, "opengl_basisu", None)
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = gltf.load(extension_models / "compressed/jet-fighter.glb")
    assert ["rotorkit[basis]" in str(each.message) for each in caught] == [True]
    assert model.parts and not any(part.mesh.material.texture for part in model.parts)
