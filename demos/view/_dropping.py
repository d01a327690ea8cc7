"""A dropped file on its way to the screen: read on a thread, then uploaded a little in each frame."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rotorkit import Vec3
from rotorkit.render import Drawable, Renderer

from ._files import OpenedFile, measure, open_file
from ._opening import Opening


def _open(path: Path, progress: Callable[[float], object]) -> tuple[OpenedFile, tuple[Vec3, Vec3]]:
    file = open_file(path, progress=progress)
    return file, measure(file, file.first)


class Drop:
    def __init__(self, path: Path, renderer: Renderer) -> None:
        self.opening = Opening(path, partial(_open, path))
        self.status = self.opening.status
        self._renderer = renderer
        self._uploaded: list[Drawable] = []  # Hidden. They keep the meshes on the GPU for the model.

    def advance(self, patience: float, seconds: float) -> bool:
        """Waits for the reading, then uploads, each for so long. True when it is done; raises `GltfError`."""
        if not self.opening.wait(patience):
            self.status = self.opening.status
            return False
        parts, end = self.opening.result()[0].model.parts, time.monotonic() + seconds
        for part in parts[len(self._uploaded) :]:
            if time.monotonic() > end:
                self.status = f"Uploading {self.opening.name}: {len(self._uploaded) / len(parts):.0%}"
                return False
            self._uploaded.append(self._renderer.add(part))
            self._uploaded[-1].visible = False
        return True

    def close(self) -> None:
        self.opening.abandon()
        while self._uploaded:
            self._renderer.remove(self._uploaded.pop())
