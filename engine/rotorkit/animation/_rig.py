"""What clips move: nodes and morph weights, and the rest pose that they return to."""

from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from .. import batch
from .._core._arrays import frozen_array
from .._core._checks import whole_number
from .._core._saving import Plain, Saved, pack, unpack
from .._core._types import FloatArray
from ..scene import Node
from ..scene._grouping import as_group
from ._clip import Path


class Rig(Saved):
    """The nodes that a clip's target indices stand for. Their present pose becomes the rest pose.

    With a `count` above 1, `nodes` is that many instances of equal size, one after the other, and a
    clip moves them all in one call. `morph_weights` gives the rest weights of the nodes that have morph
    targets, by target index.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("nodes", "count")
    _OTHERS = ("_size", "_rest", "_rest_weights", "_weight_columns", "_weights")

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
        self._weights = np.tile(np.concatenate([[], *self._rest_weights.values()]), (self.count, 1))
        self._rest = {
            "positions": np.array(self.nodes.positions),
            "rotors": np.array(self.nodes.rotors),
            "scales": np.array(self.nodes.scales),
        }

    @property
    def morph_weights(self) -> Mapping[int, FloatArray]:
        """By target index, the node's live (count, morph targets) weights. Write into them to morph."""
        return MappingProxyType({node: self._weights[:, at] for node, at in self._weight_columns.items()})

    def reset(self) -> None:
        """Puts every node and morph weight back in the rest pose."""
        for name, values in self._rest.items():
            setattr(self.nodes, name, values)
        self._relax([(target, "morph_weights") for target in self._rest_weights], 1)

    def _relax(self, properties: Collection[tuple[int, Path]], weight: float) -> None:
        """Moves the given properties `weight` of the way to the rest pose."""
        for name, rest in self._rest.items():
            targets = [target for target, path in properties if name == f"{path}s"]
            if targets:
                rows = np.add.outer(np.arange(self.count) * self._size, targets).ravel()
                group = self.nodes[rows]
                blend = batch.slerp if name == "rotors" else _lerp
                setattr(group, name, blend(getattr(group, name), rest[rows], weight))
        for target, path in properties:
            if path == "morph_weights":
                live = self._weights[:, self._weight_columns[target]]
                live[:] = _lerp(live, self._rest_weights[target], weight)

    def _to_plain(self) -> Plain:
        return super()._to_plain() | {
            "rest": {name: pack(values) for name, values in self._rest.items()},
            "rest_weights": {target: pack(weights) for target, weights in self._rest_weights.items()},
            "weights": pack(self._weights),
        }

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._size = len(self.nodes) // self.count
        self._rest = {name: unpack(values) for name, values in plain["rest"].items()}
        self._rest_weights = {target: unpack(weights) for target, weights in plain["rest_weights"].items()}
        self._weight_columns = _columns(self._rest_weights)
        self._weights = unpack(plain["weights"]).copy()

    def __repr__(self) -> str:
        return f"<Rig: {self.count} x {self._size} nodes>"


def _columns(rest_weights: Mapping[int, FloatArray]) -> dict[int, slice]:
    columns, end = {}, 0
    for target, weights in rest_weights.items():
        columns[target] = slice(end, end := end + len(weights))
    return columns


def _lerp(a: FloatArray, b: FloatArray, t: float) -> FloatArray:
    return (1 - t) * a + t * b
