"""From an image's bytes to its pixels."""

import io
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ImageFile, JpegImagePlugin, PngImagePlugin, WebPImagePlugin

from .._core._quoting import printable
from ._errors import GltfError
from ._limits import Budget

PNG, KTX2 = b"\x89PNG\r\n\x1a\n", b"\xabKTX 20\xbb\r\n\x1a\n"
# Named one by one, so that no other Pillow decoder ever sees a file's bytes.
DECODERS: dict[bytes, type[ImageFile.ImageFile]] = {
    PNG: PngImagePlugin.PngImageFile,
    b"\xff\xd8": JpegImagePlugin.JpegImageFile,
    b"RIFF": WebPImagePlugin.WebPImageFile,
}
PIXEL_CHUNKS = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND")
# A decoder's working memory, at most: its tables, and for each pixel the copies on the way to RGBA.
TABLE_BYTES, BASIS_TABLE_BYTES, PIXEL_BYTES = 2**18, 8 * 2**20, 20


class MissingDecoder(GltfError):
    """The same for every image of its kind, so it is reported once."""


def decode_image(data: memoryview, budget: Budget) -> NDArray[np.uint8]:
    """(height, width, 3 or 4). The budget is charged for one copy of the result."""
    budget.spend(len(data), passing=3 * len(data))
    try:
        return _decode_basis(data, budget) if data[: len(KTX2)] == KTX2 else _decode_with_pillow(data, budget)
    except (GltfError, MemoryError):
        raise
    except Exception as error:  # Decoders raise many kinds, SyntaxError among them.
        raise GltfError(f"it cannot be decoded ({printable(str(error))})") from None


def _charge(budget: Budget, width: int, height: int, working: int) -> None:
    budget.check("image_pixels", width * height)
    budget.spend(4 * width * height, passing=working + PIXEL_BYTES * width * height)


def _decode_with_pillow(data: memoryview, budget: Budget) -> NDArray[np.uint8]:
    decoder = next((kind for magic, kind in DECODERS.items() if data[: len(magic)] == magic), None)
    if decoder is None:
        raise GltfError("it is not a PNG, JPEG, WebP or KTX2 image")
    file = _without_metadata(data) if data[: len(PNG)] == PNG else io.BytesIO(data)
    with decoder(file) as image:  # This reads the header only.
        _charge(budget, image.width, image.height, TABLE_BYTES + 3 * len(data))
        if image.mode.startswith("I"):  # Pillow would clip 16-bit grey rather than scale it.
            return np.repeat((np.asarray(image) >> 8).astype(np.uint8)[..., None], 3, axis=2)
        return np.asarray(image if image.mode == "RGBA" else image.convert("RGBA"))


def _without_metadata(png: memoryview) -> io.BytesIO:
    """glTF says to ignore colour profiles, and Pillow refuses an image over a large profile or comment."""
    file, start = io.BytesIO(), len(PNG)
    file.write(PNG)
    while start + 8 <= len(png):
        size, kind = struct.unpack_from(">I4s", png, start)
        if kind in PIXEL_CHUNKS:
            file.write(png[start : start + size + 12])
        start += size + 12
    file.seek(0)
    return file


def _decode_basis(data: memoryview, budget: Budget) -> NDArray[np.uint8]:
    try:
        import opengl_basisu
    except ImportError:
        raise MissingDecoder('Basis textures are left out; for them, pip install "rotorkit[basis]"') from None
    width, height, depth, layers, faces = struct.unpack_from("<5I", data, 20)
    if depth or layers > 1 or faces != 1:
        raise GltfError("it is not one flat image")
    (inflated,) = struct.unpack_from("<Q", data, 96)  # The first level, once out of Zstandard.
    if inflated > 16 * (width // 4 + 1) * (height // 4 + 1):
        raise GltfError("its first level is larger than its pixels can be")
    _charge(budget, width, height, BASIS_TABLE_BYTES + 3 * len(data))
    pixels: NDArray[Any] = opengl_basisu.open(bytes(data)).transcode(opengl_basisu.Target.RGBA8).data
    return pixels
