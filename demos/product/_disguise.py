"""The cross product and the quaternions' units, as the planes that they stand for."""

from rotorkit import Vec3
from rotorkit.app import Canvas, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, faded

from ..reflect import ORIGIN, Figure, Readout, X, Y, Z, parallelogram, show_sum


class Disguise(Figure):
    tab = "Disguise"
    title = "Planes in disguise"
    about = (
        "In space each plane has one direction at right angles to it, so an arrow can stand in for an area. "
        "The cross product a×b is that arrow for a∧b: the same three numbers. And a b, a number plus three "
        "planes, is a quaternion. Neither needs rules of its own."
    )
    UNITS = (("i = zy", Z ^ Y), ("j = xz", X ^ Z), ("k = yx", Y ^ X))

    def reset(self) -> None:
        self.look(1.8, azimuth=0.62, elevation=0.62, at=(0.1, 0.0, 0.1))
        self.a = self.add_vector((-0.25, 0.05, 1.05), ORANGE, longest=1.25)
        self.b = self.add_vector((1.1, 0.25, 0.15), BLUE, longest=1.25)

    def update(self, dt: float) -> None:
        self.wander(self.b, Vec3(0.2, 1, 0.6), 0.5, dt)

    def draw(self, canvas: Canvas) -> None:
        a, b = self.a.position, self.b.position
        canvas.axes(1.5)
        for name, plane in self.UNITS:
            centre = plane.dual() * 1.55
            canvas.line([ORIGIN, centre], faded(GREY, 0.5), 1.2, dashed=True)
            canvas.disc(centre, plane, 0.34, GREEN, name, width=1.8)
        parallelogram(canvas, ORIGIN, a, b, PINK, "")
        canvas.label((a + b) / 2, "a∧b", PINK)
        canvas.arrow(ORIGIN, a, ORANGE, "a")
        canvas.arrow(ORIGIN, b, BLUE, "b")
        canvas.arrow(ORIGIN, a.cross(b), YELLOW, "a×b")

    def readout(self) -> Readout:
        a, b = self.a.position, self.b.position
        quaternion = show_sum(a.dot(b), b ^ a).replace("yz", "i").replace("zx", "j").replace("xy", "k")
        return [
            (tint("a", ORANGE), show(a)),
            (tint("b", BLUE), show(b)),
            "",
            (tint("a∧b", PINK), show(a ^ b)),
            (tint("a×b", YELLOW), show(a.cross(b))),
            "",
            ("a b", show_sum(a.dot(b), a ^ b)),
            (tint("a b", GREEN), tint(quaternion, WHITE)),
            "",
            (tint("i i = j j = k k = i j k", GREEN), "−1"),
        ]
