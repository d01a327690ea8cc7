"""Walking, searching and printing trees of nodes, all without recursion."""

from collections.abc import Iterator, Sequence
from typing import Protocol


class Node(Protocol):
    """What is used here of a scene's node."""

    name: str
    parent: "Node | None"
    children: "Sequence[Node]"

    def walk(self) -> "Iterator[Node]": ...


# Deeper lines give their depth as a number, which keeps the text of a long chain linear in size.
_DEEPEST_INDENT = 40


def walk(tops: Sequence[Node]) -> Iterator[Node]:
    return (node for top in tops for node in top.walk())


def ancestors(node: Node) -> Iterator[Node]:
    above = node.parent
    while above is not None:
        yield above
        above = above.parent


def path_of(node: Node) -> str:
    return "".join(f"/{step.name}" for step in reversed([node, *ancestors(node)]))


def find_all(tops: Sequence[Node], name: str) -> list[Node]:
    return [node for node in walk(tops) if node.name == name]


def find(tops: Sequence[Node], path: str) -> Node | None:
    if path.startswith("/") and (found := _follow(tops, path[1:])) is not None:
        return found
    return next(filter(None, (_follow((node,), path) for node in walk(tops))), None)


def _follow(starts: Sequence[Node], path: str) -> Node | None:
    """Matches names against the front of the path, and does not split it, as a name may hold a slash."""
    pending = [(node, 0) for node in reversed(starts)]
    while pending:
        node, offset = pending.pop()
        if path.startswith(node.name, offset):
            end = offset + len(node.name)
            if end == len(path):
                return node
            if path[end] == "/":
                pending.extend((child, end + 1) for child in reversed(node.children))
    return None


def format_tree(tops: Sequence[Node]) -> str:
    lines = []
    pending = [(node, 0) for node in reversed(tops)]
    while pending:
        node, depth = pending.pop()
        note = f"[{depth}] " if depth > _DEEPEST_INDENT else ""
        lines.append("  " * min(depth, _DEEPEST_INDENT) + note + (node.name or "(unnamed)"))
        pending.extend((child, depth + 1) for child in reversed(node.children))
    return "\n".join(lines)
