from typing import TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._types import FloatArray, VectorLike
from ..algebra import Rotor3, Vec3
from ..scene import Node, NodeGroup

_Rows: TypeAlias = ArrayLike | VectorLike
_Range: TypeAlias = tuple[Vec3, float, float, float]

@overload
def two_bone(
    upper: Node,
    middle: Node,
    end: Node,
    target: VectorLike,
    pole: VectorLike | None = None,
    weight: float = 1,
    soften: float = 0,
) -> bool: ...
@overload
def two_bone(
    upper: NodeGroup,
    middle: NodeGroup,
    end: NodeGroup,
    target: _Rows,
    pole: _Rows | None = None,
    weight: ArrayLike = 1,
    soften: ArrayLike = 0,
) -> NDArray[np.bool_]: ...
def aim(
    node: Node | NodeGroup,
    target: _Rows,
    forward: _Rows = (0, 0, -1),
    up: _Rows | None = None,
    max_angle: ArrayLike = ...,
    weight: ArrayLike = 1,
) -> None: ...
def use_kernels(build: str | None = None) -> None: ...
def clamp(rotor: Rotor3 | ArrayLike, limit: _Range) -> Rotor3 | FloatArray: ...
def unit_axis(value: VectorLike, name: str) -> Vec3: ...
def check_chain(joints: tuple[Node | NodeGroup, ...]) -> None: ...
def solve_chain(
    joints: tuple[Node | NodeGroup, ...],
    limits: tuple[_Range, ...],
    rests: FloatArray,
    target: _Rows,
    rotor: Rotor3 | ArrayLike | None,
) -> float | FloatArray: ...
