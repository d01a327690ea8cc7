"""Setting up root motion; _travel.pxi does the work."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._core._arrays import frozen_array
from .._core._checks import check_kind
from .._core._quoting import quoted
from .._core._types import VectorLike
from ..scene import Node, NodeGroup
from ..scene._grouping import as_group
from ._rig import Rig
from ._targets import members_of, standing_for

Numbers = tuple[float, ...]


class Motion(NamedTuple):
    """All plain values, but for the group."""

    carriers: NodeGroup  # one for each instance
    carrier_target: int  # -1 unless the carrier is itself in the rig
    # From below the carrier down to the travelling node: (target or -1, rotor, position, scale).
    links: list[tuple[int, Numbers, Numbers, Numbers]]
    up: Numbers  # in the carrier's frame
    turns: bool
    clips: list[int] | None  # None for all

    @property
    def targets(self) -> frozenset[int]:
        return frozenset(link[0] for link in self.links if link[0] >= 0)


def plan_motion(
    rig: Rig,
    node: Node | NodeGroup,
    into: Node | Iterable[Node],
    up: VectorLike | None,
    turns: bool,
    clips: list[int] | None,
) -> Motion:
    if isinstance(node, NodeGroup):
        node = _one_for_all(rig, node)
    check_kind("node", node, Node)
    line = [node, *node.ancestors()]
    members = members_of(rig, line).tolist()
    if members[0] < 0:
        raise ValueError(f"node {quoted(node.name)} is not in the player's rig")
    instance, target = divmod(members[0], rig._size)
    carriers = _carriers(rig, as_group("into", into), target, instance)
    carrier = carriers[instance]
    if carrier is node or node in carrier.ancestors():
        raise ValueError(f"into must not be {quoted(node.name)} or below it: the animations move those")
    # A carrier elsewhere in the scene stands for the frame that the rig hangs in.
    depth = line.index(carrier) if carrier in line else max(i for i, at in enumerate(members) if at >= 0) + 1
    links = [
        (at % rig._size if at >= 0 else -1, _numbers(each.rotor), tuple(each.position), tuple(each.scale))
        for each, at in zip(line[:depth], members, strict=False)
    ]
    own = int(members_of(rig, [carrier])[0])
    return Motion(carriers, own % rig._size if own >= 0 else -1, links[::-1], _up(carrier, up), turns, clips)


def _one_for_all(rig: Rig, group: NodeGroup) -> Node:
    nodes = standing_for("the group", group)
    if len({at % rig._size if at >= 0 else -1 for at in members_of(rig, nodes).tolist()}) != 1:
        raise ValueError("node must be one node, or a group that holds the same node of each instance")
    return nodes[0]


def _numbers(values: object) -> Numbers:
    return tuple(np.asarray(values, np.float64).tolist())


def _carriers(rig: Rig, into: NodeGroup, target: int, instance: int) -> NodeGroup:
    """One for each instance."""
    if into.scene is not rig.nodes.scene:
        raise ValueError("into is in another scene than the rig")
    travellers = rig.nodes[target :: rig._size]
    above = list(travellers[instance].ancestors())
    if len(into) != rig.count:
        # One instance's carrier, or all of a model's roots: find the same ancestor of each.
        given = set(into)
        heights = (
            i for each in travellers.alive() for i, node in enumerate(each.ancestors()) if node in given
        )
        height = next(heights, len(above))
        lines = [list(each.ancestors()) if each.is_alive else None for each in travellers]
        if any(line is not None and len(line) <= height for line in lines):
            raise ValueError(
                f"into must hold a node for each of the {rig.count} instances, or one that is above the node"
            )
        found = [
            into.scene.group([line[height]]) if line else travellers[i : i + 1]
            for i, line in enumerate(lines)
        ]
        into = _joined(found)
    living = into.alive()
    if len(set(living)) < len(living):
        raise ValueError("into must be a different node for each instance")
    return into


def _joined(groups: list[NodeGroup]) -> NodeGroup:
    half = len(groups) // 2
    return _joined(groups[:half]) + _joined(groups[half:]) if half else groups[0]


def _up(carrier: Node, up: VectorLike | None) -> Numbers:
    if up is None:  # The carrier's most upright axis: a model that was made with z up has a tilted root.
        heights = carrier.world_matrix[1, :3] / np.linalg.norm(carrier.world_matrix[:3, :3], axis=0).clip(
            1e-300
        )
        return _numbers(np.eye(3)[np.abs(heights).argmax() if heights.any() else 1])
    vector = frozen_array("up", list(up), np.float64, 3)
    if not vector.any():
        raise ValueError("up must not be zero")
    vector = vector / np.abs(vector).max()
    return _numbers(vector / np.linalg.norm(vector))
