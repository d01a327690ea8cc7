"""Transforms and the scene graph."""

from . import _graph, _saving
from ._decompose import ShearWarning
from ._fixed_step import FixedStep
from ._graph import Node, NodeGroup, Scene
from ._transform import Transform

__all__ = ["FixedStep", "Node", "NodeGroup", "Scene", "ShearWarning", "Transform"]

_graph.save_with(_saving)
