"""A space with a metric: its basis vectors, their names, and the blades that they make."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from .._core._checks import finite_number
from .._core._types import FloatArray, VectorLike
from . import _checks as check
from ._tables import tables_for

MAX_DIMENSION = 8
T = TypeVar("T")


class Space(Generic[T]):
    """What the mathematics needs of an `Algebra`. `T` is the type of its elements."""

    _kind: type[T]

    def _element(self, coefficients: FloatArray) -> T:
        make: Callable[..., T] = self._kind
        return make(self, coefficients)

    def _set_up(self, signature: tuple[int, ...], names: Iterable[str] | None) -> None:
        check_dimension(len(signature))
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
    def basis(self) -> tuple[T, ...]:
        """The basis vectors."""
        return tuple(self.vector(row) for row in np.eye(self.dimension))

    @cached_property
    def pseudoscalar(self) -> T:
        """The product of all basis vectors, in order."""
        return self.blade(self._blade_names[-1])

    def scalar(self, value: float) -> T:
        """The multivector that is just this number."""
        coefficients = np.zeros(len(self._blade_names))
        coefficients[0] = finite_number("value", value)
        return self._element(coefficients)

    def vector(self, coordinates: VectorLike) -> T:
        """The vector with these coordinates, one for each basis vector."""
        values = check.numbers("a vector", coordinates)
        if values.shape != (self.dimension,):
            raise ValueError(f"a vector of {self} has {self.dimension} coordinates, not shape {values.shape}")
        coefficients = np.zeros(len(self._blade_names))
        coefficients[1 : self.dimension + 1] = values
        return self._element(coefficients)

    def blade(self, name: str) -> T:
        """The basis blade with this name. Order counts: "e31" is minus "e13"."""
        return self.from_terms({name: 1})

    def from_terms(self, terms: Mapping[str, float]) -> T:
        """The sum of named blades, such as {"1": 0.5, "e12": -0.5}."""
        coefficients = np.zeros(len(self._blade_names))
        for name, value in terms.items():
            slot, sign = self._find_blade(name)
            coefficients[slot] += sign * finite_number(f"the coefficient of {name}", value)
        return self._element(coefficients)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Space):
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


def check_dimension(dimension: int) -> None:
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
