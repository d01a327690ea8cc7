"""Argument checks and tolerances."""

from typing import Any

import numpy as np

from .._core._arrays import real_array
from .._core._types import FloatArray

# Both are shares of the largest term in a sum. A part this small is taken for zero...
ROUNDING = 1e-14
# ...and a part this small does not stop a value, after long use, from being a blade or a versor.
SLACK = 1e-9


def numbers(name: str, values: Any) -> FloatArray:
    """A new array of finite floats."""
    array = real_array(values, name)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds NaN or infinity")
    return array.astype(np.float64)
