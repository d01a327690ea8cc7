"""The rules. No window is needed, and the whole game pickles."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from rotorkit import FixedStep, Rotor3, Scene, Vec3, batch
from rotorkit.model import Part

from ._fighters import DEAD, DODGING, FIGHTING, RUN, Fighters
from ._level import EDGE, FORWARD, LEVEL, STILL, UP, Level, Rows, hills, outside_walls
from ._shots import Flock

HERO = 0  # the first of the fighters
ROUND, SALVO, RELOAD, REACH = 120, 24, 5, 2
GRIP = Rotor3.from_axis_angle((1, 0, 0), -math.pi / 2)


@dataclass
class Orders:
    """What the hero is told to do. The last three are carried out once."""

    velocity: Vec3
    sight: Vec3
    fire: bool = False
    salvo: bool = False
    dodge: bool = False
    swap: bool = False


class Stopwatch(dict[str, float]):
    """The seconds spent on each part, since it was last cleared."""

    @contextmanager
    def timing(self, part: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self[part] = self.get(part, 0) + time.perf_counter() - start


class Game:
    def __init__(self, enemies: int, seed: int = 1, step: float = 1 / 60) -> None:
        self.scene, self.rng, count = Scene(), np.random.default_rng(seed), enemies + 1
        self.clock, self.watch = FixedStep(self.scene, step, longest=math.inf), Stopwatch()
        self.level, self.fighters = Level(self.scene), Fighters(self.scene, count)
        self.hero, self.hands = self.fighters.roots[HERO], self.fighters.joints("hand.r")
        self.guns = self.scene.add_many(self.hands)
        self.guns.rotors = GRIP
        mesh, boxes = self.fighters.hitboxes.mesh, self.fighters.hitboxes.nodes
        self.hero_box, self.enemy_boxes = Part(mesh, boxes[:1]), Part(mesh, boxes[1:])
        self.bullets, self.missiles = Flock(self.scene, 30, 1.2), Flock(self.scene, 15, 3.5)
        self.bolts, self.sparks = Flock(self.scene, 10, 3.5), Flock(self.scene, 3, 0.3)
        self.prints = Flock(self.scene, 0, 1.5)

        self.health = np.ones(count)
        self.pause = max(enemies / 12, 2)  # between one enemy's shots, so that a greater army is no deadlier
        self.next_shot = self.rng.uniform(1, 1 + self.pause, count) * (np.arange(count) != HERO)
        # Each enemy circles the hero at a distance, a pace and a hand of its own.
        self.ranges, self.paces = self.rng.uniform(6, 24, count), self.rng.uniform(-1, 1, count) ** 3 * RUN
        self.time = self.next_salvo = self.safe_until = 0.0
        self.score = self.best = 0
        self.fighters.roots[1:].positions = self._somewhere(self.ranges[1:])
        self.orders = Orders(STILL, Vec3(0, 1.5, -20))
        self.step(0)

    @property
    def is_armed(self) -> bool:
        return self.guns[HERO].parent is not None

    def update(self, dt: float, orders: Orders | None = None) -> None:
        """With no orders, the hero decides for itself."""
        for step in self.clock.steps(dt):
            with self.watch.timing("rules"):
                self.orders = orders or self._own_orders()
            self.step(step)
            self.orders.salvo = self.orders.dodge = self.orders.swap = False

    def step(self, dt: float) -> None:
        fighters, orders, timing = self.fighters, self.orders, self.watch.timing
        with timing("rules"):
            if (self.time + dt) // ROUND > self.time // ROUND:
                self.best, self.score = max(self.best, self.score), 0
            self.time += dt
            self._live_and_die(dt)
            to_hero = (np.asarray(self.hero.position) - fighters.roots.positions) * LEVEL
            inwards, gaps = batch.direction(to_hero, STILL), batch.length(to_hero)
            velocities = inwards * np.clip((gaps - self.ranges) / 2, -1.5, 3.5)[:, None]
            velocities += inwards[:, ::-1] * (1, 0, -1) * self.paces[:, None]
            sights = np.full(to_hero.shape, self.hero.position + 1.3 * UP)
            aims = self.next_shot - self.time < 0.8
            velocities[HERO], sights[HERO], aims[HERO] = orders.velocity, orders.sight, self.is_armed
            if orders.dodge and fighters.state[HERO] == FIGHTING:
                fighters.enter(DODGING, np.arange(len(gaps)) == HERO)
            fighters.steer(velocities, sights, aims, dt)
        with timing("animation"):
            fighters.animate(dt)
        with timing("IK"):
            fighters.plant(dt)
            fighters.look(sights, dt)
        with timing("shots"):
            self._follow_events(dt)
            self._handle_gun(dt)
            self._shoot(sights)
            self._fly(dt)

    def _somewhere(self, distances: Rows) -> Rows:
        turns = batch.from_axis_angle(UP, self.rng.uniform(0, math.tau, len(distances)))
        return outside_walls(batch.apply(turns, (0, 0, 1)) * distances[:, None])

    def _live_and_die(self, dt: float) -> None:
        fighters = self.fighters
        fallen = (self.health <= 0) & (fighters.state != DEAD)
        self.score += int(fallen[1:].sum()) - 10 * int(fallen[HERO])
        self.orders.swap |= bool(fallen[HERO]) and self.is_armed
        fighters.enter(DEAD, fallen)
        self.health[HERO] = min(self.health[HERO] + 0.03 * dt, 1) if self.health[HERO] > 0 else 0
        risen = (fighters.state == DEAD) & (fighters.since > 2.5)
        if risen.any():
            self.health[risen] = 1
            self.safe_until = self.time + 2 if risen[HERO] else self.safe_until
            fighters.enter(FIGHTING, risen, fade=0.5)
            moved = fighters.roots[1:][risen[1:]]  # The hero gets up where it fell.
            moved.positions = self._somewhere(np.full(len(moved), 1.3 * EDGE))
            self.clock.jump(moved)
        sizes = np.where(fighters.state == DEAD, 2.5 - fighters.since, fighters.since)[1:, None]
        fighters.roots[1:].scales = (3 * sizes).clip(0.01, 1)

    def _handle_gun(self, dt: float) -> None:
        gun = self.guns[HERO]
        if self.orders.swap and self.is_armed:
            gun.set_parent(None, keep_world=True)
        elif self.orders.swap and gun.position.distance_to(self.hero.position) < REACH:
            gun.set_parent(self.hands[HERO], keep_world=True)
        place, rotor = Vec3(0, 0, 0), GRIP
        if not self.is_armed:
            x, _, z = point = outside_walls(np.array([gun.position]))[0]
            place = Vec3(x, hills(point[None])[0][0] + 0.25, z)
            rotor = Rotor3.from_axis_angle(UP, 2 * self.time)
        gun.position, gun.rotor = gun.position.lerp(place, 9 * dt), gun.rotor.damp(rotor, 0.08, dt)

    def _shoot(self, sights: Rows) -> None:
        fighters, orders = self.fighters, self.orders
        due = self.next_shot <= self.time
        due[HERO] &= orders.fire and self.is_armed
        self.next_shot[due] = self.time + self.pause * self.rng.uniform(0.5, 1.5, due.sum())
        due &= (fighters.raised > 0.7) & (fighters.state == FIGHTING)
        muzzles = self.guns[due].to_world((0, 0.05, -0.5))
        directions = batch.direction(sights[due] - muzzles, FORWARD)
        if due[HERO]:
            self.bullets.launch(muzzles[0], directions[0] + self.rng.normal(0, 0.025, (3, 3)))
        self.next_shot[HERO] = min(self.next_shot[HERO], self.time + 0.07)
        self.bolts.launch(muzzles[int(due[HERO]) :], directions[int(due[HERO]) :])
        if orders.salvo and self.time >= self.next_salvo and fighters.state[HERO] != DEAD:
            self.next_salvo = self.time + RELOAD
            targets = np.resize(1 + self._enemy_gaps(orders.sight).argsort()[: SALVO // 2], SALVO)
            spray = self.rng.normal(2 * UP, 0.6, (SALVO, 3))
            self.missiles.launch(self.hero.position + 1.9 * UP, spray, targets)

    def _fly(self, dt: float) -> None:
        if self.missiles.nodes:
            self.missiles.home(self.fighters.chests.world_positions(), 7 * self.missiles.ages * dt)
        for flock, boxes, first, damage in [
            (self.bullets, self.enemy_boxes, 1, 0.12),
            (self.missiles, self.enemy_boxes, 1, 0.5),
            (self.bolts, self.hero_box, HERO, 0.05 * (self.time > self.safe_until)),
        ]:
            if not flock.nodes:
                continue
            struck, points = flock.strike(boxes, self.level.parts, dt)
            if len(points):
                self.sparks.launch(points.repeat(2, axis=0), self.rng.normal(UP, 1, (2 * len(points), 3)))
            if len(struck):
                hits = np.bincount(first + struck, minlength=len(self.health))
                self.health -= damage * hits
                self.fighters.reflexes.play("flinch", fade=0.05, loop=False, instances=hits > 0)
        self.sparks.fly(dt)

    def _follow_events(self, dt: float) -> None:
        fighters, crossed = self.fighters, self.fighters.player.crossed
        fighters.reflexes.stop(instances=crossed("end", "flinch"))
        places = fighters.footholds[np.concatenate([crossed("left"), crossed("right")])]
        places[:, 1], normals = hills(places)
        self.prints.fly(dt)
        self.prints.launch(places + 0.02 * normals, normals)

    def _enemy_gaps(self, point: Vec3) -> Rows:
        """How far each is from the point, with the dead put last."""
        return batch.length(self.fighters.roots.positions[1:] - np.asarray(point)) + 1000 * (
            self.health[1:] <= 0
        )

    def _own_orders(self) -> Orders:
        """It runs rings round the middle, shoots at whoever is nearest its last aim, and fetches its gun."""
        place, angle = self.hero.position, 0.25 * self.time
        target = self.fighters.chests[1 + int(self._enemy_gaps(place.lerp(self.orders.sight, 0.4)).argmin())]
        ring = Vec3(6 * math.sin(angle), 0, 5 * math.cos(angle) + 2)
        way = Vec3(np.asarray((ring if self.is_armed else self.guns[HERO].position) - place) * LEVEL)
        speed = min(3 * way.length(), RUN * (0.6 + 0.4 * math.sin(0.7 * self.time)))
        threats = batch.length(self.bolts.nodes.positions - np.asarray(place + UP)) < 1.5
        return Orders(
            Vec3(batch.direction(way, STILL)) * speed,
            self.orders.sight.lerp(target.world_position, 0.15),
            fire=True,
            salvo=self.time > 2,
            dodge=bool(threats.any()) and self.fighters.since[HERO] > 3,
            swap=not self.is_armed and self.fighters.state[HERO] == FIGHTING and way.length() < 1,
        )
