"""The size of what an orbit camera looks at, and the depths and distances that follow from it."""

import math
from typing import NamedTuple

from ..algebra import Vec3
from ._view import CameraView

ZOOM_RANGE = 1e4


class Scale(NamedTuple):
    centre: Vec3
    radius: float
    usual_distance: float
    fixed_planes: tuple[float, float] | None = None

    def planes(self, view: CameraView, depth: float, orthographic: bool) -> tuple[float, float]:
        """(near, far) for an eye that is `depth` from the target."""
        if self.fixed_planes:
            return self.fixed_planes
        past_scene = view.position.distance_to(self.centre) + 4 * self.radius
        if orthographic:
            # Parallel depth is linear, so there a distant far plane costs precision.
            far = max(past_scene, view.distance * 50)
            return -far, far
        # The near plane comes in with an eye that an obstacle holds, but not so far as to ruin the depths.
        return max(depth, view.distance / 10) / 100, max(past_scene, view.distance * 1000)

    def zoom_limits(
        self, target: Vec3, distance: float, chosen: tuple[float, float] | None
    ) -> tuple[float, float]:
        low, high = chosen or (0, math.inf)
        if low == 0:
            # Nearer than the second bound, a pixel would be lost in the rounding of the target.
            low = max(self.usual_distance / ZOOM_RANGE, target.length() * 1e-11)
        if high == math.inf:
            high = self.usual_distance * ZOOM_RANGE
        return min(low, distance), max(high, distance)
