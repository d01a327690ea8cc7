"""Screenshots and recordings."""

import io
import math
import os
import sys
from pathlib import Path
from typing import TextIO

from PIL import Image

from ._app import App

_FRAME_MILLISECONDS = 50  # a GIF counts in hundredths of a second
_MOST_PIXELS = 1.5e9  # a recording is held in memory, at a byte a pixel, until it is complete
_LONGEST_RECORDING = 3600  # seconds; however small a frame is, it takes time and memory
_PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
_SWAY = 0.35  # radians


class OutputError(Exception):
    """The user asked for something that cannot be written or shown. The message is one line."""


def say(message: str, stream: TextIO | None = None) -> None:
    """Print, with escapes for what the stream's encoding lacks: a file's name may be in any script."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(message.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def check_outputs(screenshot: Path | None, record: Path | None) -> None:
    """Refuse before the work is done, not after."""
    for path, suffixes in ((screenshot, tuple(_PICTURE_FORMATS)), (record, (".gif",))):
        if path is None:
            continue
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for a name that is too long)
            raise OutputError(f"{path} is a folder; give a file's name, such as {path / f'out{suffixes[0]}'}")
        if path.suffix.lower() not in suffixes:
            raise OutputError(
                f"cannot write {path} in that format; end the name with {' or '.join(suffixes)}"
            )
        if not os.path.isdir(path.parent):  # noqa: PTH112
            raise OutputError(f"cannot write {path}: there is no folder {path.parent}; create it first")


def save_screenshot(app: App, path: Path) -> None:
    encoded = io.BytesIO()
    app.to_image().save(encoded, _PICTURE_FORMATS[path.suffix.lower()], quality=92)
    _write(path, encoded)


def save_recording(app: App, path: Path, seconds: float) -> None:
    """Record `seconds` of the page, with progress on standard error."""
    if seconds > _LONGEST_RECORDING:
        raise OutputError(f"a recording may last {_LONGEST_RECORDING} seconds at most; lower --time")
    count = max(round(seconds * 1000 / _FRAME_MILLISECONDS), 1)
    if count * math.prod(app._size) > _MOST_PIXELS:
        raise OutputError(f"{count} frames of that size would not fit in memory; lower --time or --size")
    camera, is_still = app.page.camera, not app.page.animated
    swayed = 0.0
    frames = []
    for index in range(count):
        # Dithering would flicker, and make the file several times larger.
        frames.append(app.to_image().quantize(255, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE))
        if is_still:  # then the camera moves instead, and ends where it began
            angle = _SWAY * math.sin(math.tau * (index + 1) / count)
            camera.orbit(angle - swayed)
            swayed = angle
        app.update(seconds / count)
        _report(index + 1, count)
    encoded = io.BytesIO()
    frames[0].save(
        encoded, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_MILLISECONDS, loop=0
    )
    _write(path, encoded)


def _report(done: int, count: int) -> None:
    line = f"Recording frame {done} of {count}"
    if sys.stderr.isatty():
        print(f"\r{line}", end="\n" * (done == count), file=sys.stderr, flush=True)
    elif 5 * done // count > 5 * (done - 1) // count:  # a log gets five lines
        print(line, file=sys.stderr, flush=True)


def _write(path: Path, encoded: io.BytesIO) -> None:
    try:
        path.write_bytes(encoded.getvalue())
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}; choose another place") from error
    say(f"Wrote {path.resolve()}")
