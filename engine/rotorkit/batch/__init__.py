"""Rotor3's operations on NumPy arrays whose last axis is (s, yz, zx, xy).

The functions broadcast over the leading axes and take any strides, and `out=` may overlap an input.
They compute in float64, and give float32 when all their arrays are float32. Rotor rows need not be unit.
A row with NaN gives a NaN row and touches no other; so does a zero row in place of a rotor.
"""

from ._fitting import best_fit, mean
from ._rowwise import (
    angle_to,
    apply,
    between,
    compose,
    exp,
    from_euler,
    from_matrix,
    from_quat,
    from_rotvec,
    inverse,
    log,
    normalize,
    power,
    random,
    slerp,
    to_euler,
    to_matrix,
    to_quat,
    to_rotvec,
)

__all__ = [
    "angle_to",
    "apply",
    "best_fit",
    "between",
    "compose",
    "exp",
    "from_euler",
    "from_matrix",
    "from_quat",
    "from_rotvec",
    "inverse",
    "log",
    "mean",
    "normalize",
    "power",
    "random",
    "slerp",
    "to_euler",
    "to_matrix",
    "to_quat",
    "to_rotvec",
]
