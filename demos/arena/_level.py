"""Hills and walls."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rotorkit import Scene, Vec3, batch
from rotorkit.model import Material, Mesh, Part, raycast

Rows: TypeAlias = NDArray[np.floating[Any]]

UP = np.array([0.0, 1, 0])
LEVEL = np.array([1.0, 0, 1])  # keeps the part of a vector that lies along the ground
FORWARD, STILL = Vec3(0, 0, -1), Vec3(0, 0, 0)
EDGE = 28
# Each wall's middle and half size, as (x, z). The last four close the field.
WALLS = np.array(
    [
        *[(7, -6, 3, 0.6), (-9, -3, 0.6, 3.5), (-3, 11, 3.5, 0.6), (14, 10, 0.6, 3), (-17, -16, 2, 2)],
        *[(29, 0, 1, 30), (-29, 0, 1, 30), (0, 29, 30, 1), (0, -29, 30, 1)],
    ]
)
BODY_RADIUS, EYE_RADIUS = 0.7, 0.3
INNER_WALLS = np.add(WALLS[:-4], (0, 0, BODY_RADIUS, BODY_RADIUS)).T[..., None]


def hills(points: Rows) -> tuple[Rows, Rows]:
    """The height of the ground below (N, 3) points, and its unit normal."""
    a, b = 0.2 * points[:, 0] + 0.6, 0.17 * points[:, 2] + 0.5
    sin_a, cos_b, normals = np.sin(a), np.cos(b), np.ones(points.shape)
    normals[:, 0], normals[:, 2] = -0.26 * np.cos(a) * cos_b, 0.221 * sin_a * np.sin(b)
    return 1.3 * sin_a * cos_b, batch.direction(normals)


def outside_walls(points: Rows) -> Rows:
    """The nearest places at which a body is clear of the walls."""
    places = np.minimum(np.maximum(points, BODY_RADIUS - EDGE), EDGE - BODY_RADIUS)
    offsets = places.T[::2, None].copy() - INNER_WALLS[:2]  # by axis, wall and body
    depths = INNER_WALLS[2:] - np.abs(offsets)
    wall, body = (np.minimum(*depths) > 0).nonzero()
    if len(body):
        axis = depths[:, wall, body].argmin(axis=0)
        places[body, 2 * axis] += np.copysign(depths, offsets)[axis, wall, body]
    return places


class Level:
    def __init__(self, scene: Scene) -> None:
        sheet = Mesh.plane(2 * EDGE, segments=2 * EDGE)
        heights, normals = hills(sheet.positions)
        light = (normals @ (-0.9, 1, 0.7)) * np.random.default_rng(0).uniform(0.75, 1.1, len(normals))
        grass = np.array([0.075, 0.15, 0.11]) + np.outer(heights, (0.03, 0.04, 0))
        points, colors = sheet.positions + np.outer(heights, UP), grass * light[:, None] ** 2
        ground = Mesh(points, sheet.indices, colors=colors, material=Material(unlit=True))
        block = Mesh.box(2, material=Material((0.3, 0.33, 0.42)))
        walls = scene.add_many(len(WALLS))
        walls.positions = np.insert(WALLS[:, :2], 1, 0, axis=1)
        walls.scales = np.insert(WALLS[:, 2:], 1, 3.2, axis=1)
        self.parts = [Part(block, walls), Part(ground, scene.add("ground"))]
        # The same, but thicker and not drawn: an eye that stays outside these cannot see through a wall.
        padding = walls.clone()
        padding.scales += EYE_RADIUS
        self.padding = [Part(block, padding), Part(ground, scene.add(position=UP * EYE_RADIUS))]

    def clear_way(self, origin: Vec3, direction: Vec3, max_distance: float) -> float | None:
        hit = raycast(self.padding, origin, direction, max_distance)
        return hit.distance if hit else None
