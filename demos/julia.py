"""Julia sets from real vectors: v <- (v e)^p e + c, in a fragment shader."""

import math

import moderngl
import numpy as np

from rotorkit import Bivector3, Rotor3, Vec3
from rotorkit.app import Canvas, Demo, Page, ScreenShader, colors, run, show, tint
from rotorkit.render import shader_source

PRESETS = (  # name, c, p
    ("spirals", (-0.79, 0.155), 2),
    ("rabbit", (-0.1226, 0.7449), 2),
    ("dendrite", (0.0, 1.0), 2),
    ("galaxies", (0.285, 0.011), 2),
    ("feathers", (-0.4, 0.6), 2),
    ("clover", (0.4, 0.002), 3),
    ("snowflake", (0.8, 0.6), 5),
)
FLAT_BINDINGS = {"mouse_left": "pan", "mouse_right": "pan", "wheel": "zoom", "home": "home"}
FLOAT32_STEP = float(np.finfo(np.float32).eps)


class Julia(Page):
    title = "v ← (v e)ᵖ e + c"
    about = (
        "Each pixel starts as the vector v that points to it; e and c are fixed vectors, and p a power. The "
        "product v e turns and scales as a complex number would, so no imaginary unit is needed. Colour "
        "shows how soon v flies off; black points stay."
    )
    mouse_help = (("drag the knob", "move c"), ("drag", "pan"), ("wheel", "zoom"))
    bindings = FLAT_BINDINGS
    samples = 0
    lowest_resolution = 0.5

    def __init__(self, ctx: moderngl.Context) -> None:
        super().__init__(ctx)
        self.shader = ScreenShader(ctx, shader_source("julia.frag"))

    def reset(self) -> None:
        self.camera.orthographic = True
        width, height = self.camera.viewport
        self.look(max(1.3, 1.62 * min(width, height) / width))
        self.farthest = 8 * self.camera.distance
        self.c = self.add_handle((0, 0, 0), colors.PINK, lengths=(0, 2), plane=Bivector3(0, 0, 1))
        self.power = self.add_slider("power p", 2, 2, 8, step=1, format="{:.0f}")
        self.iterations = self.add_slider("iterations", 160, 20, 1000, step=20, format="{:.0f}")
        self.add_keys(
            "preset",
            {"left": lambda: self.choose(self.preset - 1), "right": lambda: self.choose(self.preset + 1)},
        )
        self.add_keys("power", {"down": lambda: self.raise_power(-1), "up": lambda: self.raise_power(1)})
        self.choose(0)
        self.told_of_limit = False
        self.limit_zoom()

    def choose(self, preset: int) -> None:
        self.preset = preset % len(PRESETS)
        _, c, self.power.value = PRESETS[self.preset]
        self.c.position = Vec3(*c, 0)

    def raise_power(self, step: int) -> None:
        self.power.move_to(self.power.value + step)

    @property
    def animated(self) -> bool:
        return not self.touched and self.camera.view == self.camera.home

    def update(self, dt: float) -> None:
        drift = Rotor3.from_plane_angle(Bivector3(0, 0, 1), -0.03 * (1 - math.cos(0.35 * self.time)))
        self.c.position = drift.apply(Vec3(*PRESETS[0][1], 0))

    def pixel_size(self) -> float:
        return 2 * self.camera.distance * math.tan(self.camera.fov / 2) / self.camera.viewport[1]

    def finest_pixel(self) -> float:
        """The size below which neighbouring pixels are, or after one step become, the same float32."""
        p, radius = self.power.value, self.camera.target.length()
        # Near zero the first step squeezes the picture by p |v|^(p-1), and then adds c, which rounds it.
        squeezed = FLOAT32_STEP / max(p * radius ** (p - 1), 1e-30)
        at_zero = (FLOAT32_STEP / (p * (self.camera.viewport[1] / 4) ** (p - 1))) ** (1 / p)
        return float(max(FLOAT32_STEP * max(radius, 1), min(squeezed, at_zero)))

    def is_at_limit(self) -> bool:
        return self.pixel_size() <= 1.01 * self.finest_pixel()

    def limit_zoom(self) -> None:
        nearest = self.camera.distance * min(self.finest_pixel() / self.pixel_size(), 1)
        self.camera.distance_limits = (nearest, self.farthest)
        if self.is_at_limit() and not self.told_of_limit:
            self.notify("The zoom stops here: float32 has no digits left.")
        self.told_of_limit = self.is_at_limit()

    def draw(self, canvas: Canvas) -> None:
        self.limit_zoom()
        size = self.pixel_size()
        uniforms = {
            "centre": self.camera.target[:2],
            "reach": (size * canvas.size[0] / 2, size * canvas.size[1] / 2),
            "pixel_size": (size, size),
            "c": self.c.position[:2],
            "iterations": round(self.iterations.value),
        }
        self.ctx.enable_only(moderngl.NOTHING)
        self.shader.draw(uniforms, {"POWER": round(self.power.value), "SAMPLES": 1 if canvas.draft else 4})
        canvas.label(self.c.position, "c", colors.PINK, away_from=(0, 0, 0))

    def readout(self) -> list[str | tuple[str, str]]:
        name, c, power = PRESETS[self.preset]
        is_preset = self.c.position.isclose((*c, 0)) and self.power.value == power
        zoom = f"{self.camera.home.distance / self.camera.distance:,.1f}×"
        return [
            (tint("c", colors.PINK), show(self.c.position, 3)),
            ("e", show(Vec3(1, 0, 0), 3)),
            ("preset", name if is_preset else "—"),
            ("zoom", tint(f"{zoom}, float32's limit", colors.ORANGE) if self.is_at_limit() else zoom),
            "",
        ]


DEMO = Demo("julia", [Julia])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))
