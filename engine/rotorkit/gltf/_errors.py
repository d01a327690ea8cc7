"""What a bad file gives."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

Item = TypeVar("Item")
Warn: TypeAlias = Callable[[str], None]


class GltfError(ValueError):
    """A file cannot be loaded. The message names the file and the cause."""

    __module__ = "rotorkit.gltf"


class GltfWarning(UserWarning):
    """A file was loaded, but a piece of it, such as a texture, was left out or approximated."""

    __module__ = "rotorkit.gltf"


class LimitError(GltfError):
    """A limit was passed. Unlike other faults in a texture, this stops the load."""


class at:
    """Puts `place` before the message of any refusal, such as those of Mesh and Channel.

    A class, since a load enters one for nearly every object and a generator is slower.
    """

    def __init__(self, place: str) -> None:
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, ValueError):
            kind = LimitError if isinstance(error, LimitError) else GltfError
            raise kind(f"{self._place}: {error}") from None


def lookup(items: Sequence[Item], index: int, kind: str) -> Item:
    if index >= len(items):
        raise GltfError(f"there is no {kind} {index}; the file has {len(items)}")
    return items[index]
