"""A drag in progress, and the speed at which it is let go."""

from collections import deque

from ..algebra import Bivector3
from ._lens import Pixel
from ._modes import NO_TURN

FLICK_SECONDS = 0.1


class Drag:
    """Learns the time from `tick`, so the speed is that of the hand and not of the frame rate."""

    def __init__(self, pixel: Pixel) -> None:
        self.grabbed = self.cursor = pixel
        self._turn_this_frame = NO_TURN
        self._frames: deque[tuple[float, Bivector3]] = deque(maxlen=256)  # newest first

    def move(self, pixel: Pixel, turn: Bivector3) -> None:
        self.cursor = pixel
        self._turn_this_frame += turn

    def tick(self, dt: float) -> None:
        if dt > 0:
            self._frames.appendleft((dt, self._turn_this_frame))
            self._turn_this_frame = NO_TURN

    def speed(self) -> Bivector3:
        """The mean turn per second over the last `FLICK_SECONDS`."""
        frames = list(self._frames)
        if self._turn_this_frame != NO_TURN:
            # The unfinished frame is taken to be as long as the one before it.
            frames.insert(0, (frames[0][0] if frames else FLICK_SECONDS, self._turn_this_frame))
        total, left = NO_TURN, FLICK_SECONDS
        for dt, turn in frames:
            share = min(dt, left)
            total += turn * (share / dt)
            left -= share
        return total / FLICK_SECONDS
