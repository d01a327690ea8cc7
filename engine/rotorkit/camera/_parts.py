"""The three parts of a pose. Each has a goal, a value that is shown and a pace, and knows no other part.

A `lag` leads from the goal back to what is shown. Its `trail` is the share that is owed to a followed node,
which is made up whatever else happens: so nothing that stops the camera cuts it loose.
"""

import math
from collections.abc import Callable
from typing import Any

from ..algebra import Bivector3, Rotor3, Vec3
from ._modes import NO_TURN, Mode, clamp
from ._pace import SETTLED, Pace, decay

NO_SHIFT = Vec3(0, 0, 0)


class Distance:
    def __init__(self, distance: float) -> None:
        self.goal = self.shown = distance
        self.limits: tuple[float, float] | None = None
        self.pace = Pace()

    @property
    def present(self) -> float:
        """What input is measured from: the goal, unless that is the far end of a glide."""
        return self.shown if self.pace.left else self.goal

    def limited(self, distance: float) -> float:
        return clamp(distance, self.limits) if self.limits else distance

    def limit(self, limits: tuple[float, float] | None) -> None:
        self.limits = limits
        self.goal, self.shown = self.limited(self.goal), self.limited(self.shown)

    def travel(self, goal: float, duration: float) -> None:
        self.goal = self.limited(goal)
        self.pace.glide(duration)
        if not duration:
            self.arrive()

    def stop(self) -> None:
        self.travel(self.shown, 0)

    def arrive(self) -> None:
        self.shown = self.goal

    def advance(self, dt: float, smoothing: float) -> None:
        kept = self.pace.advance(dt, smoothing)[0]
        if self.shown != self.goal:
            # Linear, as the target is, so that a smoothed zoom holds the point under the cursor.
            self.shown = self.limited(self.shown * kept + self.goal * (1 - kept))

    def to_plain(self) -> tuple[Any, ...]:
        return self.goal, self.shown, self.limits, (self.pace.duration, self.pace.left)

    def restore(self, plain: tuple[Any, ...]) -> None:
        self.goal, self.shown, self.limits, pace = plain
        self.pace = Pace(*pace)


class Target:
    def __init__(self, point: Vec3) -> None:
        self.goal = self.shown = point
        self.lag = self.trail = NO_SHIFT
        self.bounds: tuple[Vec3, Vec3] | None = None
        self.pace = Pace()

    def bounded(self, point: Vec3) -> Vec3:
        if self.bounds is None:
            return point
        low, high = self.bounds
        return Vec3(*map(min, map(max, point, low), high))

    def show(self, point: Vec3) -> None:
        self.shown, self.lag = point, point - self.goal

    def send(self, goal: Vec3, *, by_node: bool = False) -> None:
        """Move the goal, and leave what is shown."""
        goal = self.bounded(goal)
        self.lag += self.goal - goal
        if by_node:
            self.trail += self.goal - goal
        self.goal = goal

    def travel(self, goal: Vec3, duration: float) -> None:
        self.goal, self.trail = self.bounded(goal), NO_SHIFT
        self.pace.glide(duration)
        self.show(self.shown if duration else self.goal)

    def arrive(self) -> None:
        self.shown, self.lag, self.trail = self.goal, NO_SHIFT, NO_SHIFT

    def advance(self, dt: float, smoothing: float, carried_to: Vec3 | None) -> None:
        kept, trailing = self.pace.advance(dt, smoothing)
        added = NO_SHIFT
        if carried_to is not None:
            goal = self.bounded(carried_to)
            self.goal, added = goal, (self.goal - goal) * trailing
        self.lag, self.trail = self.lag * kept + added, self.trail * kept + added
        self.shown = self.goal + self.lag

    def to_plain(self) -> tuple[Any, ...]:
        vectors = tuple(map(tuple, (self.goal, self.shown, self.lag, self.trail)))
        return vectors, self.bounds and tuple(map(tuple, self.bounds)), (self.pace.duration, self.pace.left)

    def restore(self, plain: tuple[Any, ...]) -> None:
        vectors, bounds, pace = plain
        self.goal, self.shown, self.lag, self.trail = (Vec3(*each) for each in vectors)
        self.bounds, self.pace = bounds and (Vec3(*bounds[0]), Vec3(*bounds[1])), Pace(*pace)


class Attitude:
    def __init__(self, rotor: Rotor3, mode: Mode) -> None:
        self.mode = mode
        self.goal = self.shown = rotor
        self.lag = self.trail = NO_TURN
        self.glance = NO_TURN  # the share of the lag that turns about the eye, and not about the target
        self.coast = NO_TURN  # the turn that inertia has still to make
        self.pace = Pace()

    @property
    def present(self) -> Rotor3:
        """What input is measured from: the goal, unless that is the far end of a glide."""
        return self.shown if self.pace.left else self.goal

    def limited(self, rotor: Rotor3) -> Rotor3:
        allowed = self.mode.constrained(rotor)
        return rotor if allowed.isclose(rotor, 1e-14) else allowed  # a saved view comes back to the last bit

    def without(self, share: Bivector3) -> Rotor3:
        """What would be shown but for this share of the lag."""
        return self.shown if share == NO_TURN else self.mode.turned(self.goal, self.lag - share)

    def turn(self, turn: Bivector3) -> None:
        """Move the goal, and leave what is shown."""
        self.lag = self.mode.lag_after(self.lag, self.mode.allowed(self.goal, turn))
        self.goal = self.mode.turned(self.goal, turn)
        self.coast = self.mode.allowed(self.goal, self.coast) if self.coast != NO_TURN else NO_TURN

    def fling(self, speed: Bivector3, inertia: float) -> None:
        """Coast on from `speed`, which halves every `inertia` seconds."""
        self.coast = NO_TURN
        if inertia and speed != NO_TURN:
            self.coast = self.mode.allowed(self.goal, speed * (inertia / math.log(2)))

    def travel(self, goal: Rotor3, duration: float) -> None:
        self.goal, self.coast, self.trail = self.limited(goal), NO_TURN, NO_TURN
        self.pace.glide(duration)
        self.lag = self.mode.between(self.goal, self.shown)
        if not duration:
            self.arrive()

    def amend(self, change: Callable[[Rotor3], Rotor3], mode: Mode, kept: tuple[bool, bool]) -> None:
        """Put both ends of the move through `change` and into `mode`, and carry on between them.

        `kept` says whether the azimuth and the elevation keep their coasting and, the first, its windings.
        """
        ends = self.goal, self.shown, self.without(self.trail)
        self.mode = mode
        self.goal, self.shown, rest = (self.limited(change(rotor)) for rotor in ends)
        lag, own = (
            mode.between(self.goal, end) if end != self.goal else NO_TURN for end in (self.shown, rest)
        )
        if kept[0]:
            lag, own = mode.wound_like(lag, self.lag), mode.wound_like(own, self.lag - self.trail)
        self.lag, self.trail = lag, lag - own
        coast = Bivector3(self.coast.yz * kept[1], self.coast.zx * kept[0], 0)
        self.coast = mode.allowed(self.goal, coast) if coast != NO_TURN else NO_TURN

    def stop(self) -> None:
        self.goal, self.coast = self.without(self.trail), NO_TURN
        if self.trail != NO_TURN:  # turns do not simply add, so the way back must be measured again
            self.trail = self.mode.wound_like(self.mode.between(self.goal, self.shown), self.trail)
        self.lag = self.trail
        self.pace.glide(0)

    def arrive(self) -> None:
        self.shown, self.lag, self.trail, self.glance = self.goal, NO_TURN, NO_TURN, NO_TURN

    def advance(
        self, dt: float, smoothing: float, inertia: float, carried_by: Rotor3 | None, spin: Rotor3 | None
    ) -> None:
        """`carried_by` is a followed node's turn in this time, and `spin` one that is not to be smoothed."""
        mode, (kept, trailing) = self.mode, self.pace.advance(dt, smoothing)
        before, added = self.goal, NO_TURN
        if carried_by is not None:
            self.goal = mode.constrained(carried_by * before)
            added = mode.between(self.goal, before) * trailing
        if spin is not None:
            self.goal = mode.constrained(spin * self.goal)
        if self.coast != NO_TURN:
            left = self.coast * decay(inertia, dt)[0]
            if left.magnitude() < SETTLED:
                left = NO_TURN
            self.goal, self.coast = mode.turned(self.goal, self.coast - left), left
        self.lag, self.trail = self.lag * kept + added, self.trail * kept + added
        self.glance *= kept
        self.shown = self.goal if self.lag == NO_TURN else mode.turned(self.goal, self.lag)

    def to_plain(self) -> tuple[Any, ...]:
        turns = tuple(map(tuple, (self.lag, self.trail, self.glance, self.coast)))
        return tuple(self.goal), tuple(self.shown), turns, (self.pace.duration, self.pace.left)

    def restore(self, plain: tuple[Any, ...]) -> None:
        goal, shown, turns, pace = plain
        self.goal, self.shown, self.pace = Rotor3(*goal), Rotor3(*shown), Pace(*pace)
        self.lag, self.trail, self.glance, self.coast = (Bivector3(*each) for each in turns)
