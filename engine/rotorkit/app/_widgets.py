"""What the user can take hold of: handles in the scene, sliders in the panel, and keys."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._core._saving import Saved
from ..algebra import Bivector3, Rotor3, Vec3
from ..camera import Camera, OrbitCamera
from .colors import Color

_EDGE_ON = 0.12  # below this sine, a pixel would be a long way along a plane
_RING_ANGLES = np.linspace(0, math.tau, 97)[:, None]


@dataclass(eq=False)
class Handle(Saved):
    """A point that the user can drag. Make one with `Page.add_handle`; all fields may be changed."""

    __module__ = "rotorkit.app"
    _VALUES = ("position", "color", "lengths", "plane", "on_move", "visible", "ring")

    position: Vec3
    color: Color
    lengths: tuple[float, float] = (0.0, math.inf)
    plane: Bivector3 | None = None
    on_move: Callable[[Vec3], object] | None = None
    visible: bool = True
    ring: Vec3 | None = None


@dataclass(eq=False)
class Slider(Saved):
    """A number that the user can drag. Make one with `Page.add_slider`; all fields may be changed."""

    __module__ = "rotorkit.app"
    _VALUES = ("label", "value", "low", "high", "step", "format", "on_change")

    label: str
    value: float
    low: float
    high: float
    step: float = 0.0
    format: str = "{:.2f}"
    on_change: Callable[[float], object] | None = None

    def move_to(self, value: float) -> None:
        """Set the value as the user would: on a step, within the range, and with a call of `on_change`."""
        if self.step:
            value = self.low + round((value - self.low) / self.step) * self.step
        self.value = min(max(value, self.low), self.high)
        if self.on_change is not None:
            self.on_change(self.value)


@dataclass(frozen=True)
class Shortcut:
    """Keys that share a line of help. Each has its own action."""

    description: str
    actions: dict[str, Callable[[], object]]
    repeats: bool = False


def point_at(camera: Camera | OrbitCamera, x: float, y: float, as_deep_as: Vec3) -> Vec3:
    origin, direction = camera.ray(x, y)
    facing = camera.rotor.apply(Vec3(0, 0, 1))
    return origin + direction * ((as_deep_as - origin).dot(facing) / direction.dot(facing))


def drag_handle(handle: Handle, camera: Camera | OrbitCamera, x: float, y: float) -> None:
    """Bring the handle as near to a pixel as its plane and its lengths allow."""
    origin, direction = camera.ray(x, y)
    start = handle.position
    point = point_at(camera, x, y, start)
    shortest, longest = handle.lengths
    if handle.plane is not None:
        normal = handle.plane.dual().normalized()
        slant = min(abs(direction.dot(normal)), abs((start - origin).normalized().dot(normal)))
        along = direction if slant > _EDGE_ON else normal
        point = point + along * ((start - point).dot(normal) / along.dot(normal))
    elif shortest == longest:
        # On a sphere, stay on the side where the handle is.
        nearest = origin - direction * origin.dot(direction)
        depth = math.sqrt(max(longest**2 - nearest.length_squared(), 0))
        point = nearest + direction * (depth if start.dot(origin) < 0 else -depth)
    length = point.length()
    if length > 0:
        handle.position = point * (min(max(length, shortest), longest) / length)
    elif shortest == 0:
        handle.position = point
    if handle.on_move is not None:
        handle.on_move(handle.position)


def nearest_on_ring(handle: Handle, camera: Camera | OrbitCamera, x: float, y: float) -> tuple[float, Vec3]:
    """How many pixels away the handle's ring passes, and its point there."""
    if handle.ring is None or handle.plane is None:
        return math.inf, handle.position
    spoke = handle.position - handle.ring
    across = handle.plane.dual().normalized().cross(spoke)
    points = np.cos(_RING_ANGLES) * spoke[:] + np.sin(_RING_ANGLES) * across[:] + handle.ring[:]
    pixels = camera.project(points) - (x, y)
    starts, steps = pixels[:-1], np.diff(pixels, axis=0)
    shares = np.clip(-(starts * steps).sum(1) / np.maximum((steps**2).sum(1), 1e-12), 0, 1)[:, None]
    distances = np.nan_to_num(np.hypot(*(starts + shares * steps).T), nan=math.inf)
    nearest = points[:-1] + shares * np.diff(points, axis=0)
    # Seen edge on, both halves of the ring are under the cursor, and the user means the nearer.
    scale = camera.distance if isinstance(camera, OrbitCamera) else camera.position.distance_to(handle.ring)
    depths = np.linalg.norm(nearest - camera.position[:], axis=1) / (scale or 1)
    best = np.nanargmin(np.nan_to_num(distances + 8 * depths, nan=math.inf))
    return float(distances[best]), Vec3(*np.nan_to_num(nearest[best]))


def drag_ring(handle: Handle, held: Vec3, camera: Camera | OrbitCamera, x: float, y: float) -> Vec3:
    """Turn the ring and its handle to bring the point `held` towards a pixel. Returns its new place."""
    assert handle.ring is not None and handle.plane is not None
    centre, goal = handle.ring, Handle(held, handle.color, plane=handle.plane)
    drag_handle(goal, camera, x, y)
    old, new = held - centre, goal.position - centre
    angle = math.atan2(old.cross(new).dot(handle.plane.dual().normalized()), old.dot(new))
    turn = Rotor3.from_plane_angle(handle.plane, angle)
    handle.position = centre + turn.apply(handle.position - centre)
    if handle.on_move is not None:
        handle.on_move(handle.position)
    return centre + turn.apply(old)
