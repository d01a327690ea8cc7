"""Materials, and what they ask of a primitive's texture coordinates."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model._material import AlphaMode, Material
from . import _schema
from ._errors import at, lookup
from ._extensions import extension
from ._glass import as_glass
from ._read_textures import read_texture
from ._source import Source

ALPHA_MODES: dict[str, AlphaMode] = {"OPAQUE": "opaque", "MASK": "mask", "BLEND": "blend"}
MATERIAL_BYTES = 1000


class UvMapping(NamedTuple):
    """Which of a primitive's sets of coordinates a texture uses, and how they are moved."""

    uv_set: int = 0
    offset: tuple[float, float] = (0, 0)
    rotation: float = 0
    scale: tuple[float, float] = (1, 1)

    def apply(self, uvs: NDArray[np.float32]) -> NDArray[np.float32]:
        if self == UvMapping(self.uv_set):
            return uvs
        cos, sin = math.cos(self.rotation), math.sin(self.rotation)
        # Anticlockwise as the image is seen, where v points down.
        turned = (uvs * self.scale) @ np.array([[cos, -sin], [sin, cos]])
        return np.asarray(turned + self.offset, np.float32)


class Surface(NamedTuple):
    material: Material
    mapping: UvMapping = UvMapping()
    emissive_mapping: UvMapping | None = None  # If it differs.


def read_surface(source: Source, index: int | None) -> Surface:
    if index is None:
        return source.once("plain surface", lambda: Surface(Material()))
    entry = lookup(source.document.materials, index, "material")
    with at(f"material {index}"):
        return source.once(("surface", index), lambda: _read(source, entry))


def _read(source: Source, entry: _schema.Material) -> Surface:
    source.budget.spend(MATERIAL_BYTES)
    glossy = extension(entry, "KHR_materials_pbrSpecularGlossiness", _schema.SpecularGlossiness)
    base = glossy or entry.pbr_metallic_roughness
    emissive = _emissive(entry)
    glow = read_texture(source, entry.emissive_texture) if any(emissive) else None
    if entry.emissive_texture is not None and glow is None:
        emissive = (0, 0, 0)  # Without the texture that confines it, it would light the whole surface.
    material = Material(
        base.color,
        read_texture(source, base.texture),
        alpha_mode=ALPHA_MODES[entry.alpha_mode],
        alpha_cutoff=entry.alpha_cutoff,
        double_sided=entry.double_sided,
        unlit=extension(entry, "KHR_materials_unlit", _schema.Record) is not None,
        emissive=emissive,
        emissive_texture=glow,
        name=entry.name or "",
    )
    mapping = _mapping(base.texture)
    if glass := extension(entry, "KHR_materials_transmission", _schema.Transmission):
        share, mask = glass.transmission_factor, read_texture(source, glass.transmission_texture)
        mask_mapping = _mapping(glass.transmission_texture)
        if mask is not None and mapping not in (None, mask_mapping):  # It cannot be laid over the texture.
            source.budget.spend(mask.pixels.size // 4)
            share, mask = share * float(mask.pixels[..., 0].mean()) / 255, None
        material = as_glass(source, entry, material, share, mask)
        mapping = mapping or mask_mapping
    glow_mapping = None if glow is None else _mapping(entry.emissive_texture)
    mapping = mapping or glow_mapping or UvMapping()
    return Surface(material, mapping, None if glow_mapping == mapping else glow_mapping)


def _emissive(entry: _schema.Material) -> tuple[float, ...]:
    strength = 1.0
    if khronos := extension(entry, "KHR_materials_emissive_strength", _schema.EmissiveStrength):
        strength = khronos.emissive_strength
    elif vrm := extension(entry, "VRMC_materials_hdr_emissiveMultiplier", _schema.EmissiveMultiplier):
        strength = vrm.emissive_multiplier
    return tuple(max(strength, 0) * each for each in entry.emissive_factor)


def _mapping(use: _schema.TextureUse | None) -> UvMapping | None:
    if use is None:
        return None
    moved = extension(use, "KHR_texture_transform", _schema.TextureTransform) or _schema.TextureTransform()
    uv_set = use.tex_coord if moved.tex_coord is None else moved.tex_coord
    return UvMapping(uv_set, moved.offset, moved.rotation, moved.scale)
