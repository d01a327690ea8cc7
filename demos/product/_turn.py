"""A turn moves only the part of a vector that lies in its plane."""

import math

from rotorkit import Rotor3, Vec3
from rotorkit.app import Canvas, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, faded

from .._diagrams import XY
from ..reflect import ORIGIN, Figure, Readout, X, Y


class Turn(Figure):
    tab = "Turn"
    title = "A turn happens in a plane"
    about = (
        "x, y and z are unit vectors, and xy is the plane of the first two. Split v into p, in the plane, "
        "and q, out of it. A turn by φ leaves q alone and swings p towards w, which is p after a quarter "
        "turn. A ′ marks what has moved.\n" + tint("The course: keys 1 to 6, then Tab.", YELLOW)
    )

    def reset(self) -> None:
        self.look(1.62, azimuth=0.78, elevation=0.3, at=(0, 0, 0.2))
        self.v = self.add_vector((1.1, -0.3, 0.8), WHITE)
        self.angle = self.add_slider("φ", 60, -180, 180, step=1, format="{:.0f}°")
        self.add_keys("turn", {"left": lambda: self.nudge(3), "right": lambda: self.nudge(-3)}, repeats=True)

    def nudge(self, degrees: float) -> None:
        self.angle.move_to(math.remainder(self.angle.value + degrees, 360))

    def update(self, dt: float) -> None:
        self.angle.value = math.remainder(self.angle.value + 25 * dt, 360)

    def parts(self) -> tuple[Vec3, Vec3, Vec3, Vec3]:
        """p, q, w and the turned p."""
        p = self.v.position.project(XY)
        quarter, turn = (Rotor3.from_plane_angle(XY, math.radians(angle)) for angle in (90, self.angle.value))
        return p, self.v.position - p, quarter.apply(p), turn.apply(p)

    def draw(self, canvas: Canvas) -> None:
        (p, q, w, turned), angle = self.parts(), math.radians(self.angle.value)
        canvas.axes(1.5)
        canvas.disc(ORIGIN, XY, 1.35, faded(BLUE, 0.6), width=1.5, fill=0.2)
        canvas.label((X + Y) * -0.96, "the plane xy", BLUE, away_from=ORIGIN, small=True)
        canvas.arrow(ORIGIN, w, faded(GREY, 0.9), "w", width=2)
        for flat, color, whole, mark in ((p, ORANGE, WHITE, ""), (turned, YELLOW, PINK, "′")):
            canvas.arrow(ORIGIN, flat, color, f"p{mark}", width=3)
            canvas.arrow(flat, flat + q, GREEN, width=2)
            canvas.label(flat + q / 2, "q", GREEN, away_from=q / 2, small=True)
            canvas.arrow(ORIGIN, flat + q, whole, f"v{mark}")
        canvas.arc(ORIGIN, p * 0.55, XY, angle, YELLOW, "φ", width=1.6, fill=0.25)
        canvas.arc(q, p + q, XY, angle, faded(PINK, 0.7), width=1.4, head=None)

    def readout(self) -> Readout:
        p, q, w, turned = self.parts()
        return [
            ("v", show(p + q)),
            (tint("p", ORANGE), show(p)),
            (tint("q = v − p", GREEN), show(q)),
            (tint("w", GREY), show(w)),
            "",
            (tint("p′ = p cos φ + w sin φ", YELLOW), show(turned)),
            (tint("v′ = p′ + q", PINK), show(turned + q)),
        ]
