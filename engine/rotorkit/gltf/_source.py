"""An opened file: its JSON, and the bytes that the JSON points to, each read and unpacked once."""

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any

from .._core._quoting import quoted
from . import _schema
from ._container import parse
from ._errors import GltfError, Item, at, lookup
from ._extensions import MESHOPT, check_extensions, extension
from ._files import read_file, read_uri
from ._limits import Budget, Limits
from ._meshopt import decode_meshopt
from ._progress import Progress

MOST_WARNINGS = 20
FIXED_BYTES = 40_000  # What even an empty model takes.
REMEMBERED_BYTES = 1000  # A key, and the Python objects round a result.


class Source:
    def __init__(self, path: Path, limits: Limits, progress: Progress) -> None:
        self.budget, self.progress = Budget(limits), progress
        self._folder = path.parent
        self._warnings: list[str] = []
        self._untold = 0
        self._remembered: dict[Hashable, Any] = {}
        self.budget.spend(FIXED_BYTES)
        self.document, self._binary = parse(read_file(path, self.budget), self.budget, self.warn)
        check_extensions(self.document, self.warn)
        for index, accessor in enumerate(self.document.accessors):
            with at(f"accessor {index}"):
                self.budget.check("accessor_elements", accessor.count)

    def warn(self, message: str) -> None:
        if message in self._warnings:
            return
        if len(self._warnings) < MOST_WARNINGS:
            self._warnings.append(message)
        else:
            self._untold += 1

    @property
    def warnings(self) -> list[str]:
        return self._warnings + [f"there are {self._untold:,} more warnings"] * bool(self._untold)

    def once(self, key: Hashable, make: Callable[[], Item]) -> Item:
        """What `make` gave when it was first called with this key."""
        if key not in self._remembered:
            self.budget.spend(REMEMBERED_BYTES)
            self._remembered[key] = make()
        made: Item = self._remembered[key]
        return made

    def read_uri(self, uri: str) -> bytes:
        return self.once(("uri", uri), lambda: read_uri(uri, self._folder, self.budget))

    def view(self, index: int) -> memoryview:
        view = lookup(self.document.buffer_views, index, "buffer view")
        if view.extensions:
            return self.once(("view", index), lambda: self._unpack(index, view))
        return self._slice(index, view)

    def _unpack(self, index: int, view: _schema.BufferView) -> memoryview:
        for name in MESHOPT:
            with at(f"buffer view {index}"):
                packed = extension(view, name, _schema.MeshoptView)
            if packed is not None:
                data = self._slice(index, packed)
                with at(f"buffer view {index}"):
                    place = packed.buffer, packed.byte_offset, packed.byte_length
                    key = ("meshopt", place, packed.count, packed.byte_stride, packed.mode, packed.filter)
                    return self.once(key, partial(decode_meshopt, data, packed, self.budget))
        return self._slice(index, view)

    def _slice(self, index: int, view: _schema.BufferView | _schema.MeshoptView) -> memoryview:
        data = self.once(("buffer", view.buffer), partial(self._buffer, view.buffer))
        if view.byte_offset + view.byte_length > len(data):
            raise GltfError(f"buffer view {index} runs past the end of buffer {view.buffer}")
        return data[view.byte_offset : view.byte_offset + view.byte_length]

    def _buffer(self, index: int) -> memoryview:
        """Read when first needed, so the uncompressed fallback of a compressed file need not be there."""
        buffer = lookup(self.document.buffers, index, "buffer")
        if buffer.uri is not None:
            with at(f"buffer {index}"):
                data = memoryview(self.read_uri(buffer.uri))
        elif index == 0 and self._binary is not None:
            data = self._binary
        else:
            raise GltfError(f"buffer {index} has no URI, and the file no binary chunk for it")
        if len(data) < buffer.byte_length:
            name = "" if buffer.uri is None or buffer.uri.startswith("data:") else f"{quoted(buffer.uri)} "
            raise GltfError(
                f"buffer {index}: {name}is cut off: it has {len(data):,} of {buffer.byte_length:,} bytes"
            )
        return data
