"""Julia sets in any dimension."""

from .._core._checks import finite_number
from ._algebra import Multivector


def julia_step(
    v: Multivector, c: Multivector, power: float = 2, axis: Multivector | None = None
) -> Multivector:
    """One step (v e)^power e + c on vectors, which for the power 2 is v e v + c.

    The unit vector e is along `axis`, by default the first basis vector. In the plane this is z^power + c.
    A power that is not whole needs a Euclidean algebra.
    """
    for name, value in (("v", v), ("c", c)):
        if not isinstance(value, Multivector):
            raise TypeError(f"{name} must be a Multivector, not {type(value).__name__}; use Algebra.vector")
    algebra, power = v.algebra, finite_number("power", power)
    v, c = algebra.vector(v), algebra.vector(c)
    e = algebra.vector(algebra.basis[0] if axis is None else axis).normalized()
    if power.is_integer() or not v:
        return ((v * e) ** power * e).grade(1) + c
    # The same thing, but on the ray opposite to e it still turns in a plane that holds e.
    return (algebra.between(e, v) ** power).apply(e) * float(v.magnitude() ** power) + c
