"""A window that draws only when asked to. pyglet is loaded only when one is opened."""

import os
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol

import moderngl

from ..camera import OrbitCamera
from ._context import GLError, no_gl_error
from ._pyglet_input import PygletControls

_SHORTEST_FRAME = 1 / 120  # for drivers that ignore vertical sync
_TIMER_INTERVAL = _SHORTEST_FRAME / 2
_LARGEST = 16384
_SMALLEST = (320, 240)
_MARGINS = (40, 120)  # of the screen, for the frame, the title and a task bar


class Listener(Protocol):
    """What a window shows. Positions are framebuffer pixels from the bottom left."""

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str] = ()) -> None: ...
    def move(self, x: float, y: float) -> None: ...
    def move_by(self, dx: float, dy: float) -> None: ...
    def release(self, button: str | None = None) -> None: ...
    def scroll(self, steps: float, x: float, y: float, modifiers: Iterable[str] = ()) -> None: ...
    def key(self, name: str, modifiers: Iterable[str] = ()) -> None: ...
    def release_key(self, name: str | None = None) -> None: ...
    def drop(self, paths: list[Path]) -> None: ...
    def resize(self, size: tuple[int, int], scale: float = 1.0) -> None: ...
    def frame(self, surface: moderngl.Framebuffer, dt: float) -> None: ...
    @property
    def title(self) -> str: ...
    @property
    def has_quit(self) -> bool: ...
    @property
    def mouse_captured(self) -> bool:
        """Whether to hide and hold the cursor. The listener lets go on Escape and on `release_key()`."""

    @property
    def next_frame_in(self) -> float | None:
        """Seconds until the picture changes by itself, or None if it never will."""


class NoDisplayError(GLError):
    """There is no screen to open a window on. Drawing off screen may still work."""


class Window:
    """A resizable OpenGL 3.3 core window. `size` grows with the pixel density, and shrinks to fit."""

    def __init__(self, size: tuple[int, int], title: str) -> None:
        self._window = _open(size, title)
        from pyglet import gl

        # moderngl takes the screen's size from the scissor box, once, and never copies beyond that size.
        gl.glScissor(0, 0, _LARGEST, _LARGEST)
        try:
            moderngl.init_context()
            self.ctx = moderngl.get_context()
        except Exception as error:  # the loader raises whatever ctypes does
            self._window.close()
            raise no_gl_error(error) from error
        self._due: float | None = None
        self._last_frame: float | None = None

    @property
    def size(self) -> tuple[int, int]:
        """The framebuffer's size in pixels."""
        width, height = self._window.get_framebuffer_size()
        return max(width, 1), max(height, 1)

    @property
    def scale(self) -> float:
        """The screen's pixel density: 1 for an ordinary one, 2 for a typical HiDPI one."""
        return float(self._window.scale)

    def run(self, listener: Listener) -> None:
        """Pass events to `listener` and show its frames, until it quits or the user closes the window."""
        import pyglet

        self._listener = listener
        window = self._window
        self._relay = _Relay(window, listener)
        window.push_handlers(
            on_expose=self._draw_soon,
            on_resize=self._draw_soon,
            on_scale=self._draw_soon,
            on_close=self._on_close,
        )
        # The loop calls idle() after each batch of events and sleeps for as long as it answers.
        loop: Any = pyglet.app.event_loop
        loop.idle, loop.enter_blocking = self._idle, self._idle_on_a_timer
        # On some Macs it calls idle() at the interval of run() instead, and with none, without pause.
        # The redraws that pyglet schedules for that interval go to a clock that never ticks.
        clock, loop.clock = loop.clock, pyglet.clock.Clock()
        self._draw_soon()
        try:
            pyglet.app.run(_TIMER_INTERVAL)
        finally:
            loop.clock = clock
            del loop.idle, loop.enter_blocking

    def close(self) -> None:
        """Close the window, which ends its OpenGL context."""
        self._window.close()

    def _on_close(self) -> bool:
        import pyglet

        pyglet.app.exit()
        return True  # the context must outlive the frame in progress; close() ends it

    def _draw_soon(self, *_: object) -> None:
        self._due = 0.0

    def _idle_on_a_timer(self) -> None:
        # While a window is moved or resized, Windows holds up the loop, and only a timer gets through.
        import pyglet

        self._idle()
        pyglet.app.platform_event_loop.set_timer(self._idle_on_a_timer, _TIMER_INTERVAL)

    def _idle(self) -> float | None:
        if self._listener.has_quit:
            self._on_close()
            return 0.0
        self._relay.captured = self._listener.mouse_captured
        now = time.perf_counter()
        wait = self._listener.next_frame_in
        if wait == 0 and self._last_frame is not None:
            self._due = self._last_frame + _SHORTEST_FRAME
        elif wait is not None and self._due is None:
            self._due = now + wait
        elif wait == 0:
            self._due = now
        if self._due is None:
            return None
        if now < self._due:
            return self._due - now
        self._draw(now)
        return 0.0

    def _draw(self, now: float) -> None:
        listener, window = self._listener, self._window
        dt = 0.0 if self._last_frame is None else now - self._last_frame
        window.switch_to()
        self.ctx.screen.viewport = (0, 0, *self.size)
        listener.resize(self.size, self.scale)
        listener.frame(self.ctx.screen, dt)
        window.flip()
        if window.caption != listener.title:
            window.set_caption(listener.title)
        self._due = None
        # Time spent asleep is not animation time.
        self._last_frame = now if listener.next_frame_in == 0 else None


class _Relay(PygletControls):
    """The camera adapter already names pyglet's buttons and keys; this sends them on to a listener."""

    def __init__(self, window: Any, listener: Listener) -> None:
        super().__init__(window, OrbitCamera(), {}, update=False)
        self._listener = listener
        window.push_handlers(
            on_file_drop=lambda x, y, paths: listener.drop([Path(path) for path in paths]),
        )

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        self._listener.press(button, *self._to_framebuffer(x, y), modifiers)
        return False

    def move(self, x: float, y: float) -> bool:
        self._listener.move(*self._to_framebuffer(x, y))
        return False

    def release(self, button: str | None = None) -> bool:
        self._listener.release(button)
        return False

    def scroll(self, steps: float, x: float, y: float, modifiers: Iterable[str] = ()) -> bool:
        self._listener.scroll(steps, *self._to_framebuffer(x, y), modifiers)
        return False

    def key(self, name: str, modifiers: Iterable[str] = ()) -> bool:
        self._listener.key(name, modifiers)
        return False

    def release_key(self, name: str | None = None) -> bool:
        self._listener.release_key(name)
        return False

    def move_by(self, dx: float, dy: float) -> bool:
        self._listener.move_by(dx, dy)
        return False

    def _on_mouse_motion(self, x: float, y: float, dx: float, dy: float) -> None:
        super()._on_mouse_motion(x, y, dx, dy)
        if not self.captured:
            self.move(x, y)

    def _on_key_press(self, symbol: int | None, modifiers: int) -> bool:
        if symbol is not None and self._key_name(symbol) == "escape":
            self.key("escape", self._modifier_names(modifiers))  # it is for the listener to free the mouse
        else:
            super()._on_key_press(symbol, modifiers)
        return True  # or pyglet would close the window on Escape

    def _to_framebuffer(self, x: float, y: float) -> tuple[float, float]:
        ratio = self._window.get_framebuffer_size()[0] / max(self._window.get_size()[0], 1)
        return x * ratio, y * ratio


def _open(size: tuple[int, int], title: str) -> Any:
    if sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        raise NoDisplayError("there is no display")
    import pyglet

    pyglet.options.shadow_window = False
    pyglet.options.debug_gl = False
    pyglet.options.dpi_scaling = "scaled"
    try:
        screen = pyglet.display.get_display().get_default_screen()
    except Exception as error:  # each platform has its own exception
        raise NoDisplayError(f"the display cannot be opened ({error})") from error
    # macOS measures its screens in the units of a window's size; the others in pixels.
    density = 1.0 if sys.platform == "darwin" else screen.get_scale()
    wish, size = size, _fitted(size, (screen.width / density, screen.height / density))
    try:
        # macOS gives GLSL 330 only to a forward-compatible context. Depth and samples are the RenderTarget's.
        config = pyglet.gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=0
        )
        window = pyglet.window.Window(*size, caption=title, resizable=True, file_drops=True, config=config)
    except Exception as error:  # from ImportError for a missing libGL to pyglet's own
        raise no_gl_error(error) from error
    window.set_minimum_size(min(size[0], _SMALLEST[0]), min(size[1], _SMALLEST[1]))
    if size != tuple(wish):  # where the system would put it, it could still overhang
        window.set_location(
            screen.x + round((screen.width - size[0] * density) / 2),
            screen.y + round((screen.height - size[1] * density) / 2),
        )
    return window


def _fitted(size: tuple[int, int], screen: tuple[float, float]) -> tuple[int, int]:
    share = min(
        1, *((room - margin) / side for side, room, margin in zip(size, screen, _MARGINS, strict=True))
    )
    return max(round(size[0] * share), 1), max(round(size[1] * share), 1)
