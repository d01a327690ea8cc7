"""From a rotor to the sixteen floats that a shader takes. The model is drawn by those very floats."""

import moderngl
import numpy as np

from rotorkit.app import Canvas, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, PINK, WHITE, faded

from .._diagrams import Sheet
from ..compose import AIRCRAFT
from ..reflect import ORIGIN, Readout, X, Y, Z
from ._ball import PALE_PAINT, BallPage

BASIS = (("x", X, PINK), ("y", Y, GREEN), ("z", Z, BLUE))
VERTEX_SHADER = """#version 330 core
uniform mat4 model, world_to_clip;
in vec3 position, normal, paint;
out vec3 color;
void main() {
    color = paint * (0.5 + 0.5 * abs(dot(mat3(model) * normal, vec3(0.36, 0.48, 0.8))));
    gl_Position = world_to_clip * model * vec4(position, 1.0);
}"""
FRAGMENT_SHADER = """#version 330 core
in vec3 color;
out vec4 pixel;
void main() { pixel = vec4(color, 1.0); }"""


class Matrix(BallPage):
    tab = "Matrix"
    title = "A rotor becomes a matrix"
    about = (
        "Send x, y and z through the sandwich. Every other vector is a sum of those three, so their images "
        "say it all: they are the columns of the matrix. A fourth column holds the position. OpenGL reads "
        "column after column, and these floats drew the aircraft that you see."
    )

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        normals = np.cross(AIRCRAFT[:, 1] - AIRCRAFT[:, 0], AIRCRAFT[:, 2] - AIRCRAFT[:, 0])[:, None]
        normals /= np.maximum(np.linalg.norm(normals, axis=2, keepdims=True), 1e-12)
        rows = np.concatenate(np.broadcast_arrays(0.72 * AIRCRAFT, normals, PALE_PAINT), axis=2)
        self.program = ctx.program(VERTEX_SHADER, FRAGMENT_SHADER)
        content = (ctx.buffer(rows.astype("f4").tobytes()), "3f 3f 3f", "position", "normal", "paint")
        self.aircraft = ctx.vertex_array(self.program, [content])

    def reset(self) -> None:
        super().reset()
        width, height = self.camera.viewport
        self.look(1.78 * max(min(width / height, 1), 0.75), at=(0, -0.5, 0))
        self.upload()

    def uniform(self, name: str) -> moderngl.Uniform:
        found = self.program[name]
        assert isinstance(found, moderngl.Uniform)
        return found

    def upload(self) -> None:
        self.uniform("model").write(self.ball.rotor.to_gl())
        self.uniform("world_to_clip").write(self.camera.to_gl())

    def draw(self, canvas: Canvas) -> None:
        self.upload()
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.aircraft.render()
        for name, axis in (("x", X), ("y", Y)):
            canvas.arrow(ORIGIN, axis, faded(GREY, 0.6), width=1.4)
            canvas.label(axis, name, GREY, away_from=ORIGIN, small=True)
        rotor = self.ball.rotor
        for name, axis, color in BASIS:
            canvas.arrow(ORIGIN, rotor.apply(axis), color, f"R {name} R~")
        self.draw_columns(canvas)

    def draw_columns(self, canvas: Canvas) -> None:
        sheet, (width, height) = Sheet(canvas), canvas.size
        across, down = min(0.2 * width, 0.15 * height), 0.048 * height
        middle = 0.17 * height
        for column, (name, axis, color) in enumerate(BASIS):
            x = width / 2 + (column - 1) * across
            sheet.write(x, middle + 2.2 * down, f"R {name} R~", color, small=True)
            sheet.frame(x, middle, 0.88 * across, 3.2 * down, color)
            for row, number in enumerate(self.ball.rotor.apply(axis)):
                sheet.write(x, middle + (1 - row) * down, show(number), color)
            sheet.write(width / 2 - 1.7 * across, middle + (1 - column) * down, name, GREY, small=True)

    def readout(self) -> Readout:
        rotor = self.ball.rotor
        uploaded = np.frombuffer(self.uniform("model").read(), np.float32).reshape(4, 4).tolist()
        return [
            ("R", show(rotor)),
            "",
            *((tint(f"R {name} R~", color), show(rotor.apply(axis))) for name, axis, color in BASIS),
            "",
            "R.to_gl(), read back from the shader",
            *(
                (
                    f"floats {4 * i}–{4 * i + 3}",
                    tint("  ".join(show(x).rjust(5, "\u2007") for x in floats), color),
                )
                for i, (floats, color) in enumerate(zip(uploaded, (PINK, GREEN, BLUE, WHITE), strict=True))
            ),
        ]
