"""Connects a pyglet window's events to a camera. pyglet is loaded only when a window is attached."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ..camera import DEFAULT_BINDINGS, CameraControls, OrbitCamera
from ..camera._bindings import Bindings

# Under X11, Shift+Tab is a symbol of its own, which pyglet knows only by its key code.
_X11_SHIFT_TAB = 23 << 32


class PygletControls(CameraControls):
    """Lets a pyglet window drive a camera: `PygletControls(window, camera)` is all it takes.

    The camera's viewport follows the window. Events pass on to the window's other handlers, and a handler
    added later can keep one from the camera by returning `EVENT_HANDLED`. The camera is updated after each
    frame; pass `update=False` if the program calls `update` itself, on the controls or the camera.
    """

    def __init__(
        self, window: Any, camera: OrbitCamera, bindings: Bindings = DEFAULT_BINDINGS, *, update: bool = True
    ) -> None:
        from pyglet.window import key, mouse

        super().__init__(camera, bindings)
        self._window = window
        self._key_string = key.symbol_string
        self._buttons = {
            mouse.LEFT: "left",
            mouse.MIDDLE: "middle",
            mouse.RIGHT: "right",
            mouse.MOUSE4: "back",
            mouse.MOUSE5: "forward",
        }
        self._modifier_masks = {
            "shift": key.MOD_SHIFT,
            "ctrl": key.MOD_CTRL,
            "alt": key.MOD_ALT | key.MOD_OPTION,
            "meta": key.MOD_COMMAND | key.MOD_WINDOWS,
        }
        self._modifier_keys = {
            **dict.fromkeys((key.LSHIFT, key.RSHIFT), "shift"),
            **dict.fromkeys((key.LCTRL, key.RCTRL), "ctrl"),
            **dict.fromkeys((key.LALT, key.RALT, key.LOPTION, key.ROPTION), "alt"),
            **dict.fromkeys((key.LCOMMAND, key.RCOMMAND, key.LWINDOWS, key.RWINDOWS), "meta"),
        }
        self._modifier_keys_down: set[int] = set()  # pyglet's scroll event does not tell
        self._captured = self._awaits_warp = False

        handlers: dict[str, Callable[..., bool | None]] = {
            "on_mouse_press": self._on_mouse_press,
            "on_mouse_drag": self._on_mouse_drag,
            "on_mouse_motion": self._on_mouse_motion,
            "on_mouse_release": self._on_mouse_release,
            "on_mouse_scroll": self._on_mouse_scroll,
            "on_key_press": self._on_key_press,
            "on_key_release": self._on_key_release,
            "on_deactivate": self._on_deactivate,
            "on_resize": self._fit_window,
            "on_scale": self._fit_window,
        }
        if update:
            handlers["on_refresh"] = self._on_refresh
        # pyglet holds methods weakly but other callables strongly; this way the window keeps us alive.
        self._handlers = {name: partial(handler) for name, handler in handlers.items()}
        self._fit_window()
        window.push_handlers(**self._handlers)
        # `@window.event` writes into the top frame of handlers, so give it one that is not ours.
        window.push_handlers()

    @property
    def captured(self) -> bool:
        """Whether the cursor is hidden and held, so that the mouse's motion goes to `move_by`.

        Escape lets it go, and so does the loss of the focus.
        """
        return self._captured

    @captured.setter
    def captured(self, captured: bool) -> None:
        if bool(captured) != self._captured:
            self._captured = bool(captured)
            self._window.set_exclusive_mouse(self._captured)
            # Under X11 pyglet misses the middle of a window of odd height, and takes its own jump for motion.
            self._awaits_warp = sys.platform == "linux" and self._window.get_framebuffer_size()[1] % 2 == 1

    def capture(self) -> bool:
        """Set `captured`."""
        self.captured = True
        return True

    def detach(self) -> None:
        """Stop listening to the window."""
        self._on_deactivate()
        self._window.remove_handlers(**self._handlers)

    def _fit_window(self, *_: object) -> None:
        # The cursor comes in the units of get_size(); on a HiDPI screen the framebuffer may be larger.
        self.camera.viewport = self._window.get_size()

    def _modifier_names(self, modifiers: int) -> list[str]:
        return [name for name, mask in self._modifier_masks.items() if modifiers & mask]

    def _on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> None:
        if button in self._buttons:
            self.press(self._buttons[button], x, y, self._modifier_names(modifiers))

    def _on_mouse_drag(self, x: float, y: float, dx: float, dy: float, *_: object) -> None:
        if self._captured:
            self._on_mouse_motion(x, y, dx, dy)
        else:
            self.move(x, y)

    def _on_mouse_motion(self, x: float, y: float, dx: float, dy: float) -> None:
        if self._captured and not self._awaits_warp:
            self.move_by(dx, dy)
        self._awaits_warp = False

    def _on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> None:
        if button in self._buttons:
            self.release(self._buttons[button])

    def _on_mouse_scroll(self, x: float, y: float, scroll_x: float, scroll_y: float) -> None:
        self.scroll(scroll_y, x, y, [self._modifier_keys[symbol] for symbol in self._modifier_keys_down])

    def _on_key_press(self, symbol: int | None, modifiers: int) -> bool | None:
        if symbol is None:  # macOS has no symbol for keys such as é
            return None
        if symbol in self._modifier_keys:
            self._modifier_keys_down.add(symbol)
        name = self._key_name(symbol)
        if name == "escape" and self._captured:
            self.captured = False
            return True  # or pyglet would close the window
        self.key(name, self._modifier_names(modifiers))
        return None

    def _on_key_release(self, symbol: int | None, modifiers: int) -> None:
        if symbol is not None:
            self._modifier_keys_down.discard(symbol)
            self.release_key(self._key_name(symbol))

    def _key_name(self, symbol: int) -> str:
        if sys.platform == "linux" and symbol == _X11_SHIFT_TAB:
            return "tab"
        # pyglet calls the digit keys _1 and NUM_1; both are "1" here.
        return self._key_string(symbol).removeprefix("NUM_").removeprefix("_").lower()

    def _on_deactivate(self) -> None:
        self._modifier_keys_down.clear()
        self.captured = False
        self.release()
        self.release_key()

    def _on_refresh(self, dt: float) -> None:
        self.update(dt)
