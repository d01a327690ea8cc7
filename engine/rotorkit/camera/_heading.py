"""The bearing that a level chase camera takes from a node."""

import math
from typing import Any

from ..algebra import Rotor3
from ._modes import Turntable, Y, Z, clamp

# The nose's bearing is trusted in full up to the first pitch, and not at all beyond the second.
SHALLOW, STEEP = math.radians(60), math.radians(75)
SWING_SPEED = math.radians(120)  # a second, at which the camera comes round behind the node again
LOOP_SPEED = math.radians(20)  # a second: a node that is on its back and pitches this fast is in a loop


class Heading:
    """Where the node's nose points over the ground, so that a roll changes nothing.

    Near the vertical that bearing swings wildly, and over the top it flips. The heading then stays put, and
    what it has let pass is `slack`, to be taken up at a steady speed once the node holds a course. The two
    flips of a whole loop cancel.
    """

    def __init__(self, turntable: Turntable, rotor: Rotor3) -> None:
        self._turntable = turntable
        # Where up is not +Y, a node may be modelled either with +Y as its top or with the world's own.
        up = turntable.up
        self._is_world_aligned = rotor.apply(up).dot(up) > rotor.apply(Y).dot(up)
        upright = self._upright(rotor)
        back = upright.apply(Z)
        level = math.hypot(back.x, back.z)
        behind = back if level > 1e-6 else upright.apply(Y) * -back.y
        self._bearing, self._pitch = math.atan2(behind.x, behind.z), math.atan2(-back.y, level)
        self._slack = 0.0

    @property
    def frame(self) -> Rotor3:
        """The node's attitude with its pitch and roll taken out."""
        level = self._turntable.from_angles(self._bearing - self._slack, 0)
        return level * ~self._turntable.front if self._is_world_aligned else level

    @property
    def is_swinging(self) -> bool:
        return self._slack != 0 and abs(self._pitch) < STEEP

    def advance(self, rotor: Rotor3, dt: float) -> None:
        upright = self._upright(rotor)
        back = upright.apply(Z)
        level = math.hypot(back.x, back.z)
        bearing = math.atan2(back.x, back.z) if level > 1e-6 else self._bearing
        pitch = math.atan2(-back.y, level)
        trust = clamp((STEEP - (abs(pitch) + abs(self._pitch)) / 2) / (STEEP - SHALLOW), (0, 1))
        turn = math.remainder(bearing - self._bearing, math.tau)
        slack = self._slack + (1 - trust) * turn
        if slack:
            if abs(slack) > math.pi - 1e-6:
                # Rounding must not choose the side by which the camera goes round after an exact flip.
                slack = math.remainder(slack - 1e-6, math.tau) + 1e-6
            looping = abs(pitch - self._pitch) / LOOP_SPEED if upright.apply(Y).y < 0 else 0
            turning = abs(turn) / SWING_SPEED if turn * slack > 0 else 0  # the two speeds must not add up
            swing = SWING_SPEED * trust * max(dt - looping - turning, 0)
            slack -= clamp(slack, (-swing, swing))
        self._bearing, self._pitch, self._slack = bearing, pitch, slack

    def snap(self) -> None:
        if self.is_swinging:
            self._slack = 0.0

    def to_plain(self) -> tuple[Any, ...]:
        return self._is_world_aligned, self._bearing, self._pitch, self._slack

    def restore(self, plain: tuple[Any, ...]) -> None:
        self._is_world_aligned, self._bearing, self._pitch, self._slack = plain

    def _upright(self, rotor: Rotor3) -> Rotor3:
        """The node's attitude, as if both it and the world had +Y up."""
        front = self._turntable.front
        return ~front * (rotor * front if self._is_world_aligned else rotor)
