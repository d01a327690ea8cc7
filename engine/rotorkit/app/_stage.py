"""Draws a page's 3-D picture."""

import moderngl
import numpy as np

from ..render import RenderTarget
from ._canvas import Canvas
from ._page import Page
from ._stream import VertexStream, blending


class Stage:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._strokes = VertexStream(ctx, "stroke", "3f 3f 4f 3f", "start", "end", "color", "shape")
        self._surfaces = VertexStream(ctx, "surface", "3f 3f 4f 4f", "position", "normal", "front", "back")
        self._stretch = VertexStream(ctx, "stretch", "2f", "corner")
        self._stretch.load(np.array([(0, 0), (2, 0), (0, 2)]))
        self._targets: dict[int, RenderTarget] = {}

    def draw(self, page: Page, size: tuple[int, int], resolution: float, draft: bool, pixel: float) -> Canvas:
        """Draw out of sight, for `show`. `pixel` is the unit of line widths. The canvas holds the labels."""
        self._drawn = (max(round(size[0] * resolution), 1), max(round(size[1] * resolution), 1))
        self._latest = target = self._target(size, 0 if draft else page.samples)
        target.framebuffer.viewport = (0, 0, *self._drawn)
        target.clear(page.background)
        canvas = Canvas(page.viewpoint, size, draft)
        page.draw(canvas)
        self._paint(canvas, target.framebuffer, pixel)
        return canvas

    def show(self, surface: moderngl.Framebuffer) -> None:
        """Put what was last drawn in the bottom left of `surface`, and leave that in use."""
        surface.use()
        if self._drawn == self._latest.size:
            self._latest.copy_to(surface)
            return
        with blending(self._ctx, depth_test=False):
            self._ctx.disable(moderngl.BLEND)
            whole, surface.viewport = surface.viewport, (0, 0, *self._latest.size)
            self._latest.resolve().use(0)
            self._stretch.draw(drawn=self._drawn)
            surface.viewport = whole

    def _target(self, size: tuple[int, int], samples: int) -> RenderTarget:
        if any(target.size != size for target in self._targets.values()):
            while self._targets:
                self._targets.popitem()[1].release()
        if samples not in self._targets:
            self._targets[samples] = RenderTarget(self._ctx, size, samples)
        return self._targets[samples]

    def _paint(self, canvas: Canvas, framebuffer: moderngl.Framebuffer, pixel: float) -> None:
        camera = canvas.camera
        matrices = {"view": camera.view_matrix.T.ravel(), "projection": camera.projection_matrix.T.ravel()}
        # Lines are lifted towards the eye, so that they show on the surfaces that they lie in.
        lift = 0.002 * canvas._depth()
        framebuffer.use()
        with blending(self._ctx, depth_test=True):
            if canvas._solids:
                self._surfaces.load(np.concatenate(canvas._solids))
                self._surfaces.draw(**matrices)
            if canvas._strokes:
                self._strokes.load(np.concatenate(canvas._strokes), as_quads=True)
                # First the depth of the lines' cores, so that soft edges never hide anything.
                framebuffer.color_mask = (False,) * 4
                self._strokes.draw(**matrices, viewport=canvas.size, pixel=pixel, lift=lift, cores_only=True)
                framebuffer.color_mask = (True,) * 4
            framebuffer.depth_mask = False
            if canvas._strokes:
                self._strokes.draw(lift=3 * lift, cores_only=False)
            if canvas._veils:
                self._surfaces.load(np.concatenate(canvas._veils))
                self._surfaces.draw(**matrices)
            framebuffer.depth_mask = True
