"""Arguments that speak of instances."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._checks import finite_number
from .._core._types import FloatArray

Instances: TypeAlias = int | slice | Sequence[int] | NDArray[Any] | None
Indices: TypeAlias = NDArray[np.intp]


def select(instances: Instances, count: int) -> Indices:
    """The indices that None, an index, indices, a slice or a boolean mask stands for."""
    if instances is None or isinstance(instances, slice):
        return np.arange(*(instances or slice(None)).indices(count), dtype=np.intp)
    given = np.array(instances, ndmin=1)
    if given.ndim != 1 or (given.size and given.dtype.kind not in "biu"):
        raise TypeError("instances must be None, an index, a flat list of indices, a slice or a boolean mask")
    if given.dtype.kind == "b":
        if len(given) != count:
            raise ValueError(f"instances is a mask of {len(given)}, but the rig has {count} instances")
        return given.nonzero()[0]
    outside = given[(given >= count) | (given < -count)]
    if len(outside):
        raise IndexError(f"there is no instance {outside[0]}; the rig has {count}")
    return given.astype(np.intp) % count


def per_instance(name: str, values: ArrayLike, count: int) -> FloatArray:
    """`count` numbers, from one number or from that many."""
    if isinstance(values, (int, float)):
        return np.full(count, finite_number(name, values))
    array = _numbers(name, values)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{name} must be one number or {count}, not of shape {array.shape}")
    return array if array.ndim else np.full(count, array)


def per_chosen(name: str, values: ArrayLike, chosen: Indices | None, count: int) -> float | FloatArray:
    """One number, or one for each of `chosen`: from either of these, or from one for each of all `count`."""
    if isinstance(values, (int, float)):
        return finite_number(name, values)
    array = _numbers(name, values)
    length = count if chosen is None else len(chosen)
    if array.shape == ():
        return float(array)
    if array.shape == (length,):
        return array
    if array.shape == (count,):
        return array[chosen]
    lengths = " or ".join(str(each) for each in sorted({length, count}))
    raise ValueError(f"{name} must be one number or {lengths}, not of shape {array.shape}")


def _numbers(name: str, values: ArrayLike) -> FloatArray:
    is_mask = isinstance(values, (np.ndarray, np.bool_)) and values.dtype.kind == "b"
    return frozen_array(name, np.asarray(values, np.float64) if is_mask else values, np.float64)
