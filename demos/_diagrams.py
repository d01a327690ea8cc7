"""What the pages of `product` and `orbit` share: flat figures, and places given in pixels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit import Bivector3, Vec3
from rotorkit.app import Canvas
from rotorkit.app.colors import Color

XY = Bivector3(0, 0, 1)


class Sheet:
    """A sheet of glass over the stage of an orthographic camera. Its unit is the pixel."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self._origin, right, up = (np.asarray(canvas.point_at(*pixel)) for pixel in ((0, 0), (1, 0), (0, 1)))
        self._axes = np.array([right - self._origin, up - self._origin])

    def points(self, pixels: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(self._origin + np.asarray(pixels) @ self._axes)

    def point(self, x: float, y: float) -> Vec3:
        return Vec3(*self.points((x, y)))

    def write(self, x: float, y: float, text: str, color: Color, small: bool = False) -> None:
        self.canvas.label(self.point(x, y), text, color, small=small)

    def frame(self, x: float, y: float, width: float, height: float, color: Color, pen: float = 1.5) -> None:
        """A rectangle about its middle."""
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * (width / 2, height / 2)
        self.canvas.line(self.points(corners + np.array((x, y))), color, pen)
