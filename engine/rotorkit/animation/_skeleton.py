"""A rig's names and tree, apart from its scene, and how two such are matched by name."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from .._core._types import FloatArray
from ..scene import NodeGroup, Scene
from ._rig import Rig
from ._targets import living_nodes


class Skeleton:
    """Everything is by target. A model keeps its file's tree, whatever has been removed or moved since.
    In another rig, a node that has been removed has no name and no parent."""

    def __init__(self, rig: Rig, role: str) -> None:
        instance, nodes = living_nodes(rig)
        if rig._size and not nodes and rig._file_tree is None:
            raise ValueError(
                f"the nodes of {role} have been removed from their scene, and their names with them"
            )
        self.size, self._vertices_of = rig._size, rig._vertices_of
        names, parents = rig._file_tree or ([""] * self.size, [-1] * self.size)
        self.names, self.parents = list(names), list(parents)
        self.children: list[list[int]] = [[] for _ in range(self.size)]
        for node, target in nodes.items():
            self.names[target] = node.name
            if rig._file_tree is None:
                self.parents[target] = next((nodes[each] for each in node.ancestors() if each in nodes), -1)
        for target, parent in enumerate(self.parents):
            if parent >= 0:
                self.children[parent].append(target)
        self.order = [each for top in range(self.size) if self.parents[top] < 0 for each in self.subtree(top)]
        own = slice(instance * self.size, (instance + 1) * self.size)
        self._rest = {name: values[own] for name, values in rig._rest.items()}

    def subtree(self, target: int) -> list[int]:
        """Parents first."""
        found = [target]
        for each in found:
            found += self.children[each]
        return found

    def ancestors(self, target: int) -> Iterator[int]:
        while (target := self.parents[target]) >= 0:
            yield target

    def copies(self, count: int) -> NodeGroup:
        """That many instances at rest, in a scene of their own."""
        places = np.argsort(self.order)
        parents = np.array(
            [places[self.parents[each]] if self.parents[each] >= 0 else -1 for each in self.order]
        )
        starts = np.arange(count)[:, None] * self.size
        nodes = Scene().add_many(np.where(parents < 0, -1, starts + parents).ravel())[
            (starts + places).ravel()
        ]
        for name, values in self._rest.items():
            setattr(nodes, name, np.tile(values, (count, 1)))
        return nodes

    def vertices(self, target: int) -> FloatArray:
        """Those that it carries, in its own frame; none, unless the rig is a model's."""
        return np.zeros((0, 3)) if self._vertices_of is None else self._vertices_of(target)

    def rest(self, name: str) -> FloatArray:
        return self._rest[name]


def match_by_name(theirs: Skeleton, ours: Skeleton) -> dict[int, int]:
    """Our target for each of theirs that has one. Of namesakes, the one with the most alike ancestors."""
    if (theirs.names, theirs.parents) == (ours.names, ours.parents):
        return {target: target for target in range(ours.size)}  # One skeleton, even if it has no names.
    free: dict[str, list[int]] = defaultdict(list)
    for target, name in enumerate(ours.names):
        free[name].append(target)
    wanted: dict[str, list[int]] = defaultdict(list)
    for target, name in enumerate(theirs.names):
        if name:
            wanted[name].append(target)
    pairs: dict[int, int] = {}
    for name, sources in wanted.items():
        taken = set()
        for _, source, target in sorted(
            (-_kinship(theirs, a, ours, b), a, b) for a in sources for b in free[name]
        ):
            if source not in pairs and target not in taken:
                pairs[source] = target
                taken.add(target)
    return pairs


def _kinship(theirs: Skeleton, source: int, ours: Skeleton, target: int) -> int:
    shared = 0
    for a, b in zip(theirs.ancestors(source), ours.ancestors(target), strict=False):
        if theirs.names[a] != ours.names[b]:
            break
        shared += 1
    return shared


def list_names(names: Iterable[str], most: int = 8) -> str:
    listed = [repr(name[:60]) if name else "an unnamed one" for name in dict.fromkeys(names)]
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
