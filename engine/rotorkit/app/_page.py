"""The class that a demo's author derives from."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import moderngl

from .._core._types import VectorLike
from ..algebra import Bivector3, Vec3
from ..camera import DEFAULT_BINDINGS, Camera, OrbitCamera
from ..camera._bindings import Bindings
from ._canvas import Canvas
from ._widgets import Handle, Shortcut, Slider
from .colors import BACKGROUND, WHITE, Color


class Page:
    """One screen of a demo: a stage that the user orbits, and a panel of words and numbers beside it.

    Make GPU objects in `__init__`, set the starting state in `reset`, and draw in `draw`. The frame calls
    `reset` before the first picture, and draws again only after input or while `animated` is true.
    """

    title: str = ""
    """The panel's heading."""
    tab: str = ""
    """A word for this page among the demo's others. The title serves if it is empty."""
    about: str = ""
    """A few sentences under the heading."""
    mouse_help: Sequence[tuple[str, str]] = (("drag", "orbit"), ("wheel", "zoom"))
    """What the mouse does, as (gesture, effect)."""
    bindings: Bindings = DEFAULT_BINDINGS
    """The camera's input, as for `CameraControls`. The page's and the frame's keys come first."""
    field_of_view: float = math.radians(32)
    """The camera's, across the stage's shorter side, so that a subject fits a window of any shape."""
    background: Color = BACKGROUND
    samples: int = 4
    """Multisampling for the stage. It is left out while the picture moves, if frames are slow."""
    lowest_resolution: float = 1.0
    """The fraction of its width to which the stage may drop while it moves, if frames are still slow."""
    frame_rate: float = 30.0
    """The frames a second below which they count as slow."""
    _viewpoint: Camera | None

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self.paused = False
        """Whether time stands still. The space bar switches it."""
        self.held_keys: frozenset[str] = frozenset()
        """The keys that are down now, by pyglet's names in lower case: "w", "left", "lshift"."""
        self.held_buttons: frozenset[str] = frozenset()
        """The mouse buttons that went down on the stage and are still down: "left", "middle", "right"."""
        self._messages: list[str] = []
        self._clear((800, 600))

    def reset(self) -> None:
        """Set the starting state. The camera is new, and handles, sliders and keys have been removed."""

    def update(self, dt: float) -> None:
        """Let `dt` seconds pass, which may be many. `time` already includes them."""

    def draw(self, canvas: Canvas) -> None:
        """Draw the stage. It is cleared and in use, so a `Renderer` or your own GL calls also work here."""

    def readout(self) -> Sequence[str | tuple[str, str]]:
        """The panel's live lines: text, or a (name, value) pair. An empty string leaves a gap."""
        return ()

    @property
    def animated(self) -> bool:
        """Whether the picture changes as time passes."""
        return False

    def on_click(self, x: float, y: float) -> None:
        """The left button went down and up at this pixel of the stage, and not on a handle."""

    def on_double_click(self, x: float, y: float) -> None:
        """A second click followed at once. The first one has gone to `on_click`."""

    def on_mouse_motion(self, dx: float, dy: float) -> None:
        """The mouse moved so many pixels to the right and up, while `mouse_captured` and not paused."""

    @property
    def viewpoint(self) -> Camera | OrbitCamera:
        """What the stage is seen through: `camera`, unless a `Camera` on a node is assigned.

        Assign None or `camera` to go back, as the node's removal also does. Its viewport is the stage.
        """
        if self._viewpoint is None or not self._viewpoint.node.is_alive:
            return self.camera
        return self._viewpoint

    @viewpoint.setter
    def viewpoint(self, camera: Camera | OrbitCamera | None) -> None:
        if not (camera is None or camera is self.camera or isinstance(camera, Camera)):
            raise TypeError(f"viewpoint must be a Camera, the page's own camera or None, not {camera!r}")
        self._viewpoint = camera if isinstance(camera, Camera) else None
        self.viewpoint.viewport = self.camera.viewport

    def on_drop(self, paths: list[Path]) -> None:
        """Files were dropped on the window."""

    def look(
        self, radius: float, azimuth: float = 0, elevation: float = 0, at: VectorLike = (0, 0, 0)
    ) -> None:
        """Fill the stage with a ball of this radius about `at`, seen from these angles in radians."""
        centre, corner = Vec3(*at), Vec3(radius, radius, radius)
        self.camera.frame(centre - 2 * corner, centre + 2 * corner)  # for the clip planes
        self.camera.azimuth, self.camera.elevation = azimuth, elevation
        self.camera.distance = radius / math.tan(self.field_of_view / 2)
        self.camera.home = self.camera.view

    def add_handle(
        self,
        position: VectorLike,
        color: Color = WHITE,
        *,
        lengths: tuple[float, float] = (0.0, math.inf),
        plane: Bivector3 | None = None,
        on_move: Callable[[Vec3], object] | None = None,
        ring: VectorLike | None = None,
    ) -> Handle:
        """Add a point that the user can drag, parallel to the screen or else to `plane`.

        Its distance from the origin stays within `lengths`; if the two are equal it slides on that sphere.
        With a centre as `ring`, it circles that in `plane` instead, and the whole circle can be dragged.
        """
        if not 0 <= lengths[0] <= lengths[1]:
            raise ValueError(f"lengths must be (shortest, longest) and not negative, got {lengths}")
        if ring is not None and plane is None:
            raise ValueError("a handle on a ring needs the ring's plane")
        centre = None if ring is None else Vec3(*ring)
        self._handles.append(Handle(Vec3(*position), color, lengths, plane, on_move, ring=centre))
        return self._handles[-1]

    def add_slider(
        self,
        label: str,
        value: float,
        low: float,
        high: float,
        *,
        step: float = 0.0,
        format: str = "{:.2f}",
        on_change: Callable[[float], object] | None = None,
    ) -> Slider:
        """Add a slider to the panel. With a `step`, it stops only at `low` plus multiples of that."""
        if not low <= value <= high:
            raise ValueError(f"the slider {label!r} starts at {value}, outside its range {low} to {high}")
        self._sliders.append(Slider(label, value, low, high, step, format, on_change))
        return self._sliders[-1]

    def add_keys(
        self, description: str, actions: Mapping[str, Callable[[], object]], *, repeats: bool = False
    ) -> None:
        """Bind keys that share a line of help: `add_keys("speed", {"down": slower, "up": faster})`.

        Keys have pyglet's names in lower case. With `repeats`, a held key acts 30 times a second.
        With no actions, the keys that have this description are removed.
        """
        if not actions:
            self._shortcuts[:] = [each for each in self._shortcuts if each.description != description]
            return
        for name, action in actions.items():
            if not callable(action):
                raise TypeError(f"the action for the key {name!r} must be a function, got {action!r}")
        self._shortcuts.append(Shortcut(description, {k.lower(): v for k, v in actions.items()}, repeats))

    def notify(self, message: str) -> None:
        """Show a message over the stage for a few seconds."""
        self._messages.append(message)

    def _clear(self, viewport: tuple[int, int]) -> None:
        self.time = 0.0
        """Seconds since the last reset, not counting pauses or rest."""
        self.touched = False
        """Whether the user has used a handle, slider or key of this page since the last reset.

        If that has stopped the page's own motion, the space bar clears it.
        """
        self.mouse_captured = False
        """Set it to hide and hold the cursor, as a game does. Escape and the loss of the focus clear it."""
        self.camera = OrbitCamera()
        self._viewpoint = None
        self._handles: list[Handle] = []
        self._sliders: list[Slider] = []
        self._shortcuts: list[Shortcut] = []
        self._fit(viewport)

    def _fit(self, viewport: tuple[int, int]) -> None:
        width, height = self.camera.viewport = self.viewpoint.viewport = viewport
        self.camera.fov = 2 * math.atan(math.tan(self.field_of_view / 2) * max(1, height / width))


@dataclass(frozen=True)
class Demo:
    """A name and its pages. A page is given as its class, or as any function from a context to a `Page`."""

    name: str
    pages: Sequence[Callable[[moderngl.Context], Page]]

    def __post_init__(self) -> None:
        if not self.pages:
            raise ValueError(f"the demo {self.name!r} needs at least one page")
        if not all(map(callable, self.pages)):
            raise TypeError(f"the pages of the demo {self.name!r} must be Page classes, not instances")
