"""A space with a metric, and the ways to build its multivectors."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import finite_number, whole_number
from .._core._saving import PICKLE_VERSION, check_pickle_version
from .._core._types import VectorLike
from ..algebra import Bivector3, Rotor3, Vec3, Versor3
from . import _checks as check
from . import _spacetime, _three, _versors
from ._multivector import Multivector
from ._tables import tables_for

MAX_DIMENSION = 8


class Algebra:
    """The geometric algebra in which p basis vectors square to +1, the next q to -1 and the last r to 0.

    The basis vectors are e1, e2, ... unless `names` says otherwise, as in "xyzw". Algebras with the same
    signature and names are equal, and their multivectors mix.
    """

    __module__ = "rotorkit.nd"

    def __init__(self, p: int, q: int = 0, r: int = 0, *, names: Iterable[str] | None = None) -> None:
        p, q, r = whole_number("p", p), whole_number("q", q), whole_number("r", r)
        _check_dimension(p + q + r)
        self._set_up((1,) * p + (-1,) * q + (0,) * r, names)

    @classmethod
    def from_signature(cls, signature: Iterable[int], *, names: Iterable[str] | None = None) -> "Algebra":
        """The algebra whose basis vectors have these squares, each 1, -1 or 0, in any order."""
        algebra = cls.__new__(cls)
        algebra._set_up(tuple(signature), names)
        return algebra

    @classmethod
    def spacetime(cls, space: int = 3) -> "Algebra":
        """One to three directions of space, x, y and z, and then t, with t² = -1."""
        if not 1 <= whole_number("space", space) <= 3:
            raise ValueError(f"space must be 1, 2 or 3, not {space}; for more, use Algebra({space}, 1)")
        return cls(space, 1, names="xyz"[:space] + "t")

    def _set_up(self, signature: tuple[int, ...], names: Iterable[str] | None) -> None:
        _check_dimension(len(signature))
        if not set(check.numbers("signature", signature)) <= {1, -1, 0}:
            raise ValueError(f"each basis vector must square to 1, -1 or 0, not {signature}")
        self._signature = tuple(map(int, signature))
        self._names = _checked_names(names, len(signature))
        self._tables = tables_for(self._signature)
        # e1 and e2 make e12, where x and y make xy.
        numbered = all(re.fullmatch(r"e\d", name) for name in self._names)
        self._prefix = "e" if numbered else ""
        self._letters = [name.removeprefix(self._prefix) for name in self._names]
        self._blade_names = tuple(
            self._prefix + "".join(self._letters[i] for i in blade) if blade else "1"
            for blade in self._tables.blades
        )

    @property
    def dimension(self) -> int:
        """The number of basis vectors."""
        return len(self._signature)

    @property
    def signature(self) -> tuple[int, ...]:
        """The square of each basis vector."""
        return self._signature

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each basis vector."""
        return self._names

    @property
    def blade_names(self) -> tuple[str, ...]:
        """The name of each basis blade, in the order of a multivector's coefficients."""
        return self._blade_names

    @cached_property
    def basis(self) -> tuple[Multivector, ...]:
        """The basis vectors."""
        return tuple(self.vector(row) for row in np.eye(self.dimension))

    @cached_property
    def pseudoscalar(self) -> Multivector:
        """The product of all basis vectors, in order."""
        return self.blade(self._blade_names[-1])

    def scalar(self, value: float) -> Multivector:
        """The multivector that is just this number."""
        coefficients = np.zeros(len(self._blade_names))
        coefficients[0] = finite_number("value", value)
        return Multivector(self, coefficients)

    def vector(self, coordinates: VectorLike | Multivector) -> Multivector:
        """The vector with these coordinates, one for each basis vector."""
        if isinstance(coordinates, Multivector):
            coordinates = self._own(coordinates).to_vector()
        values = check.numbers("a vector", coordinates)
        if values.shape != (self.dimension,):
            raise ValueError(f"a vector of {self} has {self.dimension} coordinates, not shape {values.shape}")
        coefficients = np.zeros(len(self._blade_names))
        coefficients[1 : self.dimension + 1] = values
        return Multivector(self, coefficients)

    def blade(self, name: str) -> Multivector:
        """The basis blade with this name. Order counts: "e31" is minus "e13"."""
        return self.from_terms({name: 1})

    def from_terms(self, terms: Mapping[str, float]) -> Multivector:
        """The sum of named blades, such as {"1": 0.5, "e12": -0.5}."""
        coefficients = np.zeros(len(self._blade_names))
        for name, value in terms.items():
            slot, sign = self._find_blade(name)
            coefficients[slot] += sign * finite_number(f"the coefficient of {name}", value)
        return Multivector(self, coefficients)

    def from_plane_angle(self, plane: Multivector, angle: float) -> Multivector:
        """The rotor exp(-plane·angle/2), with `plane` normalised. In e12 it takes e1 towards e2."""
        if _versors.grade_of_blade(self._own(plane)) != 2:
            raise ValueError(f"plane must be the wedge of two vectors, not {plane}")
        return (plane.normalized() * (-finite_number("angle", angle) / 2)).exp()

    def from_reflections(self, *normals: VectorLike | Multivector) -> Multivector:
        """The unit versor of the mirrors with these normals, taken from first to last."""
        versor = self.scalar(1)
        for normal in normals:
            versor = self.vector(normal).normalized() * versor
        return versor

    def between(self, a: VectorLike | Multivector, b: VectorLike | Multivector) -> Multivector:
        """The shortest turn of the direction `a` onto `b`, in a Euclidean algebra."""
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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebra):
            return NotImplemented
        return (self._signature, self._names) == (other._signature, other._names)

    def __hash__(self) -> int:
        return hash((self._signature, self._names))

    def __repr__(self) -> str:
        names = "" if self._names == _checked_names(None, self.dimension) else f", names={self._names}"
        p, q, r = map(self._signature.count, (1, -1, 0))
        if self._signature != (1,) * p + (-1,) * q + (0,) * r:
            return f"Algebra.from_signature({self._signature}{names})"
        return f"Algebra({', '.join(map(str, (p, q, r)[: 3 if r else 2 if q else 1]))}{names})"

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, self._signature, self._names

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        check_pickle_version(state[0])
        self._set_up(*state[1:])

    def _own(self, value: object) -> Multivector:
        """`value`, a number or a multivector of this algebra, as the latter."""
        if isinstance(value, int | float | np.integer | np.floating):
            return self.scalar(float(value))
        if not isinstance(value, Multivector):
            raise TypeError(
                f"expected a Multivector or a number, not {type(value).__name__}; "
                "Algebra.vector and Algebra.from_3d convert"
            )
        if value.algebra is not self and value.algebra != self:
            raise ValueError(f"a multivector of {value.algebra} does not mix with one of {self}")
        return value

    def _find_blade(self, name: str) -> tuple[int, int]:
        """The slot of a blade's coefficient, and the sign of the order in which `name` spells it."""
        if not isinstance(name, str):
            raise TypeError(f"a blade's name must be a string, not {type(name).__name__}")
        if name == "1":
            return 0, 1
        rest = name.removeprefix(self._prefix)
        letters = re.findall("|".join(sorted(self._letters, key=len, reverse=True)) or "^$", rest)
        if not rest or self._prefix + "".join(letters) != name or len(set(letters)) < len(letters):
            raise ValueError(f"{name!r} is not a blade of the basis vectors {', '.join(self._names)}")
        order = [self._letters.index(letter) for letter in letters]
        swaps = sum(a > b for i, a in enumerate(order) for b in order[i:])
        return self._tables.blades.index(tuple(sorted(order))), -1 if swaps % 2 else 1


def _check_dimension(dimension: int) -> None:
    if dimension > MAX_DIMENSION:
        raise ValueError(f"too many dimensions: {dimension}, where the most is {MAX_DIMENSION}")


def _checked_names(names: Iterable[str] | None, dimension: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"e{i + 1}" for i in range(dimension))
    listed = tuple(names)
    if not all(isinstance(name, str) for name in listed):
        raise TypeError(f"names must be strings, not {listed}")
    if len(listed) != dimension or not all(name.isidentifier() for name in listed):
        raise ValueError(f"names must be {dimension} identifiers, one for each basis vector, not {listed}")
    # Blades are named by joining these, and must be readable again.
    if sum(a.startswith(b) for a in listed for b in listed) > dimension:
        raise ValueError(f"no name may repeat another, or begin with it: {listed}")
    return listed
