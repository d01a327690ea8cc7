"""The camera's pose and settings, as checked properties."""

import math
from typing import Literal

from .._core._checks import check_choice
from .._core._types import VectorLike
from ..algebra import Rotor3, Vec3
from . import _checks as check
from ._modes import Trackball, Turntable, ball_radius, clamp
from ._motion import Motion
from ._projector import Projector
from ._view import CameraView

ModeName = Literal["trackball", "turntable"]
POLES = (-math.pi / 2, math.pi / 2)


class Rig(Projector):
    """The part of `OrbitCamera` that can be read and set. Whatever is set takes effect at once."""

    def __init__(
        self,
        target: VectorLike,
        distance: float,
        up: VectorLike,
        viewport: VectorLike,
        fov: float,
        orthographic: bool,
    ) -> None:
        # The turntable also defines the angles and named views while the trackball is in use.
        self._turntable = Turntable(_direction("up", up), None, POLES)
        self._home = CameraView(target, self._turntable.front, distance)
        self._motion = Motion(self._home, Trackball())
        self._distance_limits: tuple[float, float] | None = None
        self._usual_distance = self._home.distance
        super().__init__(viewport, fov, orthographic, self._home)

    def _shown(self) -> CameraView:
        return self._motion.view

    @property
    def view(self) -> CameraView:
        """The pose now shown, as a value to keep."""
        return self._motion.view

    @view.setter
    def view(self, view: CameraView) -> None:
        self._motion.travel(self._within_limits(view), 0)

    @property
    def home(self) -> CameraView:
        """Where `move_to("home")` goes: the first view, or the one that `frame` last chose."""
        return self._home

    @home.setter
    def home(self, view: CameraView) -> None:
        self._home = self._within_limits(view)

    @property
    def target(self) -> Vec3:
        """The point that the camera looks at and turns about."""
        return self.view.target

    @target.setter
    def target(self, point: VectorLike) -> None:
        self._motion.place(target=check.vector("target", point))

    @property
    def rotor(self) -> Rotor3:
        """The camera's attitude: it takes -Z to the line of sight. A turntable levels what it is given."""
        return self.view.rotor

    @rotor.setter
    def rotor(self, rotor: Rotor3) -> None:
        self._motion.place(rotor=self._motion.mode.constrained(check.rotor("rotor", rotor)))

    @property
    def distance(self) -> float:
        """From the eye to the target."""
        return self.view.distance

    @distance.setter
    def distance(self, distance: float) -> None:
        self._usual_distance = self._allowed_distance(check.positive("distance", distance))
        self._motion.place(distance=self._usual_distance)

    @property
    def position(self) -> Vec3:
        """The eye. Setting it keeps the target, and levels the horizon."""
        return self.view.position

    @position.setter
    def position(self, point: VectorLike) -> None:
        sight = self.target - check.vector("position", point)
        if sight.length() == 0:
            raise ValueError("position must differ from the target")
        self.distance, self.rotor = sight.length(), Rotor3.look_rotation(sight, self.up)

    @property
    def azimuth(self) -> float:
        """The eye's bearing about `up`: 0 in front, pi/2 on the right. Setting it levels the horizon."""
        return self._turntable.to_angles(self.rotor)[0]

    @azimuth.setter
    def azimuth(self, angle: float) -> None:
        self.rotor = self._turntable.from_angles(check.finite("azimuth", angle), self.elevation)

    @property
    def elevation(self) -> float:
        """The eye's angle above the horizon, from -pi/2 to pi/2. Setting it levels the horizon."""
        return self._turntable.to_angles(self.rotor)[1]

    @elevation.setter
    def elevation(self, angle: float) -> None:
        self.rotor = self._turntable.from_angles(self.azimuth, clamp(check.finite("elevation", angle), POLES))

    @property
    def ball_radius(self) -> float:
        """The trackball's radius in world units. Its centre is the target, and it just fits the viewport."""
        return ball_radius(self._lens) * self.distance

    @property
    def mode(self) -> ModeName:
        """Either "trackball", which turns freely, or "turntable", which keeps the horizon level."""
        return "trackball" if isinstance(self._motion.mode, Trackball) else "turntable"

    @mode.setter
    def mode(self, name: ModeName) -> None:
        if check_choice("mode", name, ("trackball", "turntable")) != self.mode:
            self._motion.mode = Trackball() if name == "trackball" else self._turntable
            self.view = self.view

    @property
    def up(self) -> Vec3:
        """The world's vertical, for the turntable and the named views."""
        return self._turntable.up

    @up.setter
    def up(self, direction: VectorLike) -> None:
        self._use(self._turntable._replace(up=_direction("up", direction)))

    @property
    def azimuth_limits(self) -> tuple[float, float] | None:
        """The turntable's (lowest, highest) azimuth, at most a full turn apart, or None."""
        return self._turntable.azimuth_limits

    @azimuth_limits.setter
    def azimuth_limits(self, limits: VectorLike | None) -> None:
        angles = None if limits is None else check.interval("azimuth_limits", limits)
        if angles and not angles[1] - angles[0] <= math.tau:
            raise ValueError(f"azimuth_limits must be radians, at most 2 pi apart, not {angles}")
        self._use(self._turntable._replace(azimuth_limits=angles))

    @property
    def elevation_limits(self) -> tuple[float, float]:
        """The turntable's (lowest, highest) elevation. None sets them back to the poles."""
        return self._turntable.elevation_limits

    @elevation_limits.setter
    def elevation_limits(self, limits: VectorLike | None) -> None:
        angles = POLES if limits is None else check.interval("elevation_limits", limits)
        if max(map(abs, angles)) > math.pi / 2:
            raise ValueError(f"elevation_limits must be radians, from -pi/2 to pi/2, not {angles}")
        self._use(self._turntable._replace(elevation_limits=angles))

    @property
    def distance_limits(self) -> tuple[float, float] | None:
        """(nearest, farthest). With None, a zoom goes 10,000 times in or out from the last distance set."""
        return self._distance_limits

    @distance_limits.setter
    def distance_limits(self, limits: VectorLike | None) -> None:
        distances = None if limits is None else check.interval("distance_limits", limits)
        if distances:
            check.not_negative("the nearest distance", distances[0])
            if distances[1] == 0:
                raise ValueError("the farthest distance must be greater than 0")
        self._distance_limits = distances
        self.view = self.view

    @property
    def smoothing(self) -> float:
        """The seconds in which the camera covers half of the way to where input has sent it."""
        return self._motion.smoothing

    @smoothing.setter
    def smoothing(self, half_life: float) -> None:
        self._motion.smoothing = check.not_negative("smoothing", half_life)

    @property
    def inertia(self) -> float:
        """The seconds in which a released drag loses half of its speed. At 0 it stops at once."""
        return self._motion.inertia

    @inertia.setter
    def inertia(self, half_life: float) -> None:
        self._motion.inertia = check.not_negative("inertia", half_life)

    def _use(self, turntable: Turntable) -> None:
        self._turntable = turntable
        if self.mode == "turntable":
            self._motion.mode = turntable
            self.view = self.view

    def _allowed_distance(self, distance: float) -> float:
        return clamp(distance, self._distance_limits) if self._distance_limits else distance

    def _within_limits(self, view: CameraView) -> CameraView:
        if not isinstance(view, CameraView):
            raise TypeError(f"view must be a CameraView, not {type(view).__name__}")
        rotor = self._motion.mode.constrained(view.rotor)
        if rotor.isclose(view.rotor, 1e-14):
            rotor = view.rotor  # a saved view comes back to the last bit
        return CameraView(view.target, rotor, self._allowed_distance(view.distance))


def _direction(name: str, value: VectorLike) -> Vec3:
    vector = check.vector(name, value)
    if vector.length() == 0:
        raise ValueError(f"{name} must be a direction, not the zero vector")
    return vector.normalized()
