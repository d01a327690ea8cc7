"""A lens on a node."""

import math

from .._core._checks import check_kind, real_number
from .._core._quoting import quoted
from .._core._saving import Plain, Saved
from .._core._types import VectorLike
from ..algebra import Rotor3, Vec3
from ..scene import Node
from . import _checks as check
from ._lens import Lens
from ._projector import Projector, Shot


class Camera(Projector, Saved):
    """Sees along a node's -Z, whatever the node's scale. Move the node, and the picture follows.

    `far` may be infinite in perspective. An orthographic camera shows `height` units from bottom to top.
    Pixels count from the bottom left. A refused call changes nothing.
    """

    __module__ = "rotorkit.camera"
    _VALUES = ("_node", "_near", "_far", "_height", "_aspect")
    _OTHERS = ("_lens",)

    def __init__(
        self,
        node: Node,
        viewport: VectorLike = (800, 600),
        fov: float = math.pi / 4,
        near: float = 0.1,
        far: float = 1000,
        *,
        orthographic: bool = False,
        height: float = 2,
        aspect: float | None = None,
    ) -> None:
        self._lens = Lens(*check.viewport(viewport, (1, 1)), check.fov(fov), bool(orthographic))
        self.node, self.clip_planes, self.height, self.aspect = node, (near, far), height, aspect

    @property
    def node(self) -> Node:
        """The node that carries the camera."""
        return self._node

    @node.setter
    def node(self, node: Node) -> None:
        check_kind("node", node, Node)
        if not node.is_alive:
            raise ValueError(f"node {quoted(node.name)} has been removed from its scene")
        self._node = node

    @property
    def position(self) -> Vec3:
        """The eye, in world space."""
        return self._node.world_position

    @property
    def rotor(self) -> Rotor3:
        """The attitude in world space: it takes -Z to the line of sight."""
        return self._node.world_rotor

    @property
    def orthographic(self) -> bool:
        """Whether the projection is parallel."""
        return self._lens.orthographic

    @orthographic.setter
    def orthographic(self, parallel: bool) -> None:
        _planes(self.clip_planes, bool(parallel))
        self._lens = self._lens._replace(orthographic=bool(parallel))

    @property
    def height(self) -> float:
        """The world units from the bottom of an orthographic picture to its top."""
        return self._height

    @height.setter
    def height(self, height: float) -> None:
        self._height = check.size("height", height)

    @property
    def aspect(self) -> float | None:
        """The picture's width over its height, or None for the viewport's. It is stretched to fit."""
        return self._aspect

    @aspect.setter
    def aspect(self, ratio: float | None) -> None:
        self._aspect = None if ratio is None else check.size("aspect", ratio)

    @property
    def clip_planes(self) -> tuple[float, float]:
        """(near, far), to set both at once."""
        return self._near, self._far

    @clip_planes.setter
    def clip_planes(self, planes: VectorLike) -> None:
        self._near, self._far = _planes(planes, self.orthographic)

    @property
    def near(self) -> float:
        """The depth of the near plane. Only an orthographic camera may have it at or behind the eye."""
        return self._near

    @near.setter
    def near(self, depth: float) -> None:
        self.clip_planes = depth, self._far

    @property
    def far(self) -> float:
        """The depth of the far plane. Only a perspective camera may have it at infinity."""
        return self._far

    @far.setter
    def far(self, depth: float) -> None:
        self.clip_planes = self._near, depth

    def __repr__(self) -> str:
        return f"<Camera on {self._node!r}>"

    def _shot(self) -> Shot:
        lens = self._lens
        if self._aspect is not None:
            lens = lens._replace(stretch=lens.width / lens.height / self._aspect)
        focus = self._height / 2 / math.tan(lens.fov / 2)
        return Shot(lens, self.position, self.rotor, 0, focus, self._near, self._far)

    def _to_plain(self) -> Plain:
        return super()._to_plain() | {"lens": tuple(self._lens)}

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._lens = Lens(*plain["lens"])


def _planes(planes: VectorLike, orthographic: bool) -> tuple[float, float]:
    near, far = check.items("clip_planes", planes, 2)
    near = check.finite("near", near) if orthographic else check.positive("near, in perspective,", near)
    if orthographic or real_number("far", far) != math.inf:
        far = check.finite("far", far)
    if near >= far:
        raise ValueError(f"near must be less than far, but they are {near} and {far}")
    return near, float(far)
