"""The draw calls. They are a frame's cost when meshes are many, so state is set only to change it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import moderngl

from ..model import Mesh, Texture
from ._gathering import RECORD_BYTES
from ._glsl import shader_source
from ._uploads import TABLE_WIDTH, TEXTURE_UNITS, Geometry

MODES = {"triangles": moderngl.TRIANGLES, "lines": moderngl.LINES, "points": moderngl.POINTS}


class Look(NamedTuple):
    """All that must be set before a mesh is drawn, besides its own vertices."""

    macros: str
    textures: tuple[tuple[str, moderngl.Texture], ...]
    uniforms: tuple[tuple[str, object], ...]
    culled_sides: tuple[str | None, ...]  # a pass for each


class Programs:
    """The variants of the mesh shader."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._compiled: dict[str, moderngl.Program] = {}

    def get(self, macros: str, by_rotors: bool) -> moderngl.Program:
        if by_rotors and "INFLUENCE_PAIRS" in macros:
            macros += "#define ROTOR_SKINNING 1\n"
        if macros not in self._compiled:
            stages = (
                shader_source(name).replace("\n", f"\n{macros}", 1) for name in ("mesh.vert", "mesh.frag")
            )
            self._compiled[macros] = self.ctx.program(next(stages), next(stages))
            set_uniforms(self._compiled[macros], TEXTURE_UNITS.items())
        return self._compiled[macros]

    def release(self) -> None:
        while self._compiled:
            self._compiled.popitem()[1].release()


class Painter:
    """A mesh, ready to be drawn."""

    def __init__(
        self, mesh: Mesh, skinned: bool, geometry: Geometry, textures: Mapping[Texture, moderngl.Texture]
    ) -> None:
        material = mesh.material
        self.geometry, self.mode, self.corners = geometry, MODES[mesh.mode], mesh.indices.size
        used = {name: table.texture for name, table in geometry.tables.items()}
        used["base_texture"] = None if material.texture is None else textures[material.texture]
        if material.emissive_texture is not None:
            used["emissive_texture"] = textures[material.emissive_texture]
        # A map that cannot be placed lights nothing, rather than everything.
        glows = not material.unlit and (material.emissive_texture is None or _emissive_uv(mesh) is not None)
        sides: tuple[str | None, ...] = ("back",)
        if material.double_sided:
            sides = ("front", "back") if material.alpha_mode == "blend" else (None,)  # The far side first.
        uniforms = {
            "emissive": material.emissive if glows else (0, 0, 0),
            "alpha_cutoff": material.alpha_cutoff,
            "morph_count": len(mesh.morph_positions),
        }
        self.look = Look(
            "".join(f"#define {name} {value}\n" for name, value in _features(mesh, skinned).items()),
            tuple((name, texture) for name, texture in used.items() if texture is not None),
            tuple(uniforms.items()),
            sides,
        )
        self.array: moderngl.VertexArray | None = None
        self.program: moderngl.Program | None = None
        self.first = -1  # the record that the array's instance attributes start at

    def aim(self, program: moderngl.Program, records: moderngl.Buffer, first: int) -> moderngl.VertexArray:
        if self.array is None or program is not self.program:
            self.release()
            self.array, self.program = program.ctx.vertex_array(program, [], self.geometry.indices), program
            for location, buffer, layout in self.geometry.attributes:
                self.array.bind(location, "f", buffer, layout)
        # OpenGL 3.3 cannot start a draw at a given instance, so the attributes are moved to it.
        self.first, start = first, first * RECORD_BYTES
        for location in range(4):
            self.array.bind(location, "f", records, "4f", start + 16 * location, RECORD_BYTES, 1)
        self.array.bind(4, "i", records, "2i", start + 64, RECORD_BYTES, 1)
        return self.array

    def release(self) -> None:
        if self.array is not None:
            self.array.release()
            self.array = self.program = None


def paint(
    runs: Iterable[tuple[Painter, int, int, bool]],
    programs: Programs,
    records: moderngl.Buffer,
    by_rotors: bool,
    camera: Mapping[str, bytes],
) -> None:
    """Draws runs of (painter, first record, count, whether they are mirrored)."""
    ctx = programs.ctx
    look, was_mirrored, aimed = None, None, set()
    culled: str | None = "unknown"
    for painter, first, count, mirrored in runs:
        if painter.look != look:
            look = painter.look
            program = programs.get(look.macros, by_rotors)
            if look.macros not in aimed:
                aimed.add(look.macros)
                for name, matrix in camera.items():
                    program[name].write(matrix)  # type: ignore[union-attr]
            if program.extra != look.uniforms:
                set_uniforms(program, look.uniforms)
                program.extra = look.uniforms
            for name, texture in look.textures:
                texture.use(TEXTURE_UNITS[name])
            *earlier_sides, last_side = look.culled_sides
            if last_side != culled:
                _cull(ctx, culled := last_side)
        if mirrored is not was_mirrored:
            ctx.front_face, was_mirrored = "cw" if mirrored else "ccw", mirrored
        array = painter.array
        if array is None or painter.first != first or painter.program is not program:
            array = painter.aim(program, records, first)
        for side in earlier_sides:
            _cull(ctx, side)
            array.render(painter.mode, painter.corners, instances=count)
            _cull(ctx, last_side)
        array.render(painter.mode, painter.corners, instances=count)


def _cull(ctx: moderngl.Context, side: str | None) -> None:
    (ctx.enable if side else ctx.disable)(moderngl.CULL_FACE)
    ctx.cull_face = side or "back"


def set_uniforms(program: moderngl.Program, values: Iterable[tuple[str, object]]) -> None:
    """The compiler drops the uniforms that a variant does not use; those are skipped."""
    for name, value in values:
        if program.get(name, None) is not None:
            program[name] = value


def _emissive_uv(mesh: Mesh) -> str | None:
    return "emissive_uv" if mesh.emissive_uvs is not None else None if mesh.uvs is None else "uv"


def _mirrored(texture: Texture) -> str:
    return "bvec2({}, {})".format(*(int(wrap == "mirror") for wrap in texture.wrap))


def _features(mesh: Mesh, skinned: bool) -> dict[str, object]:
    material = mesh.material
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
        features["BASE_MIRRORED"] = _mirrored(material.texture)
    if material.emissive_texture is not None and (attribute := _emissive_uv(mesh)):
        features["EMISSIVE_UV"] = attribute
        features["EMISSIVE_MIRRORED"] = _mirrored(material.emissive_texture)
    if len(mesh.morph_positions):
        features["MORPH_ROWS"] = 1 if mesh.morph_normals is None else 2
    if skinned and mesh.joints is not None:
        features["INFLUENCE_PAIRS"] = (mesh.joints.shape[1] + 1) // 2
    return features
