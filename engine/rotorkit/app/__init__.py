"""A small frame for interactive figures: a window, an orbit camera, handles, arrows, labels and help.

Derive from `Page`, put one or more pages in a `Demo`, and `run` it. The same demo draws off screen.
"""

from .._old_formats import serve_old_paths as _serve_old_paths
from . import colors
from ._app import App
from ._canvas import Canvas
from ._markup import show, tint
from ._options import Parser, add_options
from ._page import Demo, Page
from ._run import run
from ._screen_shader import ScreenShader
from ._widgets import Handle, Slider

__all__ = [
    "App",
    "Canvas",
    "Demo",
    "Handle",
    "Page",
    "Parser",
    "ScreenShader",
    "Slider",
    "add_options",
    "colors",
    "run",
    "show",
    "tint",
]

_serve_old_paths(__name__)
