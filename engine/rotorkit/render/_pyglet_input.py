"""Connects a pyglet window's events to a camera. pyglet is loaded only when a window is attached."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..camera import DEFAULT_BINDINGS, CameraControls, OrbitCamera
from ..camera._controls import Bindings


class PygletControls(CameraControls):
    """Lets a pyglet window drive a camera: `PygletControls(window, camera)` is all it takes.

    The camera's viewport follows the window. Events pass on to the window's other handlers, and a handler
    added later can keep one from the camera by returning `EVENT_HANDLED`. The camera is updated after each
    frame; pass `update=False` if the program calls `camera.update` itself.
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

        handlers: dict[str, Callable[..., None]] = {
            "on_mouse_press": self._on_mouse_press,
            "on_mouse_drag": self._on_mouse_drag,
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

    def detach(self) -> None:
        """Stop listening to the window."""
        self.release()
        self._window.remove_handlers(**self._handlers)

    def _fit_window(self, *_: object) -> None:
        # The cursor comes in the units of get_size(); on a HiDPI screen the framebuffer may be larger.
        self.camera.viewport = self._window.get_size()

    def _modifier_names(self, modifiers: int) -> list[str]:
        return [name for name, mask in self._modifier_masks.items() if modifiers & mask]

    def _on_mouse_press(self, x: float, y: float, button: int, modifiers: int) -> None:
        if button in self._buttons:
            self.press(self._buttons[button], x, y, self._modifier_names(modifiers))

    def _on_mouse_drag(self, x: float, y: float, *_: object) -> None:
        self.move(x, y)

    def _on_mouse_release(self, x: float, y: float, button: int, modifiers: int) -> None:
        if button in self._buttons:
            self.release(self._buttons[button])

    def _on_mouse_scroll(self, x: float, y: float, scroll_x: float, scroll_y: float) -> None:
        self.scroll(scroll_y, x, y, [self._modifier_keys[symbol] for symbol in self._modifier_keys_down])

    def _on_key_press(self, symbol: int | None, modifiers: int) -> None:
        if symbol is None:  # macOS has no symbol for keys such as é
            return
        if symbol in self._modifier_keys:
            self._modifier_keys_down.add(symbol)
        # pyglet calls the digit keys _1 and NUM_1; both are "1" here.
        name = self._key_string(symbol).removeprefix("NUM_").removeprefix("_")
        self.key(name, self._modifier_names(modifiers))

    def _on_key_release(self, symbol: int, modifiers: int) -> None:
        self._modifier_keys_down.discard(symbol)

    def _on_deactivate(self) -> None:
        self._modifier_keys_down.clear()
        self.release()

    def _on_refresh(self, dt: float) -> None:
        self.camera.update(dt)
