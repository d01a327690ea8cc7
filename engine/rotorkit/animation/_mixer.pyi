from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ..scene import NodeGroup

def use_loops(build: str | None = None) -> None: ...
def aligned_zeros(rows: int, columns: int) -> FloatArray: ...
def fill_arcs(keys: FloatArray, column: int) -> None: ...
def member_rows(group: NodeGroup) -> NDArray[np.intc]: ...

@final
class Tracks:
    def __new__(cls, reels: list[tuple[Any, ...]]) -> Tracks: ...

@final
class Bodies:
    def __new__(
        cls,
        nodes: NodeGroup,
        units: NDArray[np.intc],
        places: NDArray[np.intc],
        lowest: int,
        rest: FloatArray,
        morphs: FloatArray,
    ) -> Bodies: ...
    def apply(self, tracks: Tracks, times: FloatArray, weight: float) -> None: ...

@final
class Mixer:
    def __new__(
        cls,
        bodies: Bodies,
        clips: list[tuple[Any, ...]],
        layers: list[tuple[Any, ...]],
        motion: tuple[Any, ...] | None,
        owned: NDArray[np.uint8] | None,
    ) -> Mixer: ...
    def update(self, seconds: float, paused: bool) -> bool: ...
    def start(
        self,
        layer: int,
        instances: NDArray[np.intp],
        clips: NDArray[np.intc],
        weights: FloatArray,
        settings: FloatArray,
        origin: int,
        looping: int,
        restart: bool,
    ) -> bool: ...
    def seek(self, layer: int, instances: NDArray[np.intp], times: FloatArray) -> None: ...
    def show(self) -> None: ...
    def set_speeds(self, layer: int, speeds: FloatArray) -> None: ...
    def set_weights(self, layer: int, weights: FloatArray) -> None: ...
    def status(self, layer: int, count: int) -> FloatArray: ...
    def crossings(self) -> FloatArray: ...
    def save(self) -> dict[str, FloatArray]: ...
    def load(self, tables: dict[str, FloatArray]) -> None: ...
