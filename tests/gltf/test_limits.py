"""`decoded_bytes` is true at every moment of a load, and data that a file names many times costs once."""

import contextlib
import tracemalloc

import numpy as np
import pytest

from rotorkit import gltf
from rotorkit.gltf._limits import Budget
from support.gltf_files import GltfFile, data_uri, hills, image_bytes, level_file

pytestmark = pytest.mark.filterwarnings("ignore::rotorkit.gltf.GltfWarning")
MANY = 1000
POSITIONS, FACES = hills(100)
FILES = {}


def kind(build):
    FILES[build.__name__] = build
    return build


@kind
def empty_nodes(file):
    file.json["nodes"] = [{}] * 10 * MANY


@kind
def full_nodes(file):
    sheared = [1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    for index in range(MANY):
        matrix = sheared if index % 10 == 0 else np.eye(4).ravel().tolist()
        file.node(name=f"n{index}", children=[index + 1], matrix=matrix, extras={"a": [[]] * 20})
    file.node()


@kind
def wide_text(file):
    file.node(name="🙂" + "a" * 100 * MANY, extras="🙂" + "a" * 100 * MANY)


@kind
def unknown_extensions(file):
    file.node(extensions={f"X{index}": 0 for index in range(10 * MANY)})


@kind
def small_meshes(file):
    for index in range(MANY // 4):
        file.node(mesh=file.mesh(np.full((3, 3), index), material=file.add("materials")))


@kind
def morphed_nodes(file):
    mesh = file.mesh(targets=[{}] * 50)
    file.json["nodes"] = [{"mesh": mesh}] * MANY


@kind
def every_attribute(file):
    size = len(POSITIONS)
    attributes = {
        "NORMAL": np.full((size, 3), np.nan),
        "COLOR_0": file.accessor(np.ones((size, 3)), "uint8", normalized=True),
        "TEXCOORD_0": POSITIONS[:, :2],
        "JOINTS_0": file.accessor(np.zeros((size, 4)), "uint8"),
        "WEIGHTS_0": file.accessor(np.ones((size, 4)), "uint8", normalized=True),
    }
    file.textured_square(
        data_uri(image_bytes([[0]])), use={"extensions": {"KHR_texture_transform": {"rotation": 1}}}
    )
    targets = [file.attributes(POSITION=POSITIONS, NORMAL=POSITIONS)] * 3
    mesh = file.mesh(POSITIONS, FACES.ravel(), attributes=attributes, material=0, targets=targets, mode=5)
    file.node(mesh=mesh, skin=file.add("skins", joints=[0]))


@kind
def no_data(file):
    positions = file.add("accessors", componentType=5120, count=100 * MANY, type="VEC3", normalized=True)
    for mode in range(7):
        file.node(mesh=file.mesh(positions, mode=mode))


@kind
def pooled_vertices(file):
    positions = file.accessor(POSITIONS)
    for faces in np.array_split(FACES, 150):
        file.node(mesh=file.mesh(positions, faces.ravel()))


@kind
def skins_on_a_deep_chain(file):
    file.json["nodes"] = [{"children": [index + 1]} for index in range(MANY)] + [{}]
    file.json["skins"] = [{"joints": [MANY]}] * 50 + [{"joints": list(range(MANY))}] * 5


@kind
def long_clips(file):
    file.node(mesh=file.mesh(targets=[{}] * 8))
    times, turns = np.arange(10 * MANY), file.accessor(np.ones((10 * MANY, 4)), "int8", normalized=True)
    file.animation((0, "rotation", times, turns, "LINEAR"))
    file.animation(*[(None, f"/nodes/0/weights/{i}", times + i / 3, times, "LINEAR") for i in range(2)])
    file.animation((None, "/nodes/0/weights/0", times, times, "STEP"))


@kind
def short_clips(file):
    file.node()
    for index in range(MANY // 4):
        file.animation((0, "scale", [index], [(1, 1, 1)], "STEP"))


@kind
def instances(file):
    file.instanced(file.mesh(), {"TRANSLATION": POSITIONS})
    file.instanced(file.mesh(targets=[{}]), {"TRANSLATION": POSITIONS[:MANY]})


@kind
def glass(file):
    file.json, file.binary = (level := level_file()).json, level.binary
    file.json["images"][0]["uri"] = data_uri(image_bytes(np.zeros((500, 500))))


@kind
def escaped_data(file):
    file.textured_square("data:," + "%41" * 30 * MANY)


@kind
def compressed(file):
    file.node(mesh=file.meshopt_mesh(POSITIONS, FACES))
    file.node(mesh=file.draco_mesh(POSITIONS, FACES))


@pytest.mark.parametrize("name", FILES)
def test_at_no_moment_has_a_load_taken_more_than_it_has_asked_for(tmp_path, monkeypatch, name):
    """So it holds for any limit: a lower one only ends the load at an earlier of these moments."""
    file, asked, overdrafts, check = GltfFile(), [10_000], [], Budget.check
    FILES[name](file)
    path = file.save(tmp_path, "model.glb" if name < "m" else "model.gltf")
    gltf.load(level_file().save(tmp_path, "for the imports.glb"))

    def audit(budget, limit, amount):
        if (peak := tracemalloc.get_traced_memory()[1]) > asked[0] and not overdrafts:
            overdrafts.append((peak, asked[0]))
        if limit == "decoded_bytes":
            asked[0] = max(asked[0], amount)
        check(budget, limit, amount)

    monkeypatch.setattr(Budget, "check", audit)
    tracemalloc.start()
    try:
        gltf.load(path)
        audit(Budget(gltf.Limits()), "nodes", 0)
    finally:
        tracemalloc.stop()
    assert overdrafts == []


def test_half_a_million_empty_nodes_stay_within_the_limit(tmp_path):
    path = tmp_path / "many.gltf"
    path.write_text('{"asset": {"version": "2.0"}, "nodes": [' + "{}," * 550_000 + "{}]}")
    tracemalloc.start()
    try:
        with contextlib.suppress(gltf.GltfError):
            gltf.load(path, limits=gltf.Limits(decoded_bytes=2**28))
        assert tracemalloc.get_traced_memory()[1] < 2**28
    finally:
        tracemalloc.stop()


def test_instances_count_as_nodes(tmp_path):
    file = GltfFile()
    file.instanced(
        file.mesh(), {"_ID": file.add("accessors", componentType=5126, count=10**6, type="SCALAR")}
    )
    with pytest.raises(gltf.GltfError, match="1,000,001 nodes is over the limit"):
        gltf.load(file.save(tmp_path))


@pytest.mark.parametrize("share", ["sampler", "accessors", "bytes"])
def test_channels_that_share_their_keys_hold_one_copy(tmp_path, share):
    file = GltfFile()
    file.json["nodes"] = [{}] * MANY
    file.animation((0, "translation", np.arange(len(POSITIONS)), POSITIONS, "LINEAR"))
    (animation,) = file.json["animations"]
    file.json["accessors"] *= MANY
    animation["samplers"] = [{"input": 2 * i, "output": 2 * i + 1} for i in np.arange(MANY).tolist()]
    if share == "accessors":
        animation["samplers"] = animation["samplers"][:1] * MANY
    animation["channels"] = [
        {"sampler": 0 if share == "sampler" else node, "target": {"node": node, "path": "translation"}}
        for node in range(MANY)
    ]
    model = gltf.load(file.save(tmp_path), limits=gltf.Limits(decoded_bytes=2**24))  # Copies take 320 MB.
    assert len({id(channel.values) for channel in model.animations[0].clip.channels}) == 1
    model.animations[0].apply(7)
    assert (model.nodes.positions == POSITIONS[7]).all()


@pytest.mark.parametrize("packing", ["mesh", "draco_mesh", "meshopt_mesh"])
def test_primitives_that_share_their_data_hold_one_copy_and_keep_their_materials(tmp_path, packing):
    file = GltfFile()
    getattr(file, packing)(POSITIONS, FACES.ravel() if packing == "mesh" else FACES)
    (primitive,) = file.json["meshes"].pop()["primitives"]
    for index in range(200):
        material = file.add("materials", name=str(index))
        file.node(mesh=file.add("meshes", name=str(index), primitives=[primitive | {"material": material}]))
    meshes = [
        part.mesh for part in gltf.load(file.save(tmp_path), limits=gltf.Limits(decoded_bytes=2**24)).parts
    ]
    assert [(mesh.name, mesh.material.name) for mesh in meshes] == [(str(i), str(i)) for i in range(200)]
    assert len({(id(mesh.positions), id(mesh.indices)) for mesh in meshes}) == 1


def test_an_image_is_decoded_once_whatever_its_samplers_and_entries(tmp_path):
    file = GltfFile()
    (tmp_path / "wood.png").write_bytes(image_bytes(np.zeros((256, 256))))
    for index in range(100):
        file.textured_square("wood.png", {"wrapS": (33071, 33648)[index % 2]})
    model = gltf.load(file.save(tmp_path), limits=gltf.Limits(decoded_bytes=2**23))
    textures = [part.mesh.material.texture for part in model.parts]
    assert [texture.wrap[0] for texture in textures] == ["clamp", "mirror"] * 50
    assert len({id(texture.pixels) for texture in textures}) == 1
