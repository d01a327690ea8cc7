"""To and from the compiled 3-D types, which live on the first three basis vectors."""

from collections.abc import Iterable

from ..algebra import Bivector3, Rotor3, Vec3, Versor3
from ._checks import SLACK
from ._element import E, Element
from ._space import Space


def _vectors(algebra: Space[E]) -> list[E]:
    if algebra.signature[:3] != (1, 1, 1):
        raise ValueError(f"the first three basis vectors of {algebra} are not those of ordinary space")
    return list(algebra.basis[:3])


def _planes(algebra: Space[E]) -> list[E]:
    x, y, z = _vectors(algebra)
    return [y * z, z * x, x * y]


def _rotor_parts(algebra: Space[E]) -> list[E]:
    return [algebra.scalar(1), *_planes(algebra)]


def _volume(algebra: Space[E]) -> E:
    """An odd Versor3 is its rotor times this."""
    x, y, z = _vectors(algebra)
    return x * y * z


def _combine(values: Iterable[float], blades: list[E]) -> E:
    return sum((blade * value for value, blade in zip(values, blades, strict=True)), blades[0] * 0)


def _coordinates(x: Element, blades: list[Element], kind: str) -> list[float]:
    values = [x.scalar_product(~blade) for blade in blades]
    if not _combine(values, blades).isclose(x, SLACK * x._size):
        raise ValueError(f"{x} has parts that a {kind} cannot hold")
    return values


def from_3d(algebra: Space[E], value: Vec3 | Bivector3 | Rotor3 | Versor3) -> E:
    if isinstance(value, Vec3):
        return _combine(value, _vectors(algebra))
    if isinstance(value, Bivector3):
        return _combine(value, _planes(algebra))
    if isinstance(value, Rotor3):
        return _combine(value, _rotor_parts(algebra))
    if isinstance(value, Versor3):
        return from_3d(algebra, value.rotor) * (_volume(algebra) if value.is_odd else 1)
    raise TypeError(f"value must be a Vec3, Bivector3, Rotor3 or Versor3, not {type(value).__name__}")


def to_vec3(x: Element) -> Vec3:
    return Vec3(*_coordinates(x, _vectors(x.algebra), "Vec3"))


def to_bivector3(x: Element) -> Bivector3:
    return Bivector3(*_coordinates(x, _planes(x.algebra), "Bivector3"))


def to_rotor3(x: Element) -> Rotor3:
    return _unit_rotor(x, _rotor_parts(x.algebra), "Rotor3")


def to_versor3(x: Element) -> Versor3:
    blades = [blade * (_volume(x.algebra) if x.is_odd else 1) for blade in _rotor_parts(x.algebra)]
    return Versor3(_unit_rotor(x, blades, "Versor3"), x.is_odd)


def _unit_rotor(x: Element, blades: list[Element], kind: str) -> Rotor3:
    values = _coordinates(x, blades, kind)
    if abs(x.magnitude() - 1) > SLACK:
        raise ValueError(f"a {kind} has the magnitude 1, and {x} has not; use normalized() first")
    return Rotor3(*values)
