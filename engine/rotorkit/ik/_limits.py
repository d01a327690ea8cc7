"""How far a joint may turn."""

import math
from typing import Any, TypeAlias, overload

from numpy.typing import ArrayLike

from .._core._checks import real_number
from .._core._saving import Plain, Saved
from .._core._types import FloatArray, VectorLike
from ..algebra import Bivector3, Rotor3, Vec3
from ._solvers import clamp, unit_axis

# As the solvers take a limit: the axis, the largest swing, and the lowest and highest twist.
Range: TypeAlias = tuple[Vec3, float, float, float]
UNLIMITED: Range = (Vec3(0, 1, 0), math.pi, -math.inf, math.inf)


def _interval(low: Any, high: Any, low_name: str, high_name: str) -> tuple[float, float]:
    first, last = real_number(low_name, low), real_number(high_name, high)
    if first > last:
        raise ValueError(f"{low_name} must not be above {high_name}, but {first} > {last}")
    if (math.isinf(first) or math.isinf(last)) and (first, last) != (-math.inf, math.inf):
        raise ValueError(
            f"{low_name} and {high_name} must be finite, or -inf and inf, not {first} and {last}"
        )
    return first, last


class Limit(Saved):
    _OTHERS = ("_range",)
    _range: Range

    @overload
    def clamp(self, rotor: Rotor3) -> Rotor3: ...
    @overload
    def clamp(self, rotor: ArrayLike) -> FloatArray: ...
    def clamp(self, rotor: Rotor3 | ArrayLike) -> Rotor3 | FloatArray:
        """A Rotor3, or (N, 4) rotors, brought within the limit. What is within it stays as it is."""
        return clamp(rotor, self._range)

    def _to_plain(self) -> Plain:
        axis, swing, low, high = self._range
        return {"axis": tuple(axis), "swing": swing, "twist": (low, high)}

    def _from_plain(self, plain: Plain) -> None:
        low, high = plain["twist"]
        self._range = (Vec3(*plain["axis"]), plain["swing"], low, high)


class Hinge(Limit):
    """A joint that turns in one plane, by an angle from `low` to `high`. A full turn or more is no limit."""

    __module__ = "rotorkit.ik"

    def __init__(self, plane: Bivector3 | VectorLike, low: float = -math.pi, high: float = math.pi) -> None:
        if isinstance(plane, Vec3):
            raise TypeError("plane must be a bivector, not a Vec3; its dual() is the plane about that axis")
        axis = unit_axis(plane.dual() if isinstance(plane, Bivector3) else plane, "plane")
        self._range = (axis, 0.0, *_interval(low, high, "low", "high"))

    @property
    def plane(self) -> Bivector3:
        """The unit plane in which it turns."""
        return self._range[0].dual()

    @property
    def low(self) -> float:
        """The least angle."""
        return self._range[2]

    @property
    def high(self) -> float:
        """The greatest angle."""
        return self._range[3]

    def __repr__(self) -> str:
        return f"Hinge({self.plane!r}, {self.low!r}, {self.high!r})"


class Cone(Limit):
    """A ball joint, whose `axis` swings by at most `swing` and which twists about it within `twist`.

    The two parts are those of Rotor3.swing_twist.
    """

    __module__ = "rotorkit.ik"

    def __init__(
        self, axis: VectorLike, swing: float, twist: tuple[float, float] = (-math.pi, math.pi)
    ) -> None:
        swing = real_number("swing", swing)
        if not 0 <= swing <= math.pi:
            raise ValueError(f"swing must be from 0 to pi radians, not {swing}")
        try:
            low, high = twist
        except (TypeError, ValueError) as error:
            raise type(error)(f"twist must be a pair (low, high), not {twist!r}") from None
        self._range = (unit_axis(axis, "axis"), swing, *_interval(low, high, "twist[0]", "twist[1]"))

    @property
    def axis(self) -> Vec3:
        """The unit direction in the middle of the cone."""
        return self._range[0]

    @property
    def swing(self) -> float:
        """The greatest angle by which the axis leaves it."""
        return self._range[1]

    @property
    def twist(self) -> tuple[float, float]:
        """The least and the greatest angle about the axis."""
        return self._range[2:]

    def __repr__(self) -> str:
        return f"Cone({self.axis!r}, {self.swing!r}, twist={self.twist!r})"
