"""How classes pickle: as a format number and plain values, under their public names.

A class's format is the one of the release that last changed its form. `rotorkit._old_formats` knows
the earlier forms.
"""

from collections.abc import Iterator
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Plain: TypeAlias = dict[str, Any]
PackedArray: TypeAlias = tuple[str, tuple[int, ...], bytes]

PICKLE_VERSION = 1  # of the value types
_WAITING = "_waiting_to_load"


def check_pickle_version(version: object, newest: int = PICKLE_VERSION) -> None:
    if version not in range(1, newest + 1):
        raise ValueError(
            f"this was saved in format {version!r}, but this rotorkit reads up to format {newest}; "
            "upgrade rotorkit"
        )


def pack(array: NDArray[Any]) -> PackedArray:
    """An array as plain values. NumPy's own pickle names modules that differ between its versions."""
    return array.dtype.str, array.shape, array.tobytes()


def unpack(packed: PackedArray | NDArray[Any]) -> NDArray[Any]:
    """A read-only array, from `pack` or from an array that an old format holds."""
    dtype, shape, data = pack(packed) if isinstance(packed, np.ndarray) else packed
    return np.frombuffer(data, dtype).reshape(shape)


class Saved:
    """A base class that pickles the attributes named below. Any others are the user's, and go along.

    A class whose state is more than attributes overrides `_to_plain` and `_from_plain`.
    """

    _FORMAT: ClassVar[int] = 2
    _VALUES: ClassVar[tuple[str, ...]] = ()  # plain values, and objects of public classes
    _ARRAYS: ClassVar[tuple[str, ...]] = ()  # read-only arrays, or None
    _OTHERS: ClassVar[tuple[str, ...]] = ()  # what the two methods see to themselves

    def _to_plain(self) -> Plain:
        arrays = {name: getattr(self, name) for name in self._ARRAYS}
        plain = {name: None if array is None else pack(array) for name, array in arrays.items()}
        return {name: getattr(self, name) for name in self._VALUES} | plain

    def _from_plain(self, plain: Plain) -> None:
        vars(self).update({name: plain[name] for name in self._VALUES})
        vars(self).update(
            {name: None if plain[name] is None else unpack(plain[name]) for name in self._ARRAYS}
        )

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> tuple[int, Plain, Plain]:
        own = {*self._VALUES, *self._ARRAYS, *self._OTHERS}
        added = {name: value for name, value in vars(self).items() if name not in own}
        return self._FORMAT, self._to_plain(), added

    def __setstate__(self, state: Any) -> None:
        from .. import _old_formats

        kind = next(base for base in type(self).__mro__ if base.__module__.split(".")[0] == "rotorkit")
        version, plain, added = _old_formats.split(kind.__name__, state)
        check_pickle_version(version, self._FORMAT)
        # A scene's data may lead back to an object that is still being loaded, and so is empty.
        if (empty := next(_empty_among(plain), None)) is not None:
            vars(empty).setdefault(_WAITING, []).append((self, state))
            return
        waiting = vars(self).pop(_WAITING, ())
        self._from_plain(_old_formats.upgrade(kind.__name__, version, plain, self._FORMAT))
        vars(self).update(added)
        for other, its_state in waiting:
            Saved.__setstate__(other, its_state)


def _empty_among(value: object) -> Iterator[Saved]:
    if isinstance(value, Saved):
        if vars(value).keys() <= {_WAITING}:
            yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            if not isinstance(item, str | float | int | bytes):
                yield from _empty_among(item)
