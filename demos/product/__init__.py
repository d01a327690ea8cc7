"""The start of the course: from a turn in a plane to the product of vectors, and its table."""

from rotorkit.app import Demo

from ._disguise import Disguise
from ._plane import Area, Product, Twice
from ._table import Table
from ._turn import Turn

__all__ = ["DEMO"]

DEMO = Demo("product", [Turn, Area, Product, Twice, Table, Disguise])
