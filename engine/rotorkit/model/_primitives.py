"""The vertices and triangles of simple shapes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._checks import whole_number
from .._core._types import FloatArray


class Surface(NamedTuple):
    positions: FloatArray
    normals: FloatArray
    uvs: FloatArray
    indices: NDArray[np.intp]


def box(size: ArrayLike) -> Surface:
    x, y, z = np.eye(3)
    edges = _lengths("size", size, 3)
    sides = [(x, y), (-x, y), (z, y), (-z, y), (x, -z), (x, z)]
    faces = [_rectangle(right, up, 1, lift=0.5) for right, up in sides]
    return _joined([face._replace(positions=face.positions * edges) for face in faces])


def plane(size: ArrayLike, segments: int) -> Surface:
    width, depth = _lengths("size", size, 2)
    x, _, z = np.eye(3)
    square = _rectangle(x, -z, whole_number("segments", segments, 1), lift=0)
    return square._replace(positions=square.positions * (width, 1, depth))


def sphere(radius: float, segments: int) -> Surface:
    normals = _arc(0, 0.5, max(whole_number("segments", segments, 3) // 2, 2))
    return _turned(normals * _length("radius", radius), normals, segments)


def cylinder(radius: float, height: float, segments: int) -> Surface:
    radius, top = _length("radius", radius), _length("height", height) / 2
    wall = _turned([(radius, top), (radius, -top)], [(1, 0)] * 2, segments)
    return _joined([wall, _lid(radius, top, segments), _lid(radius, -top, segments)])


def cone(radius: float, height: float, segments: int) -> Surface:
    radius, height = _length("radius", radius), _length("height", height)
    normal = np.array([height, radius]) / np.hypot(height, radius)
    wall = _turned([(0, height / 2), (radius, -height / 2)], [normal] * 2, segments)
    return _joined([wall, _lid(radius, -height / 2, segments)])


def capsule(radius: float, height: float, segments: int) -> Surface:
    radius, height = _length("radius", radius), _length("height", height)
    if height < 2 * radius:
        raise ValueError(f"height includes the round ends, so it must be at least {2 * radius}, not {height}")
    steps = max(whole_number("segments", segments, 3) // 4, 1)
    ends, lift = (_arc(0, 0.25, steps), _arc(0.25, 0.5, steps)), np.array([0, height / 2 - radius])
    return _turned(np.vstack([ends[0] * radius + lift, ends[1] * radius - lift]), np.vstack(ends), segments)


def torus(radius: float, tube: float, segments: int) -> Surface:
    normals = _arc(0, 1, max(whole_number("segments", segments, 3) // 2, 3))
    centre = np.array([_length("radius", radius), 0])
    return _turned(normals * _length("tube", tube) + centre, normals, segments)


def _lengths(name: str, values: ArrayLike, count: int) -> FloatArray:
    lengths = frozen_array(name, values, np.float64)
    if lengths.shape not in ((), (count,)) or (lengths <= 0).any():
        raise ValueError(
            f"{name} must be a number above 0{f', or {count} of them' * (count > 1)}, not {values!r}"
        )
    return np.broadcast_to(lengths, count)


def _length(name: str, value: float) -> float:
    return float(_lengths(name, value, 1)[0])


def _arc(start: float, end: float, steps: int) -> FloatArray:
    """(sine, cosine) between two fractions of a turn. Rounded, so that seams and poles close exactly."""
    angles = 2 * np.pi * np.linspace(start, end, steps + 1)
    points: FloatArray = np.c_[np.sin(angles), np.cos(angles)]
    return points.round(14) + 0.0


def _sheet(positions: FloatArray, normals: FloatArray, down: FloatArray) -> Surface:
    """From a grid that is seen from outside, top row first. Triangles without area are left out."""
    rows, columns = positions.shape[:2]
    grid = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    indices = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    corners = positions.reshape(-1, 3)[indices]
    distinct = (corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)
    uvs = np.stack(np.meshgrid(np.linspace(0, 1, columns), down), axis=-1)
    normals = np.broadcast_to(normals, positions.shape)
    return Surface(positions.reshape(-1, 3), normals.reshape(-1, 3), uvs.reshape(-1, 2), indices[distinct])


def _rectangle(right: FloatArray, up: FloatArray, segments: int, lift: float) -> Surface:
    steps, normal = np.linspace(-0.5, 0.5, segments + 1), np.cross(right, up)
    return _sheet(steps[:, None] * right - steps[:, None, None] * up + lift * normal, normal, steps + 0.5)


def _turned(profile: ArrayLike, normals: ArrayLike, segments: int) -> Surface:
    """The surface that a profile of (radius, y), from the top down, sweeps round y, seam at the back."""
    sines, cosines = _arc(-0.5, 0.5, whole_number("segments", segments, 3)).T

    def swept(points: ArrayLike) -> FloatArray:
        out, y = np.hsplit(np.asarray(points, np.float64), 2)
        return np.stack([out * sines, y + 0 * sines, out * cosines], axis=-1)

    walked = np.r_[0, np.linalg.norm(np.diff(profile, axis=0), axis=1).cumsum()]
    return _sheet(swept(profile), swept(normals), walked / walked[-1])


def _lid(radius: float, y: float, segments: int) -> Surface:
    facing = 1 if y > 0 else -1
    lid = _turned([(0, y), (radius, y)][::facing], [(0, facing)] * 2, segments)
    return lid._replace(uvs=0.5 + lid.positions[:, ::2] * (1, facing) / (2 * radius))


def _joined(surfaces: list[Surface]) -> Surface:
    starts = np.cumsum([0] + [len(surface.positions) for surface in surfaces[:-1]])
    shifted = [
        each._replace(indices=each.indices + start) for each, start in zip(surfaces, starts, strict=True)
    ]
    return Surface(*(np.vstack(arrays) for arrays in zip(*shifted, strict=True)))
