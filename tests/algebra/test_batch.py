import math

import numpy as np
import pytest

from rotorkit import Bivector3, Rotor3, Vec3, batch
from support.rotations import X, Y, Z, assert_close, turn

pytestmark = pytest.mark.usefixtures("each_build")
COUNT = 131  # two staged blocks and a ragged end


def amounts(values):
    """Infinity is a good angle or half-life, so where the tests mean a bad one it is NaN."""
    return np.where(np.isinf(values), np.nan, np.maximum(values, 0))


# Each array function, the kinds of its operands, and its scalar twin.
FUNCTIONS = {
    "normalize": (batch.normalize, "r", lambda r: r),
    "compose": (batch.compose, "rr", lambda b, a: b * a),
    "inverse": (batch.inverse, "r", Rotor3.inverse),
    "apply": (batch.apply, "rv", Rotor3.apply),
    "exp": (batch.exp, "v", lambda b: Bivector3(*b).exp()),
    "log": (batch.log, "r", Rotor3.log),
    "power": (batch.power, "rt", pow),
    "slerp": (batch.slerp, "rrt", Rotor3.slerp),
    "slerp_by_sign": (
        lambda *rows, out=None: batch.slerp(*rows, shortest=False, out=out),
        "rrt",
        lambda a, b, t: a.slerp(b, t, shortest=False),
    ),
    "angle_to": (batch.angle_to, "rr", Rotor3.angle_to),
    "length": (batch.length, "v", np.linalg.norm),
    "direction": (batch.direction, "v", lambda v: Vec3(v).normalized()),
    "direction_or": (
        lambda v, out=None: batch.direction(v, Vec3(X), out),
        "v",
        lambda v: v / np.linalg.norm(v),
    ),
    "between": (batch.between, "vv", Rotor3.between),
    "nlerp": (batch.nlerp, "rrt", Rotor3.nlerp),
    "look_rotation": (batch.look_rotation, "vv", Rotor3.look_rotation),
    "from_axis_angle": (batch.from_axis_angle, "vt", Rotor3.from_axis_angle),
    "from_plane_angle": (batch.from_plane_angle, "vt", Rotor3.from_plane_angle),
    "from_reflections": (batch.from_reflections, "vv", Rotor3.from_reflections),
    "rotate_towards": (
        lambda r, to, t, out=None: batch.rotate_towards(r, to, amounts(2 * np.abs(t)), out),
        "rrt",
        lambda r, to, t: r.rotate_towards(to, 2 * abs(t)),
    ),
    "damp": (
        lambda r, to, life, dt, out=None: batch.damp(r, to, amounts(life), np.abs(dt), out),
        "rrtt",
        lambda r, to, life, dt: r.damp(to, max(life, 0), abs(dt)),
    ),
    "integrate": (batch.integrate, "rvt", Rotor3.integrate),
    "integrate_in_body": (
        lambda *rows, out=None: batch.integrate(*rows, "body", out),
        "rvt",
        lambda r, rate, dt: r.integrate(rate, dt, "body"),
    ),
    "to_matrix": (batch.to_matrix, "r", Rotor3.to_matrix),
    "from_matrix": (batch.from_matrix, "m", Rotor3.from_matrix),
    "to_quat": (batch.to_quat, "r", Rotor3.to_quat),
    "from_quat": (batch.from_quat, "r", lambda q: Rotor3.from_quat(tuple(q))),
    "to_rotvec": (batch.to_rotvec, "r", Rotor3.to_rotvec),
    "from_rotvec": (batch.from_rotvec, "v", Rotor3.from_rotvec),
    "to_euler": (lambda r, out=None: batch.to_euler("YXZ", r, out=out), "r", lambda r: r.to_euler("YXZ")),
    "from_euler": (
        lambda angles, out=None: batch.from_euler("zxz", angles, out=out),
        "v",
        lambda angles: Rotor3.from_euler("zxz", angles),
    ),
}


@pytest.fixture(params=FUNCTIONS)
def case(request, rng):
    """(function, operands, what the scalar path gives for each row)."""
    function, kinds, scalar = FUNCTIONS[request.param]
    make = {
        "r": lambda: rng.standard_normal((COUNT, 4)),
        "v": lambda: rng.standard_normal((COUNT, 3)),
        "t": lambda: rng.uniform(-1, 2, COUNT),
        "m": lambda: batch.to_matrix(batch.random(COUNT, rng)),
    }
    operands = [make[kind]() for kind in kinds]
    columns = [
        [Rotor3(*row) for row in rows] if kind == "r" else rows
        for kind, rows in zip(kinds, operands, strict=True)
    ]
    return function, operands, np.array([scalar(*row) for row in zip(*columns, strict=True)])


def test_agrees_with_the_scalar_path_at_every_length(case):
    function, operands, expected = case
    for count in (0, 1, 3, 4, 5, COUNT):
        result = function(*(rows[:count] for rows in operands))
        assert result.shape == expected[:count].shape
        assert_close(result, expected[:count])


def test_any_strides(case):
    function, operands, expected = case
    for arrange in (np.asfortranarray, lambda rows: np.repeat(rows, 2, axis=0)[::2], misaligned, big_endian):
        out = arrange(np.zeros_like(expected))
        assert function(*map(arrange, operands), out=out) is out
        assert_close(out, expected)
    assert_close(function(*(rows[::-1] for rows in operands)), expected[::-1])


def misaligned(rows):
    shifted = np.zeros(rows.nbytes + 1, np.uint8)[1:].view(np.float64).reshape(rows.shape)
    shifted[...] = rows
    return shifted


def big_endian(rows):
    return rows.astype(">f8")


def test_float32_is_computed_in_float64_and_rounded(case):
    function, operands, _ = case
    singles = [rows.astype(np.float32) for rows in operands]
    result = function(*singles)
    assert result.dtype == np.float32
    wide = function(*(rows.astype(np.float64) for rows in singles))
    np.testing.assert_allclose(result, wide, rtol=2**-23, atol=1e-14)


@pytest.mark.parametrize("poison", [np.nan, np.inf])
def test_a_bad_row_touches_no_other(case, poison):
    function, operands, _ = case
    clean = function(*operands)
    for spoiled in range(len(operands)):
        copies = [rows.copy() for rows in operands]
        copies[spoiled].reshape(COUNT, -1)[5, 0] = poison
        result = function(*copies)
        assert np.isnan(result[5]).all() if np.isnan(poison) else not np.isfinite(result[5]).any()
        assert np.array_equal(np.delete(result, 5, axis=0), np.delete(clean, 5, axis=0))


def test_a_bad_out_is_refused_and_left_alone(case):
    function, operands, expected = case
    frozen = np.zeros_like(expected)
    frozen.flags.writeable = False
    for out in (frozen, np.zeros_like(expected[1:]), np.zeros_like(expected, dtype=int), [0]):
        with pytest.raises((TypeError, ValueError)):
            function(*operands, out=out)
        assert not np.any(out)


def test_broadcasting():
    rotors, vectors = batch.random(6, seed=1), np.arange(27.0).reshape(9, 3) / 27
    expected = [[Rotor3(*r).apply(v) for v in vectors] for r in rotors]
    assert_close(batch.apply(rotors[:, None], vectors), expected)
    assert_close(Rotor3(*rotors[2]).apply(vectors), expected[2])
    assert_close(batch.slerp(turn(Z, 0), turn(Z, 80), [0, 0.25, 1]), [turn(Z, 0), turn(Z, 20), turn(Z, 80)])


def test_out_may_overlap_the_inputs():
    for count in (3, 8, COUNT):
        rotors = batch.random(count + 1, seed=1)
        for b, a, out in (np.s_[1:, :-1, 1:], np.s_[:-1, :-1, 1:], np.s_[::-1, :, :], np.s_[0, :, :]):
            scratch = rotors.copy()
            batch.compose(scratch[b], scratch[a], out=scratch[out])
            assert_close(scratch[out], batch.compose(rotors[b], rotors[a]))
        scratch = rotors.copy()
        batch.log(scratch, out=scratch[:, 1:])
        assert_close(scratch[:, 1:], batch.log(rotors))


def test_values_and_numbers_do_not_widen_float32():
    singles = batch.random(5, seed=1).astype(np.float32)
    assert batch.slerp(singles, turn(X, 3), 0.5).dtype == np.float32
    assert turn(X, 3).apply(singles[:, :3]).dtype == np.float32
    assert batch.compose(singles, batch.random(5, seed=2)).dtype == np.float64


def test_a_refused_row_leaves_out_untouched():
    out = np.zeros((2, 4))
    with pytest.raises(ValueError, match=r"m\[1\] is a reflection"):
        batch.from_matrix([np.eye(3), -np.eye(3)], out=out)
    assert not out.any()


def test_sine_and_cosine_match_the_c_library(rng):
    angles = np.concatenate(
        [rng.uniform(0, 10, 50_000), 10 ** rng.uniform(-20, 20, 50_000), np.arange(999) * np.pi / 4]
    )
    rotors = batch.exp(angles[:, None] * X)
    assert_close(rotors[:, :2], [(math.cos(angle), math.sin(angle)) for angle in angles], 3e-16)


def test_atan2_matches_the_c_library(rng):
    angles = np.concatenate([rng.uniform(0, np.pi, 50_000), 10 ** rng.uniform(-20, 0, 50_000)])
    rotors = np.zeros((len(angles), 4))
    rotors[:, 0], rotors[:, 1] = np.cos(angles), np.sin(angles)
    np.testing.assert_allclose(batch.log(rotors)[:, 0], np.arctan2(rotors[:, 1], rotors[:, 0]), rtol=7e-16)


def test_fits_of_stacked_sets_keep_nan_to_their_own_set():
    sets = np.array([[turn(Z, 10), turn(Z, 30)], [turn(X, 10), (np.nan, 0, 0, 0)]])
    means = batch.mean(sets)
    assert_close(means[0], turn(Z, 20))
    assert np.isnan(means[1]).all()
    fits = batch.best_fit([X, Y], [[Y, (-1, 0, 0)], [Y, (np.inf, 0, 0)]])
    assert_close(fits[0], turn(Z, 90))
    assert np.isnan(fits[1]).all()


def test_best_fit_of_vectors_on_one_line_is_the_shortest_turn():
    a, b = np.array((1, 2, 3)), np.array((-2, 0.5, 1))
    assert_close(batch.best_fit([a, -2 * a], [b, -2 * b]), Rotor3.between(a, b))
    assert_close(batch.best_fit([a * 1e-200], [b * 1e-200]), Rotor3.between(a, b))
    assert_close(batch.best_fit([(0, 0, 0)], [(0, 0, 0)]), Rotor3.identity())


def test_the_functions_whose_results_are_no_one_array_of_floats(rng):
    rows, axes = batch.random(COUNT, rng), rng.standard_normal((COUNT, 3))
    rows[:3], axes[2] = [(1, 0, 0, 0), (-1, 0, 0, 0), (0, 1, 0, 0)], Y
    rotors = [Rotor3(*row) for row in rows]
    pairs = [r.swing_twist(axis) for r, axis in zip(rotors, axes, strict=True)]
    assert_close(np.stack(batch.swing_twist(rows, axes), axis=1), pairs)
    assert_close(batch.to_axis_angle(rows)[0], [r.plane for r in rotors])
    assert_close(batch.to_axis_angle(rows)[1], [r.angle for r in rotors])
    assert_close(batch.to_gl(rows).ravel(), np.frombuffer(b"".join(r.to_gl() for r in rotors), "f4"), 1e-7)
    assert batch.isclose(rows, rows[0], 2).tolist() == [r.isclose(rotors[0], 2) for r in rotors]


def test_each_method_of_a_rotor_has_an_array_form():
    methods = {name for name, member in vars(Rotor3).items() if callable(member) and name[0] != "_"}
    assert methods - set(batch.__all__) == {"identity"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: batch.look_rotation([X, (0, 0, 0)]), r"forward\[1\] is zero"),
        (lambda: batch.look_rotation(X, (0, 0, 0)), "up is zero"),
        (lambda: batch.from_axis_angle([X, (0, 0, 0)], 1), r"axis\[1\] is zero"),
        (lambda: batch.from_plane_angle((0, 0, 0), [1, 2]), "plane is zero"),
        (lambda: batch.swing_twist(turn(X, 9), (0, 0, 0)), "axis is zero"),
        (lambda: batch.rotate_towards(turn(X, 9), turn(Y, 9), [1, -1]), r"max_angle\[1\] must be 0 or more"),
        (lambda: batch.damp(turn(X, 9), turn(Y, 9), 1, -1), "dt must be 0 or more"),
        (lambda: batch.integrate(turn(X, 9), X, 1, "parent"), "space"),
    ],
)
def test_what_the_scalar_call_refuses_is_refused_by_row(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_short_way_and_numpys_give_the_same_bits(case, dtype):
    function, operands, _ = case
    for count in (2, 7, 8, COUNT):
        rows = [values[:count].astype(dtype) for values in operands]
        general = function(*(values[None] for values in rows))[0]
        np.testing.assert_array_equal(function(*rows), general, strict=True)
        np.testing.assert_array_equal(function(*rows, out=np.empty_like(general)), general, strict=True)


def test_one_row_without_an_axis_of_rows(case):
    function, operands, expected = case
    single = function(*(values[0, ...] for values in operands))
    assert type(single) is type(expected[0])
    assert_close(single, expected[0])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("to", [turn(X, 70), (1, 2, 3.1, True), [1, 2, 3, 4], np.float32([1, 2, 3, 4])])
@pytest.mark.parametrize("t", [0.3, 1, np.float64(0.3), np.float32(0.3), np.array([0.3]), 2**62])
def test_constants_count_alike_on_either_way(dtype, to, t):
    rows = batch.random(6, seed=1).astype(dtype)
    np.testing.assert_array_equal(batch.slerp(rows, to, t), batch.slerp(rows[None], to, t)[0], strict=True)


def test_an_out_that_is_a_column_or_another_view_of_an_input():
    rows = batch.random(COUNT, seed=1)
    for input_of in (
        lambda block: block[:, ::-1],
        lambda block: block[-1],
        lambda block: block.reshape(4, COUNT).T,
    ):
        block = rows.copy()
        batch.compose(rows, input_of(block), out=block)
        assert_close(block, batch.compose(rows, input_of(rows)))
    block = rows.copy()
    assert_close(batch.power(rows, block.ravel()[:COUNT], out=block), batch.power(rows, rows.ravel()[:COUNT]))


def test_lengths_and_directions_of_any_size():
    vectors = np.array([[3, 4, 12], [3e-200, 4e-200, 12e-200], [3e300, 4e300, 12e300]])
    np.testing.assert_allclose(batch.length(vectors), [13, 13e-200, 13e300], rtol=1e-15)
    assert_close(batch.direction(vectors), [np.array([3, 4, 12]) / 13] * 3)


def test_a_zero_vector_has_the_default_direction_or_is_refused():
    vectors, out = np.array([[0, 2.0, 0], [0, -0.0, 0], [5e-324, 0, 0]]), np.full((3, 3), 7.0)
    with pytest.raises(ValueError, match=r"v\[1\] is zero"):
        batch.direction(vectors, out=out)
    assert (out == 7).all()
    for default in [(0, 0, 0), (0, 0, -5), (np.nan,) * 3]:
        np.testing.assert_array_equal(batch.direction(vectors, default), [Y, default, X])
    np.testing.assert_array_equal(batch.direction(np.zeros((3, 3)), default=np.eye(3)), np.eye(3))


def test_a_subclass_of_array_gives_the_same_plain_rows(case):
    class Marked(np.ndarray):
        pass

    function, operands, _ = case
    result = function(*(rows.view(Marked) for rows in operands))
    assert type(result) is np.ndarray
    np.testing.assert_array_equal(result, function(*operands))
