"""The camera's output: matrices, pixels and rays for the view that is shown."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._types import FloatArray, VectorLike
from ..algebra import Vec3
from . import _checks as check
from ._lens import Lens
from ._view import CameraView


class Projector(ABC):
    """The half of `OrbitCamera` that a renderer reads. It does not know how the view came about."""

    def __init__(self, viewport: VectorLike, fov: float, orthographic: bool, scene: CameraView) -> None:
        self._lens = Lens(1, 1, 1, bool(orthographic))
        self._clip_planes: tuple[float, float] | None = None
        self._scene_centre, self._scene_radius = scene.target, scene.distance
        self.viewport, self.fov = viewport, fov

    @abstractmethod
    def _shown(self) -> CameraView: ...

    @property
    def viewport(self) -> tuple[float, float]:
        """(width, height) in the units of the cursor. An empty size, as of a minimised window, is ignored."""
        return self._lens.width, self._lens.height

    @viewport.setter
    def viewport(self, size: VectorLike) -> None:
        sides = [check.not_negative("viewport", side) for side in check.items("viewport", size, 2)]
        if min(sides) >= 1:
            width, height = (int(side) if side.is_integer() else side for side in sides)
            self._lens = self._lens._replace(width=width, height=height)

    @property
    def fov(self) -> float:
        """The vertical field of view, in radians."""
        return self._lens.fov

    @fov.setter
    def fov(self, angle: float) -> None:
        if not 1e-6 <= check.finite("fov", angle) < math.pi:
            raise ValueError(f"fov must be an angle in radians, between 0 and pi, not {angle}")
        self._lens = self._lens._replace(fov=float(angle))

    @property
    def orthographic(self) -> bool:
        """Whether the projection is parallel. Switching leaves the target's plane as it was on screen."""
        return self._lens.orthographic

    @orthographic.setter
    def orthographic(self, parallel: bool) -> None:
        self._lens = self._lens._replace(orthographic=bool(parallel))

    @property
    def clip_planes(self) -> tuple[float, float] | None:
        """A fixed (near, far), or None to have them follow the distance and the framed box."""
        return self._clip_planes

    @clip_planes.setter
    def clip_planes(self, planes: VectorLike | None) -> None:
        if planes is None:
            self._clip_planes = None
            return
        near, far = (check.positive("clip_planes", depth) for depth in check.items("clip_planes", planes, 2))
        if near >= far:
            raise ValueError(f"clip_planes must be (near, far) with near < far, not ({near}, {far})")
        self._clip_planes = near, far

    @property
    def near(self) -> float:
        """The depth of the near plane. Orthographic views put it behind the eye, so a zoom cuts nothing."""
        if self._clip_planes:
            return self._clip_planes[0]
        return -self.far if self.orthographic else self._shown().distance / 100

    @property
    def far(self) -> float:
        """The depth of the far plane, which is always beyond the framed box."""
        if self._clip_planes:
            return self._clip_planes[1]
        view = self._shown()
        past_scene = view.position.distance_to(self._scene_centre) + 4 * self._scene_radius
        # Parallel depth is linear, so there a distant far plane costs precision.
        return max(past_scene, view.distance * (50 if self.orthographic else 1000))

    @property
    def view_matrix(self) -> FloatArray:
        """World space to view space, (4, 4)."""
        view = self._shown()
        inverse = ~view.rotor
        matrix = np.eye(4)
        matrix[:3, :3] = inverse.to_matrix()
        matrix[:3, 3] = -inverse.apply(view.target) - (0, 0, view.distance)
        return matrix

    @property
    def projection_matrix(self) -> FloatArray:
        """View space to OpenGL's clip space, (4, 4)."""
        return self._lens.to_matrix(self._shown().distance, self.near, self.far)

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
        view = self._shown()
        many = np.ndim(point) > 1  # type: ignore[arg-type]
        points = np.asarray(point if many else check.vector("point", point), dtype=np.float64)
        if points.shape[-1] != 3:
            raise ValueError(f"points must have the shape (N, 3), not {points.shape}")
        seen = (points - np.asarray(view.target)) @ view.rotor.to_matrix() - (0, 0, view.distance)
        pixels = self._lens.to_pixels(seen, view.distance)
        return pixels if many else (float(pixels[0]), float(pixels[1]))

    def unproject(self, x: float, y: float) -> Vec3:
        """The world point that the pixel shows in the target's plane."""
        view = self._shown()
        return view.target + view.rotor.apply(self._lens.from_target(check.pixel(x, y), view.distance))

    def ray(self, x: float, y: float) -> tuple[Vec3, Vec3]:
        """(origin, unit direction) through a pixel: from the eye, or from the near plane if orthographic."""
        view = self._shown()
        if self.orthographic:
            forward = view.rotor.apply(Vec3(0, 0, -1))
            return self.unproject(x, y) + forward * (self.near - view.distance), forward
        direction = self._lens.from_target(check.pixel(x, y), 1) - (0, 0, 1)
        return view.position, view.rotor.apply(direction.normalized())
