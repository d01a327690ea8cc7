"""From buttons, modifiers and keys to camera actions, by way of a table. No window system is involved."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType

from .._core._checks import check_choice
from .._core._saving import Plain, Saved
from . import _checks as check
from ._camera import VIEW_NAMES, OrbitCamera

Action = str | Callable[[OrbitCamera], object]
Bindings = Mapping[str, Action]
Trigger = tuple[frozenset[str], str]

DEFAULT_BINDINGS: Bindings = MappingProxyType(
    {
        "mouse_left": "orbit",
        "mouse_middle": "pan",
        "mouse_right": "pan",
        "shift+mouse_left": "pan",
        "ctrl+mouse_left": "zoom",
        "wheel": "zoom",
        "left": "orbit_left",
        "right": "orbit_right",
        "up": "orbit_up",
        "down": "orbit_down",
        "pageup": "zoom_in",
        "pagedown": "zoom_out",
        "1": "front",
        "3": "right",
        "7": "top",
        "ctrl+1": "back",
        "ctrl+3": "left",
        "ctrl+7": "bottom",
        "5": "toggle_projection",
        "9": "toggle_mode",
        "home": "home",
    }
)

MODIFIERS = ("shift", "ctrl", "alt", "meta")
BUTTONS = ("left", "middle", "right", "back", "forward")
DRAG_ACTIONS = ("orbit", "pan", "zoom")
WHEEL_ACTIONS = ("zoom", "zoom_center")
KEY_ANGLE = math.radians(15)
PIXELS_PER_ZOOM_STEP = 30


def _toggle_projection(camera: OrbitCamera) -> None:
    camera.orthographic = not camera.orthographic


def _toggle_mode(camera: OrbitCamera) -> None:
    camera.mode = "turntable" if camera.mode == "trackball" else "trackball"


COMMANDS: dict[str, Callable[[OrbitCamera], object]] = {
    **{name: partial(OrbitCamera.move_to, view=name) for name in VIEW_NAMES},
    "orbit_left": lambda camera: camera.orbit(-KEY_ANGLE, 0),
    "orbit_right": lambda camera: camera.orbit(KEY_ANGLE, 0),
    "orbit_up": lambda camera: camera.orbit(0, KEY_ANGLE),
    "orbit_down": lambda camera: camera.orbit(0, -KEY_ANGLE),
    "zoom_in": lambda camera: camera.zoom(1),
    "zoom_out": lambda camera: camera.zoom(-1),
    "toggle_projection": _toggle_projection,
    "toggle_mode": _toggle_mode,
}


class CameraControls(Saved):
    """Drives a camera from any window system's events.

    `bindings` maps a trigger such as "shift+mouse_left", "wheel" or "ctrl+1" to an action's name, or to a
    function of the camera. Each event method returns whether the event was used. Pixels count from the
    bottom left, and `modifiers` holds any of "shift", "ctrl", "alt" and "meta".
    """

    __module__ = "rotorkit.camera"
    _VALUES = ("camera", "_bindings", "_held", "_pressed_at", "_cursor")
    _OTHERS = ("_actions",)

    def __init__(self, camera: OrbitCamera, bindings: Bindings = DEFAULT_BINDINGS) -> None:
        if not isinstance(camera, OrbitCamera):
            raise TypeError(f"camera must be an OrbitCamera, not {type(camera).__name__}")
        self.camera = camera
        self.bindings = bindings
        self._held: tuple[str, str] | None = None  # the button that drags, and its action
        self._pressed_at = self._cursor = (0.0, 0.0)

    @property
    def bindings(self) -> Bindings:
        """The table in use, read-only. Assign a new one to change it."""
        return MappingProxyType(self._bindings)

    @bindings.setter
    def bindings(self, bindings: Bindings) -> None:
        if not isinstance(bindings, Mapping):
            raise TypeError(f"bindings must be a mapping, not {type(bindings).__name__}")
        self._actions = dict(_parse(trigger, action) for trigger, action in bindings.items())
        self._bindings = dict(bindings)

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        """A mouse button went down: "left", "middle", "right", "back" or "forward"."""
        pixel = check.pixel(x, y)
        action = self._find(f"mouse_{check_choice('button', button, BUTTONS)}", modifiers)
        if not (isinstance(action, str) and action in DRAG_ACTIONS):
            return self._run(action)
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
        self._cursor = pixel
        if self._held[1] == "orbit":
            self.camera.drag(x, y)
        elif self._held[1] == "pan":
            self.camera.pan(dx, dy)
        else:
            self.camera.zoom(dy / PIXELS_PER_ZOOM_STEP, at=self._pressed_at)
        return True

    def release(self, button: str | None = None) -> bool:
        """A mouse button went up. With None, whichever was held: use that when the window loses focus."""
        if self._held is None or button not in (None, self._held[0]):
            return False
        self._held = None
        self.camera.end_drag()
        return True

    def scroll(self, steps: float, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        """The wheel turned by `steps` notches, which may be a fraction, with the cursor at this pixel."""
        action = self._find("wheel", modifiers)
        if action is not None:
            self.camera.zoom(steps, at=(x, y) if action == "zoom" else None)
        return action is not None

    def key(self, name: str, modifiers: Iterable[str] = ()) -> bool:
        """A key went down. Its name is matched against the table, whatever its case."""
        if not isinstance(name, str):
            raise TypeError(f"name must be a string such as 'home', not {type(name).__name__}")
        return self._run(self._find(name.lower(), modifiers))

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self.bindings = self._bindings

    def _find(self, name: str, modifiers: Iterable[str]) -> Action | None:
        return self._actions.get((_modifier_set(modifiers), name))

    def _run(self, action: Action | None) -> bool:
        if action is not None:
            (COMMANDS[action] if isinstance(action, str) else action)(self.camera)
        return action is not None


def _modifier_set(names: Iterable[str]) -> frozenset[str]:
    listed = [names] if isinstance(names, str) else names
    return frozenset(check_choice("a modifier", name, MODIFIERS) for name in listed)


def _parse(trigger: str, action: Action) -> tuple[Trigger, Action]:
    """Check one row of a table, so that a slip shows when it is set and not at some later click."""
    if not isinstance(trigger, str):
        raise TypeError(f"a trigger must be a string such as 'shift+mouse_left', not {trigger!r}")
    *modifiers, name = (part.strip() for part in trigger.lower().split("+"))
    if not name:
        raise ValueError(f"the trigger {trigger!r} names no button or key; the + key is called 'plus'")
    allowed = tuple(COMMANDS)
    if name == "wheel":
        allowed = WHEEL_ACTIONS
    elif name.startswith("mouse_"):
        check_choice("a mouse button", name, [f"mouse_{button}" for button in BUTTONS])
        allowed = DRAG_ACTIONS + allowed
    if name == "wheel" or not callable(action):
        check_choice(f"the action for {trigger!r}", action, allowed)
    return (_modifier_set(modifiers), name), action
