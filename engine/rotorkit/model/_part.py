"""A mesh in a scene."""

from collections.abc import Iterable, Iterator
from typing import Final, get_args

import numpy as np
from numpy.typing import NDArray

from .._core._checks import check_choice, check_kind
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ..animation import Skin, Skinning
from ..animation._skinning import deform, palette
from ..scene import Node, NodeGroup
from ..scene._grouping import as_group
from ._mesh import Mesh

VERTICES_AT_ONCE = 2**18


class Part(Saved):
    """A `Mesh` placed on one node or many; each node shows one instance of it.

    With a `skin`, which needs one instance for each node, the joints place the vertices and the node's
    own transform is ignored. `morph_weights` is a live (nodes, morph targets) float64 array, such as
    one of `Rig.morph_weights`. It is not copied, so writing into it morphs the mesh.
    """

    __module__ = "rotorkit.model"
    _VALUES = ("mesh", "nodes", "skin")
    _OTHERS = ("morph_weights",)

    def __init__(
        self,
        mesh: Mesh,
        nodes: Node | Iterable[Node],
        *,
        skin: Skin | None = None,
        morph_weights: FloatArray | None = None,
    ) -> None:
        check_kind("mesh", mesh, Mesh)
        self.mesh: Final = mesh
        self.nodes: Final = as_group("nodes", nodes)
        self.skin: Final = skin
        if skin is not None:
            check_kind("skin", skin, Skin)
            check_joints(mesh, len(skin.inverse_bind_matrices))
            if skin.count != len(self.nodes):
                raise ValueError(f"the skin has {skin.count} instances, for {len(self.nodes)} nodes")
        shape = (len(self.nodes), len(mesh.morph_positions))
        self.morph_weights: Final = np.zeros(shape) if morph_weights is None else morph_weights
        check_kind("morph_weights", self.morph_weights, np.ndarray)
        if self.morph_weights.shape != shape:
            raise ValueError(f"morph_weights must have the shape {shape}, not {self.morph_weights.shape}")

    def vertices(self, skinning: Skinning = "matrix") -> FloatArray:
        """The (nodes, V, 3) vertices in world space, morphed and skinned on the CPU."""
        posed = [place(points, frame) for points, frame in self._posed(skinning)]
        return np.reshape(posed, (len(self.nodes), len(self.mesh.positions), 3))

    @property
    def _deforms(self) -> bool:
        return self.skin is not None or self.morph_weights.size > 0

    def _corners(self, skinning: Skinning) -> Iterator[FloatArray]:
        """Rows of world-space points whose bounds are those of the vertices."""
        if self._deforms:
            runs = ((points, frame[None]) for points, frame in self._posed(skinning))
        else:
            rest, matrices = self.mesh.positions.astype(np.float64), self.nodes.world_matrices()
            step = max(VERTICES_AT_ONCE // len(rest), 1)
            runs = ((rest, matrices[start : start + step]) for start in range(0, len(matrices), step))
        for points, frames in runs:
            turned = frames[:, :3, :3] @ points.T
            yield turned.min(axis=2) + frames[:, :3, 3]
            yield turned.max(axis=2) + frames[:, :3, 3]

    def _posed(
        self, skinning: Skinning, nodes: NodeGroup | None = None, indices: NDArray[np.intp] | None = None
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Each instance's deformed vertices, and the matrix that takes them to world space.

        `nodes` and their `indices` in `self.nodes` choose some of the instances.
        """
        check_choice("skinning", skinning, get_args(Skinning))
        mesh = self.mesh
        rest = mesh.positions.astype(np.float64)
        if nodes is None or indices is None:
            nodes, indices = self.nodes, np.arange(len(self.nodes))
        joints = None if self.skin is None else palette(self.skin, skinning)
        frames = nodes.world_matrices() if joints is None else joints.frames[indices]
        for index, frame in zip(indices, frames, strict=True):
            points, weights = rest, self.morph_weights[index]
            for target in np.flatnonzero(weights):
                points = points + mesh.morph_positions[target].astype(np.float64) * weights[target]
            if joints is not None and mesh.joints is not None and mesh.weights is not None:
                points = deform(points, mesh.joints, mesh.weights, joints.entries[index])
            yield points, frame

    def _to_plain(self) -> Plain:
        # Live weights go as the array itself, so that whoever else holds it still shares it.
        return super()._to_plain() | {
            "morph_weights": self.morph_weights if self.morph_weights.size else None
        }

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        weights = plain["morph_weights"]
        vars(self)["morph_weights"] = np.zeros((len(self.nodes), 0)) if weights is None else weights

    def __repr__(self) -> str:
        return f"<Part: {self.mesh!r} on {len(self.nodes)} nodes>"


def place(points: FloatArray, matrix: FloatArray) -> FloatArray:
    placed: FloatArray = points @ matrix[:3, :3].T + matrix[:3, 3]
    return placed


def check_joints(mesh: Mesh, joint_count: int) -> None:
    if mesh.joints is None:
        raise ValueError("a skin needs a mesh with joints and weights")
    if mesh.joints.max() >= joint_count:
        raise ValueError(f"the mesh uses joint {mesh.joints.max()}, but the skin has {joint_count} joints")
