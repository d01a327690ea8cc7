"""The functions of `rotorkit.batch` that give one result for each row."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._arrays import euler_order, not_a_rotation, padded_euler, real_rows
from .._core.lanes._dispatch import load_kernels
from ._gufunc import RowFunction, may_hold_nan
from ._operands import Constant, Rows, deliver, first_refused, refuse_negatives, row_name

if TYPE_CHECKING:

    class _Kernels:
        def __getattr__(self, name: str) -> RowFunction: ...


_kernels: "_Kernels" = load_kernels("rotorkit.batch._kernels")  # type: ignore[assignment]
_NO_PLANE = Constant((0, 0, 0))
_UP = Constant((0, 1, 0))


def normalize(r: ArrayLike, out: Rows | None = None) -> Rows:
    """Each row scaled to unit length."""
    return _kernels.normalize.run(out, r)


def compose(b: ArrayLike, a: ArrayLike, out: Rows | None = None) -> Rows:
    """The products b * a: a, then b."""
    return _kernels.compose.run(out, b, a)


def inverse(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors that undo `r`."""
    return _kernels.inverse.run(out, r)


def apply(r: ArrayLike, v: ArrayLike, out: Rows | None = None) -> Rows:
    """The sandwich on (..., 3) vectors, or on bivectors, whose components turn alike."""
    return _kernels.apply.run(out, r, v)


def exp(b: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors of (..., 3) bivectors."""
    return _kernels.exp.run(out, b)


def log(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The (..., 3) bivectors whose exp is `r`, sign included."""
    return _kernels.log.run(out, r)


def power(r: ArrayLike, t: ArrayLike, out: Rows | None = None) -> Rows:
    """r ** t: the same planes with the angles times `t`."""
    return _kernels.power.run(out, r, t)


def slerp(a: ArrayLike, b: ArrayLike, t: ArrayLike, shortest: bool = True, out: Rows | None = None) -> Rows:
    """The attitudes a fraction `t` of the way from `a` to `b`, as Rotor3.slerp."""
    kernel = _kernels.slerp_shortest if shortest else _kernels.slerp_by_sign
    return kernel.run(out, a, b, t)


def nlerp(a: ArrayLike, b: ArrayLike, t: ArrayLike, out: Rows | None = None) -> Rows:
    """The paths of slerp, cheaper, as Rotor3.nlerp."""
    return _kernels.nlerp.run(out, a, b, t)


def rotate_towards(r: ArrayLike, to: ArrayLike, max_angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Turns of at most `max_angle` from `r` towards `to`; exactly `to` once that is in reach."""
    return _kernels.rotate_towards.run(out, r, to, max_angle)


def damp(r: ArrayLike, to: ArrayLike, half_life: ArrayLike, dt: ArrayLike, out: Rows | None = None) -> Rows:
    """`r` after following `to` for `dt` seconds, halving the gap every `half_life`, as Rotor3.damp."""
    return _kernels.damp.run(out, r, to, half_life, dt)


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
    return kernel.run(out, r, rate, dt)


def swing_twist(r: ArrayLike, axis: ArrayLike) -> tuple[Rows, Rows]:
    """(swings, twists about `axis`), whose products are `r`, as Rotor3.swing_twist."""
    twists = _kernels.twist.run(None, r, axis)
    return _kernels.swing.run(None, r, twists), twists


def isclose(a: ArrayLike, b: ArrayLike, tolerance: ArrayLike = 1e-9) -> NDArray[np.bool_]:
    """Whether the attitudes are at most `tolerance` radians apart, whatever the signs."""
    if type(tolerance) is not float or tolerance < 0:
        refuse_negatives("tolerance", tolerance)
    return np.less_equal(angle_to(a, b), tolerance)


def angle_to(a: ArrayLike, b: ArrayLike, out: Rows | None = None) -> Rows:
    """The angles of the shortest turns from `a` to `b`, in [0, pi]."""
    return _kernels.angle_to.run(out, a, b)


def length(v: ArrayLike, out: Rows | None = None) -> Rows:
    """The lengths of (..., 3) vectors."""
    return _kernels.lengths.run(out, v)


def direction(v: ArrayLike, default: ArrayLike | None = None, out: Rows | None = None) -> Rows:
    """(..., 3) vectors scaled to unit length. A zero vector gives `default`, and without that is refused."""
    return _kernels.directions.run(out, v) if default is None else _kernels.directions_or.run(out, v, default)


def between(a: ArrayLike, b: ArrayLike, plane: ArrayLike | None = None, out: Rows | None = None) -> Rows:
    """The shortest turns of directions `a` onto `b`, as Rotor3.between. A zero vector is refused."""
    plane = _NO_PLANE if plane is None else plane
    rotors = _kernels.between.run(None, a, b, plane)
    index = first_refused(rotors, np.asarray(a), np.asarray(b)) if may_hold_nan(rotors) else None
    if index is not None:
        raise ValueError(f"{row_name('a', index)} or {row_name('b', index)} is zero, so it has no direction")
    return deliver(rotors, out)


def look_rotation(forward: ArrayLike, up: ArrayLike = _UP, out: Rows | None = None) -> Rows:
    """The attitudes whose -z points along `forward` and whose y is nearest to `up`. Zero is refused."""
    return _kernels.look_rotation.run(out, forward, up)


def from_plane_angle(plane: ArrayLike, angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Turns by `angle` in (..., 3) planes of any magnitude but zero."""
    return _kernels.from_plane_angle.run(out, plane, angle)


def from_axis_angle(axis: ArrayLike, angle: ArrayLike, out: Rows | None = None) -> Rows:
    """Right-handed turns by `angle` about (..., 3) axes of any length but zero."""
    return _kernels.from_axis_angle.run(out, axis, angle)


def to_axis_angle(r: ArrayLike) -> tuple[Rows, Rows]:
    """The unit axes, which are also the parts of Rotor3.plane, and the angles, as Rotor3.angle."""
    both = _kernels.axis_angle.run(None, r)
    return both[..., :3], both[..., 3]


def from_reflections(a: ArrayLike, b: ArrayLike, out: Rows | None = None) -> Rows:
    """The mirrors with normals `a`, then those with normals `b`. A zero normal is refused."""
    return _kernels.from_reflections.run(out, a, b)


def to_gl(r: ArrayLike) -> NDArray[np.float32]:
    """A (..., 4, 4) float32 array whose bytes are column-major mat4s."""
    return _kernels.to_gl.run_to_float32(r)


def to_matrix(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The (..., 3, 3) matrices, for column vectors."""
    return _kernels.to_matrix.run(out, r)


def from_matrix(m: ArrayLike, out: Rows | None = None) -> Rows:
    """The rotors nearest to (..., 3, 3) rotation matrices. A reflection or a scaled matrix is refused."""
    rotors = _kernels.from_matrix.run(None, m)
    if may_hold_nan(rotors):
        matrices = real_rows(m, "m", 3, 3)
        if (index := first_refused(rotors, *np.moveaxis(matrices, -2, 0))) is not None:
            raise not_a_rotation(row_name("m", index), matrices[index])
    return deliver(rotors, out)


def to_quat(r: ArrayLike, scalar_first: bool = False, out: Rows | None = None) -> Rows:
    """The quaternions (x, y, z, w), or (w, x, y, z) with `scalar_first`."""
    return (_kernels.inverse if scalar_first else _kernels.to_quat).run(out, r)


def from_quat(q: ArrayLike, scalar_first: bool = False, out: Rows | None = None) -> Rows:
    """The rotors of quaternions (x, y, z, w), or (w, x, y, z) with `scalar_first`. Zero is refused."""
    rotors = (_kernels.from_quat_scalar_first if scalar_first else _kernels.from_quat).run(None, q)
    index = first_refused(rotors, real_rows(q, "q", 4)) if may_hold_nan(rotors) else None
    if index is not None:
        raise ValueError(f"{row_name('q', index)} is zero, so it is no rotation")
    return deliver(rotors, out)


def to_rotvec(r: ArrayLike, out: Rows | None = None) -> Rows:
    """The axes times the angles, as Rotor3.to_rotvec."""
    return _kernels.to_rotvec.run(out, r)


def from_rotvec(v: ArrayLike, out: Rows | None = None) -> Rows:
    """Right-handed turns about (..., 3) vectors by their lengths."""
    return _kernels.from_rotvec.run(out, v)


def to_euler(seq: str, r: ArrayLike, degrees: bool = False, out: Rows | None = None) -> Rows:
    """The (..., 3) Euler angles, as Rotor3.to_euler."""
    angles = _kernels.to_euler.run(None, euler_order(seq), r)
    return deliver(np.degrees(angles) if degrees else angles, out)


def from_euler(seq: str, angles: ArrayLike, degrees: bool = False, out: Rows | None = None) -> Rows:
    """The rotors of (..., len(seq)) Euler angles, as Rotor3.from_euler."""
    seq, angles = padded_euler(seq, angles)
    radians = np.radians(real_rows(angles, "angles", 3)) if degrees else angles
    return _kernels.from_euler.run(out, euler_order(seq), radians)


def random(count: int, seed: "int | np.random.Generator | None" = None) -> Rows:
    """`count` uniformly random rotors. `seed` is an integer, or a generator to draw from."""
    return normalize(np.random.default_rng(seed).standard_normal((count, 4)))
