"""What rotor skinning settles once for a skin: the turns that are hidden in its inverse bind matrices."""

import numpy as np

from .. import batch
from .._core._types import FloatArray

# A scale of +1s and -1s is, but for a factor of -1, no turn or a half turn about one of the axes.
_SIGN_TURNS = np.eye(4)


def rotor_binding(
    matrices: FloatArray, rotors: FloatArray, signs: FloatArray, binds: FloatArray, root: int
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """From the joints at rest, as seen from the top of the skeleton: the map from the mesh's space to the
    top's, the rotor that undoes it, and each joint's bind rotor and pivot."""
    to_top = matrices[root].reshape(3, 4) @ binds[root]
    if not np.linalg.cond(to_top[:, :3]) < 1e6:
        to_top = np.eye(4)[:3]
    top_turn, top_parity = _turn_and_parity(to_top[:, :3].T)
    turns, parities = _turn_and_parity(binds[:, :3, :3])
    bound_mirrored = parities * top_parity < 0

    # The signs with which a joint was bound are taken to be those of its rest, if that can be so.
    negative = signs < 0
    odd_one_out = np.where(negative.sum(axis=1) == 1, negative.argmax(axis=1), negative.argmin(axis=1))
    at_rest = np.where(negative.sum(axis=1) % 3 == 0, 0, 1 + odd_one_out)
    options = batch.compose(_SIGN_TURNS, turns[:, None])
    nearest = np.abs(batch.compose(batch.compose(top_turn, rotors)[:, None], options)[..., 0]).argmax(axis=1)
    chosen = np.where(negative.sum(axis=1) % 2 == bound_mirrored, at_rest, nearest * bound_mirrored)

    pivots = (-np.linalg.pinv(binds[:, :3, :3]) @ binds[:, :3, 3:])[..., 0]
    return to_top.ravel(), top_turn, np.hstack([options[np.arange(len(binds)), chosen], pivots])


def _turn_and_parity(linear: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The nearest orthogonal matrix, as a rotor times +1 or -1."""
    left, _, right = np.linalg.svd(linear)
    parity = np.sign(np.linalg.det(left @ right))
    return np.asarray(batch.from_matrix(left @ right * parity[..., None, None]), np.float64), parity
