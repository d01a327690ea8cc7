"""The camera's own argument checks, which it runs before it changes anything."""

import math
from collections.abc import Iterable
from typing import Any

from .._core._checks import real_number
from ..algebra import Rotor3, Vec3

LARGEST = 1e100  # so that no product of two or three accepted numbers overflows


def finite(name: str, value: Any) -> float:
    result = real_number(name, value)
    if abs(result) > LARGEST:
        raise ValueError(f"{name} must be finite, and at most {LARGEST:g} in size, not {result}")
    return result


def not_negative(name: str, value: Any) -> float:
    result = finite(name, value)
    if result < 0:
        raise ValueError(f"{name} must not be negative, but is {result}")
    return result


def positive(name: str, value: Any) -> float:
    result = finite(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be greater than 0, but is {result}")
    return result


def size(name: str, value: Any) -> float:
    """A positive number that is safe to divide by."""
    result = positive(name, value)
    if result < 1 / LARGEST:
        raise ValueError(f"{name} must be at least {1 / LARGEST:g}, but is {result}")
    return result


def items(name: str, value: Any, count: int, kind: str = "numbers") -> tuple[Any, ...]:
    if isinstance(value, str | bytes) or not (isinstance(value, Iterable) or hasattr(value, "__getitem__")):
        raise TypeError(f"{name} must be a sequence of {count} {kind}, not {type(value).__name__}")
    result = tuple(value)
    if len(result) != count:
        raise ValueError(f"{name} must hold {count} {kind}, not {len(result)}")
    return result


def vector(name: str, value: Any) -> Vec3:
    x, y, z = (finite(name, item) for item in items(name, value, 3))
    return Vec3(x, y, z)


def pixel(x: Any, y: Any) -> tuple[float, float]:
    return finite("x", x), finite("y", y)


def interval(name: str, value: Any) -> tuple[float, float]:
    low, high = (real_number(name, item) for item in items(name, value, 2))
    if low > high:
        raise ValueError(f"{name} must be (lowest, highest), not ({low}, {high})")
    return low, high


def rotor(name: str, value: Any) -> Rotor3:
    if not isinstance(value, Rotor3):
        raise TypeError(f"{name} must be a Rotor3, not {type(value).__name__}")
    return value


def direction(name: str, value: Any) -> Vec3:
    result = vector(name, value)
    if result.length() == 0:
        raise ValueError(f"{name} must be a direction, not the zero vector")
    return result.normalized()


def box(lo: Any, hi: Any, *, endless: bool = False) -> tuple[Vec3, Vec3]:
    """Two corners in order. An `endless` box may be open on any side."""

    def corner(name: str, value: Any, open_side: float) -> Vec3:
        numbers = (real_number(name, item) for item in items(name, value, 3))
        return Vec3(*(each if endless and each == open_side else finite(name, each) for each in numbers))

    low, high = corner("lo", lo, -math.inf), corner("hi", hi, math.inf)
    if any(a > b for a, b in zip(low, high, strict=True)):
        raise ValueError(f"the box is empty: lo {tuple(low)} is not below hi {tuple(high)}")
    return low, high


def viewport(value: Any, if_empty: tuple[float, float]) -> tuple[float, float]:
    sides = [not_negative("viewport", side) for side in items("viewport", value, 2)]
    width, height = (int(side) if side.is_integer() else side for side in sides)
    return (width, height) if min(sides) >= 1 else if_empty


def fov(value: Any) -> float:
    if not 1e-6 <= finite("fov", value) < math.pi:
        raise ValueError(f"fov must be an angle in radians, between 0 and pi, not {value}")
    return float(value)


def planes(value: Any) -> tuple[float, float]:
    near, far = (positive("clip_planes", depth) for depth in items("clip_planes", value, 2))
    if near >= far:
        raise ValueError(f"clip_planes must be (near, far) with near < far, not ({near}, {far})")
    return near, far
