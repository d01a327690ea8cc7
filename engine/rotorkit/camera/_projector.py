"""What a renderer reads from any camera: the matrices, pixels and rays of a lens at a pose."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._types import FloatArray, VectorLike
from ..algebra import Rotor3, Vec3
from . import _checks as check
from ._lens import Lens

_IDENTITY = np.eye(4)


class Shot(NamedTuple):
    """All that a picture depends on.

    The eye is `depth` behind `pivot`. Measuring from the pivot keeps a deep zoom far from the origin exact.
    """

    lens: Lens
    pivot: Vec3
    rotor: Rotor3
    depth: float
    focus: float
    near: float
    far: float

    @property
    def eye(self) -> Vec3:
        return self.pivot + self.rotor.apply(Vec3(0, 0, self.depth))


class Projector(ABC):
    """A lens, and its output for the `Shot` that a camera sets up. It does not know how that came about."""

    _lens: Lens

    @abstractmethod
    def _shot(self) -> Shot: ...

    @property
    def viewport(self) -> tuple[float, float]:
        """(width, height) in the units of the cursor. An empty size, as of a minimised window, is ignored."""
        return self._lens.width, self._lens.height

    @viewport.setter
    def viewport(self, size: VectorLike) -> None:
        width, height = check.viewport(size, self.viewport)
        self._lens = self._lens._replace(width=width, height=height)

    @property
    def fov(self) -> float:
        """The vertical field of view, in radians."""
        return self._lens.fov

    @fov.setter
    def fov(self, angle: float) -> None:
        self._lens = self._lens._replace(fov=check.fov(angle))

    @property
    def view_matrix(self) -> FloatArray:
        """World space to view space, (4, 4)."""
        shot = self._shot()
        inverse = ~shot.rotor
        matrix = _IDENTITY.copy()
        matrix[:3, :3] = inverse.to_matrix()
        matrix[:3, 3] = -inverse.apply(shot.pivot) - (0, 0, shot.depth)
        return matrix

    @property
    def projection_matrix(self) -> FloatArray:
        """View space to OpenGL's clip space, (4, 4)."""
        shot = self._shot()
        return shot.lens.to_matrix(shot.focus, shot.near, shot.far)

    def to_gl(self) -> bytes:
        """`projection_matrix @ view_matrix` as 64 bytes: a column-major float32 mat4."""
        return (self.projection_matrix @ self.view_matrix).astype(np.float32).tobytes(order="F")

    @overload
    def project(self, point: NDArray[Any] | Sequence[Sequence[float]]) -> FloatArray: ...  # type: ignore[overload-overlap]
    @overload
    def project(self, point: VectorLike) -> tuple[float, float]: ...
    def project(self, point: ArrayLike | VectorLike) -> tuple[float, float] | FloatArray:
        """The pixel (x, y) that shows a world point, or an (N, 2) array for an (N, 3) array.

        A point behind a perspective camera has no pixel, and gives NaN.
        """
        shot = self._shot()
        many = np.ndim(point) > 1  # type: ignore[arg-type]
        points = np.asarray(point if many else check.vector("point", point), dtype=np.float64)
        if points.shape[-1] != 3:
            raise ValueError(f"points must have the shape (N, 3), not {points.shape}")
        seen = (points - np.asarray(shot.pivot)) @ shot.rotor.to_matrix() - (0, 0, shot.depth)
        pixels = shot.lens.to_pixels(seen, shot.focus)
        return pixels if many else (float(pixels[0]), float(pixels[1]))

    def ray(self, x: float, y: float) -> tuple[Vec3, Vec3]:
        """(origin, unit direction) through a pixel: from the eye, or from the near plane if orthographic."""
        shot, pixel = self._shot(), check.pixel(x, y)
        if shot.lens.orthographic:
            start = shot.lens.from_axis(pixel, shot.focus) + Vec3(0, 0, shot.depth - shot.near)
            return shot.pivot + shot.rotor.apply(start), shot.rotor.apply(Vec3(0, 0, -1))
        direction = shot.lens.from_axis(pixel, 1) - (0, 0, 1)
        return shot.eye, shot.rotor.apply(direction.normalized())
