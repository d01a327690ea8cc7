"""The orbit camera's public face: checked settings and calls, over a `Lens`, a `Motion` and a `Boom`."""

import copy
import itertools
import math
from types import FunctionType
from typing import Any, Literal, Self

from .._core._checks import check_choice
from .._core._saving import Plain, Saved, check_pickle_version
from .._core._types import VectorLike
from ..algebra import Rotor3, Vec3
from ..scene import Node
from . import _checks as check
from ._boom import Boom, Obstacle
from ._drag import Drag
from ._lens import Lens
from ._modes import POLES, Turntable, ball_radius, clamp
from ._motion import Motion
from ._projector import Projector, Shot
from ._scale import Scale
from ._view import CameraView, from_plain, to_plain

ModeName = Literal["trackball", "turntable"]

ZOOM_PER_STEP = 1.15
FRAME_MARGIN = 1.05
# (azimuth, elevation), in quarter turns
SIDES = {"front": (0, 0), "back": (2, 0), "right": (1, 0), "left": (-1, 0), "top": (0, 1), "bottom": (0, -1)}
SIDES["side"] = SIDES["right"]
VIEW_NAMES = (*SIDES, "home")


class OrbitCamera(Projector, Saved):
    """A camera that turns about a target, follows, walks and flies. It opens no window and reads no clock.

    At first it looks along -Z with +Y up, or along +Y if `up` is +Z. Pixels count from the bottom left.
    `smoothing` and `inertia` are half-lives in seconds. A setting takes effect at once, and on its own part
    of the pose alone; writing the value that it has does nothing. A refused call changes nothing.
    """

    __module__ = "rotorkit.camera"
    _OTHERS = ("_lens", "_motion", "_boom", "_scale", "_home", "_drag", "_last_shot")

    def __init__(
        self,
        target: VectorLike = (0, 0, 0),
        distance: float = 5,
        viewport: VectorLike = (800, 600),
        mode: ModeName = "trackball",
        smoothing: float = 0,
        *,
        inertia: float = 0,
        up: VectorLike = (0, 1, 0),
        fov: float = math.pi / 4,
        orthographic: bool = False,
    ) -> None:
        turntable = Turntable.about(check.direction("up", up))
        self._home = CameraView(target, turntable.front, distance)
        self._lens = Lens(*check.viewport(viewport, (1, 1)), check.fov(fov), bool(orthographic))
        self._motion, self._boom = Motion(self._home, turntable), Boom()
        self._scale = Scale(self._home.target, self._home.distance, self._home.distance)
        self._drag: Drag | None = None
        self.mode, self.smoothing, self.inertia = mode, smoothing, inertia
        self._last_shot = self._shot()

    # The lens

    @property
    def orthographic(self) -> bool:
        """Whether the projection is parallel. Switching leaves the target's plane as it was on screen."""
        return self._lens.orthographic

    @orthographic.setter
    def orthographic(self, parallel: bool) -> None:
        self._lens = self._lens._replace(orthographic=bool(parallel))

    @property
    def clip_planes(self) -> tuple[float, float] | None:
        """A fixed (near, far), or None to have them follow the distance and the framed box."""
        return self._scale.fixed_planes

    @clip_planes.setter
    def clip_planes(self, planes: VectorLike | None) -> None:
        self._scale = self._scale._replace(fixed_planes=None if planes is None else check.planes(planes))

    @property
    def near(self) -> float:
        """The depth of the near plane. Orthographic views put it behind the eye, so a zoom cuts nothing."""
        return self._shot().near

    @property
    def far(self) -> float:
        """The depth of the far plane, which is always beyond the framed box."""
        return self._shot().far

    @property
    def ball_radius(self) -> float:
        """The trackball's radius in world units. Its centre is the target, and it just fits the viewport."""
        return ball_radius(self._lens) * self._shot().focus

    def unproject(self, x: float, y: float) -> Vec3:
        """The world point that the pixel shows in the target's plane."""
        shot = self._shot()
        return shot.pivot + shot.rotor.apply(shot.lens.from_axis(check.pixel(x, y), shot.focus))

    # The pose

    @property
    def view(self) -> CameraView:
        """The target, rotor and distance now shown, as a value to keep."""
        return self._motion.view

    @view.setter
    def view(self, view: CameraView) -> None:
        if _checked_view(view) != self.view:
            self._motion.travel(0, view.target, view.rotor, view.distance)

    @property
    def home(self) -> CameraView:
        """Where `move_to("home")` goes: the first view, or the one that `frame` last chose."""
        return self._home

    @home.setter
    def home(self, view: CameraView) -> None:
        if _checked_view(view) != self._home:
            self._home = self._motion.limited(view)

    @property
    def target(self) -> Vec3:
        """The point that the camera looks at and turns about."""
        return self.view.target

    @target.setter
    def target(self, point: VectorLike) -> None:
        if (target := check.vector("target", point)) != self.target:
            self._motion.travel(0, target=target)

    @property
    def rotor(self) -> Rotor3:
        """The camera's attitude: it takes -Z to the line of sight. A turntable levels what it is given."""
        return self.view.rotor

    @rotor.setter
    def rotor(self, rotor: Rotor3) -> None:
        if check.rotor("rotor", rotor) != self.rotor:
            self._motion.travel(0, rotor=rotor)

    @property
    def distance(self) -> float:
        """From the eye to the target, as the user chose it: an obstacle may hold the eye nearer."""
        return self.view.distance

    @distance.setter
    def distance(self, distance: float) -> None:
        if (distance := check.positive("distance", distance)) != self.distance:
            self._motion.travel(0, distance=distance)
            self._scale = self._scale._replace(usual_distance=self.distance)

    @property
    def position(self) -> Vec3:
        """The eye. Setting it keeps the target, and levels the horizon."""
        return self._shot().eye

    @position.setter
    def position(self, point: VectorLike) -> None:
        if (eye := check.vector("position", point)) != self.position:
            view = self._view_from(eye, self.target, "position")
            self.distance, self.rotor = view.distance, view.rotor

    @property
    def azimuth(self) -> float:
        """The eye's bearing about `up`: 0 in front, pi/2 on the right. Changing it levels the horizon."""
        return self._motion.turntable.to_angles(self.rotor)[0]

    @azimuth.setter
    def azimuth(self, angle: float) -> None:
        if (angle := check.finite("azimuth", angle)) != self.azimuth:
            self._motion.set_angles(azimuth=angle)

    @property
    def elevation(self) -> float:
        """The eye's angle above the horizon, from -pi/2 to pi/2. Changing it levels the horizon."""
        return self._motion.turntable.to_angles(self.rotor)[1]

    @elevation.setter
    def elevation(self, angle: float) -> None:
        if (angle := check.finite("elevation", angle)) != self.elevation:
            self._motion.set_angles(elevation=clamp(angle, POLES))

    # What holds it

    @property
    def mode(self) -> ModeName:
        """Either "trackball", which turns freely, or "turntable", which keeps the horizon level."""
        return "turntable" if isinstance(self._motion.attitude.mode, Turntable) else "trackball"

    @mode.setter
    def mode(self, name: ModeName) -> None:
        level = check_choice("mode", name, ("trackball", "turntable")) == "turntable"
        self._motion.use(self._motion.turntable, level)

    @property
    def up(self) -> Vec3:
        """The world's vertical, for the turntable and the named views."""
        return self._motion.turntable.up

    @up.setter
    def up(self, direction: VectorLike) -> None:
        if not (up := check.direction("up", direction)).isclose(self.up, 1e-15):
            self._use(Turntable.about(up, self.azimuth_limits, self.elevation_limits))

    @property
    def azimuth_limits(self) -> tuple[float, float] | None:
        """The turntable's (lowest, highest) azimuth, at most a full turn apart, or None."""
        return self._motion.turntable.azimuth_limits

    @azimuth_limits.setter
    def azimuth_limits(self, limits: VectorLike | None) -> None:
        angles = None if limits is None else check.interval("azimuth_limits", limits)
        if angles and not angles[1] - angles[0] <= math.tau:
            raise ValueError(f"azimuth_limits must be radians, at most 2 pi apart, not {angles}")
        self._use(self._motion.turntable._replace(azimuth_limits=angles))

    @property
    def elevation_limits(self) -> tuple[float, float]:
        """The turntable's (lowest, highest) elevation. None sets them back to the poles."""
        return self._motion.turntable.elevation_limits

    @elevation_limits.setter
    def elevation_limits(self, limits: VectorLike | None) -> None:
        angles = POLES if limits is None else check.interval("elevation_limits", limits)
        if max(map(abs, angles)) > math.pi / 2:
            raise ValueError(f"elevation_limits must be radians, from -pi/2 to pi/2, not {angles}")
        self._use(self._motion.turntable._replace(elevation_limits=angles))

    @property
    def distance_limits(self) -> tuple[float, float] | None:
        """(nearest, farthest). With None, a zoom goes 10,000 times in or out from the last distance set."""
        return self._motion.distance.limits

    @distance_limits.setter
    def distance_limits(self, limits: VectorLike | None) -> None:
        distances = None if limits is None else check.interval("distance_limits", limits)
        if distances:
            check.not_negative("the nearest distance", distances[0])
            if distances[1] == 0:
                raise ValueError("the farthest distance must be greater than 0")
        self._motion.limit_distance(distances)

    @property
    def target_bounds(self) -> tuple[Vec3, Vec3] | None:
        """The corners (lo, hi) of a box that the target stays in, or None. Any side may be at infinity."""
        return self._motion.target.bounds

    @target_bounds.setter
    def target_bounds(self, bounds: tuple[VectorLike, VectorLike] | None) -> None:
        corners = None if bounds is None else check.items("target_bounds", bounds, 2, "corners")
        self._motion.bound_target(None if corners is None else check.box(*corners, endless=True))

    @property
    def obstacle(self) -> Obstacle | None:
        """None, or `f(origin, direction, max_distance)`: how far the way from the target to the eye is clear.

        It returns None if all of it is. The eye is pulled in at once, and let out smoothly.
        """
        return self._boom.obstacle

    @obstacle.setter
    def obstacle(self, function: Obstacle | None) -> None:
        if function is not None and not callable(function):
            raise TypeError(f"obstacle must be a function or None, not {type(function).__name__}")
        self._boom.use(function)

    # Its timing

    @property
    def smoothing(self) -> float:
        """The seconds in which the camera covers half of the way to where input has sent it."""
        return self._motion.smoothing

    @smoothing.setter
    def smoothing(self, half_life: float) -> None:
        self._motion.smoothing = check.not_negative("smoothing", half_life)

    @property
    def inertia(self) -> float:
        """The seconds in which a released drag loses half of its speed. At 0 it stops at once."""
        return self._motion.inertia

    @inertia.setter
    def inertia(self, half_life: float) -> None:
        self._motion.set_inertia(check.not_negative("inertia", half_life))

    @property
    def idle_turn(self) -> float:
        """The radians a second at which the eye circles to the right while there is no input."""
        return self._motion.idle_turn

    @idle_turn.setter
    def idle_turn(self, speed: float) -> None:
        self._motion.idle_turn = check.finite("idle_turn", speed)

    @property
    def idle_delay(self) -> float:
        """The seconds from the last input or glide to the start of `idle_turn`."""
        return self._motion.idle_delay

    @idle_delay.setter
    def idle_delay(self, seconds: float) -> None:
        self._motion.idle_delay = check.not_negative("idle_delay", seconds)

    # Input

    def begin_drag(self, x: float, y: float) -> None:
        """Take hold at a pixel. This stops the attitude from coasting or gliding."""
        self._drag = Drag(check.pixel(x, y))
        self._motion.grab()

    def drag(self, x: float, y: float) -> None:
        """Turn the scene with the cursor, which is now at this pixel. Does nothing outside a drag."""
        pixel = check.pixel(x, y)
        if self._drag is None or pixel == self._drag.cursor:
            return
        turn = self._motion.attitude.mode.drag(self._lens, self._drag.grabbed, self._drag.cursor, pixel)
        self._motion.orbit(turn)
        self._drag.move(pixel, turn)

    def end_drag(self) -> None:
        """Let go. With `inertia`, the camera coasts on at the speed of the last tenth of a second."""
        if self._drag is not None:
            self._motion.attitude.fling(self._drag.speed(), self.inertia)
            self._drag = None

    def orbit(self, right: float, up: float = 0) -> None:
        """Move the eye round the target by these angles, as a key or a stick would."""
        self._motion.orbit(Turntable.turn_of(check.finite("right", right), check.finite("up", up)))

    def look_around(self, right: float, up: float = 0) -> None:
        """Turn the line of sight by these angles. The eye stays where it is, and the target moves."""
        self._motion.look(Turntable.turn_of(-check.finite("right", right), -check.finite("up", up)))

    def move(self, step: VectorLike, *, level: bool = False) -> None:
        """Move eye and target by `step` in the camera's own frame: x is right, y up and -z ahead.

        With `level` it walks: x and z lie in the ground plane wherever the camera looks, and y is `up`.
        """
        rotor, turntable = self._motion.attitude.present, self._motion.turntable
        if level:
            rotor = turntable.from_angles(turntable.to_angles(rotor)[0], 0)
        self._motion.slide(rotor.apply(check.vector("step", step)))

    def pan(self, dx: float, dy: float) -> None:
        """Slide the scene by so many pixels. The target's plane keeps pace with the cursor."""
        pixels = Vec3(check.finite("dx", dx), check.finite("dy", dy), 0)
        depth = self._motion.distance.present * (self._shot().focus / self.distance)
        self.move(check.vector("the pan", pixels * (-depth / self._lens.focal_length)))

    def zoom(self, steps: float, at: VectorLike | None = None) -> None:
        """Move closer by `steps` notches, or away if negative. The point at the pixel `at` stays there.

        A following camera holds the followed point where it is on screen instead.
        """
        steps = check.finite("steps", steps)
        pixel = None if at is None else check.pixel(*check.items("at", at, 2))
        if not steps:
            return
        motion, start, towards = self._motion, self._motion.distance.present, Vec3(0, 0, 0)
        if pixel is not None and motion.follower:
            towards = -motion.follower.away
        elif pixel is not None:
            towards = motion.attitude.present.apply(self._lens.from_axis(pixel, start))
        motion.zoom(
            clamp(start * ZOOM_PER_STEP ** -clamp(steps, (-1000, 1000)), self._zoom_limits()), towards
        )

    # Going places

    def frame(self, lo: VectorLike, hi: VectorLike, duration: float = 0, *, tight: bool = False) -> None:
        """Fit the box with these corners into the viewport, from whichever side it is then seen.

        With `tight` it fills the viewport from the present side, and may overflow from another. The clip
        planes and the zoom's range take their scale from the box. A single point is centred.
        """
        (low, high), duration = check.box(lo, hi), check.not_negative("duration", duration)
        centre, radius, goal = low.lerp(high, 0.5), low.distance_to(high) / 2, self._motion.goal
        distance = FRAME_MARGIN * radius / math.sin(self._lens.inner_angle) if radius else goal.distance
        if tight:
            corners = itertools.product(*zip(low - centre, high - centre, strict=True))
            seen = [(~goal.rotor).apply(Vec3(*corner)) for corner in corners]
            fitted = self._lens.distance_to_fit(seen, FRAME_MARGIN)
            distance = fitted if fitted > 1e-9 * radius else distance  # a line seen end on has no size
        self._motion.travel(duration, target=centre, distance=check.positive("the distance", distance))
        self._home = self._motion.goal
        self._scale = Scale(centre, radius or distance, distance, self.clip_planes)

    def focus(self, point: VectorLike, duration: float = 0.3) -> None:
        """Slide sideways until `point` is the target, keeping its size on screen."""
        target, view = check.vector("point", point), self.view
        depth = view.distance - (~view.rotor).apply(target - view.target).z
        distance = None if self.orthographic or depth <= 0 else clamp(depth, self._zoom_limits())
        self._motion.travel(check.not_negative("duration", duration), target=target, distance=distance)

    def look_from(self, eye: VectorLike, target: VectorLike, duration: float = 0) -> None:
        """Stand at `eye` and look at `target` with a level horizon, as far as the limits allow."""
        view = self._view_from(check.vector("eye", eye), check.vector("target", target), "eye")
        self.move_to(view, duration)
        self._scale = self._scale._replace(usual_distance=self._motion.distance.goal)

    def move_to(self, view: CameraView | str, duration: float = 0.4) -> None:
        """Glide the short way to a saved view, or to a named one, in `duration` seconds of `update`.

        The names are "front", "back", "left", "right" (also "side"), "top", "bottom" and "home".
        """
        duration = check.not_negative("duration", duration)
        if isinstance(view, str) and check_choice("view", view, VIEW_NAMES) in SIDES:
            angles = (quarters * math.pi / 2 for quarters in SIDES[view])
            self._motion.travel(duration, rotor=self._motion.turntable.from_angles(*angles))
        else:
            view = self._home if isinstance(view, str) else _checked_view(view)
            self._motion.travel(duration, view.target, view.rotor, view.distance)

    def follow(self, node: Node | None, turn: bool = False, offset: VectorLike = (0, 0, 0)) -> None:
        """Keep the target `offset` from `node` at every `update`, until given None or the node is removed.

        With `turn` the camera and the offset also turn as the node does, which makes a chase camera: a
        turntable with the node's heading, and a trackball with its whole attitude.
        """
        shift = check.vector("offset", offset)
        if node is None:
            self._motion.let_go()
        elif isinstance(node, Node):
            self._motion.follow(node, bool(turn), shift)
        else:
            raise TypeError(f"node must be a Node or None, not {type(node).__name__}")

    @property
    def following(self) -> Node | None:
        """The node that the camera follows."""
        follower = self._motion.follower
        return follower.node if follower else None

    # Time

    @property
    def is_moving(self) -> bool:
        """Whether the picture will change with no further input, as it always will with an `idle_turn`."""
        return self._motion.is_moving or self._boom.is_growing

    def stop(self) -> None:
        """Come to rest at the view now shown. The camera still catches up with a node that it follows."""
        self._motion.stop()

    def snap(self) -> None:
        """Finish all smoothing, gliding and coasting now, as after a cut or a respawn."""
        self._motion.snap()
        self._boom.advance(self.view, math.inf, 0)

    def update(self, dt: float) -> bool:
        """Let `dt` seconds pass. Returns whether the picture has changed since the last call."""
        dt, motion = check.not_negative("dt", dt), self._motion
        if self._drag is not None:
            self._drag.tick(dt)
            motion.idle_for = -dt
        motion.advance(dt)
        self._boom.advance(motion.view, dt, motion.smoothing)
        before, self._last_shot = self._last_shot, self._shot()
        return before != self._last_shot

    def __repr__(self) -> str:
        return f"<OrbitCamera {self.mode}, {self.distance:g} from {self.target}>"

    def __copy__(self) -> Self:
        return self._twin(object.__new__(type(self)), self.__getstate__())

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        return self._twin(twin, copy.deepcopy(self.__getstate__(), memo))

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, dict):
            check_pickle_version(state["version"])
        super().__setstate__(state)

    def _twin(self, twin: Self, state: Any) -> Self:
        """Unlike a pickle, a copy can share any obstacle."""
        version, plain, added = state
        twin.__setstate__((version, plain | {"obstacle": self.obstacle}, added))
        return twin

    def _to_plain(self) -> Plain:
        obstacle = self.obstacle
        has_name = isinstance(obstacle, FunctionType) and "<" not in obstacle.__qualname__
        return {
            "lens": tuple(self._lens),
            "motion": self._motion.to_plain(),
            "home": to_plain(self._home),
            "scale": (tuple(self._scale.centre), *self._scale[1:]),
            "reach": self._boom.reach,
            "obstacle": obstacle if has_name else None,
        }

    def _from_plain(self, plain: Plain) -> None:
        OrbitCamera.__init__(self)
        self._lens, self._home = Lens(*plain["lens"]), from_plain(plain["home"])
        self._scale = Scale(Vec3(*plain["scale"][0]), *plain["scale"][1:])
        self._motion.restore(plain["motion"])
        self._boom.reach = plain["reach"]
        self._last_shot = self._shot()
        self._boom.use(plain["obstacle"])  # last, as the level that it asks may still be loading

    def _shot(self) -> Shot:
        view, lens = self._motion.view, self._lens
        depth = self._boom.length(view)
        near, far = self._scale.planes(view, depth, lens.orthographic)
        return Shot(
            lens, view.target, view.rotor, depth, view.distance if lens.orthographic else depth, near, far
        )

    def _use(self, turntable: Turntable) -> None:
        self._motion.use(turntable, self.mode == "turntable")

    def _view_from(self, eye: Vec3, target: Vec3, name: str) -> CameraView:
        sight = target - eye
        if sight.length() == 0:
            raise ValueError(f"{name} must differ from the target")
        return CameraView(target, Rotor3.look_rotation(sight, self.up), sight.length())

    def _zoom_limits(self) -> tuple[float, float]:
        motion = self._motion
        return self._scale.zoom_limits(motion.target.goal, motion.distance.present, self.distance_limits)


def _checked_view(view: object) -> CameraView:
    if not isinstance(view, CameraView):
        raise TypeError(f"view must be a CameraView, not {type(view).__name__}")
    return view
