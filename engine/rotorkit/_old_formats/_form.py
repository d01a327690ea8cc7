"""What the other files here are written in."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

Plain: TypeAlias = dict[str, Any]


class Form(NamedTuple):
    """A class's state in one format: the names in it, and how it becomes the next format's."""

    names: tuple[str, ...]
    upgrade: Callable[[Plain], Plain] = dict


class Attributes(dict[str, Any]):
    """Stands in for a private class that is gone, and holds its attributes as items."""

    def __setstate__(self, state: Plain) -> None:
        self.update(state)


class Fields(tuple[Any, ...]):
    """Stands in for a private named tuple that is gone."""

    def __new__(cls, *fields: Any) -> "Fields":
        return super().__new__(cls, fields)
