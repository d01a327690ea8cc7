"""How rotations combine: as arcs on a sphere, and in flight."""

import itertools
import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from rotorkit import Bivector3, Rotor3, Vec3
from rotorkit.app import Canvas, Demo, Page, run, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, PINK, WHITE, YELLOW, Color, faded

ORIGIN = Vec3(0, 0, 0)
Readout = list[str | tuple[str, str]]


def build_aircraft() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Triangles and their colours. The nose is at z = -1."""
    angles = np.arange(9) * math.tau / 8
    hull = ((-1, 0.0), (-0.8, 0.075), (-0.45, 0.13), (0.2, 0.13), (0.85, 0.05), (0.86, 0.0))
    rings = [[(r * math.cos(a), r * math.sin(a), z) for a in angles] for z, r in hull]
    quads = [
        ([front[i], front[i + 1], back[i + 1], back[i]], YELLOW if front is rings[0] else WHITE)
        for front, back in itertools.pairwise(rings)
        for i in range(8)
    ]
    quads.append(([(0, 0.05, 0.4), (0, 0.5, 0.78), (0, 0.5, 0.92), (0, 0.03, 0.84)], PINK))
    for x, color in ((-1, ORANGE), (1, BLUE)):
        quads.append(
            ([(0, -0.03, -0.35), (0.95 * x, 0.05, 0.22), (0.95 * x, 0.05, 0.4), (0, -0.03, 0.25)], color)
        )
        quads.append(
            ([(0, 0.02, 0.55), (0.38 * x, 0.04, 0.82), (0.38 * x, 0.04, 0.93), (0, 0.02, 0.84)], color)
        )
        quads.append(
            ([(0, 0.1, -0.68), (0, 0.2, -0.42), (0, 0.12, -0.05), (0.09 * x, 0.09, -0.42)], (0.2, 0.3, 0.5))
        )
    corners = np.array([quad for quad, _ in quads])[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)
    return corners, np.repeat([color for _, color in quads], 2, axis=0)[:, None]


AIRCRAFT, PAINT = build_aircraft()


def draw_aircraft(canvas: Canvas, position: Vec3, rotor: Rotor3, size: float) -> None:
    canvas.solid(rotor.apply(AIRCRAFT.reshape(-1, 3) * size) + position[:], PAINT)


class Arcs(Page):
    tab = "Arcs"
    title = "Rotors join like arrows"
    about = (
        "A rotor is an arc of half its angle, free to slide along its great circle. Put two end to end: "
        "their product is the third side. The other order gives another triangle, so it gives another turn."
    )
    mouse_help = (("drag a corner", "change R₁ or R₂"), *Page.mouse_help)
    POSE = Rotor3.from_euler("YXZ", (2.2, 0.1, 0.9))  # the aircraft's attitude before any turn

    def reset(self) -> None:
        self.look(1.24, at=(0.1, 0, 0))
        corners = (((-0.66, -0.22, 0.72), ORANGE), ((0.1, -0.14, 1), WHITE), ((-0.06, 0.6, 0.8), BLUE))
        self.corners = [
            self.add_handle(Vec3(*at).normalized(), color, lengths=(1, 1)) for at, color in corners
        ]
        self.swapped = False
        self.slide = 0.0  # how far the arcs have slid to the other order's places
        self.add_keys("swap the order", {"s": self.swap})

    def swap(self) -> None:
        self.swapped, self.paused, self.time = not self.swapped, False, 0.0

    @property
    def animated(self) -> bool:
        return True

    def update(self, dt: float) -> None:
        self.slide = min(max(self.slide + (1.5 if self.swapped else -1.5) * dt, 0), 1)

    def rotors(self) -> tuple[Rotor3, Rotor3]:
        p, q, r = (corner.position for corner in self.corners)
        return Rotor3.from_reflections(p, q), Rotor3.from_reflections(q, r)

    def flight(self) -> tuple[Rotor3, str]:
        """The aircraft's turn now: by one rotor, by the other, and then back along their product."""
        a, b = self.rotors()
        first, second = (b, a) if self.swapped else (a, b)
        names = [tint("R₁", ORANGE), tint("R₂", BLUE)][:: -1 if self.swapped else 1]
        leg, part = divmod(self.time % 6 / 2, 1)
        eased = (1 - math.cos(math.pi * min(part / 0.75, 1))) / 2
        if leg == 0:
            return first**eased, f"turn by {names[0]}"
        if leg == 1:
            return second**eased * first, f"then by {names[1]}"
        return (second * first) ** (1 - eased), f"back along {names[1]} {names[0]}"

    def draw(self, canvas: Canvas) -> None:
        self.draw_sphere(canvas)
        p, q, r = (corner.position for corner in self.corners)
        slide = (1 - math.cos(math.pi * self.slide)) / 2
        # Sliding by its own length takes each arc to the far side of the corner that they share.
        for start, end, shift, color, name in ((p, q, slide, ORANGE, "R₁"), (q, r, -slide, BLUE, "R₂")):
            self.draw_circle(canvas, start ^ end, faded(color, 0.55))
            along = Rotor3.between(start, end) ** shift
            self.draw_arc(canvas, along.apply(start), along.apply(end), color, name, 5)
        sides = (
            (p, r, YELLOW, "R₂ R₁", 1 - slide),
            (r.reflect_in_line(q), p.reflect_in_line(q), PINK, "R₁ R₂", slide),
        )
        for start, end, color, name, weight in sides:
            self.draw_arc(canvas, start, end, color, name, 1.5 + 3.5 * weight)
        self.draw_flight(canvas)

    def draw_flight(self, canvas: Canvas) -> None:
        radius = 0.125 * min(canvas.size)
        x, y = (side - 1.3 * radius for side in canvas.size)
        centre, below = canvas.point_at(x, y), canvas.point_at(x, y - radius)
        turn, caption = self.flight()
        draw_aircraft(canvas, centre, turn * self.POSE, centre.distance_to(below))
        canvas.label(below, caption, small=True)

    def draw_arc(self, canvas: Canvas, start: Vec3, end: Vec3, color: Color, name: str, width: float) -> None:
        angle = start.angle_to(end)
        canvas.arc(ORIGIN, start, start ^ end, angle, color, width=width, head=0.6)
        middle = (Rotor3.between(start, end) ** 0.42).apply(start)
        corners = [corner.position for corner in self.corners]
        inside = corners[1] if " " in name else corners[0] + corners[2] - corners[1]
        canvas.label(middle, name, color, away_from=inside)

    def draw_sphere(self, canvas: Canvas) -> None:
        eye = self.camera.position
        # Under perspective the outline is a smaller circle, nearer to the eye.
        near = 0 if self.camera.orthographic else min(1 / eye.length(), 1)
        facing = self.camera.rotor.apply(Vec3(0, 0, 1)) if self.camera.orthographic else eye.normalized()
        rim = Rotor3.between((0, 0, 1), facing).apply(Vec3(math.sqrt(1 - near**2), 0, near))
        canvas.arc(ORIGIN, rim, facing.dual(), math.tau, (0.42, 0.55, 0.85), width=1.6, head=None)
        for tilt in range(6):
            meridian = Rotor3.from_euler("XYZ", (0.4, 0.26 + tilt * math.pi / 6, 0)).apply(Bivector3(0, 0, 1))
            self.draw_circle(canvas, meridian, faded(GREY, 0.28))
        self.draw_circle(
            canvas, Rotor3.from_axis_angle((1, 0, 0), 0.4).apply(Bivector3(0, 1, 0)), faded(GREY, 0.28)
        )

    def draw_circle(self, canvas: Canvas, plane: Bivector3, color: Color) -> None:
        """A great circle, fainter at the back."""
        if plane.magnitude() > 1e-9:
            angles = np.linspace(0, math.tau, 65)
            flat = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
            points = Rotor3.between((0, 0, 1), plane.dual()).apply(flat)
            segments = np.stack([points[:-1], points[1:]], axis=1)
            in_front = segments[:, 0] @ self.camera.position[:] > 1
            canvas.line(segments[in_front], color, 1.4)
            canvas.line(segments[~in_front], faded(color, 0.35), 1.2)

    def readout(self) -> Readout:
        a, b = self.rotors()
        return [
            (tint("R₁", ORANGE), show(a)),
            ("R₁ turns by", f"{math.degrees(a.angle):.0f}°"),
            (tint("R₂", BLUE), show(b)),
            ("R₂ turns by", f"{math.degrees(b.angle):.0f}°"),
            "",
            "R₁, then R₂: the first stands on the right",
            (tint("R₂ R₁", YELLOW), tint(show(b * a), GREY if self.swapped else YELLOW)),
            "R₂, then R₁",
            (tint("R₁ R₂", PINK), tint(show(a * b), PINK if self.swapped else GREY)),
            "",
            ("the two end apart by", f"{math.degrees((b * a).angle_to(a * b)):.0f}°"),
        ]


# In the order of the Euler angles, "YXZ": each control's plane, its colour and its keys.
CONTROLS = {
    "yaw": (Bivector3(0, 1, 0), GREEN, ("left", "right")),
    "pitch": (Bivector3(1, 0, 0), PINK, ("up", "down")),
    "roll": (Bivector3(0, 0, 1), YELLOW, ("a", "d")),
}
LABEL_SPOKES = (Vec3(0.6, 0, -0.8), Vec3(0, -0.8, -0.6), Vec3(-0.8, 0.6, 0))
AUTOPILOT = (("pitch", 90), ("yaw", 60), ("yaw", -60), ("roll", 60), ("roll", -60), ("pitch", -90))


class Flight(Page):
    tab = "Flight"
    title = "Flight without gimbal lock"
    about = (
        "Both aircraft obey the same keys. One multiplies its rotor R by each small turn T (← means "
        "'becomes'), and always has three planes to turn in. Its twin adds to three Euler angles: at 90° "
        "of pitch two of its rings line up, and yaw only rolls it."
    )

    def reset(self) -> None:
        self.look(2.05, azimuth=0.75, elevation=0.4)
        self.own_planes = True
        self.level()
        for control, (_, _, keys) in CONTROLS.items():
            actions = {
                key: partial(self.steer, control, step) for key, step in zip(keys, (3, -3), strict=True)
            }
            self.add_keys(control, actions, repeats=True)
        self.add_keys("own or fixed planes", {"f": self.switch})

    def level(self) -> None:
        self.rotor = Rotor3.identity()
        self.angles = dict.fromkeys(CONTROLS, 0.0)

    def switch(self) -> None:
        self.own_planes = not self.own_planes

    def steer(self, control: str, degrees: float) -> None:
        turn = Rotor3.from_plane_angle(CONTROLS[control][0], math.radians(degrees))
        self.rotor = self.rotor * turn if self.own_planes else turn * self.rotor
        self.angles[control] = math.remainder(self.angles[control] + degrees, 360)

    @property
    def animated(self) -> bool:
        return not self.touched

    @property
    def is_locked(self) -> bool:
        return abs(abs(self.angles["pitch"]) - 90) < 1

    def update(self, dt: float) -> None:
        self.level()
        now = self.time % (2 * len(AUTOPILOT))
        for leg, (control, degrees) in enumerate(AUTOPILOT):
            part = min(max((now - 2 * leg) / 1.8, 0), 1)
            self.steer(control, degrees * (1 - math.cos(math.pi * part)) / 2)

    def gimbals(self) -> list[Rotor3]:
        """What carries each ring, and last the twin's attitude."""
        yaw, pitch, roll = self.angles.values()
        stages = ((0, 0, 0), (yaw, 0, 0), (yaw, pitch, 0), (yaw, pitch, roll))
        return [Rotor3.from_euler("YXZ", angles, degrees=True) for angles in stages]

    def draw(self, canvas: Canvas) -> None:
        right, up = (self.camera.rotor.apply(axis) for axis in (Vec3(1, 0, 0), Vec3(0, 1, 0)))
        # Side by side, or one over the other if the stage is tall.
        apart = right * -1.22 if canvas.size[0] > canvas.size[1] else up * 0.98 - right * 0.82
        *carriers, twin = self.gimbals()
        own = [self.rotor if self.own_planes else Rotor3.identity()] * 3
        twin_name = tint("Euler angles: locked", ORANGE) if self.is_locked else "Euler angles"
        for centre, rotor, frames, name in (
            (apart, self.rotor, own, "Rotor"),
            (-apart, twin, carriers, twin_name),
        ):
            centre += up * 0.1
            draw_aircraft(canvas, centre, rotor, 0.8)
            canvas.label(centre + up * 1.3, name)
            for ring, (control, (plane, color, _)) in enumerate(CONTROLS.items()):
                canvas.disc(centre, frames[ring].apply(plane), 1.06 - 0.08 * ring, color, width=2.2, fill=0)
                spoke = frames[ring].apply(LABEL_SPOKES[ring]) * (1.06 - 0.08 * ring)
                canvas.label(centre + spoke, control, color, away_from=centre, small=True)

    def readout(self) -> Readout:
        planes = tint("its own" if self.own_planes else "fixed", BLUE)
        yaw_plane, _, roll_plane = (
            c.apply(p).dual() for c, (p, _, _) in zip(self.gimbals(), CONTROLS.values(), strict=False)
        )
        gap = 90 - abs(90 - math.degrees(yaw_plane.angle_to(roll_plane)))
        return [
            f"The rotor turns in {planes} planes",
            ("each turn T gives", "R ← R T" if self.own_planes else "R ← T R"),
            ("R", show(self.rotor)),
            "",
            "The Euler twin",
            *((tint(name, CONTROLS[name][1]), f"{show(angle, 0)}°") for name, angle in self.angles.items()),
            ("between its yaw and roll rings", f"{gap:.0f}°"),
            "",
            tint("Gimbal lock: three controls, two planes.", ORANGE) if self.is_locked else "",
        ]


DEMO = Demo("compose", [Arcs, Flight])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))
