"""What an update crossed."""

from collections.abc import Sequence
from typing import NamedTuple

from .._core._types import FloatArray
from ._animation import Animation


class Event(NamedTuple):
    """`name` is "loop", "end" or a marker's, and `instance` is the index of the one that reached it."""

    name: str
    instance: int
    animation: Animation


Event.__module__ = "rotorkit.animation"


def list_events(
    crossings: FloatArray, markers: Sequence[str], animations: Sequence[Animation]
) -> tuple[Event, ...]:
    """From the rows that _clocks.pxi calls `Crossing`."""
    names = [*markers, "end", "loop"]
    timed: list[tuple[int, float, float, float, int, Event]] = []
    for first, interval, count, instance, layer, rank, clip, name in crossings.tolist():
        event = Event(names[int(name)], int(instance), animations[int(clip)])
        # Rounded, so that what happens at one moment is ordered by the rest of the key.
        for i in range(int(count)):
            timed.append((round((first + i * interval) * 1e9), instance, layer, rank, len(timed), event))
    return tuple([entry[-1] for entry in sorted(timed)])
