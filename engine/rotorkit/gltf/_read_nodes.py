"""The node tree and its rest pose."""

import warnings

import numpy as np

from .. import batch
from .._core._types import FloatArray
from ..model._blueprint import Hierarchy
from ..scene import ShearWarning, Transform
from ._errors import GltfError, at, lookup
from ._schema import Node
from ._source import Source

# Files round their matrices, so a smaller misfit than this is no sign of shear.
SHEAR = 1e-3


def read_hierarchy(source: Source) -> Hierarchy:
    document = source.document
    nodes = document.nodes
    parents = _parents(nodes)
    tops = [index for index, parent in enumerate(parents) if parent < 0]
    order = _descend(nodes, tops)
    if len(order) < len(nodes):
        raise GltfError(
            f"the nodes form a cycle, at or above node {min(set(range(len(nodes))) - set(order))}"
        )
    roots = tops
    if document.scenes:
        listed = lookup(document.scenes, document.scene, "scene").nodes
        with at(f"scene {document.scene}"):
            for index in listed:
                lookup(nodes, index, "node")
        roots = list(dict.fromkeys(listed))
    shown = _descend(nodes, roots)
    inside = set(shown)

    positions, rotors, scales = _read_poses(source)
    names = [node.name or "" for node in nodes]
    roots = [index for index in roots if parents[index] not in inside]
    return Hierarchy(names, parents, order, roots, shown, positions, rotors, scales)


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
            source.warnings.append(
                f"{place}: its matrix has shear, which glTF forbids; the nearest fit is used"
            )
    return rotors, scales
