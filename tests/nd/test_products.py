import operator
import pickle

import numpy as np
import pytest

from rotorkit import Vec3
from rotorkit.nd import Algebra, Multivector
from support.multivectors import Kingdon, assert_close, random_multivector, random_versor

SIGNATURES = [(2, 0, 0), (3, 0, 0), (4, 0, 0), (3, 1, 0), (1, 3, 0), (2, 2, 0), (3, 0, 1), (4, 1, 0)]


@pytest.mark.parametrize("signature", SIGNATURES, ids=str)
def test_products_agree_with_kingdon(signature, rng):
    algebra = Algebra(*signature)
    other = Kingdon(algebra)
    a, b = random_multivector(algebra, rng), random_multivector(algebra, rng)
    p, q = other.to(a), other.to(b)
    assert_close(a * b, other.back(p * q))
    assert_close(a ^ b, other.back(p ^ q))
    assert_close(a.dot(b), other.back(p | q))
    assert_close(a.left_contraction(b), other.back(p.lc(q)))
    assert_close(a.right_contraction(b), other.back(p.rc(q)))
    assert a.scalar_product(b) == pytest.approx(other.back(p.sp(q)).s, abs=1e-13)
    assert ~a == other.back(~p)
    assert a.involute() == other.back(p.involute())
    assert a.grade(0, 2) == other.back(p.grade(0, 2))
    if 0 not in algebra.signature:
        assert a.dual() == other.back(p.dual())


def test_eight_dimensions_agree_with_kingdon(rng):
    algebra = Algebra(5, 2, 1)
    other = Kingdon(algebra)
    a, b = (Multivector(algebra, rng.normal(size=256) * (rng.random(256) < 0.04)) for _ in range(2))
    assert_close(a * b, other.back(other.to(a) * other.to(b)))


@pytest.mark.parametrize("signature", [*SIGNATURES, (0, 0, 0), (0, 1, 0), (8, 0, 0)], ids=str)
def test_inverse_and_dual_can_be_undone(signature, rng):
    algebra = Algebra(*signature)
    x = random_multivector(algebra, rng)
    assert x.dual().undual() == x
    assert_close(x * x.inverse(), 1, 1e-11)
    assert_close(3 / x * x, 3, 1e-11)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_versor_inverse_at_any_scale(scale, rng):
    versor = random_versor(Algebra(4, 1), 3, rng) * scale
    assert_close(versor.inverse() * versor, 1)
    assert versor.magnitude() == pytest.approx(scale, rel=1e-13)


def test_what_is_null_has_no_inverse():
    x, t = Algebra.spacetime(1).basis
    for null in (x + t, 1 + x, x * 0):
        with pytest.raises(ValueError, match="null"):
            null.inverse()
    with pytest.raises(ValueError, match="null"):
        (x + t).normalized()


def test_multivectors_print_as_a_person_would_write_them():
    e1, e2, e3 = Algebra(3).basis
    x, _, _, t = Algebra.spacetime().basis
    assert str(0.5 - 0.5 * e1 * e2 + e1 * e2 * e3) == "0.5 - 0.5 e12 + e123"
    assert repr(e3 * e1) == "-e13"
    assert str(e1 - e1) == "0"
    assert str(1 + 1e-17 * e2) == "1"
    assert str(2 * x * t - t) == "-t + 2 xt"
    assert f"{e1 / 3 + e2 / 1000:.2f}" == "0.33 e1"


def test_blades_are_found_by_name_in_any_order():
    algebra = Algebra(4, names="xyzw")
    x, y, z, w = algebra.basis
    assert algebra.blade("wzx") == w * z * x
    assert (3 * x * y)["yx"] == -3
    assert Algebra(2, names=["up", "on"]).blade("onup")["upon"] == -1
    for name in ("xx", "q", "", "x y"):
        with pytest.raises(ValueError, match="not a blade"):
            algebra.blade(name)


def test_multivectors_are_values(rng):
    algebra = Algebra.from_signature([-1, 1, 0], names="tnq")
    x = random_multivector(algebra, rng)
    assert eval(repr(algebra)) == algebra
    assert {x: "found"}[pickle.loads(pickle.dumps(x))] == "found"
    assert {2.0: "found"}[algebra.scalar(2)] == "found"
    assert np.float64(2) * x == x + x
    with pytest.raises(ValueError, match="read-only"):
        np.asarray(x)[0] = 1
    with pytest.raises(ValueError, match="format 2"):
        x.__setstate__((2,))


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: Algebra(9), ValueError, "too many dimensions"),
        (lambda: Algebra(10**12), ValueError, "too many dimensions"),
        (lambda: Algebra(-1), ValueError, "at least 0"),
        (lambda: Algebra(2.5), TypeError, "integer"),
        (lambda: Algebra.from_signature([1, 2]), ValueError, "square"),
        (lambda: Algebra(2, names="xx"), ValueError, "repeat"),
        (lambda: Algebra(2, names="xyz"), ValueError, "2 identifiers"),
        (lambda: Algebra(2).vector((1, 2, 3)), ValueError, "2 coordinates"),
        (lambda: Algebra(2).vector((1, np.nan)), ValueError, "finite"),
        (lambda: Algebra(2).vector("12"), TypeError, "real numbers"),
        (lambda: Algebra(2).scalar(1) * Algebra(3).scalar(1), ValueError, "does not mix"),
        (lambda: Algebra(2).scalar(1) * (1, 2), TypeError, "Algebra.vector"),
        (lambda: operator.add(Algebra(2).scalar(1), "1"), TypeError, "unsupported"),
        (lambda: Algebra(2).scalar(1).to_vector(), ValueError, "not a vector"),
        (lambda: Algebra(2).scalar(1) / 0, ZeroDivisionError, "zero"),
        (lambda: Algebra(2).vector((1e200, 0)) ** 2, OverflowError, "too large"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_product_of_two_vec3_points_here():
    with pytest.raises(TypeError, match=r"rotorkit\.nd.*docs/rotors\.md"):
        Vec3(1, 0, 0) * Vec3(0, 1, 0)
