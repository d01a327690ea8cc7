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
    timed = []
    for first, interval, count, instance, layer, rank, clip, name in crossings.tolist():
        event = Event(names[int(name)], int(instance), animations[int(clip)])
        # Rounded, so that what happens at one moment is ordered by the rest of the key.
        timed += [((round(first + i * interval, 9), instance, layer, rank), event) for i in range(int(count))]
    return tuple(event for _, event in sorted(timed, key=lambda pair: pair[0]))
