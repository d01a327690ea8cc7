"""KHR_materials_transmission as alpha blending: see-through and tinted, with no refraction or blur."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .._core._types import FloatArray
from ..model._material import Material, Texture
from . import _schema
from ._extensions import extension
from ._source import Source

# The opacity of colourless glass, which real glass owes to its reflections; and of black glass.
CLEAR, DARK = 0.2, 0.85


def as_glass(
    source: Source, entry: _schema.Material, material: Material, share: float, mask: Texture | None
) -> Material:
    """`share` of the light passes, times the red of `mask`, which lies as the material's texture does."""
    surface = entry.pbr_metallic_roughness
    # The default factor is 1, but a material that asks for transmission and gives none is meant as glass.
    if surface.metallic_factor is not None and surface.metallic_roughness_texture is None:
        share *= 1 - np.clip(surface.metallic_factor, 0, 1)  # Metal lets nothing through.
    if not share > 0 or material.unlit:
        return material
    share = min(share, 1)
    *color, alpha = material.color
    tint = np.array(color) * (1 - share + share * _attenuation(entry))
    # Blending cannot filter what lies behind, so the more the glass absorbs, the more of it is drawn.
    clearness = share * (1 - DARK + (DARK - CLEAR) * float(tint.clip(0, 1).mean()))

    texture, mode = material.texture, material.alpha_mode
    cutoff = material.alpha_cutoff / max(alpha, 1e-9) if mode == "mask" else None
    if mode == "opaque" or (mode == "mask" and texture is not None):
        alpha = 1
    elif mode == "mask":
        alpha = float(alpha >= material.alpha_cutoff)
    if mask is not None or (texture is not None and mode != "blend"):
        key = ("glass", texture, mode, cutoff, mask, mask and clearness)
        texture = source.once(key, lambda: _with_opacity(source, material, cutoff, mask, clearness))
    alpha *= 1 if mask is not None else 1 - clearness
    return replace(material, color=(*tint, alpha), texture=texture, alpha_mode="blend")


def _attenuation(entry: _schema.Material) -> FloatArray:
    """What is left of white light after the thickness of KHR_materials_volume."""
    volume = extension(entry, "KHR_materials_volume", _schema.Volume)
    if volume is None or not volume.attenuation_distance:
        return np.ones(3)
    depth = max(volume.thickness_factor / volume.attenuation_distance, 0)
    return np.array([min(max(each, 0), 1) ** depth for each in volume.attenuation_color], np.float64)


def _with_opacity(
    source: Source, material: Material, cutoff: float | None, mask: Texture | None, clearness: float
) -> Texture:
    """The material's texture, with an alpha that means under blending what the file's meant without."""
    layers = [each for each in (material.texture, mask) if each is not None]
    height, width = max((each.pixels.shape[:2] for each in layers), key=math.prod)
    source.budget.spend(4 * width * height, passing=32 * width * height)

    def fitted(texture: Texture) -> NDArray[np.uint8]:
        return np.array(Image.fromarray(texture.pixels).resize((width, height)).convert("RGBA"))

    pixels = (
        np.full((height, width, 4), 255, np.uint8) if material.texture is None else fitted(material.texture)
    )
    if material.alpha_mode == "opaque":
        pixels[..., 3] = 255
    elif cutoff is not None and material.texture is not None:
        pixels[..., 3] = (pixels[..., 3] >= 255 * cutoff) * np.uint8(255)
    if mask is not None:
        pixels[..., 3] = pixels[..., 3] * (1 - np.float32(clearness / 255) * fitted(mask)[..., 0])
    like = layers[0]
    return Texture(
        pixels,
        wrap=like.wrap,
        mag_filter=like.mag_filter,
        min_filter=like.min_filter,
        mipmap_filter=like.mipmap_filter,
    )
