"""Tells the caller how far a load has come."""

from collections.abc import Callable, Iterator, Sequence

from ._errors import Item

# The fraction that is done when each stage ends. They are rough: what takes longest differs by file.
PARSED, MATERIALS, MESHES, CLIPS = 0.05, 0.4, 0.85, 0.95


class Interrupted(Exception):
    """Carries what the caller's function raised past the handlers that blame the file."""

    def __init__(self, cause: Exception) -> None:
        self.cause = cause


class Progress:
    def __init__(self, listener: Callable[[float], object] | None) -> None:
        self._listener = listener
        self._done = 0.0

    def reach(self, fraction: float) -> None:
        self._done = fraction
        if self._listener is not None:
            try:
                self._listener(fraction)
            except Exception as error:
                raise Interrupted(error) from None

    def through(self, items: Sequence[Item], end: float) -> Iterator[Item]:
        """Goes on to `end` in equal steps, one for each item."""
        start = self._done
        for number, item in enumerate(items, 1):
            yield item
            self.reach(min(start + (end - start) * number / len(items), end))
