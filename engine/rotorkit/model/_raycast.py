"""What a ray hits, computed on the CPU from the scene as it stands."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._saving import PICKLE_VERSION, check_pickle_version
from .._core._types import FloatArray, VectorLike
from ..algebra import Vec3
from ..animation import Skinning
from ..animation._skin import by_rotors
from ..scene import Node
from ._geometry import Placement, cast_many, cast_one
from ._mesh import Mesh
from ._model import Model
from ._part import Part


class _HitFields(NamedTuple):
    node: Node
    point: Vec3
    distance: float
    mesh: Mesh


class Hit(_HitFields):
    """Where a ray first meets a surface. `point` is in world space, `distance` from the ray's origin.

    `normal` is the triangle's, in world space, on the side that the ray came from. A hit unpacks into the
    other four.
    """

    __module__ = "rotorkit.model"
    normal: Vec3 = Vec3(0, 0, 0)  # `_make` does not call __new__.

    def __new__(
        cls, node: Node, point: Vec3, distance: float, mesh: Mesh, normal: Vec3 | None = None
    ) -> Self:
        hit = tuple.__new__(cls, (node, point, distance, mesh))
        if normal is not None:
            hit.normal = normal
        return hit

    def _replace(self, /, **changes: Any) -> Self:
        fields: dict[str, Any] = self._asdict() | {"normal": self.normal} | changes
        return type(self)(**fields)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (*self, self.normal), PICKLE_VERSION

    def __setstate__(self, version: int) -> None:
        check_pickle_version(version)


def raycast(
    items: Model | Part | Iterable[Model | Part],
    origin: VectorLike,
    direction: VectorLike,
    max_distance: float = math.inf,
    *,
    skinning: Skinning = "matrix",
) -> Hit | None:
    """The first triangle that a ray meets among models and parts, as they are drawn; None for a miss.

    Hidden nodes, back faces that are not drawn, lines and points are not hit. Texture alpha is not looked at.
    """
    return first_hit(_placements(items), origin, direction, max_distance, skinning)


def raycast_many(
    items: Model | Part | Iterable[Model | Part],
    origins: ArrayLike,
    directions: ArrayLike,
    max_distance: ArrayLike = math.inf,
    *,
    skinning: Skinning = "matrix",
) -> tuple[FloatArray, FloatArray, FloatArray, NDArray[np.intp]]:
    """`raycast` for N rays, each argument one value for all or one for each.

    Returns (N,) distances, (N, 3) points, (N, 3) normals and (N,) instances; a miss has infinity, NaN and -1.
    The instances are counted through the items: `count` for each Model, and one for each node of a Part.
    """
    listed = list(items) if isinstance(items, Iterable) else [items]
    parts, numbering, first = _placements(listed), [], 0
    for item in listed:
        count, shares = (len(item.nodes), 1) if isinstance(item, Part) else (item.count, len(item.parts))
        numbering += [(first, count)] * shares
        first += count
    return cast_many(parts, numbering, origins, directions, max_distance, by_rotors(skinning))


def first_hit(
    parts: list[Placement], origin: VectorLike, direction: VectorLike, max_distance: float, skinning: Skinning
) -> Hit | None:
    found = cast_one(parts, origin, direction, max_distance, by_rotors(skinning))
    return None if found is None else Hit(*found)


def _placements(items: Model | Part | Iterable[Model | Part]) -> list[Placement]:
    parts: list[Placement] = []
    for item in items if hasattr(items, "__iter__") else (items,):
        if isinstance(item, Model):
            parts += item._placements
        elif isinstance(item, Part):
            parts.append(item._placement)
        else:
            hint = "; Part(mesh, nodes) places it" if isinstance(item, Mesh) else ""
            raise TypeError(f"items must be Models and Parts, not {type(item).__name__}{hint}")
    return parts
