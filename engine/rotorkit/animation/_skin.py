"""Joints and the pose in which a mesh was bound to them."""

from collections.abc import Iterable
from typing import Final, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ..scene import Node
from ..scene._grouping import as_group
from ._joints import fill_joint_matrices

Skinning: TypeAlias = Literal["matrix", "rotor"]
"""How joints are blended: as matrices, as glTF defines, or as rigid motions, which keeps volume."""


class Skin(Saved):
    """The joints that carry a mesh's vertices.

    `inverse_bind_matrices`, (J, 4, 4), take the mesh's vertices into each joint's space. Without them,
    the mesh is taken to lie in world space around the joints as they stand now. `joints` may hold several
    instances of J joints, one after the other; `count` says how many.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("joints", "count")
    _ARRAYS = ("inverse_bind_matrices",)
    _OTHERS = ("_root",)

    def __init__(self, joints: Iterable[Node], inverse_bind_matrices: ArrayLike | None = None) -> None:
        self.joints: Final = as_group("joints", joints)
        if inverse_bind_matrices is None:
            try:
                inverse_bind_matrices = np.linalg.inv(self.joints.world_matrices())
            except np.linalg.LinAlgError:
                raise ValueError("a joint with a scale of zero cannot be bound") from None
        self.inverse_bind_matrices: Final = frozen_array(
            "inverse_bind_matrices", inverse_bind_matrices, np.float64, None, 4, 4
        )
        if np.abs(self.inverse_bind_matrices[:, 3] - (0, 0, 0, 1)).max(initial=0) > 1e-6:
            raise ValueError("inverse_bind_matrices must end in the row (0, 0, 0, 1); are they transposed?")
        size = len(self.inverse_bind_matrices)
        if not size or not len(self.joints) or len(self.joints) % size:
            raise ValueError(f"{size} inverse bind matrices do not fit {len(self.joints)} joints")
        self.count: Final = len(self.joints) // size
        first = list(self.joints[:size])
        members = set(first)
        self._root = next(index for index, joint in enumerate(first) if joint.parent not in members)

    def joint_matrices(self, out: FloatArray | None = None) -> FloatArray:
        """The (count, J, 4, 4) matrices that take the mesh's vertices to where each joint carries them.

        `out`, if given, is a contiguous float64 array to fill.
        """
        shape = (self.count, *self.inverse_bind_matrices.shape)
        if out is None:
            out = np.empty(shape)
        elif not isinstance(out, np.ndarray) or out.dtype != np.float64:
            raise TypeError("out must be an array of float64")
        elif out.shape != shape or not out.flags.carray:
            raise ValueError(f"out must be writable, contiguous and of shape {shape}")
        fill_joint_matrices(self.joints, self.inverse_bind_matrices, out)
        return out

    def _to_plain(self) -> Plain:
        return super()._to_plain() | {"root": self._root}

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._root = plain["root"]

    def __repr__(self) -> str:
        return f"<Skin: {self.count} x {len(self.inverse_bind_matrices)} joints>"
