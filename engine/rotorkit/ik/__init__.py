"""Inverse kinematics with joint limits, for one node or for groups.

Targets are in world space, and only rotors change.
"""

from ._chain import Chain
from ._limits import Cone, Hinge
from ._solvers import aim, two_bone

__all__ = ["Chain", "Cone", "Hinge", "aim", "two_bone"]
