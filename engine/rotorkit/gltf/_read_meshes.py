"""Primitives as meshes: every accessor layout becomes plain floats, and every strip a plain list."""

import itertools
import math
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model._material import Material
from ..model._mesh import Floats, Mesh, Mode
from ._errors import GltfError, at, lookup
from ._read_materials import Surface, read_surfaces
from ._schema import Primitive
from ._source import COMPONENT_BYTES, Source

POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN = range(7)
MODES: dict[int, Mode] = {1: "points", 2: "lines", 3: "triangles"}
# Some exporters point every primitive at one large pool of vertices. Past this, each keeps only its own.
MOST_REPEATED_VERTICES = 1_000_000


def read_meshes(source: Source) -> list[list[Mesh]]:
    """For each of the file's meshes, those of its primitives that draw something."""
    surfaces, plain = read_surfaces(source), Surface(Material())
    entries = source.document.meshes
    users = Counter(primitive.attributes.get("POSITION") for each in entries for primitive in each.primitives)
    meshes: list[list[Mesh]] = []
    for index, entry in enumerate(entries):
        meshes.append([])
        targets = max((len(primitive.targets) for primitive in entry.primitives), default=0)
        for number, primitive in enumerate(entry.primitives):
            if "POSITION" not in primitive.attributes:
                continue
            with at(f"mesh {index}, primitive {number}"):
                material = primitive.material
                surface = plain if material is None else lookup(surfaces, material, "material")
                reader = _PrimitiveReader(source, primitive, users[primitive.attributes["POSITION"]])
                if reader.corners.size:
                    meshes[-1].append(reader.to_mesh(entry.name or "", surface, targets))
    return meshes


class _PrimitiveReader:
    def __init__(self, source: Source, primitive: Primitive, users: int) -> None:
        """`users` is the number of primitives that have this one's vertices."""
        self._source, self._primitive = source, primitive
        self._size = source.count(primitive.attributes["POSITION"])
        self._kept: NDArray[Any] | None = None
        if primitive.indices is None:
            source.budget.spend(self._size * 3 * COMPONENT_BYTES)
            order: NDArray[Any] = np.arange(self._size)
        else:
            order = source.integers(primitive.indices, "SCALAR")[:, 0]
            if order.size and (users - 1) * self._size > MOST_REPEATED_VERTICES and order.max() < self._size:
                self._kept, order = np.unique(order, return_inverse=True)
        self.corners = _unroll(order, primitive.mode)

    def to_mesh(self, name: str, surface: Surface, targets: int) -> Mesh:
        attributes = self._primitive.attributes
        uvs = self._optional(attributes, f"TEXCOORD_{surface.uv_set}", "VEC2")
        joints, weights = self._influences()
        morphs_normals = any("NORMAL" in target for target in self._primitive.targets)
        return Mesh(
            self._source.floats(attributes["POSITION"], "VEC3", rows=self._kept),
            self.corners,
            mode=MODES[self.corners.shape[1]],
            material=surface.material,
            normals=self._optional(attributes, "NORMAL", "VEC3"),
            uvs=None if uvs is None else surface.transform_uvs(uvs),
            colors=self._optional(attributes, "COLOR_0", "VEC3", "VEC4"),
            joints=joints,
            weights=weights,
            morph_positions=self._displacements("POSITION", targets),
            morph_normals=self._displacements("NORMAL", targets) if morphs_normals else None,
            name=name,
        )

    def _accessor(self, attributes: dict[str, int], name: str) -> int:
        count = self._source.count(attributes[name])
        if count != self._size:
            raise GltfError(f"{name} has {count:,} elements, for {self._size:,} vertices")
        return attributes[name]

    def _optional(self, attributes: dict[str, int], name: str, *types: str) -> Floats | None:
        if name not in attributes:
            return None
        values = self._source.floats(self._accessor(attributes, name), *types, rows=self._kept)
        # Exporters write NaN for the normals and UVs of degenerate faces.
        return values if np.isfinite(values).all() else np.nan_to_num(values, posinf=0, neginf=0)

    def _displacements(self, name: str, targets: int) -> Floats:
        shape = (targets, self._size if self._kept is None else len(self._kept), 3)
        self._source.budget.spend(2 * 4 * math.prod(shape))  # This array, and the mesh's copy.
        stacked = np.zeros(shape, np.float32)
        for row, target in zip(stacked, self._primitive.targets, strict=False):
            if (values := self._optional(target, name, "VEC3")) is not None:
                row[:] = values
        return stacked

    def _influences(self) -> tuple[NDArray[Any], Floats] | tuple[None, None]:
        attributes, joints, weights = self._primitive.attributes, [], []
        for number in itertools.count():
            shares = self._optional(attributes, f"WEIGHTS_{number}", "VEC4")
            if shares is None or f"JOINTS_{number}" not in attributes:
                break
            accessor = self._accessor(attributes, f"JOINTS_{number}")
            joints.append(self._source.integers(accessor, "VEC4", rows=self._kept))
            weights.append(shares.clip(0))  # Rounding leaves some slightly negative.
        return (np.hstack(joints), np.hstack(weights)) if joints else (None, None)


def _unroll(order: NDArray[Any], mode: int) -> NDArray[Any]:
    """One row of corners for each point, line or triangle. Spare vertices are dropped, as OpenGL does."""
    if mode in (POINTS, LINES, TRIANGLES):
        corners = {POINTS: 1, LINES: 2, TRIANGLES: 3}[mode]
        return order[: len(order) - len(order) % corners].reshape(-1, corners)
    if mode == LINE_LOOP:
        return np.stack([order, np.roll(order, -1)], axis=1)
    if mode == LINE_STRIP:
        return np.stack([order[:-1], order[1:]], axis=1)
    triangles = np.stack([order[:-2], order[1:-1], order[2:]], axis=1)
    if mode == TRIANGLE_FAN:
        triangles[:, 0] = order[:1]
    else:
        triangles[1::2, 1:] = triangles[1::2, :0:-1]  # Every second triangle of a strip winds the other way.
    return triangles
