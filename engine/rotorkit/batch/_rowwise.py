"""The functions of `rotorkit.batch` that give one result for each row."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import EulerOrder, euler_order, not_a_rotation, padded_euler, real_array, real_rows
from .._core.lanes._dispatch import load_kernels

Rows: TypeAlias = NDArray[np.floating[Any]]

_kernels = load_kernels("rotorkit.batch._kernels")
_REVERSE = np.array([1, -1, -1, -1], dtype=np.float32)


class _Constant(tuple[float, ...]):
    """An operand that the caller left out."""


_NO_PLANE = _Constant((0, 0, 0))
_UP = _Constant((0, 1, 0))
# Like Python's numbers in NumPy, these do not widen a float32 array beside them. The value types join in.
WEAK_TYPES: set[type] = {float, int, EulerOrder, _Constant}


def _run(kernel: np.ufunc, out: Rows | None, **operands: tuple[ArrayLike, tuple[int, ...]]) -> Rows:
    """Call a kernel on named operands, each given with the shape of its rows."""
    arrays, precisions = [], set()
    for name, (values, row_shape) in operands.items():
        arrays.append(real_rows(values, name, *row_shape) if row_shape else real_array(values, name))
        if type(values) not in WEAK_TYPES:
            precisions.add(arrays[-1].itemsize)
    _check_out(out)
    result: Rows = kernel(*arrays, out=out, dtype=np.float32 if precisions == {4} else np.float64)
    return result


def _check_out(out: object) -> None:
    if out is not None and not (isinstance(out, np.ndarray) and out.dtype.kind == "f"):
        raise TypeError(f"out must be an array of floats, not {getattr(out, 'dtype', type(out).__name__)}")


def _deliver(result: Rows, out: Rows | None) -> Rows:
    _check_out(out)
    if out is None:
        return result
    if out.shape != result.shape:
        raise ValueError(f"out must have shape {result.shape}, not {out.shape}")
    out[...] = result
    return out


def _first_refused(rotors: Rows, *inputs: Rows) -> tuple[int, ...] | None:
    """The index of the first NaN rotor whose input rows were all finite."""
    refused = np.isnan(rotors[..., 0])
    if not refused.any():
        return None
    for rows in inputs:
        refused = refused & np.isfinite(rows).all(axis=-1)
    return tuple(np.argwhere(refused)[0].tolist()) if refused.any() else None


def _row_name(name: str, index: tuple[int, ...]) -> str:
    return f"{name}{list(index)}" if index else name


def _refuse_zeros(**directions: ArrayLike) -> None:
    for name, values in directions.items():
        has_size = real_rows(values, name, 3).any(axis=-1)
        if not has_size.all():
            index = tuple(np.argwhere(~has_size)[0].tolist())
            raise ValueError(f"{_row_name(name, index)} is zero, so it has no direction")


def _refuse_negatives(**amounts: ArrayLike) -> None:
    for name, values in amounts.items():
        if (negative := real_array(values, name) < 0).any():
            index = tuple(np.argwhere(negative)[0].tolist())
            raise ValueError(f"{_row_name(name, index)} must be 0 or more, not {np.asarray(values)[index]}")


def normalize(r: ArrayLike, out: Rows | None = None) -> Rows:
    """Each row scaled to unit length."""
    return _run(_kernels.normalize, out, r=(r, (4,)))


def compose(b: ArrayLike, a: ArrayLike, out: Rows | None = None) -> Rows:
    """The products b * a: a, then b."""
    return _run(_kernels.compose, out, b=(b, (4,)), a=(a, (4,)))


def inverse(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors that undo `r`."""
    return normalize(real_rows(r, "r", 4) * _REVERSE, out)


def apply(r: ArrayLike, v: ArrayLike, out: Rows | None = None) -> Rows:
    """The sandwich on (..., 3) vectors, or on bivectors, whose components turn alike."""
    return _run(_kernels.apply, out, r=(r, (4,)), v=(v, (3,)))


def exp(b: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors of (..., 3) bivectors."""
    return _run(_kernels.exp, out, b=(b, (3,)))


def log(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The (..., 3) bivectors whose exp is `r`, sign included."""
    return _run(_kernels.log, out, r=(r, (4,)))


def power(r: ArrayLike, t: ArrayLike, out: Rows | None = None) -> Rows:
    """r ** t: the same planes with the angles times `t`."""
    return _run(_kernels.power, out, r=(r, (4,)), t=(t, ()))


def slerp(a: ArrayLike, b: ArrayLike, t: ArrayLike, shortest: bool = True, out: Rows | None = None) -> Rows:
    """The attitudes a fraction `t` of the way from `a` to `b`, as Rotor3.slerp."""
    kernel = _kernels.slerp_shortest if shortest else _kernels.slerp_by_sign
    return _run(kernel, out, a=(a, (4,)), b=(b, (4,)), t=(t, ()))


def nlerp(a: ArrayLike, b: ArrayLike, t: ArrayLike, out: Rows | None = None) -> Rows:
    """The paths of slerp, cheaper, as Rotor3.nlerp."""
    return _run(_kernels.nlerp, out, a=(a, (4,)), b=(b, (4,)), t=(t, ()))


def rotate_towards(r: ArrayLike, to: ArrayLike, max_angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Turns of at most `max_angle` from `r` towards `to`; exactly `to` once that is in reach."""
    _refuse_negatives(max_angle=max_angle)
    return _run(_kernels.rotate_towards, out, r=(r, (4,)), to=(to, (4,)), max_angle=(max_angle, ()))


def damp(r: ArrayLike, to: ArrayLike, half_life: ArrayLike, dt: ArrayLike, out: Rows | None = None) -> Rows:
    """`r` after following `to` for `dt` seconds, halving the gap every `half_life`, as Rotor3.damp."""
    _refuse_negatives(half_life=half_life, dt=dt)
    return _run(_kernels.damp, out, r=(r, (4,)), to=(to, (4,)), half_life=(half_life, ()), dt=(dt, ()))


def integrate(
    r: ArrayLike,
    rate: ArrayLike,
    dt: ArrayLike,
    space: Literal["world", "body", "local"] = "world",
    out: Rows | None = None,
) -> Rows:
    """The attitudes after `dt` seconds at constant (..., 3) angular velocities, as Rotor3.integrate."""
    if space not in ("world", "body", "local"):
        raise ValueError(f"space must be 'world', 'body' or 'local', not {space!r}")
    kernel = _kernels.integrate_in_world if space == "world" else _kernels.integrate_in_body
    return _run(kernel, out, r=(r, (4,)), rate=(rate, (3,)), dt=(dt, ()))


def swing_twist(r: ArrayLike, axis: ArrayLike) -> tuple[Rows, Rows]:
    """(swings, twists about `axis`), whose products are `r`, as Rotor3.swing_twist."""
    _refuse_zeros(axis=axis)
    twists = _run(_kernels.twist, None, r=(r, (4,)), axis=(axis, (3,)))
    return compose(r, twists * _REVERSE), twists


def isclose(a: ArrayLike, b: ArrayLike, tolerance: ArrayLike = 1e-9) -> NDArray[np.bool_]:
    """Whether the attitudes are at most `tolerance` radians apart, whatever the signs."""
    _refuse_negatives(tolerance=tolerance)
    return np.less_equal(angle_to(a, b), tolerance)


def angle_to(a: ArrayLike, b: ArrayLike, out: Rows | None = None) -> Rows:
    """The angles of the shortest turns from `a` to `b`, in [0, pi]."""
    return _run(_kernels.angle_to, out, a=(a, (4,)), b=(b, (4,)))


def between(a: ArrayLike, b: ArrayLike, plane: ArrayLike | None = None, out: Rows | None = None) -> Rows:
    """The shortest turns of directions `a` onto `b`, as Rotor3.between. A zero vector is refused."""
    plane = _NO_PLANE if plane is None else plane
    rotors = _run(_kernels.between, None, a=(a, (3,)), b=(b, (3,)), plane=(plane, (3,)))
    index = _first_refused(rotors, np.asarray(a), np.asarray(b))
    if index is not None:
        raise ValueError(
            f"{_row_name('a', index)} or {_row_name('b', index)} is zero, so it has no direction"
        )
    return _deliver(rotors, out)


def look_rotation(forward: ArrayLike, up: ArrayLike = _UP, out: Rows | None = None) -> Rows:
    """The attitudes whose -z points along `forward` and whose y is nearest to `up`. Zero is refused."""
    _refuse_zeros(forward=forward, up=up)
    return _run(_kernels.look_rotation, out, forward=(forward, (3,)), up=(up, (3,)))


def from_plane_angle(plane: ArrayLike, angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Turns by `angle` in (..., 3) planes of any magnitude but zero."""
    _refuse_zeros(plane=plane)
    return _run(_kernels.from_plane_angle, out, plane=(plane, (3,)), angle=(angle, ()))


def from_axis_angle(axis: ArrayLike, angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Right-handed turns by `angle` about (..., 3) axes of any length but zero."""
    _refuse_zeros(axis=axis)
    return _run(_kernels.from_plane_angle, out, axis=(axis, (3,)), angle=(angle, ()))


def to_axis_angle(r: ArrayLike) -> tuple[Rows, Rows]:
    """The unit axes, which are also the parts of Rotor3.plane, and the angles, as Rotor3.angle."""
    both = _run(_kernels.axis_angle, None, r=(r, (4,)))
    return both[..., :3], both[..., 3]


def from_reflections(a: ArrayLike, b: ArrayLike, out: Rows | None = None) -> Rows:
    """The mirrors with normals `a`, then those with normals `b`. A zero normal is refused."""
    _refuse_zeros(a=a, b=b)
    return _run(_kernels.from_reflections, out, a=(a, (3,)), b=(b, (3,)))


def to_gl(r: ArrayLike) -> NDArray[np.float32]:
    """A (..., 4, 4) float32 array whose bytes are column-major mat4s."""
    turns = to_matrix(r)
    matrices = np.zeros((*turns.shape[:-2], 4, 4), np.float32)
    matrices[..., :3, :3], matrices[..., 3, 3] = turns.swapaxes(-1, -2), 1
    return matrices


def to_matrix(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The (..., 3, 3) matrices, for column vectors."""
    return _run(_kernels.to_matrix, out, r=(r, (4,)))


def from_matrix(m: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors nearest to (..., 3, 3) rotation matrices. A reflection or a scaled matrix is refused."""
    matrices = real_rows(m, "m", 3, 3)
    rotors = _run(_kernels.from_matrix, None, m=(matrices, (3, 3)))
    index = _first_refused(rotors, *np.moveaxis(matrices, -2, 0))
    if index is not None:
        raise not_a_rotation(_row_name("m", index), matrices[index])
    return _deliver(rotors, out)


def to_quat(r: ArrayLike, scalar_first: bool = False, out: Rows | None = None) -> Rows:
    """The quaternions (x, y, z, w), or (w, x, y, z) with `scalar_first`."""
    quaternions = inverse(r)
    return _deliver(quaternions if scalar_first else np.roll(quaternions, -1, axis=-1), out)


def from_quat(q: ArrayLike, scalar_first: bool = False, out: Rows | None = None) -> Rows:
    """The rotors of quaternions (x, y, z, w), or (w, x, y, z) with `scalar_first`. Zero is refused."""
    quaternions = real_rows(q, "q", 4)
    rotors = inverse(quaternions if scalar_first else np.roll(quaternions, 1, axis=-1))
    index = _first_refused(rotors, quaternions)
    if index is not None:
        raise ValueError(f"{_row_name('q', index)} is zero, so it is no rotation")
    return _deliver(rotors, out)


def to_rotvec(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The axes times the angles, as Rotor3.to_rotvec."""
    return _deliver(-2 * log(r), out)


def from_rotvec(v: ArrayLike, out: Rows | None = None) -> Rows:
    """Right-handed turns about (..., 3) vectors by their lengths."""
    return exp(-0.5 * real_rows(v, "v", 3), out)


def to_euler(seq: str, r: ArrayLike, degrees: bool = False, out: Rows | None = None) -> Rows:
    """The (..., 3) Euler angles, as Rotor3.to_euler."""
    angles = _run(_kernels.to_euler, None, seq=(euler_order(seq), (4,)), r=(r, (4,)))
    return _deliver(np.degrees(angles) if degrees else angles, out)


def from_euler(seq: str, angles: ArrayLike, degrees: bool = False, out: Rows | None = None) -> Rows:
    """The rotors of (..., len(seq)) Euler angles, as Rotor3.from_euler."""
    seq, angles = padded_euler(seq, angles)
    radians = np.radians(real_rows(angles, "angles", 3)) if degrees else angles
    return _run(_kernels.from_euler, out, seq=(euler_order(seq), (4,)), angles=(radians, (3,)))


def random(count: int, seed: "int | np.random.Generator | None" = None) -> Rows:
    """`count` uniformly random rotors. `seed` is an integer, or a generator to draw from."""
    return normalize(np.random.default_rng(seed).standard_normal((count, 4)))
