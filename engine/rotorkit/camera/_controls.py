"""From buttons, modifiers and keys to camera actions, by way of a table. No window system is involved."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from types import MappingProxyType

from .._core._checks import check_choice
from .._core._saving import Plain, Saved
from ..algebra import Vec3
from . import _checks as check
from ._bindings import (
    BUTTONS,
    COMMANDS,
    DEFAULT_BINDINGS,
    DRAG_ACTIONS,
    HELD_ACTIONS,
    LOOKS,
    MOVES,
    ORBIT_STEPS,
    ZOOM_STEPS,
    Action,
    Bindings,
    modifier_set,
    parse,
)
from ._camera import OrbitCamera

Sensitivity = Mapping[str, float | tuple[float, float]]

KEY_ANGLE = math.radians(15)
KEY_LOOK_SPEED = math.radians(90)  # a second
ANGLE_PER_PIXEL = 0.0025
PIXELS_PER_ZOOM_STEP = 30
FAST = 3
KINDS = ("orbit", "pan", "look", "zoom", "wheel")


class CameraControls(Saved):
    """Drives a camera from any window system's events.

    `bindings` maps a trigger such as "shift+mouse_left", "wheel" or "ctrl+1" to an action's name, or to a
    function of the camera. Each event method returns whether the event was used. Pixels count from the
    bottom left, and `modifiers` holds any of "shift", "ctrl", "alt" and "meta".
    """

    __module__ = "rotorkit.camera"
    _VALUES = ("camera", "walking", "_speed", "_sensitivity", "_bindings", "_held", "_pressed_at", "_cursor")
    _OTHERS = ("_actions", "_down")

    walking: bool
    """Whether the move keys keep to the ground plane wherever the camera looks. At first they fly."""

    def __init__(self, camera: OrbitCamera, bindings: Bindings = DEFAULT_BINDINGS) -> None:
        if not isinstance(camera, OrbitCamera):
            raise TypeError(f"camera must be an OrbitCamera, not {type(camera).__name__}")
        self.camera = camera
        self.bindings = bindings
        self.walking, self._speed = False, 5.0
        self._sensitivity: Sensitivity = dict.fromkeys(KINDS, 1.0)
        self._held: tuple[str, str] | None = None  # the button that drags, and its action
        self._down: dict[str, str] = {}  # the keys and buttons that act while they are down, and how
        self._pressed_at = self._cursor = (0.0, 0.0)

    @property
    def bindings(self) -> Bindings:
        """The table in use, read-only. Assign a new one to change it."""
        return MappingProxyType(self._bindings)

    @bindings.setter
    def bindings(self, bindings: Bindings) -> None:
        if not isinstance(bindings, Mapping):
            raise TypeError(f"bindings must be a mapping, not {type(bindings).__name__}")
        self._actions = dict(parse(trigger, action) for trigger, action in bindings.items())
        self._bindings = dict(bindings)

    @property
    def sensitivity(self) -> Sensitivity:
        """Factors for "orbit", "pan", "look", "zoom" and "wheel". Assign a mapping to change those in it.

        A negative factor inverts. The first three also take a pair, for across and for up and down.
        """
        return MappingProxyType(self._sensitivity)

    @sensitivity.setter
    def sensitivity(self, factors: Sensitivity) -> None:
        if not isinstance(factors, Mapping):
            raise TypeError(
                f"sensitivity must be a mapping such as {{'look': 2}}, not {type(factors).__name__}"
            )
        before = self._factors("orbit")
        self._sensitivity = {**self._sensitivity, **{kind: _factor(kind, factors[kind]) for kind in factors}}
        if self._held and self._held[1] == "orbit" and self._factors("orbit") != before:
            self._pressed_at = self._cursor
            self.camera.begin_drag(*self._cursor)

    @property
    def speed(self) -> float:
        """The world units a second that the move keys cover."""
        return self._speed

    @speed.setter
    def speed(self, speed: float) -> None:
        self._speed = check.not_negative("speed", speed)

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        """A mouse button went down: "left", "middle", "right", "back" or "forward"."""
        pixel, name = check.pixel(x, y), f"mouse_{check_choice('button', button, BUTTONS)}"
        action = self._find(name, modifiers)
        if not (isinstance(action, str) and action in DRAG_ACTIONS):
            return self._run(name, action)
        if action == "capture" and self.capture():
            return True
        # The newest button takes over, so a release that never arrived cannot jam the controls.
        self._held, self._pressed_at, self._cursor = (button, action), pixel, pixel
        self.camera.end_drag()
        if action == "orbit":
            self.camera.begin_drag(x, y)
        return True

    def move(self, x: float, y: float) -> bool:
        """The cursor moved to this pixel."""
        pixel = check.pixel(x, y)
        if self._held is None:
            return False
        dx, dy = pixel[0] - self._cursor[0], pixel[1] - self._cursor[1]
        self._cursor, action = pixel, self._held[1]
        if action == "orbit":
            dx, dy = pixel[0] - self._pressed_at[0], pixel[1] - self._pressed_at[1]
            scaled = self._scaled("orbit", dx, dy)
            self.camera.drag(pixel[0] + (scaled[0] - dx), pixel[1] + (scaled[1] - dy))
        elif action == "pan":
            self.camera.pan(*self._scaled("pan", dx, dy))
        elif action == "zoom":
            self.camera.zoom(dy * self._factors("zoom")[0] / PIXELS_PER_ZOOM_STEP, at=self._pressed_at)
        else:
            self.camera.look_around(*self._scaled("look", dx * ANGLE_PER_PIXEL, dy * ANGLE_PER_PIXEL))
        return True

    def move_by(self, dx: float, dy: float) -> bool:
        """A captured mouse, which has no cursor, moved so many pixels to the right and up."""
        right, up = check.finite("dx", dx) * ANGLE_PER_PIXEL, check.finite("dy", dy) * ANGLE_PER_PIXEL
        action = self._find("motion", ())
        if action == "look":
            self.camera.look_around(*self._scaled("look", right, up))
        elif action == "orbit":
            self.camera.orbit(*self._scaled("orbit", -right, -up))
        return action is not None

    def release(self, button: str | None = None) -> bool:
        """A mouse button went up. With None, whichever was held: use that when the window loses focus."""
        used = self._lift([f"mouse_{each}" for each in BUTTONS if button in (None, each)])
        if self._held is None or button not in (None, self._held[0]):
            return used
        self._held = None
        self.camera.end_drag()
        return True

    def scroll(self, steps: float, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        """The wheel turned by `steps` notches, which may be a fraction, with the cursor at this pixel."""
        action = self._find("wheel", modifiers)
        if action is not None:
            steps = check.finite("steps", steps) * self._factors("wheel")[0]
            self.camera.zoom(steps, at=(x, y) if action == "zoom" else None)
        return action is not None

    def key(self, name: str, modifiers: Iterable[str] = ()) -> bool:
        """A key went down. Its name is matched against the table, whatever its case."""
        name = _key_name(name)
        return self._run(name, self._find(name, modifiers))

    def release_key(self, name: str | None = None) -> bool:
        """A key went up. With None, all did: use that when the window loses focus."""
        keys = [each for each in self._down if not each.startswith("mouse_")]
        return self._lift(keys if name is None else [_key_name(name)])

    @property
    def is_moving(self) -> bool:
        """Whether a held key or the camera's own motion will change the picture."""
        return bool(self._down) or self.camera.is_moving

    def update(self, dt: float) -> bool:
        """Let the held keys act for `dt` seconds, and update the camera. Returns what its `update` does."""
        dt, actions = check.not_negative("dt", dt), set(self._down.values())
        if actions:
            right, up = (sum(LOOKS[name][axis] for name in actions & LOOKS.keys()) for axis in (0, 1))
            half_turn = self._scaled("look", right * KEY_LOOK_SPEED * dt / 2, up * KEY_LOOK_SPEED * dt / 2)
            way = sum((Vec3(*MOVES[name]) for name in actions & MOVES.keys()), Vec3(0, 0, 0))
            # A step in the middle of the turn keeps a curve nearly the same at any frame rate.
            self.camera.look_around(*half_turn)
            if way.length():
                length = self._speed * dt * (FAST if "move_fast" in actions else 1)
                self.camera.move(way.normalized() * length, level=self.walking)
            self.camera.look_around(*half_turn)
        return self.camera.update(dt)

    def capture(self) -> bool:
        """Take the mouse, for the action "capture", and say whether that was done.

        Only a subclass that has a window can. Here the button looks around while it drags instead.
        """
        return False

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self.bindings, self._down = self._bindings, {}

    def _factors(self, kind: str) -> tuple[float, float]:
        factor = self._sensitivity[kind]
        return factor if isinstance(factor, tuple) else (factor, factor)

    def _scaled(self, kind: str, x: float, y: float) -> tuple[float, float]:
        across, upright = self._factors(kind)
        return x * across, y * upright

    def _find(self, name: str, modifiers: Iterable[str]) -> Action | None:
        action = self._actions.get((modifier_set(modifiers), name))
        plain = self._actions.get((frozenset(), name))
        # A player who holds Shift to run must still be able to steer.
        return plain if action is None and plain in (*HELD_ACTIONS, "look", "capture") else action

    def _run(self, name: str, action: Action | None) -> bool:
        if action is None:
            return False
        if not isinstance(action, str):
            action(self.camera)
        elif action in HELD_ACTIONS:
            self._down = {**self._down, name: action}
        elif action in ORBIT_STEPS:
            self.camera.orbit(*self._scaled("orbit", *(KEY_ANGLE * way for way in ORBIT_STEPS[action])))
        elif action in ZOOM_STEPS:
            self.camera.zoom(ZOOM_STEPS[action] * self._factors("zoom")[0])
        elif action in COMMANDS:
            COMMANDS[action](self.camera)
        return True

    def _lift(self, names: list[str]) -> bool:
        before, self._down = (
            self._down,
            {key: action for key, action in self._down.items() if key not in names},
        )
        return before != self._down


def _key_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"name must be a string such as 'home', not {type(name).__name__}")
    return name.lower()


def _factor(kind: str, value: object) -> float | tuple[float, float]:
    name = f"the sensitivity of {check_choice('a kind of input', kind, KINDS)}"
    if isinstance(value, Real) or kind in ("zoom", "wheel"):
        return check.finite(name, value)
    across, upright = (check.finite(name, factor) for factor in check.items(name, value, 2))
    return across, upright
