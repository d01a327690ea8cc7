"""What a ray hits, computed on the CPU from the scene as it stands."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core._types import FloatArray
from ..algebra import Vec3
from ..animation import Skinning
from ..scene import Node, NodeGroup
from ._mesh import Mesh
from ._part import Part, place

# So that a ray along an edge cannot slip between the two triangles that share it.
EDGE_SLACK = 1e-9


class Hit(NamedTuple):
    """Where a ray first meets a surface. `point` is in world space, `distance` from the ray's origin."""

    node: Node
    point: Vec3
    distance: float
    mesh: Mesh


Hit.__module__ = "rotorkit.render"


class Shown(NamedTuple):
    """Some of a part's instances, as nodes and as indices into `part.nodes`."""

    part: Part
    nodes: NodeGroup
    indices: NDArray[np.intp]


def nearest_hit(
    targets: Iterable[Shown], origin: FloatArray, direction: FloatArray, skinning: Skinning
) -> Hit | None:
    hit, nearest = None, np.inf
    for shown in targets:
        mesh = shown.part.mesh
        if mesh.mode != "triangles":
            continue
        for index, at_least, points, frame in _candidates(shown, origin, direction, skinning):
            if at_least >= nearest:
                break
            facing = 0 if mesh.material.double_sided else -1 if np.linalg.det(frame) < 0 else 1
            distance = _first_crossing((place(points, frame) - origin)[mesh.indices], direction, facing)
            if distance < nearest:
                nearest = distance
                hit = Hit(shown.nodes[index], Vec3(*(origin + distance * direction)), distance, mesh)
    return hit


def _candidates(
    shown: Shown, origin: FloatArray, direction: FloatArray, skinning: Skinning
) -> Iterator[tuple[int, float, FloatArray, FloatArray]]:
    """Instances that the ray may hit: the index, a least distance (in rising order), vertices and frame."""
    part = shown.part
    if part._deforms:
        for index, (points, frame) in enumerate(part._posed(skinning, shown.nodes, shown.indices)):
            yield index, 0.0, points, frame
        return
    points = part.mesh.positions.astype(np.float64)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    frames = shown.nodes.world_matrices()
    radii = np.linalg.norm(points - middle, axis=1).max() * np.linalg.norm(frames[:, :3, :3], axis=(1, 2))
    offsets = frames[:, :3, :3] @ middle + frames[:, :3, 3] - origin
    along = offsets @ direction
    near = np.flatnonzero((np.linalg.norm(np.cross(offsets, direction), axis=1) <= radii) & (along >= -radii))
    entries = along - radii
    for index in near[np.argsort(entries[near])].tolist():
        yield index, entries[index], points, frames[index]


def _first_crossing(corners: FloatArray, direction: FloatArray, facing: int) -> float:
    """How far a ray from zero goes to the first of (N, 3, 3) triangles. A `facing` of 0 takes both sides."""
    start = corners[:, 0]
    first, second = corners[:, 1] - start, corners[:, 2] - start
    # Solve t d = start + u first + v second by Cramer's rule: each determinant is a triple wedge.
    normals, swept = np.cross(first, second), np.cross(start, direction)
    volume = normals @ direction
    with np.errstate(all="ignore"):
        t = (start * normals).sum(axis=1) / volume
        u, v = (second * swept).sum(axis=1) / volume, -(first * swept).sum(axis=1) / volume
        inside = (u >= -EDGE_SLACK) & (v >= -EDGE_SLACK) & (u + v <= 1 + EDGE_SLACK)
    return float(t[inside & (t >= 0) & (volume * facing <= 0)].min(initial=np.inf))
