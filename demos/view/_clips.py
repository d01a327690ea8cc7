"""What the viewer offers to play."""

import numpy as np

from rotorkit import gltf
from rotorkit.animation import Animation, Clip

TOGETHER = "all at once"


def all_at_once(model: gltf.Model) -> Animation | None:
    """The clips as one, if each moves an object of its own, as Blender exports a scene."""
    nodes = list(model.nodes)
    # The joints of a skin are one object, and its clips are alternatives.
    skins = {joint: number for number, skin in enumerate(model.skins) for joint in skin.joints}
    objects = [
        {skins.get(nodes[channel.target], nodes[channel.target]) for channel in animation.clip.channels}
        for animation in model.animations
    ]
    if sum(map(bool, objects)) < 2 or len(set().union(*objects)) < sum(map(len, objects)):
        return None
    channels = [channel for animation in model.animations for channel in animation.clip.channels]
    return Animation(Clip(channels, TOGETHER), model.rig)


def borrow(model: gltf.Model, source: gltf.Model) -> tuple[list[Animation], list[str]]:
    """The clips of `source` that fit `model`, and why the others do not."""
    ours = {node.name: node.transform for node in model.nodes}
    joints = [joint for skin in source.skins for joint in skin.joints]
    # Keys can be copied as they are to the same skeleton, and to things that have none.
    is_alike = all(
        joint.name in ours
        and np.allclose(ours[joint.name].to_matrix(), joint.transform.to_matrix(), atol=1e-3)
        for joint in joints
    )
    borrowed, refusals = [], []
    for animation in source.animations:
        try:
            borrowed.append(model.bind(animation) if is_alike else model.retarget(animation))
        except ValueError:
            refusals.append(f"the clip {animation.name[:80]!r} moves none of this model's nodes")
    return borrowed, refusals
