"""From a file's bytes to its typed JSON and its binary chunk. The content decides, never the suffix."""

import codecs
import json
import re
import struct
from typing import TypeVar

import msgspec

from .._core._quoting import printable, quoted
from ._errors import GltfError, Warn
from ._limits import Budget
from ._schema import Document, Record, Survey

Schema = TypeVar("Schema", bound=Record)

NOT_GLTF = "this is not a glTF file; export the model as glTF 2.0 (.gltf or .glb)"
# The most that parsing takes for each JSON object, array, value and key, by the sign that marks it.
JSON_BYTES = {b"{": 400, b"[": 100, b",": 100, b":": 100}


def parse(data: bytes, budget: Budget, warn: Warn) -> tuple[Document, memoryview | None]:
    text, binary = _split_glb(data, budget) if data.startswith(b"glTF") else (data, None)
    text = _to_utf8(text, budget, warn)
    budget.spend(sum(text.count(sign) * size for sign, size in JSON_BYTES.items()))
    # One wide character makes Python hold a whole string at four bytes a character.
    is_narrow = text.isascii() and b"\\u" not in text
    budget.spend(len(text) * (1 if is_narrow else 4), passing=len(text) * (2 if is_narrow else 4))
    survey = decode(text, Survey)
    if survey.asset is None:
        raise GltfError(NOT_GLTF)
    _check_version(str(survey.asset.version).partition(".")[0] == "2", survey.asset.version)
    _check_version(survey.asset.min_version in (None, "2.0"), survey.asset.min_version)
    budget.check("nodes", len(survey.nodes))
    return decode(text, Document), binary


def _check_version(supported: bool, version: object) -> None:
    if not supported:
        stated = str(version or "")
        name = stated if re.fullmatch(r"[0-9.]{1,9}", stated) else quoted(stated)
        raise GltfError(f"this is glTF {name if stated else 'of no stated version'}; convert it to glTF 2.0")


def _split_glb(data: bytes, budget: Budget) -> tuple[bytes, memoryview | None]:
    if len(data) < 20:
        raise GltfError("the file is cut off within its header")
    version, length = struct.unpack_from("<II", data, 4)
    _check_version(version == 2, f"{version}.0")
    if length > len(data):
        raise GltfError(f"the file is cut off: it has {len(data):,} of {length:,} bytes")
    chunks: list[tuple[bytes, memoryview]] = []
    start = 12
    while start + 8 <= length and len(chunks) < 2:  # Any later chunk belongs to an extension.
        size, kind = struct.unpack_from("<I4s", data, start)
        start += 8 + size
        if start > len(data):
            raise GltfError("the file is cut off: a chunk runs past its end")
        chunks.append((kind, memoryview(data)[start - size : start]))
    if not chunks or chunks[0][0] != b"JSON":
        raise GltfError("its first chunk is not JSON")
    budget.spend(len(chunks[0][1]))
    return bytes(chunks[0][1]), dict(chunks).get(b"BIN\0")


def _to_utf8(text: bytes, budget: Budget, warn: Warn) -> bytes:
    if not text:
        raise GltfError("the file is empty")
    encoding = json.detect_encoding(text)
    is_plain = encoding == "utf-8" and text.isascii()
    budget.spend(len(text) * (1 if is_plain else 3), passing=0 if is_plain else len(text) * 8)
    if encoding not in ("utf-8", "utf-8-sig"):
        text = text.decode(encoding, errors="replace").encode()
    # Some tools pad with zeros rather than spaces, and DOS ends text with Ctrl-Z.
    text = text.removeprefix(codecs.BOM_UTF8).strip(b" \t\r\n\0\x1a")
    if not text.startswith(b"{"):
        raise GltfError(NOT_GLTF)
    if not text.isascii():
        try:
            text.decode()
        except UnicodeDecodeError:
            warn("its text is not UTF-8 and was read as Windows-1252; names may be wrong")
            return text.decode("cp1252", errors="replace").encode()
    return text


def decode(text: bytes | msgspec.Raw, schema: type[Schema]) -> Schema:
    try:
        # Not strict, because the specification lets an integer be written as 3.0.
        return msgspec.json.decode(text, type=schema, strict=False)
    except msgspec.ValidationError as error:
        raise GltfError(f"it breaks the glTF schema: {printable(str(error))}") from None
    except msgspec.DecodeError as error:
        raise GltfError(f"its JSON is damaged or cut off: {printable(str(error))}") from None
    except RecursionError:
        raise GltfError("its JSON is nested too deeply") from None
