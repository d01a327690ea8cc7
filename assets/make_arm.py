"""Writes arm.glb, the robot of `rotorkit demo arm`: python assets/make_arm.py [OUT.glb]

Four joints, each at rest with no turn and each turning in another plane than its parent does.
"""

import itertools
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from rotorkit import Rotor3, Vec3

if TYPE_CHECKING:
    from .glb import GlbWriter
else:  # A script has no package to be relative to.
    from rotorkit._assets.glb import GlbWriter

Point = tuple[float, float, float]
Shape = tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.int64]]  # positions, normals, triangles

SIDES = 22
MATERIALS = {"shell": (0.72, 0.75, 0.8), "steel": (0.075, 0.085, 0.115), "trim": (0.3, 0.33, 0.4)}  # linear


def lathe(outline: Sequence[tuple[float, float]], start: Point, axis: Vec3, sides: int) -> Shape:
    """Spin an outline of (radius, height) about an axis. Its corners stay sharp."""
    angles = (np.arange(sides + 1) + 0.5) * math.tau / sides
    outwards, up = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)]), np.array([0, 1, 0])
    positions: list[NDArray[np.float64]] = []
    normals, triangles = [], []
    ring = np.arange(sides)[:, None]
    for (r0, h0), (r1, h1) in itertools.pairwise(outline):
        first = len(positions) * (sides + 1)
        if r0:
            triangles.append(first + ring + (0, 1, sides + 2))
        if r1:
            triangles.append(first + ring + (0, sides + 2, sides + 1))
        positions += [r0 * outwards + h0 * up, r1 * outwards + h1 * up]
        normals += [((h1 - h0) * outwards + (r0 - r1) * up) / math.hypot(h1 - h0, r1 - r0)] * 2
    turn = Rotor3.between((0, 1, 0), axis)
    placed = turn.apply(np.concatenate(positions)) + start
    return placed, turn.apply(np.concatenate(normals)), np.concatenate(triangles)


def rod(
    start: Point, end: Point, radius: float, end_radius: float | None = None, sides: int = SIDES
) -> Shape:
    """A cylinder or a cone, with bevelled ends."""
    axis, far = Vec3(*end) - start, end_radius or radius
    length = axis.length()
    bevel = min(0.16 * min(radius, far), 0.03, 0.3 * length)
    near_end = [(0, 0), (radius - bevel, 0), (radius, bevel)]
    return lathe([*near_end, (far, length - bevel), (far - bevel, length), (0, length)], start, axis, sides)


def block(centre: Point, size: Point, lean: float = 0.0) -> Shape:
    """A box, turned by `lean` in the xy plane."""
    face = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)]) / 2
    faces = np.array([np.roll(face * (side, 1, side), turn, axis=1) for side in (1, -1) for turn in range(3)])
    turn = Rotor3.from_axis_angle((0, 0, 1), lean)
    normals = np.repeat(2 * faces.mean(axis=1), 4, axis=0)
    triangles = (4 * np.arange(6)[:, None] + (0, 1, 2, 0, 2, 3)).reshape(-1, 3)
    return turn.apply(faces.reshape(-1, 3) * size) + centre, turn.apply(normals), triangles


def links() -> list[tuple[str, Point, dict[str, list[Shape]]]]:
    """The chain from the floor: each node's name, its place on its parent, and its shapes by material."""
    elbow, wrist = (-0.5, 1.45, 0.0), (0.0, 1.3, 0.0)
    fingers = [
        shape
        for side in (1, -1)
        for shape in (
            block((side * 0.165, 0.25, 0), (0.06, 0.24, 0.11), -side * 0.4),
            block((side * 0.17, 0.45, 0), (0.05, 0.25, 0.09), side * 0.35),
        )
    ]
    base = {
        "steel": [rod((0, 0, 0), (0, 0.09, 0), 0.66), rod((0, 0.09, 0), (0, 0.32, 0), 0.52, 0.42)],
        "trim": [
            rod((x, 0.08, z), (x, 0.125, z), 0.04, sides=6)
            for x, z in 0.58 * np.array([(math.cos(a), math.sin(a)) for a in np.arange(6) * math.tau / 6])
        ],
    }
    upper_arm = {
        "shell": [
            rod((0, 0, 0), (0, 0.24, 0), 0.43, 0.38),
            rod((-0.02, 0.1, 0), (-0.45, 1.3, 0), 0.27, 0.17),
        ],
        "steel": [rod((*elbow[:2], -0.19), (*elbow[:2], 0.19), 0.25)],
        "trim": [rod((-0.152, 0.47, 0), (-0.18, 0.548, 0), 0.255, 0.25)],
    }
    forearm = {
        "shell": [
            *(rod((0, 0, side * 0.19), (0, 0, side * 0.28), 0.28, 0.26) for side in (1, -1)),
            rod((0, 0.2, 0), (0, 0.88, 0), 0.19, 0.13),
        ],
        "steel": [rod((-0.13, wrist[1], 0), (0.13, wrist[1], 0), 0.16)],
        "trim": [rod((0, 0.86, 0), (0, 1.2, 0), 0.085), rod((0, 0, -0.31), (0, 0, 0.31), 0.1)],
    }
    hand = {
        "shell": [
            *(rod((side * 0.13, 0, 0), (side * 0.2, 0, 0), 0.185, 0.17) for side in (1, -1)),
            rod((0, 0.12, 0), (0, 0.5, 0), 0.13, 0.11),
        ],
        "trim": [rod((-0.22, 0, 0), (0.22, 0, 0), 0.06)],
    }
    gripper = {
        "steel": [rod((0, 0, 0), (0, 0.1, 0), 0.15), block((0, 0.13, 0), (0.34, 0.09, 0.15))],
        "shell": fingers,
    }
    return [
        ("base", (0, 0, 0), base),
        ("shoulder", (0, 0.32, 0), upper_arm),
        ("elbow", elbow, forearm),
        ("wrist", wrist, hand),
        ("gripper", (0, 0.5, 0), gripper),
    ]


def add_link(file: GlbWriter, name: str, position: Point, shapes: dict[str, list[Shape]]) -> None:
    """Add a node as the child of the last one."""
    primitives = []
    for material, parts in shapes.items():
        positions, normals, triangles = zip(*parts, strict=True)
        starts = np.cumsum([0, *map(len, positions)])
        indices = np.concatenate([each + start for each, start in zip(triangles, starts, strict=False)])
        vertices = {"POSITION": np.concatenate(positions), "NORMAL": np.concatenate(normals)}
        primitives.append(file.primitive(vertices, indices, list(MATERIALS).index(material)))
    index = file.add("meshes", {"name": name, "primitives": primitives})
    file.add("nodes", {"name": name, "translation": position, "mesh": index})
    if index:
        file.document["nodes"][index - 1]["children"] = [index]


def main(path: Path) -> None:
    file = GlbWriter("rotorkit assets/make_arm.py", MATERIALS)
    for link in links():
        add_link(file, *link)
    path.write_bytes(file.to_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("arm.glb"))
