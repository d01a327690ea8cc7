"""An animation of one body, made again for another with other proportions and another rest pose."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from .. import batch
from .._core._checks import check_kind
from .._core._quoting import quoted
from .._core._types import FloatArray
from ..scene import NodeGroup
from ._anatomy import Anatomy, Array, Body
from ._animation import Animation
from ._borrowing import clip_like, fits
from ._channel import Channel, aimed_at
from ._clip import Clip
from ._humanoid import guess_pairs
from ._rig import Rig
from ._skeleton import Skeleton, list_names, match_by_name

Names: TypeAlias = Mapping[str, str | None]

PLACING = ("position", "rotor", "scale")
LONGEST_GAP = 1 / 30  # Between keys our joints turn straight, which theirs, seen from the world, do not.
MOST_ADDED_KEYS = 5000


def retarget(animation: Animation, rig: Rig, names: Names | None) -> Animation:
    """See `Model.retarget`."""
    check_kind("animation", animation, Animation)
    theirs, ours = Skeleton(animation.rig, "the animation's model"), Skeleton(rig, "this model")
    clip = animation.clip
    pairs = _guessed(theirs, ours) if names is None else _given(theirs, ours, names)
    placing = [channel for channel in clip.channels if channel.path in PLACING]
    moved = {joint for target in {channel.target for channel in placing} for joint in theirs.subtree(target)}
    channels = [
        aimed_at(channel, pairs[channel.target])
        for channel in clip.channels
        if channel.path not in PLACING and fits(channel, pairs, rig)
    ]
    if moved & pairs.keys():
        anatomy = Anatomy(Body(theirs), Body(ours), pairs)
        transfer = _Transfer(anatomy, Clip(placing), _key_times(placing, clip.duration))
        channels += transfer.channels(moved)
    if clip.channels and not channels:
        wanted = list_names(theirs.names[channel.target] for channel in clip.channels)
        raise ValueError(
            f"this model has none of the nodes that {quoted(clip.name)} moves ({wanted}); "
            "pair them with names={theirs: ours}"
        )
    return Animation(clip_like(clip, channels), rig)


def _guessed(theirs: Skeleton, ours: Skeleton) -> dict[int, int]:
    alike = match_by_name(theirs, ours)
    guesses = guess_pairs(theirs, ours)
    if guesses.keys() <= alike.keys():
        return alike
    pairs = _merged(alike, guesses)
    if Anatomy(Body(theirs), Body(ours), pairs).has_feet_backwards():
        return _merged(alike, guess_pairs(theirs, ours, swaps_sides=True))
    return pairs


def _given(theirs: Skeleton, ours: Skeleton, names: Names) -> dict[int, int]:
    check_kind("names", names, Mapping)
    given: dict[int, int] = {}
    for their_name, our_name in names.items():
        if their_name not in theirs.names:
            raise ValueError(f"names has {their_name!r}, but the animation's model has no such node")
        if our_name is None:
            continue
        if our_name not in ours.names:
            raise ValueError(f"names has {our_name!r} for {their_name!r}, but this model has no such node")
        if (target := _largest(ours, our_name)) in given.values():
            raise ValueError(f"names has {our_name!r} for two nodes")
        given[_largest(theirs, their_name)] = target
    alike = match_by_name(theirs, ours).items()
    return _merged({source: target for source, target in alike if theirs.names[source] not in names}, given)


def _merged(pairs: dict[int, int], better: dict[int, int]) -> dict[int, int]:
    return {source: target for source, target in pairs.items() if target not in better.values()} | better


def _largest(skeleton: Skeleton, name: str) -> int:
    """A mesh often has the name of its bone; the bone has more below or above it."""
    namesakes = [target for target, each in enumerate(skeleton.names) if each == name]
    return max(namesakes, key=lambda at: (len(skeleton.subtree(at)), len(list(skeleton.ancestors(at)))))


def _key_times(channels: list[Channel], duration: float) -> FloatArray:
    parts = [np.array([0, duration])]
    for channel in channels:
        jumps = (
            channel.times
            if channel.interpolation == "step"
            else channel.times[1:][np.diff(channel.times) == 0]
        )
        parts += [channel.times, np.nextafter(jumps, -np.inf)]
    times = np.unique(np.concatenate(parts).clip(0, duration))
    gaps = np.diff(times)
    pieces = np.ceil(gaps / max(LONGEST_GAP, duration / MOST_ADDED_KEYS) - 1e-3).astype(int)
    added = [np.linspace(times[i], times[i + 1], pieces[i] + 1) for i in np.flatnonzero(pieces > 1)]
    return np.unique(np.concatenate([times, *added]))


def _lift(body: Body, copies: NodeGroup, soles: dict[int, Array], up: Array) -> FloatArray:
    """How much higher than at rest the soles' lowest point is, in each of the copies."""
    heights = []
    for joint, points in soles.items():
        frames = np.vstack([body.matrices[[joint]], copies[joint :: body.skeleton.size].world_matrices()])
        rows = up @ frames[:, :3]
        heights.append((rows[:, :3] @ points.T).min(axis=1) + rows[:, 3])
    # Without a mesh, the ground is as far below each joint as it is at rest.
    has_mesh = any(points.any() for points in soles.values())
    lifts = np.array(heights)[:, 1:] - (np.min(heights, axis=0)[0] if has_mesh else np.array(heights)[:, :1])
    return np.asarray(lifts.min(axis=0))


class _Transfer:
    """Both bodies at all key times at once: an instance for each."""

    def __init__(self, anatomy: Anatomy, clip: Clip, times: FloatArray) -> None:
        self.anatomy, self.times = anatomy, times
        count = len(times)
        source = self.source = anatomy.theirs.skeleton.copies(count)
        Animation(clip, Rig(source, count)).apply(times)
        self.their_points = source.world_positions().reshape(count, -1, 3)
        self.their_rotors = source.world_rotors().reshape(count, -1, 4)
        self.nodes = anatomy.ours.skeleton.copies(count)

    def _ours(self, target: int) -> NodeGroup:
        return self.nodes[target :: self.anatomy.ours.skeleton.size]

    def channels(self, moved: set[int]) -> list[Channel]:
        anatomy, skeleton = self.anatomy, self.anatomy.ours.skeleton
        # What is above the hips stays at rest: the hips take on all that it does.
        above = set(anatomy.theirs.skeleton.ancestors(anatomy.hips))
        sources = {anatomy.pairs[joint]: joint for joint in anatomy.order if joint in moved - above}
        alignments, channels = anatomy.alignments(), []
        # A limb that the clip leaves alone must still be brought from our rest pose to theirs.
        sources |= {
            anatomy.pairs[joint]: joint
            for joint in anatomy.order
            if joint not in above
            and batch.angle_to(alignments[joint], alignments[anatomy.parent[joint]]) > 1e-6
        }
        for target in filter(sources.__contains__, skeleton.order):
            self._turn(sources[target], alignments[sources[target]])
            channels.append(Channel(target, "rotor", self.times, self._ours(target).rotors))
        for target, joint in sources.items():
            if anatomy.parent[joint] < 0 or anatomy.parent[joint] in above:
                self._place(joint)
                channels.append(Channel(target, "position", self.times, self._ours(target).positions))
        return channels

    def _turn(self, joint: int, alignment: Array) -> None:
        anatomy = self.anatomy
        ours, target, facing = anatomy.ours, anatomy.pairs[joint], anatomy.facing
        change = batch.compose(self.their_rotors[:, joint], batch.inverse(anatomy.theirs.rotors[joint]))
        change = batch.compose(batch.compose(facing, change), batch.compose(batch.inverse(facing), alignment))
        if (tip := anatomy.tip(joint)) is not None:
            # Their bone may also be bent by joints that we lack, or by keys of position.
            bone = batch.apply(change, ours.points[anatomy.pairs[tip]] - ours.points[target])
            wanted = batch.apply(facing, self.their_points[:, tip] - self.their_points[:, joint])
            has_length = np.linalg.norm(wanted, axis=1, keepdims=True) > anatomy.theirs.tiny
            change = batch.compose(batch.between(bone, np.where(has_length, wanted, bone)), change)
        rotors = batch.compose(change, ours.rotors[target])
        if (parent := ours.skeleton.parents[target]) >= 0:
            rotors = batch.compose(batch.inverse(self._ours(parent).world_rotors()), rotors)
            line = [parent, *ours.skeleton.ancestors(parent)]
            signs = np.where(ours.skeleton.rest("scales")[line] < 0, -1, 1).prod(axis=0)
            rotors = rotors * [1, *(signs.prod() * signs)]  # as it is seen through a mirrored parent
        self._ours(target).rotors = rotors

    def _place(self, joint: int) -> None:
        anatomy = self.anatomy
        target = anatomy.pairs[joint]
        travel = batch.apply(anatomy.facing, self.their_points[:, joint] - anatomy.theirs.points[joint])
        self._move_to(target, anatomy.ours.points[target] + anatomy.scale * travel)
        if joint == anatomy.hips and anatomy.feet:
            # The lower foot is as far off the ground as theirs is, to scale.
            theirs, ours = anatomy.soles()
            rise = anatomy.scale * _lift(anatomy.theirs, self.source, theirs, anatomy.their_up)
            rise -= _lift(anatomy.ours, self.nodes, ours, anatomy.our_up)
            self._move_to(target, self._ours(target).world_positions() + rise[:, None] * anatomy.our_up)

    def _move_to(self, target: int, points: Array) -> None:
        if (parent := self.anatomy.ours.skeleton.parents[target]) >= 0:
            frames = self._ours(parent).world_matrices()
            points = (np.linalg.pinv(frames[:, :3, :3]) @ (points - frames[:, :3, 3])[..., None])[..., 0]
        self._ours(target).positions = points
