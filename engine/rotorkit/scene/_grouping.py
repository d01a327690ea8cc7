"""For arguments that take one node or many."""

from collections.abc import Iterable

from .._core._checks import check_kind
from ._graph import Node, NodeGroup, Scene


def as_group(name: str, nodes: Node | Iterable[Node], empty_in: Scene | None = None) -> NodeGroup:
    """An empty list names no scene, so it is refused unless `empty_in` does."""
    if isinstance(nodes, NodeGroup):
        return nodes
    if isinstance(nodes, Node):
        return nodes.scene.group([nodes])
    if not isinstance(nodes, Iterable):
        raise TypeError(f"{name} must be a Node, a NodeGroup or a list of nodes, not {type(nodes).__name__}")
    listed = list(nodes)
    if not listed:
        if empty_in is not None:
            return empty_in.group([])
        raise ValueError(f"{name} must hold at least one node")
    check_kind(f"each of {name}", listed[0], Node)
    return listed[0].scene.group(listed)
