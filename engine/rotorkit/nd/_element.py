"""The arithmetic of multivectors: parts, products and operators."""

import math
from collections.abc import Iterator
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._core._checks import finite_number, whole_number
from .._core._types import FloatArray
from . import _checks as check
from ._space import Space
from ._tables import Product, tables_for

_NUMBERS = (int, float, np.integer, np.floating)
E = TypeVar("E", bound="Element")


class Element:
    """What the mathematics needs of a `Multivector`: coefficients in a space, and their products."""

    __slots__ = ("_algebra", "_coefficients", "_matrix", "_size")
    __array_priority__ = 1.0  # so that a NumPy scalar on the left leaves the product to this class

    @property
    def algebra(self) -> Space[Self]:
        """The algebra that this belongs to."""
        return self._algebra

    @property
    def s(self) -> float:
        """The scalar part."""
        return float(self._coefficients[0])

    @property
    def grades(self) -> tuple[int, ...]:
        """The grades that are present, apart from rounding."""
        return self._grades_above(check.ROUNDING)

    @property
    def is_odd(self) -> bool:
        """Whether there are odd grades only, as in a mirror."""
        return {grade % 2 for grade in self.grades} == {1}

    def grade(self, *grades: int) -> Self:
        """The part that has these grades."""
        wanted = [whole_number("a grade", grade) for grade in grades]
        return self._scaled(np.array([g in wanted for g in range(9)])[self._algebra._tables.grades])

    def __getitem__(self, blade: str) -> float:
        """The coefficient of a named blade, such as "e12"."""
        slot, sign = self._algebra._find_blade(blade)
        return sign * float(self._coefficients[slot])

    def wedge(self, other: Self | float) -> Self:
        """The outer product: grades r and s give grade r + s."""
        return self._times(other, "outer")

    def dot(self, other: Self | float) -> Self:
        """The inner product: grades r and s give grade |r - s|."""
        return self._times(other, "dot")

    def left_contraction(self, other: Self | float) -> Self:
        """self⌋other: grades r and s give grade s - r, or nothing if r > s."""
        return self._times(other, "left")

    def right_contraction(self, other: Self | float) -> Self:
        """self⌊other: grades r and s give grade r - s, or nothing if s > r."""
        return self._times(other, "right")

    def scalar_product(self, other: Self | float) -> float:
        """The scalar part of the geometric product."""
        return self._times(other, "geometric").s

    def reverse(self) -> Self:
        """Every blade with its vectors in the opposite order. Also written `~x`."""
        return self._scaled(self._algebra._tables.reverse_signs)

    def involute(self) -> Self:
        """This with its odd grades negated."""
        return self._scaled((-1.0) ** self._algebra._tables.grades)

    def dual(self) -> Self:
        """X I⁻¹, for the pseudoscalar I. For this purpose null basis vectors count as squaring to +1."""
        return self._times_pseudoscalar(
            ~self.algebra.pseudoscalar * (-1) ** self._algebra.signature.count(-1)
        )

    def undual(self) -> Self:
        """The multivector whose dual is this one."""
        return self._times_pseudoscalar(self.algebra.pseudoscalar)

    def magnitude(self) -> float:
        """The square root of the size of the scalar part of X X~. It is 0 for a null vector."""
        size = self._size
        return size and size * math.sqrt(abs((self / size).scalar_product(~self / size)))

    def normalized(self) -> Self:
        """This divided by its magnitude."""
        magnitude = self.magnitude()
        if magnitude <= math.sqrt(check.ROUNDING) * self._size:
            raise ValueError(f"{self} is null: it has no magnitude to divide by")
        return self / magnitude

    def inverse(self) -> Self:
        """The multivector whose product with this one is 1; for a versor, V~ / (V V~)."""
        size = self._size
        if size:
            unit = self / size
            square = unit * ~unit
            if (square - square.s)._size <= check.ROUNDING:
                if abs(square.s) > check.ROUNDING:
                    return ~unit / square.s / size
            else:
                matrix = self.algebra._tables.right_multiplier(np.asarray(unit))
                if np.linalg.cond(matrix) < 1 / check.ROUNDING:
                    return self._with(np.linalg.solve(matrix.T, np.eye(len(self))[0])) / size
        raise ValueError(f"{self} is null: it has no inverse")

    def to_vector(self) -> FloatArray:
        """The coordinates of this vector."""
        if not self._has_only(1):
            raise ValueError(f"{self} is not a vector")
        return self._coefficients[1 : self._algebra.dimension + 1].copy()

    def isclose(self, other: Self | float, tolerance: float = 1e-9) -> bool:
        """Whether no coefficient differs by more than `tolerance`. R and -R are not close."""
        return (self - own(self.algebra, other))._size <= tolerance

    def __add__(self, other: Self | float) -> Self:
        if not isinstance(other, (Element, *_NUMBERS)):
            return NotImplemented
        with np.errstate(over="ignore"):
            return self._with(self._coefficients + own(self.algebra, other)._coefficients)

    def __radd__(self, other: float) -> Self:
        return self.__add__(other)

    def __sub__(self, other: Self | float) -> Self:
        return self + -own(self.algebra, other)

    def __rsub__(self, other: float) -> Self:
        return (-self).__add__(other)

    def __neg__(self) -> Self:
        return self._scaled(-1.0)

    def __mul__(self, other: Self | float) -> Self:
        if isinstance(other, _NUMBERS):
            return self._scaled(finite_number("a factor", float(other)))
        return self._times(other, "geometric")

    def __rmul__(self, other: float) -> Self:
        return self * other

    def __truediv__(self, other: Self | float) -> Self:
        if not isinstance(other, _NUMBERS):
            return self * own(self.algebra, other).inverse()
        if other == 0:
            raise ZeroDivisionError("division of a multivector by zero")
        with np.errstate(over="ignore"):
            return self._with(self._coefficients / finite_number("a divisor", float(other)))

    def __rtruediv__(self, other: float) -> Self:
        return self.inverse() * other

    def __xor__(self, other: Self | float) -> Self:
        return self.wedge(other)

    def __rxor__(self, other: float) -> Self:
        return self.wedge(other)

    def __invert__(self) -> Self:
        return self.reverse()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _NUMBERS):
            return bool(self.s == other) and not self._coefficients[1:].any()
        if not isinstance(other, Element):
            return NotImplemented
        return self._algebra == other._algebra and np.array_equal(self._coefficients, other._coefficients)

    def __hash__(self) -> int:
        return hash(self._coefficients.tobytes() if self._coefficients[1:].any() else self.s)

    def __bool__(self) -> bool:
        return bool(self._coefficients.any())

    def __len__(self) -> int:
        return len(self._coefficients)

    def __iter__(self) -> Iterator[float]:
        return map(float, self._coefficients)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> FloatArray:
        if copy is None:  # NumPy 1 does not take None
            return np.asarray(self._coefficients, dtype=dtype)
        return np.array(self._coefficients, dtype=dtype, copy=copy)

    def __format__(self, spec: str) -> str:
        """As a person would write it. `spec` is for each coefficient; terms that round to 0 are left out."""
        terms = []
        dust = check.ROUNDING * self._size
        for name, value in zip(self._algebra.blade_names, self, strict=True):
            digits = format(abs(value), spec or ".6g")
            if abs(value) > dust and any(digit in digits for digit in "123456789"):
                term = digits if name == "1" else name if digits == "1" else f"{digits} {name}"
                terms.append(f"{'-' if value < 0 else '+'} {term}")
        text = " ".join(terms) or "+ 0"
        return text[2:] if text[0] == "+" else f"-{text[2:]}"

    def __repr__(self) -> str:
        return format(self)

    def _with(self, coefficients: FloatArray) -> Self:
        """A result in the same algebra. It takes the array over, and skips the checks meant for callers."""
        result: Self = object.__new__(self._algebra._kind)
        result._hold(self._algebra, coefficients)
        return result

    def _hold(self, algebra: Space[Any], coefficients: FloatArray) -> None:
        self._algebra, self._coefficients = algebra, coefficients
        self._matrix: FloatArray | None = None
        # The largest coefficient, which sets the scale of rounding whatever the metric.
        self._size = float(np.abs(coefficients).max())
        if not math.isfinite(self._size):
            raise OverflowError("the result is too large for a float")
        coefficients += 0.0  # turns -0.0 into 0.0, so that equal values hash alike
        coefficients.flags.writeable = False

    def _scaled(self, factors: ArrayLike) -> Self:
        with np.errstate(over="ignore"):
            return self._with(self._coefficients * np.asarray(factors))

    def _times(self, other: Self | float, product: Product) -> Self:
        right = own(self.algebra, other)._coefficients
        return self._with(self._algebra._tables.multiply(self._coefficients, right, product))

    def _times_pseudoscalar(self, pseudoscalar: Self) -> Self:
        tables = tables_for(tuple(square or 1 for square in self._algebra.signature))
        return self._with(tables.multiply(self._coefficients, pseudoscalar._coefficients))

    def _grades_above(self, share: float) -> tuple[int, ...]:
        present = np.abs(self._coefficients) > share * self._size
        return tuple(sorted(set(self._algebra._tables.grades[present].tolist())))

    def _has_only(self, *grades: int) -> bool:
        return set(self._grades_above(check.SLACK)) <= set(grades)


def own(algebra: Space[E], value: object) -> E:
    """`value`, a number or a multivector of `algebra`, as the latter."""
    if isinstance(value, _NUMBERS):
        return algebra.scalar(float(value))
    if not isinstance(value, algebra._kind):
        raise TypeError(
            f"expected a Multivector or a number, not {type(value).__name__}; "
            "Algebra.vector and Algebra.from_3d convert"
        )
    if value.algebra is not algebra and value.algebra != algebra:
        raise ValueError(f"a multivector of {value.algebra} does not mix with one of {algebra}")
    return value
