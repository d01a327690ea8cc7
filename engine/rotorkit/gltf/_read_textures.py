"""Textures. One that fails costs a warning, never the model."""

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from .._core._arrays import Shared
from .._core._quoting import quoted
from ..model._material import Filter, Texture, Wrap
from . import _schema
from ._errors import GltfError, LimitError, at, lookup
from ._extensions import extension
from ._images import MissingDecoder, decode_image
from ._source import Source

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


def read_texture(source: Source, use: _schema.TextureUse | None) -> Texture | None:
    """Each image is decoded once, however many textures and samplers use it."""
    return None if use is None else source.once(("texture", use.index), lambda: _read(source, use.index))


def _read(source: Source, index: int) -> Texture | None:
    try:
        return _first_that_decodes(source, lookup(source.document.textures, index, "texture"))
    except LimitError:
        raise
    except MissingDecoder as error:
        source.warn(str(error))
    except GltfError as error:
        source.warn(f"texture {index} is left out: {error}")
    return None


def _first_that_decodes(source: Source, entry: _schema.Texture) -> Texture:
    choices = [
        extension(entry, name, _schema.ImageChoice) for name in ("EXT_texture_webp", "KHR_texture_basisu")
    ]
    failure = GltfError("it has no PNG, JPEG, WebP or Basis image")
    for index in (each.source for each in (entry, *choices) if each is not None and each.source is not None):
        pixels = _pixels(source, index)
        if isinstance(pixels, Shared):
            return _sampled(source, pixels, entry.sampler)
        failure = pixels if isinstance(pixels, MissingDecoder) else GltfError(f"image {index}: {pixels}")
    raise failure.with_traceback(None)


def _sampled(source: Source, pixels: Shared, index: int | None) -> Texture:
    sampler = _schema.Sampler() if index is None else lookup(source.document.samplers, index, "sampler")
    wrap = WRAPS.get(sampler.wrap_s, "repeat"), WRAPS.get(sampler.wrap_t, "repeat")
    near: Filter = "nearest" if sampler.mag_filter == NEAREST else "linear"
    far, mipmap = MIN_FILTERS.get(sampler.min_filter, ("linear", "linear"))
    return source.once(
        ("sampled", pixels, wrap, near, far, mipmap),
        lambda: Texture(pixels, wrap=wrap, mag_filter=near, min_filter=far, mipmap_filter=mipmap),
    )


def _pixels(source: Source, index: int) -> Shared | GltfError:
    """A failure is returned, so that it too is met once."""
    image = lookup(source.document.images, index, "image")

    def attempt() -> Shared | GltfError:
        try:
            return Shared("pixels", _decode(source, image), np.uint8)
        except LimitError as error:
            raise LimitError(f"image {index}: {error}") from None
        except GltfError as error:
            return type(error)(str(error))  # Without the traceback, which holds the decoder's memory.

    place: Hashable = image.uri
    if image.buffer_view is not None:
        view = lookup(source.document.buffer_views, image.buffer_view, "buffer view")
        place = image.buffer_view if view.extensions else (view.buffer, view.byte_offset, view.byte_length)
    return source.once(("image", place), attempt)


def _decode(source: Source, image: _schema.Image) -> NDArray[np.uint8]:
    if image.buffer_view is not None:
        return decode_image(source.view(image.buffer_view), source.budget)
    if image.uri is None:
        raise GltfError("it has no data")
    data = memoryview(source.read_uri(image.uri))
    try:
        return decode_image(data, source.budget)
    except MissingDecoder:
        raise
    except GltfError:
        with at("its data" if image.uri[:5].lower() == "data:" else quoted(image.uri)):
            raise
