"""A smooth path through timed attitudes."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import batch
from .._core._arrays import real_array
from .._core._saving import PICKLE_VERSION, check_pickle_version
from ..batch._operands import Rows
from ._values import Rotor3


class RotorSpline:
    """A path through `rotors` at the rising `times`, whose angular velocity has no jumps.

    It goes the short way between neighbours. Keys from a steady spin give that spin back, however they
    are spaced. Before the first time and after the last it stands still.
    """

    __module__ = "rotorkit"
    __slots__ = ("_keys", "_steps", "_times")

    def __init__(self, times: ArrayLike, rotors: Iterable[Rotor3] | ArrayLike) -> None:
        self._times = real_array(times, "times").astype(np.float64)
        rows = list(rotors) if isinstance(rotors, Iterable) else rotors
        keys = real_array(rows, "rotors").astype(np.float64)  # type: ignore[arg-type]
        if self._times.ndim != 1 or len(self._times) < 2 or keys.shape != (len(self._times), 4):
            raise ValueError(
                "a spline needs two or more times and a rotor for each, "
                f"not shapes {self._times.shape} and {keys.shape}"
            )
        if not (np.isfinite(self._times).all() and (np.diff(self._times) > 0).all()):
            raise ValueError("times must be finite and strictly rising")
        self._keys = batch.normalize(keys)
        if np.isnan(self._keys).any():
            raise ValueError("rotors must be finite and not zero")
        flips = np.where((self._keys[1:] * self._keys[:-1]).sum(axis=1) < 0, -1, 1)
        self._keys[1:] *= np.cumprod(flips)[:, None]
        self._steps = _bezier_steps(self._times, self._keys)

    def at(self, time: float) -> Rotor3:
        """The attitude at one time."""
        return Rotor3(*self.sample([time])[0])

    def sample(self, times: ArrayLike) -> Rows:
        """The attitudes at many times, as a (..., 4) array."""
        moments = real_array(times, "times").astype(np.float64)
        if np.isnan(moments).any():
            raise ValueError("a time is NaN")
        moments = np.clip(moments, self._times[0], self._times[-1])
        span = np.searchsorted(self._times[1:-1], moments, side="right")
        u = ((moments - self._times[span]) / (self._times[span + 1] - self._times[span]))[..., None]
        attitudes: Rows = self._keys[span]
        # A cubic Bezier curve, as shares of the three steps between its control points.
        for steps, share in zip(self._steps, (1 - (1 - u) ** 3, u * u * (3 - 2 * u), u**3), strict=True):
            attitudes = batch.compose(batch.exp(steps[span] * share), attitudes)
        return attitudes

    def __reduce__(self) -> tuple[object, ...]:
        return RotorSpline, (self._times.tolist(), self._keys.tolist()), PICKLE_VERSION

    def __setstate__(self, version: object) -> None:
        check_pickle_version(version)


def _bezier_steps(times: Rows, keys: Rows) -> tuple[Rows, Rows, Rows]:
    """For each span, the three bivectors whose exponentials lead from its first key to its last."""
    spans = np.diff(times)[:, None]
    turns = batch.compose(keys[1:], batch.inverse(keys[:-1]))
    slopes = batch.log(turns) / spans
    # The slope of the parabola through each key and its neighbours.
    inner = (slopes[:-1] * spans[1:] + slopes[1:] * spans[:-1]) / (spans[:-1] + spans[1:])
    rates = np.concatenate([slopes[:1], inner, slopes[-1:]])
    first, last = rates[:-1] * spans / 3, rates[1:] * spans / 3
    return first, batch.log(batch.compose(batch.exp(-last), batch.compose(turns, batch.exp(-first)))), last
