"""Channels, rearranged once into the units, strips and reels that _poses.pxd describes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._core._types import FloatArray
from ._channel import Channel, Path
from ._mixer import Tracks, aligned_zeros, fill_arcs

WIDE = 4
UNIT = 16
ROTOR, POSITION, SCALE, MORPH, VISIBLE = range(5)
KINDS: dict[Path, int] = {
    "rotor": ROTOR,
    "position": POSITION,
    "scale": SCALE,
    "morph_weights": MORPH,
    "visible": VISIBLE,
}
HOLD, LERP, SLERP, CUBIC = range(4)

UnitKey: TypeAlias = tuple[int, int, int]
"""(kind, block of WIDE nodes, 0), or (MORPH, node, block of WIDE weights)."""


class _Slot(NamedTuple):
    lane: int
    values: FloatArray  # (keys, width), or (keys, 3 * width) if cubic
    source: tuple[int, int]  # the same for slots that share their values


def address(unit: UnitKey) -> int:
    return len(KINDS) * unit[1] + unit[0]


def units_of(channels: Iterable[Channel]) -> frozenset[UnitKey]:
    return frozenset(unit for channel in channels for unit, _, _ in _places(channel))


def bake(channels: Sequence[Channel]) -> Tracks:
    timelines: dict[bytes, FloatArray] = {}
    names: dict[int, bytes] = {}
    is_constant: dict[int, bool] = {}
    moving: dict[tuple[bytes, UnitKey, int], list[_Slot]] = defaultdict(list)
    still: dict[UnitKey, list[_Slot]] = defaultdict(list)
    for channel in channels:
        times, values, curve = channel.times, channel.values, _curve(channel)
        if id(times) not in names:
            names[id(times)] = times.tobytes()
            timelines.setdefault(names[id(times)], times)
        if id(values) not in is_constant:
            is_constant[id(values)] = curve != CUBIC and bool((values == values[0]).all())
        for unit, index, column in _places(channel):
            own = (values if unit[0] != MORPH else values[..., column]).reshape(len(times), -1)
            if is_constant[id(values)]:
                still[unit].append(_Slot(index, own[:1], (id(values), column)))
            else:
                moving[names[id(times)], unit, curve].append(_Slot(index, own, (id(values), column)))

    reels: dict[bytes, list[tuple[UnitKey, int, list[_Slot]]]] = defaultdict(list)
    for (name, unit, curve), slots in moving.items():
        # Constants ride along in the spare slots of a moving strip, where they cost nothing.
        reels[name].append((unit, curve, slots + (still.pop(unit, []) if curve != CUBIC else [])))
    timelines[b""] = np.zeros(1)
    for unit, slots in still.items():
        reels[b""].append((unit, HOLD, slots))
    return Tracks([_reel(timelines[name], strips) for name, strips in reels.items()])


def _places(channel: Channel) -> list[tuple[UnitKey, int, int]]:
    """Each unit and slot that the channel fills, and with which morph weight."""
    if channel.path != "morph_weights":
        return [((KINDS[channel.path], channel.target // WIDE, 0), channel.target % WIDE, 0)]
    return [((MORPH, channel.target, i // WIDE), i % WIDE, i) for i in range(channel.values.shape[-1])]


def _curve(channel: Channel) -> int:
    if channel.interpolation == "linear":
        return SLERP if channel.path == "rotor" else LERP
    return CUBIC if channel.interpolation == "cubic" else HOLD


def _reel(times: FloatArray, strips: list[tuple[UnitKey, int, list[_Slot]]]) -> tuple[Any, ...]:
    table, columns, distinct, end = [], {}, [], 0
    for unit, curve, slots in sorted(strips, key=lambda strip: strip[:2]):
        width = 4 if unit[0] == ROTOR else 3 if unit[0] <= SCALE else 1
        content = (curve, *((slot.lane, slot.source) for slot in slots))
        if content not in columns:
            columns[content] = end
            distinct.append((end, curve, width, slots))
            end += WIDE * (9 if curve == SLERP else 3 * width if curve == CUBIC else width)
        filled = sum(1 << slot.lane for slot in slots)
        table.append((address(unit), unit[2], filled, curve, width, columns[content]))
    keys = aligned_zeros(len(times), end)
    for column, curve, width, slots in distinct:
        if width == 4:  # Spare slots are computed too, and must be rotors.
            scalars = column + (UNIT if curve == CUBIC else 0)
            keys[:, scalars : scalars + WIDE] = 1
        for index, values, _ in slots:
            keys[:, column + index : column + WIDE * values.shape[1] : WIDE] = values
        if curve == SLERP:
            fill_arcs(keys, column)
    return times, keys, np.array(table, np.intc)
