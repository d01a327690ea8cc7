"""From a path to a model. The whole file is read and checked before the scene is touched."""

import os
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .._core._checks import check_kind, whole_number
from .._core._quoting import printable
from ..model._blueprint import Blueprint
from ..model._model import Model, build_model, choose_scene
from ..scene import Node, Scene
from ._errors import GltfError, GltfWarning
from ._files import LONGEST_PATH
from ._limits import Limits
from ._progress import PARSED, Interrupted, Progress
from ._read_cameras import read_cameras
from ._read_clips import read_clips
from ._read_nodes import read_hierarchy
from ._read_parts import read_morph_weights, read_parts
from ._read_skins import read_skins
from ._source import Source


def load(
    path: str | os.PathLike[str],
    scene: Scene | None = None,
    *,
    parent: Node | None = None,
    limits: Limits | None = None,
    file_scene: int | str | None = None,
    progress: Callable[[float], object] | None = None,
) -> Model:
    """Loads a glTF 2.0 file, .gltf or .glb, into `scene` or a new one, below `parent` if given.

    A file that cannot be loaded raises `GltfError` and leaves the scene as it was. What has to be left
    out, such as a damaged texture, gives a `GltfWarning`.

    `file_scene` is the index or name of the file's scene to show, instead of its default one.
    `progress` is called now and then with the fraction that is read, ending with 1. An exception from it
    stops the load, and leaves the scene as it was.
    """
    file = Path(path)
    scene = choose_scene(scene, parent, Scene())
    limits = Limits() if limits is None else limits
    check_kind("limits", limits, Limits)
    if not (file_scene is None or isinstance(file_scene, str)):
        file_scene = whole_number("file_scene", file_scene, 0)
    if not (progress is None or callable(progress)):
        raise TypeError(f"progress must be a function, not {type(progress).__name__}")
    name = printable(str(file), LONGEST_PATH)
    try:
        # A damaged file may hold any float. What is not finite is refused where it is stored.
        with np.errstate(all="ignore"):
            source = Source(file, limits, Progress(progress))
            blueprint = _read_blueprint(source, file.stem, file_scene)
    except Interrupted as interruption:
        raise interruption.cause from None
    except ValueError as error:
        raise GltfError(f"{name}: {error}") from None
    except MemoryError:
        raise GltfError(f"{name}: there is not enough memory to load it") from None
    for message in source.warnings:
        warnings.warn(f"{name}: {message}", GltfWarning, stacklevel=2)
    return build_model(blueprint, scene, parent, count=1, anchored=False)


def _read_blueprint(source: Source, name: str, file_scene: int | str | None) -> Blueprint:
    source.progress.reach(PARSED)
    hierarchy = read_hierarchy(source, file_scene)
    morph_weights = read_morph_weights(source)
    skins = read_skins(source, hierarchy)
    parts, repeats = read_parts(source, hierarchy.shown, skins)
    clips = read_clips(source, morph_weights)
    cameras = read_cameras(source, hierarchy.shown)
    source.progress.reach(1.0)
    return Blueprint(name, hierarchy, parts, skins, morph_weights, clips, cameras, repeats)
