"""Primitives in KHR_draco_mesh_compression."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core._quoting import printable
from ._draco_sizes import DracoSizes
from ._errors import GltfError, at
from ._source import Source

# The decoder's working memory, at most: for its tables, and for each face, point and component.
TABLE_BYTES, FACE_BYTES, SEAM_BYTES, POINT_BYTES, COMPONENT_BYTES = 8 * 2**20, 128, 64, 48, 20
ASSUMED_COMPONENTS = 64


class DracoGeometry(NamedTuple):
    attributes: dict[int, NDArray[Any]]  # (points, width), by unique id
    faces: NDArray[np.uint32] | None  # None for a point cloud


def read_draco(source: Source, view: int) -> DracoGeometry:
    data, entry = source.view(view), source.document.buffer_views[view]
    place = view if entry.extensions else (entry.buffer, entry.byte_offset, entry.byte_length)
    with at(f"buffer view {view}"):
        return source.once(("draco", place), lambda: _decode(data, source))


def _decode(data: memoryview, source: Source) -> DracoGeometry:
    budget = source.budget
    budget.spend(len(data))
    sizes = DracoSizes(data)
    budget.check("accessor_elements", 3 * sizes.faces or sizes.points)
    working = TABLE_BYTES + sizes.faces * (FACE_BYTES + sizes.seams * SEAM_BYTES) + sizes.points * POINT_BYTES
    budget.spend(0, passing=working)  # Finding the components takes work too.
    components = sizes.components() or ASSUMED_COMPONENTS
    budget.spend(0, passing=working + sizes.points * components * COMPONENT_BYTES)
    import DracoPy

    try:
        decoded = DracoPy.decode(bytes(data))
        attributes = {
            each["unique_id"]: each["data"] for each in decoded.attributes if each["data"] is not None
        }
        faces = getattr(decoded, "faces", None)
    except MemoryError:
        raise
    except Exception as error:  # DracoPy's own kinds have no common base.
        raise GltfError(f"its Draco data is damaged ({printable(str(error))})") from None
    geometry = DracoGeometry(attributes, np.asarray(faces, np.uint32) if sizes.faces else None)
    budget.spend(12 * sizes.faces + sum(each.nbytes for each in attributes.values()))
    return geometry
