"""Between view space and pixels. In view space the eye is at the origin and looks along -Z."""

import math
from typing import NamedTuple

import numpy as np

from .._core._types import FloatArray
from ..algebra import Vec3

Pixel = tuple[float, float]


class Lens(NamedTuple):
    """An orthographic lens shows what the perspective one would show of the plane at the depth `focus`."""

    width: float
    height: float
    fov: float
    orthographic: bool
    stretch: float = 1.0  # of the picture's width, where its aspect is not the viewport's

    @property
    def focal_length(self) -> float:
        """The depth at which one pixel is one unit high."""
        return self.height / 2 / math.tan(self.fov / 2)

    @property
    def inner_radius(self) -> float:
        """The radius in pixels of the largest circle in the viewport."""
        return min(self.width, self.height) / 2

    @property
    def inner_angle(self) -> float:
        """The angle between the line of sight and that circle."""
        return math.atan2(self.inner_radius, self.focal_length)

    def from_centre(self, pixel: Pixel) -> Vec3:
        return Vec3((pixel[0] - self.width / 2) / self.stretch, pixel[1] - self.height / 2, 0)

    def from_axis(self, pixel: Pixel, depth: float) -> Vec3:
        """The way from the line of sight to the point that `pixel` shows at this depth."""
        return self.from_centre(pixel) * (depth / self.focal_length)

    def to_pixels(self, points: FloatArray, focus: float) -> FloatArray:
        """The pixels of points in view space; NaN for those behind a perspective eye."""
        depth = -points[..., 2:]
        divisor = focus if self.orthographic else np.where(depth > 0, depth, np.nan)
        scale = (self.focal_length * self.stretch, self.focal_length)
        return points[..., :2] * scale / divisor + (self.width / 2, self.height / 2)

    def to_matrix(self, focus: float, near: float, far: float) -> FloatArray:
        """OpenGL's projection: depth runs from -1 at `near` to 1 at `far`."""
        x, y = 2 * self.focal_length * self.stretch / self.width, 2 * self.focal_length / self.height
        span = near - far
        if self.orthographic:
            x, y = x / focus, y / focus
            depth_rows = [[0, 0, 2 / span, (far + near) / span], [0, 0, 0, 1]]
        elif far == math.inf:
            depth_rows = [[0, 0, -1, -2 * near], [0, 0, -1, 0]]
        else:
            depth_rows = [[0, 0, (far + near) / span, 2 * far * (near / span)], [0, 0, -1, 0]]
        return np.array([[x, 0, 0, 0], [0, y, 0, 0], *depth_rows], dtype=np.float64)

    def distance_to_fit(self, points: list[Vec3], margin: float) -> float:
        """How far back from the points' origin the eye must stand to see them all, with room to spare."""
        across, upright = (2 * margin * self.focal_length / side for side in (self.width, self.height))
        return max(
            max(abs(x) * across, abs(y) * upright) + (0 if self.orthographic else margin * z)
            for x, y, z in points
        )
