"""Meshes, materials and models in a scene. None of it needs a file format or a GPU."""

from ._material import Material, Texture
from ._mesh import Mesh
from ._model import Model
from ._part import Part

__all__ = ["Material", "Mesh", "Model", "Part", "Texture"]
