"""Products of vectors: their inverse, their sandwich and their matrix."""

import math
from collections.abc import Callable

import numpy as np

from .._core._types import FloatArray
from ._checks import ROUNDING, SLACK
from ._element import E, Element
from ._space import Space

# A matrix whose entries were rounded to four digits is this far from keeping lengths.
MATRIX_SLACK = 1e-3


def parity(versor: Element) -> int:
    parities = {grade % 2 for grade in versor._grades_above(SLACK)}
    if len(parities) > 1:
        raise ValueError(f"{versor} is not a versor: it mixes even and odd grades")
    return max(parities, default=0)


def grade_of_blade(blade: Element) -> int:
    """The grade of an outer product of vectors, or ValueError for anything else."""
    grades = blade._grades_above(SLACK)
    if len(grades) == 1:
        # A blade of grade k is annihilated by the wedge with just the k directions that lie in it.
        unit = blade / blade._size
        wedges = np.array([np.asarray(e ^ unit) for e in blade.algebra.basis]).reshape(-1, len(unit))
        outside = np.linalg.matrix_rank(wedges, tol=SLACK * 100) if wedges.size else 0
        if outside == blade.algebra.dimension - grades[0]:
            return grades[0]
    raise ValueError(f"{blade} is not a blade, so it stands for no subspace")


def sandwich(versor: E, x: E, flips: Callable[[int], int]) -> E:
    """V X V⁻¹, with each grade k negated `flips(k)` times."""
    result, back = x.algebra.scalar(0), versor.inverse()
    for grade in x._grades_above(0):
        # A versor keeps grades, so whatever lands in another is rounding.
        result += (versor * x.grade(grade) * back).grade(grade) * (-1 if flips(grade) % 2 else 1)
    return result


def reflect(x: E, subspace: E, subspace_is_dual: bool, x_is_dual: bool) -> E:
    a, n = grade_of_blade(subspace), x.algebra.dimension
    flips_per_grade = a if subspace_is_dual else a + 1
    # A dual also changes sign when the reflection turns the whole space over.
    reversed_directions = a if subspace_is_dual else n - a
    return sandwich(subspace, x, lambda k: k * flips_per_grade + (reversed_directions if x_is_dual else 0))


def to_matrix(versor: Element) -> FloatArray:
    sign, back = -1 if parity(versor) else 1, versor.inverse()
    n, tables = versor.algebra.dimension, versor.algebra._tables
    # Rows: V e V⁻¹ for each basis vector e.
    left = np.array([np.asarray(versor * e) for e in versor.algebra.basis]).reshape(n, len(versor))
    images = left @ tables.right_multiplier(np.asarray(back))
    stray = np.abs(images[:, tables.grades != 1]).max(initial=0)
    unit = versor / versor._size
    square = unit * ~unit
    if stray > SLACK * versor._size * back._size or (square - square.s)._size > SLACK:
        raise ValueError(f"{versor} is not a versor: it is no product of vectors")
    matrix: FloatArray = sign * images[:, 1 : n + 1].T + 0.0
    return matrix


def from_matrix(algebra: Space[E], m: FloatArray) -> E:
    """Mirror the image of each basis vector back into place; the versor is the product of the mirrors."""
    n, metric = algebra.dimension, np.diag(algebra.signature)
    if m.shape != (n, n):
        raise ValueError(f"m must have the shape ({n}, {n}), not {m.shape}")
    rounding = ROUNDING * max(1, np.abs(m).max(initial=0)) ** 2
    error = np.abs(m.T @ metric @ m - metric).max(initial=0)
    if not error <= MATRIX_SLACK + rounding:
        raise ValueError(f"m is no rotation or reflection of {algebra}: it changes lengths or angles")
    for _ in range(4 if error > rounding else 0):  # Newton's steps to the nearest one that is
        m = m - m @ metric @ (m.T @ metric @ m - metric) / 2

    versor = algebra.scalar(1)
    remaining = np.flatnonzero(algebra.signature).tolist()
    while remaining:
        i = max(remaining, key=np.abs(m.diagonal()).__getitem__)
        remaining.remove(i)
        # The squares of image - e and image + e add up to 4 e², so one of them is far from null.
        side, half_square = math.copysign(1, m[i, i]), 1 + abs(m[i, i])
        e = np.eye(n)[i]
        normal = m[:, i] + side * e
        # m keeps inner products, so those with the normal can be read off; summing them would lose a boost.
        m = m - np.outer(normal, e + side * m[i]) / half_square
        versor = versor * algebra.vector(normal / math.sqrt(2 * half_square))
        if side > 0:  # that mirror took the image to -e
            m[i] *= -1
            versor = versor * algebra.basis[i]
    null = np.equal(algebra.signature, 0)
    if not np.allclose(m[:, null], np.eye(n)[:, null], atol=MATRIX_SLACK):
        raise ValueError("m is no versor's matrix: it moves a null basis vector")
    leading = next(value for value in versor if abs(value) > SLACK * versor._size)
    return versor * math.copysign(1, leading)


def between(a: E, b: E) -> E:
    algebra, a, b = a.algebra, a.normalized(), b.normalized()
    sign = math.copysign(1, a.scalar_product(a))
    if sign * b.scalar_product(b) < 0:
        raise ValueError(f"no rotor takes {a} to {b}: one squares to +1 and the other to -1")
    metric = np.multiply(algebra.signature, sign)
    start, end = a.to_vector(), b.to_vector()
    along = float(start * metric @ end)
    # Near parallel or opposite, this difference is exact where end - along * start would be rounding.
    across = end - math.copysign(1, along) * start
    across -= start * (start * metric @ across)
    size, sine_squared = math.hypot(*across), float(across * metric @ across)
    plane: E = (algebra.vector(across) ^ a) * sign
    if size >= ROUNDING / 10 and sine_squared > SLACK * size**2:
        half = math.atan2(math.sqrt(sine_squared), along) / 2
        return math.cos(half) + plane * (math.sin(half) / math.sqrt(sine_squared))
    plane *= size >= ROUNDING / 10
    boost = (1 + abs(along) + plane * math.copysign(1, along)) / math.sqrt(2 + 2 * abs(along))
    if along > 0:
        return boost
    # No boost or shift reaches the far side, so a half turn comes first.
    alike = metric > 0
    if alike.sum() < 2:
        raise ValueError(f"no rotor takes {a} to {b}: they point opposite ways, with no plane to turn in")
    part = start * alike
    aside = np.eye(len(start))[np.argmin(np.where(alike, np.abs(start), np.inf))]
    aside -= part * (part @ aside) / (part @ part)
    return boost * (algebra.vector(aside).normalized() ^ a) * sign


def nearest_rotor(x: E) -> E | None:
    """The rotor R of x = R S, with S its own reverse and positive, by Newton's steps; or None."""
    try:
        for _ in range(60):
            x, before = (x + ~x.inverse()) / 2, x
            if x.isclose(before, ROUNDING * x._size**3):
                to_matrix(x)  # refuses what is no versor
                return x
    except ValueError:
        pass
    return None
