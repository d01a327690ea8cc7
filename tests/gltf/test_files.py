"""Files as people save them, and files that must be refused."""

import io
import os
import struct
import tracemalloc
import warnings
import zlib
from pathlib import Path

import pytest

from rotorkit import Scene, gltf
from support.gltf_files import GltfFile, data_uri, image_bytes, triangle_file


def assert_is_the_triangle(path):
    model = gltf.load(path)
    assert model.parts[0].vertices().tolist() == [[[1, 2, 3], [2, 2, 3], [1, 3, 3]]]
    return model


def assert_refused(path, cause, **options):
    scene = Scene()
    scene.add("already here")
    with pytest.raises(gltf.GltfError, match=cause) as caught:
        gltf.load(path, scene, **options)
    assert str(path) in str(caught.value)
    assert "\n" not in str(caught.value)
    assert [node.name for node in scene] == ["already here"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_byte_order_mark_or_utf16_loads_as_the_clean_file(tmp_path, encoding):
    file = triangle_file()
    file.json["nodes"][0]["name"] = "三角形"
    path = file.save(tmp_path)
    path.write_text(f"\r\n{path.read_text('utf-8')}\r\n", encoding)
    assert assert_is_the_triangle(path).nodes[0].name == "三角形"


def test_a_legacy_code_page_loads_with_a_warning(tmp_path):
    path = triangle_file().save(tmp_path)
    path.write_text(path.read_text().replace("triangle", "Würfel"), "cp1252")
    with pytest.warns(gltf.GltfWarning, match="not UTF-8"):
        assert assert_is_the_triangle(path).nodes[0].name == "Würfel"


@pytest.mark.parametrize(("saved", "named"), [("a.glb", "A.GLB"), ("a.glb", "a.gltf"), ("a.gltf", "a.glb")])
def test_the_content_decides_the_format_not_the_suffix(tmp_path, saved, named):
    assert_is_the_triangle(str(triangle_file().save(tmp_path, saved).rename(tmp_path / named)))


@pytest.mark.parametrize(
    ("uri", "name"),
    [
        ("my%20data.bin", "my data.bin"),
        ("my data.bin", "my data.bin"),
        ("sub\\data.bin", "sub/data.bin"),
        ("../data.bin", "../data.bin"),
        ("50%25.bin", "50%25.bin"),
        ("d%C3%A9j%C3%A0.bin", "déjà.bin"),
        ("Sub/DATA.BIN", "sub/data.bin"),
    ],
)
def test_uris_with_escapes_spaces_or_backslashes_load_as_the_clean_file(tmp_path, uri, name):
    file, folder = triangle_file(), tmp_path / "model"
    (folder / "sub").mkdir(parents=True)
    (folder / name).write_bytes(file.binary)
    assert_is_the_triangle(file.save(folder, uri=uri))


def test_integers_may_be_written_as_decimals(tmp_path):
    file = triangle_file()
    file.json["accessors"][0].update(count=3.0, componentType=5126.0)
    assert_is_the_triangle(file.save(tmp_path))


def test_optional_extensions_and_extras_are_passed_over(tmp_path):
    file = triangle_file()
    file.json["extensionsUsed"] = ["KHR_animation_pointer", "KHR_lights_punctual"]
    file.json["nodes"][0].update(extras=[1, {"a": None}], extensions={"KHR_lights_punctual": {"light": 0}})
    file.animation((None, "pointer", [0, 1], [0, 1], "LINEAR"))
    assert assert_is_the_triangle(file.save(tmp_path)).animations[0].clip.channels == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"not a picture", "not a PNG"), (image_bytes([[0] * 99] * 99)[:50], "decoded")],
)
def test_a_missing_or_undecodable_texture_warns_and_the_model_shows(tmp_path, content, cause):
    file = GltfFile()
    file.textured_square("skin.png")
    if content:
        (tmp_path / "skin.png").write_bytes(content)
    with pytest.warns(gltf.GltfWarning, match=f"skin.png.*{cause}"):
        (part,) = gltf.load(file.save(tmp_path)).parts
    assert part.mesh.material.texture is None
    assert len(part.mesh.indices) == 2


def test_a_warning_raised_as_an_error_leaves_the_scene_untouched(tmp_path):
    file, scene = GltfFile(), Scene()
    file.textured_square("missing.png")
    with warnings.catch_warnings(action="error"), pytest.raises(gltf.GltfWarning):
        gltf.load(file.save(tmp_path), scene)
    assert len(scene) == 0


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    assert_refused(tmp_path / "nothing.glb", "no such file")
    assert_refused(tmp_path, "folder")


def test_a_missing_bin_is_refused(tmp_path):
    assert_refused(triangle_file().save(tmp_path, uri="gone.bin"), "gone.bin.*no such file")


def test_a_cut_off_bin_is_refused(tmp_path):
    file = triangle_file()
    (tmp_path / "data.bin").write_bytes(file.binary[:-4])
    assert_refused(file.save(tmp_path, uri="data.bin"), "data.bin.*cut off")


@pytest.mark.parametrize("name", ["model.glb", "model.gltf"])
@pytest.mark.parametrize("keep", [10, 100, -5])
def test_a_cut_off_file_is_refused(tmp_path, name, keep):
    path = triangle_file().save(tmp_path, name)
    path.write_bytes(path.read_bytes()[:keep])
    assert_refused(path, "cut off")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"v 0 0 0\nv 1 0 0\n", "not a glTF file"),
        (b'{"name": "some other JSON"}', "not a glTF file"),
        (b'{"asset": {"version": "1.0"}, "nodes": {"root": {"children": []}}}', "glTF 1.0; convert"),
        (struct.pack("<4sIIII", b"glTF", 1, 20, 0, 0), "glTF 1.0; convert"),
        (b'{"asset": {"version": "2.1", "minVersion": "2.1"}}', "glTF 2.1"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n", "Git LFS pointer"),
        (b'{"extras": ' + b"[" * 2_000_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_gltf_1_a_git_lfs_pointer_and_other_content_are_refused(tmp_path, content, cause):
    (tmp_path / "model.glb").write_bytes(content)
    assert_refused(tmp_path / "model.glb", cause)


def test_a_file_that_requires_lights_loads_without_them(tmp_path):
    file = triangle_file()
    file.json["extensionsRequired"] = ["KHR_lights_punctual"]
    assert_is_the_triangle(file.save(tmp_path))


def test_a_required_extension_that_we_lack_is_refused(tmp_path):
    file = triangle_file()
    file.json["extensionsRequired"] = ["KHR_texture_transform", "KHR_accessor_float16"]
    assert_refused(file.save(tmp_path), "requires 'KHR_accessor_float16',")


@pytest.mark.parametrize("children", [[[0]], [[1], [0]], [[1], [2], [1]], [[2], [2], []]])
def test_a_node_cycle_or_a_shared_child_is_refused(tmp_path, children):
    file = GltfFile()
    for each in children:
        file.node(children=each)
    assert_refused(file.save(tmp_path), "cycle")


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("accessors", {"count": 4}, "accessor 0: its 4 elements run past the end"),
        ("accessors", {"byteOffset": 4}, "run past the end"),
        ("accessors", {"count": 2}, "index 2 is past the 2 vertices"),
        ("accessors", {"bufferView": 9}, "no buffer view 9"),
        ("accessors", {"type": "VEC2"}, "VEC3 is needed"),
        ("accessors", {"count": -1}, r"\$.accessors\[0\].count"),
        ("bufferViews", {"byteLength": 999}, "runs past the end of buffer 0"),
        ("bufferViews", {"byteStride": 4}, "stride"),
        ("nodes", {"mesh": 1}, "node 0: there is no mesh 1"),
        ("nodes", {"children": [1]}, "no node 1"),
        ("nodes", {"rotation": [0, 0, 0, 0]}, "node 0: its rotation is zero"),
        ("nodes", {"translation": [1, 2]}, r"\$.nodes\[0\].translation"),
    ],
)
def test_an_index_or_count_past_its_buffer_and_other_faults_are_refused(tmp_path, kind, change, cause):
    file = triangle_file()
    file.json[kind][0].update(change)
    assert_refused(file.save(tmp_path), cause)


@pytest.fixture
def opened(monkeypatch):
    """The names of the files that are opened."""
    names, real_open = [], io.open

    def recording_open(file, *args, **options):
        names.append(Path(file).name)
        return real_open(file, *args, **options)

    monkeypatch.setattr(Path, "open", recording_open)
    return names


@pytest.mark.parametrize(
    "kind", ["scheme", "file", "absolute", "escaped", "drive", "share", "device", "pipe"]
)
def test_a_scheme_an_absolute_path_a_device_or_a_pipe_is_never_opened(tmp_path, opened, kind):
    real = tmp_path / "real.bin"
    real.write_bytes(triangle_file().binary)
    uri = {
        "scheme": "https://files.invalid/real.bin",
        "file": real.as_uri(),
        "absolute": str(real),
        "escaped": str(real).replace("/", "%2F"),
        "drive": "C:\\models\\real.bin",
        "share": "\\\\files.invalid\\real.bin",
    }.get(kind, "special")
    if uri == "special" and os.name != "posix":
        pytest.skip("needs POSIX special files")
    if kind == "device":
        (tmp_path / uri).symlink_to(os.devnull)
    if kind == "pipe":
        os.mkfifo(tmp_path / uri)
    cause = "device or a pipe" if uri == "special" else "only data: URIs and paths relative"
    textured = GltfFile()
    textured.textured_square(uri)
    opened.clear()

    assert_refused(triangle_file().save(tmp_path, uri=uri), cause)
    with pytest.warns(gltf.GltfWarning, match=cause):
        assert len(gltf.load(textured.save(tmp_path)).parts) == 1
    assert set(opened) == {"model.gltf"}


def huge_file(folder):
    with (folder / "huge.glb").open("wb") as file:
        file.truncate(gltf.Limits().file_bytes + 1)  # Sparse: it takes no room.
    return folder / "huge.glb"


def huge_accessor(folder):
    file = GltfFile()
    file.node(mesh=file.mesh(file.add("accessors", componentType=5126, count=2**31, type="VEC3")))
    return file.save(folder)


def huge_image(folder):
    png, file = bytearray(image_bytes([[0]])), GltfFile()
    png[16:24] = struct.pack(">II", 60_000, 60_000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    file.textured_square(data_uri(png))
    return file.save(folder)


def many_morph_targets(folder):
    file = GltfFile()
    positions = file.add("accessors", componentType=5126, count=30_000, type="VEC3")
    file.node(mesh=file.mesh(positions, targets=[{}] * 20_000))
    return file.save(folder)


@pytest.mark.parametrize(
    ("write", "limit"),
    [
        (huge_file, "file_bytes"),
        (huge_accessor, "accessor_elements"),
        (huge_image, "image_pixels"),
        (many_morph_targets, "decoded_bytes"),
    ],
)
def test_past_a_limit_the_refusal_comes_before_the_memory_is_taken(tmp_path, write, limit):
    path = write(tmp_path)
    tracemalloc.start()
    try:
        assert_refused(path, f"over the limit.*Limits.{limit}")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_too_many_nodes_are_refused(tmp_path):
    path = tmp_path / "many.gltf"
    path.write_text('{"asset": {"version": "2.0"}, "nodes": [' + "{}," * gltf.Limits().nodes + "{}]}")
    assert_refused(path, "1,000,001 nodes is over the limit")


def test_limits_can_be_changed(tmp_path):
    path = triangle_file().save(tmp_path)
    assert len(gltf.load(path, limits=gltf.Limits(accessor_elements=3)).nodes) == 1
    assert_refused(path, "over the limit of 2", limits=gltf.Limits(accessor_elements=2))
