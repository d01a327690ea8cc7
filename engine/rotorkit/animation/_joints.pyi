from .._core._types import FloatArray
from ..scene import NodeGroup

def fill_joint_matrices(joints: NodeGroup, binds: FloatArray, out: FloatArray) -> None: ...
