import math

import numpy as np
import pytest

from rotorkit import Bivector3, Rotor3, Vec3, ik
from support.chains import Z, excess, random_rotor

LIMITS = [
    ik.Hinge(Bivector3(1, 2, 3), -0.5, 2),
    ik.Hinge(Z, 2, 4),
    ik.Hinge(Z, 0.3, 0.3),
    ik.Cone((0, 2, 1), 0.7, (-0.2, 0.9)),
    ik.Cone((1, 0, 0), 0, (0, 0)),
    ik.Cone((1, 0, 0), 2.5),
]


@pytest.mark.parametrize("limit", LIMITS, ids=repr)
def test_what_is_clamped_is_within_the_limit_and_then_stays(rng, limit):
    rotors = [random_rotor(rng) for _ in range(100)] + [Rotor3(*row) for row in np.eye(4)]
    clamped = [limit.clamp(rotor) for rotor in rotors]
    for before, after in zip(rotors, clamped, strict=True):
        assert excess(limit, after) < 1e-12
        assert limit.clamp(after) == after
        assert before.s == 0 or (after == before) == (excess(limit, before) <= 0)
    assert (limit.clamp(np.array(rotors)) == np.array(clamped)).all()


@pytest.mark.parametrize("limit", LIMITS[:2], ids=repr)
def test_a_hinge_gives_the_nearest_rotor_that_it_allows(rng, limit):
    allowed = [Rotor3.from_plane_angle(limit.plane, a) for a in np.linspace(limit.low, limit.high, 200)]
    for _ in range(50):
        rotor = random_rotor(rng)
        assert rotor.angle_to(limit.clamp(rotor)) <= min(map(rotor.angle_to, allowed)) + 1e-12


def test_a_cone_limits_swing_and_twist_apart():
    def turn(twist, swing):
        return Rotor3.from_axis_angle((3, 0, 4), swing) * Rotor3.from_axis_angle((0, 1, 0), twist)

    neck = ik.Cone((0, 1, 0), 0.5, twist=(-1, 2))
    for wanted, allowed in [((2.2, 0.3), (2, 0.3)), ((0.4, -0.9), (0.4, -0.5)), ((-3, 0.9), (2, 0.5))]:
        assert neck.clamp(turn(*wanted)).angle_to(turn(*allowed)) < 1e-14


def test_a_full_turn_is_no_limit():
    rotor = Rotor3.from_plane_angle(Z, 3)
    for hinge in (ik.Hinge(Z), ik.Hinge(Z, -math.inf, math.inf), ik.Hinge((0, 0, 2), 10, 20)):
        assert hinge.clamp(rotor) == rotor
        assert hinge.plane == Z


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: ik.Hinge(Z, 1, 0), ValueError, "low must not be above high"),
        (lambda: ik.Hinge(Z, math.nan, 0), ValueError, "low"),
        (lambda: ik.Hinge(Z, 0, math.inf), ValueError, "finite"),
        (lambda: ik.Hinge((0, 0, 0), 0, 1), ValueError, "plane is zero"),
        (lambda: ik.Hinge(Vec3(0, 0, 1), 0, 1), TypeError, "dual"),
        (lambda: ik.Cone(Z, 1), TypeError, "dual"),
        (lambda: ik.Cone((0, 1, 0), -1), ValueError, "swing"),
        (lambda: ik.Cone((0, 1, 0), 45), ValueError, "radians"),
        (lambda: ik.Cone((0, 1, 0), 1, 0.5), TypeError, "pair"),
        (lambda: ik.Cone((0, 1, 0), 1, (1, 0)), ValueError, "twist"),
        (lambda: LIMITS[0].clamp((1, 0, 0, 0)), TypeError, "Rotor3"),
        (lambda: LIMITS[0].clamp(np.zeros((2, 4))), ValueError, r"rotor\[0\]"),
    ],
)
def test_bad_arguments_are_refused(make, error, words):
    with pytest.raises(error, match=words):
        make()
