"""An orbit camera's pose in time.

The target, the attitude and the distance move apart from each other, and each method here touches only the
parts that it concerns. Input moves a part's goal, and takes that part over from a glide. A limit clamps both
ends of a move, and lets it go on. A followed node carries the goals along.
"""

import math
from typing import Any

from ..algebra import Bivector3, Rotor3, Vec3
from ..scene import Node
from ._follow import Follower
from ._modes import NO_TURN, Mode, Trackball, Turntable, Z
from ._pace import SETTLED
from ._parts import NO_SHIFT, Attitude, Distance, Target
from ._view import CameraView, unchecked_view


class Motion:
    def __init__(self, view: CameraView, turntable: Turntable) -> None:
        self.turntable = turntable  # it also defines the angles while the trackball is in use
        self.target = Target(view.target)
        self.attitude = Attitude(view.rotor, Trackball())
        self.distance = Distance(view.distance)
        self.view = view
        self.smoothing = self.inertia = self.idle_turn = 0.0
        self.idle_delay = 2.0
        self.idle_for = 0.0  # seconds since the last input; negative until a glide ends
        self._follower: Follower | None = None

    @property
    def goal(self) -> CameraView:
        return unchecked_view(self.target.goal, self.attitude.goal, self.distance.goal)

    @property
    def follower(self) -> Follower | None:
        if self._follower is not None and not self._follower.node.is_alive:
            self.let_go()
        return self._follower

    @property
    def is_moving(self) -> bool:
        heading = self.follower and self.follower.heading
        return (
            self.target.lag != NO_SHIFT
            or not self.attitude.lag == self.attitude.glance == self.attitude.coast == NO_TURN
            or self.distance.shown != self.distance.goal
            or bool(self.idle_turn or (heading and heading.is_swinging))
        )

    def limited(self, view: CameraView) -> CameraView:
        return unchecked_view(
            self.target.bounded(view.target),
            self.attitude.limited(view.rotor),
            self.distance.limited(view.distance),
        )

    # Settings

    def travel(
        self,
        duration: float,
        target: Vec3 | None = None,
        rotor: Rotor3 | None = None,
        distance: float | None = None,
    ) -> None:
        """Bring the given parts to these values in `duration` seconds, and let the others carry on."""
        follower = self.follower
        if target is not None or rotor is not None:
            self._end_glance()
        if target is not None:
            self.target.travel(target, duration)
            if follower:
                follower.hold_target(target)
        if rotor is not None:
            self.attitude.travel(rotor, duration)
            if follower:
                follower.hold_attitude()
        if distance is not None:
            self.distance.travel(distance, duration)
        if duration:
            self.idle_for = min(self.idle_for, -duration)
        self._compose()

    def set_angles(self, azimuth: float | None = None, elevation: float | None = None) -> None:
        """Set one angle, and let the other carry on."""

        def change(rotor: Rotor3) -> Rotor3:
            old = self.turntable.to_angles(rotor)
            return self.turntable.from_angles(
                old[0] if azimuth is None else azimuth, old[1] if elevation is None else elevation
            )

        self._end_glance()
        level = self.attitude.mode is self.turntable
        self.attitude.amend(
            change, self.attitude.mode, (level and azimuth is None, level and elevation is None)
        )
        if self.follower and not (level and azimuth is None):
            self.follower.hold_attitude()
        self._compose()

    def use(self, turntable: Turntable, level: bool) -> None:
        """Take a vertical and limits, and be a turntable if `level` or else a trackball."""
        was_level, same_up = self.attitude.mode is self.turntable, turntable.up == self.turntable.up
        if level == was_level and turntable == self.turntable:
            return
        self.turntable = turntable
        if not (level or was_level):
            return
        mode: Mode = turntable if level else Trackball()
        only_limits = level and was_level and same_up
        if not only_limits or any(
            not mode.constrained(end).isclose(end, 1e-14) for end in (self.attitude.goal, self.attitude.shown)
        ):
            self._end_glance()
        self.attitude.amend(lambda rotor: rotor, mode, (only_limits, only_limits))
        if self.follower and not only_limits:
            self.follower.use(mode)
            self._return_to_node(self.follower)
        self._compose()

    def set_inertia(self, half_life: float) -> None:
        """A coasting camera keeps the speed that it has."""
        if half_life != self.inertia and self.attitude.coast != NO_TURN:
            self.attitude.fling(self.attitude.coast * (math.log(2) / max(self.inertia, 1e-9)), half_life)
        self.inertia = half_life

    def limit_distance(self, limits: tuple[float, float] | None) -> None:
        self.distance.limit(limits)
        self._compose()

    def bound_target(self, bounds: tuple[Vec3, Vec3] | None) -> None:
        target = self.target
        if bounds == target.bounds:
            return
        target.bounds = bounds
        if self.follower:
            target.send(self.follower.target, by_node=not target.pace.left)
        else:
            target.send(target.goal)
        if target.bounded(self.view.target) != self.view.target:
            self._end_glance()
            rest = target.bounded(target.shown - target.trail)
            target.show(target.bounded(target.shown))
            target.trail = target.shown - rest
        self._compose()

    def follow(self, node: Node, turn: bool, offset: Vec3) -> None:
        follower = self.follower
        if follower is None or (follower.node, follower.turn) != (node, turn):
            follower = self._follower = Follower(node, turn, offset, self.attitude.mode)
        elif (follower.offset, follower.away) == (offset, NO_SHIFT):
            return
        self._end_glance()
        follower.offset, follower.away = offset, NO_SHIFT
        self.target.pace.glide(0)
        self._return_to_node(follower)
        self.target.trail = self.target.lag
        self._compose()

    def let_go(self) -> None:
        self._follower, self.target.trail, self.attitude.trail = None, NO_SHIFT, NO_TURN

    # Input

    def grab(self) -> None:
        """Hold the attitude against coasting and gliding."""
        self._take_attitude()
        self.attitude.coast = NO_TURN

    def orbit(self, turn: Bivector3) -> None:
        if turn == NO_TURN:
            return
        self._end_glance()
        self._take_attitude()
        self.attitude.turn(turn)
        if not self.smoothing:
            self.attitude.arrive()
        self._compose()

    def look(self, turn: Bivector3) -> None:
        """Turn about the eye."""
        if turn == NO_TURN:
            return
        self._take_attitude()
        self._take_target()
        attitude, eye = self.attitude, self.view.position
        back, lag = attitude.goal.apply(Z), attitude.lag
        attitude.turn(turn)
        self._shift_goal((back - attitude.goal.apply(Z)) * self.distance.present)
        if self.smoothing:
            attitude.glance += attitude.lag - lag
            self.target.show(eye - attitude.without(attitude.glance).apply(Z) * self.distance.shown)
        else:
            attitude.arrive()
            self.target.arrive()
        self._compose()

    def slide(self, shift: Vec3) -> None:
        if shift == NO_SHIFT:
            return
        self._take_target()
        self._shift_goal(shift)
        if not self.smoothing:
            self.target.arrive()
        self._compose()

    def zoom(self, distance: float, towards: Vec3) -> None:
        """Go to `distance`. The point `towards` from the target stays where it is on screen."""
        share = 1 - distance / self.distance.present
        self.idle_for, self.distance.goal = 0.0, distance
        self.distance.pace.glide(0)
        if not self.smoothing:
            self.distance.arrive()
        # The shift comes from the distance really covered, so nothing slides at a limit.
        self.slide(towards * share)
        self._compose()

    def stop(self) -> None:
        self._end_glance()
        self._stop_target()
        self.attitude.stop()
        self.distance.stop()
        self.idle_for = 0.0

    # Time

    def advance(self, dt: float) -> None:
        follower = self.follower
        carried_to, carried_by = follower.carry(dt) if follower else (None, None)
        if dt or carried_to is not None or carried_by is not None:
            self.idle_for += dt
            spun = self.idle_turn * min(dt, max(self.idle_for - self.idle_delay, 0))
            spin = Rotor3.from_axis_angle(self.turntable.up, spun) if spun else None
            self.target.advance(dt, self.smoothing, carried_to)
            self.attitude.advance(dt, self.smoothing, self.inertia, carried_by, spin)
            self.distance.advance(dt, self.smoothing)
            if self._largest_lag() < SETTLED:
                self._arrive()
            self._compose()

    def snap(self) -> None:
        """Be where all that is under way would end."""
        follower, attitude = self.follower, self.attitude
        carried_to, carried_by = None, None
        if follower:
            self.advance(0)
            if follower.heading:
                follower.heading.snap()
            carried_to, carried_by = follower.carry(0)
        for part in (self.target, attitude, self.distance):
            part.pace.glide(0)
        self.target.advance(0, 0, carried_to)
        attitude.advance(0, 0, 0, carried_by, None)
        self.idle_for = max(self.idle_for, 0)
        self._arrive()
        self._compose()

    def to_plain(self) -> dict[str, Any]:
        turntable, follower = self.turntable, self.follower
        return {
            "turntable": (tuple(turntable.up), turntable.azimuth_limits, turntable.elevation_limits),
            "level": self.attitude.mode is turntable,
            "half_lives": (self.smoothing, self.inertia),
            "idle": (self.idle_turn, self.idle_delay, self.idle_for),
            "target": self.target.to_plain(),
            "attitude": self.attitude.to_plain(),
            "distance": self.distance.to_plain(),
            "follower": follower and follower.to_plain(),
        }

    def restore(self, plain: dict[str, Any]) -> None:
        up, *limits = plain["turntable"]
        self.turntable = Turntable.about(Vec3(*up), *limits)
        self.attitude.mode = self.turntable if plain["level"] else Trackball()
        self.smoothing, self.inertia = plain["half_lives"]
        self.idle_turn, self.idle_delay, self.idle_for = plain["idle"]
        self.target.restore(plain["target"])
        self.attitude.restore(plain["attitude"])
        self.distance.restore(plain["distance"])
        self._follower = plain["follower"] and Follower.from_plain(plain["follower"], self.attitude.mode)
        self._compose()

    def _compose(self) -> None:
        attitude, point, distance = self.attitude, self.target.shown, self.distance.shown
        if attitude.glance != NO_TURN:
            point += (attitude.without(attitude.glance).apply(Z) - attitude.shown.apply(Z)) * distance
        self.view = unchecked_view(self.target.bounded(point), attitude.shown, distance)

    def _end_glance(self) -> None:
        """Make what is left of a turn about the eye into plain lags, with no jump in the picture."""
        if self.attitude.glance != NO_TURN:
            self.attitude.glance = NO_TURN
            self.target.show(self.view.target)

    def _take_attitude(self) -> None:
        self.idle_for = 0.0
        if self.attitude.pace.left:
            self.attitude.stop()

    def _take_target(self) -> None:
        self.idle_for = 0.0
        if self.target.pace.left:
            self._stop_target()

    def _stop_target(self) -> None:
        target = self.target
        if self.follower:
            self._shift_goal(target.lag - target.trail)
            target.trail = target.lag
            target.pace.glide(0)
        else:
            target.travel(target.shown, 0)

    def _shift_goal(self, shift: Vec3) -> None:
        target, follower = self.target, self.follower
        goal = target.goal + shift
        if follower:
            follower.away += target.bounded(goal) - target.goal
            goal = follower.target
        target.send(goal)

    def _return_to_node(self, follower: Follower) -> None:
        self.target.send(follower.target, by_node=not self.target.pace.left)
        if not (self.smoothing or self.target.pace.left):
            self.target.arrive()

    def _largest_lag(self) -> float:
        distance = self.distance.shown
        return max(
            self.attitude.lag.magnitude(),
            self.attitude.glance.magnitude(),
            self.target.lag.length() / distance,
            abs(1 - self.distance.goal / distance),
        )

    def _arrive(self) -> None:
        self.target.arrive()
        self.attitude.arrive()
        self.distance.arrive()
