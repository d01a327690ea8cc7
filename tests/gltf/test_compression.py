"""Draco and meshopt, against the plain data that was compressed."""

import subprocess
import sys

import DracoPy
import meshopt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rotorkit import Scene, gltf
from rotorkit.gltf._draco_sizes import DracoSizes
from support.gltf_files import DRACO, GltfFile, compressed_file, hills, triangle_file

POSITIONS, FACES = hills(8)


def only_mesh(file, folder):
    (part,) = gltf.load(file.save(folder, "model.glb")).parts
    return part.mesh


def triangles(positions, faces):
    """Whatever their order and their first corners, but with their winding."""
    corners = np.float64(positions)[faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    rows = np.hstack([corners.mean(axis=1), normals])
    return rows[np.argsort(rows[:, 0] + 100 * rows[:, 2].round(2))]


@pytest.mark.parametrize(
    "options", [{"preserve_order": True}, {"compression_level": 1}, {"compression_level": 10}]
)
def test_draco_gives_the_triangles_and_attributes_that_went_in(tmp_path, options):
    file = GltfFile()
    attributes = {"TEXCOORD_0": POSITIONS[:, ::2].copy(), "COLOR_0": np.uint16(65535 * POSITIONS.clip(0))}
    file.node(mesh=file.draco_mesh(POSITIONS, FACES, attributes, **options))
    mesh = only_mesh(file, tmp_path)
    assert_allclose(triangles(mesh.positions, mesh.indices), triangles(POSITIONS, FACES), atol=1e-4)
    assert_allclose(mesh.uvs, mesh.positions[:, ::2], atol=1e-4)
    assert_allclose(mesh.colors[:, :3], mesh.positions.clip(0), atol=1e-4)


def test_draco_counts_win_over_the_accessors_and_a_strip_comes_as_a_list(tmp_path):
    file = GltfFile()
    file.node(mesh=file.draco_mesh(POSITIONS, FACES, preserve_order=True))
    file.json["meshes"][0]["primitives"][0]["mode"] = 5
    for accessor in file.json["accessors"]:
        accessor.update(count=3, bufferView=99)  # The specification says to ignore the view.
    assert_array_equal(only_mesh(file, tmp_path).indices, FACES)


def test_attributes_and_morph_targets_may_lie_outside_the_draco_data(tmp_path):
    file = GltfFile()
    file.node(mesh=file.draco_mesh(POSITIONS, FACES, preserve_order=True))
    primitive = file.json["meshes"][0]["primitives"][0]
    primitive["attributes"] |= file.attributes(NORMAL=POSITIONS + 1)
    primitive["targets"] = [file.attributes(POSITION=POSITIONS + 2)]
    mesh = only_mesh(file, tmp_path)
    assert_array_equal([mesh.normals, mesh.morph_positions[0]], [POSITIONS + 1, POSITIONS + 2])


def test_a_draco_point_cloud_loads(tmp_path):
    file = GltfFile()
    file.node(mesh=file.draco_mesh(POSITIONS, None))
    mesh = only_mesh(file, tmp_path)
    assert (mesh.mode, len(mesh.indices)) == ("points", 64)
    assert_allclose(np.sort(mesh.positions, axis=0), np.sort(POSITIONS, axis=0), atol=1e-4)


def test_the_sizes_read_ahead_are_those_that_the_decoder_gives(rng):
    for side, level, kind in np.ndindex(3, 3, 4):
        positions, faces = hills((3, 30, 60)[side])
        faces = faces[rng.random(len(faces)) < (1, 0.9, 0.5)[level]] if side else faces  # Holes make splits.
        width = int(rng.integers(1, 9))
        data = DracoPy.encode(
            positions,
            None if kind == 3 else faces,
            compression_level=(0, 7, 10)[level],
            preserve_order=kind == 2,
            create_metadata=kind == 1,
            generic_attributes={"named": np.float32(rng.random((len(positions), width)))} if kind else None,
        )
        decoded, sizes = DracoPy.decode(data), DracoSizes(memoryview(data))
        assert sizes.faces == (0 if kind == 3 else len(decoded.faces))
        assert len(decoded.points) <= sizes.points
        assert sizes.components() == sum(each["num_components"] for each in decoded.attributes)


def test_the_sizes_are_read_past_indices_of_varying_length():
    data = DracoPy.encode(*hills(257), preserve_order=True)
    assert DracoSizes(memoryview(data)).components() == 3


@pytest.mark.parametrize("what", ["points", "components"])
def test_draco_is_charged_by_its_own_counts_before_it_is_decoded(tmp_path, monkeypatch, what):
    file = GltfFile()
    file.node(mesh=file.draco_mesh(hills(150)[0], None, preserve_order=True))
    path, limits = file.save(tmp_path, "sound.glb"), gltf.Limits(decoded_bytes=2**24)
    assert len(gltf.load(path, limits=limits).parts) == 1
    file.binary[{"points": 13, "components": 19}[what]] = 200
    monkeypatch.setattr(DracoPy, "decode", lambda _: pytest.exit("it was decoded"))
    with pytest.raises(gltf.GltfError, match=r"Limits\.decoded_bytes"):
        gltf.load(file.save(tmp_path, "damaged.glb"), limits=limits)


@pytest.mark.parametrize("name", ["EXT_meshopt_compression", "KHR_meshopt_compression"])
@pytest.mark.parametrize("mode", ["TRIANGLES", "INDICES"])
def test_meshopt_gives_the_data_that_went_in(tmp_path, name, mode):
    file = GltfFile()
    file.json["extensionsRequired"] = [name]
    file.node(mesh=file.meshopt_mesh(POSITIONS, FACES, mode, name=name))
    file.fallback["uri"] = "not shipped.bin"
    mesh = only_mesh(file, tmp_path)
    assert_array_equal(mesh.positions, POSITIONS)
    assert_allclose(triangles(mesh.positions, mesh.indices), triangles(POSITIONS, FACES), atol=1e-12)


def test_the_four_meshopt_filters_are_undone(tmp_path, rng):
    file = GltfFile()
    turns = rng.normal(size=(3, 4))
    turns /= np.linalg.norm(turns, axis=1, keepdims=True)
    normals, colors = np.eye(3, 4), rng.random((3, 4))

    def filtered(filter, rows, component, kind):
        view = file.meshopt_view(rows, filter=filter, name="KHR_meshopt_compression")
        return file.add(
            "accessors", bufferView=view, componentType=component, count=3, type=kind, normalized=True
        )

    attributes = {
        "NORMAL": filtered("OCTAHEDRAL", meshopt.encode_filter_oct(normals, 8, 16), 5122, "VEC3"),
        "COLOR_0": filtered("COLOR", meshopt.encode_filter_color(colors, 8, 16), 5123, "VEC4"),
    }
    points = filtered("EXPONENTIAL", meshopt.encode_filter_exp(turns[:, :3], 20), 5126, "VEC3")
    rotations = filtered("QUATERNION", meshopt.encode_filter_quat(turns, 8, 16), 5122, "VEC4")
    file.instanced(file.mesh(points, attributes=attributes), {"ROTATION": rotations})
    (part,) = gltf.load(file.save(tmp_path)).parts
    assert_allclose(part.mesh.positions, turns[:, :3], atol=1e-5)
    assert_allclose(part.mesh.normals, normals[:, :3], atol=1e-4)
    assert_allclose(part.mesh.colors, colors, atol=1e-4)
    assert_allclose(
        np.abs(np.sum([node.rotor.to_quat() for node in part.nodes] * turns, axis=1)), 1, atol=1e-6
    )


@pytest.mark.parametrize(
    ("view", "change", "cause"),
    [
        (0, {"byteStride": 6}, "stride of 6"),
        (0, {"filter": "QUATERNION"}, "stride of 12"),
        (0, {"filter": "SEPIA"}, "SEPIA"),
        (0, {"byteLength": 40}, "meshopt data is damaged"),
        (0, {"count": 2**40}, "over the limit"),
        (0, {"buffer": 1}, "buffer 1 has no URI"),
        (1, {"count": 4}, "whole triangles"),
        (1, {"filter": "EXPONENTIAL"}, "cannot have a filter"),
    ],
)
def test_a_meshopt_view_that_breaks_the_rules_is_refused(tmp_path, view, change, cause):
    file = GltfFile()
    file.node(mesh=file.meshopt_mesh(POSITIONS, FACES))
    file.json["bufferViews"][view]["extensions"]["EXT_meshopt_compression"].update(change)
    with pytest.raises(gltf.GltfError, match=cause):
        gltf.load(file.save(tmp_path))


@pytest.mark.parametrize("keep", [0, 4, 12, 40, -8])
def test_cut_off_draco_data_is_refused(tmp_path, keep):
    file, scene = GltfFile(), Scene()
    file.node(mesh=file.draco_mesh(POSITIONS, FACES))
    view = file.json["bufferViews"][0]
    view["byteLength"] = keep % view["byteLength"]
    with pytest.raises(gltf.GltfError, match=r"mesh 0, primitive 0: buffer view 0: .*Draco data"):
        gltf.load(file.save(tmp_path), scene)
    assert len(scene) == 0


def test_an_attribute_that_the_draco_data_lacks_is_refused(tmp_path):
    file = GltfFile()
    file.node(mesh=file.draco_mesh(POSITIONS, FACES))
    file.json["meshes"][0]["primitives"][0]["extensions"][DRACO]["attributes"]["POSITION"] = 5
    with pytest.raises(gltf.GltfError, match="no VEC3 of id 5, for POSITION"):
        gltf.load(file.save(tmp_path))


def test_the_decoders_are_imported_on_first_use(tmp_path):
    code = (
        "import sys; from rotorkit import gltf\n"
        "for path in sys.argv[1:]: gltf.load(path); print(sorted({'DracoPy', 'meshopt'} & {*sys.modules}))"
    )
    paths = [triangle_file().save(tmp_path, "plain.glb"), compressed_file().save(tmp_path)]
    output = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True, check=True)
    assert output.stdout.splitlines() == ["[]", "['DracoPy', 'meshopt']"]
