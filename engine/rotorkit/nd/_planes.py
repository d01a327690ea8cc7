"""Splitting a bivector, or a rotation, into planes that commute."""

import contextlib
import itertools
import math
import operator
from typing import Any

import numpy as np

from .._core._types import FloatArray
from ._checks import ROUNDING, SLACK
from ._element import E, Element
from ._space import Space


def is_definite(algebra: Space[Any]) -> bool:
    """Whether all directions are alike, so that every plane is one of ordinary turns."""
    return set(algebra.signature) in ({1}, {-1})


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
    if is_definite(bivector.algebra):
        return tuple(plane * size for plane in _split_definite(bivector / size))
    planes = _split_indefinite(bivector / size)
    if not planes or not _are_commuting_planes(planes):
        raise ValueError(f"{bivector} is no sum of real planes that commute")
    return tuple(plane * size for plane in planes)


def _are_commuting_planes(planes: list[E]) -> bool:
    slack = SLACK * max(plane._size for plane in planes) ** 2
    return all((a ^ a)._size <= slack for a in planes) and all(
        (a * b - b * a)._size <= slack for a, b in itertools.combinations(planes, 2)
    )


def _split_definite(bivector: E) -> list[E]:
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


def _split_indefinite(bivector: E) -> list[E]:
    """The caller checks the result, as there may be no right one."""
    planes: list[E] = []
    for _ in range(bivector.algebra.dimension // 2 - 1):
        if pair := _split_in_two(bivector):
            return planes + pair
        if (plane := _largest_plane(bivector)) is None:
            return []
        planes.append(plane)
        bivector -= plane
        if (bivector ^ bivector)._size <= 100 * ROUNDING * bivector._size:
            break
    return [*planes, bivector]


def _split_in_two(bivector: E) -> list[E]:
    """Two planes whose squares are well apart, the greater first: a boost or a shift, then a turn.

    The squares are the roots of a quadratic, and the planes' product is B∧B/2.
    """
    product = (bivector ^ bivector) / 2
    square = (bivector * bivector).s
    gap_squared = square**2 - 4 * (product * product).s
    if gap_squared <= square**2 / 100 or (product ^ bivector)._size > ROUNDING * product._size:
        return []
    gap = math.sqrt(gap_squared)
    first = (bivector * ((square + gap) / 2 - product)).grade(2) / gap
    return [first, bivector - first]


def _largest_plane(bivector: E) -> E | None:
    """v -> v⌋B, done twice, scales the vectors of each plane by its square. One of them gives the plane."""
    once = np.array([e.left_contraction(bivector).grade(1).to_vector() for e in bivector.algebra.basis]).T
    twice = once @ once
    square = max(np.linalg.eigvals(twice), key=abs).real
    _, residues, rows = np.linalg.svd(twice - square * np.eye(len(twice)))
    count = max(2, int((residues <= ROUNDING * np.abs(twice).max()).sum()))
    squares, vectors = _orthogonal_vectors(bivector.algebra, rows[-count:])
    best = int(np.argmax(np.abs(squares)))
    if abs(squares[best]) <= SLACK:
        return None
    return vectors[best].inverse() ^ vectors[best].left_contraction(bivector)


def is_circular(plane: Element) -> bool:
    unit = plane / (plane._size or 1)
    return unit.scalar_product(unit) < -ROUNDING


def circular_plane_commuting_with(bivector: E) -> E | None:
    """A unit plane of ordinary turns that commutes with this bivector: its own largest, if that is sound."""
    slots = bivector.algebra._tables.grades == 2
    blades = [bivector._with(row) for row in np.eye(len(slots))[slots]]
    rounding = 10 * ROUNDING * max(bivector._size, 1)
    # A tiny plane beside a large one is mostly rounding, but can be found among all that commutes.
    commutators = np.array([np.asarray(blade * bivector - bivector * blade) for blade in blades])
    _, sizes, rows = np.linalg.svd(commutators.T, full_matrices=False)
    span = rows[sizes <= rounding]
    mixes = np.linalg.eigh(span * [blade.scalar_product(blade) for blade in blades] @ span.T)[1]
    most_circular = sum(map(operator.mul, blades, mixes[:, 0] @ span), bivector * 0)

    planes: list[E] = []
    for source in (bivector, most_circular):
        with contextlib.suppress(ValueError):
            circles = sorted(filter(is_circular, split(source)), key=lambda plane: -plane.magnitude())
            planes += [plane.normalized() for plane in circles]

    def fault(plane: E) -> float:
        return max((plane * bivector - bivector * plane)._size, (plane ^ plane)._size, rounding)

    best = min(planes, key=fault, default=None)
    return best if best is None or best.scalar_product(bivector) <= 0 else -best


def circular_plane_in(blade: E) -> E | None:
    wedges = np.array([np.asarray(e ^ blade) for e in blade.algebra.basis]).T / blade._size
    _, sizes, rows = np.linalg.svd(wedges, full_matrices=False)
    _, vectors = _orthogonal_vectors(blade.algebra, rows[sizes <= SLACK])
    return next(filter(is_circular, itertools.starmap(operator.xor, itertools.pairwise(vectors))), None)


def _orthogonal_vectors(algebra: Space[E], span: FloatArray) -> tuple[FloatArray, list[E]]:
    """Vectors at right angles that span what these rows do, and their squares, from the least up."""
    squares, mixes = np.linalg.eigh(span * algebra.signature @ span.T)
    return squares, [algebra.vector(row) for row in mixes.T @ span]


def turns_of(algebra: Space[E], rotation: FloatArray) -> list[tuple[E, float]]:
    """(unit plane, angle in [0, pi]) for each plane in which a rotation of a definite space turns."""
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
        sense = math.copysign(1, angle) * algebra.signature[0]
        turns.append(((algebra.vector(u) ^ algebra.vector(v)) * sense, abs(angle)))
        rest = rest @ frame[:, 2:]
    return turns
