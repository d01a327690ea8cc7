"""Loading glTF files: linear in their size, and little beyond the decoder for Draco."""

import json
import struct
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import DracoPy
import numpy as np
from numpy.typing import NDArray

from rotorkit import gltf

from .harness import Contest, Work, require_same

PIECES = 4
LINEAR = 1 / 1.5  # Give or take what caches do. A cost that grew with the square would give 1 / 4.


class Writer:
    def __init__(self) -> None:
        self.document: dict[str, Any] = {"asset": {"version": "2.0"}}
        self.binary = bytearray()

    def add(self, kind: str, **entry: object) -> int:
        self.document.setdefault(kind, []).append(entry)
        return len(self.document[kind]) - 1

    def view(self, data: bytes) -> int:
        start = len(self.binary)
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data))

    def accessor(self, rows: NDArray[Any], stored: bool = True) -> int:
        kind = "SCALAR" if rows.ndim == 1 else f"VEC{rows.shape[1]}"
        component = 5126 if rows.dtype == np.float32 else 5125
        place = {"bufferView": self.view(rows.tobytes())} if stored else {}
        return self.add("accessors", componentType=component, count=len(rows), type=kind, **place)

    def save(self, path: Path) -> Path:
        text = json.dumps(self.document | {"buffers": [{"byteLength": len(self.binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        head = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(self.binary), len(text), b"JSON")
        path.write_bytes(head + text + struct.pack("<I4s", len(self.binary), b"BIN\0") + self.binary)
        return path


def terrain(side: int) -> tuple[dict[str, NDArray[np.float32]], NDArray[np.uint32]]:
    u, v = (each.ravel() for each in np.meshgrid(*[np.linspace(0, 1, side, dtype=np.float32)] * 2))
    normals = np.stack([-np.cos(9 * u), np.ones_like(u), np.sin(7 * v)], axis=1)
    attributes = {
        "POSITION": np.stack([u, np.sin(9 * u) / 9 + np.cos(7 * v) / 7, v], axis=1),
        "NORMAL": normals / np.linalg.norm(normals, axis=1, keepdims=True),
        "TEXCOORD_0": np.stack([u, v], axis=1),
    }
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    return attributes, (corners + np.array([0, side, 1, 1, side, side + 1])).astype(np.uint32).ravel()


def tiles(megabytes: int) -> Writer:
    file, (attributes, indices) = Writer(), terrain(134)
    while len(file.binary) < megabytes * 10**6:
        accessors = {name: file.accessor(rows) for name, rows in attributes.items()}
        primitive = {"attributes": accessors, "indices": file.accessor(indices)}
        file.add("nodes", mesh=file.add("meshes", primitives=[primitive]))
    return file


def shared_skin(size: int) -> Writer:
    file, ones = Writer(), np.ones((3, 4), np.float32)
    skin = file.add("skins", joints=[file.add("nodes") for _ in range(size)])
    primitives = []
    for joint in range(size):
        attributes = {"POSITION": np.eye(3, dtype=np.float32), "JOINTS_0": joint * ones, "WEIGHTS_0": ones}
        primitives.append({"attributes": {name: file.accessor(rows) for name, rows in attributes.items()}})
    file.add("nodes", mesh=file.add("meshes", primitives=primitives), skin=skin)
    return file


def shared_sampler(size: int) -> Writer:
    """There are half as many keys as channels, so copies would grow with the square."""
    file, times = Writer(), np.arange(size // 2, dtype=np.float32)
    sampler = {"input": file.accessor(times), "output": file.accessor(np.stack([times] * 3, axis=1))}
    targets = ({"node": file.add("nodes"), "path": "translation"} for _ in range(size))
    file.add("animations", samplers=[sampler], channels=[{"sampler": 0, "target": each} for each in targets])
    return file


def growth(folder: Path, title: str, write: Callable[[int], Writer], size: int) -> Contest:
    """One file against several that add up to it. All are kept, so both sides pay for fresh memory."""

    def work(files: int) -> Work:
        path = write(size // files).save(folder / f"{write.__name__} {files}.glb")
        return Work.calling(lambda: [model.bounds() for model in [gltf.load(path) for _ in range(files)]])

    return Contest(title, work(1), f"the same in {PIECES} files", work(PIECES), LINEAR)


def draco(folder: Path, count: int, side: int) -> Contest:
    file, (attributes, indices) = Writer(), terrain(side)
    stream = DracoPy.encode(
        attributes["POSITION"],
        indices.reshape(-1, 3),
        quantization_bits=14,
        compression_level=7,
        normals=attributes["NORMAL"].astype(float),
        normal_quantization_bits=10,
        tex_coord=attributes["TEXCOORD_0"].astype(float),
        tex_coord_quantization_bits=12,
    )
    decoded, names = DracoPy.decode(stream), {0: "POSITION", 1: "NORMAL", 3: "TEXCOORD_0"}
    ids = {names[each["attribute_type"]]: each["unique_id"] for each in decoded.attributes}
    for _ in range(count):
        primitive = {
            "attributes": {name: file.accessor(rows, stored=False) for name, rows in attributes.items()},
            "indices": file.accessor(indices, stored=False),
            "extensions": {
                "KHR_draco_mesh_compression": {"bufferView": file.view(stream), "attributes": ids}
            },
        }
        file.add("nodes", mesh=file.add("meshes", primitives=[primitive]))
    path = file.save(folder / f"draco {side}.glb")
    require_same("Draco", gltf.load(path).parts[-1].mesh.positions, decoded.points)
    title = f"Load {count} Draco meshes of {len(indices) // 3:,} triangles"
    decoder = Work.calling(lambda: [DracoPy.decode(stream) for _ in range(count)])
    return Contest(title, Work.calling(lambda: gltf.load(path)), "DracoPy alone", decoder, 1 / 1.5)


def contests() -> Iterator[Contest]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield growth(folder, "Load and measure 200 MB of meshes", tiles, 200)
        yield growth(folder, "Load and measure 3,000 primitives on 3,000 joints", shared_skin, 3000)
        yield growth(folder, "Load 20,000 channels that share a sampler", shared_sampler, 20_000)
        yield draco(folder, 4, 200)
        yield draco(folder, 50, 33)
