"""Geometry, apart from any node and any GPU."""

import copy
from functools import cached_property
from typing import Final, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import frozen_array
from .._core._checks import check_choice, check_kind
from .._core._saving import Saved
from .._core._types import VectorLike
from . import _primitives
from ._geometry import Shape
from ._material import Material, to_rgba

Mode: TypeAlias = Literal["triangles", "lines", "points"]
Floats: TypeAlias = NDArray[np.float32]

CORNERS: dict[Mode, int] = {"triangles": 3, "lines": 2, "points": 1}


class Mesh(Saved):
    """Vertices with one material: what glTF calls a primitive. Its arrays are read-only copies.

    For V vertices, `positions` and `normals` are (V, 3), `uvs` (V, 2) and `colors` (V, 3 or 4), linear.
    `indices` lists the corners of each triangle (anticlockwise from outside), line or point; without it
    the vertices are taken in order. Triangles without normals are shaded flat.
    `emissive_uvs` place the material's emissive texture, if it does not lie by `uvs`.

    For skinning, `joints` and `weights` are (V, K) for any K; weights are scaled to sum to 1.
    For T morph targets, `morph_positions` and `morph_normals` are (T, V, 3) displacements.
    """

    __module__ = "rotorkit.model"
    _VALUES = ("name", "mode", "material")
    _ARRAYS = (
        "positions",
        "indices",
        "normals",
        "uvs",
        "colors",
        "joints",
        "weights",
        "morph_positions",
        "morph_normals",
        "emissive_uvs",
    )
    _OTHERS = ("_shape", "_last_joint")

    def __init__(
        self,
        positions: ArrayLike,
        indices: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        material: Material | None = None,
        mode: Mode = "triangles",
        joints: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        morph_positions: ArrayLike | None = None,
        morph_normals: ArrayLike | None = None,
        name: str = "",
        emissive_uvs: ArrayLike | None = None,
    ) -> None:
        check_kind("name", name, str)
        self.name: Final = name
        check_choice("mode", mode, CORNERS)
        self.mode: Final = mode
        self.material: Final = Material() if material is None else material
        check_kind("material", self.material, Material)
        self.positions: Final = frozen_array("positions", positions, np.float32, None, 3)
        size = len(self.positions)
        if not size:
            raise ValueError("a mesh needs at least one vertex")
        self.indices: Final = _corners(np.arange(size) if indices is None else indices, mode, size)
        self.normals: Final = _optional("normals", normals, size, 3)
        self.uvs: Final = _optional("uvs", uvs, size, 2)
        self.emissive_uvs: Final = _optional("emissive_uvs", emissive_uvs, size, 2)
        tints = _optional("colors", colors, size, None)
        self.colors: Final[Floats | None] = None if tints is None else to_rgba("colors", tints)
        if (joints is None) != (weights is None):
            raise ValueError("joints and weights must be given together")
        influences = (None, None) if joints is None or weights is None else _influences(joints, weights, size)
        self.joints: Final = influences[0]
        self.weights: Final = influences[1]
        self.morph_positions: Final = frozen_array(
            "morph_positions",
            np.zeros((0, size, 3)) if morph_positions is None else morph_positions,
            np.float32,
            *(None, size, 3),
        )
        self.morph_normals: Final = _optional("morph_normals", morph_normals, *self.morph_positions.shape)

    @staticmethod
    def box(size: float | VectorLike = 1, *, material: Material | None = None) -> "Mesh":
        """A box about the origin. `size` is one edge length, or three."""
        return _primitive("box", _primitives.box(np.asarray(size)), material)

    @staticmethod
    def plane(
        size: float | tuple[float, float] = 1, *, segments: int = 1, material: Material | None = None
    ) -> "Mesh":
        """A level square that faces up, or with two sizes a rectangle, in `segments` strips each way."""
        return _primitive("plane", _primitives.plane(size, segments), material)

    @staticmethod
    def sphere(radius: float = 0.5, *, segments: int = 32, material: Material | None = None) -> "Mesh":
        """A sphere about the origin, with `segments` faces round its equator."""
        return _primitive("sphere", _primitives.sphere(radius, segments), material)

    @staticmethod
    def cylinder(
        radius: float = 0.5, height: float = 1, *, segments: int = 32, material: Material | None = None
    ) -> "Mesh":
        """A closed cylinder along y, about the origin."""
        return _primitive("cylinder", _primitives.cylinder(radius, height, segments), material)

    @staticmethod
    def cone(
        radius: float = 0.5, height: float = 1, *, segments: int = 32, material: Material | None = None
    ) -> "Mesh":
        """A closed cone whose tip is at y = height / 2."""
        return _primitive("cone", _primitives.cone(radius, height, segments), material)

    @staticmethod
    def capsule(
        radius: float = 0.5, height: float = 2, *, segments: int = 32, material: Material | None = None
    ) -> "Mesh":
        """A cylinder along y with round ends, which `height` includes."""
        return _primitive("capsule", _primitives.capsule(radius, height, segments), material)

    @staticmethod
    def torus(
        radius: float = 0.5, tube: float = 0.2, *, segments: int = 32, material: Material | None = None
    ) -> "Mesh":
        """A ring round y. `radius` reaches the middle of the tube, and `tube` is that tube's radius."""
        return _primitive("torus", _primitives.torus(radius, tube, segments), material)

    @cached_property
    def _shape(self) -> Shape:
        return Shape(self)

    @cached_property
    def _last_joint(self) -> int:
        return -1 if self.joints is None else int(self.joints.max())

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.positions)} vertices, {len(self.indices)} {self.mode}>"


def restyled(mesh: Mesh, material: Material, name: str) -> Mesh:
    """A mesh with the very same arrays."""
    twin = copy.copy(mesh)
    vars(twin).update(material=material, name=name)
    vars(twin).pop("_shape", None)
    return twin


def _primitive(name: str, surface: _primitives.Surface, material: Material | None) -> Mesh:
    positions, normals, uvs, indices = surface
    return Mesh(positions, indices, normals=normals, uvs=uvs, material=material, name=name)


def _optional(name: str, values: ArrayLike | None, *shape: int | None) -> Floats | None:
    return None if values is None else frozen_array(name, values, np.float32, *shape)


def _corners(indices: ArrayLike, mode: Mode, vertices: int) -> NDArray[np.uint32]:
    corners = frozen_array("indices", indices, np.uint32)
    if not corners.size or corners.size % CORNERS[mode] or corners.shape[1:] not in ((), (CORNERS[mode],)):
        raise ValueError(f"corners of shape {corners.shape} do not make whole {mode}")
    if corners.max() >= vertices:
        raise ValueError(f"the index {corners.max()} is past the {vertices} vertices")
    return corners.reshape(-1, CORNERS[mode])


def _influences(joints: ArrayLike, weights: ArrayLike, vertices: int) -> tuple[NDArray[np.uint32], Floats]:
    """Normalised, the heaviest first, and without columns that no vertex uses."""
    indices = frozen_array("joints", joints, np.uint32, vertices, None)
    shares = frozen_array("weights", weights, np.float32, *indices.shape).astype(np.float64)
    if not shares.size or shares.min() < 0:
        raise ValueError("each vertex needs at least one weight, and none may be negative")
    shares[~shares.any(axis=1), 0] = 1  # A vertex with no weight at all follows its first joint.
    shares /= shares.sum(axis=1, keepdims=True)
    order = np.argsort(-shares, axis=1, kind="stable")[:, : np.count_nonzero(shares, axis=1).max()]
    shares = np.take_along_axis(shares, order, axis=1)
    # Exporters leave anything in the slots that have no weight.
    indices = np.where(shares > 0, np.take_along_axis(indices, order, axis=1), 0)
    return frozen_array("joints", indices, np.uint32), frozen_array("weights", shares, np.float32)
