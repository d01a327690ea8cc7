"""A chain of any length, with limits."""

import copy
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from .._core._saving import Plain, Saved
from .._core._types import FloatArray, VectorLike
from ..algebra import Rotor3
from ..scene import Node, NodeGroup
from ._limits import UNLIMITED, Cone, Hinge
from ._solvers import check_chain, solve_chain

Joint = TypeVar("Joint", Node, NodeGroup)


class Chain(Saved, Generic[Joint]):
    """Joints that turn to bring the last of them, the tip, to a target.

    Each of `nodes` lies below the one before; nodes that are left out between them stay as they are.
    `limits` gives some of them a Hinge or a Cone, measured in the node's own space from the rotor that
    it has now. For a crowd, each of `nodes` is a group that holds that joint of every character.
    """

    __module__ = "rotorkit.ik"
    _VALUES = ("_nodes", "_limits")
    _ARRAYS = ("_rests",)
    _OTHERS = ("_ranges",)

    def __init__(self, nodes: Iterable[Joint], limits: Mapping[Joint, Hinge | Cone] | None = None) -> None:
        if not isinstance(nodes, Iterable):
            raise TypeError(f"nodes must be a sequence of nodes or of groups, not {type(nodes).__name__}")
        self._nodes: tuple[Joint, ...] = tuple(nodes)
        if len(self._nodes) < 2:
            raise ValueError(f"a chain needs at least two nodes, a joint and the tip, not {len(self._nodes)}")
        check_chain(self._nodes)
        self._limits = _in_order(self._nodes, {} if limits is None else limits)
        rests = [[each.rotor] if isinstance(each, Node) else each.rotors for each in self._nodes]
        self._rests: FloatArray = np.array(rests, dtype=np.float64).swapaxes(0, 1).copy()
        self._find_ranges()

    @property
    def nodes(self) -> tuple[Joint, ...]:
        """The joints from the root down, with the tip last."""
        return self._nodes

    @property
    def limits(self) -> Mapping[Joint, Hinge | Cone]:
        """The limit of each joint that has one; read-only."""
        pairs = zip(self._nodes, self._limits, strict=True)
        return MappingProxyType({joint: limit for joint, limit in pairs if limit is not None})

    @overload
    def solve(self: "Chain[Node]", target: VectorLike, rotor: Rotor3 | None = None) -> float: ...
    @overload
    def solve(
        self: "Chain[NodeGroup]", target: ArrayLike | VectorLike, rotor: Rotor3 | ArrayLike | None = None
    ) -> FloatArray: ...
    def solve(self, target: Any, rotor: Any = None) -> float | FloatArray:
        """From the present pose, bring the tip as near to a world point as the limits allow.

        `rotor` is the world attitude wanted for the tip; if both cannot be had, the point comes first.
        Returns the distance left. For groups, each value is one for all or one for each row, and the
        result is an array.
        """
        return solve_chain(self._nodes, self._ranges, self._rests, target, rotor)

    def alive(self: "Chain[NodeGroup]") -> "Chain[NodeGroup]":
        """A chain of the rows whose nodes are all still there, with the same limits and rest poses."""
        if not isinstance(self._nodes[0], NodeGroup):
            raise TypeError("only a chain of groups has rows to leave out")
        kept = np.asarray(np.all([group.alive_mask() for group in self._nodes], axis=0))
        chain = copy.copy(self)
        chain._nodes = tuple(group[kept] for group in self._nodes)
        chain._rests = self._rests[kept]
        return chain

    def _find_ranges(self) -> None:
        self._ranges = tuple(UNLIMITED if limit is None else limit._range for limit in self._limits)

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._find_ranges()


def _in_order(nodes: tuple[Joint, ...], limits: object) -> tuple[Hinge | Cone | None, ...]:
    if not isinstance(limits, Mapping):
        raise TypeError(f"limits must be a dict from nodes to limits, not {type(limits).__name__}")
    ordered: dict[object, Hinge | Cone | None] = dict.fromkeys(nodes)
    for key, limit in limits.items():
        if not isinstance(limit, Hinge | Cone):
            raise TypeError(f"the limit of {key!r} must be a Hinge or a Cone, not {type(limit).__name__}")
        joint = key if key in ordered else next((each for each in nodes if _same_nodes(each, key)), None)
        if joint is None:
            raise ValueError(f"{key!r} has a limit, but is not in the chain")
        ordered[joint] = limit
    return tuple(ordered[joint] for joint in nodes)


def _same_nodes(a: object, b: object) -> bool:
    return isinstance(a, NodeGroup) and isinstance(b, NodeGroup) and list(a) == list(b)
