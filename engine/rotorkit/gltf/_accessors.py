"""Accessors as arrays: interleaved, sparse or normalised."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _schema
from ._errors import GltfError, at, lookup
from ._source import Source

INDEX_COMPONENTS = {5121: "u1", 5123: "<u2", 5125: "<u4"}
COMPONENTS = {5120: "i1", 5122: "<i2", 5126: "<f4", **INDEX_COMPONENTS}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def accessor_at(source: Source, index: int, *types: str) -> _schema.Accessor:
    accessor = lookup(source.document.accessors, index, "accessor")
    if types and accessor.type not in types:
        raise GltfError(f"accessor {index}: it is {accessor.type}, where {' or '.join(types)} is needed")
    return accessor


def identity(source: Source, index: int) -> Hashable:
    """Equal for accessors that read the same bytes in the same way."""
    entry = accessor_at(source, index)
    if entry.sparse is not None:
        return index
    return (
        entry.buffer_view,
        entry.byte_offset,
        entry.count,
        entry.type,
        entry.component_type,
        entry.normalized,
    )


def read_stored(source: Source, index: int, *types: str) -> NDArray[Any]:
    """(count, width) in the file's own type. It takes no memory, unless it is sparse."""
    accessor = accessor_at(source, index, *types)
    with at(f"accessor {index}"):
        shape, dtype = (accessor.count, WIDTHS[accessor.type]), component_type(accessor.component_type)
        if accessor.buffer_view is None:
            values = np.broadcast_to(np.zeros((), dtype), shape)
        else:
            values = _rows(source, accessor.buffer_view, accessor.byte_offset, shape, dtype)
        if (sparse := accessor.sparse) is None:
            return values
        return source.once(("sparse", index), lambda: _patch(source, values, sparse))


def read_floats(source: Source, index: int, *types: str) -> NDArray[np.float32]:
    return as_floats(source, read_stored(source, index, *types), accessor_at(source, index))


def as_floats(source: Source, values: NDArray[Any], accessor: _schema.Accessor) -> NDArray[np.float32]:
    """Normalised integers become fractions. The budget is charged for the result, or one copy of it."""
    source.budget.spend(4 * values.size, passing=8 * values.size)
    dtype = component_type(accessor.component_type)
    if not accessor.normalized or dtype.kind == "f":
        return values.astype(np.float32, copy=False)
    fractions = values.astype(np.float32)
    # Draco gives some integers as floats: whole, or already fractions if its own stream marks them so.
    if values.dtype.kind != "f" or np.abs(values).max(initial=0) > 1:
        fractions /= np.float32(np.iinfo(dtype).max)
    return np.maximum(fractions, -1, out=fractions)


def as_integers(source: Source, values: NDArray[Any], name: str) -> NDArray[np.uint32]:
    source.budget.spend(4 * values.size, passing=5 * values.size)
    whole = values.astype(np.uint32, copy=False)
    # Not only unsigned types are taken, since older exporters write joint indices as floats.
    if values.dtype.kind != "u" and not np.array_equal(whole, values):
        raise GltfError(f"{name} must hold whole numbers, none of them negative")
    return whole


def component_type(code: int, allowed: dict[int, str] = COMPONENTS) -> np.dtype[Any]:
    if code not in allowed:
        raise GltfError(f"the component type {code} is not one of {sorted(allowed)}")
    return np.dtype(allowed[code])


def _patch(source: Source, values: NDArray[Any], sparse: _schema.Sparse) -> NDArray[Any]:
    where, what = sparse.indices, sparse.values
    if sparse.count > len(values):
        raise GltfError(f"it has {len(values)} elements, but {sparse.count} sparse ones")
    index_type = component_type(where.component_type, INDEX_COMPONENTS)
    rows = _rows(source, where.buffer_view, where.byte_offset, (sparse.count, 1), index_type)[:, 0]
    if rows.size and rows.max() >= len(values):
        raise GltfError(f"the sparse index {rows.max()} is past its {len(values)} elements")
    news = _rows(source, what.buffer_view, what.byte_offset, (sparse.count, values.shape[1]), values.dtype)
    source.budget.spend(values.nbytes, passing=8 * len(rows) + news.nbytes)
    patched = values.copy()
    patched[rows] = news
    return patched


def _rows(
    source: Source, view: int, offset: int, shape: tuple[int, int], dtype: np.dtype[Any]
) -> NDArray[Any]:
    data, (count, width) = source.view(view), shape
    size = width * dtype.itemsize
    stride = source.document.buffer_views[view].byte_stride or size
    if stride < size:
        raise GltfError(f"buffer view {view} has a stride of {stride} bytes, for elements of {size}")
    if not count:
        return np.zeros(shape, dtype)
    if offset + (count - 1) * stride + size > len(data):
        raise GltfError(f"its {count:,} elements run past the end of buffer view {view}")
    return np.ndarray(shape, dtype, data, offset, (stride, dtype.itemsize))
