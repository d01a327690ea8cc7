"""A clip bound to a rig."""

from functools import cached_property
from typing import Final

from numpy.typing import ArrayLike

from .._core._checks import check_kind, finite_number
from .._core._quoting import quoted
from .._core._saving import Plain, Saved
from ._arguments import per_instance
from ._channel import Channel
from ._clip import Clip
from ._layout import PoseLayout
from ._rig import Rig


class Animation(Saved):
    """A `Clip` bound to the `Rig` that it moves."""

    __module__ = "rotorkit.animation"
    _VALUES = ("clip", "rig")
    _OTHERS = ("_layout",)

    def __init__(self, clip: Clip, rig: Rig) -> None:
        check_kind("clip", clip, Clip)
        check_kind("rig", rig, Rig)
        self.clip: Final = clip
        self.rig: Final = rig
        for channel in clip.channels:
            _check_fit(channel, rig)
        rig._switched.update(channel.target for channel in clip.channels if channel.path == "visible")

    @cached_property
    def _layout(self) -> PoseLayout:
        return PoseLayout(self.rig, self.clip._units)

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
        self._layout.bodies.apply(self.clip._tracks, per_instance("time", time, self.rig.count), weight)

    def _from_plain(self, plain: Plain) -> None:
        Animation.__init__(self, plain["clip"], plain["rig"])

    def __repr__(self) -> str:
        return f"<Animation {quoted(self.name)}: {self.duration:g} s>"


def _check_fit(channel: Channel, rig: Rig) -> None:
    if channel.target >= rig._size:
        raise ValueError(f"a channel moves node {channel.target}, but the rig has {rig._size} nodes")
    if channel.path == "morph_weights":
        given, wanted = channel.values.shape[-1], len(rig._rest_weights.get(channel.target, ()))
        if given != wanted:
            raise ValueError(
                f"a channel gives node {channel.target} {given} morph weights, but it has {wanted}"
            )
