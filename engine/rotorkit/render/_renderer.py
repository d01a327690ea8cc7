"""Draws models and meshes where their nodes are."""

import math
from collections.abc import Iterable
from typing import Protocol

import moderngl
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._checks import check_kind
from .._core._types import FloatArray, VectorLike
from ..animation import Skinning
from ..animation._skin import by_rotors
from ..model import Hit, Mesh, Model, Part
from ..model._raycast import first_hit
from ..scene import Node, Scene
from ..scene._grouping import as_group
from ._drawable import Drawable, drawable_of
from ._gathering import RECORD_BYTES, Gathered
from ._grid import Grid, GridPainter
from ._painting import paint
from ._resources import Resources
from ._roster import Roster
from ._uploads import Table

POINT_SIZE = 3.0
SOURCE_OVER = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)
# Past this many extra draw calls, see-through instances are sorted only within their own mesh.
MOST_INTERLEAVED_DRAWS = 256
NO_RECORDS = np.zeros(0, np.intp)


class Viewpoint(Protocol):
    """An OrbitCamera, or anything else with its two (4, 4) matrices for column vectors."""

    @property
    def view_matrix(self) -> FloatArray: ...
    @property
    def projection_matrix(self) -> FloatArray: ...


class Renderer:
    """Draws what was added into the framebuffer in use, as sRGB. It does not clear.

    Each mesh takes one draw call, however many nodes and drawables show it, and what is outside the view is
    skipped. Drawing leaves the depth test on, and culling and blending off.
    """

    def __init__(
        self, ctx: moderngl.Context, *, grid: Grid | None = None, skinning: Skinning = "matrix"
    ) -> None:
        check_kind("ctx", ctx, moderngl.Context)
        self.grid = grid
        self.skinning = skinning
        self._resources = Resources(ctx)
        self._roster = Roster(self._resources)
        self._grid_painter: GridPainter | None = None
        self._records: moderngl.Buffer | None = None
        self._tables = {"palette": Table(ctx), "morph_weights": Table(ctx)}
        # How the last upload was made.
        self._uploaded_by_rotors = False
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
        by_rotors(skinning)
        self._skinning = skinning

    @property
    def drawables(self) -> tuple[Drawable, ...]:
        """What has been added, and has neither been removed nor lost all its nodes."""
        return self._roster.drawables()

    def add(
        self,
        item: Model | Part | Mesh,
        nodes: Node | Iterable[Node] | None = None,
        *,
        colors: ArrayLike | None = None,
    ) -> Drawable:
        """Shows a `Model`, a `Part`, or a `Mesh` on each of `nodes`. See `Drawable.colors` for `colors`.

        A node that is hidden, or removed from its scene, is not drawn. A drawable that has lost all its nodes
        is let go, until it is given new ones.
        """
        is_mesh = isinstance(item, Mesh)
        if isinstance(item, Mesh) and nodes is not None:
            item = Part(item, as_group("nodes", nodes, Scene()))
        elif not isinstance(item, (Model, Part)) or nodes is not None:
            raise TypeError("add takes a Model, a Part, or a Mesh together with the nodes that show it")
        drawable = drawable_of(self._roster, item, owns_weights=is_mesh)
        if colors is not None:
            drawable.colors = colors
        self._roster.keep(drawable)
        return drawable

    def remove(self, drawable: Drawable) -> None:
        """Stops showing what `add` returned. Its meshes leave the GPU once nothing holds them."""
        self._check_is_ours(drawable)
        drawable._keeper = None
        self._roster.let_go(drawable)

    def render(self, camera: Viewpoint) -> None:
        """Draws a frame: `upload` around the camera's position, then `draw`."""
        self.upload(np.linalg.inv(_matrices(camera)[0])[:3, 3])
        self.draw(camera)

    def upload(self, origin: VectorLike = (0, 0, 0)) -> None:
        """Sends the nodes' world matrices, the joints, morph weights and colours to the GPU.

        Positions are sent relative to `origin`, so choose one near the camera in a large world.
        """
        self._origin = frozen_array("origin", tuple(origin), np.float64, 3)
        self._uploaded_by_rotors = by_rotors(self.skinning)
        gathered = self._roster.gathered
        gathered.gather(self._roster.lots(), self._origin.tolist(), self._uploaded_by_rotors)
        if gathered.palette_size:
            self._tables["palette"].write(gathered.palettes[: gathered.palette_size].reshape(-1, 4))
        if gathered.weight_count:
            self._tables["morph_weights"].write(gathered.weights[: gathered.weight_count, None])
        self._resources.tidy()

    def draw(self, camera: Viewpoint) -> None:
        """Draws what the last `upload` sent. One upload can serve several views."""
        ctx = self._resources.ctx
        view, projection = _matrices(camera)
        shifted = view.copy()
        shifted[:3, 3] += view[:3, :3] @ self._origin
        with np.errstate(over="ignore"):
            uniforms = {"view": _gl_bytes(shifted), "projection": _gl_bytes(projection)}
        gathered, programs = self._roster.gathered, self._resources.programs
        opaque = gathered.arrange(projection @ shifted, np.abs(projection) @ np.abs(shifted))
        blended, count = gathered.append(*_back_to_front(gathered, shifted))
        records = self._send(gathered.arranged, count * RECORD_BYTES)
        for name, table in self._tables.items():
            table.use(name)
        ctx.enable_only(moderngl.DEPTH_TEST)
        ctx.depth_func = "<="
        ctx.point_size = POINT_SIZE
        ctx.blend_func = SOURCE_OVER  # type: ignore[assignment]  # moderngl's stubs lack the four-part form.
        ctx.blend_equation = (moderngl.FUNC_ADD, moderngl.FUNC_ADD)
        try:
            _write_depth(ctx, True)
            paint(opaque, programs, records, self._uploaded_by_rotors, uniforms)
            ctx.enable(moderngl.BLEND)
            _write_depth(ctx, False)
            if self.grid is not None:
                self._grid_painter = self._grid_painter or GridPainter(ctx)
                self._grid_painter.draw(self.grid, projection @ view)
            paint(blended, programs, records, self._uploaded_by_rotors, uniforms)
        finally:
            _write_depth(ctx, True)
            ctx.enable_only(moderngl.DEPTH_TEST)
            ctx.front_face, ctx.cull_face, ctx.depth_func = "ccw", "back", "<"

    def pick(
        self,
        origin: VectorLike,
        direction: VectorLike,
        among: Drawable | Iterable[Drawable] | None = None,
        max_distance: float = math.inf,
    ) -> Hit | None:
        """The first visible triangle that a ray meets, as in `renderer.pick(*camera.ray(x, y))`.

        `among` leaves all other drawables out.
        """
        chosen = None if among is None else list(among) if isinstance(among, Iterable) else [among]
        for drawable in chosen or ():
            self._check_is_ours(drawable)
        return first_hit(self._roster.placements(chosen), origin, direction, max_distance, self.skinning)

    def release(self) -> None:
        """Removes everything and frees the GPU memory."""
        for drawable in self.drawables:
            self.remove(drawable)
        self._resources.release()
        for table in self._tables.values():
            table.release()
        if self._records is not None:
            self._records.release()
            self._records = None
        if self._grid_painter is not None:
            self._grid_painter.release()
            self._grid_painter = None

    def _check_is_ours(self, drawable: Drawable) -> None:
        check_kind("drawable", drawable, Drawable)
        if drawable._keeper is not self._roster:
            raise ValueError("that drawable is not in this renderer")

    def _send(self, records: NDArray[np.uint8], size: int) -> moderngl.Buffer:
        if self._records is None:
            self._records = self._resources.ctx.buffer(reserve=RECORD_BYTES, dynamic=True)
        if size:
            self._records.orphan(len(records))  # A GPU may still be reading the last frame's.
            self._records.write(records[:size])
        return self._records


def _matrices(camera: Viewpoint) -> tuple[FloatArray, FloatArray]:
    if not (hasattr(camera, "view_matrix") and hasattr(camera, "projection_matrix")):
        raise TypeError(
            f"a camera needs view_matrix and projection_matrix, which {type(camera).__name__} lacks"
        )
    return (
        frozen_array("view_matrix", camera.view_matrix, np.float64, 4, 4),
        frozen_array("projection_matrix", camera.projection_matrix, np.float64, 4, 4),
    )


def _gl_bytes(matrix: FloatArray) -> bytes:
    return matrix.astype(np.float32).tobytes("F")


def _write_depth(ctx: moderngl.Context, enabled: bool) -> None:
    if ctx.fbo is not None:
        ctx.fbo.depth_mask = enabled


def _back_to_front(gathered: Gathered, view: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The see-through records, the farthest first, and the place of each one's lot in `gathered.blended`.

    What is out of view takes part, so that culling cannot change the order.
    """
    if not gathered.blended:
        return NO_RECORDS, NO_RECORDS
    firsts, ends = np.array([span for _, *span in gathered.blended], np.intp).T
    counts = ends - firsts
    owners = np.repeat(np.arange(len(counts), dtype=np.intp), counts)
    records = np.arange(len(owners), dtype=np.intp) + (ends - counts.cumsum())[owners]
    with np.errstate(all="ignore"):  # What float32 cannot hold is too far out to be seen.
        depths = gathered.middles()[records] @ view[2, :3]
        order = np.argsort(depths, kind="stable")
        if np.count_nonzero(np.diff(owners[order])) >= len(counts) + MOST_INTERLEAVED_DRAWS:
            mean_depths = np.bincount(owners, depths, len(counts)) / counts
            order = np.lexsort((depths, owners, mean_depths[owners]))
    return records[order], owners[order]
