import itertools
import math

import numpy as np
import pytest
from scipy.linalg import null_space, polar
from scipy.stats import ortho_group

from rotorkit import Bivector3, Rotor3, Vec3, Versor3
from rotorkit.nd import Algebra, Multivector, julia_step
from support.multivectors import (
    Kingdon,
    assert_close,
    random_blade,
    random_multivector,
    random_vector,
    random_versor,
)

ALGEBRAS = [Algebra(2), Algebra(3), Algebra(4), Algebra(3, 1), Algebra(2, 2), Algebra(3, 0, 1), Algebra(7, 1)]
E4 = Algebra(4)
e1, e2, e3, e4 = E4.basis


def quarter_turn(plane):
    return E4.from_plane_angle(plane, math.pi / 2)


def test_known_values_in_four_dimensions():
    both = quarter_turn(e3 ^ e4) * quarter_turn(e1 ^ e2)
    assert_close(both, (1 - e1 * e2 - e3 * e4 + E4.pseudoscalar) / 2)
    assert_close((quarter_turn(e1 ^ e4) * quarter_turn(e2 ^ e3)).apply(e1 ^ e2), -e3 * e4)
    assert_close(((e3 * e1 * math.pi / 4).exp() * quarter_turn(e1 ^ e2)).apply(e1 ^ e2), -e2 * e3)
    assert_close(((e1 + e2) ^ e3).reflect_in(e1 ^ e4), -e1 * e3 + e2 * e3)


@pytest.mark.parametrize("mirrors", [1, 2, 3, 4])
@pytest.mark.parametrize("algebra", ALGEBRAS, ids=repr)
def test_versors_preserve_every_product(algebra, mirrors, rng):
    versor = random_versor(algebra, mirrors, rng) * 3
    a, b = random_multivector(algebra, rng), random_multivector(algebra, rng)
    moved_a, moved_b = versor.apply(a), versor.apply(b)
    for product in ("__mul__", "wedge", "dot", "left_contraction", "right_contraction"):
        assert_close(getattr(moved_a, product)(moved_b), versor.apply(getattr(a, product)(b)), 1e-11)
    assert moved_a.scalar_product(moved_b) == pytest.approx(a.scalar_product(b), rel=1e-9)
    assert versor.is_odd == (mirrors % 2 == 1)


@pytest.mark.parametrize("algebra", ALGEBRAS, ids=repr)
def test_a_mirror_is_a_householder_matrix(algebra, rng):
    mirror = random_versor(algebra, 1, rng)
    normal = mirror.to_vector()
    lowered = normal * algebra.signature
    expected = np.eye(algebra.dimension) - 2 * np.outer(normal, lowered) / (normal @ lowered)
    np.testing.assert_allclose(mirror.to_matrix(), expected, atol=1e-14)
    points = rng.normal(size=(5, algebra.dimension))
    np.testing.assert_allclose(mirror.apply(points), points @ expected.T, atol=1e-13)


@pytest.mark.parametrize("mirrors", [0, 1, 2, 3, 4])
@pytest.mark.parametrize("algebra", ALGEBRAS, ids=repr)
def test_a_matrix_gives_its_versor_back(algebra, mirrors, rng):
    versor = random_versor(algebra, mirrors, rng)
    found = algebra.from_matrix(versor.to_matrix())
    assert_close(found * np.sign(np.dot(found, versor)), versor, 1e-12)


@pytest.mark.parametrize("n", range(2, 9))
def test_any_orthogonal_matrix_has_a_versor(n, rng):
    for m in (ortho_group.rvs(n, random_state=rng), -np.eye(n), np.roll(np.eye(n), 1, axis=0)):
        np.testing.assert_allclose(Algebra(n).from_matrix(m).to_matrix(), m, atol=1e-14)


@pytest.mark.parametrize("rapidity", [1, 10, 20])
def test_a_fast_boost_survives_its_matrix(rapidity):
    spacetime = Algebra.spacetime()
    turn = spacetime.from_plane_angle(spacetime.blade("yz"), 1)
    boost = spacetime.from_rapidity((1, 2, 0), rapidity)
    along, exact = np.array([1, 2, 0]) / math.sqrt(5), np.eye(4)
    exact[:3, :3] += (math.cosh(rapidity) - 1) * np.outer(along, along)
    exact[:3, 3] = exact[3, :3] = math.sinh(rapidity) * along
    exact[3, 3] = math.cosh(rapidity)
    # The matrix holds its turn only to the rounding of its largest entry.
    assert_close(spacetime.from_matrix(exact @ turn.to_matrix()), boost * turn, 1e-15 * math.exp(rapidity))


def test_a_rounded_matrix_gives_the_nearest_versor(rng):
    rounded = ortho_group.rvs(4, random_state=rng).round(4)
    u, _, vt = np.linalg.svd(rounded)
    np.testing.assert_allclose(E4.from_matrix(rounded).to_matrix(), u @ vt, atol=1e-14)


def move_blade(blade, matrix):
    """What a linear map does to a blade, from its vectors and with no geometric product."""
    algebra = blade.algebra
    spanning = null_space(np.array([e ^ blade for e in algebra.basis]).T, rcond=1e-10).T
    before = after = algebra.scalar(1)
    for vector in spanning:
        before, after = before ^ algebra.vector(vector), after ^ algebra.vector(matrix @ vector)
    return after * (np.dot(blade, before) / np.dot(before, before)), spanning.T


@pytest.mark.parametrize("algebra", [Algebra(3), Algebra(4), Algebra(3, 1), Algebra(5)], ids=repr)
def test_the_four_reflections_and_projection_agree_with_matrices(algebra, rng):
    n, metric = algebra.dimension, np.diag(algebra.signature)
    for a in range(1, n):
        subspace = random_blade(algebra, a, rng)
        span = move_blade(subspace, np.eye(n))[1]
        projector = span @ np.linalg.solve(span.T @ metric @ span, span.T @ metric)
        for k in range(n + 1):
            x = random_blade(algebra, k, rng)
            mirrored = move_blade(x, 2 * projector - np.eye(n))[0]
            assert_close(x.project(subspace), move_blade(x, projector)[0], 1e-12)
            for given, is_dual in ((subspace, False), (subspace.dual(), True)):
                assert_close(x.reflect_in(given, subspace_is_dual=is_dual), mirrored, 1e-12)
                dual = x.dual().reflect_in(given, subspace_is_dual=is_dual, self_is_dual=True)
                assert_close(dual, mirrored.dual(), 1e-12)


@pytest.mark.parametrize("gap", [0, 1e-17, 1e-15, 1e-12, 1e-8, 1e-3, 1, math.pi])
def test_between_lands_on_the_target(gap, rng):
    a, across = ortho_group.rvs(4, random_state=rng)[:2]
    b = -a * math.cos(gap) + across * math.sin(gap)
    np.testing.assert_allclose(E4.between(a, 7 * b).apply(a), b, atol=1e-14)


@pytest.mark.parametrize("algebra", [Algebra(3), Algebra.spacetime()], ids=repr)
def test_three_dimensional_values_convert_exactly(algebra, rng):
    for _ in range(20):
        vector, bivector, rotor = (
            Vec3(*rng.normal(size=3)),
            Bivector3(*rng.normal(size=3)),
            Rotor3.random(rng),
        )
        mirror = Versor3.mirror(vector)
        assert algebra.from_3d(vector).to_vec3() == vector
        assert algebra.from_3d(bivector).to_bivector3() == bivector
        assert algebra.from_3d(rotor).to_rotor3() == rotor
        assert algebra.from_3d(rotor * mirror).to_versor3() == rotor * mirror
        assert_close(algebra.from_3d(mirror), algebra.from_3d(vector.normalized()))
        assert_close(algebra.from_3d(bivector).exp(), algebra.from_3d(bivector.exp()))
        for versor in (rotor, rotor * mirror):
            for x in (vector, bivector, Rotor3.random(rng)):
                assert_close(
                    algebra.from_3d(versor).apply(algebra.from_3d(x)), algebra.from_3d(versor.apply(x))
                )


def test_julia_step_known_values():
    space, plane = Algebra(3), Algebra(2)
    step = julia_step(space.vector((0.3, 0.7, -0.2)), space.vector((0, 0, 0)))
    assert_close(step, space.vector((-0.44, 0.42, -0.12)))
    assert_close(
        julia_step(plane.vector((0.3, 0.7)), plane.vector((0, 0)), 3), plane.vector((-0.414, -0.154))
    )


@pytest.mark.parametrize("power", [2, 3, 8, 2.5, -2])
@pytest.mark.parametrize("z", [0.3 + 0.7j, -0.9 - 0.1j, -0.5 + 0j])
def test_julia_step_is_complex_arithmetic_in_the_plane(z, power):
    plane, c = Algebra(2), -0.8 + 0.156j
    expected = z**power + c
    step = julia_step(plane.vector((z.real, z.imag)), plane.vector((c.real, c.imag)), power)
    assert_close(step, plane.vector((expected.real, expected.imag)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: (1 + e1).apply(e2), "mixes even and odd"),
        (lambda: (e1 * e2 + 2 * e3 * e4).apply(e2), "not a versor"),
        # This one is even and has R R~ = 1, yet turns vectors into something else.
        (lambda: (1 + Algebra(6).pseudoscalar).to_matrix(), "not a versor"),
        (lambda: Multivector(E4, np.zeros(16)).apply(e2), "null"),
        (lambda: e1.reflect_in(e1 * e2 + e3 * e4), "not a blade"),
        (lambda: e1.project(1 + e1), "not a blade"),
        (lambda: E4.from_plane_angle(e1, 1), "two vectors"),
        (lambda: E4.from_matrix(2 * np.eye(4)), "changes lengths"),
        (lambda: E4.from_matrix(np.eye(3)), "shape"),
        (lambda: Algebra(1, 0, 1).from_matrix(np.diag([1, 2])), "null basis vector"),
        (lambda: (e1 + e4).to_vec3(), "cannot hold"),
        (lambda: (2 * e1 * e2).to_rotor3(), "normalized"),
        (lambda: Algebra(1, 3).from_3d(Vec3(1, 2, 3)), "ordinary space"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("signature", [(3, 1), (1, 3), (2, 2), (4, 1), (0, 4), (3, 0, 1), (1, 1)], ids=str)
def test_between_in_any_signature(signature, rng):
    algebra = Algebra(*signature)
    other, landed = Kingdon(algebra), 0
    for _ in range(40):
        a, b = (random_vector(algebra, rng).normalized() for _ in range(2))
        sign, along = round((a * a).s), (b / a).s
        if sign != round((b * b).s) or (along < 0 and algebra.signature.count(sign) < 2):
            with pytest.raises(ValueError, match="no rotor takes"):
                algebra.between(a, b)
            continue
        rotor = algebra.between(3 * a, b)
        assert_close(other.back(other.to(rotor) * other.to(a) * ~other.to(rotor)), b, 1e-12)
        assert_close(rotor * ~rotor, 1, 1e-12)
        if along > -1:
            assert_close(rotor * rotor, b / a, 1e-12)
        landed += 1
    assert landed >= 5


def test_between_at_known_and_degenerate_pairs():
    spacetime = Algebra.spacetime()
    x, y, z, t = spacetime.basis
    assert_close(spacetime.between(t, t + 0.6 * x), spacetime.from_velocity((0.6, 0, 0)))
    assert spacetime.between(t, 2 * t) == 1
    for goal in (-x, x + y + t, -x + y + t, -2 * x + 3**0.5 * t, -x + 1e-9 * z):
        assert_close(spacetime.between(x, goal).apply(x), goal)
    with pytest.raises(ValueError, match="null"):
        spacetime.between(t + x, t + y)


def test_a_rotor_projected_onto_a_plane_is_its_twist(rng):
    space = Algebra(3)
    for _ in range(10):
        rotor, axis = Rotor3.random(rng), Vec3(*rng.normal(size=3))
        projected = space.from_3d(rotor).project_rotor(space.from_3d(axis.dual()))
        assert projected.to_rotor3().angle_to(rotor.swing_twist(axis)[1]) < 1e-14


@pytest.mark.parametrize(("n", "k"), [(4, 2), (4, 3), (5, 4), (6, 4), (7, 6)])
def test_a_projected_rotor_is_the_nearest_rotation_of_the_subspace(n, k, rng):
    algebra = Algebra(n)
    rotor = (random_multivector(algebra, rng).grade(2) / 6).exp()
    projected = rotor.project_rotor(math.prod(algebra.basis[:k]))
    np.testing.assert_allclose(projected.to_matrix()[k:], np.eye(n)[k:], atol=1e-13)
    for a, b in itertools.permutations(algebra.basis[:k], 2):
        nudged = projected * algebra.from_plane_angle(a * b, 1e-5)
        assert np.linalg.norm(nudged - rotor) > np.linalg.norm(projected - rotor)
    if k == n - 1:  # then its matrix is the nearest too
        nearest = polar(rotor.to_matrix()[:k, :k])[0]
        np.testing.assert_allclose(projected.to_matrix()[:k, :k], nearest, atol=1e-13)


def test_projecting_a_rotor_keeps_a_boost_and_refuses_what_has_no_answer():
    spacetime = Algebra.spacetime()
    x, y, z, t = spacetime.basis
    boost = spacetime.from_rapidity(x, 2)
    assert_close((boost * spacetime.from_plane_angle(y * z, 1)).project_rotor(x * t), boost)
    with pytest.raises(ValueError, match="no one turn"):
        (e1 * e3).project_rotor(e1 * e2)
    with pytest.raises(ValueError, match="odd"):
        e1.project_rotor(e1 * e2)
