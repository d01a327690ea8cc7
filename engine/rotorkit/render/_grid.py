"""The ground grid."""

import math
from dataclasses import dataclass

import moderngl
import numpy as np

from .._core._arrays import frozen_array
from .._core._checks import finite_number
from .._core._saving import Saved
from .._core._types import FloatArray, VectorLike
from ..algebra import Vec3
from ..model._material import to_rgba
from ._glsl import shader_source

RADIUS = 12  # In cells.
MAJOR_EVERY = 5
GL_DEPTH_CLAMP = 0x864F


@dataclass(frozen=True)
class Grid(Saved):
    """Level lines `spacing` apart, which fade out 12 cells from `center`. `color` is linear RGB or RGBA."""

    __module__ = "rotorkit.render"
    _VALUES = ("spacing", "center", "color")

    spacing: float = 1.0
    center: VectorLike = (0.0, 0.0, 0.0)
    color: VectorLike = (0.3, 0.33, 0.38, 0.55)

    def __post_init__(self) -> None:
        if finite_number("spacing", self.spacing) <= 0:
            raise ValueError(f"spacing must be positive, not {self.spacing}")
        color = to_rgba("color", frozen_array("color", tuple(self.color), np.float64, None))
        object.__setattr__(self, "center", Vec3(*frozen_array("center", tuple(self.center), np.float64, 3)))
        object.__setattr__(self, "color", tuple(color.tolist()))

    @classmethod
    def from_bounds(cls, lo: VectorLike, hi: VectorLike) -> "Grid":
        """A grid for a box to stand on, with a round spacing that suits the box's size."""
        low, high = frozen_array("lo and hi", [tuple(lo), tuple(hi)], np.float64, 2, 3)
        wanted = float(np.abs(high - low).max() or 1) / 8
        decade = 10.0 ** math.floor(math.log10(wanted))
        spacing = next(step * decade for step in (1, 2, 5, 10) if step * decade >= wanted)
        x, _, z = np.round((low + high) / (2 * spacing)) * spacing
        return cls(spacing, (x, low[1], z))


class GridPainter:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._program = ctx.program(shader_source("grid.vert"), shader_source("grid.frag"))
        self._buffer = ctx.buffer(_segments().astype(np.float32))
        self._array = ctx.vertex_array(self._program, [(self._buffer, "3f 1f", "position", "opacity")])

    def draw(self, grid: Grid, world_to_clip: FloatArray) -> None:
        placement = np.diag([grid.spacing] * 3 + [1.0])
        # A hair below its level, so that it does not fight with a floor lying there.
        placement[:3, 3] = np.subtract(tuple(grid.center), (0, 0.005 * grid.spacing, 0))
        self._program["to_clip"] = tuple((world_to_clip @ placement).T.flat)
        self._program["color"] = grid.color
        # The camera's near and far planes are fitted to the subject, and would cut the grid short.
        self._ctx.enable_direct(GL_DEPTH_CLAMP)
        self._array.render(moderngl.LINES)
        self._ctx.disable_direct(GL_DEPTH_CLAMP)

    def release(self) -> None:
        for resource in (self._array, self._buffer, self._program):
            resource.release()


def _segments() -> FloatArray:
    """Rows of (x, y, z, opacity), two for each piece of line."""
    vertices = []
    for across in range(1 - RADIUS, RADIUS):
        strength = 1.0 if across % MAJOR_EVERY == 0 else 0.5
        half_chord = math.sqrt(RADIUS**2 - across**2)
        along = np.repeat(np.linspace(-half_chord, half_chord, 9), 2)[1:-1]
        opacity = strength * (1 - (along**2 + across**2) / RADIUS**2) ** 2
        level, fixed = np.zeros_like(along), np.full_like(along, across)
        vertices += [np.c_[along, level, fixed, opacity], np.c_[fixed, level, along, opacity]]
    return np.vstack(vertices)
