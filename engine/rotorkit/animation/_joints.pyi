from typing import final

import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ..scene import NodeGroup

@final
class Joints:
    def __new__(
        cls,
        joints: NodeGroup,
        above: NodeGroup,
        parents: NDArray[np.intc],
        rests: FloatArray,
        binds: FloatArray,
        root: int,
    ) -> Joints: ...
    def fill_matrices(self, out: FloatArray) -> None: ...
