"""The orbit camera: what input does to it."""

import math
from typing import Any

from .._core._checks import check_choice
from .._core._saving import PICKLE_VERSION, check_pickle_version
from .._core._types import VectorLike
from ..algebra import Bivector3, Rotor3, Vec3
from ..scene import Node
from . import _checks as check
from ._drag import NO_TURN, Drag
from ._follow import Follower
from ._modes import Turntable, clamp
from ._rig import ModeName, Rig
from ._view import CameraView, from_plain, to_plain

ZOOM_PER_STEP = 1.15
ZOOM_RANGE = 1e4
# (azimuth, elevation), in quarter turns
SIDES = {"front": (0, 0), "back": (2, 0), "right": (1, 0), "left": (-1, 0), "top": (0, 1), "bottom": (0, -1)}
SIDES["side"] = SIDES["right"]
VIEW_NAMES = (*SIDES, "home")

PICKLED_ARGUMENTS = ("viewport", "mode", "smoothing", "inertia", "fov", "orthographic")
PICKLED_LIMITS = ("azimuth_limits", "elevation_limits", "distance_limits", "clip_planes")


class OrbitCamera(Rig):
    """A camera that turns about a target. It opens no window and reads no clock.

    At first it looks along -Z with +Y up, or along +Y if `up` is +Z. Pixels count from the bottom left.
    `smoothing` and `inertia` are half-lives in seconds. A refused call changes nothing.
    """

    __module__ = "rotorkit.camera"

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
        super().__init__(target, distance, up, viewport, fov, orthographic)
        self.mode, self.smoothing, self.inertia = mode, smoothing, inertia
        self._drag: Drag | None = None
        self._follower: Follower | None = None
        self._last_picture = self._picture()

    def begin_drag(self, x: float, y: float) -> None:
        """Take hold at a pixel. This stops any coasting or animated move."""
        self._drag = Drag(check.pixel(x, y))
        self._motion.interrupt()
        self._motion.fling(NO_TURN)

    def drag(self, x: float, y: float) -> None:
        """Turn the scene with the cursor, which is now at this pixel. Does nothing outside a drag."""
        pixel = check.pixel(x, y)
        if self._drag is None or pixel == self._drag.cursor:
            return
        turn = self._motion.mode.drag(self._lens, self._drag.grabbed, self._drag.cursor, pixel)
        self._turn(turn)
        self._drag.move(pixel, turn)

    def end_drag(self) -> None:
        """Let go. With `inertia`, the camera coasts on at the speed of the last tenth of a second."""
        if self._drag is not None:
            self._motion.fling(self._drag.speed())
            self._drag = None

    def orbit(self, right: float, up: float = 0) -> None:
        """Move the eye round the target by these angles, as a key or a stick would."""
        self._turn(Turntable.turn_of(check.finite("right", right), check.finite("up", up)))

    def pan(self, dx: float, dy: float) -> None:
        """Slide the scene by so many pixels. The target's plane keeps pace with the cursor."""
        pixels = Vec3(check.finite("dx", dx), check.finite("dy", dy), 0)
        self._motion.interrupt()
        goal = self._motion.goal
        self._motion.shift(
            goal.rotor.apply(pixels) * (-goal.distance / self._lens.focal_length), goal.distance
        )

    def zoom(self, steps: float, at: VectorLike | None = None) -> None:
        """Move closer by `steps` notches, or away if negative. The point at the pixel `at` stays there."""
        steps = check.finite("steps", steps)
        pixel = None if at is None else check.pixel(*check.items("at", at, 2))
        self._motion.interrupt()
        goal = self._motion.goal
        distance = clamp(goal.distance * ZOOM_PER_STEP ** -clamp(steps, (-1000, 1000)), self._zoom_limits())
        # The shift comes from the distance really covered, so nothing slides at a limit.
        shift = Vec3(0, 0, 0) if pixel is None else self._lens.from_target(pixel, goal.distance - distance)
        self._motion.shift(goal.rotor.apply(shift), distance)

    def frame(self, lo: VectorLike, hi: VectorLike, duration: float = 0) -> None:
        """Fit the box with these corners into the viewport, from whichever side it is then seen.

        The clip planes and the zoom's range take their scale from the box. A single point is centred.
        """
        low, high = check.vector("lo", lo), check.vector("hi", hi)
        if min(high - low) < 0:
            raise ValueError(f"the box is empty: lo {tuple(low)} is not below hi {tuple(high)}")
        centre, radius = low.lerp(high, 0.5), low.distance_to(high) / 2
        goal = self._motion.goal
        distance = 1.05 * radius / math.sin(self._lens.inner_angle) if radius else goal.distance
        self.move_to(CameraView(centre, goal.rotor, distance), duration)
        self._home = self._motion.goal
        self._scene_centre, self._scene_radius, self._usual_distance = centre, radius or distance, distance

    def focus(self, point: VectorLike, duration: float = 0.3) -> None:
        """Slide sideways until `point` is the target, keeping its size on screen."""
        target, view = check.vector("point", point), self.view
        depth = view.distance - (~view.rotor).apply(target - view.target).z
        distance = view.distance if self.orthographic or depth <= 0 else clamp(depth, self._zoom_limits())
        self.move_to(CameraView(target, view.rotor, distance), duration)

    def move_to(self, view: CameraView | str, duration: float = 0.4) -> None:
        """Glide the short way to a saved view, or to a named one, in `duration` seconds of `update`.

        The names are "front", "back", "left", "right" (also "side"), "top", "bottom" and "home".
        """
        duration = check.not_negative("duration", duration)
        if isinstance(view, str):
            view = self._named_view(check_choice("view", view, VIEW_NAMES))
        self._motion.travel(self._within_limits(view), duration)

    def follow(self, node: Node | None, turn: bool = False) -> None:
        """Keep the target on `node` at every `update`, until given None or the node is removed.

        With `turn` the camera also turns as the node does, which makes a chase camera.
        """
        if node is None:
            self._follower = None
            return
        if not isinstance(node, Node):
            raise TypeError(f"node must be a Node or None, not {type(node).__name__}")
        self._follower = Follower(node, bool(turn))
        self._motion.interrupt()
        goal = self._motion.goal
        self._motion.shift(node.world_position - goal.target, goal.distance)

    @property
    def following(self) -> Node | None:
        """The node that the camera follows."""
        return self._follower.node if self._follower and self._follower.node.is_alive else None

    @property
    def is_moving(self) -> bool:
        """Whether smoothing, inertia or an animated move has still some way to go."""
        return self._motion.is_moving

    def stop(self) -> None:
        """Come to rest at the view now shown."""
        self._motion.stop()

    def update(self, dt: float) -> bool:
        """Let `dt` seconds pass. Returns whether the picture has changed since the last call."""
        dt = check.not_negative("dt", dt)
        if self._drag is not None:
            self._drag.tick(dt)
        if self.following is None:
            self._follower = None
        motion = self._motion
        motion.advance(dt, self._follower.carry(motion.goal, motion.mode) if self._follower else None)
        before, self._last_picture = self._last_picture, self._picture()
        return before != self._last_picture

    def __repr__(self) -> str:
        return f"<OrbitCamera {self.mode}, {self.distance:g} from {self.target}>"

    def __getstate__(self) -> dict[str, Any]:
        follower = self._follower if self.following is not None else None
        return {
            "version": PICKLE_VERSION,
            **{name: getattr(self, name) for name in PICKLED_ARGUMENTS + PICKLED_LIMITS},
            **self._motion.to_state(),
            "up": tuple(self.up),
            "home": to_plain(self._home),
            "scale": (tuple(self._scene_centre), self._scene_radius, self._usual_distance),
            "follow": follower and (follower.node, follower.turn, (*follower.position, *follower.rotor)),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_pickle_version(state["version"])
        OrbitCamera.__init__(self, up=state["up"], **{name: state[name] for name in PICKLED_ARGUMENTS})
        for name in PICKLED_LIMITS:
            setattr(self, name, state[name])
        self._motion.restore(state)
        self._home = from_plain(state["home"])
        centre, self._scene_radius, self._usual_distance = state["scale"]
        self._scene_centre = Vec3(*centre)
        if state["follow"]:
            node, turn, pose = state["follow"]
            self._follower = Follower(node, turn, (Vec3(*pose[:3]), Rotor3(*pose[3:])))
        self._last_picture = self._picture()

    def _turn(self, turn: Bivector3) -> None:
        self._motion.interrupt()
        self._motion.turn(turn)

    def _picture(self) -> tuple[object, ...]:
        """All that the matrices depend on."""
        return self.view, self._lens, self._clip_planes, self._scene_centre, self._scene_radius

    def _named_view(self, name: str) -> CameraView:
        if name == "home":
            return self._home
        rotor = self._turntable.from_angles(*(quarters * math.pi / 2 for quarters in SIDES[name]))
        return CameraView(self._motion.goal.target, rotor, self._motion.goal.distance)

    def _zoom_limits(self) -> tuple[float, float]:
        goal = self._motion.goal
        low, high = self._distance_limits or (0, math.inf)
        if low == 0:
            # Nearer than the second bound, a pixel would be lost in the rounding of the target.
            low = max(self._usual_distance / ZOOM_RANGE, goal.target.length() * 1e-11)
        if high == math.inf:
            high = self._usual_distance * ZOOM_RANGE
        return min(low, goal.distance), max(high, goal.distance)
