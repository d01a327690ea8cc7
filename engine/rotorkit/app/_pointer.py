"""Decides what the mouse has hold of: a slider, a handle or the camera."""

import math
import time
from collections.abc import Iterable

from ..algebra import Vec3
from ..camera import CameraControls
from ._overlay import Rect
from ._page import Page
from ._widgets import Handle, Slider, drag_handle, drag_ring, nearest_on_ring

_DOUBLE_CLICK_SECONDS = 0.45
_CLICK_SLACK = 0.3  # ems that the cursor may stray during a click
_HANDLE_REACH = 1.1  # ems
_RING_REACH = 0.55  # ems


class _PageControls(CameraControls):
    def __init__(self, page: Page) -> None:
        super().__init__(page.camera, page.bindings)
        self._page = page

    def capture(self) -> bool:
        self._page.mouse_captured = True
        return True


class Pointer:
    """The mouse on one page, from one reset to the next."""

    def __init__(self, page: Page) -> None:
        self.page, page.held_buttons = page, frozenset()
        self.controls = _PageControls(page)
        self.em = 16
        self.active: Handle | None = None  # under the cursor, or being dragged
        self._grip: tuple[float, float] | None = None  # from the cursor to the dragged handle
        self._held = Vec3(0, 0, 0)  # the point of the active handle, or of its ring, under the cursor
        self._track: tuple[Rect, Slider] | None = None
        self._click_at: tuple[float, float] | None = None
        self._last_click: tuple[tuple[float, float], float] | None = None

    def press_slider(self, track: Rect, slider: Slider, x: float) -> None:
        self._track = (track, slider)
        self.move(x, track.y)

    def press(self, button: str, x: float, y: float, modifiers: Iterable[str]) -> None:
        self.page.held_buttons |= {button}
        self.active = self._handle_at(x, y) if button == "left" else None
        if self.active is not None:
            at_x, at_y = self.page.viewpoint.project(self._held)
            self._grip = (at_x - x, at_y - y)
            self.page.touched = True
            if self.active.ring is not None:
                self.move(x, y)  # so that a mere click tells the page which ring it was
        else:
            self._click_at = (x, y) if button == "left" else None
            self.controls.press(button, x, y, modifiers)

    def move(self, x: float, y: float) -> bool:
        """Returns whether the picture changes."""
        if self._track is not None:
            track, slider = self._track
            self.page.touched = True
            slider.move_to(slider.low + (slider.high - slider.low) * (x - track.x) / track.width)
            return True
        if self.active is not None and self._grip is not None:
            x, y = x + self._grip[0], y + self._grip[1]
            if self.active.ring is None or self.active.plane is None:
                drag_handle(self.active, self.page.viewpoint, x, y)
            else:
                self._held = drag_ring(self.active, self._held, self.page.viewpoint, x, y)
            return True
        if self._click_at is not None:
            if self._is_near(self._click_at, (x, y)):
                return False
            self._click_at = None
        if self.controls.move(x, y):
            return True
        before, self.active = self.active, self._handle_at(x, y)
        return self.active is not before

    def release(self, button: str | None) -> None:
        self.page.held_buttons -= {button} if button else self.page.held_buttons
        self.controls.release(button)
        if button not in ("left", None):
            return
        click, self._click_at, self._grip, self._track = self._click_at, None, None, None
        if click is None or button is None:
            return
        last, now = self._last_click, time.monotonic()
        if last is not None and now - last[1] < _DOUBLE_CLICK_SECONDS and self._is_near(last[0], click):
            self._last_click = None
            self.page.on_double_click(*click)
        else:
            self._last_click = (click, now)
            self.page.on_click(*click)

    def _is_near(self, a: tuple[float, float], b: tuple[float, float]) -> bool:
        return math.dist(a, b) <= _CLICK_SLACK * self.em

    def _handle_at(self, x: float, y: float) -> Handle | None:
        nearest, reach = None, _HANDLE_REACH * self.em
        for handle in self.page._handles:
            distance = math.dist(self.page.viewpoint.project(handle.position), (x, y))
            if handle.visible and distance < reach:
                nearest, reach, self._held = handle, distance, handle.position
        if nearest is None:
            reach = _RING_REACH * self.em
            for handle in self.page._handles:
                distance, point = nearest_on_ring(handle, self.page.viewpoint, x, y)
                if handle.visible and distance < reach:
                    nearest, reach, self._held = handle, distance, point
        return nearest
