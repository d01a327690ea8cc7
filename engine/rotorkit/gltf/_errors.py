"""What a bad file gives."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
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


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts `place` before the message of any refusal, such as those of Mesh and Channel."""
    try:
        yield
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else GltfError
        raise kind(f"{place}: {error}") from None


def lookup(items: Sequence[Item], index: int, kind: str) -> Item:
    if index >= len(items):
        raise GltfError(f"there is no {kind} {index}; the file has {len(items)}")
    return items[index]
