"""From the wedge product, through one mirror and then two, to the rotor."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit import Bivector3, Rotor3, Scene, Transform, Vec3, Versor3
from rotorkit.app import Canvas, Demo, Handle, Page, run, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, Color, faded

ORIGIN, X, Y, Z = Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1)
GLASS = (0.5, 0.68, 1.0, 0.14)
Readout = list[str | tuple[str, str]]


def show_sum(number: float, area: Bivector3) -> str:
    """A number plus a bivector, of any size."""
    return f"{show(number)}\u00a0{'−' if round(area.yz, 2) < 0 else '+'}\u00a0{show(area)[1:]}"


def outermost(canvas: Canvas, corners: ArrayLike) -> Vec3:
    """The corner that is farthest from the middle of the picture, where a label has room."""
    points = np.asarray(corners)
    offsets = canvas.camera.project(points) - np.divide(canvas.size, 2)
    return Vec3(*points[np.argmax(np.hypot(*offsets.T))])


def parallelogram(canvas: Canvas, corner: Vec3, u: Vec3, v: Vec3, color: Color, label: str) -> None:
    """The bivector u∧v: an area, and a curl from u towards v."""
    corners = [corner, corner + u, corner + u + v, corner + v, corner]
    canvas.polygon(corners[:4], faded(color, 0.34))
    canvas.line(corners, faded(color, 0.85), 1.5)
    centre, area = corner + (u + v) / 2, (u ^ v).magnitude()
    if area > 1e-6:
        radius = 0.3 * area / max(u.length(), v.length())
        canvas.arc(centre, centre - v.normalized() * radius, u ^ v, 5.0, color[:3], width=1.8)
    canvas.label(outermost(canvas, corners), label, color, away_from=centre)


def mirror(
    canvas: Canvas, normal: Vec3, size: tuple[float, float], color: Color, label: str, up: Vec3 = Y
) -> None:
    attitude = Rotor3.look_rotation(normal, up)
    square = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)])
    corners = attitude.apply(square * (*size, 0))
    canvas.polygon(corners[:4], GLASS)
    canvas.line(corners, faded(color, 0.85), 1.8)
    canvas.label(outermost(canvas, corners), label, color, away_from=ORIGIN, small=True)


class Figure(Page):
    """A page of draggable vectors, of which one wanders until the user takes over."""

    mouse_help = (("drag a tip", "move a vector"), *Page.mouse_help)

    def add_vector(self, start: Sequence[float], color: Color, longest: float = 1.6) -> Handle:
        return self.add_handle(start, color, lengths=(0.15, longest))

    @property
    def animated(self) -> bool:
        return not self.touched

    def wander(self, tip: Handle, axis: Vec3, reach: float, dt: float) -> None:
        """Swing to and fro, from wherever the user has left the tip."""
        angle = reach * (math.sin(0.7 * self.time) - math.sin(0.7 * (self.time - dt)))
        tip.position = Rotor3.from_axis_angle(axis, angle).apply(tip.position)


class Wedge(Figure):
    tab = "Wedge"
    title = "a∧b is an oriented area"
    about = (
        "Two vectors span a patch of a plane, with a curl from a towards b. Its three components are the "
        "areas of its shadows. The dot product measures what a and b share, and the wedge what they do not."
    )
    CORNER, SIDE = Vec3(-1.1, -1.3, -2.55), 2.85
    SHADOWS = (("yz", X, WHITE), ("zx", Y, GREEN), ("xy", Z, BLUE))

    def reset(self) -> None:
        self.look(2.6, azimuth=0.76, elevation=0.52, at=(0.32, -0.08, -1.12))
        self.a, self.b = self.add_vector((1.1, -0.25, -0.8), ORANGE), self.add_vector((0, 1, -0.85), BLUE)

    def update(self, dt: float) -> None:
        self.wander(self.b, Vec3(1, 0.6, 0.8), 0.35, dt)

    def draw(self, canvas: Canvas) -> None:
        a, b = self.a.position, self.b.position
        corner, side = self.CORNER, self.SIDE
        for index, (name, normal, color) in enumerate(self.SHADOWS):
            u, v = ((X, Y, Z)[(index + step) % 3] * side for step in (1, 2))
            canvas.polygon([corner, corner + u, corner + u + v, corner + v], faded(GREY, 0.05 + 0.02 * index))
            canvas.line([corner + u, corner + u + v, corner + v], faded(GREY, 0.25), 1)
            wall, foot = normal.dual(), corner.project(normal)
            label = f"{show((a ^ b)[index])} {name}"
            parallelogram(canvas, foot, a.project(wall), b.project(wall), faded(color, 0.7), label)
            canvas.line([ORIGIN, foot], faded(color, 0.45), 1.2, dashed=True)
        canvas.axes(side + 0.2, corner)
        parallelogram(canvas, ORIGIN, a, b, PINK, "")
        canvas.label((a + b) / 2, "a∧b", PINK)
        canvas.arrow(ORIGIN, a, ORANGE, "a")
        canvas.arrow(ORIGIN, b, BLUE, "b")
        shared = b.project(a)
        canvas.line([b, shared], faded(BLUE, 0.8), 1.5, dashed=True)
        canvas.line([ORIGIN, shared], YELLOW, 7)
        canvas.label(shared, "a·b / |a|", YELLOW, away_from=b, small=True)

    def readout(self) -> Readout:
        a, b = self.a.position, self.b.position
        name_a, name_b, wedge = tint("a", ORANGE), tint("b", BLUE), tint("a∧b", PINK)
        return [
            (name_a, show(a)),
            (name_b, show(b)),
            ("angle θ", f"{math.degrees(a.angle_to(b)):.0f}°"),
            "",
            ("area = |a| |b| sin θ", show((a ^ b).magnitude())),
            "",
            (f"{tint('a·b', YELLOW)} = |a| |b| cos θ", tint(show(a.dot(b)), YELLOW)),
            (wedge, tint(show(a ^ b), PINK)),
            "",
            "The product is the sum of these two",
            (f"{name_a} {name_b} = {tint('a·b', YELLOW)} + {wedge}", show_sum(a.dot(b), a ^ b)),
        ]


class OneMirror(Figure):
    tab = "Mirror"
    title = "A sandwich reflects"
    about = (
        "Between a and its inverse a⁻¹, a vector keeps its part along a and has the rest flipped: a "
        "reflection in the line. A minus sign flips the other part instead, as the mirror that faces along "
        "a does."
    )

    def reset(self) -> None:
        self.look(1.9, azimuth=0.3, elevation=0.36, at=(0, -0.05, 0))
        self.a, self.v = self.add_vector((0.05, 0.7, 0), ORANGE), self.add_vector((0.9, 1.1, 0.3), BLUE)
        self.u = self.add_vector((0.7, 0.05, -0.05), YELLOW)
        self.u.visible = False
        self.add_keys("vector or bivector", {"b": self.switch})

    def switch(self) -> None:
        self.u.visible = not self.u.visible

    def update(self, dt: float) -> None:
        self.wander(self.v, Vec3(0, 1, 0.5), 0.6, dt)

    def draw(self, canvas: Canvas) -> None:
        a, u, v = self.a.position, self.u.position, self.v.position
        end = a.normalized() * 1.6
        mirror(canvas, a, (1.25, 1.25), GREY, "mirror", up=Z)
        canvas.line([-end, end], faded(ORANGE, 0.65), 1.5)
        canvas.label(end, "line", ORANGE, away_from=ORIGIN, small=True)
        canvas.arrow(ORIGIN, a, ORANGE, "a")
        canvas.arrow(ORIGIN, v, BLUE, "v")
        if self.u.visible:
            canvas.arrow(ORIGIN, u, YELLOW, "u")
            parallelogram(canvas, ORIGIN, v, u, WHITE, "B")
        for reflect, color, place, formula in (
            (Vec3.reflect_in_line, GREEN, "line", "a v a⁻¹"),
            (Vec3.reflect_in_mirror, PINK, "mirror", "−a v a⁻¹"),
        ):
            image = reflect(v, a)
            if self.u.visible:
                parallelogram(canvas, ORIGIN, image, reflect(u, a), color, f"B in the {place}")
            else:
                canvas.arrow(ORIGIN, image, color, formula)
            canvas.line([v, image], faded(color, 0.7), 1.5, dashed=True)
            canvas.dot(v.lerp(image, 0.5), color, 7)

    def readout(self) -> Readout:
        a, u, v = self.a.position, self.u.position, self.v.position
        given: Readout = [(tint("a", ORANGE), show(a)), (tint("v", BLUE), show(v))]
        if not self.u.visible:
            return [
                *given,
                *("", "In the line", (tint("a v a⁻¹", GREEN), show(v.reflect_in_line(a)))),
                *("", "In the mirror", (tint("−a v a⁻¹", PINK), show(v.reflect_in_mirror(a)))),
            ]
        return [
            *given,
            (tint("u", YELLOW), show(u)),
            (f"B = {tint('v', BLUE)}∧{tint('u', YELLOW)}", show(v ^ u)),
            *("", "In the line", (tint("a B a⁻¹", GREEN), show((v ^ u).reflect_in_line(a)))),
            *("", "In the mirror", (tint("a B a⁻¹", PINK), show((v ^ u).reflect_in_mirror(a)))),
            *("", "They are equal: each of B's two vectors brings a minus sign, and the two cancel."),
        ]


class TwoMirrors(Figure):
    tab = "Two mirrors"
    title = "Two mirrors make a turn"
    about = (
        "Reflect v in the mirror that faces along the unit vector a, then in b's. The two flips cancel, and "
        "leave a turn in their plane by twice their angle. R = b a is the rotor. R~, its reverse, is the "
        "same product backwards, a b, and undoes it."
    )
    STEPS = (
        "Start with v.",
        "Mirror a takes v to v′ = −a v a⁻¹.",
        "Mirror b takes v′ to v″ = −b v′ b⁻¹.",
        "Together: v″ = R v R~, with R = b a.",
    )

    def reset(self) -> None:
        self.look(1.8, azimuth=-0.45, elevation=0.9, at=(0, -0.2, 0))
        # The tips stay on the floor, so that the angles are those that the picture shows.
        self.a, self.b = (
            self.add_handle(Vec3(*start).normalized(), color, lengths=(1, 1), plane=Z ^ X)
            for start, color in (((0.45, 0, 0.66), ORANGE), ((0.8, 0, 0.04), BLUE))
        )
        self.v = self.add_handle((1.45, 0, -0.36), WHITE, lengths=(0.15, 1.6), plane=Z ^ X)
        self.step = self.add_slider("step", 3, 0, 3, format="{:.1f}")
        self.add_keys("step", {"left": lambda: self.go(-1), "right": lambda: self.go(1)})

    def go(self, steps: int) -> None:
        self.step.move_to(round(self.step.value) + steps)

    def update(self, dt: float) -> None:
        # The whole figure first; then each step takes a second, with a rest after it.
        times, steps = (0, 3, 3.001, 4, 5, 6, 7, 8, 9), (3, 3, 0, 0, 1, 1, 2, 2, 3)
        self.step.value = float(np.interp(self.time % 9, times, steps))

    def images(self) -> tuple[Vec3, Vec3, Vec3]:
        once = self.v.position.reflect_in_mirror(self.a.position)
        return self.v.position, once, once.reflect_in_mirror(self.b.position)

    def draw(self, canvas: Canvas) -> None:
        a, b, step = self.a.position, self.b.position, self.step.value
        plane, angle = a ^ b, a.angle_to(b)
        axis = plane.dual().normalized() if plane.magnitude() > 1e-9 else Y
        for normal, color, name in ((a, ORANGE, "a"), (b, BLUE, "b")):
            mirror(canvas, normal, (1.6, 0.42), color, f"mirror {name}", up=axis)
            canvas.arrow(ORIGIN, normal, color, name, width=3)
        canvas.line([axis * -0.42, axis * 0.42], GREY, 1.5)
        canvas.arc(ORIGIN, a.normalized() * 0.42, plane, angle, WHITE, "θ", width=1.6, fill=0.2)

        v, once, twice = self.images()
        canvas.arrow(ORIGIN, v, WHITE, "v")
        for done, start, end, color, name in (
            (step, v, once, PINK, "v′"),
            (step - 1, once, twice, YELLOW, "v″"),
        ):
            if done > 0:
                tip = start.lerp(end, min(done, 1))
                canvas.line([start, tip], faded(color, 0.8), 1.5, dashed=True)
                canvas.arrow(ORIGIN, tip, color, name)
            if done > 0.5:
                canvas.dot(start.lerp(end, 0.5), color, 7)
        if step > 2:
            canvas.arc(v.project(axis), v, plane, 2 * angle * (step - 2), YELLOW, "2θ", head=0.9)

    def readout(self) -> Readout:
        a, b = self.a.position, self.b.position
        rotor, (v, once, twice) = Rotor3.from_reflections(a, b), self.images()
        return [
            tint(self.STEPS[math.ceil(self.step.value)], YELLOW),
            "",
            (tint("a", ORANGE), show(a)),
            (tint("b", BLUE), show(b)),
            ("v", show(v)),
            (tint("v′", PINK), show(once)),
            (tint("v″", YELLOW), show(twice)),
            "",
            ("R = b a", show(rotor)),
            ("R~ = a b", show(~rotor)),
            ("R v R~", show(rotor.apply(v))),
            (f"θ from {tint('a', ORANGE)} to {tint('b', BLUE)}", f"{math.degrees(a.angle_to(b)):.1f}°"),
            ("R turns by", f"{math.degrees(rotor.angle):.1f}°"),
        ]


def right_hand() -> NDArray[np.float64]:
    """The matrices of a hand's boxes. The fingers point up and the palm faces +z."""
    scene = Scene()
    boxes = [scene.add(scale=(0.62, 0.62, 0.15)), scene.add(position=(0, -0.42, 0), scale=(0.4, 0.26, 0.14))]
    digits = [(0.235, 0.31, -0.1, 0.2), (0.08, 0.31, -0.02, 0.22), (-0.08, 0.31, 0.06, 0.2)]
    digits += [(-0.235, 0.31, 0.18, 0.155), (0.17, -0.22, -0.95, 0.19)]
    for x, y, spread, length in digits:
        knuckle = scene.add(position=(x, y, 0), rotor=Rotor3.from_axis_angle(Z, spread))
        for width in (0.135, 0.125, 0.11):
            boxes.append(scene.add("", knuckle, (0, length / 2, 0), scale=(width, length * 1.04, width)))
            knuckle = scene.add("", knuckle, (0, length, 0), Rotor3.from_axis_angle(X, 0.25))
    return scene.group(boxes).world_matrices()


class Hands(Figure):
    tab = "Hands"
    title = "Normals are bivectors"
    about = (
        "The mirror faces along n. The left hand is a model of its own, spun by the reflected rotor, and "
        "it keeps in step with the right. A normal N stands for a face, the green B, so it reflects as a "
        "bivector: against the mirrored arrow. That is why a mirror turns a mesh inside out."
    )
    HAND = right_hand()
    PALM = Vec3(0, 0, 0.08)

    def reset(self) -> None:
        self.look(1.92, azimuth=0.2, elevation=0.3, at=(0.03, 0.0, 0))
        self.n = self.add_vector((0.42, 0, 0), WHITE, longest=0.9)
        self.place = Vec3(1.05, 0, 0)
        self.axis = self.add_handle(self.place + Vec3(0, 1.25, 0), BLUE, on_move=self.limit_axis)

    def limit_axis(self, point: Vec3) -> None:
        offset = point - self.place
        self.axis.position = self.place + (offset.normalized() if offset.length() else Y) * 1.25

    @property
    def animated(self) -> bool:
        return True

    def spin(self) -> Rotor3:
        return Rotor3.from_axis_angle(self.axis.position - self.place, 0.7 * self.time + 0.4)

    def hands(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The boxes of both hands. The left one is mirrored once, at rest, and from then on only turned."""
        flip, left_at_rest = Versor3.mirror(self.n.position), np.eye(4)
        left_at_rest[:3, :3] = flip.to_matrix()
        right = Transform(self.place, self.spin()).to_matrix()
        left = Transform(flip.apply(self.place), flip.apply(self.spin())).to_matrix()
        return right @ self.HAND, left @ left_at_rest @ self.HAND

    def draw(self, canvas: Canvas) -> None:
        flip, spin = Versor3.mirror(self.n.position), self.spin()
        mirror(canvas, self.n.position, (0.95, 1.2), GREY, "mirror")
        canvas.arrow(ORIGIN, self.n.position, WHITE, "n", width=2.5)
        right, left = self.hands()
        canvas.boxes(right, (0.84, 0.87, 0.94))
        canvas.boxes(left, (0.62, 0.68, 0.82))

        axis = self.axis.position - self.place
        foot, plane = self.place - axis * 0.62, axis.dual()
        canvas.arrow(self.place, self.axis.position, BLUE, "axis", width=1.8)
        canvas.disc(foot, plane, 0.55, BLUE, fill=0)
        canvas.label(foot - axis * 0.3, "R", BLUE)
        canvas.disc(flip.apply(foot), flip.apply(plane), 0.55, ORANGE, fill=0)
        canvas.label(flip.apply(foot - axis * 0.3), "n R n⁻¹", ORANGE)

        palm, face = self.place + spin.apply(self.PALM), spin.apply(X ^ Y)
        image = flip.apply(palm)
        for centre, bivector, name in ((palm, face, "N"), (image, flip.apply(face), "N as a bivector")):
            canvas.disc(centre, bivector, 0.23, GREEN, width=3, fill=0.35)
            canvas.arrow(centre, centre + bivector.dual() * 0.72, YELLOW, name, width=3.2)
        canvas.arrow(image, image + flip.apply(face.dual()) * 0.72, PINK, "N as a vector", width=2)

    def readout(self) -> Readout:
        flip, spin = Versor3.mirror(self.n.position), self.spin()
        face = spin.apply(X ^ Y)
        return [
            ("n", show(self.n.position)),
            (tint("R", BLUE), show(spin)),
            (tint("n R n⁻¹", ORANGE), show(flip.apply(spin))),
            "",
            (tint("B", GREEN), show(face)),
            (tint("n B n⁻¹", GREEN), show(flip.apply(face))),
            "",
            (tint("N", YELLOW), show(face.dual())),
            (tint("as a bivector", YELLOW), show(flip.apply(face).dual())),
            (tint("as a vector", PINK), show(flip.apply(face.dual()))),
        ]


DEMO = Demo("reflect", [Wedge, OneMirror, TwoMirrors, Hands])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))
