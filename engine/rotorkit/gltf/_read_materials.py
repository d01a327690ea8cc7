"""Materials and their images. A texture that fails costs a warning, never the model."""

import io
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import ImageFile, JpegImagePlugin, PngImagePlugin, WebPImagePlugin

from ..model._material import AlphaMode, Filter, Material, Texture, Wrap
from . import _schema
from ._errors import GltfError, LimitError, at, lookup
from ._limits import Budget
from ._source import Source

ALPHA_MODES: dict[str, AlphaMode] = {"OPAQUE": "opaque", "MASK": "mask", "BLEND": "blend"}
WRAPS: dict[int, Wrap] = {33071: "clamp", 33648: "mirror"}
NEAREST = 9728
# OpenGL's constants, as the filter within a mipmap level and the filter between levels.
MIN_FILTERS: dict[int | None, tuple[Filter, Filter | None]] = {
    9728: ("nearest", None),
    9729: ("linear", None),
    9984: ("nearest", "nearest"),
    9985: ("linear", "nearest"),
    9986: ("nearest", "linear"),
}
# Named one by one, so that no other Pillow decoder ever sees a file's bytes.
DECODERS: dict[bytes, type[ImageFile.ImageFile]] = {
    b"\x89PNG": PngImagePlugin.PngImageFile,
    b"\xff\xd8": JpegImagePlugin.JpegImageFile,
    b"RIFF": WebPImagePlugin.WebPImageFile,
}


class Surface(NamedTuple):
    """A material, and what it asks of a primitive's texture coordinates."""

    material: Material
    uv_set: int = 0
    uv_transform: _schema.TextureTransform | None = None

    def transform_uvs(self, uvs: NDArray[np.float32]) -> NDArray[np.float32]:
        if self.uv_transform is None:
            return uvs
        cos, sin = math.cos(self.uv_transform.rotation), math.sin(self.uv_transform.rotation)
        # Anticlockwise as the image is seen, where v points down.
        turned = (uvs * self.uv_transform.scale) @ np.array([[cos, -sin], [sin, cos]])
        return np.asarray(turned + self.uv_transform.offset, np.float32)


def read_surfaces(source: Source) -> list[Surface]:
    textures = _Textures(source)
    surfaces = []
    for index, material in enumerate(source.document.materials):
        with at(f"material {index}"):
            surfaces.append(_read_surface(material, textures))
    return surfaces


def _read_surface(entry: _schema.Material, textures: "_Textures") -> Surface:
    base = entry.extensions.glossy or entry.pbr_metallic_roughness
    use = base.texture
    material = Material(
        base.color,
        None if use is None else textures.get(use.index),
        alpha_mode=ALPHA_MODES[entry.alpha_mode],
        alpha_cutoff=entry.alpha_cutoff,
        double_sided=entry.double_sided,
        unlit=entry.extensions.unlit is not None,
        # Without the texture that confines it, the factor would light the whole surface.
        emissive=entry.emissive_factor if entry.emissive_texture is None else (0, 0, 0),
        name=entry.name or "",
    )
    if use is None:
        return Surface(material)
    transform = use.extensions.transform
    uv_set = use.tex_coord if transform is None or transform.tex_coord is None else transform.tex_coord
    return Surface(material, uv_set, transform)


class _Textures:
    """Decodes each pair of image and sampler once, however many materials use it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._made: dict[tuple[int, int | None], Texture | None] = {}

    def get(self, index: int) -> Texture | None:
        try:
            return self._make(lookup(self._source.document.textures, index, "texture"))
        except LimitError:
            raise
        except GltfError as error:
            self._source.warnings.append(f"texture {index} is left out: {error}")
            return None

    def _make(self, entry: _schema.Texture) -> Texture | None:
        image = entry.source
        if image is None and entry.extensions.webp is not None:
            image = entry.extensions.webp.source
        if image is None:
            raise GltfError("it has no PNG, JPEG or WebP image")
        key = (image, entry.sampler)
        if key not in self._made:
            self._made[key] = None  # So that a failure is met, and reported, once.
            samplers = self._source.document.samplers
            sampler = (
                _schema.Sampler() if entry.sampler is None else lookup(samplers, entry.sampler, "sampler")
            )
            min_filter, mipmap_filter = MIN_FILTERS.get(sampler.min_filter, ("linear", "linear"))
            self._made[key] = Texture(
                self._pixels(image),
                wrap=(WRAPS.get(sampler.wrap_s, "repeat"), WRAPS.get(sampler.wrap_t, "repeat")),
                mag_filter="nearest" if sampler.mag_filter == NEAREST else "linear",
                min_filter=min_filter,
                mipmap_filter=mipmap_filter,
            )
        return self._made[key]

    def _pixels(self, index: int) -> NDArray[np.uint8]:
        source = self._source
        image = lookup(source.document.images, index, "image")
        with at(f"image {index}"):
            if image.buffer_view is not None:
                view = source.view(image.buffer_view)
                source.budget.spend(len(view))
                return _decode(bytes(view), source.budget)
            if image.uri is None:
                raise GltfError("it has no data")
            data = source.read_uri(image.uri)
            with at("its data" if image.uri[:5].lower() == "data:" else repr(image.uri)):
                return _decode(data, source.budget)


def _decode(data: bytes, budget: Budget) -> NDArray[np.uint8]:
    decoder = next((kind for magic, kind in DECODERS.items() if data.startswith(magic)), None)
    if decoder is None:
        raise GltfError("it is not a PNG, JPEG or WebP image")
    try:
        with decoder(io.BytesIO(data)) as image:  # This reads the header only.
            budget.check("image_pixels", image.width * image.height)
            budget.spend(image.width * image.height * 4)
            if image.mode.startswith("I"):  # Pillow would clip 16-bit grey rather than scale it.
                return np.repeat((np.asarray(image) >> 8).astype(np.uint8)[..., None], 3, axis=2)
            return np.asarray(image.convert("RGBA"))
    except LimitError:
        raise
    except Exception as error:  # Pillow's decoders raise many kinds, SyntaxError among them.
        raise GltfError(f"it cannot be decoded ({error})") from None
