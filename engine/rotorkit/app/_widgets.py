"""What the user can take hold of: handles in the scene, sliders in the panel, and keys."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .._core._saving import Saved
from ..algebra import Bivector3, Vec3
from ..camera import OrbitCamera
from .colors import Color

_EDGE_ON = 0.12  # below this sine, a pixel would be a long way along a plane


@dataclass(eq=False)
class Handle(Saved):
    """A point that the user can drag. Make one with `Page.add_handle`; all fields may be changed."""

    __module__ = "rotorkit.app"
    _VALUES = ("position", "color", "lengths", "plane", "on_move", "visible")

    position: Vec3
    color: Color
    lengths: tuple[float, float] = (0.0, math.inf)
    plane: Bivector3 | None = None
    on_move: Callable[[Vec3], object] | None = None
    visible: bool = True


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


def point_at(camera: OrbitCamera, x: float, y: float, as_deep_as: Vec3) -> Vec3:
    origin, direction = camera.ray(x, y)
    facing = camera.rotor.apply(Vec3(0, 0, 1))
    return origin + direction * ((as_deep_as - origin).dot(facing) / direction.dot(facing))


def drag_handle(handle: Handle, camera: OrbitCamera, x: float, y: float) -> None:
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
