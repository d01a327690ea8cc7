"""Checks for arguments that are arrays or Euler orders."""

from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numbers import frozen_copy

Scalar = TypeVar("Scalar", bound=np.generic)
_FLOAT64 = np.dtype(np.float64)


class EulerOrder(NamedTuple):
    first: int
    second: int
    third: int
    intrinsic: bool


_EULER_ORDERS = {
    letters[i] + letters[j] + letters[k]: EulerOrder(i, j, k, letters.isupper())
    for letters in ("xyz", "XYZ")
    for i, j, k in product(range(3), repeat=3)
    if i != j != k
}


def real_array(values: ArrayLike, name: str) -> NDArray[Any]:
    """`values` as float32 if they are that already, and as float64 otherwise."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64:
        return values
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be rectangular, but its rows differ in length") from None
    if array.dtype.kind not in "biuf":
        found = "None" if values is None else array.dtype
        raise TypeError(f"{name} must hold real numbers, not {found}")
    return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)


def real_rows(values: ArrayLike, name: str, *row_shape: int) -> NDArray[Any]:
    """`real_array`, whose last axes must have the given sizes."""
    array = real_array(values, name)
    if array.shape[-len(row_shape) :] != row_shape:
        raise ValueError(f"{name} must have shape (..., {', '.join(map(str, row_shape))}), not {array.shape}")
    return array


def euler_order(seq: str) -> EulerOrder:
    """The three axes of an order such as "YXZ", and whether it is intrinsic."""
    if not isinstance(seq, str):
        raise TypeError(f"seq must be a string such as 'YXZ', not {type(seq).__name__}")
    if seq not in _EULER_ORDERS:
        raise ValueError(
            "seq must be three of 'XYZ' (intrinsic) or three of 'xyz' (extrinsic), "
            f"with no axis twice in a row, not {seq!r}"
        )
    return _EULER_ORDERS[seq]


def padded_euler(seq: str, angles: Any) -> tuple[str, Any]:
    """An order of one or two axes and its angles, filled up to three with turns of 0."""
    if not (isinstance(seq, str) and 0 < len(seq) < 3):
        return seq, angles
    rows = real_rows(np.atleast_1d(real_array(angles, "angles")), "angles", len(seq))
    full = next((name for name in _EULER_ORDERS if name.startswith(seq)), seq)
    return full, np.concatenate([rows, np.zeros_like(rows, shape=(*rows.shape[:-1], 3 - len(seq)))], axis=-1)


def not_a_rotation(name: str, matrix: ArrayLike) -> ValueError:
    """The error for a 3x3 matrix that was refused, with the type that would take it."""
    if not np.isfinite(np.asarray(matrix, dtype=np.float64)).all():
        return ValueError(f"{name} must be finite, but holds NaN or infinity")
    entries = np.clip(np.asarray(matrix, dtype=np.float64), -2, 2)
    if np.linalg.det(entries) < 0 and np.allclose(entries @ entries.T, np.eye(3), rtol=0, atol=1e-3):
        return ValueError(f"{name} is a reflection, not a rotation; use Versor3.from_matrix")
    return ValueError(f"{name} is scaled or sheared, not a rotation; use Transform.from_matrix")


def frozen_array(name: str, values: ArrayLike, dtype: type[Scalar], *shape: int | None) -> NDArray[Scalar]:
    """A read-only, finite copy of `values`. A None in `shape` allows any length; no shape, any shape."""
    copy = frozen_copy(values, dtype)  # the usual case, in every frame of a game
    if copy is not None and (not shape or copy.shape == shape or _fits(copy.shape, shape)):
        return copy
    try:
        given = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None
    whole = issubclass(dtype, np.integer)
    if given.size and given.dtype.kind not in ("iu" if whole else "iuf"):
        raise TypeError(f"{name} must hold {'integers' if whole else 'numbers'}, not {given.dtype.name}")
    if shape and not _fits(given.shape, shape):
        wanted = ", ".join("N" if length is None else str(length) for length in shape)
        raise ValueError(f"{name} must have the shape ({wanted}), not {given.shape}")
    if isinstance(values, Shared) and given.dtype == dtype:
        return given
    if given.dtype == dtype or (given.dtype.kind in "iu" and not whole):
        array = given.astype(dtype, order="C")
    else:
        with np.errstate(all="ignore"):
            array = given.astype(dtype, order="C")
    if whole and given.dtype != dtype and not np.array_equal(array, given):
        raise ValueError(f"{name} holds a negative or too large integer")
    if not whole and np.count_nonzero(np.isfinite(array)) < array.size:
        raise ValueError(f"{name} must be finite")
    array.flags.writeable = False
    return array


class Shared:
    """A `frozen_array` that `frozen_array` hands on as it is, so that many owners hold the one copy."""

    def __init__(self, name: str, values: ArrayLike, dtype: type[np.generic]) -> None:
        self.array: NDArray[Any] = frozen_array(name, values, dtype)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.array


def _fits(shape: tuple[int, ...], pattern: tuple[int | None, ...]) -> bool:
    return len(shape) == len(pattern) and all(p in (None, n) for n, p in zip(shape, pattern, strict=True))
