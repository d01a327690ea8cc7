import math
import os
import subprocess
import sys

import pytest

from rotorkit import OrbitCamera
from support.cameras import assert_same_view, sweep
from support.window import Driver

PROGRAM = """
import gc, os, weakref
import pyglet
from rotorkit import OrbitCamera
from rotorkit.render import PygletControls

if os.environ.get("DOUBLE_DENSITY"):
    pyglet.options.dpi_scaling = "stretch"
    type(pyglet.display.get_display().get_default_screen()).get_dpi = lambda screen: 192
window = pyglet.window.Window(400, 300, resizable=True)
camera = OrbitCamera()
controls = weakref.ref(PygletControls(window, camera))
gc.collect()
keys = []

@window.event
def on_key_press(symbol, modifiers):
    keys.append(symbol)

pyglet.app.run()
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    return tmp_path / "program.py"


def test_one_line_lets_real_events_drive_the_camera(display, script):
    expected = OrbitCamera(viewport=(400, 300))
    with Driver(display, script=script) as window:

        def assert_as_expected():
            assert_same_view(window.ask("main['camera'].view"), expected.view)

        def move_to(x, y):
            return "mousemove", "--window", window.id, x, 299 - y  # X counts rows from the top

        window.xdotool(*move_to(200, 150), "mousedown", 1, *move_to(260, 190), "mouseup", 1)
        sweep(expected, (200, 150), (260, 190), steps=1)
        assert_as_expected()

        window.drag((100, 100), (140, 80), "right")
        window.xdotool("keydown", "shift")
        window.drag((100, 100), (120, 100))
        window.xdotool("keyup", "shift")
        expected.pan(60, -20)
        assert_as_expected()

        window.xdotool(*move_to(300, 60), "click", 4, "click", 4)
        window.ask("window.dispatch_event('on_mouse_scroll', 300, 60, 0, 0.25)")  # as from a touchpad
        expected.zoom(2.25, at=(300, 60))
        assert_as_expected()

        window.key("7")
        window.wait_for("main['keys'] and not main['camera'].is_moving")
        expected.move_to("top", 0)
        assert_as_expected()

        window.resize(500, 200)
        window.wait_for("main['camera'].viewport == (500, 200)")

        window.ask("main['controls']().detach()")
        window.drag((200, 100), (260, 140))
        assert_as_expected()


def test_with_a_framebuffer_of_twice_the_window_the_centre_pixel_picks_the_centre_ray(display, script):
    with Driver(display, script=script, env={"DOUBLE_DENSITY": "1"}) as window:
        assert window.ask("window.get_size(), window.get_framebuffer_size()") == ((400, 300), (800, 600))
        assert window.ask("main['camera'].ray(200, 150)[1]").isclose((0, 0, -1))
        window.xdotool("mousemove", "--window", window.id, 400, 298, "click", 4)
        camera = window.ask("main['camera']")
        assert camera.distance < 5 and camera.target.isclose((0, 0, 0))


def test_importing_it_needs_no_pyglet_and_no_display():
    code = "import sys; from rotorkit.render import PygletControls; sys.exit('pyglet' in sys.modules)"
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    assert subprocess.run([sys.executable, "-c", code], env=environment).returncode == 0


FIRST_PERSON = """
import os, pyglet
from rotorkit import FLY_BINDINGS, OrbitCamera
from rotorkit.render import PygletControls

window = pyglet.window.Window(400, int(os.environ["HEIGHT"]))
camera = OrbitCamera(mode="turntable")
camera.look_from((0, 2, 0), (0, 2, -5))
controls = PygletControls(window, camera, FLY_BINDINGS)
controls.walking = True
pyglet.app.run()
"""


@pytest.mark.parametrize("height", [300, 301])
def test_first_person_with_a_captured_mouse_and_held_keys(display, tmp_path, height):
    (tmp_path / "walk.py").write_text(FIRST_PERSON)
    with Driver(display, script=tmp_path / "walk.py", env={"HEIGHT": str(height)}) as window:

        def angles():
            return window.ask("main['camera'].azimuth, main['camera'].elevation")

        def eye():
            return window.ask("main['camera'].position")

        window.move((300, 250))
        window.click((50, 60))
        window.wait_for("main['controls'].captured")
        assert angles() == angles() == (0, 0)
        window.xdotool("mousemove_relative", 1, 0)  # pyglet may give the first motion as none
        angles()
        window.ask("main['camera'].look_from((0, 2, 0), (0, 2, -5))")
        for _ in range(4):  # further than the window is wide
            window.xdotool("mousemove_relative", "--", 150, -30)
            angles()
        assert angles() == pytest.approx((-1.5, -0.3)) and eye().isclose((0, 2, 0))

        window.xdotool("keydown", "w")
        window.wait_for(lambda: eye().x > 0.3)
        window.xdotool("keydown", "shift", "keyup", "w", "keyup", "shift")  # it goes up as a capital
        window.wait_for("not main['controls'].is_moving")
        x, y, z = eye()
        assert (math.atan2(x, -z), y) == pytest.approx((1.5, 2))

        window.key("Escape")
        window.move((100, 100))
        assert not window.ask("main['controls'].captured") and angles() == pytest.approx((-1.5, -0.3))

        window.click((50, 60))
        window.xdotool("keydown", "d")
        window.wait_for("main['controls'].is_moving")
        window.ask("window.dispatch_event('on_deactivate')")
        stuck = window.ask("main['controls'].captured or main['controls'].is_moving")
        window.xdotool("keyup", "d")
        assert not stuck
