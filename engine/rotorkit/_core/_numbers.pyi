from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Scalar = TypeVar("_Scalar", bound=np.generic)

def as_float(value: object, name: str) -> float: ...
def frozen_copy(values: object, dtype: type[_Scalar]) -> NDArray[_Scalar] | None: ...
