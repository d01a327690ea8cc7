"""The handle for something that was added to a renderer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._types import FloatArray
from ..animation import Skinning
from ..model import Part
from ..model._material import to_rgba
from ..scene import NodeGroup
from ._instances import Instances, SkinPose
from ._resources import Resources


class Drawable:
    """What `Renderer.add` returns. Set `visible` to hide or show it, and `colors` to tint it."""

    def __init__(self, resources: Resources, parts: Sequence[Part], nodes: NodeGroup) -> None:
        self.visible = True
        self._colors = np.broadcast_to(np.float32(1), (len(nodes), 4))
        self._poses = {part.skin: SkinPose(resources.ctx, part.skin) for part in parts if part.skin}
        self._sets = [
            Instances(resources, part, self._poses[part.skin] if part.skin else None) for part in parts
        ]
        self._color_rows = _rows_among(nodes, self._sets)

    @property
    def colors(self) -> NDArray[np.float32]:
        """A linear RGBA factor for each node that was added, or for each of a model's `nodes`.

        Set it to one RGB or RGBA colour, or to one for each node. The array itself is read-only.
        """
        return self._colors

    @colors.setter
    def colors(self, values: ArrayLike) -> None:
        self._colors = node_colors(values, len(self._colors))
        for instances, rows in zip(self._sets, self._color_rows, strict=True):
            instances.set_colors(self._colors[rows])

    def _upload(self, origin: FloatArray, skinning: Skinning) -> list[Instances]:
        """Returns the sets that there are to draw."""
        sets = self._shown_sets()
        for skin in {instances.part.skin for instances in sets if instances.part.skin}:
            self._poses[skin].upload(origin, skinning)
        for instances in sets:
            instances.upload(origin)
        return sets

    def _shown_sets(self) -> list[Instances]:
        if not self.visible:
            return []
        for instances in self._sets:
            instances.drop_removed_nodes()
        return [instances for instances in self._sets if len(instances.nodes)]

    def _release(self) -> None:
        for instances in self._sets:
            instances.release()
        for pose in self._poses.values():
            pose.table.release()


def node_colors(values: ArrayLike, count: int) -> NDArray[np.float32]:
    colors = to_rgba("colors", frozen_array("colors", values, np.float32))
    if colors.shape[:-1] not in ((), (count,)):
        raise ValueError(f"colors must be one colour or {count}, not of shape {np.shape(values)}")
    return np.broadcast_to(colors, (count, 4))


def _rows_among(nodes: NodeGroup, sets: list[Instances]) -> Sequence[slice | NDArray[np.intp]]:
    if all(instances.part.nodes is nodes for instances in sets):
        return [slice(None)] * len(sets)
    rows = {node: row for row, node in enumerate(nodes)}
    return [np.array([rows[node] for node in instances.handles]) for instances in sets]
