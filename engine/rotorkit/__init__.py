"""Transforms, a scene graph and cameras for 3-D games, built on rotors.

Right-handed, +Y up, forward is -Z, radians, column vectors; b * a is "a, then b".
The submodules `animation`, `ik`, `model`, `gltf`, `render`, `app` and `nd` are imported on their own.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import batch
from .algebra import Bivector3, Rotor3, RotorSpline, Vec3, Versor3
from .scene import FixedStep, Node, NodeGroup, Scene, ShearWarning, Transform

if TYPE_CHECKING:
    from .camera import (
        DEFAULT_BINDINGS,
        FLY_BINDINGS,
        Camera,
        CameraControls,
        CameraView,
        OrbitCamera,
        orbit_step,
    )
else:

    def __getattr__(name: str) -> object:
        # The camera would take most of the time of `import rotorkit`, so it loads on first use.
        if name not in __all__:
            raise AttributeError(f"module 'rotorkit' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(".camera", __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "DEFAULT_BINDINGS",
    "FLY_BINDINGS",
    "Bivector3",
    "Camera",
    "CameraControls",
    "CameraView",
    "FixedStep",
    "Node",
    "NodeGroup",
    "OrbitCamera",
    "Rotor3",
    "RotorSpline",
    "Scene",
    "ShearWarning",
    "Transform",
    "Vec3",
    "Versor3",
    "batch",
    "orbit_step",
]
