"""What is written over the stage: labels, handles, the line of controls, messages and the help."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .._core._arrays import frozen_array
from ..camera import Camera, OrbitCamera
from ._canvas import Label
from ._overlay import Overlay, Rect
from ._page import Page
from ._panel import CHIP, LEADING, PANEL_COLOR, PROSE
from ._text import Style, shorten, text_width, wrap
from ._widgets import Handle
from .colors import BACKGROUND, GREY, WHITE, faded

Hint = tuple[str, str]

_KEY_NAMES = {
    **{"left": "←", "right": "→", "up": "↑", "down": "↓", "bracketleft": "[", "bracketright": "]"},
    **{"minus": "−", "equal": "=", "plus": "+", "comma": ",", "period": "."},
}
# Where a label tries to stand, best first: (turn from its own side in radians, extra distance in ems).
_PLACES = [(turn, extra) for extra in (0, 1.2, 2.4) for turn in (0, 0.7, -0.7, 1.4, -1.4, 2.2, -2.2, math.pi)]


def page_hints(page: Page) -> list[Hint]:
    keys = [
        (" ".join(_KEY_NAMES.get(name, name.capitalize()) for name in shortcut.actions), shortcut.description)
        for shortcut in page._shortcuts
    ]
    return [*page.mouse_help, *keys]


def visible_pixels(
    camera: Camera | OrbitCamera, points: Sequence[Sequence[float]]
) -> list[tuple[float, float] | None]:
    """None for a point off the stage, or behind the eye. All in one call: a page may have a hundred."""
    if not points:
        return []
    pixels = camera.project(frozen_array("the points of labels and handles", points, np.float64)).tolist()
    width, height = camera.viewport
    return [(x, y) if 0 <= x <= width and 0 <= y <= height else None for x, y in pixels]


class Captions:
    """One frame's writing. Each piece notes the room that it takes, and labels keep out of it."""

    def __init__(self, overlay: Overlay, stage: tuple[int, int], em: int) -> None:
        self._overlay, self._em = overlay, em
        self._width, self._height = stage
        self._taken: list[Rect] = []

    def handles(self, camera: Camera | OrbitCamera, handles: Iterable[Handle], active: Handle | None) -> None:
        shown = [handle for handle in handles if handle.visible]
        pixels = visible_pixels(camera, [handle.position[:] for handle in shown])
        for handle, pixel in zip(shown, pixels, strict=True):
            if pixel is not None:
                radius = self._em * (0.72 if handle is active else 0.58)
                # The dark outline keeps it visible on a bright picture.
                self._overlay.dot(*pixel, radius + 0.12 * self._em, BACKGROUND, rim=0.34 * self._em)
                self._overlay.dot(*pixel, radius, faded(handle.color, 0.5 if handle is active else 0.25))
                self._overlay.dot(*pixel, radius, WHITE, rim=0.1 * self._em)
                self._overlay.dot(*pixel, 0.2 * self._em, handle.color)
                self._taken.append(Rect.around(*pixel, 0.4 * self._em))

    def labels(self, camera: Camera | OrbitCamera, labels: Iterable[Label]) -> None:
        labels = sorted(labels, key=lambda label: label.small)
        pixels = visible_pixels(camera, [label.point[:] for label in labels])
        for label, pixel in zip(labels, pixels, strict=True):
            if pixel is None:
                continue
            style = Style(round(self._em * (0.9 if label.small else 1.15)), label.color, not label.small)
            text = shorten(label.text, style, self._width - 2 * style.size)
            size = (text_width(text, style) + 0.5 * style.size, 1.3 * style.size)
            heading = None
            if label.away_from is not None:
                x, y = camera.project(label.point.lerp(label.away_from, 0.01))
                heading = math.atan2(pixel[1] - y, pixel[0] - x) if math.isfinite(x) else 0.0
            rect = self._find_room(pixel, size, heading)
            self._taken.append(rect)
            self._overlay.box(rect, faded(BACKGROUND, 0.8), 0.35 * style.size)
            self._overlay.text(text, rect.x + 0.25 * style.size, rect.y + 0.32 * style.size, style)

    def hints(self, hints: Sequence[Hint]) -> None:
        """Centre the controls along the bottom, in as few lines as hold them."""
        style = Style(round(0.86 * self._em), PROSE)
        size, gap = style.size, 0.9 * style.size
        lines: list[list[tuple[Hint, float]]] = [[]]
        for hint in hints:
            width = text_width(hint[0], style) + text_width(hint[1], style) + 1.2 * size + gap
            if lines[-1] and sum(taken for _, taken in lines[-1]) + width > self._width:
                lines.append([])
            lines[-1].append((hint, width))
        for row, line in enumerate(reversed(lines[:4]) if hints else ()):
            total = sum(width for _, width in line)
            x, y = (self._width - total + gap) / 2, round(0.6 * size) + row * round(1.9 * size)
            self._taken.append(Rect(x - gap / 2, y - 0.2 * size, total, round(1.9 * size)))
            self._overlay.box(self._taken[-1], faded(BACKGROUND, 0.8), 0.4 * size)
            for (keys, effect), width in line:
                after = self._key_cap(keys, x, y, style)
                self._overlay.text(effect, after + 0.4 * size, y + 0.42 * size, style)
                x += width

    def message(self, text: str) -> None:
        style = Style(self._em)
        lines = wrap(text, style, self._width - 4 * self._em)[:6]
        width = max(text_width(line, style) for line in lines) + 1.6 * self._em
        height = (LEADING * len(lines) + 0.7) * self._em
        rect = Rect((self._width - width) / 2, self._height - height - 0.8 * self._em, width, height)
        self._taken.append(rect)
        self._overlay.box(rect, faded(CHIP, 0.95), 0.5 * self._em)
        for row, line in enumerate(lines):
            baseline = rect.y + height - (1.4 + LEADING * row) * self._em
            self._overlay.text(line, rect.x + 0.8 * self._em, baseline, style)

    def help(self, window: tuple[int, int], about: str, sections: dict[str, Sequence[Hint]]) -> None:
        """A sheet over the whole window, with a column for each section."""
        width, height = window
        rows = max(map(len, sections.values())) + 2
        for size in range(self._em, 5, -1):
            style = Style(size, PROSE)
            inner = min(width - 4 * size, 50 * size)
            lines = wrap(about, style, inner) if about else ()
            needed = (1.8 * rows + LEADING * len(lines) + 1.5) * size
            if needed <= height - size:
                break
        left, top = (width - inner) / 2, (height + needed) / 2
        self._overlay.box(Rect(0, 0, width, height), faded(BACKGROUND, 0.75))
        sheet = Rect(left - 1.4 * size, top - needed, inner + 2.8 * size, needed)
        self._overlay.box(Rect(sheet.x - 1, sheet.y - 1, sheet.width + 2, sheet.height + 2), CHIP, 0.7 * size)
        self._overlay.box(sheet, PANEL_COLOR, 0.7 * size)
        top -= 0.7 * size
        for line in lines:
            top -= LEADING * size
            self._overlay.text(line, left, top, style)
        column = inner / len(sections)
        for index, (heading, hints) in enumerate(sections.items()):
            x = left + index * column
            self._overlay.text(heading, x, top - 2.2 * size, Style(size, GREY, bold=True))
            indent = max((text_width(keys, style) for keys, _ in hints), default=0) + 1.5 * size
            for row, (keys, effect) in enumerate(hints):
                y = round(top - (4.4 + 1.8 * row) * size)
                self._key_cap(keys, x, y, style)
                self._overlay.text(
                    shorten(effect, style, column - indent), x + indent, y + 0.42 * size, style
                )

    def _key_cap(self, keys: str, x: float, y: float, style: Style) -> float:
        rect = Rect(x, y, text_width(keys, style) + 0.8 * style.size, round(1.5 * style.size))
        self._overlay.box(rect, CHIP, 0.3 * style.size)
        self._overlay.text(keys, x + 0.4 * style.size, y + 0.42 * style.size, style._replace(color=WHITE))
        return x + rect.width

    def _find_room(
        self, pixel: tuple[float, float], size: tuple[float, float], heading: float | None
    ) -> Rect:
        width, height = size

        def place(dx: float, dy: float) -> Rect:
            x = min(max(pixel[0] + dx - width / 2, 2), self._width - width - 2)
            y = min(max(pixel[1] + dy - height / 2, 2), self._height - height - 2)
            return Rect(x, y, width, height)

        def beside(angle: float, extra: float) -> Rect:
            across, up = math.cos(angle), math.sin(angle)
            # Out along this direction until the label's edge, not its centre, clears the point.
            gap = (0.6 + extra) * self._em
            reach = min((width / 2 + gap) / max(abs(across), 1e-9), (height / 2 + gap) / max(abs(up), 1e-9))
            return place(reach * across, reach * up)

        # At the edge of the stage a label is pushed back, and must not land on what it names.
        taken = self._taken if heading is None else [*self._taken, Rect.around(*pixel, 0.4 * self._em)]

        def crowding(rect: Rect) -> float:
            low, high = rect.y, rect.y + height
            level = (other for other in taken if other.y < high and other.y + other.height > low)
            return sum(map(rect.overlap, level))

        first = math.pi / 2 if heading is None else heading
        best = place(0, 0) if heading is None else beside(first, 0)
        least = crowding(best)
        for turn, extra in _PLACES:
            if least == 0:
                break
            rect = beside(first + turn, extra)
            if (crowded := crowding(rect)) < least:
                best, least = rect, crowded
        return best
