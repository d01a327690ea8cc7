from typing import final

import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ..scene import NodeGroup
from ._clip import Channel

@final
class Tracks:
    def __new__(cls, channels: tuple[Channel, ...]) -> Tracks: ...
    def apply(
        self,
        nodes: NodeGroup,
        times: FloatArray,
        weight: float,
        morph_weights: FloatArray,
        morph_columns: NDArray[np.intp],
    ) -> None: ...
