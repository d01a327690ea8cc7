"""Buffer views in EXT_meshopt_compression and KHR_meshopt_compression."""

import numpy as np

from .._core._quoting import printable
from ._errors import GltfError
from ._limits import Budget
from ._schema import MeshoptView

# The decoder does not check all of the specification's rules, and relies on them.
FILTER_STRIDES = {"OCTAHEDRAL": (4, 8), "QUATERNION": (8,), "COLOR": (4, 8)}
ATTRIBUTE_STRIDES = range(4, 257, 4)
INDEX_STRIDES = (2, 4)


def decode_meshopt(data: memoryview, view: MeshoptView, budget: Budget) -> memoryview:
    if view.mode != "ATTRIBUTES" and view.filter != "NONE":
        raise GltfError(f"its meshopt {view.mode} cannot have a filter")
    strides = FILTER_STRIDES.get(
        view.filter, ATTRIBUTE_STRIDES if view.mode == "ATTRIBUTES" else INDEX_STRIDES
    )
    if view.byte_stride not in strides:
        raise GltfError(f"its meshopt {view.mode} cannot have a stride of {view.byte_stride} bytes")
    if view.mode == "TRIANGLES" and view.count % 3:
        raise GltfError(f"its {view.count:,} meshopt indices do not make whole triangles")
    if not view.count:
        return memoryview(b"")
    budget.spend(view.count * view.byte_stride)
    import meshopt

    try:
        rows = meshopt.decode_gltf_buffer(data, view.count, view.byte_stride, view.mode, view.filter)
    except (RuntimeError, ValueError) as error:
        raise GltfError(f"its meshopt data is damaged ({printable(str(error))})") from None
    return memoryview(rows.reshape(-1).view(np.uint8))
