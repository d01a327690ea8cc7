"""Loading a file for a person to look at."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotorkit import Vec3, gltf
from rotorkit.animation import Animation

from ._clips import all_at_once, borrow

LARGEST_COORDINATE = 1e18  # Beyond this, squares overflow float32 on the GPU.
POSES_MEASURED = 8
MOST_CLIP_NOTES = 3
LONGEST_LABEL = 80


class OpenedFile(NamedTuple):
    path: Path
    model: gltf.Model
    notes: list[str]  # What had to be left out.
    clips: list[Animation]  # Those borrowed, then its own.
    together: Animation | None  # Its own as one.

    @property
    def animations(self) -> list[Animation]:
        return [*self.clips, self.together] if self.together else self.clips

    @property
    def first(self) -> int:
        """The animation to begin with."""
        has_borrowed = len(self.clips) > len(self.model.animations)
        return len(self.clips) if self.together and not has_borrowed else 0


def open_file(
    path: Path,
    clips_from: Path | None = None,
    scene: str | None = None,
    progress: Callable[[float], object] | None = None,
) -> OpenedFile:
    """`scene` is a name, or an index in digits. Raises `GltfError`."""
    choice = int(scene) if scene and scene.isdecimal() else scene
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = gltf.load(path, file_scene=choice, progress=progress)
    notes = [str(each.message) for each in caught or () if each.category is gltf.GltfWarning]
    borrowed: list[Animation] = []
    if clips_from is not None:
        with warnings.catch_warnings(action="ignore"):  # Of its looks, which are not shown.
            source = gltf.load(clips_from, progress=progress)
        with warnings.catch_warnings(record=True, action="always") as caught:
            borrowed, refusals = borrow(model, source)
        if not borrowed:
            cause = "its clips move no node of the model's names" if refusals else "it has no clips"
            raise gltf.GltfError(f"{clips_from}: {cause}; give --clips-from a file with a like skeleton")
        notes += [*refusals, *(str(each.message) for each in caught or ())][:MOST_CLIP_NOTES]
    return OpenedFile(path, model, notes, [*borrowed, *model.animations], all_at_once(model))


def measure(file: OpenedFile, clip: int) -> tuple[Vec3, Vec3]:
    """A box that the model stays in while the clip, if there is one, plays. Raises `GltfError`."""
    model, corners = file.model, []
    with np.errstate(all="ignore"):
        if file.animations:
            for time in np.linspace(0, file.animations[clip].duration, POSES_MEASURED):
                file.animations[clip].apply(time)
                corners.append(_points(model))
            model.rig.reset()
        points = np.vstack(corners or [_points(model)])
    if not (np.abs(points) < LARGEST_COORDINATE).all():
        raise gltf.GltfError(
            f"{label(str(file.path), 4096)}: it is too large or too far out to be drawn; scale it down"
        )
    return Vec3(*points.min(axis=0)), Vec3(*points.max(axis=0))


def _points(model: gltf.Model) -> NDArray[np.float64]:
    """The corners of the meshes or, in a file that has none, the nodes."""
    return np.array(model.bounds()) if model.parts or not len(model.nodes) else model.nodes.world_positions()


def label(name: str, longest: int = LONGEST_LABEL) -> str:
    """A name from a file, cut short, and without the control characters that would upset a terminal."""
    name = name if len(name) <= longest else f"{name[: longest - 3]}..."
    return "".join(letter if letter.isprintable() else " " for letter in name) or "(unnamed)"
