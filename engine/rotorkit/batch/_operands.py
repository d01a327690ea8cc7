"""The general way into a kernel: any array-like, any broadcast, and every error message."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import EulerOrder, real_array, real_rows

Rows: TypeAlias = NDArray[np.floating[Any]]


class Constant(tuple[float, ...]):
    """An operand that the caller left out."""


# Like Python's numbers in NumPy, these do not widen a float32 array beside them. The value types join in.
WEAK_TYPES: set[type] = {float, int, EulerOrder, Constant}


class Parameter(NamedTuple):
    name: str
    row_shape: tuple[int, ...]
    rule: str  # "nonzero", "nonnegative" or ""


def call_ufunc(
    ufunc: np.ufunc, parameters: list[Parameter], operands: tuple[ArrayLike, ...], out: Rows | None
) -> Rows:
    arrays, precisions = [], set()
    for (name, row_shape, rule), values in zip(parameters, operands, strict=False):
        array = real_rows(values, name, *row_shape) if row_shape else real_array(values, name)
        if rule == "nonzero":
            _refuse_zeros(name, array)
        elif rule == "nonnegative":
            refuse_negatives(name, values)
        arrays.append(array)
        if type(values) not in WEAK_TYPES:
            precisions.add(array.itemsize)
    _check_out(out)
    result: Rows = ufunc(*arrays, out=out, dtype=np.float32 if precisions == {4} else np.float64)
    return result


def deliver(result: Rows, out: Rows | None) -> Rows:
    if out is None:
        return result
    _check_out(out)
    if out.shape != result.shape:
        raise ValueError(f"out must have shape {result.shape}, not {out.shape}")
    out[...] = result
    return out


def first_refused(rotors: Rows, *inputs: Rows) -> tuple[int, ...] | None:
    """The index of the first NaN rotor whose input rows were all finite."""
    refused = np.isnan(rotors[..., 0])
    if not refused.any():
        return None
    for rows in inputs:
        refused = refused & np.isfinite(rows).all(axis=-1)
    return _first(refused) if refused.any() else None


def row_name(name: str, index: tuple[int, ...]) -> str:
    return f"{name}{list(index)}" if index else name


def refuse_negatives(name: str, values: ArrayLike) -> None:
    if (negative := real_array(values, name) < 0).any():
        index = _first(negative)
        raise ValueError(f"{row_name(name, index)} must be 0 or more, not {np.asarray(values)[index]}")


def _refuse_zeros(name: str, directions: Rows) -> None:
    if (zero := ~directions.any(axis=-1)).any():
        raise ValueError(f"{row_name(name, _first(zero))} is zero, so it has no direction")


def _check_out(out: object) -> None:
    if out is not None and not (isinstance(out, np.ndarray) and out.dtype.kind == "f"):
        raise TypeError(f"out must be an array of floats, not {getattr(out, 'dtype', type(out).__name__)}")


def _first(flags: ArrayLike) -> tuple[int, ...]:
    return tuple(np.argwhere(flags)[0].tolist())
