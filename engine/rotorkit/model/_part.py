"""A mesh in a scene."""

from collections.abc import Iterable
from functools import cached_property
from typing import Final

import numpy as np

from .._core._checks import check_kind
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ..animation import Skin, Skinning
from ..animation._rig import owner_of_weights
from ..animation._skin import by_rotors, compiled_joints
from ..scene import Node
from ..scene._grouping import as_group
from ._geometry import Placement
from ._mesh import Mesh


class Part(Saved):
    """A `Mesh` placed on one node or many; each node shows one instance of it.

    With a `skin`, which needs one instance for each node, the joints place the vertices and the node's
    own transform is ignored. `morph_weights` is a live (nodes, morph targets) float64 array, such as
    one of `Rig.morph_weights`. It is not copied, so writing into it morphs the mesh.
    """

    __module__ = "rotorkit.model"
    _VALUES = ("mesh", "nodes", "skin")
    _OTHERS = ("morph_weights", "_placement")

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
        """The (living nodes, V, 3) vertices in world space, morphed and skinned on the CPU."""
        return self._placement.vertices(by_rotors(skinning))

    @cached_property
    def _placement(self) -> Placement:
        joints = None if self.skin is None else compiled_joints(self.skin)
        return Placement(self.mesh, self.mesh._shape, self.nodes, joints, self.morph_weights)

    def _to_plain(self) -> Plain:
        # Live weights go as the array itself, so that whoever else holds it still shares it. A rig's are
        # a view, which would come back as a copy, so they go as (rig, target).
        weights = self.morph_weights
        return super()._to_plain() | {
            "morph_weights": (owner_of_weights(weights) or weights) if weights.size else None
        }

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        weights = plain["morph_weights"]
        if isinstance(weights, tuple):
            rig, target = weights
            weights = rig.morph_weights[target]
        vars(self)["morph_weights"] = np.zeros((len(self.nodes), 0)) if weights is None else weights

    def __repr__(self) -> str:
        return f"<Part: {self.mesh!r} on {len(self.nodes)} nodes>"


def placement_of(part: Part) -> Placement:
    return part._placement


def check_joints(mesh: Mesh, joint_count: int) -> None:
    if mesh.joints is None:
        raise ValueError("a skin needs a mesh with joints and weights")
    if mesh._last_joint >= joint_count:
        raise ValueError(f"the mesh uses joint {mesh._last_joint}, but the skin has {joint_count} joints")
