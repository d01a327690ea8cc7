"""The window under pyglet's own code for Windows and macOS, with stand-ins for the system."""

import subprocess
import sys

import pytest

# The listener counts, so that each frame and each flip can be accounted for.
SETUP = '''
import ast, sys, time
from pathlib import Path
from types import SimpleNamespace

import pyglet
import pyglet.app
from rotorkit.render import _window


def from_pyglet(file, name, **names):
    """A class or a function out of a module that cannot be imported here."""
    tree = ast.parse((Path(pyglet.__file__).parent / file).read_text(encoding="utf-8"))
    found = next(node for node in ast.walk(tree) if getattr(node, "name", None) == name)
    found.decorator_list = []
    exec(compile(ast.Module([found], []), file, "exec"), names)
    return names[name]


class Listener:
    title, has_quit, mouse_captured, next_frame_in, frames, flips = "", False, False, None, 0, 0

    def frame(self, surface, dt):
        self.frames += 1

    def __getattr__(self, name):
        return lambda *_: None


def open_window():
    window, listener = _window.Window((320, 240), ""), Listener()
    window._window.flip = lambda: setattr(listener, "flips", listener.flips + 1)
    return window, listener
'''

DRAGGED_ON_WINDOWS = """
window, listener = open_window()
enter, leave = (
    from_pyglet("window/win32/__init__.py", name) for name in ("_event_entersizemove", "_event_exitsizemove")
)
timer = SimpleNamespace(function=None)


def set_timer(function, interval):
    timer.function = function if interval is not None else None


def tick(times):
    before = listener.frames
    for _ in range(times):
        time.sleep(0.01)
        timer.function()
    return listener.frames - before


def drag(timeout):
    native = SimpleNamespace(_exclusive_mouse=False)
    enter(native, 0, 0, 0)
    assert tick(3) == 0
    window._window.dispatch_event("on_resize", 300, 200)
    assert tick(3) == 1
    listener.next_frame_in = 0
    assert tick(5) == 5
    leave(native, 0, 0, 0)
    assert timer.function is None
    listener.has_quit = True


pyglet.app.platform_event_loop.set_timer = set_timer
pyglet.app.platform_event_loop.step = lambda timeout: listener.has_quit or drag(timeout)
window.run(listener)
assert listener.flips == listener.frames == 7
"""

IDLE_ON_AN_M1 = """
window, listener = open_window()
names = {"EventLoop": pyglet.app.EventLoop, "app": pyglet.app}
loop = pyglet.app.event_loop = from_pyglet("app/cocoa.py", "CocoaAlternateEventLoop", **names)()
calls = []


def nsapp_start(interval):
    for _ in range(round(0.1 / max(interval, 0.0001))):  # a tenth of a second of NSTimer
        calls.append(loop.idle())
    listener.has_quit = True
    loop.idle()


pyglet.app.platform_event_loop.nsapp_start = nsapp_start
pyglet.app.platform_event_loop.nsapp_stop = lambda: calls.append("stop")
window.run(listener)
assert 12 <= len(calls) <= 30 and calls[-1] == "stop", len(calls)
time.sleep(0.02)
pyglet.clock.tick()
assert listener.flips == listener.frames == 1
"""

ON_A_SCALED_SCREEN = """
screen = pyglet.display.get_display().get_default_screen()
type(screen).get_dpi = lambda screen: 144
assert (screen.width, screen.height) == (1400, 900)
assert _window.Window((640, 400), "").size == (960, 600)
window = _window.Window((1280, 720), "")
(width, height), (x, y) = window.size, window._window.get_location()
assert abs(width / height - 16 / 9) < 0.01 and height == 720, window.size
assert 0 < x < 1400 - width and 45 < y < 900 - height - 60, (x, y)
"""


@pytest.mark.parametrize(
    "program",
    [DRAGGED_ON_WINDOWS, IDLE_ON_AN_M1, ON_A_SCALED_SCREEN],
    ids=["it draws while it is dragged", "it does not spin when idle", "it fits a scaled screen"],
)
def test_the_window(program, display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    subprocess.run([sys.executable, "-c", SETUP + program], check=True, timeout=60)
