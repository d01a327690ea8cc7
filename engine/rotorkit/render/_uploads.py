"""What meshes, textures and tables of numbers become on the GPU."""

from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..model import Mesh, Texture
from ._context import GLError

TABLE_WIDTH = 4096
GL_SRGB8_ALPHA8 = 0x8C43
FILTERS = {
    ("nearest", None): moderngl.NEAREST,
    ("linear", None): moderngl.LINEAR,
    ("nearest", "nearest"): moderngl.NEAREST_MIPMAP_NEAREST,
    ("linear", "nearest"): moderngl.LINEAR_MIPMAP_NEAREST,
    ("nearest", "linear"): moderngl.NEAREST_MIPMAP_LINEAR,
    ("linear", "linear"): moderngl.LINEAR_MIPMAP_LINEAR,
}
TEXTURE_UNITS = {
    "base_texture": 0,
    "palette": 1,
    "influences": 2,
    "morph_shifts": 3,
    "morph_weights": 4,
    "emissive_texture": 5,
}
# As in mesh.vert.
VERTEX_LOCATIONS = {"positions": 6, "normals": 7, "uvs": 8, "colors": 9, "emissive_uvs": 10}


class Table:
    """An array of rows of up to four floats, which a vertex shader reads with table.glsl."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self.texture: moderngl.Texture | None = None

    def write(self, values: NDArray[Any]) -> "Table":
        components = values.shape[-1]
        rows = values.size // components
        width, height = max(min(rows, TABLE_WIDTH), 1), -(-rows // TABLE_WIDTH)
        if self.texture is None or self.texture.width < width or self.texture.height < height:
            self._grow(rows, components)
        assert self.texture is not None
        numbers = np.ascontiguousarray(values, np.float32).reshape(rows, components)
        lines, rest = divmod(rows, TABLE_WIDTH)
        if lines:
            self.texture.write(numbers[: rows - rest], (0, 0, TABLE_WIDTH, lines))
        if rest:
            self.texture.write(numbers[rows - rest :], (0, lines, rest, 1))
        return self

    def _grow(self, rows: int, components: int) -> None:
        most = self._ctx.info["GL_MAX_TEXTURE_SIZE"] * TABLE_WIDTH
        if rows > most:
            raise GLError(f"{rows:,} rows of skin or morph data do not fit this GPU; split the mesh")
        room = max(rows, 1) if self.texture is None else min(rows * 3 // 2, most)
        self.release()
        self.texture = self._ctx.texture(
            (min(room, TABLE_WIDTH), -(-room // TABLE_WIDTH)), components, dtype="f4"
        )
        self.texture.filter = (moderngl.NEAREST, moderngl.NEAREST)

    def use(self, name: str) -> None:
        if self.texture is not None:
            self.texture.use(TEXTURE_UNITS[name])

    def release(self) -> None:
        if self.texture is not None:
            self.texture.release()
            self.texture = None


class Geometry:
    """A mesh's buffers and tables."""

    def __init__(self, ctx: moderngl.Context, mesh: Mesh) -> None:
        self.tables: dict[str, Table] = {}
        if mesh.joints is not None and mesh.weights is not None:
            pairs = np.stack([mesh.joints, mesh.weights], axis=-1, dtype=np.float32)
            pairs = np.pad(pairs, ((0, 0), (0, pairs.shape[1] % 2), (0, 0)))
            self.tables["influences"] = Table(ctx).write(pairs.reshape(-1, 4))
        if len(mesh.morph_positions):
            shifts = [each for each in (mesh.morph_positions, mesh.morph_normals) if each is not None]
            self.tables["morph_shifts"] = Table(ctx).write(np.stack(shifts, axis=2).swapaxes(0, 1))
        self.indices = ctx.buffer(mesh.indices)
        self.attributes = [
            (location, ctx.buffer(values), f"{values.shape[1]}f")
            for name, location in VERTEX_LOCATIONS.items()
            if (values := getattr(mesh, name)) is not None
        ]
        self.size = sum(each.nbytes for each in vars(mesh).values() if isinstance(each, np.ndarray))

    def release(self) -> None:
        self.indices.release()
        for _, buffer, _ in self.attributes:
            buffer.release()
        for table in self.tables.values():
            table.release()


def upload_texture(ctx: moderngl.Context, texture: Texture) -> moderngl.Texture:
    image = Image.fromarray(texture.pixels).convert("RGBA")
    largest = ctx.info["GL_MAX_TEXTURE_SIZE"]
    image.thumbnail((largest, largest))
    # An sRGB format is decoded before it is filtered, so distant detail keeps its brightness.
    uploaded = ctx.texture(image.size, 4, image.tobytes(), internal_format=GL_SRGB8_ALPHA8)
    if texture.mipmap_filter is not None:
        uploaded.build_mipmaps()
    uploaded.filter = (FILTERS[texture.min_filter, texture.mipmap_filter], FILTERS[texture.mag_filter, None])
    uploaded.repeat_x, uploaded.repeat_y = (wrap == "repeat" for wrap in texture.wrap)
    return uploaded
