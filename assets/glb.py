"""Writes the project's own models as binary glTF."""

import json
import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

KINDS = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
VERTICES, INDICES = 34962, 34963


class GlbWriter:
    """A file whose scene is node 0 and all below it. `colors` are its materials, in linear RGB."""

    def __init__(self, generator: str, colors: Mapping[str, Sequence[float]]) -> None:
        self.binary = bytearray()
        self.document: dict[str, Any] = {
            "asset": {"version": "2.0", "generator": generator},
            "scene": 0,
            "scenes": [{"nodes": [0]}],
            "materials": [
                {"name": name, "pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "metallicFactor": 0}}
                for name, color in colors.items()
            ],
        }

    def add(self, kind: str, item: dict[str, Any]) -> int:
        """Append to one of the file's lists, and return the index."""
        self.document.setdefault(kind, []).append(item)
        return len(self.document[kind]) - 1

    def accessor(self, values: ArrayLike, target: int | None = None) -> int:
        """A row for each element: float32, or 16 bits for integers."""
        rows = np.asarray(values)
        rows = rows.reshape(len(rows), -1).astype("<f4" if rows.dtype.kind == "f" else "<u2")
        view = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": rows.nbytes}
        self.binary += rows.tobytes() + bytes(-rows.nbytes % 4)
        accessor = {
            "bufferView": self.add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": 5126 if rows.dtype.kind == "f" else 5123,
            "type": KINDS[rows.shape[1]],
            "count": len(rows),
        }
        return self.add("accessors", accessor | {"min": rows.min(0).tolist(), "max": rows.max(0).tolist()})

    def primitive(
        self, vertices: Mapping[str, NDArray[Any]], triangles: NDArray[Any], material: int
    ) -> dict[str, Any]:
        return {
            "attributes": {name: self.accessor(rows, VERTICES) for name, rows in vertices.items()},
            "indices": self.accessor(triangles.ravel(), INDICES),
            "material": material,
        }

    def to_bytes(self) -> bytes:
        text = json.dumps({**self.document, "buffers": [{"byteLength": len(self.binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
