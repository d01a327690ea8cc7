"""An animation of one rig, on the nodes of the same names in another."""

import warnings

from .._core._checks import check_kind
from .._core._quoting import quoted
from ._animation import Animation
from ._channel import Channel, aimed_at
from ._clip import Clip
from ._rig import Rig
from ._skeleton import Skeleton, list_names, match_by_name
from ._trimming import trim


def bind(animation: Animation, rig: Rig) -> Animation:
    """See `Model.bind`."""
    check_kind("animation", animation, Animation)
    theirs, ours = Skeleton(animation.rig, "the animation's model"), Skeleton(rig, "this model")
    pairs = match_by_name(theirs, ours)
    channels, missing = [], []
    for channel in animation.clip.channels:
        if fits(channel, pairs, rig):
            channels.append(aimed_at(channel, pairs[channel.target]))
        else:
            missing.append(theirs.names[channel.target])
    if missing and not channels:
        raise ValueError(
            f"this model has none of the nodes that {quoted(animation.name)} moves ({list_names(missing)}); "
            "for other names, use retarget(animation, names={theirs: ours})"
        )
    if missing:
        warnings.warn(
            f"{quoted(animation.name)} moves nodes that this model lacks, or whose morph targets differ, "
            f"and plays without them: {list_names(missing)}",
            stacklevel=3,
        )
    if (
        all(pairs.get(channel.target) == channel.target for channel in animation.clip.channels)
        and not missing
    ):
        return Animation(animation.clip, rig)  # Then the two share what is baked.
    return Animation(clip_like(animation.clip, channels), rig)


def fits(channel: Channel, pairs: dict[int, int], rig: Rig) -> bool:
    if channel.target not in pairs:
        return False
    morphs = len(rig._rest_weights.get(pairs[channel.target], ()))
    return channel.path != "morph_weights" or channel.values.shape[-1] == morphs


def clip_like(original: Clip, channels: list[Channel]) -> Clip:
    """A clip with the name, duration and markers of `original`, even if its longest channel is left out."""
    if channels and max(channel.times[-1] for channel in channels) < original.duration:
        channels = [trim(channels[0], 0, original.duration), *channels[1:]]
    return Clip(channels, original.name).with_markers(original.markers)
