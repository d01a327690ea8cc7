"""Characters, from keys to joint matrices, beside Panda3D's Actor."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np
from direct.actor.Actor import Actor
from numpy.typing import NDArray
from panda3d.core import ClockObject, LMatrix4f, NodePath, PartBundle, loadPrcFileData

from rotorkit import Scene, gltf
from rotorkit.animation import Player

from .harness import Contest, Work, require_same
from .models import SAMPLE_MODELS

MANNEQUIN = SAMPLE_MODELS.parent / "characters" / "mannequiny.glb"
COUNT = 1000
IDLE, RUN = 0, 5
FRAME = 1 / 60
BLEND = PartBundle.BT_componentwise_quat  # The nearest to ours, and faster than Panda3D's default.
LONG_FADE = 2e6  # seconds; half of it is passed at once, and the timing never gets much further

OUR_FRAME = """for update, joint_matrices, out in casts:
    update(dt)
    joint_matrices(out)"""
PANDA_FRAME = """clock.tick()
for bundle in bundles:
    bundle.update()"""

Clips = NDArray[np.intp]  # a row for each character: the clip that it plays, or the two that it fades between


def starts(count: int) -> NDArray[np.float64]:
    return np.random.default_rng(0).uniform(0, 0.2, count)


def ours(model: gltf.Model, clips: Clips, size: int) -> Work:
    """The characters in one scene, `size` to a player."""
    scene, casts = Scene(), []
    for rows in np.arange(len(clips)).reshape(-1, size):
        crowd = model.instantiate(size, scene)
        player, skin = Player(crowd.animations), crowd.skins[0]
        player.play(clips[rows, 0], start=starts(len(clips))[rows])
        if clips.shape[1] > 1:
            player.play(clips[rows, 1], fade=LONG_FADE)
            player.update(LONG_FADE / 2)
        casts.append((player.update, skin.joint_matrices, skin.joint_matrices()))
    return Work(OUR_FRAME, {"casts": casts, "dt": FRAME}, len(clips) // COUNT)


def load_actor() -> Any:
    loadPrcFileData("", "interpolate-frames 1\nnotify-level-gobj error\nmodel-cache-dir")
    return Actor(NodePath(import_module("gltf").load_model(str(MANNEQUIN))))


def pandas(original: Any, names: list[str], clips: Clips) -> Work:
    """The weights are set once, which spares Panda3D the Python that a real fade of its would run."""
    clock = ClockObject.getGlobalClock()
    clock.setMode(ClockObject.MNonRealTime)
    clock.setDt(FRAME)
    actors = [Actor(other=original) for _ in clips]
    for actor, row, start in zip(actors, clips, starts(len(clips)), strict=True):
        actor.setBlend(animBlend=len(row) > 1, frameBlend=True, blendType=BLEND)
        for name in (names[clip] for clip in row):
            actor.pose(name, start * actor.getFrameRate(name))
            actor.loop(name, restart=0)
            actor.setControlEffect(name, 1 / len(row))
    bundles = [bundle for actor in actors for bundle in actor.getPartBundles()]
    clock.tick()
    assert all(bundle.update() for bundle in bundles), "an actor stood still"
    return Work(PANDA_FRAME, {"clock": clock, "bundles": bundles, "actors": actors})


def require_same_pose(model: gltf.Model, original: Any) -> None:
    """Half way from idle to run. Panda3D samples the keys anew at 30 Hz and blends in its own way."""
    actor, player = Actor(other=original), Player(model.animations)
    actor.setBlend(animBlend=True, frameBlend=True, blendType=BLEND)
    for clip in (IDLE, RUN):
        actor.pose(model.animations[clip].name, 6)
        actor.setControlEffect(model.animations[clip].name, 0.5)
    player.blend({IDLE: 1, RUN: 1}, sync=False, start=6 / 30)
    (bundle,), matrix = actor.getPartBundles(), LMatrix4f()
    bundle.forceUpdate()
    for joint in model.skins[0].joints:
        bundle.findChild(joint.name).getNetTransform(matrix)
        require_same(joint.name, joint.world_position, tuple(matrix.getRow3(3)), 0.05)


def contests() -> Iterator[Contest]:
    if not MANNEQUIN.is_file():
        print(f"Passed over: there is no {MANNEQUIN}; set ROTORKIT_SAMPLE_MODELS")
        return
    model, actor = gltf.load(MANNEQUIN), load_actor()
    require_same_pose(model, actor)
    names = [animation.name for animation in model.animations]
    one, pair = np.full((COUNT, 1), RUN), np.tile([IDLE, RUN], (COUNT, 1))
    own = np.random.default_rng(1).random((COUNT, len(names))).argsort()[:, :2]
    for title, clips, size, target in [
        ("1,000 characters fade between two clips", pair, COUNT, 8),
        ("1,000 characters, each fading between its own two", own, COUNT, 8),
        ("1,000 characters play one clip", one, COUNT, 12),
        ("1,000 characters fade, with a player each", pair, 1, 2),
    ]:
        yield Contest(title, ours(model, clips, size), "Panda3D's Actor", pandas(actor, names, clips), target)
    many = ours(model, np.tile(pair, (10, 1)), 10 * COUNT)
    yield Contest("10,000 characters fade, per 1,000", many, "our 1,000", ours(model, pair, COUNT), 0.8)
