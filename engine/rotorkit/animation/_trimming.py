"""Cutting a channel, so that what is left has the curve that it had."""

import numpy as np

from .. import batch
from .._core._types import FloatArray
from ._channel import Channel


def trim(channel: Channel, start: float, end: float) -> Channel:
    times, values = channel.times, channel.values
    # Of keys that share a time the last counts, but the first is where the curve before them leads.
    inside = (start < times) & (times <= end)
    new_times, keys = (
        [np.array([start]), times[inside]],
        [_key_at(channel, start)[None], values[inside].copy()],
    )
    if channel.interpolation == "cubic":
        # Outside its keys a channel stands still, whatever slopes the outermost have.
        if start < times[0] <= end:
            keys[1][0, 0] = 0
        if start < times[-1] <= end:
            keys[1][-1, 2] = 0
    if end > start and end not in times:
        new_times.append(np.array([end]))
        keys.append(_key_at(channel, end)[None])
    shifted = np.concatenate(new_times) - start
    return Channel(channel.target, channel.path, shifted, np.concatenate(keys), channel.interpolation)


def _key_at(channel: Channel, time: float) -> FloatArray:
    times, values = channel.times, channel.values
    index = int(np.searchsorted(times, time, "right")) - 1
    key: FloatArray = values[max(index, 0)].copy()
    if not 0 <= index < len(times) - 1:
        if channel.interpolation == "cubic":
            key[[0, 2]] = 0
        return key
    interval, following = times[index + 1] - times[index], values[index + 1]
    t = (time - times[index]) / interval
    if t == 0 or channel.interpolation == "step":
        return key
    if channel.interpolation == "linear":
        return np.asarray(
            batch.slerp(key, following, t) if channel.path == "rotor" else key + t * (following - key)
        )
    # De Casteljau's split of the spline's Bezier form gives both the value and the slope.
    points = np.array(
        [key[1], key[1] + key[2] * interval / 3, following[1] - following[0] * interval / 3, following[1]]
    )
    for _ in range(2):
        points = points[:-1] + t * np.diff(points, axis=0)
    slope, value = 3 * (points[1] - points[0]) / interval, points[0] + t * (points[1] - points[0])
    return np.array([slope, value if value.any() or channel.path != "rotor" else key[1], slope])
