"""exp, log and powers."""

import cmath
import math

import numpy as np

from . import _planes, _versors
from ._checks import ROUNDING, SLACK
from ._element import E
from ._space import Space

SERIES_TERMS = 18  # 1 / 19! is below the rounding of a float
LOG_SERIES_TERMS = 12


def exp(x: E) -> E:
    scale, x = math.exp(x.s), x - x.s
    square = x * x
    if (square - square.s)._size > ROUNDING / 10 * x._size**2:
        return _exp_by_series(x) * scale
    angle = math.sqrt(abs(square.s))
    if angle == 0:
        return (1 + x) * scale
    cos, sin = (math.cos, math.sin) if square.s < 0 else (math.cosh, math.sinh)
    return (cos(angle) + x * (sin(angle) / angle)) * scale


def _exp_by_series(x: E) -> E:
    """Halve, sum the series, square. Unlike a split into planes, this works in every signature."""
    halvings = max(0, math.ceil(math.log2(np.abs(np.asarray(x)).sum())))
    times_small = x.algebra._tables.right_multiplier(np.asarray(x) * 0.5**halvings)
    total = one = np.asarray(x.algebra.scalar(1))
    for term in range(SERIES_TERMS, 0, -1):
        total = one + total @ times_small / term
    result = x._with(total)
    for _ in range(halvings):
        result *= result
    # Each squaring doubles the error in size. With a boost, the size is known no better than that.
    is_turn = _planes.is_definite(x.algebra) and x == x.grade(2)
    return result / math.hypot(*result) if is_turn else result


def log(x: E) -> E:
    _versors.to_matrix(x)  # refuses what is no versor
    rotor = x.normalized()
    if _versors.parity(x) or rotor.scalar_product(~rotor) < 0:
        raise ValueError(f"{x} has no logarithm: it is not a rotor, nor a multiple of one")
    # Far into a boost, the magnitude of a true rotor is 1 only as nearly as its large terms can tell.
    magnitude = x.magnitude()
    if abs(magnitude - 1) <= ROUNDING * rotor._size**2:
        return _log_of_rotor(x)
    return math.log(magnitude) + _log_of_rotor(rotor)


def _log_of_rotor(rotor: E) -> E:
    algebra = rotor.algebra
    if _planes.is_spacetime(algebra):
        return _log_in_spacetime(rotor)
    if not _planes.is_definite(algebra):
        return _log_in_any_signature(rotor)
    return _log_in_one_plane(rotor) if _turns_in_one_plane(rotor) else _log_by_planes(rotor)


def _turns_in_one_plane(rotor: E) -> bool:
    return max(rotor._grades_above(ROUNDING / 10)) <= 2 and (
        rotor.s > 0 or _planes.is_one_plane(rotor.grade(2))
    )


def _log_in_one_plane(rotor: E) -> E:
    bivector = rotor.grade(2)
    sine = bivector.magnitude()
    if _planes.is_circular(bivector):
        return bivector / sine * math.atan2(sine, rotor.s)
    if rotor.s < 0:
        return _log_of_minus_one(rotor)
    return bivector * (math.asinh(sine) / sine if sine else 1)


def _log_in_any_signature(rotor: E) -> E:
    """Find the logarithm of R or of -R, put the sign right, and check: there may be none."""
    if rotor.isclose(-1, 10 * ROUNDING):
        return _full_turn(rotor.algebra)
    none = ValueError(f"{rotor} is no product of commuting turns, so it has no logarithm here")
    try:
        bivector = _log_by_series(rotor) or _log_by_factors(rotor)
    except ValueError:
        raise none from None
    slack = SLACK * rotor._size**2
    if exp(bivector).isclose(-rotor, slack):
        # One plane goes the long way round, or a new one makes a full turn.
        plane = _planes.circular_plane_commuting_with(bivector)
        if plane is None:
            raise ValueError(f"{rotor} is the exponential of no plane; its negative, which acts alike, is")
        bivector -= plane * math.pi
    if not exp(bivector).isclose(rotor, slack):
        raise none
    return bivector


def _log_by_series(rotor: E) -> E | None:
    """asinh((R - R~) / 2), if that converges fast: near a shift, where planes are hard to tell apart."""
    total = term = (rotor - ~rotor) * math.copysign(0.5, rotor.s)
    square = term * term
    if abs(abs(rotor.s) - 1) > 0.1 or abs(square.s) > 0.1:
        return None
    for n in range(1, 2 * LOG_SERIES_TERMS, 2):
        term = term * square * (-n * n / (n + 1) / (n + 2))
        total += term
        if term._size <= ROUNDING / 100 * total._size:
            return total.grade(2)
    return None


def _log_by_factors(rotor: E) -> E:
    """Take off one plane's rotor after another."""
    factors: list[E] = []
    while len(factors) < rotor.algebra.dimension // 2 - 1 and not _turns_in_one_plane(rotor):
        factors.append(_one_factor(rotor))
        rotor = ~factors[-1] * rotor
    planes = (_log_in_one_plane(factor * math.copysign(1, factor.s)) for factor in (*factors, rotor))
    return sum(planes, rotor.algebra.scalar(0))


def _one_factor(rotor: E) -> E:
    """R's scalar, with one plane of its bivector, is that plane's rotor times the others' cosines."""
    bivector, volume = rotor.grade(2), rotor.grade(4)
    if abs(rotor.s) > 0.1 or volume.scalar_product(volume) < 0.7:
        scaled = [rotor.s + plane for plane in _planes.split(bivector)]
        return max(scaled, key=lambda factor: factor.magnitude()).normalized()
    # Near two half turns both cosines vanish. The bivector is then mostly rounding, but the volume is sound.
    planes = [
        plane
        for plane in _planes.split(bivector.left_contraction(volume).grade(2))
        if _planes.is_circular(plane)
    ]
    if not planes and (plane := _planes.circular_plane_in(volume)) is not None:
        planes = [plane]
    if not planes:
        raise ValueError("no plane to turn in")
    # Taking a plane out of R leaves all the other factors, times that plane's sine.
    # The planes keep their sizes, since a tiny one beside a large one is mostly rounding.
    others = max((plane.left_contraction(rotor) for plane in planes), key=lambda x: x.magnitude())
    return rotor * ~others.normalized()


def _log_in_spacetime(rotor: E) -> E:
    """The pseudoscalar squares to -1 and commutes with rotors, so R = cosh z + B sinh z for a complex z."""
    bivector, pseudoscalar = rotor.grade(2), rotor.algebra.pseudoscalar

    def to_complex(x: E) -> complex:
        return complex(x.s, np.asarray(x)[-1])

    cosh, sinh = to_complex(rotor), cmath.sqrt(to_complex(bivector * bivector))
    if abs(sinh) < 0.5 and cosh.real > 0:
        ratio = cmath.asinh(sinh) / sinh if sinh else 1 + 0j
    elif abs(sinh) <= max(ROUNDING, math.sqrt(ROUNDING) * bivector._size) and abs(sinh) < 0.5:
        return _log_of_minus_one(rotor)
    else:
        sinh = max(sinh, -sinh, key=lambda root: abs(cosh + root))
        ratio = cmath.log(cosh + sinh) / sinh
    return (bivector * (ratio.real + pseudoscalar * ratio.imag)).grade(2)


def _log_by_planes(rotor: E) -> E:
    turns = _planes.turns_of(rotor.algebra, _versors.to_matrix(rotor))
    bivector = sum((plane * (-angle / 2) for plane, angle in turns), rotor.algebra.scalar(0))
    if exp(bivector).scalar_product(~rotor) > 0:
        return bivector
    if not turns:
        return _full_turn(rotor.algebra)
    # The matrix has forgotten the route. For the other sign, the largest turn goes the long way round.
    return bivector + max(turns, key=lambda turn: turn[1])[0] * math.pi


def _log_of_minus_one(rotor: E) -> E:
    if not rotor.isclose(-1, 10 * ROUNDING):
        raise ValueError(f"{rotor} is the exponential of no plane; its negative, which acts alike, is")
    return _full_turn(rotor.algebra)


def _full_turn(algebra: Space[E]) -> E:
    """A logarithm of -1: a full turn in the first basis plane that is circular."""
    for i, a in enumerate(algebra.basis):
        for b in algebra.basis[i + 1 :]:
            if (a * b).scalar_product(a * b) < 0:
                return a * b * -math.pi
    raise ValueError(f"-1 has no logarithm in {algebra}, which has no plane to turn in")


def power(x: E, t: float) -> E:
    if not t.is_integer():
        return x if t > 0 and not x else exp(log(x) * t)
    base, result = x if t >= 0 else x.inverse(), x.algebra.scalar(1)
    for bit in f"{abs(int(t)):b}":
        result *= result
        if bit == "1":
            result *= base
    return result
