"""The solvers: a chain beside ikpy, and the others beside the work that a game does around them."""

from collections.abc import Iterator
from importlib import import_module

import numpy as np

from rotorkit import Bivector3, NodeGroup, Rotor3, Scene, Vec3, gltf, ik
from rotorkit.animation import Player

from .harness import Contest, Work, require_same
from .models import SAMPLE_MODELS

# An industrial arm: each hinge's axis, its height above the last, and its range either way in degrees.
X, Y = (1, 0, 0), (0, 1, 0)
AXES = [Y, X, Y, X, Y, X, Y]
HEIGHTS = [0.15, 0.19, 0.2, 0.2, 0.2, 0.2, 0.08]
RANGES = np.radians([170, 120, 170, 120, 170, 120, 175])
TOOL = (0, 0.05, 0.04)


def seven_hinges(tried: int = 100, timed: int = 10) -> Contest:
    """Cold starts, towards where the arm's tip is in random poses."""
    chains, links = import_module("ikpy.chain"), import_module("ikpy.link")
    scene = Scene()
    nodes, limits, theirs = [scene.add("base")], {}, [links.OriginLink()]
    for axis, height, most in zip(AXES, HEIGHTS, RANGES, strict=True):
        nodes.append(scene.add("hinge", nodes[-1], position=(0, height, 0)))
        limits[nodes[-1]] = ik.Hinge(Bivector3(*axis), -most, most)
        theirs.append(links.URDFLink("hinge", (0, height, 0), (0, 0, 0), axis, bounds=(-most, most)))
    tip, joints = scene.add("tip", nodes[-1], position=TOOL), scene.group(nodes[1:])
    theirs.append(links.URDFLink("tip", TOOL, (0, 0, 0), joint_type="fixed"))
    ours, peer = ik.Chain([*joints, tip], limits), chains.Chain(theirs, [False, *[True] * 7, False])

    rest, targets = joints.rotors, []
    for angles in np.random.default_rng(0).uniform(-RANGES, RANGES, (tried, 7)):
        joints.rotors = np.array(list(map(Rotor3.from_axis_angle, AXES, angles)))
        targets.append(np.array(tip.world_position))
        require_same("the arm", targets[-1], peer.forward_kinematics([0, *angles, 0])[:3, 3])

    def solve(some: list[np.ndarray]) -> int:
        reached = 0
        for target in some:
            joints.rotors = rest
            reached += ours.solve(target) < 1e-4
        return reached

    def solve_with_ikpy(some: list[np.ndarray]) -> int:
        tips = [peer.forward_kinematics(peer.inverse_kinematics(target))[:3, 3] for target in some]
        return int((np.linalg.norm(np.subtract(tips, some), axis=1) < 1e-4).sum())

    counts = solve(targets), solve_with_ikpy(targets)
    assert counts[0] >= counts[1], f"ikpy reaches more targets: {counts}"
    title = f"Solve seven limited hinges from rest (we reach {counts[0]} of {tried}, ikpy {counts[1]})"
    works = [Work("f(some)", {"f": f, "some": targets[:timed]}, timed) for f in (solve, solve_with_ikpy)]
    return Contest(title, works[0], "ikpy", works[1], 100)


def one_limb() -> Contest:
    """Two targets take turns, so that each call has work to do."""
    scene = Scene()
    hip = scene.add("hip", scene.add("body", rotor=Rotor3.random(1)), position=(0.1, 0, 0))
    knee = scene.add("knee", hip, position=(0, -0.45, 0))
    foot = scene.add("foot", knee, position=(0, -0.4, 0))
    points = {"a": Vec3(0.2, -0.6, 0.1), "b": Vec3(0, -0.5, 0.3), "pole": Vec3(0, 0, 2)}
    names = {"two_bone": ik.two_bone, "hip": hip, "knee": knee, "foot": foot} | points
    ours = Work("two_bone(hip, knee, foot, a, pole)\ntwo_bone(hip, knee, foot, b, pole)", names, 2)
    assert ours.result()
    peer = Work("hip.look_at(a)\nhip.look_at(b)", names, 2)
    return Contest("two_bone with a pole", ours, "our look_at", peer, 1 / 10)


def crowd(count: int = 1000) -> Iterator[Contest]:
    """Running characters. A frame is the player's update alone, with no matrices made."""
    model = gltf.load(SAMPLE_MODELS.parent / "characters" / "mannequiny.glb")
    runners, rng = model.instantiate(count, Scene()), np.random.default_rng(0)
    runners.roots.positions = rng.uniform(-50, 50, (len(runners.roots), 3))
    player = Player(runners.animations)
    player.play("run_root.001", start=rng.uniform(0, 1, count))
    player.update(0)

    def every(name: str) -> NodeGroup:
        group = runners.find(name, instance=None)
        assert group is not None
        return group

    legs = [(every(f"thigh.{side}"), every(f"calf.{side}"), every(f"foot.{side}")) for side in "lr"]
    goals = [0.9 * feet.world_positions() + 0.1 * hips.world_positions() for hips, _, feet in legs]
    poles = [knees.world_positions() + np.array([0, 0, 1]) for _, knees, _ in legs]
    heads, places = every("head"), runners.roots.positions

    def plant_feet() -> bool:
        runners.roots.positions = places  # As after an update, all that is above the legs is stale.
        return all(ik.two_bone(*leg, *points).all() for leg, *points in zip(legs, goals, poles, strict=True))

    def turn_heads() -> None:
        runners.roots.positions = places
        ik.aim(heads, (0, 2, 0), forward=(0, 0, 1), up=(0, 1, 0), max_angle=1, weight=0.8)

    assert plant_feet()
    require_same("the feet", legs[1][2].world_positions(), goals[1], 1e-9)
    frame = Work.calling(lambda: player.update(1 / 60))
    peer = "their animation frame"
    yield Contest(f"Both feet of {count:,} characters", Work.calling(plant_feet), peer, frame, 1 / 2)
    yield Contest(f"Aim the heads of {count:,} characters", Work.calling(turn_heads), peer, frame, None)


def contests() -> Iterator[Contest]:
    yield seven_hinges()
    yield one_limb()
    if (SAMPLE_MODELS.parent / "characters").is_dir():
        yield from crowd()
    else:
        print(f"Passed over: there are no characters beside {SAMPLE_MODELS}; set ROTORKIT_SAMPLE_MODELS")
