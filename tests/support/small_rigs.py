"""Players over a few nodes, with clips that are easy to work out by hand."""

import numpy as np

from rotorkit import Scene, batch
from rotorkit.animation import Animation, Channel, Clip, Player, Rig


def slide(name, xs, duration=1, target=0):
    """Through the given x, at even times."""
    times = np.linspace(0, duration, len(xs))
    return Clip([Channel(target, "position", times, np.outer(xs, (1, 0, 0)))], name)


def turn(name, degrees, duration=1, target=0, axis=(0, 1, 0)):
    rotors = batch.from_rotvec(np.outer(np.radians(degrees), axis))
    return Clip([Channel(target, "rotor", np.linspace(0, duration, len(degrees)), rotors)], name)


def player_of(*clips, count=1, size=1, overwrite=False):
    """A player and its nodes: for each instance, a chain of `size`."""
    members = np.arange(count * size)
    nodes = Scene().add_many(np.where(members % size, members - 1, -1))
    rig = Rig(nodes, count)
    return Player([Animation(clip, rig) for clip in clips], overwrite=overwrite), nodes


def largest_step(player, node, seconds, rate=60):
    """The most that the node turns in one frame, in degrees."""
    rotors = [np.array(node.rotor)]
    for _ in range(round(seconds * rate)):
        player.update(1 / rate)
        rotors.append(np.array(node.rotor))
    return np.degrees(batch.angle_to(rotors[:-1], rotors[1:]).max())
