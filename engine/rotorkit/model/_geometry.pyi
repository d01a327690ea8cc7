from typing import Any, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._types import FloatArray, VectorLike
from ..algebra import Vec3
from ..animation._joints import Joints
from ..scene import Node, NodeGroup

@final
class Shape:
    def __new__(cls, mesh: Any) -> Shape: ...

@final
class Placement:
    def __new__(
        cls, mesh: Any, shape: Shape, nodes: NodeGroup, skin: Joints | None, weights: FloatArray
    ) -> Placement: ...
    @property
    def mesh(self) -> Any: ...
    def vertices(self, by_rotors: bool) -> FloatArray: ...

def bounds_of(parts: list[Placement], by_rotors: bool) -> tuple[Vec3, Vec3]: ...
def cast_one(
    parts: list[Placement], origin: VectorLike, heading: VectorLike, max_distance: float, by_rotors: bool
) -> tuple[Node, Vec3, float, Any, Vec3] | None: ...
def cast_many(
    parts: list[Placement],
    numbering: list[tuple[int, int]],
    origins: ArrayLike,
    directions: ArrayLike,
    max_distance: ArrayLike,
    by_rotors: bool,
) -> tuple[FloatArray, FloatArray, FloatArray, NDArray[np.intp]]: ...
