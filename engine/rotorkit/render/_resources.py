"""What meshes and textures become on the GPU. Each is uploaded once, however often it is shown."""

from collections.abc import Collection
from typing import Any

import moderngl
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..animation import Skinning
from ..model import Mesh, Part, Texture
from ._context import GLError
from ._glsl import shader_source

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
TEXTURE_UNITS = {"base_texture": 0, "palette": 1, "influences": 2, "morph_shifts": 3, "morph_weights": 4}
VERTEX_LOCATIONS = {"positions": 6, "normals": 7, "uvs": 8, "colors": 9}  # As in mesh.vert.


class Table:
    """An array of rows of up to four floats, which a vertex shader reads with table.glsl."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self.texture: moderngl.Texture | None = None

    def write(self, values: NDArray[Any]) -> "Table":
        components = values.shape[-1]
        rows = values.size // components
        size = (min(rows, TABLE_WIDTH), -(-rows // TABLE_WIDTH))
        if self.texture is None or self.texture.size != size:
            self.release()
            if max(size) > self._ctx.info["GL_MAX_TEXTURE_SIZE"]:
                raise GLError(f"{rows:,} rows of skin or morph data do not fit this GPU; split the mesh")
            self.texture = self._ctx.texture(size, components, dtype="f4")
            self.texture.filter = (moderngl.NEAREST, moderngl.NEAREST)
        padded = np.zeros((size[0] * size[1], components), np.float32)
        padded[:rows] = values.reshape(rows, components)
        self.texture.write(padded)
        return self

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
        self.center = (mesh.positions.min(axis=0).astype(np.float64) + mesh.positions.max(axis=0)) / 2

    def release(self) -> None:
        self.indices.release()
        for _, buffer, _ in self.attributes:
            buffer.release()
        for table in self.tables.values():
            table.release()


class Resources:
    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._geometries: dict[Mesh, Geometry] = {}
        self._textures: dict[Texture, moderngl.Texture] = {}
        self._programs: dict[str, moderngl.Program] = {}

    def geometry(self, mesh: Mesh) -> Geometry:
        if mesh not in self._geometries:
            self._geometries[mesh] = Geometry(self.ctx, mesh)
        return self._geometries[mesh]

    def texture(self, texture: Texture) -> moderngl.Texture:
        if texture not in self._textures:
            self._textures[texture] = _upload_texture(self.ctx, texture)
        return self._textures[texture]

    def program(self, part: Part, skinning: Skinning) -> moderngl.Program:
        macros = "".join(f"#define {name} {value}\n" for name, value in _features(part, skinning).items())
        if macros not in self._programs:
            stages = (
                shader_source(name).replace("\n", f"\n{macros}", 1) for name in ("mesh.vert", "mesh.frag")
            )
            program = self.ctx.program(next(stages), next(stages))
            set_uniforms(program, **TEXTURE_UNITS)
            self._programs[macros] = program
        return self._programs[macros]

    def keep_only(self, meshes: Collection[Mesh]) -> None:
        for mesh in self._geometries.keys() - meshes:
            self._geometries.pop(mesh).release()
        for texture in self._textures.keys() - {mesh.material.texture for mesh in meshes}:
            self._textures.pop(texture).release()

    def release(self) -> None:
        self.keep_only(())
        while self._programs:
            self._programs.popitem()[1].release()


def set_uniforms(program: moderngl.Program, **values: object) -> None:
    """The compiler drops the uniforms that a variant does not use; those are skipped."""
    for name, value in values.items():
        if program.get(name, None) is not None:
            program[name] = value


def _features(part: Part, skinning: Skinning) -> dict[str, object]:
    mesh, material = part.mesh, part.mesh.material
    features: dict[str, object] = {
        "TABLE_WIDTH": f"{TABLE_WIDTH}u",
        f"ALPHA_{material.alpha_mode.upper()}": 1,
    }
    if not material.unlit and mesh.normals is not None:
        features["SMOOTH_SHADED"] = 1
    elif not material.unlit and mesh.mode == "triangles":
        features["FLAT_SHADED"] = 1
    if mesh.colors is not None:
        features["VERTEX_COLORS"] = 1
    if material.texture is not None and mesh.uvs is not None:
        features["TEXTURED"] = 1
        for axis, wrap in zip("UV", material.texture.wrap, strict=True):
            if wrap == "mirror":
                features[f"MIRROR_{axis}"] = 1
    if len(mesh.morph_positions):
        features["MORPH_ROWS"] = 1 if mesh.morph_normals is None else 2
    if part.skin is not None and mesh.joints is not None:
        features["INFLUENCE_PAIRS"] = (mesh.joints.shape[1] + 1) // 2
        features[f"{skinning.upper()}_SKINNING"] = 1
    return features


def _upload_texture(ctx: moderngl.Context, texture: Texture) -> moderngl.Texture:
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
