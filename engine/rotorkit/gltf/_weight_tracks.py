"""KHR_animation_pointer can give each morph weight keys of its own. A Channel holds all of a node's."""

from typing import Literal

import numpy as np

from .._core._types import FloatArray
from ..animation import Channel
from ._limits import Budget


def join_weights(tracks: dict[int, Channel], rest: FloatArray, budget: Budget) -> Channel:
    """One channel that follows every track exactly, and holds the other weights at `rest`."""
    first = next(iter(tracks.values()))
    if all(
        each.times is first.times and each.interpolation == first.interpolation for each in tracks.values()
    ):
        size = first.values.size * rest.nbytes
        budget.spend(size, passing=3 * size)
        values = np.zeros((*first.values.shape[:-1], len(rest)))
        (values[:, 1] if first.interpolation == "cubic" else values)[:] = rest
        for weight, track in tracks.items():
            values[..., weight] = track.values[..., 0]
        return Channel(0, "morph_weights", first.times, values, first.interpolation)

    # Steps, lines and splines are all splines, given two keys at each time: one to arrive and one to leave.
    clocks = {id(each.times): each.times for each in tracks.values()}.values()
    budget.spend(sum(map(len, clocks)), passing=32 * sum(map(len, clocks)))
    times = np.unique(np.concatenate(list(clocks)))
    size = len(times) * 6 * rest.nbytes
    budget.spend(size + 16 * len(times), passing=3 * size + 256 * len(times))
    keys = np.zeros((len(times), 2, 3, len(rest)))
    keys[:, :, 1] = rest
    for weight, track in tracks.items():
        keys[:, 0, 1, weight], keys[:, 0, 0, weight] = _value_and_slope(track, times, "left")
        keys[:, 1, 1, weight], keys[:, 1, 2, weight] = _value_and_slope(track, times, "right")
    return Channel(0, "morph_weights", np.repeat(times, 2), keys.reshape(-1, 3, len(rest)), "cubic")


def _value_and_slope(
    track: Channel, times: FloatArray, side: Literal["left", "right"]
) -> tuple[FloatArray, FloatArray]:
    """Just before or just after each of the times."""
    after = np.searchsorted(track.times, times, side)
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(track.times) - 1)
    keys = track.values[..., 0]
    if track.interpolation == "step":
        return keys[before], np.zeros(len(times))
    inside = before < after
    span = np.where(inside, track.times[after] - track.times[before], 1)
    t = inside * (times - track.times[before]) / span
    if track.interpolation == "linear":
        change = keys[after] - keys[before]
        return keys[before] + t * change, change / span
    start, change = keys[before, 1], keys[after, 1] - keys[before, 1]
    leaving, arriving = inside * span * keys[before, 2], inside * span * keys[after, 0]
    square, cube = 3 * change - 2 * leaving - arriving, leaving + arriving - 2 * change
    return start + t * (leaving + t * (square + t * cube)), (leaving + t * (2 * square + 3 * t * cube)) / span
