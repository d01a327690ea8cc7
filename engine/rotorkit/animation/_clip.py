"""Keyframe data, apart from the nodes that it moves."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._checks import check_kind, finite_number
from .._core._quoting import quoted
from .._core._saving import Plain, Saved
from ._baking import KINDS, UnitKey, bake, units_of
from ._channel import Channel
from ._mixer import Tracks
from ._trimming import trim

FILE_ROUNDING = 1e-6  # Files hold times as float32, so a clip of 0.7 s is a little shorter than 0.7.


class Clip(Saved):
    """Channels that play together. A clip holds no nodes, so any number of rigs can share it.

    `duration` is the time of the last key of any channel, in seconds.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("channels", "name", "_markers")
    _OTHERS = ("duration", "_tracks", "_units", "_properties", "_partial_tracks")

    def __init__(self, channels: Iterable[Channel], name: str = "") -> None:
        check_kind("name", name, str)
        self.name: Final = name
        self.channels: Final = tuple(channels)
        seen = set()
        for channel in self.channels:
            check_kind("each channel", channel, Channel)
            if (channel.target, channel.path) in seen:
                raise ValueError(f"two channels set the {channel.path} of node {channel.target}")
            seen.add((channel.target, channel.path))
        self.duration: Final = max([0.0, *(float(channel.times[-1]) for channel in self.channels)])
        self._markers: dict[str, tuple[float, ...]] = {}
        self._partial_tracks: dict[frozenset[int], tuple[Tracks | None, frozenset[int]]] = {}

    @property
    def markers(self) -> Mapping[str, tuple[float, ...]]:
        """By name, the times at which a `Player` reports an event."""
        return MappingProxyType(self._markers)

    def with_markers(self, markers: Mapping[str, ArrayLike]) -> "Clip":
        """A new clip that also has these markers: by name, a time in seconds or several.

        They replace any of the same names.
        """
        check_kind("markers", markers, Mapping)
        merged = dict(self._markers)
        for name, given in markers.items():
            check_kind("a marker's name", name, str)
            if name in ("loop", "end"):
                raise ValueError(
                    f"a marker cannot be named {name!r}, which is one of the player's own events"
                )
            times = frozen_array(f"marker {name!r}", given, np.float64).ravel().tolist()
            merged[name] = tuple(sorted({self._moment(f"marker {name!r}", time) for time in times}))
        clip = Clip(self.channels, self.name)
        clip._markers = {name: times for name, times in merged.items() if times}
        return clip

    def trimmed(self, start: float, end: float | None = None, name: str | None = None) -> "Clip":
        """A new clip of what lies between two times, with its markers. It starts at 0.

        `end` is by default this clip's, and so is `name`.
        """
        start = self._moment("start", start)
        end = self.duration if end is None else self._moment("end", end)
        if end < start:
            raise ValueError(f"end must not come before start, but {end} is less than {start}")
        clip = Clip((trim(each, start, end) for each in self.channels), self.name if name is None else name)
        return clip.with_markers(
            {
                marker: [time - start for time in times if start <= time <= end]
                for marker, times in self._markers.items()
            }
        )

    def _moment(self, name: str, time: float) -> float:
        if not 0 <= finite_number(name, time) <= self.duration * (1 + FILE_ROUNDING):
            raise ValueError(f"{name} is at {time} s, but the clip runs from 0 to {self.duration} s")
        return min(float(time), self.duration)

    # Baked when first asked for: most clips of a file are never played, and baking takes memory.
    @cached_property
    def _tracks(self) -> Tracks:
        return bake(self.channels)

    @cached_property
    def _units(self) -> frozenset[UnitKey]:
        return units_of(self.channels)

    @cached_property
    def _properties(self) -> tuple[list[int], list[int]]:
        """The kind and the target of each channel."""
        return [KINDS[each.path] for each in self.channels], [each.target for each in self.channels]

    def _tracks_of(self, targets: frozenset[int]) -> tuple[Tracks | None, frozenset[int]]:
        """The keys that place the given nodes, if there are any, and which of the nodes have some."""
        if targets not in self._partial_tracks:
            paths = ("position", "rotor", "scale")
            channels = [each for each in self.channels if each.target in targets and each.path in paths]
            moved = frozenset(channel.target for channel in channels)
            self._partial_tracks[targets] = bake(channels) if channels else None, moved
        return self._partial_tracks[targets]

    def _from_plain(self, plain: Plain) -> None:
        Clip.__init__(self, plain["channels"], plain["name"])
        self._markers = plain["_markers"]

    def __repr__(self) -> str:
        return f"<Clip {quoted(self.name)}: {len(self.channels)} channels, {self.duration:g} s>"
