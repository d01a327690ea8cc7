"""The node tree and its rest pose."""

import json
import warnings

import numpy as np

from .. import batch
from .._core._quoting import listed, quoted
from .._core._types import FloatArray
from ..model._blueprint import Hierarchy
from ..scene import ShearWarning, Transform
from ._errors import GltfError, at, lookup
from ._extensions import VISIBILITY, extension
from ._schema import Node, Visibility
from ._source import Source

# Files round their matrices, so a smaller misfit than this is no sign of shear.
SHEAR = 1e-3
AT_REST = ((0, 0, 0), (0, 0, 0, 1), (1, 1, 1))
DEEPEST_EXTRAS = 100  # Pickle and deepcopy recurse.
NODE_BYTES = 1000  # On the way here, and in the scene and the rig.


def read_hierarchy(source: Source, choice: int | str | None) -> Hierarchy:
    document = source.document
    nodes = document.nodes
    source.budget.spend(len(nodes) * NODE_BYTES)
    parents = _parents(nodes)
    tops = [index for index, parent in enumerate(parents) if parent < 0]
    order = _descend(nodes, tops)
    if len(order) < len(nodes):
        raise GltfError(
            f"the nodes form a cycle, at or above node {min(set(range(len(nodes))) - set(order))}"
        )
    roots = tops
    scene_names = tuple("" if scene.name is None else str(scene.name) for scene in document.scenes)
    if document.scenes or choice is not None:
        number = document.scene if choice is None else _find_scene(scene_names, choice)
        members = lookup(document.scenes, number, "scene").nodes
        with at(f"scene {number}"):
            for index in members:
                lookup(nodes, index, "node")
        roots = list(dict.fromkeys(members))
    shown = _descend(nodes, roots)
    inside = set(shown)

    positions, rotors, scales = _read_poses(source)
    names = [node.name or "" for node in nodes]
    roots = [index for index in roots if parents[index] not in inside]
    hidden = [index for index, node in enumerate(nodes) if node.extensions and _is_hidden(index, node)]
    extras = _read_extras(source)
    return Hierarchy(
        names, parents, order, roots, shown, positions, rotors, scales, hidden, extras, scene_names
    )


def _find_scene(names: tuple[str, ...], choice: int | str) -> int:
    if isinstance(choice, str) and choice in names:
        return names.index(choice)
    if not isinstance(choice, str) and choice < len(names):
        return choice
    choices = f"{len(names)}: {listed(names, 12)}" if names else "none"
    raise GltfError(
        f"there is no scene {quoted(choice) if isinstance(choice, str) else choice}; the file has {choices}"
    )


def _is_hidden(index: int, node: Node) -> bool:
    with at(f"node {index}"):
        visibility = extension(node, VISIBILITY, Visibility)
    return visibility is not None and not visibility.visible


def _read_extras(source: Source) -> dict[int, str]:
    """As text. It is decoded here once, so that a fault shows now and not when the game first looks."""
    extras = {}
    for index, node in enumerate(source.document.nodes):
        if len(node.extras):
            text = bytes(node.extras).decode()
            source.budget.spend(4 * len(text), passing=40 * len(text))
            try:
                if _depth(value := json.loads(text)) > DEEPEST_EXTRAS:
                    raise RecursionError
            except (ValueError, RecursionError):
                source.warn(
                    f"node {index}: its extras are left out: they are too deep, or a number is too long"
                )
            else:
                if value is not None:
                    extras[index] = text
    return extras


def _depth(value: object) -> int:
    depth, level = 0, [value]
    while level := [each for each in level if isinstance(each, dict | list)]:
        depth += 1
        level = [item for each in level for item in (each.values() if isinstance(each, dict) else each)]
    return depth


def _parents(nodes: tuple[Node, ...]) -> list[int]:
    parents = [-1] * len(nodes)
    for index, node in enumerate(nodes):
        for child in node.children:
            if child >= len(nodes):
                raise GltfError(f"node {index}: there is no node {child}; the file has {len(nodes)}")
            if parents[child] not in (-1, index):
                raise GltfError(
                    f"node {child} is a child of both {parents[child]} and {index}; "
                    "nodes must form trees, with no cycle and no shared child"
                )
            parents[child] = index
    return parents


def _descend(nodes: tuple[Node, ...], starts: list[int]) -> list[int]:
    """Depth first, each node once."""
    visited: dict[int, None] = {}
    pending = starts[::-1]
    while pending:
        index = pending.pop()
        if index not in visited:
            visited[index] = None
            pending += nodes[index].children[::-1]
    return list(visited)


def _read_poses(source: Source) -> tuple[FloatArray, FloatArray, FloatArray]:
    nodes = source.document.nodes
    positions = np.array([node.translation for node in nodes], np.float64).reshape(-1, 3)
    quaternions = np.array([node.rotation for node in nodes], np.float64).reshape(-1, 4)
    scales = np.array([node.scale for node in nodes], np.float64).reshape(-1, 3)
    quaternions[~quaternions.any(axis=1)] = np.nan  # Refused below, with the node's index.
    rotors = np.asarray(batch.from_quat(quaternions), np.float64)
    if indices := [index for index, node in enumerate(nodes) if node.matrix is not None]:
        matrices = np.array([nodes[index].matrix for index in indices]).reshape(-1, 4, 4).swapaxes(1, 2)
        source.budget.spend(0, passing=len(indices) * NODE_BYTES)
        for row in np.flatnonzero(np.abs(matrices[:, 3] - (0, 0, 0, 1)).max(axis=1) > SHEAR):
            source.warn(
                f"node {indices[row]}: the last row of its matrix is not (0, 0, 0, 1), and is left out"
            )
        for index in indices:
            if (nodes[index].translation, nodes[index].rotation, nodes[index].scale) != AT_REST:
                source.warn(
                    f"node {index}: it has a matrix, so its translation, rotation and scale are left out"
                )
        positions[indices] = matrices[:, :3, 3]
        rotors[indices], scales[indices] = _decompose(matrices[:, :3, :3], indices, source)
    broken = ~np.isfinite(np.hstack([positions, rotors, scales])).all(axis=1)
    if broken.any():
        raise GltfError(f"node {broken.argmax()}: its rotation is zero, or a number is not finite")
    return positions, rotors, scales


def _decompose(matrices: FloatArray, indices: list[int], source: Source) -> tuple[FloatArray, FloatArray]:
    """Ordinary matrices are split all at once; mirrored, flat and sheared ones one by one."""
    rotors, scales = np.empty((len(matrices), 4)), np.linalg.norm(matrices, axis=1)
    turns = matrices / scales[:, None]
    skew = np.abs(turns @ turns.swapaxes(1, 2) - np.eye(3)).max(axis=(1, 2))
    ordinary = (skew < 1e-5) & (np.linalg.det(turns) > 0)  # Rotations, to the precision of float32.
    rotors[ordinary] = batch.from_matrix(turns[ordinary])
    for row in np.flatnonzero(~ordinary):
        matrix, place = matrices[row], f"node {indices[row]}"
        with at(place), warnings.catch_warnings(action="ignore", category=ShearWarning):
            fit = Transform.from_matrix(matrix)
        rotors[row], scales[row] = tuple(fit.rotor), tuple(fit.scale)
        if np.abs(fit.to_matrix()[:3, :3] - matrix).max() > SHEAR * np.abs(matrix).max():
            source.warn(f"{place}: its matrix has shear, which glTF forbids; the nearest fit is used")
    return rotors, scales
