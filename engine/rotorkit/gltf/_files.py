"""The only place where the loader touches the disk. It never touches the network."""

import base64
import re
import stat
import unicodedata
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from .._core._quoting import quoted
from ._errors import GltfError, at
from ._limits import Budget

# A scheme, a drive letter or a leading slash: anything but a path relative to the model.
NOT_RELATIVE = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|/")
LONGEST_PATH = 32_767


def read_file(path: Path, budget: Budget) -> bytes:
    try:
        # Opening a pipe would block and a device may never end, so look before opening.
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise GltfError("this is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise GltfError("this is a device or a pipe, not an ordinary file")
        budget.check("file_bytes", status.st_size)
        budget.spend(status.st_size)
        with path.open("rb", buffering=4096) as file:  # Python 3.14 would take 128 kB unasked
            data = file.read(status.st_size)
    except FileNotFoundError:
        raise GltfError("no such file; check the path") from None
    except OSError as error:
        raise GltfError(f"cannot be read: {error.strerror}") from None
    if data.startswith(b"version https://git-lfs"):
        raise GltfError("this is a Git LFS pointer, not the data; run `git lfs pull`")
    return data


def read_uri(uri: str, folder: Path, budget: Budget) -> bytes:
    if uri[:5].lower() == "data:":
        copies = 5 if uri.isascii() and "%" not in uri else 100  # Unescaping keeps an object for each escape.
        budget.spend(len(uri), passing=copies * len(uri))
        return _decode_data_uri(uri)
    with at(quoted(uri)):
        if len(uri) > LONGEST_PATH:
            raise GltfError("this is too long to be a path")
        # Some exporters do not escape, so "50%25.bin" may be the very name of the file.
        names = [name.replace("\\", "/") for name in (unquote(uri), uri)]
        if any(NOT_RELATIVE.match(name) for name in names):
            raise GltfError("only data: URIs and paths relative to the model are read")
        return read_file(_locate(folder, names), budget)


def _decode_data_uri(uri: str) -> bytes:
    header, _, payload = uri.partition(",")
    data = unquote_to_bytes(payload)
    if not header.lower().endswith(";base64"):
        return data
    try:
        return base64.b64decode(data + b"==", altchars=b"-_")  # Spare padding is harmless; none is not.
    except ValueError:
        raise GltfError("its data: URI is not valid base64") from None


def _locate(folder: Path, names: list[str]) -> Path:
    """Windows and macOS ignore case and Unicode form in names, and files made there rely on it."""
    paths = [folder / name for name in names]
    try:
        for path in paths:
            if path.exists():
                return path
        found = folder
        for part in Path(names[0]).parts:
            if (found / part).exists():
                found /= part
            else:
                (found,) = (entry for entry in found.iterdir() if _fold(entry.name) == _fold(part))
    except (OSError, ValueError):  # No match, or more than one.
        return paths[0]
    return found


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
