"""A clip bound to a rig."""

from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._checks import check_kind, finite_number
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ._clip import Channel, Clip
from ._rig import Rig


class Animation(Saved):
    """A `Clip` bound to the `Rig` that it moves."""

    __module__ = "rotorkit.animation"
    _VALUES = ("clip", "rig")
    _OTHERS = ("_weight_columns",)

    def __init__(self, clip: Clip, rig: Rig) -> None:
        check_kind("clip", clip, Clip)
        check_kind("rig", rig, Rig)
        self.clip: Final = clip
        self.rig: Final = rig
        self._weight_columns = np.array([_weight_column(channel, rig) for channel in clip.channels], np.intp)

    @property
    def name(self) -> str:
        """The clip's name, which may be empty."""
        return self.clip.name

    @property
    def duration(self) -> float:
        """The time of the clip's last key, in seconds."""
        return self.clip.duration

    def apply(self, time: ArrayLike, weight: float = 1.0) -> None:
        """Poses the rig as at `time` seconds: one number, or one for each of the rig's instances.

        Each channel holds its first value before its first key, and its last after its last. Properties
        without a channel are left alone. A `weight` below 1 moves only that part of the way from the
        present pose, which is how clips are blended.
        """
        if not 0 <= finite_number("weight", weight) <= 1:
            raise ValueError(f"weight must be between 0 and 1, not {weight}")
        rig = self.rig
        times = per_instance("time", time, rig.count)
        self.clip._tracks.apply(rig.nodes, times, weight, rig._weights, self._weight_columns)

    def _from_plain(self, plain: Plain) -> None:
        Animation.__init__(self, plain["clip"], plain["rig"])

    def __repr__(self) -> str:
        return f"<Animation {self.name!r}: {self.duration:g} s>"


def per_instance(name: str, values: ArrayLike, count: int) -> FloatArray:
    """`count` numbers, from one number or from that many."""
    if isinstance(values, (int, float)):
        return np.full(count, finite_number(name, values))
    array = frozen_array(name, values, np.float64)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{name} must be one number or {count}, not of shape {array.shape}")
    return np.full(count, array)


def _weight_column(channel: Channel, rig: Rig) -> int:
    """Checks that the rig has the channel's target, and finds where morph weights go."""
    if channel.target >= rig._size:
        raise ValueError(f"a channel moves node {channel.target}, but the rig has {rig._size} nodes")
    if channel.path != "morph_weights":
        return 0
    columns = rig._weight_columns.get(channel.target, slice(0, 0))
    given, wanted = channel.values.shape[-1], columns.stop - columns.start
    if given != wanted:
        raise ValueError(f"a channel gives node {channel.target} {given} morph weights, but it has {wanted}")
    return int(columns.start)
