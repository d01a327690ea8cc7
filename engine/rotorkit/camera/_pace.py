"""How fast a lag shrinks. Both ways are closed formulas in time, so the frame rate has no effect."""

import math

# A lag this small, in radians or as a share of the distance, is about a thousandth of a pixel.
SETTLED = 1e-6


class Pace:
    """The timing of one part of the pose: a glide while one lasts, and smoothing otherwise."""

    def __init__(self, duration: float = 0.0, left: float = 0.0) -> None:
        self.duration, self.left = duration, left

    def glide(self, duration: float) -> None:
        self.duration = self.left = duration

    def advance(self, dt: float, half_life: float) -> tuple[float, float]:
        """Let `dt` pass. Returns the two shares that `decay` does. A glide keeps up with a steady move."""
        if not self.left:
            return decay(half_life, dt)
        before, spare = _eased(self.left / self.duration), dt - self.left
        # Steps that add up to the duration end the glide, however they are rounded.
        if spare > -1e-12 * self.duration:
            self.left = 0.0
            return 0.0, decay(half_life, spare)[1] * spare / dt if spare > 0 else 0.0
        self.left = -spare
        return _eased(self.left / self.duration) / before, 0.0


def decay(half_life: float, dt: float) -> tuple[float, float]:
    """The share of a lag left after `dt`, and the share of a steady move during `dt` that becomes lag."""
    if half_life == 0:
        return 0, 0
    exponent = math.log(2) * dt / half_life
    return math.exp(-exponent), -math.expm1(-exponent) / exponent if exponent else 1


def _eased(t: float) -> float:
    return t * t * (3 - 2 * t)
