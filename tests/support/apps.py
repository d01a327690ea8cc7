"""Runs demos and shaders off screen."""

from importlib import import_module

import moderngl
import numpy as np

from rotorkit.app import App, Demo
from rotorkit.render import expand_includes
from rotorkit_demos.cli import main


def open_demo(gl, name, page=1, size=(640, 480)):
    return App(gl, import_module(f"rotorkit_demos.{name}").DEMO, size, page=page - 1)


def open_page(gl, page, size=(640, 480)):
    return App(gl, Demo("test", [page]), size)


def open_viewer(gl, monkeypatch, words, size):
    """Runs `rotorkit view`, and gives the app that it would have shown."""
    apps = []
    monkeypatch.setattr("rotorkit_demos.view.run", lambda demo, _: apps.append(App(gl, demo, size)) or 0)
    assert main(["view", *map(str, words)]) == 0
    return apps[0]


def drag(app, start, end, steps=3):
    app.press("left", *start)
    for share in np.linspace(0, 1, steps + 1)[1:]:
        app.move(*np.add(start, share * np.subtract(end, start)))
    app.release("left")


def pixels(app):
    """The picture as [y, x, channel], with y counted from the bottom as the camera does."""
    return np.asarray(app.to_image(), int)[::-1]


def color_at(picture, camera, point):
    x, y = camera.project(point)
    return picture[int(y), int(x)] / 255


def run_on_gpu(gl, declarations, expression, width, uniforms=None, **inputs):
    """Evaluate a GLSL expression of `width` floats for each row of the inputs, and read the results back."""
    types = {1: "float", 3: "vec3", 4: "vec4", 9: "mat3"}
    inputs = {name: np.asarray(rows, "f4").reshape(len(rows), -1) for name, rows in inputs.items()}
    source = "#version 330 core\n" + declarations + "\n"
    source += "".join(f"in {types[rows.shape[1]]} {name};\n" for name, rows in inputs.items())
    source += f"out {types[width]} result;\nvoid main() {{ result = {expression}; }}"
    program = gl.program(expand_includes(source), varyings=["result"])
    for name, data in (uniforms or {}).items():
        program[name].write(data)
    count = len(next(iter(inputs.values())))
    content = [(gl.buffer(rows.tobytes()), f"{rows.shape[1]}f", name) for name, rows in inputs.items()]
    results = gl.buffer(reserve=4 * width * count)
    gl.simple_framebuffer((1, 1)).use()  # OpenGL wants one, though nothing is drawn
    gl.vertex_array(program, content).transform(results, moderngl.POINTS, count)
    return np.frombuffer(results.read(), "f4").reshape(count, width)
