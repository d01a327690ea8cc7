"""Names for the argument types that the whole library accepts."""

from collections.abc import Iterator
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray


class VectorLike(Protocol):
    """Any sequence of numbers: a Vec3, a tuple, an array, or another library's vector."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Any]: ...


FloatArray: TypeAlias = NDArray[np.float64]
Space: TypeAlias = Literal["local", "parent", "world"]
