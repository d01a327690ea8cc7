from typing import final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._operands import WEAK_TYPES as WEAK_TYPES
from ._operands import Rows

@final
class RowFunction:
    def run(
        self,
        out: Rows | None,
        a: ArrayLike,
        b: ArrayLike | None = None,
        c: ArrayLike | None = None,
        d: ArrayLike | None = None,
        /,
    ) -> Rows: ...
    def run_to_float32(self, a: ArrayLike, /) -> NDArray[np.float32]: ...

def may_hold_nan(rotors: Rows, /) -> bool: ...
