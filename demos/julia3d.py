"""The Julia formula of the 2-D demo, unchanged, on vectors of three dimensions."""

import math

import moderngl
import numpy as np

from rotorkit import Rotor3, Vec3
from rotorkit.app import Canvas, Demo, Page, ScreenShader, colors, run, show, tint
from rotorkit.render import shader_source

PRESETS = (  # c, p
    (Vec3(-0.3, 0.72, 0), 2),
    (Vec3(-0.8, 0.16, 0), 2),
    (Vec3(-0.45, 0.45, 0.35), 2),
    (Vec3(0.3, 0.5, 0), 2),
    (Vec3(0.5, 0.55, 0), 3),
    (Vec3(0.72, 0.5, 0), 5),
)
UNCUT = 1.5


class Julia3D(Page):
    title = "The same formula in space"
    about = (
        "Nothing in v ← (v e)ᵖ e + c mentions the plane, so the very same shader code runs on vectors in "
        "space. A ray steps towards the set by an estimate of its distance. Cut at z = 0, with c in that "
        "plane, the golden face is the flat Julia set."
    )
    mouse_help = (("drag the knob", "move c"), *Page.mouse_help)
    samples = 0
    lowest_resolution = 0.2
    frame_rate = 18

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self.shader = ScreenShader(ctx, shader_source("julia3d.frag"))
        # Software drivers would take seconds over four rays a pixel.
        self.rays = 1 if "llvmpipe" in ctx.info["GL_RENDERER"] else 4

    def reset(self) -> None:
        self.look(1.45, azimuth=-0.8, elevation=0.2, at=(0, -0.16, -0.2))
        self.c = self.add_handle((0, 0, 0), colors.PINK, lengths=(0, 1.4))
        self.power = self.add_slider("power p", 2, 2, 8, step=1, format="{:.0f}")
        self.iterations = self.add_slider("iterations", 16, 6, 40, step=1, format="{:.0f}")
        self.cut = self.add_slider("cut at z", 0, -UNCUT, UNCUT, step=0.01)
        self.add_keys(
            "preset",
            {"left": lambda: self.choose(self.preset - 1), "right": lambda: self.choose(self.preset + 1)},
        )
        self.add_keys("power", {"down": lambda: self.raise_power(-1), "up": lambda: self.raise_power(1)})
        self.add_keys("cut", {"c": lambda: self.cut.move_to(0 if self.cut.value >= UNCUT else UNCUT)})
        self.choose(0)

    def choose(self, preset: int) -> None:
        self.preset = preset % len(PRESETS)
        self.c.position, self.power.value = PRESETS[self.preset]

    def raise_power(self, step: int) -> None:
        self.power.move_to(self.power.value + step)

    def draw(self, canvas: Canvas) -> None:
        camera, power, cut = self.camera, round(self.power.value), self.cut.value
        half_height = camera.distance * math.tan(camera.fov / 2)
        _, _, width, height = self.ctx.viewport  # smaller than the stage while frames are slow
        uniforms = {
            "world_to_clip": np.frombuffer(camera.to_gl(), np.float32),
            "view_to_world": np.linalg.inv(camera.view_matrix).T.ravel(),
            "lens": (half_height * canvas.size[0] / canvas.size[1], half_height, camera.distance),
            "orthographic": camera.orthographic,
            "pixel_size": (2 / width, 2 / height),
            "c": self.c.position[:],
            "iterations": round(self.iterations.value),
            "cut": cut if cut < UNCUT else 10,
            "radius": bounding_radius(self.c.position.length(), power),
            "background": self.background,
        }
        self.ctx.enable_only(moderngl.DEPTH_TEST)
        self.shader.draw(uniforms, {"POWER": power, "SAMPLES": 1 if canvas.draft else self.rays})

        if cut < UNCUT:
            frame = [(1.3 * x, y, cut) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1))]
            canvas.line(frame, colors.faded(colors.GREY, 0.5), 1.3)
            canvas.label(frame[1], f"z = {show(cut)}", colors.GREY, away_from=(0, 0, cut), small=True)
        canvas.label(self.c.position, "c", colors.PINK, away_from=(0, 0, 0))

    @property
    def animated(self) -> bool:
        # It moves for a few seconds and then rests, which lets a slow machine sharpen the picture.
        return not self.touched and self.time < 4

    def update(self, dt: float) -> None:
        swing = -0.2 * math.sin(math.pi / 2 * min(self.time / 4, 1))
        self.c.position = Rotor3.from_axis_angle((0, 0, 1), swing).apply(PRESETS[0][0])

    def readout(self) -> list[str | tuple[str, str]]:
        return [(tint("c", colors.PINK), show(self.c.position, 3)), ("e", show(Vec3(1, 0, 0), 3)), ""]


def bounding_radius(c: float, power: int) -> float:
    """Beyond the r for which r^p - c = r, every step leads outwards."""
    radius = 2.0
    for _ in range(8):
        radius = (radius + c) ** (1 / power)
    return radius + 0.02


DEMO = Demo("julia3d", [Julia3D])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))
