"""Primitives as meshes: every layout becomes plain floats, and every strip a plain list."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core._arrays import Shared
from ..model._mesh import Floats, Mesh, Mode, restyled
from . import _schema
from ._accessors import WIDTHS, accessor_at, as_floats, as_integers, identity, read_stored
from ._draco import DracoGeometry, read_draco
from ._errors import GltfError, at
from ._extensions import DRACO, extension
from ._progress import MATERIALS, MESHES
from ._read_materials import Surface, UvMapping, read_surface
from ._source import Source

POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN = range(7)
MODES: dict[int, Mode] = {1: "points", 2: "lines", 3: "triangles"}
# Some exporters point every primitive at one large pool of vertices. Past this, each keeps only its own,
# since each is uploaded and measured by itself.
MOST_REPEATED_VERTICES = 1_000_000
MESH_BYTES = 2000


def morph_target_count(mesh: _schema.Mesh) -> int:
    return max((len(primitive.targets) for primitive in mesh.primitives), default=0)


def read_meshes(source: Source, indices: Iterable[int]) -> dict[int, list[Mesh]]:
    """For each of these meshes, those of its primitives that draw something."""
    entries = {index: source.document.meshes[index] for index in sorted(indices)}
    targets = {index: morph_target_count(entry) for index, entry in entries.items()}
    primitives = [
        (index, number, primitive)
        for index, entry in entries.items()
        for number, primitive in enumerate(entry.primitives)
        if "POSITION" in primitive.attributes
    ]
    for material in source.progress.through([*{each.material: 0 for _, _, each in primitives}], MATERIALS):
        read_surface(source, material)
    users = Counter(primitive.attributes["POSITION"] for _, _, primitive in primitives)
    meshes: dict[int, list[Mesh]] = {index: [] for index in entries}
    for index, number, primitive in source.progress.through(primitives, MESHES):
        place = f"mesh {index}, primitive {number}"
        with at(place):
            source.budget.spend(MESH_BYTES)
            reader = _PrimitiveReader(source, primitive, place, users[primitive.attributes["POSITION"]])
            surface = read_surface(source, primitive.material)
            if mesh := reader.read(entries[index].name or "", surface, targets[index]):
                meshes[index].append(mesh)
    return meshes


class _Attribute(NamedTuple):
    key: Hashable  # Equal for attributes that hold the same values.
    stored: NDArray[Any]
    accessor: _schema.Accessor


class _PrimitiveReader:
    """Primitives that name the same data share its arrays."""

    def __init__(self, source: Source, primitive: _schema.Primitive, place: str, users: int) -> None:
        """`users` is the number of primitives that have this one's vertices."""
        self._source, self._primitive, self._place, self._users = source, primitive, place, users
        self._draco = extension(primitive, DRACO, _schema.DracoPrimitive)
        self._kept: NDArray[Any] | None = None
        self._size = -1  # Until the positions are read.

    def read(self, name: str, surface: Surface, targets: int) -> Mesh | None:
        source, primitive, draco = self._source, self._primitive, self._draco
        groups = (primitive.attributes, *primitive.targets)
        key = (
            "mesh",
            tuple(tuple(group.items()) for group in groups),
            draco and (draco.buffer_view, *draco.attributes.items()),
            (primitive.indices, primitive.mode, targets, surface.mapping, surface.emissive_mapping),
        )
        mesh = source.once(key, lambda: self._to_mesh(surface, targets))
        return None if mesh is None else restyled(mesh, surface.material, name)

    def _to_mesh(self, surface: Surface, targets: int) -> Mesh | None:
        attributes = self._primitive.attributes
        positions = self._attribute(attributes, "POSITION", "VEC3")
        self._size = len(positions.stored)
        corners = self._corners()
        if not corners.array.size:
            return None
        self._source.budget.spend(corners.array.size)  # For the time that checking them takes.
        joints, weights = self._influences()
        morphs_normals = any("NORMAL" in target for target in self._primitive.targets)
        glow = surface.emissive_mapping
        return Mesh(
            self._shared(positions.key, "positions", lambda: self._floats(positions)),
            corners,
            mode=MODES[corners.array.shape[1]],
            material=surface.material,
            normals=self._optional("NORMAL", "VEC3"),
            uvs=self._uvs(surface.mapping),
            emissive_uvs=None if glow is None else self._uvs(glow),
            colors=self._colors(),
            joints=joints,
            weights=weights,
            morph_positions=self._displacements("POSITION", targets) if targets else None,
            morph_normals=self._displacements("NORMAL", targets) if morphs_normals else None,
        )

    @cached_property
    def _geometry(self) -> DracoGeometry:
        assert self._draco is not None
        return read_draco(self._source, self._draco.buffer_view)

    def _attribute(self, attributes: dict[str, int], name: str, *types: str) -> _Attribute:
        source, draco, index = self._source, self._draco, attributes[name]
        accessor = accessor_at(source, index, *types)
        if draco is not None and attributes is self._primitive.attributes and name in draco.attributes:
            stored = self._geometry.attributes.get(draco.attributes[name])
            if stored is None or stored.shape[1:] != (WIDTHS[accessor.type],):
                raise GltfError(
                    f"its Draco data has no {accessor.type} of id {draco.attributes[name]}, for {name}"
                )
            key: Hashable = (id(stored), accessor.component_type, accessor.normalized)
        else:
            key, stored = identity(source, index), read_stored(source, index, *types)
            if self._size < 0 and accessor.buffer_view is None and accessor.sparse is None:
                source.warn(f"{self._place}: its positions have no data, so all are zero")
        if self._size not in (-1, len(stored)):
            raise GltfError(f"{name} has {len(stored):,} elements, for {self._size:,} vertices")
        return _Attribute(key, stored, accessor)

    def _corners(self) -> Shared:
        source, indices, mode = self._source, self._primitive.indices, self._primitive.mode
        faces = None if self._draco is None else self._geometry.faces
        if faces is not None:  # A strip comes out of Draco as a list too.
            mode = TRIANGLES if mode > TRIANGLES else mode
            return self._unrolled(id(faces), faces.size, mode, faces.ravel)
        if indices is None or self._draco is not None:
            size = self._size
            return self._unrolled(("in order", size), size, mode, lambda: np.arange(size, dtype=np.uint32))
        stored = read_stored(source, indices, "SCALAR")[:, 0]

        def order() -> NDArray[Any]:
            return as_integers(source, stored, f"accessor {indices}")

        is_pool = (self._users - 1) * self._size > MOST_REPEATED_VERTICES
        if is_pool and 0 < len(stored) < 3 * self._size:  # With more, it uses half the pool at least.
            source.budget.spend(4 * len(stored), passing=64 * len(stored))
            kept, renumbered = np.unique(order(), return_inverse=True)
            if kept[-1] < self._size and len(kept) < self._size:
                self._kept = kept
                return self._unrolled(None, len(stored), mode, lambda: renumbered.astype(np.uint32))
        return self._unrolled(identity(source, indices), len(stored), mode, order)

    def _unrolled(self, key: Hashable, count: int, mode: int, order: Callable[[], NDArray[Any]]) -> Shared:
        def make() -> NDArray[Any]:
            size = 4 * count * (1 if mode in (POINTS, LINES, TRIANGLES) else 3)
            self._source.budget.spend(size, passing=3 * size)
            return _unroll(order(), mode)

        return self._shared((key, mode), "indices", make, np.uint32)

    def _shared(
        self, key: Hashable, name: str, make: Callable[[], NDArray[Any]], dtype: type[np.generic] = np.float32
    ) -> Shared:
        if self._kept is not None:
            return Shared(name, make(), dtype)
        return self._source.once((name, key), lambda: Shared(name, make(), dtype))

    def _rows(self, attribute: _Attribute) -> NDArray[Any]:
        if self._kept is None:
            return attribute.stored
        self._source.budget.spend(0, passing=32 * len(self._kept))
        rows: NDArray[Any] = attribute.stored[self._kept]
        return rows

    def _floats(self, attribute: _Attribute) -> Floats:
        return as_floats(self._source, self._rows(attribute), attribute.accessor)

    def _finite(self, attribute: _Attribute) -> Floats:
        values = self._floats(attribute)
        # Exporters write NaN for the normals and UVs of degenerate faces.
        return values if np.isfinite(values).all() else np.where(np.isfinite(values), values, np.float32(0))

    def _optional(self, name: str, *types: str) -> Shared | None:
        if name not in self._primitive.attributes:
            return None
        attribute = self._attribute(self._primitive.attributes, name, *types)
        return self._shared(attribute.key, name, lambda: self._finite(attribute))

    def _uvs(self, mapping: UvMapping) -> Shared | None:
        uvs = self._optional(f"TEXCOORD_{mapping.uv_set}", "VEC2")
        if uvs is None or mapping == UvMapping(mapping.uv_set):
            return uvs

        def make() -> Floats:
            self._source.budget.spend(uvs.array.nbytes, passing=6 * uvs.array.nbytes)
            return mapping.apply(uvs.array)

        return self._shared((uvs, mapping), "uvs", make)

    def _colors(self) -> Floats | None:
        if (colors := self._optional("COLOR_0", "VEC3", "VEC4")) is None:
            return None
        self._source.budget.spend(3 * 16 * len(colors.array))  # These, and the mesh's copy as RGBA.
        clamped: Floats = colors.array.clip(0, 1)
        return clamped

    def _displacements(self, name: str, targets: int) -> Shared:
        shape = (targets, self._size if self._kept is None else len(self._kept), 3)
        given = {
            number: self._attribute(target, name, "VEC3")
            for number, target in enumerate(self._primitive.targets)
            if name in target
        }

        def make() -> Floats:
            self._source.budget.spend(9 * math.prod(shape))  # This array, its check, and the mesh's copy.
            stacked = np.zeros(shape, np.float32)
            for number, attribute in given.items():
                stacked[number] = self._finite(attribute)
            return stacked

        return self._shared((shape, *((number, each.key) for number, each in given.items())), "targets", make)

    def _influences(self) -> tuple[NDArray[Any], Floats] | tuple[None, None]:
        attributes, joints, weights = self._primitive.attributes, [], []
        for number in itertools.count():
            if f"JOINTS_{number}" not in attributes or f"WEIGHTS_{number}" not in attributes:
                break
            stored = self._rows(self._attribute(attributes, f"JOINTS_{number}", "VEC4"))
            joints.append(as_integers(self._source, stored, f"JOINTS_{number}"))
            weights.append(self._finite(self._attribute(attributes, f"WEIGHTS_{number}", "VEC4")))
        if sum(name.startswith(("JOINTS_", "WEIGHTS_")) for name in attributes) > 2 * len(joints):
            self._source.warn(f"{self._place}: joints or weights that lack their other half are left out")
        if not joints:
            return None, None
        slots = len(joints) * joints[0].size
        self._source.budget.spend(16 * slots, passing=64 * slots)  # The mesh sorts and scales them.
        return np.hstack(joints), np.hstack(weights).clip(0)  # Rounding leaves some slightly negative.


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
