"""Geometry that is made anew for every frame, and the GL state it is drawn in."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from ..render import shader_source


class VertexStream:
    """A program from `shaders/NAME.vert` and `.frag`, fed rows of floats that change every frame."""

    def __init__(self, ctx: moderngl.Context, name: str, layout: str, *attributes: str) -> None:
        self._program = ctx.program(shader_source(f"{name}.vert"), shader_source(f"{name}.frag"))
        self._buffer = ctx.buffer(reserve=1024, dynamic=True)
        self._array = ctx.vertex_array(self._program, [(self._buffer, layout, *attributes)])
        self._vertices = 0

    def load(self, rows: NDArray[Any], as_quads: bool = False) -> None:
        """A row is a vertex, or with `as_quads` the six of a quad, which the shader tells apart by number."""
        rows = np.ascontiguousarray(rows, np.float32)
        if as_quads:  # software drivers draw many small instances far more slowly than this
            rows = np.repeat(rows, 6, axis=0)
        self._buffer.orphan(max(rows.nbytes, 4))
        self._buffer.write(rows)
        self._vertices = len(rows)

    def draw(self, **uniforms: Any) -> None:
        for name, value in uniforms.items():
            self._program[name] = value
        self._array.render(moderngl.TRIANGLES, self._vertices)


@contextmanager
def blending(ctx: moderngl.Context, depth_test: bool) -> Iterator[None]:
    """Blend, with no culling, and afterwards give back the caller's switches."""
    flags = moderngl.BLEND | (moderngl.DEPTH_TEST if depth_test else 0)
    scope = ctx.scope(ctx.fbo, flags)
    try:
        with scope:
            # Alpha must stay 1, or some desktops show through the window.
            over = moderngl.ONE_MINUS_SRC_ALPHA
            ctx.blend_func = moderngl.SRC_ALPHA, over, moderngl.ONE, over  # type: ignore[assignment]
            yield
    finally:
        ctx.blend_func = moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA
        scope.release()
