"""Cameras and their controls: pure mathematics, with no window and no clock."""

from ._bindings import DEFAULT_BINDINGS, FLY_BINDINGS
from ._camera import OrbitCamera
from ._controls import CameraControls
from ._modes import orbit_step
from ._node_camera import Camera
from ._view import CameraView

__all__ = [
    "DEFAULT_BINDINGS",
    "FLY_BINDINGS",
    "Camera",
    "CameraControls",
    "CameraView",
    "OrbitCamera",
    "orbit_step",
]
