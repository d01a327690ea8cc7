"""The tables that say what buttons and keys do, and the actions that they can name."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType

from .._core._checks import check_choice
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

FLY_BINDINGS: Bindings = MappingProxyType(
    {
        "mouse_left": "capture",
        "mouse_right": "look",
        "mouse_middle": "pan",
        "motion": "look",
        "w": "move_forward",
        "s": "move_back",
        "a": "move_left",
        "d": "move_right",
        "e": "move_up",
        "q": "move_down",
        "lshift": "move_fast",
        "rshift": "move_fast",
        "left": "look_left",
        "right": "look_right",
        "up": "look_up",
        "down": "look_down",
        "home": "home",
    }
)

MODIFIERS = ("shift", "ctrl", "alt", "meta")
BUTTONS = ("left", "middle", "right", "back", "forward")
DRAG_ACTIONS = ("orbit", "pan", "zoom", "look", "capture")
AXIS_ACTIONS = {"wheel": ("zoom", "zoom_center"), "motion": ("look", "orbit")}
# One step for each press
ORBIT_STEPS = {"orbit_left": (-1, 0), "orbit_right": (1, 0), "orbit_up": (0, 1), "orbit_down": (0, -1)}
ZOOM_STEPS = {"zoom_in": 1, "zoom_out": -1}
# For as long as the key is down
MOVES = {
    "move_forward": (0, 0, -1),
    "move_back": (0, 0, 1),
    "move_left": (-1, 0, 0),
    "move_right": (1, 0, 0),
    "move_up": (0, 1, 0),
    "move_down": (0, -1, 0),
}
LOOKS = {"look_left": (-1, 0), "look_right": (1, 0), "look_up": (0, 1), "look_down": (0, -1)}
HELD_ACTIONS = (*MOVES, *LOOKS, "move_fast")


def _toggle_projection(camera: OrbitCamera) -> None:
    camera.orthographic = not camera.orthographic


def _toggle_mode(camera: OrbitCamera) -> None:
    camera.mode = "turntable" if camera.mode == "trackball" else "trackball"


COMMANDS: dict[str, Callable[[OrbitCamera], object]] = {
    **{name: partial(OrbitCamera.move_to, view=name) for name in VIEW_NAMES},
    "toggle_projection": _toggle_projection,
    "toggle_mode": _toggle_mode,
}


def modifier_set(names: Iterable[str]) -> frozenset[str]:
    listed = [names] if isinstance(names, str) else names
    return frozenset(check_choice("a modifier", name, MODIFIERS) for name in listed)


def parse(trigger: str, action: Action) -> tuple[Trigger, Action]:
    """Check one row of a table, so that a slip shows when it is set and not at some later click."""
    if not isinstance(trigger, str):
        raise TypeError(f"a trigger must be a string such as 'shift+mouse_left', not {trigger!r}")
    *modifiers, name = (part.strip() for part in trigger.lower().split("+"))
    if not name:
        raise ValueError(f"the trigger {trigger!r} names no button or key; the + key is called 'plus'")
    allowed = (*COMMANDS, *ORBIT_STEPS, *ZOOM_STEPS, *HELD_ACTIONS)
    if name in AXIS_ACTIONS:
        allowed = AXIS_ACTIONS[name]
    elif name.startswith("mouse_"):
        check_choice("a mouse button", name, [f"mouse_{button}" for button in BUTTONS])
        allowed = DRAG_ACTIONS + allowed
    if name in AXIS_ACTIONS or not callable(action):
        check_choice(f"the action for {trigger!r}", action, allowed)
    return (modifier_set(modifiers), name), action
