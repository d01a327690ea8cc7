"""Drawing with moderngl, in a window or off screen. Importing this needs no display and no pyglet."""

from .._old_formats import serve_old_paths as _serve_old_paths
from ..model import Hit
from ._context import GLError, offscreen_context
from ._drawable import Drawable
from ._glsl import expand_includes, shader_source
from ._grid import Grid
from ._pyglet_input import PygletControls
from ._renderer import Renderer
from ._target import RenderTarget

__all__ = [
    "Drawable",
    "GLError",
    "Grid",
    "Hit",
    "PygletControls",
    "RenderTarget",
    "Renderer",
    "expand_includes",
    "offscreen_context",
    "shader_source",
]

_serve_old_paths(__name__)
