"""A four-dimensional cube, turned in any of the six basis planes."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit.app import Canvas, Page, show, tint
from rotorkit.app.colors import BLUE, GREEN, GREY, ORANGE, WHITE, YELLOW, faded
from rotorkit.nd import Algebra, Multivector

from ._dragging import BINDINGS, DragCamera, drag_step

SPACE = Algebra(4, names="xyzw")
PLANES = ("xy", "xz", "yz", "xw", "yw", "zw")
CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=4)))
EDGES = np.array([(a, b) for a, b in itertools.combinations(range(16), 2) if (a ^ b).bit_count() == 1])
ROTOR_ROWS = (("1", "xyzw"), PLANES[:3], PLANES[3:])
TRACED_CORNER = 15
EYE_W = 1.9  # the eye's place on the w axis; every corner is 1 from the centre
K = math.pi / 2  # half a turn for a drag across the stage
SPIN_RATE = 0.11  # of that drag, per second
W_ON_SCREEN = (0.72, 0.62)  # a direction that none of x, y and z takes from the first viewpoint


class HypercubePage(Page):
    title = "A cube in four dimensions"
    tab = "Tesseract"
    about = (
        "In 4-D a turn has no axis, only a plane, and there are six basis planes. "
        "A double rotation turns two planes at once, and moves every point but the centre. "
        "What lies further along w, the fourth direction, is drawn larger."
    )
    mouse_help = (("drag", "turn in the plane"),)
    bindings = BINDINGS

    def reset(self) -> None:
        self.camera = DragCamera(self.camera, self.on_drag)
        self.look(1.5, azimuth=0.5, elevation=0.3)
        self.rotor = SPACE.scalar(1)
        self.plane = "xw"
        self.spinning = True
        self.second = self.add_slider("2nd plane", 0, 0, 1, step=0.05, format="× {:.2f}")
        self.add_keys("plane", {"left": lambda: self._next_plane(-1), "right": lambda: self._next_plane(1)})
        self.add_keys("double", {"d": lambda: self.second.move_to(0 if self.second.value else 0.5)})
        self.add_keys("spin", {"s": lambda: setattr(self, "spinning", not self.spinning)})

    @property
    def animated(self) -> bool:
        return self.spinning or not self.touched

    def update(self, dt: float) -> None:
        self.spinning = True  # the space bar may have started it again
        self._turn(SPIN_RATE * dt)

    def on_drag(self, dx: float, dy: float) -> None:
        self.spinning, self.touched = False, True
        # Right and up turn forwards, unless the plane's first axis clearly points the other way on screen.
        across, up = self._axes_on_screen()[SPACE.names.index(self.plane[0])]
        self._turn((dx if across > -0.3 else -dx) + (dy if up > -0.3 else -dy))

    def on_click(self, x: float, y: float) -> None:
        for plane, (across, up) in self.buttons().items():
            if max(abs(x - across), abs(y - up)) <= self._button_size() / 2:
                self.plane = plane

    def buttons(self) -> dict[str, tuple[float, float]]:
        """The pixel at the middle of each plane's button."""
        size, top = self._button_size(), self.camera.viewport[1]
        return {plane: (0.7 * size, top - (0.7 + i) * size) for i, plane in enumerate(PLANES)}

    def draw(self, canvas: Canvas) -> None:
        corners = self.rotor.apply(CORNERS)
        points = to_3d(corners)
        ends_w = CORNERS[EDGES, 3]
        canvas.line(points[EDGES[ends_w[:, 0] != ends_w[:, 1]]], GREY, 2)
        for w, color in ((0.5, ORANGE), (-0.5, BLUE)):
            canvas.line(points[EDGES[(ends_w == w).all(axis=1)]], color, 3.5)
            canvas.dot(points[CORNERS[:, 3] == w], color, 9)
        self._draw_path(canvas, corners[TRACED_CORNER])
        self._draw_compass(canvas)
        for plane, pixel in self.buttons().items():
            color = YELLOW if plane == self.plane else GREEN if plane == self._second_plane() else GREY
            canvas.label(self.camera.unproject(*pixel), plane, color)
            if color != GREY:
                box = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * 0.45 * self._button_size()
                canvas.line(self._from_pixels(box + pixel), color, 1.5, dashed=color == GREEN)

    def readout(self) -> Sequence[str | tuple[str, str]]:
        # With half-angles a and b, the scalar is cos a cos b and the xyzw part is sin a sin b, up to sign.
        # That is exact enough for whole degrees, and much quicker than split_rotor on every frame.
        s, volume = self.rotor.s, abs(self.rotor["xyzw"])
        both, gap = (math.degrees(math.acos(min(max(cos, -1), 1))) for cos in (s - volume, s + volume))
        angles = [f"{angle:.0f}°" for angle in (both + gap, both - gap) if angle >= 0.5]
        kind = ("no turn", "simple", "double")[len(angles)]
        second = self._second_plane()
        return [
            "R ← exp(k motion∧pos) R",
            ("motion∧pos", tint("∧".join(self.plane), YELLOW)),
            ("second plane", tint(second, GREEN) if second else "at rest"),
            "",
            ("the turn so far", f"{kind}{':' * bool(angles)} {' and '.join(angles)}"),
            *[("R" if row[0] == "1" else " ", _terms(self.rotor, row)) for row in ROTOR_ROWS],
            "",
            (tint("orange cube", ORANGE), f"began at w = {show(0.5, 1)}"),
            (tint("blue cube", BLUE), f"began at w = {show(-0.5, 1)}"),
        ]

    def _turn(self, amount: float) -> None:
        rotor = (_step(self.plane, self.second.value, amount) * self.rotor).normalized()
        self.rotor = -rotor if rotor.s < 0 else rotor

    def _next_plane(self, step: int) -> None:
        self.plane = PLANES[(PLANES.index(self.plane) + step) % len(PLANES)]

    def _second_plane(self) -> str:
        return "".join(name for name in SPACE.names if name not in self.plane) if self.second.value else ""

    def _draw_path(self, canvas: Canvas, corner: NDArray[np.float64]) -> None:
        """Where one corner is going: a circle for a simple rotation, a coil for a double one."""
        laps, steps_per_lap = (2 if self.second.value else 1), 64
        step = _step(self.plane, self.second.value, math.pi / K / steps_per_lap).to_matrix()
        path = [corner]
        for _ in range(laps * steps_per_lap):
            path.append(step @ path[-1])
        points = to_3d(np.array(path))
        canvas.line(points, faded(YELLOW, 0.8), 1.6)
        canvas.dot(points[0], YELLOW, 15)

    def _draw_compass(self, canvas: Canvas) -> None:
        """The four fixed axes, and the turning planes as circles among them."""
        size = self._button_size()
        width, height = self.camera.viewport
        centre, axes = np.array([width - 2 * size, height - 2.2 * size]), self._axes_on_screen() * 1.15 * size
        for name, axis in zip(SPACE.names, axes, strict=True):
            start, end = self._from_pixels([centre, centre + axis])
            canvas.arrow(start, end, YELLOW if name in self.plane else WHITE, name, width=1.5)
        angles = np.linspace(0, math.tau, 33)
        circle = 0.62 * np.column_stack([np.cos(angles), np.sin(angles)])
        for plane, color in ((self.plane, YELLOW), (self._second_plane(), GREEN)):
            if plane:
                rim = self._from_pixels(centre + circle @ axes[[SPACE.names.index(name) for name in plane]])
                canvas.line(rim, color, 1.5)
                canvas.polygon(rim, faded(color, 0.2))

    def _axes_on_screen(self) -> NDArray[np.float64]:
        return np.vstack([self.camera.rotor.to_matrix()[:, :2], W_ON_SCREEN])

    def _button_size(self) -> float:
        return max(min(self.camera.viewport) / 15, 32)

    def _from_pixels(self, pixels: ArrayLike) -> NDArray[np.float64]:
        origin, right, up = (np.asarray(self.camera.unproject(*pixel)) for pixel in ((0, 0), (1, 0), (0, 1)))
        points: NDArray[np.float64] = origin + np.asarray(pixels) @ np.array([right - origin, up - origin])
        return points


@lru_cache(maxsize=8)
def _step(plane: str, second_rate: float, amount: float) -> Multivector:
    motion, pos = (SPACE.blade(name) for name in plane)
    # The dual of a plane is the one plane that is at right angles to all of it.
    second = ((motion ^ pos).dual() * (K * amount * second_rate)).exp()
    return second * drag_step(motion * (K * amount), pos)


def to_3d(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Perspective from a point on the w axis."""
    return points[:, :3] * (EYE_W / (EYE_W - points[:, 3:]))


def _terms(rotor: Multivector, blades: Sequence[str]) -> str:
    """Zeros included, so that the numbers hold still while they change."""
    terms = (f"{'−' if round(rotor[b], 2) < 0 else '+'} {abs(rotor[b]):.2f} {b.strip('1')}" for b in blades)
    return " ".join(term.strip() for term in terms)
