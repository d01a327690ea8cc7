"""The private module paths that released pickles name."""

import sys
from importlib import import_module
from types import ModuleType

from ._form import Attributes, Fields

# By old path: the public package that has the class now, or what stands in for it.
_CLASSES: dict[str, str | type] = {
    "animation._animation.Animation": "animation",
    "animation._clip.Channel": "animation",
    "animation._clip.Clip": "animation",
    "animation._player.Player": "animation",
    "animation._player._Layer": Attributes,
    "animation._rig.Rig": "animation",
    "animation._skin.Skin": "animation",
    "app._widgets.Handle": "app",
    "app._widgets.Slider": "app",
    "gltf._blueprint.Blueprint": Attributes,
    "gltf._blueprint.Hierarchy": Attributes,
    "gltf._blueprint.PartPlan": Fields,
    "gltf._blueprint.SkinPlan": Fields,
    "gltf._errors.GltfError": "gltf",
    "gltf._errors.GltfWarning": "gltf",
    "gltf._limits.Limits": "gltf",
    "gltf._material.Material": "model",
    "gltf._material.Texture": "model",
    "gltf._mesh.Mesh": "model",
    "gltf._model.Model": "model",
    "gltf._part.Part": "model",
    "render._context.GLError": "render",
    "render._grid.Grid": "render",
    "render._picking.Hit": "model",
}


def serve_old_paths(package: str) -> None:
    """Called at the end of a package's `__init__`, which pickle runs before it looks for a module in it."""
    for old, now in _CLASSES.items():
        path, _, name = f"rotorkit.{old}".rpartition(".")
        if path.startswith(f"{package}."):
            try:
                module = import_module(path)
            except ModuleNotFoundError:
                module = sys.modules[path] = ModuleType(path)
            found = getattr(import_module(f"rotorkit.{now}"), name) if isinstance(now, str) else now
            vars(module).setdefault(name, found)
