"""Rotors in any dimension and signature, in plain NumPy. Nothing in the 3-D fast path depends on this."""

from ._algebra import Algebra, Multivector
from ._julia import julia_step

__all__ = ["Algebra", "Multivector", "julia_step"]
