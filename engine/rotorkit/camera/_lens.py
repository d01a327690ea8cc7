"""Between view space and pixels. In view space the eye is at the origin and looks along -Z."""

import math
from typing import NamedTuple

import numpy as np

from .._core._types import FloatArray
from ..algebra import Vec3

Pixel = tuple[float, float]


class Lens(NamedTuple):
    """Both projections show the same part of the target's plane, so switching makes no jump."""

    width: float
    height: float
    fov: float
    orthographic: bool

    @property
    def focal_length(self) -> float:
        """The depth at which one pixel is one unit wide."""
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
        return Vec3(pixel[0] - self.width / 2, pixel[1] - self.height / 2, 0)

    def from_target(self, pixel: Pixel, distance: float) -> Vec3:
        """The way from the target to the point of its plane that `pixel` shows."""
        return self.from_centre(pixel) * (distance / self.focal_length)

    def to_pixels(self, points: FloatArray, distance: float) -> FloatArray:
        """The pixels of points in view space; NaN for those behind a perspective eye."""
        depth = -points[..., 2:]
        divisor = distance if self.orthographic else np.where(depth > 0, depth, np.nan)
        return points[..., :2] * self.focal_length / divisor + (self.width / 2, self.height / 2)

    def to_matrix(self, distance: float, near: float, far: float) -> FloatArray:
        """OpenGL's projection: depth runs from -1 at `near` to 1 at `far`."""
        x, y = 2 * self.focal_length / self.width, 2 * self.focal_length / self.height
        span = near - far
        if self.orthographic:
            x, y = x / distance, y / distance
            depth_rows = [[0, 0, 2 / span, (far + near) / span], [0, 0, 0, 1]]
        else:
            depth_rows = [[0, 0, (far + near) / span, 2 * far * (near / span)], [0, 0, -1, 0]]
        return np.array([[x, 0, 0, 0], [0, y, 0, 0], *depth_rows], dtype=np.float64)
