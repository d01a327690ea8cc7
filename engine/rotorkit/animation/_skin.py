"""Joints and the pose in which a mesh was bound to them."""

from collections.abc import Iterable
from typing import Final, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array
from .._core._checks import check_choice
from .._core._saving import Plain, Saved, pack, unpack
from .._core._types import FloatArray
from ..scene import Node
from ..scene._graph import lineage
from ..scene._grouping import as_group
from ._joints import Joints

Skinning: TypeAlias = Literal["matrix", "rotor"]
"""How joints are blended: as matrices, as glTF defines, or as rigid motions, which keeps volume."""
_SKINNINGS = get_args(Skinning)


class Skin(Saved):
    """The joints that carry a mesh's vertices.

    `inverse_bind_matrices`, (J, 4, 4), take the mesh's vertices into each joint's space. Without them,
    the mesh is taken to lie in world space around the joints as they stand now. `joints` may hold several
    instances of J joints, one after the other; `count` says how many. A joint that is removed from the scene
    acts as if it were held below its parent, as it stood when the skin was made.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("joints", "count")
    _ARRAYS = ("inverse_bind_matrices",)
    _OTHERS = ("_root", "_above", "_parents", "_rests", "_compiled")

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
        self._take_rest()
        self._root = int(np.argmax((self._parents[:size] < 0) | (self._parents[:size] >= size)))
        self._compile()

    def _take_rest(self) -> None:
        self._above, self._parents = lineage(self.joints)
        members = self.joints + self._above
        rests = np.tile([0.0, 0, 0, 1, 0, 0, 0, 1, 1, 1], (len(members), 1))
        living = members.alive()
        rests[members.alive_mask()] = np.hstack([living.positions, living.rotors, living.scales])
        of_joints = rests[: len(self.joints)].reshape(self.count, -1, 10)
        if (of_joints == of_joints[0]).all():
            rests = np.vstack([of_joints[0], rests[len(self.joints) :]])
        self._rests = rests

    def _compile(self) -> None:
        binds = np.ascontiguousarray(self.inverse_bind_matrices)
        self._compiled = Joints(self.joints, self._above, self._parents, self._rests, binds, self._root)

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
        self._compiled.fill_matrices(out)
        return out

    def _to_plain(self) -> Plain:
        rest = self._above, pack(self._parents), pack(self._rests)
        return super()._to_plain() | {"root": self._root, "rest": rest}

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._root = plain["root"]
        if plain["rest"] is None:
            self._take_rest()
        else:
            self._above, parents, rests = plain["rest"]
            self._parents, self._rests = unpack(parents), unpack(rests)
        self._compile()

    def __repr__(self) -> str:
        return f"<Skin: {self.count} x {len(self.inverse_bind_matrices)} joints>"


def compiled_joints(skin: Skin) -> Joints:
    return skin._compiled


def by_rotors(skinning: Skinning) -> bool:
    check_choice("skinning", skinning, _SKINNINGS)
    return skinning == "rotor"
