"""The two ways to orbit.

Both describe a change of attitude as a *turn*: a bivector whose exponential moves the camera. Turns can be
scaled, so smoothing, inertia and animated moves are written once for both modes.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from .._core._types import VectorLike
from ..algebra import Bivector3, Rotor3, Vec3
from . import _checks as check
from ._lens import Lens, Pixel

X, Y, Z = Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)
NO_TURN = Bivector3(0, 0, 0)
POLES = (-math.pi / 2, math.pi / 2)


def orbit_step(motion: VectorLike, pos: VectorLike = (0, 0, 1), k: float = 0.005) -> Rotor3:
    """The classic drag step exp(k·motion∧pos), in view space: x right, y up, z towards the viewer.

    It turns the model by `step * rotor`; a camera takes the inverse. With the default `pos` the model
    tumbles out of the screen. With the cursor's offset from the centre, and k near 0.00001, it rolls.
    """
    return ((check.vector("motion", motion) ^ check.vector("pos", pos)) * check.finite("k", k)).exp()


def clamp(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


class Trackball:
    """Free turning. A turn is in the camera's own planes, so no direction is special."""

    def drag(self, lens: Lens, grabbed: Pixel, start: Pixel, end: Pixel) -> Bivector3:
        """The turn for a cursor that was pressed at `grabbed` and now moves from `start` to `end`."""
        radius = lens.inner_radius
        holds_ball = lens.from_centre(grabbed).length() <= radius
        model = Rotor3.identity()
        for a, b in pairwise(_cut_at_rim(lens.from_centre(start), lens.from_centre(end), radius)):
            if a.lerp(b, 0.5).length() < radius:
                model = _carry(_lift(lens, a), _lift(lens, b)) * model
                continue
            model = _carry(a, b) * model
            if holds_ball:
                # The grabbed point goes on round the back, and is under the cursor again when it returns.
                model = orbit_step(b.normalized(), Z, (b.length() - a.length()) / radius / 2) * model
        return (~model).log()

    def turned(self, rotor: Rotor3, turn: Bivector3) -> Rotor3:
        return rotor * turn.exp()

    def allowed(self, rotor: Rotor3, turn: Bivector3) -> Bivector3:
        return turn

    def between(self, start: Rotor3, end: Rotor3) -> Bivector3:
        """The shortest turn from `start` to `end`."""
        step = ~start * end
        return (step if step.s >= 0 else -step).log()

    def lag_after(self, lag: Bivector3, turn: Bivector3) -> Bivector3:
        """The turn from a goal back to the camera, once the goal has moved on by `turn`."""
        return ((-turn).exp() * lag.exp()).log()

    def constrained(self, rotor: Rotor3) -> Rotor3:
        return rotor

    def wound_like(self, turn: Bivector3, other: Bivector3) -> Bivector3:
        """`turn`, with as many whole revolutions as bring it nearest to `other`."""
        return turn


def ball_radius(lens: Lens) -> float:
    """The radius, at distance 1, of the ball about the target whose outline just fits the viewport."""
    return math.tan(lens.inner_angle) if lens.orthographic else math.sin(lens.inner_angle)


def _lift(lens: Lens, offset: Vec3) -> Vec3:
    """The direction from the ball's centre to the point of it seen `offset` pixels from the middle."""
    reach = offset.length()
    if reach == 0:
        return Z
    if lens.orthographic:
        tilt = math.asin(min(reach / lens.inner_radius, 1))
    else:
        # The law of sines, in the triangle of eye, centre and point.
        sight = math.atan2(reach, lens.focal_length)
        tilt = math.asin(min(math.sin(sight) / ball_radius(lens), 1)) - sight
    return offset * (math.sin(tilt) / reach) + Z * math.cos(tilt)


def _carry(a: Vec3, b: Vec3) -> Rotor3:
    """The drag step whose k takes the direction `a` exactly onto `b`."""
    area, along = (b ^ a).magnitude(), a.dot(b)
    if along < 0:
        # From rim to rim the wedge loses its plane; such a drag passes over the front of the ball.
        return Rotor3.between(a, b, plane=a ^ Z)
    return orbit_step(b - a, a, math.atan2(area, along) / 2 / area if area else 0)


def _cut_at_rim(start: Vec3, end: Vec3, radius: float) -> list[Vec3]:
    """`start`, the points where the line to `end` crosses the ball's outline, and `end`."""
    length = start.distance_to(end)
    if length == 0:
        return []
    along = (end - start) / length
    nearest = start - along * start.dot(along)
    half_chord = math.sqrt(max(radius * radius - nearest.length_squared(), 0))
    crossings = [nearest + along * side for side in (-half_chord, half_chord) if half_chord]
    return [start, *(p for p in crossings if 0 < (p - start).dot(along) < length), end]


class Turntable(NamedTuple):
    """A level horizon. A turn's zx part acts in the ground plane, and its yz part in the camera's own."""

    up: Vec3
    front: Rotor3  # the attitude at azimuth 0 and elevation 0
    azimuth_limits: tuple[float, float] | None
    elevation_limits: tuple[float, float]

    @classmethod
    def about(
        cls,
        up: Vec3,
        azimuth_limits: tuple[float, float] | None = None,
        elevation_limits: tuple[float, float] = POLES,
    ) -> "Turntable":
        return cls(up, Rotor3.between(Y, up, plane=X ^ Y), azimuth_limits, elevation_limits)

    def from_angles(self, azimuth: float, elevation: float) -> Rotor3:
        return self.front * Bivector3(0, -azimuth / 2, 0).exp() * Bivector3(elevation / 2, 0, 0).exp()

    def to_angles(self, rotor: Rotor3) -> tuple[float, float]:
        """The azimuth, within a half turn of the middle of its limits, and the elevation."""
        upright = ~self.front * rotor
        back = upright.apply(Z)
        level = math.hypot(back.x, back.z)
        # At the poles the line of sight has no bearing, but the right-hand side still does.
        bearing = back if level > 1e-6 else upright.apply(X).cross(Y)
        middle = sum(self.azimuth_limits) / 2 if self.azimuth_limits else 0
        azimuth = middle + math.remainder(math.atan2(bearing.x, bearing.z) - middle, math.tau)
        return azimuth, math.atan2(back.y, level)

    @staticmethod
    def turn_of(azimuth: float, elevation: float) -> Bivector3:
        return Bivector3(elevation / 2, -azimuth / 2, 0)

    def drag(self, lens: Lens, grabbed: Pixel, start: Pixel, end: Pixel) -> Bivector3:
        motion = lens.from_centre(end) - lens.from_centre(start)
        k = math.pi / 4 / lens.inner_radius  # half a turn across the viewport's shorter side
        return (motion ^ Z) * -k

    def turned(self, rotor: Rotor3, turn: Bivector3) -> Rotor3:
        # Rebuilding from the angles leaves rounding no way to tilt the horizon.
        return self.from_angles(*self._limited(*self.to_angles(rotor), turn))

    def allowed(self, rotor: Rotor3, turn: Bivector3) -> Bivector3:
        """As much of `turn` as the limits leave room for."""
        azimuth, elevation = self.to_angles(rotor)
        new_azimuth, new_elevation = self._limited(azimuth, elevation, turn)
        return self.turn_of(new_azimuth - azimuth, new_elevation - elevation)

    def between(self, start: Rotor3, end: Rotor3) -> Bivector3:
        """The shortest turn from `start` to `end` that stays within the limits."""
        azimuth, elevation = (b - a for a, b in zip(self.to_angles(start), self.to_angles(end), strict=True))
        return self.turn_of(azimuth if self.azimuth_limits else math.remainder(azimuth, math.tau), elevation)

    def lag_after(self, lag: Bivector3, turn: Bivector3) -> Bivector3:
        return lag - turn

    def constrained(self, rotor: Rotor3) -> Rotor3:
        return self.turned(rotor, NO_TURN)

    def wound_like(self, turn: Bivector3, other: Bivector3) -> Bivector3:
        revolutions = 0 if self.azimuth_limits else round((other.zx - turn.zx) / math.pi)
        return turn + Bivector3(0, revolutions * math.pi, 0)

    def _limited(self, azimuth: float, elevation: float, turn: Bivector3) -> tuple[float, float]:
        azimuth -= 2 * turn.zx
        if self.azimuth_limits:
            low, high = self.azimuth_limits
            # Limits a full turn apart are one attitude; a hair's gap tells which side the camera is on.
            gap = 1e-9 if high - low > math.tau - 1e-9 else 0
            azimuth = clamp(azimuth, (low + gap, high - gap))
        return azimuth, clamp(elevation + 2 * turn.yz, self.elevation_limits)


Mode = Trackball | Turntable
