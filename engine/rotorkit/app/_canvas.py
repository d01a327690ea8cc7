"""The figures of a diagram: lines, arrows, discs, surfaces and labels, placed in world space."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._types import FloatArray, VectorLike
from ..algebra import Bivector3, Rotor3, Vec3
from ..camera import Camera, OrbitCamera
from ._widgets import point_at
from .colors import GREY, WHITE, Color, faded

_SEGMENTS_PER_TURN = 64
_ORIGIN = (0.0, 0.0, 0.0)


class Label(NamedTuple):
    point: Vec3
    text: str
    color: Color
    away_from: Vec3 | None
    small: bool


class Canvas:
    """What `Page.draw` is given. Figures last for one frame; widths are pixels of a 1280x720 window.

    `size` is the stage's size in pixels. `draft` is true while the picture moves on a slow machine:
    a page may then leave out costly detail, as it will be drawn again when it comes to rest.
    """

    def __init__(self, camera: Camera | OrbitCamera, size: tuple[int, int], draft: bool = False) -> None:
        self.camera = camera
        self.size = size
        self.draft = draft
        # Rows in the order of the attributes of stroke.vert and surface.vert.
        self._strokes: list[NDArray[Any]] = []
        self._solids: list[NDArray[Any]] = []
        self._veils: list[NDArray[Any]] = []
        self._labels: list[Label] = []

    def line(
        self, points: ArrayLike, color: Color = WHITE, width: float = 2.0, *, dashed: bool = False
    ) -> None:
        """Join (N, 3) points in order, or draw M such lines from (M, N, 3). Dashes suit long segments."""
        path = _points(points)
        self._add_strokes(path[..., :-1, :], path[..., 1:, :], color, width, dash=9.0 * dashed)

    def dot(self, points: ArrayLike, color: Color = WHITE, size: float = 8.0) -> None:
        """Mark a point, or (N, 3) points."""
        centres = _points(points, at_least=1)
        self._add_strokes(centres, centres, color, size)

    def arrow(
        self, start: VectorLike, end: VectorLike, color: Color = WHITE, label: str = "", width: float = 4.0
    ) -> None:
        """Draw a straight arrow, with its label beyond the tip."""
        row = (*start, *end, *faded(color, 1), width, _head_length(width), 0.0)
        self._strokes.append(np.array([row]))
        if label:
            self.label(end, label, color, away_from=start)

    def arc(
        self,
        center: VectorLike,
        start: VectorLike,
        plane: Bivector3,
        angle: float,
        color: Color = WHITE,
        label: str = "",
        width: float = 2.5,
        *,
        head: float | None = 1.0,
        fill: float = 0.0,
    ) -> None:
        """Draw the path of the point `start` as it turns about `center` by `angle` in `plane`.

        `head` is how far along the arrowhead sits, from 0 to 1, or None. `fill` is the sector's opacity.
        """
        if plane.magnitude() == 0 or angle == 0:
            return
        middle, spoke = Vec3(*center), Vec3(*start) - center
        normal = plane.dual().normalized()
        axial = normal * spoke.dot(normal)
        count = 2 + math.ceil(min(abs(angle) / math.tau, 8) * _SEGMENTS_PER_TURN)
        angles = np.linspace(0, angle, count)[:, None]
        path = np.cos(angles) * tuple(spoke - axial) + np.sin(angles) * tuple(normal.cross(spoke))
        path += tuple(middle + axial)
        self.line(path, color, width)
        if head is not None and abs(angle) > 0.08:
            index = min(max(round(head * (count - 1)), 1), count - 1)
            # A negative length centres the head on the segment's end, however short the segment is.
            self._add_strokes(path[index - 1], path[index], color, width, head=-_head_length(width))
        if fill:
            self.polygon(np.vstack([tuple(middle + axial), path]), faded(color, fill))
        if label:
            self.label(path[count // 2], label, color, away_from=middle)

    def disc(
        self,
        center: VectorLike,
        plane: Bivector3,
        radius: float,
        color: Color = WHITE,
        label: str = "",
        width: float = 2.5,
        *,
        fill: float = 0.2,
    ) -> None:
        """Draw an oriented disc: arrowheads on its rim show the sense of `plane`."""
        if plane.magnitude() == 0 or radius == 0:
            return
        attitude = Rotor3.between((0, 0, 1), plane.dual())
        rim = attitude.apply(_CIRCLE * radius) + tuple(center)
        self.line(rim, color, width)
        heads = slice(_SEGMENTS_PER_TURN // 8, None, _SEGMENTS_PER_TURN // 2)
        self._add_strokes(rim[:-1][heads], rim[1:][heads], color, width, head=-_head_length(width))
        if fill:
            self.polygon(rim[:-1], faded(color, fill))
        if label:
            up = self.camera.rotor.apply(Vec3(0.4, 1, 0))
            self.label(rim[np.argmax(rim @ tuple(up))], label, color, away_from=center)

    def polygon(self, points: ArrayLike, color: Color) -> None:
        """Fill the fan of triangles from the first of (N, 3) points, unlit. Give the colour an opacity."""
        corners = _points(points)
        rows = np.zeros((max(len(corners) - 2, 0), 3, 14))
        rows[:, 0, :3], rows[:, 1, :3], rows[:, 2, :3] = corners[0], corners[1:-1], corners[2:]
        rows[..., 6:10] = rows[..., 10:] = faded(color, 1)
        self._veils.append(rows.reshape(-1, 14))

    def solid(
        self,
        triangles: ArrayLike,
        color: ArrayLike,
        back: ArrayLike | None = None,
        normals: ArrayLike | None = None,
    ) -> None:
        """Draw (N, 3, 3) lit, opaque triangles: for shapes that bend, or are too small to need a `Mesh`.

        `color` is the anticlockwise side's and `back` the other's: one RGB, or an array that broadcasts to
        the triangles' shape, as `normals` must. Without normals the triangles are flat.
        """
        corners = _points(triangles).reshape(-1, 3, 3)
        if normals is None:
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, None]
        rows = np.ones((len(corners), 3, 14), np.float32)
        rows[..., :3], rows[..., 3:6] = corners, normals
        rows[..., 6:9], rows[..., 10:13] = color, color if back is None else back
        self._solids.append(rows.reshape(-1, 14))

    def boxes(self, matrices: ArrayLike, color: Color) -> None:
        """Draw a lit unit cube, centred on the origin, under a (4, 4) matrix or each of (N, 4, 4)."""
        frames = np.asarray(matrices, np.float64)
        if frames.shape[-2:] != (4, 4):
            raise ValueError(f"matrices must have the shape (N, 4, 4), got {frames.shape}")
        self.solid((_CUBE @ np.swapaxes(frames, -1, -2))[..., :3], color[:3])

    def axes(self, length: float = 1.0, origin: VectorLike = _ORIGIN) -> None:
        """Draw the x, y and z axes, quietly."""
        start = Vec3(*origin)
        for name, direction in zip("xyz", np.eye(3) * length, strict=True):
            self.arrow(start, start + direction, faded(GREY, 0.6), width=1.4)
            self.label(start + direction, name, GREY, away_from=start, small=True)

    def label(
        self,
        point: VectorLike,
        text: str,
        color: Color = WHITE,
        *,
        away_from: VectorLike | None = None,
        small: bool = False,
    ) -> None:
        """Write at a point, or beside it on the side `away_from` another. Labels avoid each other."""
        other = None if away_from is None else Vec3(*away_from)
        if text:
            self._labels.append(Label(Vec3(*point), text, color[:3], other, small))

    def point_at(self, x: float, y: float) -> Vec3:
        """The point at this pixel and at the camera target's depth: for figures that stay put on screen."""
        camera = self.camera
        if isinstance(camera, OrbitCamera):
            return point_at(camera, x, y, camera.target)
        ahead = camera.rotor.apply(Vec3(0, 0, -self._depth()))
        return point_at(camera, x, y, camera.position + ahead)

    def _depth(self) -> float:
        """How far off the subject is. A camera on a node has no target, so its near plane gives the scale."""
        camera = self.camera
        if isinstance(camera, OrbitCamera):
            return camera.distance
        return camera.near + min(
            camera.height if camera.orthographic else 9 * camera.near, (camera.far - camera.near) / 2
        )

    def _add_strokes(
        self,
        starts: FloatArray,
        ends: FloatArray,
        color: Color,
        width: float,
        head: float = 0,
        dash: float = 0,
    ) -> None:
        rows = np.empty((starts.size // 3, 13), np.float32)
        rows[:, :3], rows[:, 3:6] = starts.reshape(-1, 3), ends.reshape(-1, 3)
        rows[:, 6:] = (*faded(color, 1), width, head, dash)
        self._strokes.append(rows)


def _head_length(width: float) -> float:
    return 7 + 3.6 * width


def _points(points: ArrayLike, at_least: int = 2) -> FloatArray:
    array = np.asarray(points, np.float64)
    if array.ndim < at_least or array.shape[-1] != 3:
        raise ValueError(f"points must have the shape (N, 3), got {array.shape}")
    return array


_ANGLES = np.linspace(0, math.tau, _SEGMENTS_PER_TURN + 1)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), np.zeros_like(_ANGLES)])
_FACE = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, -1, 1), (1, 1, 1), (-1, 1, 1)]) / 2
_FACES = [np.roll(_FACE * (side, 1, side), turn, axis=1) for side in (1, -1) for turn in range(3)]
_CUBE = np.column_stack([np.concatenate(_FACES), np.ones(36)])
