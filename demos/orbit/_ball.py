"""A model in a ball that the mouse rolls, by R <- exp(k motion∧pos) R."""

import math
from collections import deque

from rotorkit import Bivector3, OrbitCamera, Rotor3, Vec3
from rotorkit.app import Page

from ..compose import PAINT

# A real camera takes one step for each mouse event. These are long, so that they can be seen and read.
SHORTEST_STEP, LONGEST_STEP = 0.4, 0.8
PALE_PAINT = 0.48 + 0.2 * PAINT  # so that the arrows have the strong colours to themselves
START = Rotor3.from_euler("YXZ", (2.3, -0.35, 0.25))


class Trackball:
    """The step under way goes from `pos` to `cursor`, both on the unit ball."""

    def __init__(self) -> None:
        self.before = START
        self.pos = self.cursor = Vec3(0, 0, 1)
        self.trail: deque[Vec3] = deque(maxlen=6)  # where the earlier steps of this drag began

    def grab(self, point: Vec3) -> None:
        self.before, self.pos, self.cursor = self.rotor, point, point
        self.trail.clear()

    def pull(self, point: Vec3) -> None:
        self.cursor = point
        while (angle := self.pos.angle_to(point)) > LONGEST_STEP:
            done = Rotor3.between(self.pos, point) ** ((LONGEST_STEP - SHORTEST_STEP) / angle)
            self.trail.append(self.pos)
            self.before, self.pos = done * self.before, done.apply(self.pos)

    @property
    def motion(self) -> Vec3:
        return self.cursor - self.pos

    @property
    def wedge(self) -> Bivector3:
        return self.motion ^ self.pos

    @property
    def k(self) -> float:
        """What makes the wedge's size half of the angle, so that the point follows the cursor exactly."""
        angle = self.pos.angle_to(self.cursor)
        return angle / math.sin(angle) / 2 if angle else 0.5

    @property
    def step(self) -> Rotor3:
        return (self.wedge * self.k).exp()

    @property
    def rotor(self) -> Rotor3:
        return self.step * self.before


def onto_ball(x: float, y: float) -> Vec3:
    """The point of the ball that is seen at (x, y); beyond its rim, the nearest one."""
    return Vec3(x, y, math.sqrt(max(1 - x * x - y * y, 0))).normalized()


class _BallCamera(OrbitCamera):
    """Stays where it is, and hands its orbit drags to the page's ball."""

    def __init__(self, page: "BallPage") -> None:
        super().__init__(viewport=page.camera.viewport, fov=page.camera.fov)
        self.orthographic = True
        self._page = page

    def begin_drag(self, x: float, y: float) -> None:
        self._page.touched, self._page.is_scripted = True, False
        self._page.ball.grab(onto_ball(*self.unproject(x, y)[:2]))

    def drag(self, x: float, y: float) -> None:
        self._page.ball.pull(onto_ball(*self.unproject(x, y)[:2]))


class BallPage(Page):
    """Rolls the ball by itself until the user takes over."""

    mouse_help = (("drag", "turn the model"), ("wheel", "zoom"))
    bindings = {"mouse_left": "orbit", "mouse_right": "pan", "wheel": "zoom", "home": "home"}  # noqa: RUF012

    def reset(self) -> None:
        self.camera = _BallCamera(self)
        self.ball, self.is_scripted = Trackball(), True
        self.ball.grab(_scripted(-1.9))
        self.update(1.9)

    @property
    def animated(self) -> bool:
        return not self.touched

    def update(self, dt: float) -> None:
        dt = min(dt, 10)
        if not self.is_scripted:
            self.ball.grab(_scripted(self.time - dt))
            self.is_scripted = True
        count = math.ceil(30 * dt)
        for left in reversed(range(count)):
            self.ball.pull(_scripted(self.time - dt * left / count))


def _scripted(time: float) -> Vec3:
    angle = 0.9 * time + 1.25
    return onto_ball(0.8 * math.cos(angle), 0.68 * math.sin(angle))
