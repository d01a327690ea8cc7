"""What retargeting reads from two rest poses: the hips, the legs, the way each body faces, and its bones."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import batch
from ._skeleton import Skeleton

Array: TypeAlias = NDArray[np.floating[Any]]

Y = np.array([0.0, 1.0, 0.0])
IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
IN_LINE = 0.8  # the cosine from which one bone continues another
LEG_DROP = 0.15  # a leg ends at least this part of the body's height below the hips
FOOT_HEIGHT = 0.35  # and its foot is what lies within this part of the leg's height from its end


class Body:
    """A skeleton at rest, in the frame that its top nodes hang in."""

    def __init__(self, skeleton: Skeleton) -> None:
        nodes = skeleton.copies(1)
        self.skeleton = skeleton
        self.points, self.rotors = nodes.world_positions(), nodes.world_rotors()
        self.matrices = nodes.world_matrices()
        self.tiny = 1e-6 * float(np.ptp(self.points, axis=0).max())

    def direction(self, start: int, end: int) -> Array | None:
        step = self.points[end] - self.points[start]
        length = np.linalg.norm(step)
        return step / length if length > self.tiny else None

    def leaf_direction(self, target: int) -> Array | None:
        """Most rigs lay all bones along one local axis, which tells where one without an end points."""
        parent = self.skeleton.parents[target]
        if parent >= 0 and (before := self.direction(parent, target)) is not None:
            cosines = before @ _unit_columns(self.matrices[parent])
            axis = np.abs(cosines).argmax()
            if abs(cosines[axis]) > 0.999:
                along: Array = _unit_columns(self.matrices[target])[:, axis] * np.sign(cosines[axis])
                return along
        children = self.skeleton.children[target]
        return self.direction(target, children[0]) if len(children) == 1 else None

    def vertices_below(self, tops: list[int]) -> dict[int, Array]:
        found = {joint: self.skeleton.vertices(joint) for top in tops for joint in self.skeleton.subtree(top)}
        return {joint: points for joint, points in found.items() if len(points)}

    def length(self, path: list[int]) -> float:
        return float(np.linalg.norm(np.diff(self.points[path], axis=0), axis=1).sum())


class Leg(NamedTuple):
    limb: list[int]  # from the thigh to the ankle
    foot: list[int]  # from the ankle on


class Anatomy:
    """Two bodies, and `pairs` of their joints and ours. All joints named here are theirs."""

    def __init__(self, theirs: Body, ours: Body, pairs: dict[int, int]) -> None:
        self.theirs, self.ours, self.pairs = theirs, ours, pairs
        self.order = [joint for joint in theirs.skeleton.order if joint in pairs]
        self.parent = {joint: self._paired_parent(joint) for joint in self.order}
        self.children: dict[int, list[int]] = {joint: [] for joint in (-1, *self.order)}
        for joint in self.order:
            self.children[self.parent[joint]].append(joint)
        self.sizes = dict.fromkeys(self.children, 1)
        for joint in reversed(self.order):
            self.sizes[self.parent[joint]] += self.sizes[joint]

        self.their_up, self.our_up, self.facing = self._frames()
        self.heights = theirs.points @ self.their_up
        self.hips, self.legs = self._hips_and_legs()
        self.feet = {joint for leg in self.legs for joint in leg.foot}
        bones = [leg.limb for leg in self.legs if len(leg.limb) > 1] or [
            [self.parent[joint], joint] for joint in self.order if self.parent[joint] >= 0
        ]
        their_length = sum(theirs.length(path) for path in bones)
        our_length = sum(ours.length([pairs[joint] for joint in path]) for path in bones)
        self.scale = our_length / their_length if their_length and our_length else 1.0

    def _paired_parent(self, joint: int) -> int:
        """The nearest paired joint that is above it in both bodies."""
        above = set(self.ours.skeleton.ancestors(self.pairs[joint]))
        return next(
            (each for each in self.theirs.skeleton.ancestors(joint) if self.pairs.get(each) in above), -1
        )

    def trunk(self) -> Iterator[int]:
        """From the top, always on to the child that has most below it."""
        joint = -1
        while self.children[joint]:
            joint = max(self.children[joint], key=self.sizes.__getitem__)
            yield joint

    def _frames(self) -> tuple[Array, Array, Array]:
        """Their up, ours, and the rotor from their frame to ours."""
        # Where the limbs leave the trunk is the same in any rest pose, be it a T or an A.
        forks = [joint for joint in self.trunk() if len(self.children[joint]) > 2][:3]
        joints = [child for fork in forks for child in self.children[fork] if self.children[child]]
        if len(joints) < 3 or self._is_straight(joints):
            joints = self.order
        a, b = (_spread(points) for points in self._points(joints))
        if not a.any() or not b.any():
            return Y, Y, IDENTITY
        fit = batch.best_fit(a, b)
        their_up: Array = Y
        our_up = _nearest_axis(batch.apply(fit, Y))
        if our_up @ Y < 0.5:  # One of the two was not made with y up. A body is tallest along its own.
            other = _nearest_axis(batch.apply(batch.inverse(fit), Y))
            points = self.theirs.points[self.order]
            if abs(points.mean(axis=0) @ other) > abs(points.mean(axis=0) @ Y):
                their_up, our_up = other, Y
        upright = batch.between(their_up, our_up)
        a = batch.apply(upright, a)
        sine, cosine = (np.cross(a, b) @ our_up).sum(), (a * b).sum() - ((a @ our_up) * (b @ our_up)).sum()
        heading = np.arctan2(sine, cosine) if np.hypot(sine, cosine) > 1e-3 else 0.0
        return their_up, our_up, batch.compose(batch.from_rotvec(our_up * heading), upright)

    def _points(self, joints: list[int]) -> tuple[Array, Array]:
        return self.theirs.points[joints], self.ours.points[[self.pairs[joint] for joint in joints]]

    def _is_straight(self, joints: list[int]) -> bool:
        return any(np.linalg.svd(_spread(points))[1][1] < 1e-2 for points in self._points(joints))

    def _hips_and_legs(self) -> tuple[int, list[Leg]]:
        """The hips are the first joint of the trunk that has two ends well below it, or else the top."""
        tallness = np.ptp(self.heights[self.order])
        for hips in self.trunk():
            below = set(self.theirs.skeleton.subtree(hips))
            ends = [joint for joint in self.order if joint in below and not self.children[joint]]
            lowest = min(self.heights[ends])
            drop = self.heights[hips] - lowest
            ends = [end for end in ends if self.heights[end] < lowest + FOOT_HEIGHT * drop]
            if drop > max(LEG_DROP * tallness, self.theirs.tiny) and len(ends) > 1:
                return hips, [self._leg(hips, end, lowest) for end in ends]
        return next(self.trunk()), []

    def _leg(self, hips: int, end: int, lowest: float) -> Leg:
        path = [end]
        while (parent := self.parent[path[0]]) not in (hips, -1):
            path.insert(0, parent)
        heights = self.heights[path] - lowest
        ankle = int(np.argmax(heights <= FOOT_HEIGHT * max(heights.max(), self.heights[hips] - lowest)))
        # A foreleg's path runs along the spine first.
        thigh = max((i + 1 for i in range(ankle) if len(self.children[path[i]]) > 1), default=0)
        return Leg(path[thigh : ankle + 1], path[ankle:])

    def soles(self) -> tuple[dict[int, Array], dict[int, Array]]:
        """What may touch the ground in their body and in ours: by joint, points in its own frame."""
        ankles = [leg.foot[0] for leg in self.legs]
        theirs, ours = (
            self.theirs.vertices_below(ankles),
            self.ours.vertices_below([self.pairs[each] for each in ankles]),
        )
        if theirs and ours:
            return theirs, ours
        origin = np.zeros((1, 3))
        return dict.fromkeys(self.feet, origin), {self.pairs[joint]: origin for joint in self.feet}

    def has_feet_backwards(self) -> bool:
        """As happens if one of the two calls its left side right."""
        agreement = 0.0
        for leg in self.legs:
            ankle, target = leg.foot[0], self.pairs[leg.foot[0]]
            their_foot = self.theirs.points[self.theirs.skeleton.subtree(ankle)] - self.theirs.points[ankle]
            our_foot = self.ours.points[self.ours.skeleton.subtree(target)] - self.ours.points[target]
            if len(our_foot) == 1:
                our_foot = self.ours.skeleton.vertices(target) @ self.ours.matrices[target, :3, :3].T
            a, b = batch.apply(self.facing, their_foot.sum(axis=0)), our_foot.sum(axis=0)
            agreement += a @ b - (a @ self.our_up) * (b @ self.our_up)
        return agreement < 0

    def tip(self, joint: int) -> int | None:
        """The joint that a bone points at. Of several, only one that goes on in line with the bone before."""
        options = [child for child in self.children[joint] if self.directions(joint, child)]
        if len(options) < 2 and not (joint == self.hips and self.legs):
            return options[0] if options else None
        is_top = joint == self.hips or self.parent[joint] < 0
        before = (self.our_up, self.our_up) if is_top else self.directions(self.parent[joint], joint)
        if before is None or not options:
            return None
        cosines = {}
        for child in options:
            after = self.directions(joint, child)
            assert after is not None
            cosines[child] = min(before[0] @ after[0], before[1] @ after[1])
        best, *others = sorted(options, key=lambda child: -cosines[child])
        has_twin = bool(others) and cosines[best] - cosines[others[0]] < 1e-3  # as a left and a right limb
        return best if cosines[best] > IN_LINE and not has_twin else None

    def directions(self, start: int, end: int) -> tuple[Array, Array] | None:
        """A bone's direction in their body and in ours, both in our frame."""
        return self._both(
            self.theirs.direction(start, end), self.ours.direction(self.pairs[start], self.pairs[end])
        )

    def _both(self, theirs: Array | None, ours: Array | None) -> tuple[Array, Array] | None:
        return None if theirs is None or ours is None else (batch.apply(self.facing, theirs), ours)

    def alignments(self) -> dict[int, Array]:
        """For each joint, the turn in our frame that brings our bone from its rest to theirs."""
        turns: dict[int, Array] = {-1: IDENTITY}
        for joint in self.order:
            parent, tip = self.parent[joint], self.tip(joint)
            before = self.directions(parent, joint) if parent >= 0 else None
            # At rest, feet are flat and a head is level, whatever the bones above them do.
            is_head = tip is None and before is not None and before[0] @ self.our_up > IN_LINE
            is_level = is_head or joint in self.feet or joint == self.hips
            turns[joint] = IDENTITY if is_level else turns[parent]
            if tip is not None:
                bone = self.directions(joint, tip)
            elif is_level or self.children[joint] or parent < 0:
                continue
            else:
                bone = self._both(
                    self.theirs.leaf_direction(joint), self.ours.leaf_direction(self.pairs[joint])
                )
            if bone is not None:
                swing = batch.between(batch.apply(turns[joint], bone[1]), bone[0])
                turns[joint] = batch.compose(swing, turns[joint])
        return turns


def _unit_columns(matrix: Array) -> Array:
    columns: Array = matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0).clip(1e-300)
    return columns


def _spread(points: Array) -> Array:
    """About their centre, and of size 1."""
    centred = points - points.mean(axis=0)
    scaled: Array = centred / (np.linalg.norm(centred) or 1)
    return scaled


def _nearest_axis(vector: Array) -> Array:
    axis: Array = np.where(np.arange(3) == np.abs(vector).argmax(), np.sign(vector), 0.0)
    return axis
