"""What rotorkit is built on: a drag becomes a rotor, a rotor becomes a matrix, and two rotors blend."""

from rotorkit.app import Demo

from ._blend import Blend
from ._drag import Drag
from ._matrix import Matrix

__all__ = ["DEMO"]

DEMO = Demo("orbit", [Drag, Matrix, Blend])
