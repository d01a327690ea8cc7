"""What clips move: nodes and morph weights, and the rest pose that they return to."""

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Final
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._checks import whole_number
from .._core._saving import Plain, Saved, pack, unpack
from .._core._types import FloatArray
from ..scene import Node
from ..scene._grouping import as_group
from ._arguments import Instances, select

_RIGS_BY_BLOCK: "WeakValueDictionary[int, Rig]" = WeakValueDictionary()  # by the id of their weights


class Rig(Saved):
    """The nodes that a clip's target indices stand for. Their present pose becomes the rest pose.

    With a `count` above 1, `nodes` is that many instances of equal size, one after the other, and a
    clip moves them all in one call. `morph_weights` gives the rest weights of the nodes that have morph
    targets, by target index. Nodes that are later removed from the scene are passed over.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("nodes", "count")
    _OTHERS = (
        "_size",
        "_rest",
        "_rest_weights",
        "_rest_visible",
        "_switched",
        "_vertices_of",
        "_file_tree",
        "_weight_columns",
        "_weights",
    )

    _vertices_of: Callable[[int], FloatArray] | None = None
    _file_tree: tuple[list[str], list[int]] | None = None

    def __init__(
        self,
        nodes: Node | Iterable[Node],
        count: int = 1,
        morph_weights: Mapping[int, ArrayLike] | None = None,
    ) -> None:
        self.nodes: Final = as_group("nodes", nodes)
        self.count: Final = whole_number("count", count, 1)
        self._size, spare = divmod(len(self.nodes), self.count)
        if spare:
            raise ValueError(f"{len(self.nodes)} nodes do not divide into {count} instances")
        self._rest_weights = {
            whole_number("a morph target's node", target, 0): frozen_array(
                "morph_weights", weights, np.float64, None
            )
            for target, weights in (morph_weights or {}).items()
        }
        if (last := max(self._rest_weights, default=-1)) >= self._size:
            raise ValueError(f"morph_weights names node {last}, but the rig has {self._size} nodes")
        self._weight_columns = _columns(self._rest_weights)
        # One block, so that the compiled sampler reaches any weight by row and column.
        self._keep_weights(np.tile(self._rest_row(), (self.count, 1)))
        self._rest = {
            "positions": np.array(self.nodes.positions),
            "rotors": np.array(self.nodes.rotors),
            "scales": np.array(self.nodes.scales),
        }
        self._rest_visible = np.array(self.nodes.visible)
        self._switched: set[int] = set()  # The targets whose visibility an animation sets.

    @property
    def morph_weights(self) -> Mapping[int, FloatArray]:
        """By target index, the node's live (count, morph targets) weights. Write into them to morph."""
        return MappingProxyType({node: self._weights[:, at] for node, at in self._weight_columns.items()})

    def reset(self, instances: Instances = None) -> None:
        """Puts every node and morph weight back in the rest pose, in all instances or in those given.

        A node's visibility goes back too, if one of the rig's animations sets it.
        """
        chosen = select(instances, self.count)
        members = np.add.outer(chosen * self._size, np.arange(self._size)).ravel()
        members = members[self.nodes.alive_mask()[members]]
        group = self.nodes[members]
        for name, values in self._rest.items():
            setattr(group, name, values[members])
        self._weights[chosen] = self._rest_row()
        if self._switched:
            members = members[np.isin(members % self._size, list(self._switched))]
            self.nodes[members].visible = self._rest_visible[members]

    def _keep_weights(self, block: FloatArray) -> None:
        self._weights = block.copy()
        if block.size:
            _RIGS_BY_BLOCK[id(self._weights)] = self

    def _rest_row(self) -> FloatArray:
        return np.concatenate([[], *self._rest_weights.values()])

    def _to_plain(self) -> Plain:
        return super()._to_plain() | {
            "rest": {name: pack(values) for name, values in self._rest.items()},
            "rest_weights": {target: pack(weights) for target, weights in self._rest_weights.items()},
            "weights": pack(self._weights),
            "hidden": np.flatnonzero(~self._rest_visible).tolist(),
            "switched": sorted(self._switched),
        }

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._size = len(self.nodes) // self.count
        self._rest = {name: unpack(values) for name, values in plain["rest"].items()}
        self._rest_weights = {target: unpack(weights) for target, weights in plain["rest_weights"].items()}
        self._weight_columns = _columns(self._rest_weights)
        self._keep_weights(unpack(plain["weights"]))
        self._rest_visible = np.ones(len(self.nodes), bool)
        self._rest_visible[plain["hidden"]] = False
        self._switched = set(plain["switched"])

    def __repr__(self) -> str:
        return f"<Rig: {self.count} x {self._size} nodes>"


def describe_file(
    rig: Rig, names: list[str], parents: list[int], vertices_of: Callable[[int], FloatArray]
) -> None:
    """Tells retargeting each target's name and parent in a model's file, and which (N, 3) vertices it
    carries, in its own frame."""
    rig._file_tree, rig._vertices_of = (names, parents), vertices_of


def owner_of_weights(weights: FloatArray) -> tuple[Rig, int] | None:
    """The rig and the target, if this is one of a rig's `morph_weights`."""
    if (rig := _RIGS_BY_BLOCK.get(id(weights.base))) is not None:
        for target, own in rig.morph_weights.items():
            if own.__array_interface__ == weights.__array_interface__:
                return rig, target
    return None


def _columns(rest_weights: Mapping[int, FloatArray]) -> dict[int, slice]:
    columns, end = {}, 0
    for target, weights in rest_weights.items():
        columns[target] = slice(end, end := end + len(weights))
    return columns
