"""Three ways from one attitude to another."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rotorkit import Bivector3, Rotor3, Vec3
from rotorkit.app import Canvas, Page, show, tint
from rotorkit.app.colors import GREEN, GREY, PINK, YELLOW, faded

from ..compose import draw_aircraft
from ..reflect import Readout

ORDER = "YXZ"  # yaw, pitch, roll
START = Rotor3.from_euler(ORDER, (-60, 0, 0), degrees=True)
END_YAW = 30
ROUTES = (("slerp", GREEN), ("the long way", YELLOW), ("Euler angles", PINK))
NOSE = Vec3(0, 0, -1)


def pitched(degrees: float) -> Rotor3:
    """The end attitude, with the sign that is nearer to the start."""
    end = Rotor3.from_euler(ORDER, (END_YAW, degrees, 0), degrees=True)
    return end if (end * ~START).s >= 0 else -end


def logs(end: Rotor3) -> tuple[Bivector3, Bivector3]:
    return (end * ~START).log(), (-end * ~START).log()


def angles_of(rotor: Rotor3) -> NDArray[np.float64]:
    """Rounded, so that a half turn is always +180°."""
    angles = np.round(rotor.to_euler(ORDER, degrees=True), 6)
    return np.where(angles == -180, 180, angles)


def blended_angles(end: Rotor3, t: float) -> NDArray[np.float64]:
    return (1 - t) * angles_of(START) + t * angles_of(end)


def attitudes(end: Rotor3, t: float) -> tuple[Rotor3, Rotor3, Rotor3]:
    short, long = logs(end)
    by_angles = Rotor3.from_euler(ORDER, blended_angles(end, t), degrees=True)
    return (short * t).exp() * START, (long * t).exp() * START, by_angles


@lru_cache(maxsize=4)
def journeys(pitch: float) -> tuple[NDArray[np.float64], list[float]]:
    """For each route, the path of the nose and the degrees turned on the way."""
    routes = list(zip(*(attitudes(pitched(pitch), t) for t in np.linspace(0, 1, 49)), strict=True))
    turned = [math.degrees(sum(map(Rotor3.angle_to, route, route[1:]))) for route in routes]
    return np.array([[rotor.apply(NOSE)[:] for rotor in route] for route in routes]), turned


def show_angles(angles: Iterable[float]) -> str:
    return " ".join(f"{show(angle, 0):\u2007>4}°" for angle in angles)


class Blend(Page):
    tab = "Blend"
    title = "From R₀ to R₁"
    about = (
        "log undoes exp: it gives the area L of the turn R₁ R₀~. A share t of it is a steady turn, called "
        "slerp. −R₁ is the same attitude, the long way round. Blended yaw, pitch and roll wander, and jump "
        "as the pitch passes 90°."
    )

    def reset(self) -> None:
        self.camera.orthographic = True
        self.look(2.65 if self.camera.viewport[0] > self.camera.viewport[1] else 2.4, 1.0, 0.35)
        self.t = self.add_slider("t", 0.6, 0, 1, step=0.01)
        self.pitch = self.add_slider("end pitch", 91, 1, 179, step=2, format="{:.0f}°")
        self.add_keys(
            "t", {"left": lambda: self.nudge(-0.02, 0), "right": lambda: self.nudge(0.02, 0)}, repeats=True
        )
        self.add_keys(
            "end pitch", {"down": lambda: self.nudge(0, -2), "up": lambda: self.nudge(0, 2)}, repeats=True
        )

    def nudge(self, t: float, pitch: float) -> None:
        self.t.move_to(self.t.value + t)
        self.pitch.move_to(self.pitch.value + pitch)

    @property
    def animated(self) -> bool:
        return not self.touched

    def update(self, dt: float) -> None:
        self.t.value = min(max((self.time + 3.2) % 5.6 / 4 - 0.2, 0), 1)

    def draw(self, canvas: Canvas) -> None:
        right, up = (self.camera.rotor.apply(axis) for axis in (Vec3(1, 0, 0), Vec3(0, 1, 0)))
        centres = (up * 1.25 - right * 1.2, up * 1.25 + right * 1.2, up * -1.1)
        paths, turned = journeys(self.pitch.value)
        rotors = attitudes(pitched(self.pitch.value), self.t.value)
        for (name, color), centre, rotor, path, degrees in zip(
            ROUTES, centres, rotors, paths, turned, strict=True
        ):
            draw_aircraft(canvas, centre, rotor, 0.85)
            canvas.arc(centre, centre + right, right ^ up, math.tau, faded(GREY, 0.35), width=1.2, head=None)
            canvas.line(path + centre[:], color, 2.5)
            canvas.dot(path[::6] + centre[:], color, 7)
            canvas.line([centre, centre + rotor.apply(NOSE)], color, 1.4)
            canvas.label(centre - up * 1.14, f"{name}: {degrees:.0f}°", color)
            for end, mark in ((path[0], "R₀"), (path[-1], "R₁")):
                canvas.label(centre + end, mark, away_from=centre, small=True)

    def readout(self) -> Readout:
        end, t = pitched(self.pitch.value), self.t.value
        (short, long), (near, far, _) = logs(end), attitudes(end, t)
        return [
            ("R₀", show(START)),
            ("R₁", show(end)),
            (tint("L = log(R₁ R₀~)", GREEN), show(short)),
            (tint("exp(t L) R₀", GREEN), show(near)),
            (tint("L′ = log(−R₁ R₀~)", YELLOW), show(long)),
            (tint("exp(t L′) R₀", YELLOW), show(far)),
            "",
            (tint("yaw, pitch, roll at t", PINK), show_angles(blended_angles(end, t))),
            *((f"a pitch of {pitch}° reads", show_angles(angles_of(pitched(pitch)))) for pitch in (89, 91)),
        ]
