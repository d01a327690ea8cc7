"""A spacetime diagram that a drag boosts, with a photon that bounces off a moving mirror."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit.app import Canvas, Page, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, WHITE, YELLOW, Color, faded
from rotorkit.nd import Algebra, Multivector

from ._dragging import BINDINGS, DragCamera, drag_step

SPACETIME = Algebra.spacetime(1)
X, T = SPACETIME.basis
REACH = 3.0  # the diagram runs this far each way
K = -1.5  # negative, as t² is, so that the top of the diagram follows the hand
MOST_RAPIDITY = 1.3
WAVELENGTH = 0.5  # of a photon whose energy is 1


class SpacetimePage(Page):
    title = "A boost is a turn towards time"
    tab = "Spacetime"
    about = (
        "Time t is a direction with t² = −1, so the same drag in the plane xt gives cosh and sinh for cos "
        "and sin, of an angle called the rapidity. Light, at the speed c, stays on the diagonals. "
        "The bounce is an ordinary reflection, in a moving mirror."
    )
    mouse_help = (("drag sideways", "boost"),)
    bindings = BINDINGS

    def reset(self) -> None:
        self.camera = DragCamera(self.camera, self.on_drag)
        self.camera.orthographic = True
        self.look(1.25 * REACH, at=(0, -0.04 * REACH, 0))
        self.rotor = SPACETIME.scalar(1)
        self.mirror_speed = self.add_slider("mirror in lab", 0.3, -0.6, 0.6, step=0.05, format="{:.2f} c")
        self.add_keys(
            "boost",
            {"left": lambda: self.on_drag(-0.01, 0), "right": lambda: self.on_drag(0.01, 0)},
            repeats=True,
        )
        self.add_keys("ride the mirror", {"m": lambda: self._boost_to(-math.atanh(self.mirror_speed.value))})

    @property
    def animated(self) -> bool:
        return not self.touched

    @property
    def rapidity(self) -> float:
        """Of the lab, as the diagram shows it."""
        return -2 * self.rotor.log()["xt"]

    def update(self, dt: float) -> None:
        self._boost_to(0.55 * math.sin(0.6 * self.time))

    def on_drag(self, dx: float, dy: float) -> None:
        self.touched = True
        self.rotor = drag_step(X * (K * min(max(dx, -1), 1)), T) * self.rotor
        if abs(self.rapidity) > MOST_RAPIDITY:
            self._boost_to(math.copysign(MOST_RAPIDITY, self.rapidity))

    def bounce(self) -> tuple[Multivector, Multivector, Multivector]:
        """The mirror's velocity in spacetime, and the photon's momentum before and after."""
        mirror, before, after = map(
            SPACETIME.vector, self.rotor.apply(_bounce_in_lab(self.mirror_speed.value))
        )
        return mirror, before, after

    def draw(self, canvas: Canvas) -> None:
        self._draw_grid(canvas)
        mirror, before, after = self.bounce()
        tip, thickness = _to_edge(mirror), np.array([0.16, 0, 0])
        canvas.polygon([-tip, tip, tip - thickness, -tip - thickness], faded(WHITE, 0.22))
        canvas.line([-tip, tip], WHITE, 4)
        canvas.label(-tip, "mirror", WHITE, away_from=(0, 0, 0))
        _draw_photon(canvas, -_to_edge(before), np.zeros(3), before["t"], ORANGE)
        _draw_photon(canvas, np.zeros(3), _to_edge(after), after["t"], BLUE)
        canvas.label(-_to_edge(before), "photon in", ORANGE, away_from=(REACH, 0, 0))
        canvas.label(_to_edge(after), "photon out", BLUE, away_from=(REACH, 0, 0))
        for axis, name in zip(self.rotor.to_matrix().T, ("lab x", "lab t"), strict=True):
            tip = _to_edge(SPACETIME.vector(axis))
            canvas.arrow(-tip, tip, GREEN, name, width=2)
        canvas.dot((0, 0, 0), YELLOW, 12)

    def readout(self) -> Sequence[str | tuple[str, str]]:
        mirror, before, after = self.bounce()
        rapidity = self.rapidity
        sign = "+" if round(self.rotor["xt"], 2) >= 0 else "−"
        return [
            "R ← exp(k motion∧t) R",
            ("R", f"{show(self.rotor.s)} {sign} {show(abs(self.rotor['xt']))} xt"),
            ("rapidity", show(rapidity)),
            (tint("the lab's speed", GREEN), f"{show(math.tanh(rapidity))} c"),
            ("the mirror's speed", f"{show(mirror['x'] / mirror['t'])} c"),
            "",
            (tint("energy in", ORANGE), show(before["t"])),
            (tint("energy out", BLUE), show(after["t"])),
            ("out / in", show(after["t"] / before["t"])),
        ]

    def _boost_to(self, rapidity: float) -> None:
        self.rotor = SPACETIME.from_rapidity(X, rapidity)

    def _draw_grid(self, canvas: Canvas) -> None:
        frame = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * REACH
        canvas.line(_flat(frame), faded(GREY, 0.5), 1)
        canvas.line(_flat([frame[[0, 2]], frame[[1, 3]]]), faded(YELLOW, 0.4), 1.2, dashed=True)
        x, t = self.rotor.to_matrix().T
        steps = np.arange(-12, 13)[:, None]
        canvas.line(_flat([*_clipped(steps * x, t), *_clipped(steps * t, x)]), faded(GREEN, 0.3), 1)
        for interval in (1, 2):
            most = math.acosh(REACH / interval)
            angles = np.linspace(-most, most, 25)
            branch = interval * np.column_stack([np.sinh(angles), np.cosh(angles)])
            canvas.line(_flat([branch, -branch, branch[:, ::-1], -branch[:, ::-1]]), faded(GREY, 0.45), 1.2)
            ticks = interval * np.array([x, t, -x, -t])
            canvas.dot(_flat(ticks[np.abs(ticks).max(axis=1) < REACH]), GREEN, 8)


@lru_cache(maxsize=1)
def _bounce_in_lab(mirror_speed: float) -> NDArray[np.float64]:
    mirror, before = SPACETIME.from_velocity([mirror_speed]), T - X
    after = before.reflect_in(mirror.apply(X), subspace_is_dual=True)
    return np.array([vector.to_vector() for vector in (mirror.apply(T), before, after)])


def _flat(points: ArrayLike) -> NDArray[np.float64]:
    """Points (x, t) as points of the stage."""
    return np.insert(np.asarray(points, np.float64), 2, 0, axis=-1)


def _to_edge(direction: Multivector) -> NDArray[np.float64]:
    coordinates = direction.to_vector()
    return _flat(coordinates * (REACH / max(abs(coordinates))))


def _clipped(points: NDArray[np.float64], along: NDArray[np.float64]) -> NDArray[np.float64]:
    """The ends, within the diagram, of parallel lines through these points."""
    steps = np.where(along == 0, 1e-12, along)
    entries, exits = np.sort([(-REACH - points) / steps, (REACH - points) / steps], axis=0)
    spans = np.column_stack([entries.max(axis=1), exits.min(axis=1)])
    ends: NDArray[np.float64] = (points[:, None] + spans[..., None] * along)[spans[:, 0] < spans[:, 1]]
    return ends


def _draw_photon(
    canvas: Canvas, start: NDArray[np.float64], end: NDArray[np.float64], energy: float, color: Color
) -> None:
    """A wave whose length falls as the energy rises, ending in an arrow."""
    length, neck = math.dist(start, end), 0.4
    along = (end - start) / length
    distances = np.linspace(0, length - neck, 30 + round(8 * energy * length / WAVELENGTH))[:, None]
    swell = np.minimum(0.09, np.minimum(distances, distances[::-1]) / 3)
    wave = swell * np.sin(math.tau * energy / WAVELENGTH * distances) * np.cross(along, (0, 0, 1))
    canvas.line(start + distances * along + wave, color, 2.5)
    canvas.arrow(end - neck * along, end, color, width=2.5)
