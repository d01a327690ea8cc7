"""Text and rounded boxes over the picture, in pixels from the bottom left."""

import unicodedata
from typing import NamedTuple

import moderngl
import numpy as np
from numpy.typing import NDArray

from ._glyphs import TEXELS_ACROSS, glyph
from ._markup import spans
from ._stream import VertexStream, blending
from ._text import Style
from .colors import Color, faded

_ATLAS_SIZE = 2048
_LINES_KEPT = 512
_COLUMNS = 12  # a quad is its corners, its corners in the atlas and its colour


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def contains(self, x: float, y: float) -> bool:
        return self.x <= x <= self.x + self.width and self.y <= y <= self.y + self.height

    def overlap(self, other: "Rect") -> float:
        """The area that the two share."""
        across = min(self.x + self.width, other.x + other.width) - max(self.x, other.x)
        up = min(self.y + self.height, other.y + other.height) - max(self.y, other.y)
        return max(across, 0) * max(up, 0)

    @staticmethod
    def around(x: float, y: float, radius: float) -> "Rect":
        return Rect(x - radius, y - radius, 2 * radius, 2 * radius)


class Overlay:
    """Collects quads, and draws them in order with one call."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._stream = VertexStream(ctx, "overlay", "4f 4f 4f", "corners", "texels", "color")
        self._atlas = ctx.texture((_ATLAS_SIZE, _ATLAS_SIZE), 1)
        self._quads: list[NDArray[np.float32]] = []
        self._forget_glyphs()

    def box(self, rect: Rect, color: Color, radius: float = 0.0, rim: float = 0.0) -> None:
        """With a `rim`, only an outline of that width."""
        x, y, width, height = rect
        radius = min(radius, width / 2, height / 2)
        # A negative texel tells the shader that this is a box.
        quad = (x - 1, y - 1, x + width + 1, y + height + 1, -1, radius, rim, 0, *faded(color, 1))
        self._quads.append(np.array([quad], np.float32))

    def dot(self, x: float, y: float, radius: float, color: Color, rim: float = 0.0) -> None:
        self.box(Rect.around(x, y, radius), color, radius, rim)

    def text(self, text: str, x: float, baseline: float, style: Style) -> None:
        line = self._lines.get((text, style))
        if line is None:
            if len(self._lines) > _LINES_KEPT:
                self._lines.clear()
            line = self._lines[text, style] = self._lay_out(text, style)
        placed = line.copy()
        placed[:, :4] += (x, round(baseline), x, round(baseline))
        self._quads.append(placed)

    def flush(self, size: tuple[int, int]) -> None:
        """Draw what was collected on the framebuffer in use, whatever its depth buffer holds."""
        if self._quads:
            self._stream.load(np.concatenate(self._quads), as_quads=True)
            self._quads.clear()
            with blending(self._ctx, depth_test=False):
                self._atlas.use(0)
                self._stream.draw(viewport=size)
        if self._shelf_y > _ATLAS_SIZE * 0.6:  # resizing the window leaves glyphs of many sizes behind
            self._forget_glyphs()

    def _forget_glyphs(self) -> None:
        # Filtering reads just beyond a glyph, where a new texture may hold anything, and a used one old ink.
        self._atlas.write(bytes(_ATLAS_SIZE**2))
        self._lines: dict[tuple[str, Style], NDArray[np.float32]] = {}
        self._texels: dict[tuple[str, int, bool], tuple[int, int, int, int]] = {}
        self._shelf_x = self._shelf_y = self._shelf_height = 0

    def _lay_out(self, text: str, style: Style) -> NDArray[np.float32]:
        quads, pen = [], 0.0
        for run, color in spans(unicodedata.normalize("NFC", text), style.color):
            rgba = faded(color, 1)
            for character in run:
                key = (character, style.size, style.bold)
                image, left, bottom, advance = glyph(*key)
                texels = image and (self._texels.get(key) or self._store(key))
                if image and texels:
                    right, top = left + image.width / TEXELS_ACROSS, bottom + image.height
                    quads.append((pen + left, bottom, pen + right, top, *texels, *rgba))
                pen += advance
        return np.array(quads, np.float32).reshape(-1, _COLUMNS)

    def _store(self, key: tuple[str, int, bool]) -> tuple[int, int, int, int] | None:
        image = glyph(*key).image
        assert image is not None
        if self._shelf_x + image.width > _ATLAS_SIZE:
            self._shelf_x, self._shelf_y, self._shelf_height = 0, self._shelf_y + self._shelf_height, 0
        x, y = self._shelf_x, self._shelf_y
        if y + image.height > _ATLAS_SIZE:
            return None
        self._atlas.write(image.tobytes(), (x, y, *image.size))
        self._shelf_x += image.width
        self._shelf_height = max(self._shelf_height, image.height)
        self._texels[key] = (x, y + image.height, x + image.width, y)
        return self._texels[key]
