"""The keys of one property."""

import copy
from typing import Final, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import frozen_array, real_array
from .._core._checks import check_choice, whole_number
from .._core._saving import Saved
from .._core._types import FloatArray

Path: TypeAlias = Literal["position", "rotor", "scale", "morph_weights", "visible"]
Interpolation: TypeAlias = Literal["step", "linear", "cubic"]

WIDTHS: dict[Path, int | None] = {"position": 3, "rotor": 4, "scale": 3, "morph_weights": None, "visible": 1}
LARGEST = 1e300


class Channel(Saved):
    """The keys of one property of one node.

    `target` is the node's index in the `Rig` that the clip will move, and `path` is "position", "rotor",
    "scale", "morph_weights" or "visible". `times` are seconds, in rising order, and `values` has a row for
    each. "visible" takes 0 or 1 for each key, and always steps.
    Rotor rows are `Rotor3`s or (s, yz, zx, xy); "linear" turns between them the short way.
    For "cubic", each key is three rows: the slope per second coming in, the value, the slope going out.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("target", "path", "interpolation")
    _ARRAYS = ("times", "values")

    def __init__(
        self,
        target: int,
        path: Path,
        times: ArrayLike,
        values: ArrayLike,
        interpolation: Interpolation = "linear",
    ) -> None:
        check_choice("path", path, WIDTHS)
        check_choice("interpolation", interpolation, get_args(Interpolation))
        if path == "visible":
            values, interpolation = _switches(values, interpolation), "step"
        self.target: Final = whole_number("target", target, 0)
        self.path: Final = path
        self.interpolation: Final = interpolation
        self.times: Final = frozen_array("times", times, np.float64, None)
        if not len(self.times):
            raise ValueError("a channel needs at least one key")
        if (self.times[1:] < self.times[:-1]).any():
            raise ValueError("times must be in rising order")
        span = float(self.times[-1]) - float(self.times[0])
        if span > LARGEST:
            raise ValueError("times are too far apart")
        key = (3, WIDTHS[path]) if interpolation == "cubic" else (WIDTHS[path],)
        keys = frozen_array("values", values, np.float64, len(self.times), *key)
        if not keys.size:
            raise ValueError("a key needs at least one morph weight")
        if float(np.abs(keys).max()) * max(span, 1) > LARGEST:
            raise ValueError("values are too large for what lies between them to stay finite")
        self.values: Final = _prepare_rotors(keys, interpolation) if path == "rotor" else keys

    def __repr__(self) -> str:
        return f"<Channel: {self.path} of node {self.target}, {len(self.times)} {self.interpolation} keys>"


def aimed_at(channel: Channel, target: int) -> Channel:
    """The same keys for another node. The two share their arrays, and are baked once."""
    twin = copy.copy(channel)
    vars(twin)["target"] = whole_number("target", target, 0)
    return twin


def _switches(values: ArrayLike, interpolation: Interpolation) -> FloatArray:
    if interpolation == "cubic":
        raise ValueError("visibility has no values between its keys, so it cannot be cubic")
    keys = np.asarray(real_array(values, "values"), np.float64)
    if not np.isin(keys, (0, 1)).all():
        raise ValueError("values of visibility must be 0 or 1")
    return keys[:, None] if keys.ndim == 1 else keys


def _prepare_rotors(keys: FloatArray, interpolation: Interpolation) -> FloatArray:
    """Normalises and fixes signs once, so that sampling need not."""
    size = np.abs(keys[:, 1] if interpolation == "cubic" else keys).max(axis=1, keepdims=True)
    if not size.all():
        raise ValueError(f"rotor key {size.argmin()} is zero")
    if interpolation == "cubic":
        return keys  # A spline runs through the keys as given: their signs and lengths shape it.
    rotors: FloatArray = keys / size
    rotors /= np.linalg.norm(rotors, axis=1, keepdims=True)
    far_side = (rotors[1:] * rotors[:-1]).sum(axis=1) < 0
    rotors[1:][np.cumsum(far_side) % 2 == 1] *= -1
    rotors.flags.writeable = False
    return rotors
