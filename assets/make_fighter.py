"""Writes fighter.glb, the figure of `rotorkit demo arena`: python assets/make_fighter.py [OUT.glb]

It faces -Z, as a node's `forward` does. Its gaits are made by placing the feet and solving for the legs, so a
foot that is down stands still while the hips travel.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rotorkit import Node, Rotor3, Scene, Vec3, batch, ik

if TYPE_CHECKING:
    from .glb import GlbWriter
else:  # A script has no package to be relative to.
    from rotorkit._assets.glb import GlbWriter

SIDES = {"l": -1, "r": 1}
ANKLE = 0.08
# Each joint's parent, and its place on it.
JOINTS: dict[str, tuple[str, tuple[float, float, float]]] = {
    "hips": ("fighter", (0, 0.97, 0)),
    "spine": ("hips", (0, 0.12, 0)),
    "chest": ("spine", (0, 0.2, 0)),
    "head": ("chest", (0, 0.25, 0)),
}
for _side, _x in SIDES.items():
    JOINTS |= {
        f"arm.{_side}": ("chest", (0.25 * _x, 0.16, 0)),
        f"elbow.{_side}": (f"arm.{_side}", (0, -0.28, 0)),
        f"hand.{_side}": (f"elbow.{_side}", (0, -0.28, 0)),
        f"thigh.{_side}": ("hips", (0.11 * _x, -0.05, 0)),
        f"knee.{_side}": (f"thigh.{_side}", (0, -0.42, 0)),
        f"foot.{_side}": (f"knee.{_side}", (0, -0.42, 0)),
    }
LIGHT, DARK, VISOR = (1.0, 1.0, 1.0), (0.1, 0.1, 0.12), (0.01, 0.01, 0.02)  # The game tints them.

# A cross-section: its height, half width, half depth, shift along z, and the two joints that share it evenly.
Ring = tuple[float, float, float, float, str, str]
Pose = dict[str, Node]


def tubes() -> list[tuple[float, tuple[float, float, float], list[Ring]]]:
    """The body as tubes: each one's x, colour, and rings from the bottom up."""

    def ring(y: float, width: float, depth: float, joint: str, other: str = "", z: float = 0) -> Ring:
        return y, width, depth, z, joint, other or joint

    trunk = [ring(1.03, 0.16, 0.115, "hips", "spine"), ring(1.2, 0.17, 0.12, "spine", "chest")]
    trunk += [ring(1.43, 0.24, 0.16, "chest"), ring(1.53, 0.14, 0.1, "chest")]
    shapes = [
        (0.0, DARK, [ring(0.84, 0.14, 0.09, "hips"), ring(1.04, 0.2, 0.135, "hips")]),
        (0.0, LIGHT, trunk),
        (0.0, LIGHT, [ring(y, r, r * 1.1, "head") for y, r in [(1.55, 0.09), (1.7, 0.14), (1.84, 0.09)]]),
        (0.0, VISOR, [ring(y, 0.125, 0.075, "head", z=-0.09) for y in (1.66, 1.74)]),
        (0.0, DARK, [ring(y, 0.15, 0.08, "chest", z=0.17) for y in (1.2, 1.47)]),
    ]
    for side, x in SIDES.items():
        arm, elbow, hand, thigh, knee, foot = (
            f"{name}.{side}" for name in ("arm", "elbow", "hand", "thigh", "knee", "foot")
        )
        sleeve = [
            ring(0.93, 0.045, 0.045, elbow),
            ring(1.17, 0.06, 0.06, arm, elbow),
            ring(1.5, 0.08, 0.08, arm),
        ]
        leg = [
            ring(0.12, 0.06, 0.06, knee),
            ring(0.5, 0.08, 0.085, thigh, knee),
            ring(0.92, 0.1, 0.11, thigh),
        ]
        shapes += [
            (0.25 * x, LIGHT, sleeve),
            (0.25 * x, DARK, [ring(y, 0.055, 0.06, hand) for y in (0.82, 0.94)]),
            (0.11 * x, LIGHT, leg),
            (0.11 * x, DARK, [ring(0, 0.085, 0.15, foot, z=-0.04), ring(0.15, 0.07, 0.08, foot)]),
        ]
    return shapes


def body() -> tuple[dict[str, NDArray[Any]], NDArray[np.intp]]:
    """The vertex attributes and the triangles."""
    angles = np.arange(6) * math.tau / 6 + math.tau / 12
    rows: list[list[float]] = []
    triangles: list[Any] = []
    for x, color, rings in tubes():
        first = len(rows)
        for level, (y, width, depth, z, *owners) in enumerate(rings):
            indices = [list(JOINTS).index(joint) for joint in owners]
            shares = [1, 0] if indices[0] == indices[1] else [0.5, 0.5]
            lean = 0.6 * ((level == len(rings) - 1) - (level == 0))
            for sine, cosine in zip(np.sin(angles), np.cos(angles), strict=True):
                normal = Vec3(sine, lean, cosine).normalized()
                place = (x + width * sine, y, z + depth * cosine)
                rows.append(
                    [*place, *normal, *color, indices[0], indices[1] * (shares[1] > 0), 0, 0, *shares, 0, 0]
                )
        grid = np.arange(first, len(rows)).reshape(-1, 6)
        here, beside = grid, np.roll(grid, -1, axis=1)
        triangles += [
            np.stack([here[:-1], beside[:-1], beside[1:], here[:-1], beside[1:], here[1:]], axis=-1)
        ]
        triangles += [
            [(cap[0], cap[i], cap[i + 1]) for i in range(1, 5)] for cap in (grid[0, ::-1], grid[-1])
        ]
    positions, normals, colors, joints, weights = np.hsplit(np.array(rows), [3, 6, 9, 13])
    vertices = {"POSITION": positions, "NORMAL": normals, "COLOR_0": colors, "WEIGHTS_0": weights}
    return vertices | {"JOINTS_0": joints.astype(int)}, np.concatenate([np.ravel(each) for each in triangles])


def skeleton() -> Pose:
    scene = Scene()
    nodes = {"fighter": scene.add("fighter")}
    for name, (parent, place) in JOINTS.items():
        nodes[name] = scene.add(name, nodes[parent], place)
    return nodes


def turn(pitch: float = 0, yaw: float = 0, roll: float = 0) -> Rotor3:
    return Rotor3.from_euler("YXZ", (yaw, pitch, roll))


def ease(t: float, start: float = 0, end: float = 1) -> float:
    t = min(max((t - start) / (end - start), 0), 1)
    return t * t * (3 - 2 * t)


def place_foot(pose: Pose, side: str, ankle: Vec3, pitch: float = 0) -> None:
    thigh, knee, foot = (pose[f"{name}.{side}"] for name in ("thigh", "knee", "foot"))
    knee.rotor = turn(-0.5)
    ik.two_bone(thigh, knee, foot, ankle, soften=0.03)
    foot.world_rotor = turn(pitch)


def stand(pose: Pose, t: float) -> None:
    pose["hips"].position = (0, 0.93, 0)
    for side, x in SIDES.items():
        place_foot(pose, side, Vec3(0.12 * x, ANKLE, 0))
        pose[f"arm.{side}"].rotor, pose[f"elbow.{side}"].rotor = turn(roll=0.12 * x), turn(0.4)


def stride(pose: Pose, t: float, metres: float, contact: float, lift: float, hips: float, bob: float) -> None:
    """One cycle of two steps. A foot is down for the share `contact` of it, around 1/4 and around 3/4."""
    wave = math.cos(math.tau * t)
    pose["hips"].position = (0, hips - bob * math.cos(2 * math.tau * t), -metres * t)
    pose["hips"].rotor, pose["chest"].rotor = turn(yaw=-0.1 * wave), turn(yaw=0.2 * wave)
    pose["spine"].rotor, pose["head"].rotor = turn(-0.07 * metres), turn(0.06 * metres, -0.1 * wave)
    for side, x in SIDES.items():
        middle = 0.5 + 0.25 * x
        steps, since_down = divmod(t - middle + contact / 2, 1)
        swing = max(since_down - contact, 0) / (1 - contact)
        arc = math.sin(math.pi * swing)
        # It leaves and meets the ground at rest, so nothing scrapes.
        ankle = Vec3(0.11 * x, ANKLE + lift * arc**1.2, -metres * (middle + steps + ease(swing)))
        place_foot(pose, side, ankle, -2 * lift * arc**2)
        pose[f"arm.{side}"].rotor = turn(0.24 * metres * wave * x, roll=0.12 * x)
        pose[f"elbow.{side}"].rotor = turn(0.4 * metres)


def aim(pose: Pose, t: float) -> None:
    for side, x, grip in [("r", 1, (0.14, 1.42, -0.44)), ("l", -1, (0.04, 1.38, -0.44))]:
        arm, elbow, hand = (pose[f"{name}.{side}"] for name in ("arm", "elbow", "hand"))
        elbow.rotor = turn(0.5)
        ik.two_bone(arm, elbow, hand, grip, pole=(x, 0.5, 0))
        hand.world_rotor = turn(math.pi / 2)


def flinch(pose: Pose, t: float) -> None:
    """To be added to another clip."""
    jolt = ease(t, 0, 0.25) - ease(t, 0.25, 1)
    pose["spine"].rotor, pose["head"].rotor = turn(0.25 * jolt), turn(0.3 * jolt)


def breathe(pose: Pose, t: float) -> None:
    """To be added to another clip."""
    pose["chest"].rotor = turn(0.03 * math.sin(math.tau * t))


def dodge(pose: Pose, t: float) -> None:
    """A forward somersault over 5 metres."""
    stand(pose, 0)
    tuck = ease(t, 0, 0.3) - ease(t, 0.7, 1)
    pose["hips"].position = (0, 0.93 + 0.3 * math.sin(math.pi * t), -5 * (0.6 * t + 0.4 * ease(t)))
    pose["hips"].rotor = turn(-math.tau * ease(t, 0.05, 0.95))
    bends = {"spine": -0.6, "chest": -0.5, "head": -0.4, "thigh": 1.6, "knee": -1.8, "arm": 0.9, "elbow": 1}
    for name in JOINTS:
        pose[name].rotate(turn(bends.get(name.split(".")[0], 0) * tuck))


def die(pose: Pose, t: float) -> None:
    """It sinks, and falls on its back."""
    stand(pose, 0)
    fall = ease(t, 0.2, 0.9)
    pose["hips"].position = (0, 0.93 - 0.25 * ease(t, 0, 0.4) - 0.52 * fall, 0.7 * fall)
    pose["hips"].rotor = turn(1.45 * fall)
    for side, x in SIDES.items():
        place_foot(pose, side, Vec3(0.12 * x, ANKLE + 0.04 * fall, 0), fall)
        pose[f"arm.{side}"].rotor = turn(math.sin(math.pi * fall), roll=(0.12 + 1.1 * ease(t)) * x)


# Each clip's seconds and its pose at a share of them. One of no length takes no part in a blend's pace.
CLIPS: dict[str, tuple[float, Callable[[Pose, float], None]]] = {
    "idle": (0, stand),
    "walk": (0.9, partial(stride, metres=1.3, contact=0.54, lift=0.1, hips=0.905, bob=0.025)),
    "run": (0.6, partial(stride, metres=3.0, contact=0.27, lift=0.32, hips=0.875, bob=-0.045)),
    "aim": (0, aim),
    "flinch": (0.3, flinch),
    "breathe": (3, breathe),
    "dodge": (0.7, dodge),
    "die": (0.9, die),
}


def add_clip(file: GlbWriter, name: str, seconds: float, act: Callable[[Pose, float], None]) -> None:
    shares = np.linspace(0, 1, min(round(seconds * 60), 54) + 1)
    poses = [skeleton() for _ in shares]
    for pose, share in zip(poses, shares.tolist(), strict=True):
        act(pose, share)
    times = file.accessor(shares * seconds)
    tracks = [(0, "translation", np.array([pose["hips"].position for pose in poses]))]
    tracks += [
        (i, "rotation", batch.to_quat([pose[j].rotor for pose in poses])) for i, j in enumerate(JOINTS)
    ]
    samplers = [{"input": times, "output": file.accessor(keys)} for _, _, keys in tracks]
    channels = [
        {"sampler": index, "target": {"node": 1 + joint, "path": path}}
        for index, (joint, path, _) in enumerate(tracks)
    ]
    file.add("animations", {"name": name, "samplers": samplers, "channels": channels})


def main(path: Path) -> None:
    file, rest = GlbWriter("rotorkit assets/make_fighter.py", {"suit": LIGHT}), skeleton()
    names = list(rest)
    for node in rest.values():
        children = {"children": [names.index(child.name) for child in node.children]} if node.children else {}
        file.add("nodes", {"name": node.name, "translation": [*node.position], **children})
    binds = [np.linalg.inv(rest[name].world_matrix).T for name in JOINTS]
    skin = file.add("skins", {"joints": [*range(1, len(names))], "inverseBindMatrices": file.accessor(binds)})
    mesh = file.add("meshes", {"name": "body", "primitives": [file.primitive(*body(), material=0)]})
    file.document["nodes"][0]["children"].append(
        file.add("nodes", {"name": "body", "mesh": mesh, "skin": skin})
    )
    for name, (seconds, act) in CLIPS.items():
        add_clip(file, name, seconds, act)
    path.write_bytes(file.to_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("fighter.glb"))
