"""The camera's own argument checks, which it runs before it changes anything."""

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


def items(name: str, value: Any, count: int) -> tuple[Any, ...]:
    if isinstance(value, str | bytes) or not (isinstance(value, Iterable) or hasattr(value, "__getitem__")):
        raise TypeError(f"{name} must be a sequence of {count} numbers, not {type(value).__name__}")
    result = tuple(value)
    if len(result) != count:
        raise ValueError(f"{name} must hold {count} numbers, not {len(result)}")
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
