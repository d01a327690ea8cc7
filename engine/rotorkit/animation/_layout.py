"""Which properties of a rig its poses hold, and where."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ._baking import MORPH, POSITION, ROTOR, SCALE, UNIT, VISIBLE, WIDE, UnitKey, address
from ._mixer import Bodies, aligned_zeros
from ._rig import Rig


class PoseLayout:
    """Only the given units have a place, so that a few moving nodes in a large rig cost little.

    `kinds` is by unit. `targets` and `exists` are by unit and slot.
    """

    def __init__(self, rig: Rig, units: Iterable[UnitKey]) -> None:
        self.units = sorted(units)
        self.index = {unit: index for index, unit in enumerate(self.units)}
        self.kinds, blocks, parts = np.array(self.units, np.intp).reshape(-1, 3).T
        is_morph = self.kinds == MORPH
        firsts, ends = blocks * WIDE, np.full(len(blocks), rig._size)
        for index in np.flatnonzero(is_morph):
            columns = rig._weight_columns[blocks[index]]
            firsts[index], ends[index] = columns.start + WIDE * parts[index], columns.stop
        members = firsts[:, None] + np.arange(WIDE)
        self.exists = members < ends[:, None]
        members = np.minimum(members, ends[:, None] - 1)
        self.targets = np.where(is_morph[:, None], blocks[:, None], members)

        addresses = np.array([address(unit) for unit in self.units] or [0])
        lowest = addresses.min()
        places = np.zeros(addresses.max() - lowest + 1, np.intc)
        places[addresses[: len(parts)] - lowest] = np.arange(len(parts)) - parts
        table = np.column_stack([self.kinds, firsts, self.slot_sets(self.exists)]).astype(np.intc)
        self.bodies = Bodies(rig.nodes, table, places, lowest, self._rest(rig, members), rig._weights)

    def slot(self, kind: int, target: int) -> int:
        """Where in a pose the first component of a node's property is."""
        return UNIT * self.index[kind, target // WIDE, 0] + target % WIDE

    def slot_sets(self, chosen: NDArray[np.bool_]) -> NDArray[np.uint8]:
        """A byte for each unit, from a boolean for each slot."""
        return np.packbits(chosen & self.exists, axis=1, bitorder="little").reshape(-1)

    def _rest(self, rig: Rig, members: NDArray[np.intp]) -> FloatArray:
        """One pose if all instances rest alike, and else one for each."""
        columns = {
            ROTOR: rig._rest["rotors"].reshape(rig.count, rig._size, 4),
            POSITION: rig._rest["positions"].reshape(rig.count, rig._size, 3),
            SCALE: rig._rest["scales"].reshape(rig.count, rig._size, 3),
            MORPH: rig._rest_row().reshape(1, -1, 1),
            VISIBLE: rig._rest_visible.reshape(rig.count, rig._size, 1),
        }
        values = {kind: columns[kind][:, members[self.kinds == kind]] for kind in set(self.kinds.tolist())}
        count = 1 if all((each == each[0]).all() for each in values.values()) else rig.count
        rest = aligned_zeros(count, UNIT * len(self.units))
        by_unit = rest.reshape(count, len(self.units), 4, WIDE)
        for kind, each in values.items():
            by_unit[:, self.kinds == kind, : each.shape[-1]] = each[:count].swapaxes(2, 3)
        return rest
