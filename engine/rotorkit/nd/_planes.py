"""Splitting a bivector, or a rotation, into planes that commute."""

import math
from typing import Any

import numpy as np

from .._core._types import FloatArray
from ._checks import ROUNDING
from ._element import E, Element
from ._space import Space


def is_euclidean(algebra: Space[Any]) -> bool:
    return set(algebra.signature) <= {1}


def is_spacetime(algebra: Space[Any]) -> bool:
    return sorted(algebra.signature) in ([-1, 1, 1, 1], [-1, -1, -1, 1])


def is_one_plane(bivector: Element) -> bool:
    unit = bivector / (bivector._size or 1)
    return (unit ^ unit)._size <= ROUNDING


def split(bivector: E) -> tuple[E, ...]:
    if not bivector._has_only(2):
        raise ValueError(f"{bivector} is not a bivector")
    bivector = bivector.grade(2)
    if is_one_plane(bivector):
        return (bivector,) if bivector else ()
    size = bivector._size
    if is_euclidean(bivector.algebra):
        return tuple(plane * size for plane in _split_euclidean(bivector / size))
    if is_spacetime(bivector.algebra):
        return tuple(plane * size for plane in _split_spacetime(bivector / size))
    raise ValueError(
        f"the split into planes needs a Euclidean algebra or 3+1 spacetime, not {bivector.algebra}"
    )


def _split_euclidean(bivector: E) -> list[E]:
    """Take off the largest plane, again and again. Where planes are equally large, any choice is right."""
    algebra, n = bivector.algebra, bivector.algebra.dimension
    skew = np.zeros((n, n))
    skew[np.triu_indices(n, 1)] = np.asarray(bivector)[algebra._tables.grades == 2]
    skew -= skew.T
    planes: list[E] = []
    while len(planes) < n // 2 and np.abs(skew).max() > ROUNDING:
        u = np.linalg.svd(skew)[0][:, 0]
        v = u @ skew
        planes.append(algebra.vector(u) ^ algebra.vector(v))
        skew -= np.outer(u, v) - np.outer(v, u)
    return planes


def _split_spacetime(bivector: E) -> list[E]:
    """The boost, then the turn. Their squares are the roots of a quadratic, and their product is B∧B/2."""
    product = (bivector ^ bivector) / 2
    square = (bivector * bivector).s
    gap = math.hypot(square, 2 * product.magnitude())
    boost = (bivector * ((square + gap) / 2 - product)).grade(2) / gap
    return [boost, bivector - boost]


def turns_of(algebra: Space[E], rotation: FloatArray) -> list[tuple[E, float]]:
    """(unit plane, angle in [0, pi]) for each plane in which a Euclidean rotation matrix turns."""
    turns = []
    rest = np.eye(algebra.dimension)  # columns that span what has not been dealt with
    while rest.shape[1] >= 2:
        inner = rest.T @ rotation @ rest
        values, vectors = np.linalg.eig(inner)
        best = np.argmax(values.imag)
        if values[best].imag > ROUNDING:
            spanning = np.column_stack([vectors[:, best].real, vectors[:, best].imag])
            frame = np.linalg.qr(spanning, mode="complete")[0]
        else:
            # Only half turns and fixed directions are left; eigh lists the former first.
            cosines, frame = np.linalg.eigh(inner + inner.T)
            if cosines[1] > 0:
                break
        u, v = (rest @ frame[:, :2]).T
        angle = math.atan2(v @ rotation @ u - u @ rotation @ v, u @ rotation @ u + v @ rotation @ v)
        turns.append(((algebra.vector(u) ^ algebra.vector(v)) * math.copysign(1, angle), abs(angle)))
        rest = rest @ frame[:, 2:]
    return turns
