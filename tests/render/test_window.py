"""The real window, with a small page in it."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support.window import Driver

PROGRAM = """
from rotorkit.app import Demo, Page, run

class Notes(Page):
    title = "Notes"
    background = (0.2, 0.4, 0.6)

    def reset(self):
        self.heard = []
        self.add_keys("count", {"k": lambda: self.heard.append("k")}, repeats=True)

    def draw(self, canvas):
        canvas.axes()

    def on_click(self, x, y):
        self.heard.append(("click", x, y))

    def on_double_click(self, x, y):
        self.heard.append(("double", x, y))

    def on_drop(self, paths):
        self.heard.append(paths)

raise SystemExit(run(Demo("notes", [Notes])))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("window")
    (folder / "notes.py").write_text(PROGRAM)
    return folder


@pytest.fixture(scope="module")
def running(display, folder):
    with Driver(display, "--size", "640x480", script=folder / "notes.py", cwd=folder) as window:
        yield window


@pytest.fixture
def window(running):
    running.focus()
    running.key("r")
    return running


def test_the_context_is_core_and_forward_compatible(window):
    assert window.ask("page.ctx.version_code") >= 330
    assert window.ask("page.ctx.info['GL_CONTEXT_PROFILE_MASK']") == 1
    assert window.ask("window.config.forward_compatible")
    assert window.ask("page.ctx.error") == "GL_NO_ERROR"


def test_nothing_is_drawn_while_nothing_moves(window):
    window.move((50, 300))
    window.wait_until_still()
    before = window.ask("frames")
    for x in range(60, 160, 20):
        window.move((x, 300))
        assert window.ask("frames") == before
    assert window.ask("__import__('pyglet').app.event_loop.idle()") is None  # it sleeps with no timer
    window.scroll((100, 300), 1)
    window.wait_for(f"frames > {before}")


@pytest.mark.parametrize("size", [(1000, 700), (500, 340)])
def test_a_resized_window_shows_what_a_screenshot_holds(window, size):
    window.resize(*size)
    window.wait_for(f"page.camera.viewport[1] == {size[1]}")
    window.wait_until_still()
    expected = np.asarray(window.ask("app.to_image()"), int)
    assert expected.shape == (size[1], size[0], 3)
    window.wait_for(lambda: np.abs(np.asarray(window.screenshot(), int) - expected).max() <= 2)


def test_clicks_and_double_clicks_but_not_drags(window):
    window.drag((30, 100), (90, 100))
    window.click((120, 150), times=2)
    assert window.wait_for("len(page.heard) >= 2 and page.heard") == [
        ("click", 120, 150),
        ("double", 120, 150),
    ]
    assert window.ask("page.camera.azimuth") < 0


def test_a_framebuffer_of_twice_the_windows_size_doubles_the_cursor(window):
    width, height = window.ask("window.get_size()")
    window.ask(f"setattr(window, 'get_framebuffer_size', lambda: {(2 * width, 2 * height)})")
    try:
        window.click((40, 70))
        assert window.wait_for("page.heard") == [("click", 80, 140)]
        window.wait_for(f"page.camera.viewport[1] == {2 * height}")
    finally:
        window.ask("delattr(window, 'get_framebuffer_size')")


def test_a_held_key_repeats_until_it_goes_up(window):
    window.xdotool("keydown", "k")
    try:
        window.wait_for("len(page.heard) > 3")
    finally:
        window.xdotool("keyup", "k")
    window.wait_until_still()


def test_dropped_files_reach_the_page(window):
    window.ask("window.dispatch_event('on_file_drop', 5, 5, ['a b.glb'])")
    assert window.ask("page.heard") == [[Path("a b.glb")]]


def test_the_screenshot_key_never_overwrites(window, folder):
    (folder / "rotorkit-notes-1.png").write_text("mine")
    window.key("p")
    window.wait_for("app._message")
    assert (folder / "rotorkit-notes-1.png").read_text() == "mine"
    with Image.open(folder / "rotorkit-notes-2.png") as picture:
        assert picture.getpixel((3, 3)) == (51, 102, 153)


def test_escape_closes_the_help_and_then_the_window(display, folder):
    with Driver(display, "--size", "400x300", script=folder / "notes.py") as window:
        window.key("h", "Escape")
        assert not window.ask("app.has_quit")
        window.key("Escape")
        assert window.process.wait(60) == 0
        assert window.output() == ""


GAME = """
from rotorkit import Camera, Scene
from rotorkit.app import Demo, Page, run

class Game(Page):
    bindings = {"mouse_left": "capture", "motion": "orbit"}
    animated = True
    background = (0, 0, 0)

    def reset(self):
        self.hero, self.motion = Scene().add(), []
        self.camera.mode = "turntable"
        self.camera.follow(self.hero)
        eyes = Camera(self.hero.scene.add(parent=self.hero, position=(0, 1, 0)))
        self.add_keys("view", {"v": lambda: setattr(self, "viewpoint", eyes)})

    def update(self, dt):
        if "w" in self.held_keys:
            self.hero.translate((0, 0, -dt))

    def on_mouse_motion(self, dx, dy):
        self.motion.append((dx, dy))

    def draw(self, canvas):
        canvas.dot((0, 1, -30), (1, 0, 0), 30)

raise SystemExit(run(Demo("game", [Game])))
"""


def test_a_page_can_hold_keys_capture_the_mouse_and_look_through_a_node(display, tmp_path):
    (tmp_path / "game.py").write_text(GAME)
    with Driver(display, "--size", "640x480", script=tmp_path / "game.py") as window:
        window.click((100, 100))
        window.wait_for("window._applied_mouse_exclusive")
        window.xdotool("mousemove_relative", 0, 1)  # pyglet may give the first motion as none
        window.wait_for("page.motion")
        window.ask("page.motion.clear()")
        window.xdotool("mousemove_relative", "--", 200, -40, "keydown", "w")
        window.wait_for("page.camera.target.z < -0.05")
        window.xdotool("keyup", "w")
        assert window.ask("page.motion, page.held_keys") == ([(200, 40)], set())
        assert window.ask("page.camera.azimuth") == pytest.approx(-0.5)

        width, height = window.ask("page.camera.viewport")
        middle = width // 2, height // 2
        assert window.screenshot().getpixel(middle) == (0, 0, 0)
        window.key("v")
        window.wait_for(lambda: window.screenshot().getpixel(middle) == (255, 0, 0))

        window.key("Escape")
        window.wait_for("not window._applied_mouse_exclusive")
        assert not window.ask("app.has_quit or page.mouse_captured")
        window.ask("page.viewpoint.node.remove()")
        assert window.ask("page.viewpoint is page.camera")
