"""Cameras and controls caught in mid-motion, and the paths that they then take.

Run with a release's Python, this writes that release's files: `python saved_cameras.py 1` for format 1.
"""

import json
import pickle
import sys
from pathlib import Path

from rotorkit import CameraControls, OrbitCamera, Rotor3, Scene

DATA = Path(__file__).parents[1] / "data"


def _flick(camera):
    camera.begin_drag(400, 300)
    for step in range(1, 6):
        camera.drag(400 + 14 * step, 300 + 5 * step)
        camera.update(0.02)
    camera.end_drag()


def _smoothing(camera):
    camera.orbit(2.5, 0.6)
    camera.pan(80, -30)
    camera.zoom(4, at=(100, 500))


def _limited(camera):
    camera.azimuth_limits, camera.elevation_limits, camera.distance_limits = (-1, 0.5), (0.1, 0.7), (4, 9)
    camera.clip_planes = 0.5, 80
    _smoothing(camera)


def _gliding(camera):
    camera.orbit(-2, 0.3)
    camera.update(0.1)
    camera.frame((0, 0, 0), (1, 2, 3), duration=1)


def _following(camera, turn=False):
    node = Scene().add("hero", position=(3, 0, 1), rotor=Rotor3.from_axis_angle(camera.up, 0.4))
    camera.follow(node, turn)
    camera.pan(30, 20)
    camera.orbit(0.5, 0.3)
    node.translate((1, 0, 0))


def _chasing(camera):
    _following(camera, turn=True)


def _following_in_a_glide(camera):
    _following(camera)
    camera.move_to("left", 0.8)


def _held(camera):
    controls = CameraControls(camera, {"mouse_left": "pan", "shift+t": "top", "s": OrbitCamera.stop})
    controls.press("left", 100, 100)
    controls.move(130, 90)
    return controls


def make_cameras():
    made = {}
    for mode in ("trackball", "turntable"):
        for lens in ({}, {"up": (0, 0, 1), "orthographic": True, "fov": 1.0, "viewport": (500, 700)}):
            for start in (
                _smoothing,
                _limited,
                _flick,
                _gliding,
                _following,
                _chasing,
                _following_in_a_glide,
                _held,
            ):
                camera = OrbitCamera((1, 2, 3), 7, mode=mode, smoothing=0.15, inertia=0.3, **lens)
                controls = start(camera) or CameraControls(camera)
                camera.update(0.05)
                made[f"{mode}{start.__name__}{'_z_up' if lens else ''}"] = controls
    return made


def path_of(controls):
    """The eye, the target and the picture's corner, frame by frame."""
    camera, path = controls.camera, []
    for frame, dt in enumerate((0, 0.02, 0.05, 0.1, 0.2, 0.5, 10, 0.1, 0.3)):
        if node := camera.following:
            node.translate((0.5 * dt, 0, -2 * dt))
            node.rotor = Rotor3.from_axis_angle(camera.up, min(dt, 1)) * node.rotor
        if frame == 2:
            controls.move(170, 60)
        if frame == 7:
            controls.key("t", ["shift"])
            controls.key("left")
        camera.update(dt)
        path.append([*camera.position, *camera.target, *camera.unproject(0, 0), camera.near, camera.far])
    return path


if __name__ == "__main__":
    file = DATA / f"moving_cameras_format_{sys.argv[1]}.pickle"
    with file.open("xb") as stream:
        pickle.dump(make_cameras(), stream, 4)
    paths = {name: path_of(controls) for name, controls in pickle.loads(file.read_bytes()).items()}
    rows = (f"{json.dumps(name)}: {json.dumps(path)}" for name, path in paths.items())
    file.with_suffix(".json").write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
