"""Draws models and meshes where their nodes are."""

from collections.abc import Iterable
from typing import Protocol, get_args

import moderngl
import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._checks import check_choice, check_kind
from .._core._types import FloatArray, VectorLike
from ..algebra import Vec3
from ..animation import Skinning
from ..model import Mesh, Model, Part
from ..model._picking import Hit, Shown, nearest_hit
from ..scene import Node
from ._drawable import Drawable, node_colors
from ._grid import Grid, GridPainter
from ._instances import Instances
from ._resources import Resources

POINT_SIZE = 3.0
SOURCE_OVER = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
# Past this many extra draw calls, see-through instances are sorted only within their own mesh.
MOST_INTERLEAVED_DRAWS = 256


class Viewpoint(Protocol):
    """An OrbitCamera, or anything else with its two (4, 4) matrices for column vectors."""

    @property
    def view_matrix(self) -> FloatArray: ...
    @property
    def projection_matrix(self) -> FloatArray: ...


class Renderer:
    """Draws what was added into the framebuffer in use, as sRGB. It does not clear.

    Each mesh takes one instance buffer and one draw call, however many nodes show it. Drawing leaves the
    depth test on, and culling and blending off.
    """

    def __init__(
        self, ctx: moderngl.Context, *, grid: Grid | None = None, skinning: Skinning = "matrix"
    ) -> None:
        check_kind("ctx", ctx, moderngl.Context)
        self.grid = grid
        self.skinning = skinning
        self._resources = Resources(ctx)
        self._drawables: list[Drawable] = []
        self._grid_painter: GridPainter | None = None
        # What the last upload sent, and how.
        self._uploaded: list[Instances] = []
        self._uploaded_skinning = skinning
        self._origin = np.zeros(3)

    @property
    def grid(self) -> Grid | None:
        """The ground grid, or None. It can be set."""
        return self._grid

    @grid.setter
    def grid(self, grid: Grid | None) -> None:
        if grid is not None:
            check_kind("grid", grid, Grid)
        self._grid = grid

    @property
    def skinning(self) -> Skinning:
        """How joints are blended: "matrix", or "rotor" to keep a twisted limb's volume. It can be set."""
        return self._skinning

    @skinning.setter
    def skinning(self, skinning: Skinning) -> None:
        check_choice("skinning", skinning, get_args(Skinning))
        self._skinning = skinning

    @property
    def drawables(self) -> tuple[Drawable, ...]:
        """What has been added and not removed."""
        return tuple(self._drawables)

    def add(
        self,
        item: Model | Part | Mesh,
        nodes: Node | Iterable[Node] | None = None,
        *,
        colors: ArrayLike | None = None,
    ) -> Drawable:
        """Shows a `Model`, a `Part`, or a `Mesh` on each of `nodes`. See `Drawable.colors` for `colors`.

        A node that is removed from its scene stops being drawn.
        """
        if isinstance(item, Mesh) and nodes is not None:
            item = Part(item, nodes)
        elif not isinstance(item, (Model, Part)) or nodes is not None:
            raise TypeError("add takes a Model, a Part, or a Mesh together with the nodes that show it")
        tints = None if colors is None else node_colors(colors, len(item.nodes))
        drawable = Drawable(self._resources, item.parts if isinstance(item, Model) else [item], item.nodes)
        if tints is not None:
            drawable.colors = tints
        self._drawables.append(drawable)
        return drawable

    def remove(self, drawable: Drawable) -> None:
        """Stops showing what `add` returned, and frees the GPU memory that nothing else uses."""
        check_kind("drawable", drawable, Drawable)
        if drawable not in self._drawables:
            raise ValueError("that drawable is not in this renderer")
        self._drawables.remove(drawable)
        gone = set(drawable._sets)
        self._uploaded = [instances for instances in self._uploaded if instances not in gone]
        drawable._release()
        self._resources.keep_only(
            {instances.part.mesh for each in self._drawables for instances in each._sets}
        )

    def render(self, camera: Viewpoint) -> None:
        """Draws a frame: `upload` around the camera's position, then `draw`."""
        self.upload(np.linalg.inv(_matrices(camera)[0])[:3, 3])
        self.draw(camera)

    def upload(self, origin: VectorLike = (0, 0, 0)) -> None:
        """Sends the nodes' world matrices, the joints, morph weights and colours to the GPU.

        Positions are sent relative to `origin`, so choose one near the camera in a large world.
        """
        self._origin = frozen_array("origin", tuple(origin), np.float64, 3)
        self._uploaded, self._uploaded_skinning = [], self.skinning
        with np.errstate(over="ignore"):  # What float32 cannot hold is too far out to be seen.
            for drawable in self._drawables:
                self._uploaded += drawable._upload(self._origin, self.skinning)

    def draw(self, camera: Viewpoint) -> None:
        """Draws what the last `upload` sent. One upload can serve several views."""
        ctx = self._resources.ctx
        view, projection = _matrices(camera)
        shifted = view.copy()
        shifted[:3, 3] += view[:3, :3] @ self._origin
        uniforms: dict[str, object] = {"view": tuple(shifted.T.flat), "projection": tuple(projection.T.flat)}
        ctx.enable_only(moderngl.DEPTH_TEST)
        ctx.depth_func = "<="
        ctx.point_size = POINT_SIZE
        ctx.blend_func = SOURCE_OVER  # type: ignore[assignment]  # moderngl's stubs lack the four-part form.
        ctx.blend_equation = (moderngl.FUNC_ADD, moderngl.FUNC_ADD)
        try:
            _write_depth(ctx, True)
            for instances in self._uploaded:
                if not instances.blended:
                    instances.draw(0, len(instances.mirrored), self._uploaded_skinning, uniforms)
            ctx.enable(moderngl.BLEND)
            _write_depth(ctx, False)
            if self.grid is not None:
                self._grid_painter = self._grid_painter or GridPainter(ctx)
                self._grid_painter.draw(self.grid, projection @ view)
            for instances, first, end in _back_to_front(
                [each for each in self._uploaded if each.blended], shifted
            ):
                instances.draw(first, end, self._uploaded_skinning, uniforms)
        finally:
            _write_depth(ctx, True)
            ctx.enable_only(moderngl.DEPTH_TEST)
            ctx.front_face, ctx.cull_face, ctx.depth_func = "ccw", "back", "<"

    def pick(self, origin: VectorLike, direction: VectorLike) -> Hit | None:
        """The first visible triangle that a ray meets, as in `renderer.pick(*camera.ray(x, y))`."""
        start = frozen_array("origin", tuple(origin), np.float64, 3)
        heading = frozen_array("direction", tuple(direction), np.float64, 3)
        if not heading.any():
            raise ValueError("direction must not be zero")
        unit = np.asarray(Vec3(*heading).normalized())
        sets = (each for drawable in self._drawables for each in drawable._shown_sets())
        return nearest_hit(
            (Shown(each.part, each.nodes, each.indices) for each in sets), start, unit, self.skinning
        )

    def release(self) -> None:
        """Removes everything and frees the GPU memory."""
        self._uploaded = []
        while self._drawables:
            self._drawables.pop()._release()
        self._resources.release()
        if self._grid_painter is not None:
            self._grid_painter.release()
            self._grid_painter = None


def _matrices(camera: Viewpoint) -> tuple[FloatArray, FloatArray]:
    if not (hasattr(camera, "view_matrix") and hasattr(camera, "projection_matrix")):
        raise TypeError(
            f"a camera needs view_matrix and projection_matrix, which {type(camera).__name__} lacks"
        )
    return (
        frozen_array("view_matrix", camera.view_matrix, np.float64, 4, 4),
        frozen_array("projection_matrix", camera.projection_matrix, np.float64, 4, 4),
    )


def _write_depth(ctx: moderngl.Context, enabled: bool) -> None:
    if ctx.fbo is not None:
        ctx.fbo.depth_mask = enabled


def _back_to_front(sets: list[Instances], view: FloatArray) -> list[tuple[Instances, int, int]]:
    """Sorts each set's instances, and returns the ranges of them to draw, the farthest first."""
    if not sets:
        return []
    depths = [instances.depths(view) for instances in sets]
    for instances, depth in zip(sets, depths, strict=True):
        instances.arrange(np.argsort(depth, kind="stable"))
    owners = np.repeat(np.arange(len(sets)), [len(depth) for depth in depths])
    owners = owners[np.argsort(np.concatenate(depths), kind="stable")]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    if len(starts) > len(sets) + MOST_INTERLEAVED_DRAWS:
        return [(sets[i], 0, len(depths[i])) for i in np.argsort([depth.mean() for depth in depths])]
    ranges, drawn = [], [0] * len(sets)
    for owner, length in zip(
        owners[starts].tolist(), np.diff(starts, append=len(owners)).tolist(), strict=True
    ):
        ranges.append((sets[owner], drawn[owner], drawn[owner] + length))
        drawn[owner] += length
    return ranges
