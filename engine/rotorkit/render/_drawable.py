"""The handle for something that was added to a renderer."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from ..model import Model, Part
from ..model._material import to_rgba
from ..model._model import owners_of_parts
from ..model._part import placement_of
from ..scene import Node, NodeGroup
from ..scene._graph import places_among
from ..scene._grouping import as_group
from ._gathering import Entry

WHITE = np.ones((1, 4), np.float32)


class Keeper(Protocol):
    """The renderer's side of a drawable."""

    def keep(self, drawable: "Drawable") -> None: ...


class Drawable:
    """What `Renderer.add` returns. Set `visible` to hide or show it, and `colors` to tint it."""

    def __init__(self, resources: Keeper, parts: Iterable[Part], nodes: NodeGroup) -> None:
        self._keeper: Keeper | None = resources  # None once it has been removed
        self._parts, self._nodes = list(parts), nodes
        self._has_fixed_nodes = True
        self._tinted_as: list[NodeGroup] | None = None  # for each part, if not as its own nodes
        self._visible = True
        self._entries = [Entry() for _ in self._parts]
        for entry, part in zip(self._entries, self._parts, strict=True):
            entry.placement, entry.visible = placement_of(part), True
        self._tint(WHITE)

    @property
    def visible(self) -> bool:
        """Whether it is drawn and picked, where its nodes are visible too. It can be set."""
        return self._visible

    @visible.setter
    def visible(self, visible: bool) -> None:
        self._visible = bool(visible)
        for entry in self._entries:
            entry.visible = self._visible

    @property
    def nodes(self) -> NodeGroup:
        """The nodes that show the mesh, or a model's `nodes`.

        For a mesh it can be set, to any group: an empty one, or one that has lost nodes. A colour that was
        set for all goes for the new nodes too; otherwise nodes keep their colours, and new ones are white.
        """
        return self._nodes

    @nodes.setter
    def nodes(self, nodes: Node | Iterable[Node]) -> None:
        if self._has_fixed_nodes:
            raise TypeError(
                "the nodes of a model, or of a part with a skin or morph weights, are fixed; "
                "remove or hide them, or add another"
            )
        if nodes is self._nodes:
            return
        group, tints = as_group("nodes", nodes, self._nodes.scene), self._tints
        if not self._has_one_tint:
            tints = np.vstack([tints, WHITE]).take(places_among(self._nodes, [group])[0], axis=0)
        self._parts, self._nodes = [Part(self._parts[0].mesh, group)], group
        self._entries[0].placement = placement_of(self._parts[0])
        if not self._has_one_tint:
            self._tint(tints, False)
        if self._keeper is not None:
            self._keeper.keep(self)

    @property
    def colors(self) -> NDArray[np.float32]:
        """A linear RGBA factor for each of `nodes`.

        Set it to one RGB or RGBA colour, or to one for each node. The array itself is read-only.
        """
        return np.broadcast_to(self._tints, (len(self._nodes), 4))

    @colors.setter
    def colors(self, values: ArrayLike) -> None:
        colors = to_rgba("colors", frozen_array("colors", values, np.float32))
        if colors.shape[:-1] not in ((), (len(self._nodes),)):
            raise ValueError(
                f"colors must be one colour or {len(self._nodes)}, not of shape {np.shape(values)}"
            )
        self._tint(colors.reshape(-1, 4), colors.ndim == 1)

    def _tint(self, tints: NDArray[np.float32], one_for_all: bool = True) -> None:
        self._tints, self._has_one_tint = tints, one_for_all
        by_part = [tints] * len(self._parts)
        if not one_for_all and any(part.nodes is not self._nodes for part in self._parts):
            groups = self._tinted_as or [part.nodes for part in self._parts]
            by_part = [tints[rows] for rows in places_among(self._nodes, groups)]
        for entry, colors in zip(self._entries, by_part, strict=True):
            entry.set_colors(colors)


def drawable_of(keeper: Keeper, item: Model | Part, owns_weights: bool) -> Drawable:
    if isinstance(item, Model):
        drawable = Drawable(keeper, item.parts, item.nodes)
        drawable._tinted_as = owners_of_parts(item)
        return drawable
    drawable = Drawable(keeper, [item], item.nodes)
    drawable._has_fixed_nodes = item.skin is not None or (
        item.morph_weights.shape[1] > 0 and not owns_weights
    )
    return drawable
