"""Every character at once, as arrays with a row for each."""

from importlib.resources import as_file, files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotorkit import NodeGroup, Scene, batch, gltf, ik
from rotorkit.animation import Animation, Player
from rotorkit.model import Mesh, Part

from ._level import FORWARD, LEVEL, UP, Rows, hills, outside_walls

WALK, RUN = 1.3 / 0.9, 3 / 0.6  # the clips' own speeds
ANKLE = 0.08
FOOTFALLS = {"walk": {"left": 0.0, "right": 0.45}, "run": {"left": 0.08, "right": 0.38}}
TRAVELLING = ("walk", "run", "dodge")
STANDING = {"idle": 1, "walk": 0, "run": 0}
FIGHTING, DODGING, DEAD = range(3)


def towards(now: Rows, goal: ArrayLike, most: Rows | float) -> Rows:
    return np.asarray(np.minimum(np.maximum(goal, now - most), now + most))


class Fighters:
    def __init__(self, scene: Scene, count: int) -> None:
        with as_file(files("rotorkit._assets") / "fighter.glb") as path:
            self.model = gltf.load(path).instantiate(count, scene)
        self.roots = self.model.roots
        joints = self.joints
        self.bodies, self.spines, self.chests, self.heads = map(joints, ("fighter", "spine", "chest", "head"))
        self.legs = [joints(f"{name}.l") + joints(f"{name}.r") for name in ("thigh", "knee", "foot")]
        self.hitboxes = Part(Mesh.capsule(0.42, 1.9, segments=8), scene.add_many(self.roots))
        self.hitboxes.nodes.positions = (0, 0.95, 0)

        clips = [each.clip.with_markers(FOOTFALLS.get(each.name, {})) for each in self.model.animations]
        self.player = Player([Animation(clip, self.model.rig) for clip in clips], overwrite=True)
        self.player.extract_motion(joints("hips"), self.roots, animations=TRAVELLING, turn=False)
        self.player.blend(STANDING)
        self.aiming = self.player.add_layer(mask=self.spines[0])
        self.aiming.play("aim")
        self.reflexes = self.player.add_layer(additive=True)

        self.state, self.since = np.full(count, FIGHTING), np.ones(count)  # seconds in that state
        self.speed: Rows = np.zeros(count)  # negative when backing away
        self.raised: Rows = np.zeros(count)  # the weapon, from 0 to 1
        self.upright: Rows = np.ones(count)
        self.gaze: Rows = self.roots.rotors.copy()  # in each one's own frame
        self.heading: Rows = self.roots.rotors.copy()
        self.footholds: Rows = np.zeros((2 * count, 3))
        self.drift: Rows = np.zeros((2 * count, 3))  # from where the clips have a foot to where it is held

    def joints(self, name: str) -> NodeGroup:
        nodes = self.model.find(name, instance=None)
        assert nodes is not None
        return nodes

    def enter(self, state: int, who: NDArray[np.bool_], fade: float = 0.12) -> None:
        if who.any():
            self.state[who], self.since[who] = state, 0
            if state == FIGHTING:
                self.player.blend(STANDING, fade, instances=who)
            else:
                self.player.play("die" if state == DEAD else "dodge", fade=fade, loop=False, instances=who)

    def steer(self, velocities: Rows, sights: Rows, aims: NDArray[np.bool_], dt: float) -> None:
        """Each turns to go its way; backwards, if it aims at something behind. The clips do the moving."""
        self.since += dt
        self.enter(FIGHTING, (self.state == DODGING) & (self.since > 0.62))
        free, places = self.state == FIGHTING, self.roots.positions
        velocities = (outside_walls(places + 0.2 * velocities) - places) / 0.2
        ahead, pace = batch.direction((sights - places) * LEVEL, FORWARD), batch.length(velocities)
        moves = pace > np.where(self.speed == 0, 0.6, 0.2)
        # Nobody turns on the spot: one that would have to takes a step.
        wish = np.where(moves[:, None], batch.direction(velocities, FORWARD), ahead)
        moves |= aims & ((ahead * self.roots.forwards()) @ LEVEL < np.where(self.speed == 0, 0.2, 0.7))
        backs = free & aims & ((wish * ahead) @ LEVEL < np.where(self.speed < 0, 0, -0.3))
        signs = 1 - 2 * backs
        turns = np.where(free, moves, (self.state == DODGING) & (self.since < 1.5 * dt))
        self.heading[turns] = batch.look_rotation(wish * signs[:, None])[turns]
        rates = np.where(free, 7, 20 * (self.state == DODGING))
        self.roots.rotors = batch.rotate_towards(self.roots.rotors, self.heading, rates * dt)
        self.speed = towards(self.speed, np.maximum(pace, 1.1) * signs * moves, 18 * dt)
        self.raised = towards(self.raised, aims & free, 6 * dt)
        self.upright = towards(self.upright, free, np.where(free, 3, 10) * dt)

    def animate(self, dt: float) -> None:
        free, pace = self.state == FIGHTING, np.abs(self.speed)
        idle, run = np.maximum(1 - pace / WALK, 0), ((pace - WALK) / (RUN - WALK)).clip(0, 1)
        weights = {"idle": idle, "walk": 1 - idle - run, "run": run}
        self.player.blend(weights, instances=free, speed=np.where(self.speed < 0, -1, 1))
        self.aiming.weight = self.raised
        self.player.update(dt)
        self.hitboxes.nodes.visible = free

    def plant(self, dt: float) -> None:
        """The clips were made for going straight on level ground. This puts them on the hills."""
        places = outside_walls(self.roots.positions)
        places[:, 1], normals = hills(places)
        places[:, 1] -= 0.5 * batch.length(normals * LEVEL) * self.upright  # so that the downhill leg reaches
        self.roots.positions = places
        tilts = batch.power(batch.between(UP, normals), 1 - self.upright)  # the fallen lie on the slope
        self.bodies.set_world_rotors(batch.compose(tilts, self.roots.rotors))

        thighs, knees, feet = self.legs
        both = self.upright, places[:, 1], ANKLE * self.roots.scales[:, 1]
        weights, floors, ankles = np.concatenate([both, both], axis=1)
        soles, posed = feet.world_rotors(), feet.world_positions()
        lift = np.maximum(posed[:, 1] - floors - ankles, 0)
        # A foot that is down stays where it is, up to a point, and catches up once it is in the air.
        grip = ((2 - lift / 0.008).clip(0, 1) * weights)[:, None]
        drift = grip * (self.footholds - posed) * LEVEL + (1 - grip) * self.drift * 0.5 ** (dt / 0.05)
        self.drift = drift / np.maximum(batch.length(drift) / 0.3, 1)[:, None]
        self.footholds = posed + self.drift
        ground, normals = hills(self.footholds)
        self.footholds[:, 1] = ground + ankles + weights * lift
        self.footholds[:, 1] += (1 - weights) * np.maximum(posed[:, 1] - ground - ankles, 0)
        ik.two_bone(thighs, knees, feet, self.footholds, pole=thighs.to_world((0, -0.4, -1)), soften=0.02)
        feet.set_world_rotors(batch.compose(batch.power(batch.between(UP, normals), weights), soles))

    def look(self, sights: Rows, dt: float) -> None:
        """Heads follow their points, and raised weapons too, but never round the back."""
        wish = batch.direction(self.roots.to_local(sights) - 1.45 * UP, FORWARD)
        wish[:, 2] = np.minimum(wish[:, 2], -0.1)
        self.gaze = batch.rotate_towards(self.gaze, batch.between(FORWARD, wish), 12 * dt)
        points = self.roots.to_world(batch.apply(self.gaze, (0, 0, -30)))
        ik.aim(self.spines, points, up=UP, weight=0.5 * self.raised)
        ik.aim(self.chests, points, up=UP, weight=self.raised)
        ik.aim(self.heads, points, up=UP, weight=0.8 * self.upright)
