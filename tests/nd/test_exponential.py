import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm

from rotorkit.nd import Algebra
from support.multivectors import Kingdon, assert_close, random_multivector, random_versor

SPACETIME = Algebra.spacetime()
x, y, z, t = SPACETIME.basis
OTHERS = [Algebra(4, 1), Algebra(1, 4), Algebra(0, 4), Algebra(0, 6), Algebra(3, 0, 1), Algebra(5, 1)]
WITH_LOGARITHMS = [*map(Algebra, range(2, 9)), SPACETIME, Algebra(1, 3), *OTHERS]


def assert_commuting_planes(planes):
    for plane in planes:
        assert plane.grades == (2,)
        assert_close(plane ^ plane, 0, 1e-12)
    for a, b in itertools.combinations(planes, 2):
        assert_close(a * b, b * a, 1e-12)


@pytest.mark.parametrize("algebra", [*WITH_LOGARITHMS, Algebra(2, 2)], ids=repr)
def test_exp_of_any_bivector_agrees_with_the_matrix_exponential(algebra, rng):
    bivector = random_multivector(algebra, rng).grade(2) / 2
    generator = np.array([(bivector * e - e * bivector).to_vector() for e in algebra.basis]).T
    rotor = bivector.exp()
    np.testing.assert_allclose(rotor.to_matrix(), expm(generator), rtol=1e-12, atol=1e-13)
    assert_close(rotor * ~rotor, 1)


@pytest.mark.parametrize("algebra", WITH_LOGARITHMS, ids=repr)
def test_log_powers_and_split_of_random_rotors(algebra, rng):
    for sign in (1, -1):
        bivector = random_multivector(algebra, rng).grade(2)
        rotor = bivector.exp() * sign
        assert rotor.log().grades == (2,)
        assert_close(rotor.log().exp(), rotor, 1e-12)
        assert_close((rotor ** (1 / 3)) ** 3, rotor, 1e-12)
        assert_close(rotor**-2 * rotor * rotor, 1, 1e-11)
        assert_close((4 * rotor) ** 0.5, 2 * rotor**0.5, 1e-12)

        planes, factors = bivector.split_bivector(), rotor.split_rotor()
        assert len(planes) == len(factors) == algebra.dimension // 2
        assert_commuting_planes(planes)
        assert_commuting_planes([factor.grade(2) for factor in factors])
        assert_close(sum(planes), bivector)
        assert_close(math.prod(factors), rotor, 1e-12)


HARD_ANGLES = [
    0,
    1e-15,
    1e-13,
    1e-9,
    1,
    1 + 1e-9,
    math.pi - 1e-9,
    math.pi - 1e-14,
    math.pi,
    math.tau - 1e-9,
    math.tau,
]


@pytest.mark.parametrize("n", [4, 5, 6])
def test_log_at_equal_tiny_half_and_full_turns(n, rng):
    algebra = Algebra(n)
    frame = random_versor(algebra, 4, rng)
    planes = [frame.apply(algebra.basis[i] * algebra.basis[i + 1]) for i in range(0, n - 1, 2)]
    for first, others in itertools.combinations_with_replacement(HARD_ANGLES, 2):
        angles = [first, others, others]
        rotor = math.prod(algebra.from_plane_angle(*turn) for turn in zip(planes, angles, strict=False))
        assert_close(rotor.log().exp(), rotor)


def test_log_in_spacetime_at_hard_values(rng):
    frame = random_versor(SPACETIME, 2, rng)
    for angle, rapidity in itertools.product(HARD_ANGLES, [0, 1e-9, 1, 10]):
        rotor = frame.apply(SPACETIME.from_plane_angle(x * y, angle) * SPACETIME.from_rapidity(z, rapidity))
        assert_close(rotor.log().exp(), rotor, 1e-12)
    null = y * (t + x)
    assert_close((1 + null).log(), null)
    with pytest.raises(ValueError, match="its negative"):
        (-1 - null).log()


def test_a_tiny_turn_keeps_its_digits():
    e1, e2, e3, e4 = Algebra(4).basis
    assert_close((1e-10 * (e1 * e2 + 2 * e3 * e4)).exp().log() * 1e10, e1 * e2 + 2 * e3 * e4)


def test_an_isoclinic_bivector_splits(rng):
    algebra = Algebra(6)
    bivector = random_versor(algebra, 4, rng).apply(algebra.from_terms({"e12": 1, "e34": 1, "e56": 1}))
    planes = bivector.split_bivector()
    assert_commuting_planes(planes)
    assert [plane.magnitude() for plane in planes] == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("signature", [(4, 1, 0), (0, 4, 0), (3, 0, 1)], ids=str)
def test_log_and_split_agree_with_kingdon(signature, rng):
    algebra = Algebra(*signature)
    other = Kingdon(algebra)
    for _ in range(3):
        bivector = random_multivector(algebra, rng).grade(2) / 3
        theirs = other.to(bivector)
        term = total = other.to(algebra.scalar(1))
        for power in range(1, 30):
            term = term * theirs / power
            total += term
        assert_close(other.back(total).log(), bivector, 1e-12)
        a, b = map(other.to, bivector.split_bivector())
        assert_close(other.back(a + b), bivector)
        for zero in (a ^ a, b ^ b, a * b - b * a):
            assert_close(other.back(zero), 0)


@pytest.mark.parametrize("algebra", [Algebra(4, 1), Algebra(0, 4)], ids=repr)
def test_log_of_two_turns_at_hard_angles_in_other_signatures(algebra, rng):
    frame, (e1, e2, e3, e4) = random_versor(algebra, 2, rng), algebra.basis[:4]
    for first, second in itertools.combinations_with_replacement(HARD_ANGLES, 2):
        rotor = frame.apply(
            algebra.from_plane_angle(e1 * e2, first) * algebra.from_plane_angle(e3 * e4, second)
        )
        assert_close(rotor.log().exp(), rotor, 1e-12)


@pytest.mark.parametrize("kind", ["screw", "conformal screw", "spiral"])
def test_log_of_screws_and_spirals_at_hard_values(kind, rng):
    algebra = Algebra(3, 0, 1) if kind == "screw" else Algebra(4, 1)
    e1, e2, e3, *rest = algebra.basis
    along = rest[0] * rest[1] if kind == "spiral" else e3 * sum(rest)
    frame = random_versor(algebra, 2, rng)
    for angle, distance in itertools.product(HARD_ANGLES, [0, 1e-9, 1, 3]):
        rotor = frame.apply(algebra.from_plane_angle(e1 * e2, angle) * (along * distance).exp())
        assert_close(rotor.log().exp(), rotor, 1e-12)


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-6, 1e-2])
def test_nearly_equal_planes_split_in_an_indefinite_algebra(gap, rng):
    algebra = Algebra(4, 1)
    bivector = random_versor(algebra, 4, rng).apply(algebra.from_terms({"e12": 1, "e34": 1 + gap}))
    planes = bivector.split_bivector()
    assert_commuting_planes(planes)
    assert sorted(plane.magnitude() for plane in planes) == pytest.approx([1, 1 + gap], abs=1e-12)


def test_what_has_no_real_planes_is_refused():
    e1, e2, e3, e4 = Algebra(2, 2).basis
    for plane in (e1 * e2, e1 * e3, e1 * (e2 + e3), e1 * e2 + e3 * e4 / 2):
        assert_close((plane * 0.7).exp().log(), plane * 0.7)
    complex_pair = (e1 * e2 - e3 * e4 + e1 * e3 + e2 * e4) / 2
    with pytest.raises(ValueError, match="no product of commuting turns"):
        complex_pair.exp().log()
    with pytest.raises(ValueError, match="no sum of real planes"):
        complex_pair.split_bivector()
    with pytest.raises(ValueError, match="its negative"):
        (-(Algebra(2, 1).blade("e13")).exp()).log()
    with pytest.raises(ValueError, match="no logarithm"):
        e1**0.5


def test_slerp_takes_the_short_way_unless_told():
    plane = Algebra(4).blade("e14")
    start, end, back = (
        plane.algebra.from_plane_angle(plane, math.radians(angle)) for angle in (10, 350, 180)
    )
    assert_close(start.slerp(end, 0.5), 1)
    assert_close(start.slerp(end, 0.5, shortest=False), back)


@pytest.mark.parametrize("rho", [0, 0.3, -2, 6])
def test_known_values_in_spacetime(rho):
    moving = t * math.cosh(rho) + x * math.sinh(rho)
    assert_close((x * t * (-rho / 2)).exp().apply(t), moving, 1e-12)
    assert_close(SPACETIME.from_rapidity((2, 0, 0), rho), (x * t * (-rho / 2)).exp())
    photon = (t - x).reflect_in(x * math.cosh(rho) + t * math.sinh(rho), subspace_is_dual=True)
    assert_close(photon, (t + x) * math.exp(2 * rho), 1e-11)
    assert (y * (t + x)).exp() == 1 + y * (t + x)


@pytest.mark.parametrize(("algebra", "time"), [(SPACETIME, 3), (Algebra(1, 3), 0)], ids=repr)
def test_a_boost_gives_a_body_its_velocity(algebra, time):
    moving = algebra.from_velocity((0.3, -0.4, 0.5)).apply(algebra.basis[time]).to_vector()
    np.testing.assert_allclose(np.delete(moving, time) / moving[time], (0.3, -0.4, 0.5), atol=1e-15)
    assert algebra.from_velocity((0, 0, 0)) == 1


def test_two_boosts_leave_the_wigner_rotation():
    both = SPACETIME.from_velocity((0, 0.8, 0)) * SPACETIME.from_velocity((0.6, 0, 0))
    *space, gamma = both.apply(t).to_vector()
    left_over = (~SPACETIME.from_velocity(np.array(space) / gamma) * both).to_rotor3()
    gamma_1, gamma_2 = 1.25, 5 / 3
    assert math.cos(left_over.angle) == pytest.approx(
        (gamma_1 + gamma_2) / (1 + gamma_1 * gamma_2), abs=1e-14
    )
    assert np.abs(left_over.plane) == pytest.approx((0, 0, 1))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: SPACETIME.from_velocity((1, 0, 0)), "slower than light"),
        (lambda: SPACETIME.from_rapidity((0, 0, 0), 1), "must not be zero"),
        (lambda: SPACETIME.from_rapidity(x + t / 2, 1), "along time"),
        (lambda: SPACETIME.from_velocity((0.1, 0)), "3 coordinates"),
        (lambda: Algebra(4).from_velocity((0.1, 0, 0)), "one direction of time"),
        (lambda: x.split_bivector(), "not a bivector"),
        (lambda: (2 * x * y).split_rotor(), "not a rotor"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("algebra", [Algebra(7), Algebra(8), Algebra(0, 7)], ids=repr)
def test_the_exponential_of_many_planes_is_unit_to_rounding(algebra, rng):
    for _ in range(10):
        rotor = random_multivector(algebra, rng).grade(2).exp()
        assert math.isclose(math.hypot(*rotor), 1, rel_tol=5e-16)


@pytest.mark.parametrize("algebra", [Algebra(5, 1), Algebra(1, 5), Algebra(6, 1), Algebra(7, 1)], ids=repr)
@pytest.mark.parametrize("gaps", [(0.03, 0.5), (0.03, 0.05), (0, 0.4), (0, 0), (1e-9, 1e-7), (-0.01, 1e-4)])
def test_log_of_a_boost_beside_turns_near_half_turns(algebra, gaps, rng):
    order = sorted(range(algebra.dimension), key=lambda i: algebra.signature.count(algebra.signature[i]))
    t, x, a, b, c, d, *_ = (algebra.basis[i] for i in order)
    for rapidity in (0.01, 0.4, 1.3):
        bivector = (math.pi / 2 - gaps[0]) * a * b + (math.pi / 2 - gaps[1]) * c * d + rapidity * t * x
        carrier = (0.2 * random_multivector(algebra, rng).grade(2)).exp()
        rotor = carrier * bivector.exp() * ~carrier
        assert_close(rotor.log().exp(), rotor, 1e-11)


@pytest.mark.parametrize("algebra", [Algebra(4, 1), Algebra(5, 1), Algebra(6, 1)], ids=repr)
@pytest.mark.parametrize("gaps", [(1e-9, 0), (1e-9, 1e-14), (1e-3, 1e-13), (0.05, 0)])
def test_log_of_two_near_half_turns_one_far_nearer_than_the_other(algebra, gaps, rng):
    e1, e2, e3, e4 = algebra.basis[:4]
    turns = ((math.pi / 2 - gaps[0]) * e1 * e2).exp() * ((math.pi / 2 - gaps[1]) * e3 * e4).exp()
    for _ in range(8):
        carrier = (0.2 * random_multivector(algebra, rng).grade(2)).exp()
        rotor = carrier * turns * ~carrier
        assert_close(rotor.log().exp(), rotor, 1e-12)
