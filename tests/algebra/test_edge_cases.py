"""Inputs on which rotation libraries commonly fail, on the scalar and the array path alike."""

from math import inf, nan, pi
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import polar

from rotorkit import Bivector3, Rotor3, Vec3, Versor3, batch
from support.rotations import EULER_ORDERS, X, Y, Z, assert_close, random_directions, random_rotors, turn

ONE = Rotor3.identity()

SCALAR_PATH = SimpleNamespace(
    between=Rotor3.between,
    slerp=Rotor3.slerp,
    angle_to=Rotor3.angle_to,
    log=Rotor3.log,
    power=pow,
    from_quat=Rotor3.from_quat,
    from_matrix=Rotor3.from_matrix,
    apply=Rotor3.apply,
    to_euler=lambda seq, r, degrees=False: r.to_euler(seq, degrees),
)


@pytest.fixture(params=[SCALAR_PATH, batch], ids=["scalar", "array"])
def path(request, each_build):
    return request.param


def landing(rotor, start):
    assert_close(np.linalg.norm(rotor), 1)
    return Rotor3(*rotor).apply(start)


def test_between_each_axis_and_its_opposite(path):
    for axis in np.vstack([np.eye(3), -np.eye(3)]):
        assert_close(landing(path.between(axis, -axis), axis), -axis)


def test_between_a_vector_and_itself_is_the_identity(path, rng):
    for v in rng.standard_normal((50, 3)):
        assert tuple(path.between(v, v)) == (1, 0, 0, 0)


def test_between_at_extreme_lengths(path, rng):
    a, b = random_directions(rng, 2)
    sizes = [1e-300, 1e-150, 1e-100, 1, 1e100, 1e150, 1e300]
    for first in sizes:
        for second in sizes:
            assert_close(landing(path.between(a * first, b * second), a), b)
            assert_close(landing(path.between(a * first, -a * second), a), -a)


def test_between_just_short_of_opposite(path, rng):
    for a, other in zip(random_directions(rng, 40), random_directions(rng, 40), strict=True):
        side = np.cross(a, other) / np.linalg.norm(np.cross(a, other))
        for gap in np.logspace(-1, -17, 33):
            b = -a * np.cos(gap) + side * np.sin(gap)
            assert_close(landing(path.between(a, b), a), b)


def test_a_plane_settles_a_half_turn_and_nothing_else(path, rng):
    assert_close(path.between(X, (-1, 0, 0), Bivector3(0, 0, 2)), turn(Z, 180))
    assert_close(path.between(X, (-1, 0, 0), Bivector3(5, 0, -2)), turn(Z, -180))
    assert_close(path.between(X, (-1, 0, 0), Bivector3(1, 0, 0)), turn(Y, 180))
    assert_close(path.between(X, Y, Bivector3(1, 0, 0)), turn(Z, 90))
    for a in random_directions(rng, 20):
        for tilt in np.logspace(0, -17, 18):
            assert_close(landing(path.between(a, -a, a + tilt * rng.standard_normal(3)), a), -a)


def test_slerp_takes_the_short_way_unless_told(path):
    a, b = turn(Z, 10), turn(Z, 350)
    assert_close(path.slerp(a, b, 0.5), ONE)
    assert_close(path.slerp(a, b, 0.5, shortest=False), turn(Z, 180))


def test_slerp_to_its_own_negative_stands_still(path, rng):
    for r in random_rotors(rng, 20):
        assert_close(path.slerp(r, -r, 0.3), r)
        assert_close(path.slerp(r, -r, 0.5, shortest=False), turn(Z, 180) * r)


def test_slerp_between_nearly_equal_rotors(path):
    a = turn((1, 2, 3), 40)
    halfway = path.slerp(a, Rotor3.from_axis_angle(X, 1e-12) * a, 0.5)
    assert_close(halfway, Rotor3.from_axis_angle(X, 5e-13) * a, 1e-15)


def test_slerp_extrapolates(path):
    assert_close(path.slerp(turn(Z, 10), turn(Z, 30), 2.5), turn(Z, 60))
    assert_close(path.slerp(turn(Z, 10), turn(Z, 30), -1), turn(Z, -10))


@pytest.mark.parametrize("angle", [1e-10, 1e-200])
def test_tiny_turns_keep_their_digits(path, angle):
    r = Rotor3.from_axis_angle((2, 3, 6), angle)
    assert_close(r.angle / angle, 1)
    assert_close(path.angle_to(ONE, r) / angle, 1)
    assert_close(np.asarray(path.log(r)) / angle, np.array((2, 3, 6)) / -14)


@pytest.mark.parametrize("r", [ONE, -ONE, Rotor3(-1, 1e-320, 0, 0)])
def test_one_and_minus_one_have_a_plane_a_log_and_a_root(path, r):
    assert r.plane.magnitude() == 1
    assert_close(Rotor3.from_plane_angle(r.plane, r.angle), r)
    assert_close(Rotor3.from_axis_angle(*r.to_axis_angle()), r)
    assert_close(Bivector3(*path.log(r)).exp(), r)
    root = Rotor3(*path.power(r, 0.5))
    assert_close(root * root, r)


def test_rounded_quaternion_on_integers(path):
    assert_close(path.apply(path.from_quat((0, 0.7071, 0, 0.7071)), np.array([1, 0, 0])), (0, 0, -1))


def test_from_matrix_of_half_turns(path, rng):
    for axis in [*np.eye(3), *random_directions(rng, 100)]:
        rotor = np.asarray(path.from_matrix(2 * np.outer(axis, axis) - np.eye(3)))
        assert_close(rotor * np.sign(rotor[1:] @ axis), (0, *axis), 1e-15)


def test_from_matrix_of_a_rounded_rotation_is_the_nearest(path, rng):
    for r in random_rotors(rng, 100):
        rounded = r.to_matrix().round(4)
        assert_close(Rotor3(*path.from_matrix(rounded)).to_matrix(), polar(rounded)[0])


def test_from_matrix_refuses_reflections_and_scales(path):
    with pytest.raises(ValueError, match="Versor3"):
        path.from_matrix(np.diag([1, -1, 1]))
    for scale in (2, 1.01, 0, -3, 1e200):
        with pytest.raises(ValueError, match="Transform"):
            path.from_matrix(np.eye(3) * scale)


@pytest.mark.parametrize("seq", EULER_ORDERS)
def test_to_euler_at_and_near_the_poles(path, rng, seq):
    for pole in (0, pi) if seq[0] == seq[2] else (-pi / 2, pi / 2):
        for offset in (0, 1e-9, -1e-9, 1e-15):
            first, third = rng.uniform(-pi, pi, 2)
            r = Rotor3.from_euler(seq, (first, pole + offset, third))
            angles = path.to_euler(seq, r)
            assert Rotor3.from_euler(seq, angles).isclose(r, 1e-14)
            assert offset or angles[2] == 0


def test_yaw_past_ninety_degrees_reads_back(path):
    assert_close(path.to_euler("YXZ", turn(Y, 100), degrees=True), (100, 0, 0), 1e-13)


def test_look_rotation_straight_up_or_down():
    assert_close(Rotor3.look_rotation(Y), turn(X, 90))
    assert_close(Rotor3.look_rotation((0, -5, 0)), turn(X, -90))
    assert_close(Rotor3.look_rotation(X, up=X).apply((0, 0, -1)), X)
    for tilt in np.logspace(-3, -17, 15):
        forward = Vec3(tilt, 1, tilt).normalized()
        assert_close(Rotor3.look_rotation(forward).apply((0, 0, -1)), forward)


def test_ten_million_products_stay_unit():
    r, step = ONE, turn((1, 2, 3), 1.2345)
    for _ in range(10_000_000):
        r = step * r
    assert_close(np.linalg.norm(r), 1)


def test_repeated_array_products_stay_unit(each_build):
    rotors, steps = batch.random(1000, seed=1), batch.random(1000, seed=2)
    for _ in range(10_000):
        batch.compose(steps, rotors, out=rotors)
    assert_close(np.linalg.norm(rotors, axis=1), 1)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: Rotor3(nan, 0, 0, 0), ValueError, "finite"),
        (lambda: Rotor3(1, inf, 0, 0), ValueError, "finite"),
        (lambda: Rotor3(0, 0, 0, 0), ValueError, "zero"),
        (lambda: Rotor3("1", 0, 0, 0), TypeError, "s must be a number"),
        (lambda: Rotor3(10**400, 0, 0, 0), ValueError, "too large"),
        (lambda: Vec3(np.complex128(1j), 0, 0), TypeError, "x must be a number"),
        (lambda: Rotor3.from_axis_angle((0, 0, 0), 1), ValueError, "axis is zero"),
        (lambda: Rotor3.from_axis_angle((inf, 0, 0), 1), ValueError, "axis must be finite"),
        (lambda: Rotor3.from_axis_angle(X, nan), ValueError, "angle must be finite"),
        (lambda: Rotor3.from_axis_angle((1, 0), 1), ValueError, "3 numbers"),
        (lambda: Rotor3.from_axis_angle("xyz", 1), TypeError, "sequence of 3"),
        (lambda: Rotor3.from_axis_angle(Bivector3(0, 0, 1), 1), TypeError, "dual"),
        (lambda: Rotor3.from_plane_angle(Vec3(0, 0, 1), 1), TypeError, "dual"),
        (lambda: Rotor3.from_quat((0, 0, 0, 0)), ValueError, "q is zero"),
        (lambda: Rotor3.from_matrix(np.eye(4)), ValueError, "shape"),
        (lambda: Rotor3.from_matrix(np.full((3, 3), nan)), ValueError, "finite"),
        (lambda: Versor3.from_matrix(np.eye(3) * 2), ValueError, "Transform"),
        (lambda: Rotor3.from_euler("XYz", X), ValueError, "intrinsic"),
        (lambda: Rotor3.between(X, (0, 0, 0)), ValueError, "b is zero"),
        (lambda: Bivector3(nan, 0, 0).exp(), ValueError, "finite"),
        (lambda: ONE.slerp((1, 0, 0, 0), 0.5), TypeError, "from_quat"),
        (lambda: ONE.integrate((1e308, 0, 0), 1e308), ValueError, "too large"),
        (lambda: ONE.integrate(X, 1, "parent"), ValueError, "space"),
        (lambda: ONE.damp(ONE, 1, -1), ValueError, "dt"),
        (lambda: ONE * Vec3(*X), TypeError, "apply"),
        (lambda: ONE * np.zeros((5, 3)), TypeError, "apply"),
        (lambda: np.zeros(4) * ONE, TypeError, "apply"),
        (lambda: Versor3.mirror(X) * X, TypeError, "apply"),
        (lambda: Vec3(0, 0, 0).normalized(), ValueError, "zero"),
        (lambda: Vec3(*X) + Bivector3(*X), TypeError, "Bivector3"),
        (lambda: batch.between([X, (0, 0, 0)], Y), ValueError, r"a\[1\]"),
        (lambda: batch.from_quat([(0, 0, 0, 1), (0, 0, 0, 0)]), ValueError, r"q\[1\] is zero"),
        (lambda: batch.compose(np.ones((2, 3)), ONE), ValueError, r"b must have shape \(..., 4\)"),
        (lambda: batch.exp(["1", "2", "3"]), TypeError, "real numbers"),
        (lambda: batch.mean(np.empty((0, 4))), ValueError, "empty"),
        (lambda: batch.mean([ONE, ONE], [1, -1]), ValueError, "weights"),
        (lambda: batch.best_fit([X, Y], [X]), ValueError, "2 vectors"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_cross_product_of_a_vector_with_itself_is_no_axis(rng):
    # A fused multiply-add would leave the rounding error of one product, which has a direction.
    for v in map(Vec3, rng.standard_normal((20, 3))):
        assert v.cross(v) == (0, 0, 0)
        with pytest.raises(ValueError, match="zero"):
            Rotor3.from_axis_angle(v.cross(v), 1)
        with pytest.raises(ValueError, match="zero"):
            Rotor3.from_plane_angle(v ^ v, 1)
