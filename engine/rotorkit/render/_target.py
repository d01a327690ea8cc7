"""An anti-aliased surface to draw on."""

from collections.abc import Sequence

import moderngl
from PIL import Image


class RenderTarget:
    """A colour and a depth buffer of `size` pixels, multisampled where the driver offers it.

    `samples` is a wish: the attribute of that name holds what was granted, 0 for none. The buffers
    hold sRGB values as they are written, so shaders encode their output (see `srgb.glsl`).
    """

    def __init__(self, ctx: moderngl.Context, size: tuple[int, int], samples: int = 4) -> None:
        width, height = size
        limit = ctx.info["GL_MAX_RENDERBUFFER_SIZE"]
        if not (0 < width <= limit and 0 < height <= limit):
            raise ValueError(f"cannot draw {width}x{height} pixels: each side must be from 1 to {limit}")
        if samples < 0:
            raise ValueError(f"samples must not be negative, got {samples}")
        self.ctx = ctx
        self.size = (width, height)
        self._screen = ctx.detect_framebuffer(0).mglo
        self._owned: list[moderngl.Texture | moderngl.Renderbuffer | moderngl.Framebuffer] = []
        self._texture = ctx.texture(self.size, 4)
        self._texture.repeat_x = self._texture.repeat_y = False
        self._owned.append(self._texture)

        self.samples = min(samples, ctx.max_samples)
        multisampled = self._multisampled() if self.samples > 1 else None
        if multisampled is None:
            self.samples = 0
        self.framebuffer = multisampled or self._framebuffer(self._texture, depth=True, samples=0)
        # Without depth, since a copy between depth buffers of two formats fails as a whole.
        self._resolved = self._framebuffer(self._texture, depth=False, samples=0)

    def use(self) -> None:
        """Send the draw calls that follow to this target."""
        self.framebuffer.use()

    def clear(self, color: Sequence[float] = (0.0, 0.0, 0.0)) -> None:
        """Use this target, reset its depth and fill it with an sRGB colour, opaque unless alpha is given."""
        red, green, blue, alpha = (*color, 1.0)[:4]
        self.use()
        self.framebuffer.clear(red, green, blue, alpha)

    def resolve(self) -> moderngl.Texture:
        """Average the samples into a texture, which the target owns and reuses."""
        if self.samples:
            self._copy(self._resolved, self.framebuffer)
        return self._texture

    def copy_to(self, framebuffer: moderngl.Framebuffer) -> None:
        """Copy the picture, pixel for pixel, into the bottom left of another framebuffer."""
        self.resolve()
        self._copy(framebuffer, self._resolved)

    def to_image(self) -> Image.Image:
        """Read what was drawn as an RGB image, top row first."""
        self.resolve()
        pixels = self._resolved.read(components=4)
        return Image.frombytes("RGB", self.size, pixels, "raw", "RGBX", 0, -1)

    def release(self) -> None:
        """Free the GPU memory. The target cannot be used afterwards."""
        if self._owned and self.ctx.fbo is self.framebuffer:
            # moderngl would go on binding the deleted framebuffer, which is an OpenGL error.
            (self.ctx.screen or self.ctx.detect_framebuffer(0)).use()
        while self._owned:
            self._owned.pop().release()

    def _copy(self, target: moderngl.Framebuffer, source: moderngl.Framebuffer) -> None:
        # moderngl ends a copy with glDrawBuffers for the framebuffer in use. For the screen that is GL_BACK,
        # an error before OpenGL 4. `ctx.fbo` would not do here: it misses what a scope has bound.
        in_use = self.ctx.mglo.fbo
        if in_use is not self._screen:
            self.ctx.copy_framebuffer(target, source)
            return
        source.mglo.use()
        try:
            self.ctx.copy_framebuffer(target, source)
        finally:
            in_use.use()

    def _multisampled(self) -> moderngl.Framebuffer | None:
        try:
            color = self.ctx.renderbuffer(self.size, 4, samples=self.samples)
            self._owned.append(color)
            return self._framebuffer(color, depth=True, samples=self.samples)
        except moderngl.Error:  # some drivers announce sample counts that they then refuse
            return None

    def _framebuffer(
        self, color: moderngl.Texture | moderngl.Renderbuffer, depth: bool, samples: int
    ) -> moderngl.Framebuffer:
        depth_buffer = None
        if depth:
            depth_buffer = self.ctx.depth_renderbuffer(self.size, samples=samples)
            self._owned.append(depth_buffer)
        framebuffer = self.ctx.framebuffer([color], depth_buffer)
        self._owned.append(framebuffer)
        return framebuffer
