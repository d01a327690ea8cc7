"""The elements of an algebra, and their products."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._core._checks import finite_number, whole_number
from .._core._saving import PICKLE_VERSION, check_pickle_version
from .._core._types import FloatArray
from ..algebra import Bivector3, Rotor3, Vec3, Versor3
from . import _checks as check
from . import _exponential, _planes, _three, _versors
from ._tables import Product, tables_for

if TYPE_CHECKING:
    from ._algebra import Algebra

_NUMBERS = (int, float, np.integer, np.floating)


class Multivector:
    """An immutable element of an `Algebra`: a sum of a scalar, a vector, a bivector and so on.

    `*` is the geometric product, `^` the outer product and `~` the reverse. Python gives `^` a lower
    precedence than `+`, so put a wedge in brackets. The `Algebra` has the convenient constructors; this one
    takes a coefficient for each of `algebra.blade_names`.
    """

    __module__ = "rotorkit.nd"
    __slots__ = ("_algebra", "_coefficients", "_matrix", "_size")
    _matrix: FloatArray | None
    __array_priority__ = 1.0  # so that a NumPy scalar on the left leaves the product to this class

    def __init__(self, algebra: Algebra, coefficients: ArrayLike) -> None:
        if not hasattr(algebra, "blade_names"):
            raise TypeError(f"algebra must be an Algebra, not {type(algebra).__name__}")
        values = check.numbers("a multivector", coefficients)
        if values.shape != (len(algebra.blade_names),):
            raise ValueError(
                f"{algebra} has {len(algebra.blade_names)} coefficients, not shape {values.shape}"
            )
        self._hold(algebra, values)

    # Parts

    @property
    def algebra(self) -> Algebra:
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

    def grade(self, *grades: int) -> Multivector:
        """The part that has these grades."""
        wanted = [whole_number("a grade", grade) for grade in grades]
        return self._scaled(np.array([g in wanted for g in range(9)])[self._algebra._tables.grades])

    def __getitem__(self, blade: str) -> float:
        """The coefficient of a named blade, such as "e12"."""
        slot, sign = self._algebra._find_blade(blade)
        return sign * float(self._coefficients[slot])

    # Products

    def wedge(self, other: Multivector | float) -> Multivector:
        """The outer product: grades r and s give grade r + s."""
        return self._times(other, "outer")

    def dot(self, other: Multivector | float) -> Multivector:
        """The inner product: grades r and s give grade |r - s|."""
        return self._times(other, "dot")

    def left_contraction(self, other: Multivector | float) -> Multivector:
        """self⌋other: grades r and s give grade s - r, or nothing if r > s."""
        return self._times(other, "left")

    def right_contraction(self, other: Multivector | float) -> Multivector:
        """self⌊other: grades r and s give grade r - s, or nothing if s > r."""
        return self._times(other, "right")

    def scalar_product(self, other: Multivector | float) -> float:
        """The scalar part of the geometric product."""
        return self._times(other, "geometric").s

    def reverse(self) -> Multivector:
        """Every blade with its vectors in the opposite order. Also written `~x`."""
        return self._scaled(self._algebra._tables.reverse_signs)

    def involute(self) -> Multivector:
        """This with its odd grades negated."""
        return self._scaled((-1.0) ** self._algebra._tables.grades)

    def dual(self) -> Multivector:
        """X I⁻¹, for the pseudoscalar I. For this purpose null basis vectors count as squaring to +1."""
        return self._times_pseudoscalar(
            ~self._algebra.pseudoscalar * (-1) ** self._algebra.signature.count(-1)
        )

    def undual(self) -> Multivector:
        """The multivector whose dual is this one."""
        return self._times_pseudoscalar(self._algebra.pseudoscalar)

    def magnitude(self) -> float:
        """The square root of the size of the scalar part of X X~. It is 0 for a null vector."""
        size = self._size
        return size and size * math.sqrt(abs((self / size).scalar_product(~self / size)))

    def normalized(self) -> Multivector:
        """This divided by its magnitude."""
        magnitude = self.magnitude()
        if magnitude <= math.sqrt(check.ROUNDING) * self._size:
            raise ValueError(f"{self} is null: it has no magnitude to divide by")
        return self / magnitude

    def inverse(self) -> Multivector:
        """The multivector whose product with this one is 1; for a versor, V~ / (V V~)."""
        return _versors.inverse(self)

    # Versors and subspaces

    @overload
    def apply(self, x: Multivector) -> Multivector: ...
    @overload
    def apply(self, x: ArrayLike) -> FloatArray: ...
    def apply(self, x: Multivector | ArrayLike) -> Multivector | FloatArray:
        """The sandwich V X V⁻¹ of this versor; an odd versor first negates the odd grades of X.

        `x` is a multivector, or an array whose last axis holds the coordinates of vectors.
        """
        matrix = self.to_matrix()  # which also proves this to be a versor
        if isinstance(x, Multivector):
            odd = _versors.parity(self)
            return _versors.sandwich(self, self._algebra._own(x), lambda grade: grade * odd)
        points = np.asarray(x)
        if points.dtype.kind not in "biuf":
            raise TypeError(f"x must be a Multivector or an array of numbers, not {type(x).__name__}")
        if points.shape[-1:] != matrix.shape[:1]:
            raise ValueError(
                f"x must have {len(matrix)} coordinates on its last axis, not shape {points.shape}"
            )
        result: FloatArray = points @ matrix.T
        return result

    def reflect_in(
        self, subspace: Multivector, *, subspace_is_dual: bool = False, self_is_dual: bool = False
    ) -> Multivector:
        """This reflected in the subspace of a blade, with its orientation kept right.

        Either may be given by its dual. A mirror given by its normal is `subspace_is_dual=True`.
        """
        return _versors.reflect(self, self._algebra._own(subspace), subspace_is_dual, self_is_dual)

    def project(self, onto: Multivector) -> Multivector:
        """The part of this that lies in the subspace of the blade `onto`: (X⌋A) A⁻¹."""
        _versors.grade_of_blade(self._algebra._own(onto))
        return self.left_contraction(onto).left_contraction(onto.inverse())

    def exp(self) -> Multivector:
        """The exponential. That of any bivector is a rotor."""
        return _exponential.exp(self)

    def log(self) -> Multivector:
        """The bivector whose exponential is this rotor, sign included; a scale adds a scalar part.

        It works for Euclidean rotors, for those of 3+1 spacetime, and for a turn in one plane anywhere.
        """
        return _exponential.log(self)

    def split_bivector(self) -> tuple[Multivector, ...]:
        """Commuting planes whose sum is this bivector, in a Euclidean algebra or 3+1 spacetime."""
        return _planes.split(self)

    def split_rotor(self) -> tuple[Multivector, ...]:
        """Commuting rotors, each in one plane, whose product is this rotor."""
        if abs(self.magnitude() - 1) > check.SLACK * max(1, self._size**2):
            raise ValueError(f"{self} is not a rotor: its magnitude is not 1")
        return tuple(plane.exp() for plane in _planes.split(self.log().grade(2)))

    def slerp(self, to: Multivector, t: float, shortest: bool = True) -> Multivector:
        """The rotor a share `t` of the way from this one to `to`, at a steady rate."""
        step = self.inverse() * self._algebra._own(to)
        return self * (-step if shortest and step.s < 0 else step) ** t

    # Conversions

    def to_vector(self) -> FloatArray:
        """The coordinates of this vector."""
        if not self._has_only(1):
            raise ValueError(f"{self} is not a vector")
        return self._coefficients[1 : self._algebra.dimension + 1].copy()

    def to_matrix(self) -> FloatArray:
        """The (n, n) matrix that acts on column vectors as this versor does."""
        if self._matrix is None:
            self._matrix = _versors.to_matrix(self)
        return self._matrix.copy()

    def to_vec3(self) -> Vec3:
        """This vector as a `Vec3`. Like the next three, it refuses to drop anything."""
        return _three.to_vec3(self)

    def to_bivector3(self) -> Bivector3:
        """This bivector as a `Bivector3`."""
        return _three.to_bivector3(self)

    def to_rotor3(self) -> Rotor3:
        """This rotor as a `Rotor3`."""
        return _three.to_rotor3(self)

    def to_versor3(self) -> Versor3:
        """This unit versor, even or odd, as a `Versor3`."""
        return _three.to_versor3(self)

    def isclose(self, other: Multivector | float, tolerance: float = 1e-9) -> bool:
        """Whether no coefficient differs by more than `tolerance`. R and -R are not close."""
        return (self - self._algebra._own(other))._size <= tolerance

    # Operators

    def __add__(self, other: Multivector | float) -> Multivector:
        if not isinstance(other, (Multivector, *_NUMBERS)):
            return NotImplemented
        with np.errstate(over="ignore"):
            return self._with(self._coefficients + self._algebra._own(other)._coefficients)

    def __radd__(self, other: float) -> Multivector:
        return self.__add__(other)

    def __sub__(self, other: Multivector | float) -> Multivector:
        return self + -self._algebra._own(other)

    def __rsub__(self, other: float) -> Multivector:
        return (-self).__add__(other)

    def __neg__(self) -> Multivector:
        return self._scaled(-1.0)

    def __mul__(self, other: Multivector | float) -> Multivector:
        if isinstance(other, _NUMBERS):
            return self._scaled(finite_number("a factor", float(other)))
        return self._times(other, "geometric")

    def __rmul__(self, other: float) -> Multivector:
        return self * other

    def __truediv__(self, other: Multivector | float) -> Multivector:
        if not isinstance(other, _NUMBERS):
            return self * self._algebra._own(other).inverse()
        if other == 0:
            raise ZeroDivisionError("division of a multivector by zero")
        with np.errstate(over="ignore"):
            return self._with(self._coefficients / finite_number("a divisor", float(other)))

    def __rtruediv__(self, other: float) -> Multivector:
        return self.inverse() * other

    def __pow__(self, t: float) -> Multivector:
        """A whole power of anything, or any real power of what has a `log`."""
        return _exponential.power(self, finite_number("the exponent", t))

    def __xor__(self, other: Multivector | float) -> Multivector:
        return self.wedge(other)

    def __rxor__(self, other: float) -> Multivector:
        return self.wedge(other)

    def __invert__(self) -> Multivector:
        return self.reverse()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _NUMBERS):
            return bool(self.s == other) and not self._coefficients[1:].any()
        if not isinstance(other, Multivector):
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

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._algebra, tuple(self)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        check_pickle_version(state[0])
        Multivector.__init__(self, *state[1:])

    # Shared with the package's other modules

    def _with(self, coefficients: FloatArray) -> Multivector:
        """A result in the same algebra. It takes the array over, and skips the checks meant for callers."""
        result = Multivector.__new__(Multivector)
        result._hold(self._algebra, coefficients)
        return result

    def _hold(self, algebra: Algebra, coefficients: FloatArray) -> None:
        self._algebra, self._coefficients = algebra, coefficients
        self._matrix = None
        # The largest coefficient, which sets the scale of rounding whatever the metric.
        self._size = float(np.abs(coefficients).max())
        if not math.isfinite(self._size):
            raise OverflowError("the result is too large for a float")
        coefficients += 0.0  # turns -0.0 into 0.0, so that equal values hash alike
        coefficients.flags.writeable = False

    def _scaled(self, factors: ArrayLike) -> Multivector:
        with np.errstate(over="ignore"):
            return self._with(self._coefficients * np.asarray(factors))

    def _times(self, other: Multivector | float, product: Product) -> Multivector:
        right = self._algebra._own(other)._coefficients
        return self._with(self._algebra._tables.multiply(self._coefficients, right, product))

    def _times_pseudoscalar(self, pseudoscalar: Multivector) -> Multivector:
        tables = tables_for(tuple(square or 1 for square in self._algebra.signature))
        return self._with(tables.multiply(self._coefficients, pseudoscalar._coefficients))

    def _grades_above(self, share: float) -> tuple[int, ...]:
        present = np.abs(self._coefficients) > share * self._size
        return tuple(sorted(set(self._algebra._tables.grades[present].tolist())))

    def _has_only(self, *grades: int) -> bool:
        return set(self._grades_above(check.SLACK)) <= set(grades)
