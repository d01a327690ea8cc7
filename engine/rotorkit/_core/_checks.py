"""Argument checks for the Python parts: TypeError for the wrong kind, ValueError for a wrong value."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from ._numbers import as_float


def real_number(name: str, value: Any) -> float:
    """`value` as a float that may be infinite, but not NaN."""
    number = as_float(value, name)
    if math.isnan(number):
        raise ValueError(f"{name} must be a number, not NaN")
    return number


def finite_number(name: str, value: Any) -> float:
    number = as_float(value, name)
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    return number


def whole_number(name: str, value: object, least: int = 0) -> int:
    if not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def check_kind(name: str, value: object, kind: type[Any]) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}")


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value
