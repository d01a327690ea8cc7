"""The signs that Pillow's built-in font lacks, as pen strokes.

Units are ems: the pen starts at x = 0 on the baseline and y points up. A stroke of one point is a dot.
"""

import math

Stroke = list[tuple[float, float]]

_AXIS = 0.29  # the height of a minus sign
_DIGIT = 0.58  # the width of a digit, and of a plus sign


def _arc(x: float, y: float, rx: float, ry: float, start: float = 0, end: float = 360) -> Stroke:
    angles = (math.radians(start + (end - start) * step / 24) for step in range(25))
    return [(x + rx * math.cos(angle), y + ry * math.sin(angle)) for angle in angles]


def _wave(y: float) -> Stroke:
    return [(0.07 + 0.44 * step / 16, y + 0.05 * math.sin(math.tau * step / 16)) for step in range(17)]


def _arrow(tail: tuple[float, float], tip: tuple[float, float]) -> list[Stroke]:
    heading = math.atan2(tip[1] - tail[1], tip[0] - tail[0])
    left, right = (
        (tip[0] - 0.27 * math.cos(heading + side), tip[1] - 0.27 * math.sin(heading + side))
        for side in (0.7, -0.7)
    )
    return [[tail, tip], [left, tip, right]]


# character: (advance, strokes)
SYMBOLS: dict[str, tuple[float, list[Stroke]]] = {
    "\u2007": (_DIGIT, []),
    "−": (_DIGIT, [[(0.07, _AXIS), (0.51, _AXIS)]]),
    "–": (0.55, [[(0.05, _AXIS), (0.5, _AXIS)]]),
    "—": (0.9, [[(0.05, _AXIS), (0.85, _AXIS)]]),
    "×": (_DIGIT, [[(0.12, 0.12), (0.46, 0.46)], [(0.12, 0.46), (0.46, 0.12)]]),
    "≈": (_DIGIT, [_wave(0.39), _wave(0.19)]),
    "∧": (0.68, [[(0.12, 0.03), (0.34, 0.52), (0.56, 0.03)]]),
    "·": (0.36, [_arc(0.18, _AXIS, 0.03, 0.03)]),
    "√": (0.62, [[(0.05, 0.33), (0.15, 0.38), (0.3, 0.0), (0.58, 0.8)]]),
    "π": (
        0.64,
        [
            [(0.06, 0.49), (0.58, 0.49)],
            [(0.2, 0.49), (0.19, 0.2), (0.16, 0.03)],
            [(0.44, 0.49), *_arc(0.53, 0.12, 0.09, 0.09, 180, 290)],
        ],
    ),
    "α": (0.64, [[(0.56, 0.5), *_arc(0.27, 0.26, 0.2, 0.24, -35, -325), (0.51, 0.08), (0.59, 0.02)]]),
    "β": (
        0.6,
        [[(0.11, -0.2), *_arc(0.28, 0.57, 0.17, 0.15, 180, -90), *_arc(0.3, 0.22, 0.21, 0.2, 100, -155)]],
    ),
    "θ": (0.56, [_arc(0.28, 0.37, 0.19, 0.35), [(0.09, 0.37), (0.47, 0.37)]]),
    "φ": (0.68, [_arc(0.34, 0.26, 0.25, 0.24), [(0.34, 0.66), (0.34, -0.18)]]),
    "′": (0.24, [[(0.16, 0.74), (0.09, 0.5)]]),
    "″": (0.4, [[(0.16, 0.74), (0.09, 0.5)], [(0.32, 0.74), (0.25, 0.5)]]),
    "→": (0.86, _arrow((0.08, 0.32), (0.78, 0.32))),
    "←": (0.86, _arrow((0.78, 0.32), (0.08, 0.32))),
    "↑": (0.6, _arrow((0.3, 0.0), (0.3, 0.68))),
    "↓": (0.6, _arrow((0.3, 0.68), (0.3, 0.0))),
}

# What a character looks like when no font on the machine has it.
UNKNOWN: tuple[float, list[Stroke]] = (
    0.66,
    [[(0.12, 0.03), (0.12, 0.66), (0.54, 0.66), (0.54, 0.03), (0.12, 0.03)]],
)
