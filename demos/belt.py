"""The belt trick: one full turn leaves a twist, and two full turns leave none."""

import math

import numpy as np
from numpy.typing import NDArray

from rotorkit import Bivector3, Rotor3, Transform, Vec3, batch
from rotorkit.app import Canvas, Demo, Page, run, show, tint
from rotorkit.app.colors import BLUE, GREY, ORANGE, PINK, WHITE, YELLOW, faded

YZ = Bivector3(1, 0, 0)
WALL, HALF_WIDTH, KNOB = 2.6, 0.25, Vec3(0, 0.75, 0)
KEY_STEP, DETENT = 6, 6  # degrees
# The belt at rest: rows across it, from the wall to the plate, and how much of the plate's turn each takes.
REACH = np.linspace(WALL, 0.39, 241)
REST = np.stack(
    [np.column_stack([-REACH, 0 * REACH + side, 0 * REACH]) for side in (-HALF_WIDTH, HALF_WIDTH)], 1
)
SHARE = np.clip((WALL - 0.15 - REACH) / (WALL - 0.75), 0, 1)
SHARE = (SHARE**2 + SHARE**2 * (3 - 2 * SHARE)) / 2  # eased, and mostly near the plate, for a tight loop
# (seconds, degrees, loop): one turn, a second turn, the loop, and a rest after each.
SCRIPT = np.array(
    [(0, 0, 0), (3, 360, 0), (4.5, 360, 0), (7.5, 720, 0), (9, 720, 0), (16, 720, 1), (18, 720, 1)]
)


def detent(degrees: float) -> float:
    """Whole degrees, with a notch at one full turn that is wider than a pixel of the slider."""
    return 360 if abs(degrees - 360) < DETENT else round(degrees)


def belt_rotors(angle: float, loop: float) -> NDArray[np.float64]:
    """The rotor of each row. One full turn of the twist has its plane swung round until it is reversed.

    At the plate that turn is -1 in any plane, so the plate holds still, and the belt loses 720° of twist.
    """
    swung = Rotor3.from_plane_angle(Bivector3(0, 0, 1), math.pi * loop).apply(YZ)
    full_turn = batch.exp(np.outer(-math.pi * SHARE, swung))
    the_rest = batch.exp(np.outer(-(angle - math.tau) / 2 * SHARE, YZ))
    return np.asarray(batch.compose(full_turn, the_rest))


class Belt(Page):
    title = "Two turns make none"
    about = (
        "After a full turn the plate looks the same, but the belt is twisted and the rotor is −1. After two "
        "the rotor is +1, and the belt can be looped round the plate until it lies flat, with both ends held "
        "still. The rotor's sign remembers the route."
    )
    mouse_help = (("drag the ring", "turn the plate"), *Page.mouse_help)

    def reset(self) -> None:
        width, height = self.camera.viewport
        self.look(max(1.95, 2.25 * min(width, height) / width), 0.45, 0.3, at=(-0.7, -0.08, 0))
        self.turn = self.add_slider("turn", 0, 0, 720, format="{:.0f}°", on_change=self.wind)
        self.wound = 0.0  # where the hand is, which the detent holds the plate back from
        self.loop = self.add_slider("loop round", 0, 0, 1, step=0.01, format="{:.0%}")
        self.knob = self.add_handle(KNOB, YELLOW, plane=YZ, on_move=self.drag, ring=(0, 0, 0))
        self.add_keys("turn", {"left": lambda: self.step(-1), "right": lambda: self.step(1)}, repeats=True)
        self.add_keys(
            "loop", {"down": lambda: self.swing(-0.01), "up": lambda: self.swing(0.01)}, repeats=True
        )

    @property
    def animated(self) -> bool:
        return not self.touched

    @property
    def rotor(self) -> Rotor3:
        return Rotor3.from_plane_angle(YZ, math.radians(self.turn.value))

    def update(self, dt: float) -> None:
        now = self.time % SCRIPT[-1, 0]
        self.turn.value, self.loop.value = (float(np.interp(now, SCRIPT[:, 0], SCRIPT[:, i])) for i in (1, 2))
        self.knob.position = self.rotor.apply(KNOB)

    def wind(self, degrees: float) -> None:
        self.wound, self.turn.value = degrees, detent(degrees)
        self.knob.position = self.rotor.apply(KNOB)

    def step(self, direction: int) -> None:
        """To the next multiple of the step, wherever the plate was left."""
        self.turn.move_to(KEY_STEP * direction * (direction * self.turn.value // KEY_STEP + 1))

    def swing(self, share: float) -> None:
        self.loop.move_to(self.loop.value + share)

    def drag(self, point: Vec3) -> None:
        offset = (~self.rotor).apply(point)
        start = self.wound if detent(self.wound) == self.turn.value else self.turn.value
        self.turn.move_to(start + math.degrees(math.atan2((KNOB ^ offset).yz, KNOB.dot(offset))))

    def belt(self) -> NDArray[np.float64]:
        """Both edges, (rows, 2, 3). Each row turns about the plate's centre, so no two can meet."""
        rotors = belt_rotors(math.radians(self.turn.value), self.loop.value)
        return np.asarray(batch.apply(rotors[:, None], REST))

    def draw(self, canvas: Canvas) -> None:
        canvas.boxes(Transform((-WALL - 0.05, 0, 0), scale=(0.1, 1.5, 1.2)).to_matrix(), (0.4, 0.45, 0.58))
        canvas.boxes(Transform((-WALL, 0, 0), scale=(0.14, 0.62, 0.1)).to_matrix(), WHITE)
        canvas.label((-WALL, -0.75, 0.6), "wall", GREY, away_from=(-WALL, 0, 0), small=True)
        self.draw_belt(canvas)
        self.draw_plate(canvas)
        self.draw_dial(canvas)

    def draw_belt(self, canvas: Canvas) -> None:
        edges = self.belt()
        # Strips side by side, since a twisted quad is far from flat.
        grid = edges[:, :1] + np.linspace(0, 1, 5)[:, None] * (edges[:, 1:] - edges[:, :1])
        normals = np.cross(np.gradient(grid, axis=0), np.gradient(grid, axis=1))

        def triangles(values: NDArray[np.float64]) -> NDArray[np.float64]:
            a, b, c, d = values[:-1, :-1], values[1:, :-1], values[1:, 1:], values[:-1, 1:]
            return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)

        canvas.solid(triangles(grid), ORANGE, BLUE, triangles(normals))
        canvas.line(edges[::2].swapaxes(0, 1), WHITE, 1.6)

    def draw_plate(self, canvas: Canvas) -> None:
        rotor = self.rotor
        canvas.boxes(Transform(rotor=rotor, scale=(0.8, 0.62, 0.07)).to_matrix(), WHITE)
        for side, color in ((1, ORANGE), (-1, BLUE)):
            inlay = Transform(rotor.apply(Vec3(0, 0, 0.03 * side)), rotor, (0.62, 0.44, 0.03))
            canvas.boxes(inlay.to_matrix(), color)
        self.knob.position = rotor.apply(KNOB)
        canvas.disc((0, 0, 0), YZ, KNOB.y, YELLOW, width=1.6, fill=0)
        canvas.line([self.knob.position * 0.4, self.knob.position], YELLOW, 1.6)
        canvas.label(self.knob.position, f"{self.turn.value:.0f}°", YELLOW, away_from=(0, 0, 0))

    def draw_dial(self, canvas: Canvas) -> None:
        """The rotor's own circle, in a corner of the stage. It goes round at half the plate's pace."""
        radius = 0.07 * min(canvas.size)
        x, y = 2.4 * radius, canvas.size[1] - 1.4 * radius
        centre = canvas.point_at(x, y)
        one, up = canvas.point_at(x + radius, y) - centre, canvas.point_at(x, y + radius) - centre
        canvas.arc(centre, centre + one, one ^ up, math.tau, faded(GREY, 0.6), width=1.5, head=None)
        canvas.arc(centre, centre + one, one ^ up, math.radians(self.turn.value) / 2, PINK, head=None)
        canvas.dot([centre + one, centre - one], GREY, 6)
        canvas.label(centre + one, "+1", WHITE, away_from=centre, small=True)
        canvas.label(centre - one, "−1", WHITE, away_from=centre, small=True)
        canvas.label(centre - up, "the rotor R", PINK, away_from=centre, small=True)
        canvas.arrow(centre, centre + one * self.rotor.s - up * self.rotor.yz, PINK, width=2.5)

    def verdict(self) -> str:
        turn, loop = round(self.turn.value), self.loop.value
        if 0 < loop < 1:
            return "The plate holds still all the while."
        if turn == 360:
            return "R = −1: a loop only reverses this twist."
        if turn == 720:
            return "The belt has come free." if loop else "R = +1: now loop the belt round."
        return "R turns half as fast as the plate."

    def readout(self) -> list[str | tuple[str, str]]:
        twist = f"{show(self.turn.value - 720 * self.loop.value, 0)}°" if self.loop.value in (0, 1) else "…"
        return [
            ("φ, the plate's turn", f"{self.turn.value:.0f}°"),
            (tint("R = exp(−yz φ / 2)", PINK), tint(show(self.rotor), PINK)),
            ("twist in the belt", twist),
            "",
            tint(self.verdict(), YELLOW),
            "",
        ]


DEMO = Demo("belt", [Belt])

if __name__ == "__main__":
    raise SystemExit(run(DEMO))
