"""Each example runs against the real library that it names."""

import contextlib
import math
import os
import runpy
import select
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

from rotorkit import OrbitCamera
from support.window import PATIENCE, Driver

EXAMPLES = Path(__file__).parents[2] / "examples"


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def xdotool(display, *words):
    environment = {**os.environ, "DISPLAY": display}
    command = ["xdotool", *map(str, words)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=PATIENCE).stdout


@contextlib.contextmanager
def running(display, *arguments):
    environment = {**os.environ, "DISPLAY": display, "PYGAME_HIDE_SUPPORT_PROMPT": "1"}
    environment |= {"SDL_VIDEODRIVER": "x11", "SDL_AUDIODRIVER": "dummy", "SDL_VIDEO_WINDOW_POS": "0,0"}
    with subprocess.Popen(
        [sys.executable, *arguments], env=environment, stdout=subprocess.PIPE, text=True
    ) as game:
        try:
            yield game
        finally:
            game.kill()


def next_line(process):
    assert select.select([process.stdout], [], [], PATIENCE)[0]
    return process.stdout.readline().strip()


def test_moderngl_draws_each_node_where_the_camera_says(display):
    with Driver(display, script=EXAMPLES / "moderngl_shader.py") as window:
        window.ask("main['pyglet'].clock.unschedule(main['spin']), setattr(main['camera'], 'inertia', 0)")
        window.drag((400, 300), (480, 240))
        window.wait_for("not main['camera'].is_moving")
        window.wait_for(f"frames > {window.ask('frames') + 1}")
        camera, centres = window.ask("main['camera'], main['cubes'].world_positions()")
        lit = np.asarray(window.screenshot())[::-1].max(axis=2) > 45
    assert camera.position.x < -1
    columns, rows = camera.project(centres).astype(int).T
    assert lit[rows, columns].all() and 0.02 < lit.mean() < 0.2


def test_pygame_orbits_by_a_drag_and_collects_the_orb_that_is_clicked(display):
    pytest.importorskip("pygame")
    camera = OrbitCamera(distance=7, mode="turntable")

    def orb_pixel():
        x, y = camera.project((1, 1, 1))
        return round(x), round(600 - y)

    def is_orb(pixel):
        return ImageGrab.grab(xdisplay=display).getpixel(pixel)[:3] == (255, 143, 33)

    with running(display, EXAMPLES / "pygame_loop.py") as game:
        wait_for(lambda: is_orb(orb_pixel()))
        xdotool(display, "mousemove", 400, 300, "mousedown", 1, "mousemove", 500, 360, "mouseup", 1)
        camera.orbit(-math.pi / 6, math.pi / 10)
        assert wait_for(lambda: is_orb(orb_pixel()))
        xdotool(display, "mousemove", *orb_pixel(), "click", 1)
        assert next_line(game) == "collected (1.0, 1.0, 1.0), 7 left"
        wait_for(lambda: not is_orb(orb_pixel()))


# Runs the example until a drag has turned the camera, then asks Panda3D itself where things are.
PANDA_PROBE = """
import runpy, sys
import numpy as np
from panda3d.core import Point2, load_prc_file_data
load_prc_file_data("", "win-origin 0 0\\naudio-library-name null\\nmodel-cache-dir\\nnotify-level error")
example = runpy.run_path(sys.argv[1])
base, camera, moon = example["base"], example["camera"], example["moon"]
for _ in range(3):
    base.task_mgr.step()
print("ready", flush=True)
while camera.azimuth == 0:
    base.task_mgr.step()
print("turning", flush=True)
while camera.is_moving:
    base.task_mgr.step()
tip, seen = base.render.get_relative_point(moon.data, (0, 0, 1)), Point2()
base.camLens.project(base.cam.get_relative_point(base.render, tip), seen)
pixel = (np.array(seen) + 1) / 2 * tuple(base.win.size)
print(camera.azimuth, moon.to_world((0, 0, 1)).distance_to(tip), *(pixel - camera.project(tip)), flush=True)
"""


def test_panda3d_puts_nodes_and_camera_where_the_scene_has_them(display):
    pytest.importorskip("panda3d")
    with running(display, "-c", PANDA_PROBE, EXAMPLES / "panda3d_nodes.py") as game:
        assert next_line(game) == "ready"
        xdotool(display, "mousemove", 100, 300, "mousedown", 1)
        try:
            # Panda3D polls the cursor, so keep it moving until the press has been seen.
            places = iter(range(101, 10**6))
            while not select.select([game.stdout], [], [], 0.02)[0]:
                xdotool(display, "mousemove", 101 + next(places) % 500, 300)
        finally:
            xdotool(display, "mouseup", 1)
        assert next_line(game) == "turning"
        azimuth, miss, *pixels_off = map(float, game.stdout.readline().split())
    assert azimuth != 0 and miss < 1e-5
    assert pixels_off == pytest.approx((0, 0), abs=0.01)


def test_the_flying_game_is_steered_chased_tracked_and_scored(display):
    with Driver(display, script=EXAMPLES / "flying_game.py") as window:

        def play(seconds):
            window.ask(f"[main['update'](1 / 60) for _ in range({round(60 * seconds)})]")

        def place_ship(position):
            window.ask(f"setattr(main['ship'], 'transform', Transform({position}))")

        window.ask("main['pyglet'].clock.unschedule(main['update'])")  # from here the test keeps the time
        place_ship((0, 5, 15))
        play(1)
        assert window.ask("window.caption") == "4 rings left"

        window.xdotool("keydown", "Left")
        play(1)
        window.xdotool("keyup", "Left")
        play(1.5)
        heading, position, camera = window.ask(
            "main['ship'].forward, main['ship'].position, main['camera'].view"
        )
        assert heading.isclose((-math.sin(1.3), 0, -math.cos(1.3)))
        assert (position - camera.position).angle_to(heading) < 0.25 and position.distance_to(
            camera.position
        ) < 9

        window.wait_for(f"frames > {window.ask('frames') + 1}")
        x, y = window.ask("main['camera'].project(main['ship'].position)")
        red, _, blue = window.screenshot().getpixel((x, 600 - y))
        assert blue > red + 60

        def aim_at(offset):
            place_ship(tuple(window.ask("main['mount'].position") + offset))
            window.ask("[main['aim_turret'](0.1) for _ in range(30)]")
            return window.ask("main['turret'].forward, main['turret'].rotor.to_euler('YXZ', degrees=True)")

        assert aim_at((5, 4, 10))[0].angle_to((5, 4, 10)) < 1e-9
        assert aim_at((-1, 50, -10))[1] == pytest.approx((-120, 50, 0), abs=1e-9)
        assert aim_at((1, -50, -10))[1] == pytest.approx((120, -50, 0), abs=1e-9)  # round the front


def test_the_server_needs_no_graphics(capsys, monkeypatch):
    for name in ("pyglet", "moderngl", "PIL", "msgspec"):
        monkeypatch.setitem(sys.modules, name, None)  # importing it now fails
    server = runpy.run_path(str(EXAMPLES / "game_server.py"))
    radius = 10 / (math.pi / 10)
    assert server["fleet"][0].position.isclose((-radius, 0, -radius), 0.4)
    assert capsys.readouterr().out.splitlines()[1:] == [
        "straight ahead, the gun hits 1",
        "aimed at ship 43, the gun hits 43",
        "a snapshot takes 28000 bytes",
        "a saved game holds 1001 nodes",
    ]
