"""Values as text."""

import math

from rotorkit.nd import Algebra, Multivector

from ._arithmetic import hodge, rangle, to_rotor
from ._values import DUST, Value, Vector, dimension_of, in_space, promoted, to_number, to_vector

BASES = ("abcdefgh", "xyzabcde")


def compact(value: Value, basis: str) -> str:
    """Up to three dimensions: scalar + [vector] + [dual of bivector]§ + number§. Above, a sum of blades."""
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, tuple):
        return _vector(_without_dust(value))
    value = Multivector(value.algebra, _without_dust(tuple(value)))
    if dimension_of(value) > 3:
        return str(_renamed(value, basis))
    x = in_space(value, 3)
    vector, axis, volume = to_vector(x.grade(1)), to_vector(hodge(x.grade(2))), hodge(x).s
    terms = [
        _number(x.s) if x.s else "",
        _vector(vector) if any(vector) else "",
        _vector(axis) + "§" if any(axis) else "",
        _number(volume) + "§" if volume else "",
    ]
    return " + ".join(filter(None, terms)).replace("+ -", "- ") or "0"


def by_grade(value: Value, basis: str) -> str:
    (x,) = promoted(value)
    x = _renamed(Multivector(x.algebra, _without_dust(tuple(x))), basis)
    return "\n".join(f"grade {grade}: {x.grade(grade)}" for grade in x.grades or (0,))


def angle(value: Value) -> str:
    radians = to_number(value)
    return f"{radians:z.5f} = {math.degrees(radians):z.4f}°"


def axis_and_angle(value: Value) -> str:
    rotor = to_rotor(value)
    if not in_space(in_space(rotor, 3), dimension_of(rotor)).isclose(rotor, DUST):
        raise ValueError("only a turn within the first three dimensions has an axis; try @m or @x")
    axis = hodge(in_space(rotor, 3).grade(2))
    # No turn, or a full one, is about any axis; z is the one that VRML takes by default.
    unit = to_vector(axis.normalized()) if axis.magnitude() > DUST else (0, 0, 1)
    return " ".join([*(f"{part:z.5f}" for part in unit), angle(2 * rangle(rotor))])


def matrix(value: Value) -> str:
    rows = (~to_rotor(value)).to_matrix()
    return "\n".join("[" + " ".join(f"{entry:z8.5f}" for entry in row) + " ]" for row in rows)


def _number(value: float) -> str:
    return f"{value:z.0f}" if value.is_integer() and abs(value) < 1e15 else f"{value:.6g}"


def _vector(parts: Vector) -> str:
    return f"[{', '.join(map(_number, parts))}]"


def _without_dust(parts: Vector) -> Vector:
    dust = DUST * max(map(abs, parts))
    return tuple(part if abs(part) > dust else 0.0 for part in parts)


def _renamed(x: Multivector, basis: str) -> Multivector:
    return Multivector(Algebra(x.algebra.dimension, names=basis[: x.algebra.dimension]), tuple(x))
