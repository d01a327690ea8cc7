"""One step of an orbit drag, with each part of its formula drawn."""

import itertools
import math

from rotorkit import Vec3
from rotorkit.app import Canvas, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, YELLOW, faded

from .._diagrams import XY, Sheet
from ..compose import AIRCRAFT
from ..reflect import ORIGIN, Readout, X, parallelogram
from ._ball import PALE_PAINT, BallPage

IN_FRONT = Vec3(0, 0, 2)  # the camera is orthographic, so this only keeps a figure clear of the model


class Drag(BallPage):
    tab = "Drag"
    title = "A drag is a wedge"
    about = (
        "You hold the point pos of a ball and move it by motion. Their wedge is the plane to turn in. "
        "exp makes a rotor of an area: cos of its size, plus its plane times sin, which turns against its "
        "curl by twice that size. So k is about a half. Each step T multiplies onto R₀, the steps before it."
    )

    def reset(self) -> None:
        super().reset()
        self.look(1.36, at=(-0.1, 0.1, 0))

    def draw(self, canvas: Canvas) -> None:
        ball = self.ball
        canvas.solid(ball.rotor.apply(AIRCRAFT.reshape(-1, 3) * 0.88), PALE_PAINT)
        canvas.arc(ORIGIN, X, XY, math.tau, (0.42, 0.55, 0.85), width=1.6, head=None)
        canvas.label((0.5, -0.87, 0), "R = T R₀", GREEN, away_from=ORIGIN)
        for start, end in itertools.pairwise([*ball.trail, ball.pos]):
            canvas.arc(
                IN_FRONT, IN_FRONT + start, start ^ end, start.angle_to(end), faded(GREY, 0.9), width=2
            )
        if ball.trail:
            canvas.label(ball.trail[0], "earlier steps: R₀", GREY, away_from=ORIGIN, small=True)
        self.draw_step(canvas, IN_FRONT, ball.pos, ball.cursor, named=True)
        self.draw_face_on(canvas)

    def draw_step(self, canvas: Canvas, centre: Vec3, pos: Vec3, cursor: Vec3, named: bool) -> None:
        motion, tip = cursor - pos, centre + pos
        parallelogram(canvas, centre, motion, pos, PINK, "")
        canvas.arrow(centre, tip, ORANGE, width=4 if named else 2.5)
        canvas.arrow(tip, centre + cursor, BLUE, width=4 if named else 2.5)
        if motion.length() > 0:
            canvas.arc(centre, centre + pos * 1.14, pos ^ cursor, pos.angle_to(cursor), YELLOW, "T")
        if named:
            canvas.label(centre + pos * 0.7, "pos", ORANGE, away_from=centre + pos * 0.7 + motion)
            canvas.label(centre + cursor, "motion", BLUE, away_from=tip)
            canvas.label(centre + motion + pos * 0.2, "motion∧pos", PINK, away_from=centre + pos * 0.4)

    def draw_face_on(self, canvas: Canvas) -> None:
        """The same step in its own plane, which a drag through the middle shows only edge on."""
        sheet, radius = Sheet(canvas), 0.15 * min(canvas.size)
        x, y = 0.42 * radius, canvas.size[1] - 1.6 * radius
        angle, centre = self.ball.pos.angle_to(self.ball.cursor), sheet.point(x, y)
        pos, cursor = (
            sheet.point(x + radius * math.sin(turn), y + radius * math.cos(turn)) - centre
            for turn in (0, angle)
        )
        self.draw_step(canvas, centre + IN_FRONT, pos, cursor, named=False)
        sheet.write(x + 0.4 * radius, y - 0.5 * radius, "seen face on", GREY, small=True)

    def readout(self) -> Readout:
        ball = self.ball
        return [
            (tint("pos", ORANGE), show(ball.pos)),
            (tint("motion", BLUE), show(ball.motion)),
            (tint("motion∧pos", PINK), show(ball.wedge)),
            ("k", show(ball.k)),
            "",
            (tint("T = exp(k motion∧pos)", YELLOW), show(ball.step)),
            ("T turns by", f"{math.degrees(ball.step.angle):.0f}°"),
            "",
            (tint("R₀", GREY), show(ball.before)),
            (tint("R = T R₀", GREEN), show(ball.rotor)),
        ]
