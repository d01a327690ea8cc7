"""Things that come and go by the hundred."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit import Scene, batch
from rotorkit.model import Part, raycast_many

from ._level import FORWARD, Rows


class Flock:
    """Nodes that fly along their own -z for `life` seconds. Each carries a number, such as its target."""

    def __init__(self, scene: Scene, speed: float, life: float) -> None:
        self.speed, self.life = speed, life
        self.nodes, self.ages, self.tags = scene.group([]), np.zeros(0), np.zeros(0, np.intp)

    def launch(self, places: ArrayLike, directions: Rows, tags: ArrayLike = 0) -> None:
        if count := len(directions):
            born = self.nodes.scene.add_many(count)
            born.positions, born.rotors = places, batch.look_rotation(directions)
            self.nodes += born
            self.ages = np.concatenate([self.ages, np.zeros(count)])
            self.tags = np.concatenate([self.tags, np.full(count, tags)])

    def fly(self, dt: float, spent: NDArray[np.bool_] | bool = False) -> None:
        self.ages += dt
        if (gone := (self.ages > self.life) | spent).any():
            self.nodes[gone].remove()
            self.nodes, self.ages, self.tags = self.nodes.alive(), self.ages[~gone], self.tags[~gone]
        if self.speed:
            self.nodes.translate(FORWARD * (self.speed * dt))

    def strike(self, targets: Part, level: list[Part], dt: float) -> tuple[NDArray[np.intp], Rows]:
        """Flies on. Returns which of the targets were hit, once for each hit, and where anything was."""
        rays = self.nodes.positions, self.nodes.forwards(), self.speed * dt
        _, points, _, struck = raycast_many([targets, *level], *rays)
        self.fly(dt, spent=struck >= 0)
        return struck[(struck >= 0) & (struck < len(targets.nodes))], points[struck >= 0]

    def home(self, points: Rows, max_angle: ArrayLike) -> None:
        wish = batch.look_rotation(points[self.tags] - self.nodes.positions)
        self.nodes.rotors = batch.rotate_towards(self.nodes.rotors, wish, max_angle)
