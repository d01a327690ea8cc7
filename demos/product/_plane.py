"""Three pages that stay in the plane xy: signed area, the product, and two mirrors."""

import math

import numpy as np

from rotorkit import Rotor3, Vec3
from rotorkit.app import Canvas, Handle, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, Color, faded

from .._diagrams import XY, Sheet
from ..reflect import ORIGIN, Figure, Readout, X, Y, parallelogram

A, B = tint("a", ORANGE), tint("b", BLUE)


def heading(v: Vec3) -> float:
    return math.atan2(v.y, v.x)


def towards(angle: float, length: float = 1) -> Vec3:
    return Vec3(math.cos(angle), math.sin(angle), 0) * length


def show_flat(v: Vec3) -> str:
    return show_terms(v.x, " x", v.y, " y")


def show_terms(first: float, first_unit: str, second: float, second_unit: str) -> str:
    sign = "−" if round(second, 2) < 0 else "+"
    return f"{show(first)}{first_unit} {sign} {show(abs(second))}{second_unit}"


def show_angle(angle: float) -> str:
    return f"{show(math.degrees(angle), 1)}°"


class Flat(Figure):
    """A figure in the plane xy, seen square on."""

    mouse_help = (("drag a tip", "move it"), ("drag", "pan"), ("wheel", "zoom"))
    bindings = {"mouse_left": "pan", "mouse_right": "pan", "wheel": "zoom", "home": "home"}  # noqa: RUF012

    def face(self, radius: float, at: Vec3 = ORIGIN) -> None:
        self.camera.orthographic = True
        self.look(radius, at=at)

    def add_tip(self, start: Vec3, color: Color, lengths: tuple[float, float] = (0.25, 1.6)) -> Handle:
        return self.add_handle(start, color, lengths=lengths, plane=XY)

    def spin(self, tip: Handle, angle: float) -> None:
        tip.position = Rotor3.from_plane_angle(XY, angle).apply(tip.position)


class Pair(Flat):
    """The vectors a and b on squared paper, of which b goes round."""

    def add_pair(self, a: Vec3, b: Vec3) -> None:
        self.a, self.b = self.add_tip(a, ORANGE), self.add_tip(b, BLUE)

    def update(self, dt: float) -> None:
        self.spin(self.b, 0.45 * dt)

    @property
    def angle(self) -> float:
        return math.remainder(heading(self.b.position) - heading(self.a.position), math.tau)

    def draw_pair(self, canvas: Canvas) -> None:
        a, b = self.a.position, self.b.position
        rules = np.array([[(at, -2, -0.02), (at, 2, -0.02)] for at in range(-2, 3)])
        canvas.line(np.concatenate([rules, rules[..., [1, 0, 2]]]), faded(GREY, 0.22), 1)
        for axis, name in ((X, "x"), (Y, "y")):
            canvas.arrow(ORIGIN, axis, faded(GREY, 0.7), width=1.4)
            canvas.label(axis, name, GREY, away_from=axis / 2 + (X + Y - axis) / 2, small=True)
        parallelogram(canvas, ORIGIN, a, b, PINK if (a ^ b).xy >= 0 else GREEN, "")
        canvas.arc(ORIGIN, a.normalized() * 0.26, XY, self.angle, WHITE, width=1.4, head=None)
        canvas.label(towards(heading(a) + self.angle / 2, 0.42), "θ", small=True)
        canvas.arrow(ORIGIN, a, ORANGE, "a")
        canvas.arrow(ORIGIN, b, BLUE, "b")

    def givens(self) -> Readout:
        return [
            (A, show_flat(self.a.position)),
            (B, show_flat(self.b.position)),
            ("θ", show_angle(self.angle)),
        ]


class Area(Pair):
    tab = "Area"
    title = "Area has a sign"
    about = (
        "The wedge a∧b is the area swept from a to b, counted in unit squares xy. It is positive if it "
        "curls as x does towards y, negative the other way, and zero for parallel vectors. Such an area is "
        "called a bivector. |a| is a length, and θ the angle from a to b."
    )

    def reset(self) -> None:
        self.face(2.25, at=Vec3(0.2, -0.05, 0))
        self.add_pair(Vec3(1.3, -0.4, 0), Vec3(0.5, 1.3, 0))
        self.add_keys("swap a and b", {"s": self.swap})

    def swap(self) -> None:
        self.a.position, self.b.position = self.b.position, self.a.position

    def draw(self, canvas: Canvas) -> None:
        a, b = self.a.position, self.b.position
        self.draw_pair(canvas)
        area = (a ^ b).xy
        canvas.label(a + b, f"{show(area)} xy", PINK if area >= 0 else GREEN, away_from=ORIGIN)
        parallelogram(canvas, Vec3(-2, -2, 0) + Y, X, Y, faded(GREY, 0.7), "")
        canvas.label((-1.5, -1, 0), "xy = x∧y", GREY, away_from=(-1.5, 0, 0), small=True)

    def readout(self) -> Readout:
        area = (self.a.position ^ self.b.position).xy
        color = PINK if area >= 0 else GREEN
        return [
            *self.givens(),
            "",
            ("|a| |b| sin θ", show(area)),
            (f"{A}∧{B}", tint(f"{show(area)} xy", color)),
            (f"{B}∧{A}", f"{show(-area)} xy"),
            "",
            tint(f"It curls {'anticlockwise' if area > 0 else 'clockwise'}." * (abs(area) >= 0.005), color),
        ]


class Product(Pair):
    tab = "Product"
    title = "a b keeps both parts"
    about = (
        "The dot product a·b measures what a and b share, and a∧b what they do not. Their sum, a number "
        "plus an area, is the product a b. Parallel, the order does not matter; at right angles, a swap "
        "costs a sign. Since a a is a plain number, a has an inverse a⁻¹, which undoes it."
    )

    def reset(self) -> None:
        self.face(2.25, at=Vec3(0.1, 0.55, 0))
        self.add_pair(Vec3(1.25, -0.3, 0), Vec3(0.7, 0.95, 0))
        self.add_keys("turn b by 15°", {"left": lambda: self.step(1), "right": lambda: self.step(-1)})

    def step(self, direction: int) -> None:
        """To a multiple of 15° from a, so that parallel and perpendicular can be hit exactly."""
        notch = math.radians(15)
        self.spin(self.b, (round(self.angle / notch) + direction) * notch - self.angle)

    def draw(self, canvas: Canvas) -> None:
        a, b = self.a.position, self.b.position
        self.draw_pair(canvas)
        canvas.line([b, b.project(a)], faded(BLUE, 0.8), 1.5, dashed=True)
        canvas.line([ORIGIN, b.project(a)], YELLOW, 7)
        self.draw_dial(canvas)

    def draw_dial(self, canvas: Canvas) -> None:
        """The product as a point, with its number across and its area up. It keeps its size as b turns."""
        sheet, radius = Sheet(canvas), 0.125 * min(canvas.size)
        x, y = 1.45 * radius, canvas.size[1] - 1.6 * radius
        across, up = radius * math.cos(self.angle), radius * math.sin(self.angle)
        centre, foot, tip = sheet.point(x, y), sheet.point(x + across, y), sheet.point(x + across, y + up)
        right, top = sheet.point(x + radius, y), sheet.point(x, y + radius)
        canvas.arc(centre, right, XY, math.tau, faded(GREY, 0.7), width=1.4, head=None)
        canvas.line([[centre * 2 - right, right], [centre * 2 - top, top]], faded(GREY, 0.5), 1)
        canvas.line([centre, foot], YELLOW, 6)
        canvas.line([foot, tip], PINK if up >= 0 else GREEN, 6)
        canvas.arrow(centre, tip, WHITE, "a b", width=2.5)
        canvas.label(right, "a·b", YELLOW, away_from=centre, small=True)
        canvas.label(top, "a∧b", PINK, away_from=centre, small=True)

    def readout(self) -> Readout:
        a, b = self.a.position, self.b.position
        dot, area = a.dot(b), (a ^ b).xy
        if abs(area) < 0.005:
            verdict = "Parallel: b a = a b."
        else:
            verdict = "At right angles: b a = −a b." if abs(dot) < 0.005 else ""
        return [
            *self.givens(),
            (tint("a·b = |a| |b| cos θ", YELLOW), show(dot)),
            (tint("a∧b", PINK), f"{show(area)} xy"),
            ("a b = a·b + a∧b", show_terms(dot, "", area, " xy")),
            ("b a = a·b − a∧b", show_terms(dot, "", -area, " xy")),
            ("a a", show(a.dot(a))),
            ("a⁻¹ = a / (a a)", show_flat(a / a.dot(a))),
            tint(verdict, YELLOW) if verdict else "",
        ]


class Twice(Flat):
    tab = "Twice"
    title = "Why twice the angle"
    about = (
        "A mirror puts the image as far behind it as the thing is in front. So v crosses the first mirror "
        "by α and α again, to v′, and the second by β and β again, to v″. One α and one β fill the angle "
        "θ between the mirrors. Move v: α and β change, but their sum does not."
    )
    REACH = 1.75

    def reset(self) -> None:
        self.face(2.1, at=Vec3(0, 0.05, 0))
        rim = (self.REACH, self.REACH)
        self.first = self.add_tip(towards(0.72, self.REACH), ORANGE, rim)
        self.second = self.add_tip(towards(1.92, self.REACH), BLUE, rim)
        self.v = self.add_tip(towards(0.24, 1.45), WHITE, (0.9, 1.55))

    def update(self, dt: float) -> None:
        self.spin(self.v, -0.22 * (math.sin(0.7 * self.time) - math.sin(0.7 * (self.time - dt))))

    def angles(self) -> tuple[float, float]:
        """α and β: the signed angles from each vector to the nearer half of its mirror."""
        start = heading(self.v.position)
        alpha = math.remainder(heading(self.first.position) - start, math.pi)
        return alpha, math.remainder(heading(self.second.position) - start - 2 * alpha, math.pi)

    def images(self) -> tuple[Vec3, Vec3, Vec3]:
        once = self.v.position.reflect_in_line(self.first.position)
        return self.v.position, once, once.reflect_in_line(self.second.position)

    def draw(self, canvas: Canvas) -> None:
        (v, once, twice), (alpha, beta) = self.images(), self.angles()
        for tip, name, start, end, angle, letter, share in (
            (self.first, "first mirror", v, once, alpha, "α", 0.62),
            (self.second, "second mirror", once, twice, beta, "β", 0.7),
        ):
            canvas.line([-tip.position, tip.position], tip.color, 3)
            canvas.label(-tip.position, name, tip.color, away_from=ORIGIN, small=True)
            canvas.line([start, end], faded(tip.color, 0.6), 1.2, dashed=True)
            for side in (0, 1):
                begins, radius = heading(start) + side * angle, share * v.length()
                canvas.arc(ORIGIN, towards(begins, radius), XY, angle, tip.color, width=2, fill=0.2)
                canvas.label(towards(begins + angle / 2, 0.78 * radius), letter, tip.color)
        for image, color, name in ((v, WHITE, "v"), (once, PINK, "v′"), (twice, YELLOW, "v″")):
            canvas.arrow(ORIGIN, image, color, name)
        canvas.arc(ORIGIN, v, XY, 2 * (alpha + beta), faded(YELLOW, 0.7), width=1.6, head=0.93)
        # θ is marked in the opposite corner, which is equal and has room.
        between = heading(-v) + alpha
        canvas.arc(ORIGIN, towards(between, 0.8), XY, alpha + beta, WHITE, "θ = α + β", width=1.6, fill=0.12)

    def readout(self) -> Readout:
        (v, once, twice), (alpha, beta) = self.images(), self.angles()
        return [
            ("v", show_flat(v)),
            (tint("v′", PINK), show_flat(once)),
            (tint("v″", YELLOW), show_flat(twice)),
            "",
            (tint("α", ORANGE), show_angle(alpha)),
            (tint("β", BLUE), show_angle(beta)),
            ("θ = α + β", show_angle(alpha + beta)),
            "",
            "From v to v″ is a turn by",
            (tint("2 α + 2 β = 2 θ", YELLOW), show_angle(2 * (alpha + beta))),
        ]
