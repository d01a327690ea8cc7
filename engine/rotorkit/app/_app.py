"""A running demo, with or without a window."""

import itertools
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

import moderngl
from PIL import Image

from ..render import RenderTarget
from ._captions import Captions, Hint, page_hints
from ._keyboard import Keyboard
from ._markup import tint
from ._overlay import Overlay, Rect
from ._page import Demo, Page
from ._panel import PANEL_COLOR, Panel
from ._pointer import Pointer
from ._quality import Quality, is_software
from ._stage import Stage
from .colors import WHITE

_LONGEST_STEP = 0.25  # a stall, such as a dragged title bar, must not make things leap
_SHARPEN_AFTER = 0.2
_MESSAGE_SECONDS = 4.0
_NARROWEST_WITH_PANEL = 480
_USUAL_EM = 17  # the size of the type at 1280x720; lines grow and shrink with it
_CAMERA_HELP = {("mouse_right", "pan"): ("right drag", "pan"), ("home", "home"): ("Home", "first view")}


class App:
    """Shows a `Demo` on a context. A window drives it by these methods, and so can a test or a script.

    `tour` maps names to functions that load the demos which Tab moves between. Positions are pixels from
    the bottom left; buttons, keys and modifiers are named as for `CameraControls`.
    """

    def __init__(
        self,
        ctx: moderngl.Context,
        demo: Demo,
        size: tuple[int, int] = (1280, 720),
        *,
        page: int = 0,
        tour: Mapping[str, Callable[[], Demo]] | None = None,
    ) -> None:
        if not isinstance(demo, Demo):
            raise TypeError(f"demo must be a Demo, not {type(demo).__name__}")
        self._ctx, self._demo, self._tour = ctx, demo, dict(tour or {})
        self._stage, self._overlay = Stage(ctx), Overlay(ctx)
        self._opened: dict[tuple[str, int], tuple[Page, Quality]] = {}
        self._panel: Panel | None = None
        self._size, self._scale = _checked(size), 1.0
        self._shows_help, self._shows_panel, self._has_quit = False, True, False
        self._message: tuple[str, float] | None = None
        self._is_stale, self._is_draft = True, False
        self._sharpen_at = 0.0
        self._held_keys: frozenset[str] = frozenset()
        self.open_page(page)

    @property
    def page(self) -> Page:
        """The page on show."""
        return self._page

    @property
    def title(self) -> str:
        """For the window's title bar."""
        return f"rotorkit: {self._demo.name}"

    @property
    def has_quit(self) -> bool:
        """Whether the user has asked to leave."""
        return self._has_quit

    @property
    def mouse_captured(self) -> bool:
        """Whether the window is to hide and hold the cursor, and send its motion to `move_by`."""
        return self._page.mouse_captured and not self._shows_help

    @property
    def resolution(self) -> float:
        """The share of the stage's width at which the last `frame` was drawn: 1 unless frames are slow."""
        return self._quality.resolution if self._is_draft else 1.0

    @property
    def next_frame_in(self) -> float | None:
        """Seconds until there is something new to draw, or None if only input will bring that."""
        if self._is_stale or self._is_moving() or self._page._messages:
            return 0.0
        due = [self._sharpen_at] * self._is_draft + ([self._message[1]] if self._message else [])
        return max(min(due) - time.monotonic(), 1e-3) if due else None

    def open_page(self, index: int) -> None:
        """Show a page of the demo, counted from 0, as it was left."""
        count = len(self._demo.pages)
        if not 0 <= index < count:
            raise ValueError(f"{self._demo.name} has {count} page{'s' * (count > 1)}, not {index + 1}")
        key = (self._demo.name, index)
        if key not in self._opened:
            page = self._demo.pages[index](self._ctx)
            page._clear(self._stage_size())
            page.reset()
            self._opened[key] = page, Quality(page, is_software(self._ctx))
        self._index, (self._page, self._quality) = index, self._opened[key]
        self._attach()

    def resize(self, size: tuple[int, int], scale: float = 1.0) -> None:
        """Take a new size in pixels. `scale` is the screen's pixel density."""
        if (size, scale) != (self._size, self._scale):
            self._size, self._scale = _checked(size), scale
            self._fit()

    def update(self, dt: float) -> None:
        """Let `dt` seconds pass."""
        page = self._page
        self._keyboard.advance(min(dt, _LONGEST_STEP))
        if page.animated and not page.paused:
            page.time += dt
            page.update(dt)
            self._is_stale = True
        controls = self._pointer.controls
        if (controls if controls.camera is page.camera else page.camera).update(dt):
            self._is_stale = True

    def frame(self, surface: moderngl.Framebuffer, dt: float) -> None:
        """Advance and draw, leaving out detail while the picture moves if frames are slow."""
        self.update(min(dt, _LONGEST_STEP))
        self._is_draft = self._is_stale and self._quality.needs_drafts
        started = time.perf_counter()
        self._draw(surface, self._is_draft)
        self._ctx.finish()
        self._quality.record(time.perf_counter() - started, self._is_draft)
        self._is_stale, self._sharpen_at = False, time.monotonic() + _SHARPEN_AFTER

    def to_image(self) -> Image.Image:
        """Draw the present moment at full quality."""
        target = RenderTarget(self._ctx, self._size, samples=0)
        previous = self._ctx.fbo
        try:
            self._draw(target.framebuffer, draft=False)
            return target.to_image()
        finally:
            if previous is not None and not isinstance(previous.mglo, moderngl.InvalidObject):
                previous.use()
            target.release()

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str] = ()) -> None:
        """A mouse button went down."""
        self._is_stale = True
        if self._shows_help:
            self._shows_help = False
        elif self.mouse_captured:  # there is no cursor, so it aims at the middle
            width, height = self._stage_size()
            self._pointer.press(button, width / 2, height / 2, modifiers)
        elif x < self._stage_size()[0]:
            self._pointer.press(button, x, y, modifiers)
        elif button == "left" and self._panel is not None:
            reach = self._em() / 2
            for track, slider in self._panel.tracks:
                if Rect(track.x - reach, track.y, track.width + 2 * reach, track.height).contains(x, y):
                    self._pointer.press_slider(track, slider, x)
            for rect, index in self._panel.tabs:
                if rect.contains(x, y):
                    self.open_page(index)

    def move(self, x: float, y: float) -> None:
        """The cursor moved, with or without a button down."""
        self._is_stale |= self._pointer.move(x, y)

    def move_by(self, dx: float, dy: float) -> None:
        """The captured mouse moved so many pixels to the right and up."""
        if self.mouse_captured and not self._page.paused:
            self._page.on_mouse_motion(dx, dy)
            self._pointer.controls.move_by(dx, dy)
            self._is_stale = True

    def release(self, button: str | None = None) -> None:
        """A mouse button went up; with None, all did."""
        self._pointer.release(button)
        self._is_stale = True

    def scroll(self, steps: float, x: float, y: float, modifiers: Iterable[str] = ()) -> None:
        """The wheel turned."""
        if self.mouse_captured:
            x, y = (side / 2 for side in self._stage_size())
        if x < self._stage_size()[0] and not self._shows_help:
            self._is_stale |= self._pointer.controls.scroll(steps, x, y, modifiers)

    def key(self, name: str, modifiers: Iterable[str] = ()) -> None:
        """A key went down. The page's keys come first, then the frame's, then the camera's."""
        modifiers = set(modifiers)
        self._is_stale = True
        self._held_keys = self._page.held_keys = self._held_keys | {name}
        if name == "escape" and self.mouse_captured:
            self._page.mouse_captured = False
            return
        if modifiers <= {"shift"}:
            if self._keyboard.press(name):
                return
            action = self._frame_keys(-1 if modifiers else 1).get(name)
            if action is not None:
                action()
                return
        self._pointer.controls.key(name, modifiers)

    def release_key(self, name: str | None = None) -> None:
        """A key went up; with None, all did, as when the window loses the focus. That frees the mouse too."""
        self._keyboard.release(name)
        self._pointer.controls.release_key(name)
        self._held_keys = self._page.held_keys = frozenset() if name is None else self._held_keys - {name}
        if name is None:
            self._page.mouse_captured = False

    def drop(self, paths: list[Path]) -> None:
        """Files were dropped on the window."""
        self._page.on_drop(paths)
        self._attach()

    def _frame_keys(self, direction: int) -> dict[str, Callable[[], object]]:
        def flip(holder: object, name: str) -> Callable[[], None]:
            def action() -> None:
                setattr(holder, name, not getattr(holder, name))
                self._fit()

            return action

        keys: dict[str, Callable[[], object]] = {
            **dict.fromkeys(("h", "f1", "question"), flip(self, "_shows_help")),
            "escape": flip(self, "_shows_help")
            if self._shows_help
            else partial(setattr, self, "_has_quit", True),
            "space": self._play_or_pause,
            "i": flip(self, "_shows_panel"),
            "r": self._reset,
            **dict.fromkeys(("p", "f12"), self._save_screenshot),
            "tab": lambda: self._visit(direction),
        }
        count = len(self._demo.pages)
        if count > 1:
            keys["pagedown"] = lambda: self.open_page((self._index + 1) % count)
            keys["pageup"] = lambda: self.open_page((self._index - 1) % count)
            keys.update({str(i + 1): partial(self.open_page, i) for i in range(count)})
        return keys

    def _camera_help(self) -> list[Hint]:
        bindings = self._page.bindings
        return [hint for (name, action), hint in _CAMERA_HELP.items() if bindings.get(name) == action]

    def _frame_help(self) -> list[Hint]:
        count = len(self._demo.pages)
        return [
            *[("Tab", "next demo; with Shift, back")] * bool(self._tour),
            *[(f"1–{count}", "choose a page")] * (count > 1),
            ("Space", "pause or play"),
            ("R", "reset"),
            ("P", "save a screenshot"),
            ("I", "hide panel and hints"),
            ("H", "this help"),
            ("Esc", "quit"),
        ]

    def _play_or_pause(self) -> None:
        page = self._page
        if self._was_taken_over():
            page.touched = page.paused = False
        else:
            page.paused = not page.paused

    def _was_taken_over(self) -> bool:
        """Whether the page stands still only because the user has touched it."""
        page = self._page
        if page.animated or not page.touched:
            return False
        page.touched = False
        would_move, page.touched = page.animated, True
        return would_move

    def _reset(self) -> None:
        self._page.paused = False
        self._page._clear(self._stage_size())
        self._page.reset()
        self._attach()

    def _visit(self, direction: int) -> None:
        names = list(self._tour)
        if names:
            here = names.index(self._demo.name) if self._demo.name in names else -1
            self._demo = self._tour[names[(here + direction) % len(names)]]()
            self.open_page(0)

    def _save_screenshot(self) -> None:
        paths = (Path(f"rotorkit-{self._demo.name}-{number}.png") for number in itertools.count(1))
        self._message = None
        try:
            path = next(path for path in paths if not path.exists())
            self.to_image().save(path)
        except OSError as error:
            self._page.notify(f"The screenshot could not be saved in the working folder: {error.strerror}")
        else:
            self._page.notify(f"Saved {path.resolve()}")

    def _attach(self) -> None:
        self._pointer, self._keyboard, self._panel = Pointer(self._page), Keyboard(self._page), None
        self._page.held_keys = self._held_keys
        self._fit()

    def _fit(self) -> None:
        self._page._fit(self._stage_size())
        self._pointer.em = self._em()
        self._is_stale = True

    def _is_moving(self) -> bool:
        page = self._page
        is_driven = page.camera.is_moving or self._pointer.controls.is_moving or bool(self._keyboard.held)
        return (page.animated and not page.paused) or is_driven

    def _em(self) -> int:
        width, height = self._size
        return round(min(max(min(width / 74, height / 42), 12 * self._scale), 64))

    def _stage_size(self) -> tuple[int, int]:
        width, height = self._size
        if self._shows_panel and width >= _NARROWEST_WITH_PANEL * self._scale:
            width -= round(min(24.5 * self._em(), 0.41 * width))
        return width, height

    def _draw(self, surface: moderngl.Framebuffer, draft: bool) -> None:
        page, stage, em = self._page, self._stage_size(), self._em()
        if page.camera is not self._pointer.controls.camera:  # the page has brought its own
            self._attach()
        resolution = self._quality.resolution if draft else 1.0
        canvas = self._stage.draw(page, stage, resolution, draft, pixel=em / _USUAL_EM)
        # Turning to another framebuffer sets the driver to work on the stage while the text is laid out.
        red, green, blue = PANEL_COLOR
        surface.clear(red, green, blue, 1.0)

        captions = Captions(self._overlay, stage, em)
        if self._shows_panel and min(stage) >= 20 * em:
            captions.hints(page_hints(page))
        captions.handles(page.viewpoint, page._handles, self._pointer.active)
        captions.labels(page.viewpoint, canvas._labels)
        message = self._current_message()
        if message:
            captions.message(message)

        self._panel = None
        if stage != self._size:
            self._panel = Panel(self._overlay, Rect(stage[0], 0, self._size[0] - stage[0], stage[1]), em)
            space = "play" if page.paused or self._was_taken_over() else "pause"
            footer = [("H", "help"), *[("Space", space)] * (page.animated or space == "play"), ("R", "reset")]
            footer += [("Tab", "next demo")] * bool(self._tour)
            text = "   ".join(f"{tint(keys, WHITE)} {effect}" for keys, effect in footer)
            self._panel.draw(page, self._tabs(), self._index, text)
        if self._shows_help:
            mine = [*page_hints(page), *self._camera_help()]
            captions.help(self._size, page.about, {"Here": mine, "Everywhere": self._frame_help()})
        self._stage.show(surface)
        self._overlay.flush(self._size)

    def _tabs(self) -> list[str]:
        return [getattr(page, "tab", "") or getattr(page, "title", "") for page in self._demo.pages]

    def _current_message(self) -> str:
        if self._page._messages:
            text = "\n".join(dict.fromkeys(self._page._messages))
            self._page._messages.clear()
            self._message = (text, time.monotonic() + _MESSAGE_SECONDS + len(text) / 30)
        if self._message and time.monotonic() >= self._message[1]:
            self._message = None
        return self._message[0] if self._message else "Paused" * self._page.paused


def _checked(size: tuple[int, int]) -> tuple[int, int]:
    width, height = size
    if min(width, height) < 1:
        raise ValueError(f"the size must be at least 1x1 pixels, got {width}x{height}")
    return width, height
