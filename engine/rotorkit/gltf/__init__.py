"""glTF 2.0 files as nodes, meshes, skins and animations. Loading and posing need no GPU."""

from .._old_formats import serve_old_paths as _serve_old_paths
from ..model import Material, Mesh, Model, Part, Texture
from ._errors import GltfError, GltfWarning
from ._limits import Limits
from ._load import load

__all__ = ["GltfError", "GltfWarning", "Limits", "Material", "Mesh", "Model", "Part", "Texture", "load"]

_serve_old_paths(__name__)
