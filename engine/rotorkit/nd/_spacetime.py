"""Boosts: turns in a plane that holds the time axis."""

from typing import Any

import numpy as np

from .._core._types import VectorLike
from . import _checks as check
from ._element import E, Element, own
from ._exponential import exp
from ._space import Space


def time_axis(algebra: Space[Any]) -> int:
    """The index of the one basis vector whose square differs in sign from the others'."""
    signature = algebra.signature
    for square in (-1, 1):
        if signature.count(square) == 1 and signature.count(-square) == len(signature) - 1 > 0:
            return signature.index(square)
    raise ValueError(f"a boost needs exactly one direction of time, as in Algebra.spacetime(), not {algebra}")


def space_vector(algebra: Space[E], value: VectorLike | E) -> E:
    time = time_axis(algebra)
    if isinstance(value, Element):
        coordinates = own(algebra, value).to_vector()
        if abs(coordinates[time]) > check.SLACK * value._size:
            raise ValueError(f"{value} is not a direction in space: it has a part along time")
        value = np.delete(coordinates, time)
    coordinates = check.numbers("a vector in space", value)
    if coordinates.shape != (algebra.dimension - 1,):
        raise ValueError(f"space has {algebra.dimension - 1} coordinates here, not shape {coordinates.shape}")
    return algebra.vector(np.insert(coordinates, time, 0))


def boost(algebra: Space[E], direction: VectorLike | E, rapidity: float) -> E:
    along = space_vector(algebra, direction)
    if not along:
        raise ValueError("a boost's direction must not be zero")
    time = algebra.basis[time_axis(algebra)]
    return exp(along.normalized() / time * (rapidity / 2))
