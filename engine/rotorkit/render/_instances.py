"""All instances of one part: one buffer of matrices, and as few draw calls as their handedness allows."""

import itertools
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ..animation import Skin, Skinning
from ..animation._skinning import palette
from ..model import Part
from ._handedness import is_mirrored
from ._resources import TEXTURE_UNITS, Resources, Table, set_uniforms

MODES = {"triangles": moderngl.TRIANGLES, "lines": moderngl.LINES, "points": moderngl.POINTS}
MATRIX_BYTES, LABEL_BYTES = 64, 20


class SkinPose:
    """A skin's palette on the GPU, shared by all the meshes that the skin carries."""

    def __init__(self, ctx: moderngl.Context, skin: Skin) -> None:
        self._skin = skin
        self.table = Table(ctx)
        self.matrices = np.empty((skin.count, 4, 4), np.float32)

    def upload(self, origin: FloatArray, skinning: Skinning) -> None:
        frames, joints = palette(self._skin, skinning)
        frames[:, :3, 3] -= origin
        self.matrices[:] = frames.swapaxes(1, 2)
        self.table.write(joints)


class Instances:
    def __init__(self, resources: Resources, part: Part, pose: SkinPose | None) -> None:
        ctx, mesh = resources.ctx, part.mesh
        self.part = part
        self.blended = mesh.material.alpha_mode == "blend"
        self._resources = resources
        self._pose = pose
        self._geometry = resources.geometry(mesh)
        self._texture = None if mesh.material.texture is None else resources.texture(mesh.material.texture)
        size = len(part.nodes)
        # The instances whose nodes are still in the scene, as nodes and as indices into part.nodes.
        self.nodes, self.indices = part.nodes, np.arange(size)
        self.handles = list(part.nodes)  # A group that has lost a node can no longer say which.
        self.matrices = np.empty((size, 4, 4), np.float32)  # Column-major.
        self.mirrored = np.zeros(0, np.bool_)  # In the order of the buffers; empty before an upload.
        self._handedness = self.mirrored  # The same in the order of `nodes`.
        self._labels = np.c_[np.ones((size, 4)), np.arange(size)].astype(np.float32)  # Colour, then index.
        self._labels_in_order = False
        self._matrix_buffer = ctx.buffer(reserve=max(size, 1) * MATRIX_BYTES, dynamic=True)
        self._label_buffer = ctx.buffer(reserve=max(size, 1) * LABEL_BYTES, dynamic=True)
        self._weights = Table(ctx)
        self._arrays: dict[Skinning, moderngl.VertexArray] = {}

    def set_colors(self, colors: NDArray[Any]) -> None:
        self._labels[:, :4] = colors
        self._labels_in_order = False

    def drop_removed_nodes(self) -> None:
        if not self.nodes.is_alive:
            self.indices = np.flatnonzero([node.is_alive for node in self.handles])
            self.nodes = self.nodes.scene.group(self.handles[index] for index in self.indices)
            self.matrices = self.matrices[: len(self.nodes)]
            self._labels_in_order = False

    def upload(self, origin: FloatArray) -> None:
        if self._pose is None:
            self.nodes.gl_matrices(out=self.matrices, origin=origin)
        else:
            self.matrices = self._pose.matrices[self.indices]
        if self.part.morph_weights.size:
            self._weights.write(self.part.morph_weights[..., None])
        self._handedness = is_mirrored(self.matrices)
        if self.blended:
            return  # Their order depends on the camera, so they are arranged when drawn.
        mixed = self._handedness.any() and not self._handedness.all()
        self.arrange(np.argsort(self._handedness, kind="stable") if mixed else None)

    def arrange(self, order: NDArray[np.intp] | None) -> None:
        """Writes the instance buffers, in the given order or the natural one."""
        rows = slice(None) if order is None else order
        self.mirrored = self._handedness[rows]
        self._matrix_buffer.write(self.matrices[rows])
        if order is not None or not self._labels_in_order:
            self._label_buffer.write(self._labels[self.indices[rows]])
        self._labels_in_order = order is None

    def depths(self, view: FloatArray) -> FloatArray:
        """The view-space z of each uploaded instance's middle: the least is the farthest."""
        middles = np.append(self._geometry.center, 1) @ self.matrices[: len(self._handedness)]
        return np.asarray(middles @ view[2], np.float64)

    def draw(self, first: int, end: int, skinning: Skinning, camera: dict[str, object]) -> None:
        """Draws a range of the instances as they were last arranged."""
        ctx, material = self._resources.ctx, self.part.mesh.material
        array = self._array(skinning)
        self._bind_material(array.program, camera)
        sides: tuple[str | None, ...] = ("back",)
        if material.double_sided:
            sides = ("front", "back") if self.blended else (None,)  # See-through: the far side first.
        mirrored = self.mirrored[first:end]
        cuts = [first, *(first + 1 + np.flatnonzero(mirrored[1:] != mirrored[:-1])).tolist(), end]
        for start, stop in itertools.pairwise(cuts):
            self._bind_instances(array, start)
            ctx.front_face = "cw" if self.mirrored[start] else "ccw"
            for culled in sides:
                (ctx.enable if culled else ctx.disable)(moderngl.CULL_FACE)
                ctx.cull_face = culled or "back"
                array.render(MODES[self.part.mesh.mode], self.part.mesh.indices.size, instances=stop - start)

    def _array(self, skinning: Skinning) -> moderngl.VertexArray:
        if skinning not in self._arrays:
            program = self._resources.program(self.part, skinning)
            array = self._resources.ctx.vertex_array(program, [], self._geometry.indices)
            for location, buffer, layout in self._geometry.attributes:
                array.bind(location, "f", buffer, layout)
            self._arrays[skinning] = array
        return self._arrays[skinning]

    def _bind_material(self, program: moderngl.Program, camera: dict[str, object]) -> None:
        mesh, skin = self.part.mesh, self.part.skin
        set_uniforms(
            program,
            **camera,
            base_color=mesh.material.color,
            emissive=mesh.material.emissive,
            alpha_cutoff=mesh.material.alpha_cutoff,
            morph_count=len(mesh.morph_positions),
            joint_count=0 if skin is None else len(skin.inverse_bind_matrices),
        )
        if self._texture is not None:
            self._texture.use(TEXTURE_UNITS["base_texture"])
        if self._pose is not None:
            self._pose.table.use("palette")
        self._weights.use("morph_weights")
        for name, table in self._geometry.tables.items():
            table.use(name)

    def _bind_instances(self, array: moderngl.VertexArray, first: int) -> None:
        """OpenGL 3.3 cannot start a draw at a given instance, so the attributes are moved to it."""
        matrices, labels = self._matrix_buffer, self._label_buffer
        for column in range(4):
            array.bind(column, "f", matrices, "4f", first * MATRIX_BYTES + column * 16, MATRIX_BYTES, 1)
        array.bind(4, "f", labels, "4f", first * LABEL_BYTES, LABEL_BYTES, 1)
        array.bind(5, "f", labels, "1f", first * LABEL_BYTES + 16, LABEL_BYTES, 1)

    def release(self) -> None:
        for array in self._arrays.values():
            array.release()
        self._matrix_buffer.release()
        self._label_buffer.release()
        self._weights.release()
