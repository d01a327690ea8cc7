"""The two ways to blend joints. shaders/skinning.glsl reads the same palette and does the same sums.

A palette gives each joint's motion relative to the root joint's, the frame. Whatever moves, mirrors or
stretches the whole character is then in the frame alone and is applied exactly, after blending.

Rows of a joint's entry, four numbers each:
    0-2  an affine map: the whole motion for "matrix"; for "rotor", only the stretch about the joint
    3    the rotor (s, yz, zx, xy) that follows the stretch                         ("rotor" only)
    4    the translation times that rotor: the dual part of a dual quaternion       ("rotor" only)
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import batch
from .._core._types import FloatArray
from ._skin import Skin, Skinning

# Below this ratio of volume to cubed size, a frame is too flat to be inverted.
FLAT = 1e-6


class Palette(NamedTuple):
    frames: FloatArray  # (instances, 4, 4)
    entries: FloatArray  # (instances, J, 3 or 5, 4)


def palette(skin: Skin, skinning: Skinning) -> Palette:
    matrices = skin.joint_matrices()
    frames = matrices[:, skin._root].copy()
    linear = frames[:, :3, :3]
    linear[~(np.abs(np.linalg.det(linear)) > FLAT * np.abs(linear).max(axis=(1, 2)) ** 3)] = np.eye(3)
    motions = np.linalg.inv(frames)[:, None, :3] @ matrices
    if skinning == "rotor":
        binds = skin.inverse_bind_matrices
        motions = _split(motions, pivots=-np.linalg.pinv(binds[:, :3, :3]) @ binds[:, :3, 3:])
    return Palette(frames, motions)


def _split(motions: FloatArray, pivots: FloatArray) -> FloatArray:
    """Affine maps as a stretch that holds the joint's pivot still, then a rigid motion."""
    linear = motions[..., :3]
    turns = _nearest_rotations(linear)
    stretches = turns.swapaxes(-1, -2) @ linear
    shifts = ((linear - turns) @ pivots + motions[..., 3:])[..., 0]
    rotors = batch.from_matrix(turns)
    scalars, planes = rotors[..., :1], rotors[..., 1:]
    entries = np.empty((*motions.shape[:2], 5, 4))
    entries[..., :3, :3] = stretches
    entries[..., :3, 3:] = pivots - stretches @ pivots
    entries[..., 3, :] = rotors
    entries[..., 4, 0] = (shifts * planes).sum(axis=-1)
    entries[..., 4, 1:] = scalars * shifts - np.cross(shifts, planes)
    return entries


def is_rotation(linear: FloatArray) -> NDArray[np.bool_]:
    """Whether each (3, 3) matrix is a rotation, to the precision of float32."""
    error = np.abs(linear @ linear.swapaxes(-1, -2) - np.eye(3)).max(axis=(-1, -2))
    return np.asarray((error < 1e-5) & (np.linalg.det(linear) > 0))


def _nearest_rotations(linear: FloatArray) -> FloatArray:
    turns = linear.copy()
    stretched = ~is_rotation(linear)  # Most joints are rigid, and the decomposition is the slow part.
    left, _, right = np.linalg.svd(linear[stretched])
    left[:, :, 2] *= np.sign(np.linalg.det(left @ right))[:, None]
    turns[stretched] = left @ right
    return turns


def deform(
    points: FloatArray, joints: NDArray[Any], weights: NDArray[Any], entries: FloatArray
) -> FloatArray:
    """Moves (V, 3) points by one instance's palette entries. The result is in that instance's frame."""
    rigid = entries.shape[1] == 5
    blend = np.zeros((len(points), *entries.shape[1:]))
    for joint, weight in zip(joints.T, weights.T, strict=True):
        share = entries[joint] * weight[:, None, None]
        if rigid:
            # R and -R are one attitude: take the one on the side of the heaviest joint, which comes first.
            share[(share[:, 3] * entries[joints[:, 0], 3]).sum(axis=1) < 0, 3:] *= -1
        blend += share
    moved: FloatArray = np.einsum("vij,vj->vi", blend[:, :3, :3], points) + blend[:, :3, 3]
    if not rigid:
        return moved
    length = np.linalg.norm(blend[:, 3], axis=1, keepdims=True)
    rotors, duals = blend[:, 3] / length, blend[:, 4] / length
    scalars, planes = rotors[:, :1], rotors[:, 1:]
    shifts: FloatArray = duals[:, :1] * planes + scalars * duals[:, 1:] + np.cross(duals[:, 1:], planes)
    return shifts + batch.apply(rotors, moved)
