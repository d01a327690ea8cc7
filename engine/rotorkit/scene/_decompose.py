"""Splits a 3x3 matrix into a rotation and a scale."""

import warnings

import numpy as np

from .._core._types import FloatArray
from ..algebra import Rotor3, Vec3

# Above what float32 storage does to a matrix, below what an eye can see.
_SHEAR_TOLERANCE = 1e-5
_FIT_STEPS = 200


class ShearWarning(UserWarning):
    """A result needed shear, which position, rotor and scale cannot hold; the nearest fit was used."""

    __module__ = "rotorkit"


def natural_signs(matrix: FloatArray) -> Vec3:
    """Scale signs for a matrix: all positive, or for a reflection the one flip that leaves least turning."""
    columns, _ = _unit_columns(matrix)
    signs = [1.0, 1.0, 1.0]
    if np.linalg.det(columns) < 0:
        signs[int(np.argmin(columns.diagonal()))] = -1.0
    return Vec3(*signs)


def decompose(matrix: FloatArray, guess: Rotor3, signs: Vec3, subject: str) -> tuple[Rotor3, Vec3]:
    """The rotor, and the scale with the given signs, whose product is nearest to `matrix`.

    `guess` settles the rotor's sign, and whatever a scale of zero leaves open.
    """
    if not np.isfinite(matrix).all():
        raise ValueError(f"{subject} is too large to be finite")
    columns, lengths = _unit_columns(matrix * np.asarray(signs))
    present = np.flatnonzero(lengths)
    if len(present) == 0:
        rotor = guess
    elif len(present) == 1:
        rotor = Rotor3.between(guess.to_matrix()[:, present[0]], columns[:, present[0]]) * guess
    else:
        rotation = _nearest_rotation(columns)
        if np.abs(rotation - columns)[:, present].max() > _SHEAR_TOLERANCE:
            rotation, lengths = _fit_sheared(rotation, columns, lengths)
            message = f"{subject} needs shear, which a transform cannot hold; the nearest fit is used"
            # The compiled caller has no frame of its own.
            warnings.warn(message, ShearWarning, stacklevel=2)
        rotor = Rotor3.from_matrix(rotation)
    return (-rotor if (rotor * ~guess).s < 0 else rotor), Vec3(*(lengths * np.asarray(signs)))


def _unit_columns(matrix: FloatArray) -> tuple[FloatArray, FloatArray]:
    lengths = np.hypot.reduce(matrix, axis=0)
    return matrix / np.where(lengths == 0, 1, lengths), lengths


def _nearest_rotation(matrix: FloatArray) -> FloatArray:
    left, _, right = np.linalg.svd(matrix)
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    return np.asarray(left @ right)


def _fit_sheared(
    rotation: FloatArray, columns: FloatArray, lengths: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Least squares, by taking turns at the best scale for the rotation and the best rotation for that."""
    largest = lengths.max()
    matrix = columns * (lengths / largest)
    for _ in range(_FIT_STEPS):
        previous, rotation = rotation, _nearest_rotation(matrix * np.abs((rotation * matrix).sum(axis=0)))
        if np.abs(rotation - previous).max() < 1e-13:
            break
    return rotation, (rotation * matrix).sum(axis=0) * largest
