"""Keeping the eye on the target's side of whatever stands between them."""

import math
from collections.abc import Callable

from .._core._checks import real_number
from ..algebra import Vec3
from ._modes import Z
from ._pace import SETTLED, decay
from ._view import CameraView

Obstacle = Callable[[Vec3, Vec3, float], float | None]

LET_OUT_HALF_LIFE = 0.15  # seconds, unless the camera's smoothing is slower


class Boom:
    """The arm from the target to the eye. It shortens at once, and grows back smoothly."""

    def __init__(self) -> None:
        self.obstacle: Obstacle | None = None
        self.reach = math.inf  # as of the last update; infinite while nothing holds the eye in
        self._asked: tuple[CameraView, float] | None = None  # the last view tried, and the room behind it

    @property
    def is_growing(self) -> bool:
        return self.reach < (self._asked[1] if self._asked else math.inf)

    def use(self, obstacle: Obstacle | None) -> None:
        if obstacle != self.obstacle:
            self.obstacle, self._asked = obstacle, None

    def length(self, view: CameraView) -> float:
        """From the target to the eye. This also holds for a view that was set since the last update."""
        if self.obstacle is None:
            return min(self.reach, view.distance)
        room = self._asked[1] if self._asked and self._asked[0] == view else self._ask(view)
        return min(self.reach, room, view.distance)

    def advance(self, view: CameraView, dt: float, smoothing: float) -> None:
        if self.obstacle is None and self.reach == math.inf:
            return
        room = self._ask(view)
        gap = (min(room, view.distance) - self.reach) if self.reach < room else 0
        gap *= decay(max(smoothing, LET_OUT_HALF_LIFE), dt)[0]
        self.reach = min(room, view.distance) - gap if gap > SETTLED * view.distance else room

    def _ask(self, view: CameraView) -> float:
        """The room behind the target; infinite if there is enough."""
        self._asked = view, math.inf  # an obstacle that reads the camera finds the eye unhindered
        try:
            found = self.obstacle(view.target, view.rotor.apply(Z), view.distance) if self.obstacle else None
            room = math.inf if found is None else real_number("the obstacle's distance", found)
        finally:
            self._asked = None
        # The eye needs some way to the target, or the picture would have no scale.
        self._asked = view, max(room, SETTLED * view.distance) if room < view.distance else math.inf
        return self._asked[1]
