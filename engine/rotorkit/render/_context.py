"""OpenGL without a window."""

import os
import sys
from typing import Any

import moderngl

_EGL_DEVICES_TO_TRY = 4
_shared: moderngl.Context | None = None


class GLError(RuntimeError):
    """This machine cannot draw. The message is one line: the cause, then the remedy."""

    __module__ = "rotorkit.render"


def no_gl_error(cause: BaseException) -> GLError:
    """Turn a driver's complaint into one line that says what to install."""
    if sys.platform.startswith("linux"):
        remedy = "install Mesa (Debian, Ubuntu: sudo apt install libegl1 libgl1 libgl1-mesa-dri)"
    else:
        remedy = "install or update the graphics driver"
    reason = " ".join(str(cause).split()) or type(cause).__name__
    return GLError(f"OpenGL 3.3 is not available ({reason}); {remedy}")


def offscreen_context() -> moderngl.Context:
    """Return the process's OpenGL 3.3 core context for drawing with no window, and make it current.

    It needs no display: Linux uses EGL. Every call gives the same context until it is released,
    because OpenGL objects stop working when another context becomes current. Raises `GLError`.
    """
    global _shared
    if _shared is None or isinstance(_shared.mglo, moderngl.InvalidObject):
        _shared = _create()
    _shared.__enter__()  # type: ignore[no-untyped-call]
    return _shared


def _create() -> moderngl.Context:
    attempts: list[dict[str, Any]] = [{}]
    if sys.platform.startswith("linux"):
        # The first EGL device may be a GPU that we may not open; Mesa's software device comes last.
        egl = [{"backend": "egl", "device_index": index} for index in range(_EGL_DEVICES_TO_TRY)]
        attempts = egl + attempts if os.environ.get("DISPLAY") else egl
    failures = []
    for settings in attempts:
        try:
            return moderngl.create_context(require=330, standalone=True, **settings)
        except Exception as error:  # glcontext raises bare Exception
            failures.append(error)
    raise no_gl_error(failures[0]) from failures[0]
