"""The functions of `rotorkit.batch` that give one rotor for a whole set."""

import numpy as np
from numpy.typing import ArrayLike

from .._core._arrays import real_array, real_rows
from ._operands import Rows, deliver
from ._rowwise import between, normalize


def mean(r: ArrayLike, weights: ArrayLike | None = None, out: Rows | None = None) -> Rows:
    """The weighted mean attitude of (..., N, 4) rotors, whatever their signs, with s >= 0.

    It is the rotation whose matrix is nearest to theirs in the least-squares sense.
    """
    rotors = _as_sets(r, "r", 4)
    units = normalize(rotors.astype(np.float64))
    spread = _weighted_outer_sum(units, units, weights)
    return deliver(_top_eigenvector(spread).astype(rotors.dtype), out)


def best_fit(a: ArrayLike, b: ArrayLike, weights: ArrayLike | None = None, out: Rows | None = None) -> Rows:
    """The rotor, with s >= 0, that turns (..., N, 3) vectors `a` nearest onto `b` in least squares.

    Longer vectors count for more. If all lie on one line, it is the shortest of the turns that fit.
    """
    sources, targets = _as_sets(a, "a", 3), _as_sets(b, "b", 3)
    if sources.shape[-2] != targets.shape[-2]:
        raise ValueError(f"a has {sources.shape[-2]} vectors, but b has {targets.shape[-2]}")
    m = _weighted_outer_sum(_at_most_one(targets), _at_most_one(sources), weights)

    # The sum of b . (R a R~) is a quadratic form in the rotor's four parts.
    trace = np.trace(m, axis1=-2, axis2=-1)
    form = np.empty((*m.shape[:-2], 4, 4))
    form[..., 0, 0] = trace
    form[..., 0, 1:] = form[..., 1:, 0] = m[..., [1, 2, 0], [2, 0, 1]] - m[..., [2, 0, 1], [1, 2, 0]]
    form[..., 1:, 1:] = m + m.swapaxes(-1, -2) - trace[..., None, None] * np.eye(3)
    rotors = _top_eigenvector(form)

    left, sizes, right = np.linalg.svd(np.nan_to_num(m))
    on_one_line = (sizes[..., 1] <= 1e-15 * sizes[..., 0]) & ~np.isnan(rotors[..., 0])
    rotors = np.where(on_one_line[..., None], between(right[..., 0, :], left[..., :, 0]), rotors)
    return deliver(rotors.astype(np.result_type(sources, targets)), out)


def _as_sets(values: ArrayLike, name: str, width: int) -> Rows:
    rows = np.atleast_2d(real_rows(values, name, width))
    if rows.shape[-2] == 0:
        raise ValueError(f"{name} is empty; at least one row is needed")
    return rows


def _at_most_one(sets: Rows) -> Rows:
    """Each set scaled so that products neither overflow nor underflow; a set with infinity becomes NaN."""
    largest = np.abs(sets).max(axis=(-2, -1), keepdims=True).astype(np.float64)
    scaled: Rows = sets / np.where(np.isinf(largest), np.nan, np.where(largest == 0, 1, largest))
    return scaled


def _weighted_outer_sum(left: Rows, right: Rows, weights: ArrayLike | None) -> Rows:
    if weights is not None:
        shares = real_array(weights, "weights")
        if shares.shape[-1:] != left.shape[-2:-1]:
            raise ValueError(f"weights must have shape (..., {left.shape[-2]}), not {shares.shape}")
        if not (np.isfinite(shares).all() and (shares >= 0).all() and shares.any(axis=-1).all()):
            raise ValueError("weights must be finite, 0 or more, and not all 0")
        left = left * _at_most_one(shares[..., None])
    return left.swapaxes(-1, -2) @ right


def _top_eigenvector(form: Rows) -> Rows:
    """The rotor that makes a symmetric 4x4 form greatest; NaN for a form with NaN."""
    top = np.linalg.eigh(np.nan_to_num(form))[1][..., -1]
    top = np.where(top[..., :1] < 0, -top, top)
    return np.where(np.isnan(form.sum(axis=(-2, -1)))[..., None], np.nan, top)
