"""From nodes to a rig's targets. In a crowd, a node of one instance stands for the same node of all."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from .._core._checks import check_kind, finite_number
from .._core._quoting import quoted
from .._core._types import FloatArray
from ..scene import Node, NodeGroup
from ..scene._grouping import as_group
from ._arguments import Indices
from ._mixer import member_rows
from ._rig import Rig

Mask: TypeAlias = Node | Iterable[Node] | Mapping[Node, float] | Mapping[NodeGroup, float]


def members_of(rig: Rig, nodes: Sequence[Node]) -> Indices:
    """Each node's index in `rig.nodes`, or -1."""
    if not nodes or not len(rig.nodes) or nodes[0].scene is not rig.nodes.scene:
        return np.full(len(nodes), -1, np.intp)
    rows = member_rows(rig.nodes.scene.group(nodes) + rig.nodes)
    wanted, ours = rows[: len(nodes)], rows[len(nodes) :]
    by_row = np.full(rows.max() + 1, -1, np.intp)
    by_row[ours] = np.arange(len(ours))
    return by_row[wanted]


def living_nodes(rig: Rig) -> tuple[int, dict[Node, int]]:
    """The first of the most complete instances, and the target of each node that it still has."""
    alive = rig.nodes.alive_mask().reshape(rig.count, rig._size)
    instance = int(alive.sum(axis=1).argmax())
    targets = np.flatnonzero(alive[instance]).tolist()
    return instance, {rig.nodes[instance * rig._size + target]: target for target in targets}


def top_targets(rig: Rig) -> list[int]:
    """The targets whose parent is not in the rig."""
    nodes = living_nodes(rig)[1]
    return [target for node, target in nodes.items() if node.parent not in nodes]


def standing_for(name: str, nodes: Node | NodeGroup) -> list[Node]:
    """The node, or what is left of a group: in a crowd, these stand for the members that are gone."""
    if not isinstance(nodes, NodeGroup):
        check_kind(f"each node of {name}", nodes, Node)
        return [nodes]
    if len(nodes) and not len(nodes.alive()):
        raise ValueError(f"every node of {name} has been removed from its scene")
    return list(nodes.alive())


def mask_weights(rig: Rig, mask: Mask) -> FloatArray:
    """By target, the weight of the nearest node of `mask` at or above it, or 0."""
    pairs = mask.items() if isinstance(mask, Mapping) else [(as_group("mask", mask), 1.0)]
    given = {node: weight for key, weight in pairs for node in standing_for("mask", key)}
    for node, weight in given.items():
        if not 0 <= finite_number("each weight of mask", weight) <= 1:
            raise ValueError(f"the weights of mask must be between 0 and 1, not {weight}")
        if node.scene is not rig.nodes.scene:
            raise ValueError(f"mask holds {quoted(node.name)}, which is in another scene than the rig")
    tops = sorted(given, key=lambda node: len(list(node.ancestors())))
    subtrees = [list(node.walk()) for node in tops]
    members = members_of(rig, [node for subtree in subtrees for node in subtree])
    weights, end = np.zeros(rig._size), 0
    for node, subtree in zip(tops, subtrees, strict=True):
        found = members[end : (end := end + len(subtree))]
        if found.max() < 0:
            raise ValueError(
                f"mask holds {quoted(node.name)}, but neither it nor anything below it is in the rig"
            )
        weights[found[found >= 0] % rig._size] = given[node]
    return weights
