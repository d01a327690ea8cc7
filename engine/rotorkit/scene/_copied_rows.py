"""The arrays that a group's properties give."""

from typing import Any, SupportsIndex

import numpy as np


class CopiedRows(np.ndarray[Any, Any]):
    """A read-only array for which `+=` makes a new one, as for a tuple. `group.positions += v` then works.

    Whatever is computed or pickled from it is a plain array.
    """

    def __array_wrap__(self, array: Any, context: object = None, return_scalar: bool = False) -> Any:
        return array if array is self else np.asarray(array)[()]

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        return np.asarray(self).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def _in_place_if_writable(name: str) -> None:
    in_place, anew = getattr(np.ndarray, f"__i{name}__"), getattr(np.ndarray, f"__{name}__")

    def operate(self: CopiedRows, other: object) -> object:
        return in_place(self, other) if self.flags.writeable else anew(np.asarray(self), other)

    setattr(CopiedRows, f"__i{name}__", operate)


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul", "and", "or", "xor"):
    _in_place_if_writable(_name)
