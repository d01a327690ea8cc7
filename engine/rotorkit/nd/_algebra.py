"""The two public classes, which name each other. Their methods hand the work to the files below."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import finite_number, whole_number
from .._core._saving import PICKLE_VERSION, check_pickle_version
from .._core._types import FloatArray, VectorLike
from ..algebra import Bivector3, Rotor3, Vec3, Versor3
from . import _checks as check
from . import _exponential, _planes, _spacetime, _three, _versors
from ._element import Element, own
from ._space import Space, check_dimension


class Multivector(Element):
    """An immutable element of an `Algebra`: a sum of a scalar, a vector, a bivector and so on.

    `*` is the geometric product, `^` the outer product and `~` the reverse. Python gives `^` a lower
    precedence than `+`, so put a wedge in brackets. The `Algebra` has the convenient constructors; this one
    takes a coefficient for each of `algebra.blade_names`.
    """

    __module__ = "rotorkit.nd"
    __slots__ = ()

    def __init__(self, algebra: Algebra, coefficients: ArrayLike) -> None:
        if not hasattr(algebra, "blade_names"):
            raise TypeError(f"algebra must be an Algebra, not {type(algebra).__name__}")
        values = check.numbers("a multivector", coefficients)
        if values.shape != (len(algebra.blade_names),):
            raise ValueError(
                f"{algebra} has {len(algebra.blade_names)} coefficients, not shape {values.shape}"
            )
        self._hold(algebra, values)

    @property
    def algebra(self) -> Algebra:
        """The algebra that this belongs to."""
        return cast(Algebra, self._algebra)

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
            return _versors.sandwich(self, own(self.algebra, x), lambda grade: grade * odd)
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
        return _versors.reflect(self, own(self.algebra, subspace), subspace_is_dual, self_is_dual)

    def project(self, onto: Multivector) -> Multivector:
        """The part of this that lies in the subspace of the blade `onto`: (X⌋A) A⁻¹."""
        _versors.grade_of_blade(own(self.algebra, onto))
        return self.left_contraction(onto).left_contraction(onto.inverse())

    def project_rotor(self, onto: Multivector) -> Multivector:
        """The nearest rotor to this one that turns only within the subspace of the blade `onto`.

        It is `project`, made a rotor again. Onto a plane in space, that is the twist of `Rotor3.swing_twist`.
        """
        self.to_matrix()  # refuses what is no versor
        if self.is_odd:
            raise ValueError(f"{self} is not a rotor: it has odd grades")
        part = self.project(onto)
        is_sound = part._size > check.SLACK * self._size
        rotor = _versors.nearest_rotor(part / part._size) if is_sound else None
        if rotor is None:
            raise ValueError(
                f"{self} has no one turn within {onto}: it turns that subspace over, or too far out"
            )
        return rotor

    def exp(self) -> Multivector:
        """The exponential. That of any bivector is a rotor."""
        return _exponential.exp(self)

    def log(self) -> Multivector:
        """The bivector whose exponential is this rotor, sign included; a scale adds a scalar part.

        It works for a product of turns, boosts and shifts in planes that commute, in any signature.
        """
        return _exponential.log(self)

    def split_bivector(self) -> tuple[Multivector, ...]:
        """Commuting planes whose sum is this bivector. A few signatures have bivectors with none."""
        return _planes.split(self)

    def split_rotor(self) -> tuple[Multivector, ...]:
        """Commuting rotors, each in one plane, whose product is this rotor."""
        if abs(self.magnitude() - 1) > check.SLACK * max(1, self._size**2):
            raise ValueError(f"{self} is not a rotor: its magnitude is not 1")
        return tuple(plane.exp() for plane in _planes.split(self.log().grade(2)))

    def slerp(self, to: Multivector, t: float, shortest: bool = True) -> Multivector:
        """The rotor a share `t` of the way from this one to `to`, at a steady rate."""
        step = self.inverse() * own(self.algebra, to)
        return self * (-step if shortest and step.s < 0 else step) ** t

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

    def __pow__(self, t: float) -> Multivector:
        """A whole power of anything, or any real power of what has a `log`."""
        return _exponential.power(self, finite_number("the exponent", t))

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._algebra, tuple(self)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        check_pickle_version(state[0])
        Multivector.__init__(self, *state[1:])


class Algebra(Space[Multivector]):
    """The geometric algebra in which p basis vectors square to +1, the next q to -1 and the last r to 0.

    The basis vectors are e1, e2, ... unless `names` says otherwise, as in "xyzw". Algebras with the same
    signature and names are equal, and their multivectors mix.
    """

    __module__ = "rotorkit.nd"
    _kind = Multivector

    def __init__(self, p: int, q: int = 0, r: int = 0, *, names: Iterable[str] | None = None) -> None:
        p, q, r = whole_number("p", p), whole_number("q", q), whole_number("r", r)
        check_dimension(p + q + r)
        self._set_up((1,) * p + (-1,) * q + (0,) * r, names)

    @classmethod
    def from_signature(cls, signature: Iterable[int], *, names: Iterable[str] | None = None) -> Algebra:
        """The algebra whose basis vectors have these squares, each 1, -1 or 0, in any order."""
        algebra = cls.__new__(cls)
        algebra._set_up(tuple(signature), names)
        return algebra

    @classmethod
    def spacetime(cls, space: int = 3) -> Algebra:
        """One to three directions of space, x, y and z, and then t, with t² = -1."""
        if not 1 <= whole_number("space", space) <= 3:
            raise ValueError(f"space must be 1, 2 or 3, not {space}; for more, use Algebra({space}, 1)")
        return cls(space, 1, names="xyz"[:space] + "t")

    def vector(self, coordinates: VectorLike | Multivector) -> Multivector:
        """The vector with these coordinates, one for each basis vector."""
        if isinstance(coordinates, Multivector):
            coordinates = own(self, coordinates).to_vector()
        return super().vector(coordinates)

    def from_plane_angle(self, plane: Multivector, angle: float) -> Multivector:
        """The rotor exp(-plane·angle/2), with `plane` normalised. In e12 it takes e1 towards e2."""
        if _versors.grade_of_blade(own(self, plane)) != 2:
            raise ValueError(f"plane must be the wedge of two vectors, not {plane}")
        return (plane.normalized() * (-finite_number("angle", angle) / 2)).exp()

    def from_reflections(self, *normals: VectorLike | Multivector) -> Multivector:
        """The unit versor of the mirrors with these normals, taken from first to last."""
        versor = self.scalar(1)
        for normal in normals:
            versor = self.vector(normal).normalized() * versor
        return versor

    def between(self, a: VectorLike | Multivector, b: VectorLike | Multivector) -> Multivector:
        """The rotor that takes the direction `a` onto `b`, in their plane: a turn, a boost or a shift.

        Both must square to the same sign. Where no rotor in their plane can do it, a half turn comes first.
        """
        return _versors.between(self.vector(a), self.vector(b))

    def from_matrix(self, m: ArrayLike) -> Multivector:
        """The unit versor that acts on column vectors as `m` does; odd if `m` mirrors."""
        return _versors.from_matrix(self, check.numbers("m", m))

    def from_rapidity(self, direction: VectorLike | Multivector, rapidity: float) -> Multivector:
        """The boost from rest to the speed tanh(rapidity), along `direction` in space."""
        return _spacetime.boost(self, direction, finite_number("rapidity", rapidity))

    def from_velocity(self, velocity: VectorLike | Multivector) -> Multivector:
        """The boost that gives a body at rest this velocity in space. The speed of light is 1."""
        speed = _spacetime.space_vector(self, velocity).magnitude()
        if speed >= 1:
            raise ValueError(
                f"a boost must be slower than light, whose speed is 1, but has the speed {speed:g}"
            )
        return self.from_rapidity(velocity, math.atanh(speed)) if speed else self.scalar(1)

    def from_3d(self, value: Vec3 | Bivector3 | Rotor3 | Versor3) -> Multivector:
        """One of rotorkit's 3-D values, with its x, y and z on the first three basis vectors."""
        return _three.from_3d(self, value)

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._signature, self._names

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        check_pickle_version(state[0])
        self._set_up(*state[1:])
