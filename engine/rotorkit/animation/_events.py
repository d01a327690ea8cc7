"""What an update crossed."""

from collections.abc import Sequence
from typing import NamedTuple

from .._core._checks import check_kind
from .._core._quoting import listed, quoted
from .._core._types import FloatArray
from ._animation import Animation

OWN_NAMES = ("end", "loop")  # numbered -2 and -1
MOST_REPEATS = 1_000_000


class Event(NamedTuple):
    """`name` is "loop", "end" or a marker's, and `instance` is the index of the one that reached it."""

    name: str
    instance: int
    animation: Animation


Event.__module__ = "rotorkit.animation"


def number_of(name: str, markers: Sequence[str]) -> int:
    """What stands for a name in a `Crossing`."""
    check_kind("name", name, str)
    names = [*OWN_NAMES, *markers]
    if name not in names:
        raise ValueError(f"there is no event {quoted(name)}; the choices are: {listed(names, 12)}")
    return names.index(name) - len(OWN_NAMES)


def list_events(
    crossings: FloatArray, markers: Sequence[str], animations: Sequence[Animation]
) -> tuple[Event, ...]:
    """From the rows that _clocks.pxi calls `Crossing`."""
    if len(crossings) and (count := crossings[:, 2].sum()) > len(crossings) + MOST_REPEATS:
        raise ValueError(f"the last update was so long that it crossed {count:.3g} events; use crossed()")
    names = [*markers, *OWN_NAMES]
    timed: list[tuple[int, float, float, float, int, Event]] = []
    for first, interval, count, instance, layer, rank, clip, name in crossings.tolist():
        event = Event(names[int(name)], int(instance), animations[int(clip)])
        # Rounded, so that what happens at one moment is ordered by the rest of the key.
        for i in range(int(count)):
            timed.append((round((first + i * interval) * 1e9), instance, layer, rank, len(timed), event))
    return tuple([entry[-1] for entry in sorted(timed)])
