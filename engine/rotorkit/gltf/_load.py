"""From a path to a model. The whole file is read and checked before the scene is touched."""

import os
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np

from .._core._arrays import frozen_array
from .._core._checks import check_kind
from .._core._types import FloatArray
from ..model._blueprint import Blueprint, PartPlan, SkinPlan
from ..model._mesh import Mesh
from ..model._model import Model, build_model, choose_scene
from ..model._part import check_joints
from ..scene import Node, Scene
from ._errors import GltfError, GltfWarning, at, lookup
from ._limits import Limits
from ._read_animations import read_clips, read_skins
from ._read_cameras import read_cameras
from ._read_meshes import read_meshes
from ._read_nodes import read_hierarchy
from ._source import COMPONENT_BYTES, Source

# A generous guess at the memory that placing one mesh takes.
PART_BYTES = 4096


def load(
    path: str | os.PathLike[str],
    scene: Scene | None = None,
    *,
    parent: Node | None = None,
    limits: Limits | None = None,
) -> Model:
    """Loads a glTF 2.0 file, .gltf or .glb, into `scene` or a new one, below `parent` if given.

    A file that cannot be loaded raises `GltfError` and leaves the scene as it was. A texture that cannot
    be loaded is left out with a `GltfWarning`.
    """
    file = Path(path)
    scene = choose_scene(scene, parent, Scene())
    limits = Limits() if limits is None else limits
    check_kind("limits", limits, Limits)
    try:
        # A damaged file may hold any float. What is not finite is refused where it is stored.
        with np.errstate(all="ignore"):
            source = Source(file, limits)
            blueprint = _read_blueprint(source, file.stem)
    except ValueError as error:
        raise GltfError(f"{file}: {error}") from None
    except MemoryError:
        raise GltfError(f"{file}: there is not enough memory to load it") from None
    for message in source.warnings:
        warnings.warn(f"{file}: {message}", GltfWarning, stacklevel=2)
    return build_model(blueprint, scene, parent, count=1, anchored=False)


def _read_blueprint(source: Source, name: str) -> Blueprint:
    hierarchy = read_hierarchy(source)
    meshes = read_meshes(source)
    skins = read_skins(source)
    morph_weights = _read_morph_weights(source, meshes)
    parts = _plan_parts(source, hierarchy.shown, meshes, skins)
    clips, cameras = read_clips(source, morph_weights), read_cameras(source, hierarchy.shown)
    return Blueprint(name, hierarchy, parts, skins, morph_weights, clips, cameras)


def _read_morph_weights(source: Source, meshes: list[list[Mesh]]) -> dict[int, FloatArray]:
    """The rest weights of each node that has morph targets: its own, else its mesh's, else zeros."""
    rest = {}
    for index, node in enumerate(source.document.nodes):
        if node.mesh is None:
            continue
        with at(f"node {index}"):
            primitives = lookup(meshes, node.mesh, "mesh")
            if primitives and (targets := len(primitives[0].morph_positions)):
                source.budget.spend(targets * COMPONENT_BYTES)
                given = (node.weights or source.document.meshes[node.mesh].weights)[:targets]
                rest[index] = np.pad(frozen_array("weights", given, np.float64), (0, targets - len(given)))
    return rest


def _plan_parts(
    source: Source, shown: list[int], meshes: list[list[Mesh]], skins: list[SkinPlan]
) -> list[PartPlan]:
    parts = []
    rigid: dict[Mesh, list[int]] = defaultdict(list)  # These can share one draw call.
    for index in shown:
        node = source.document.nodes[index]
        if node.mesh is None:
            continue
        with at(f"node {index}"):
            source.budget.spend(len(meshes[node.mesh]) * PART_BYTES)
            for mesh in meshes[node.mesh]:
                skin = None if mesh.joints is None else node.skin
                if skin is not None:
                    check_joints(mesh, len(lookup(skins, skin, "skin").joints))
                if skin is None and not len(mesh.morph_positions):
                    rigid[mesh].append(index)
                else:
                    parts.append(PartPlan(mesh, [index], skin))
    return [PartPlan(mesh, nodes, None) for mesh, nodes in rigid.items()] + parts
