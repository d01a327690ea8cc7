"""Meshes, materials and models in a scene. None of it needs a file format or a GPU."""

from ._material import Material, Texture
from ._mesh import Mesh
from ._model import Model
from ._part import Part
from ._raycast import Hit, raycast, raycast_many

__all__ = ["Hit", "Material", "Mesh", "Model", "Part", "Texture", "raycast", "raycast_many"]
