"""Where a camera stands, as a value."""

from typing import Any

from .._core._types import VectorLike
from ..algebra import Rotor3, Vec3
from . import _checks as check


class CameraView:
    """A camera's pose: the point it looks at, its attitude and its distance from that point.

    Read one from `OrbitCamera.view` and return to it with `OrbitCamera.move_to`.
    """

    __module__ = "rotorkit.camera"
    # Not a dataclass: making those is slow, and `import rotorkit` must be quick.
    __slots__ = ("_parts",)

    def __init__(self, target: VectorLike, rotor: Rotor3, distance: float) -> None:
        self._parts = (
            check.vector("target", target),
            check.rotor("rotor", rotor),
            check.positive("distance", distance),
        )

    @property
    def target(self) -> Vec3:
        """The point looked at."""
        return self._parts[0]

    @property
    def rotor(self) -> Rotor3:
        """The attitude: it takes -Z to the line of sight."""
        return self._parts[1]

    @property
    def distance(self) -> float:
        """From the eye to the target."""
        return self._parts[2]

    @property
    def position(self) -> Vec3:
        """The eye, in world space."""
        return self.target + self.rotor.apply(Vec3(0, 0, self.distance))

    def __eq__(self, other: object) -> bool:
        return self._parts == other._parts if isinstance(other, CameraView) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._parts)

    def __repr__(self) -> str:
        return f"CameraView{self._parts}"

    def __reduce__(self) -> tuple[Any, ...]:
        return CameraView, (tuple(self.target), self.rotor, self.distance)


def unchecked_view(target: Vec3, rotor: Rotor3, distance: float) -> CameraView:
    """For parts that the camera has worked out itself, where the checks would be most of an update's time."""
    view = object.__new__(CameraView)
    view._parts = target, rotor, distance
    return view


def to_plain(view: CameraView) -> tuple[float, ...]:
    return (*view.target, *view.rotor, view.distance)


def from_plain(numbers: tuple[float, ...]) -> CameraView:
    return CameraView(numbers[:3], Rotor3(*numbers[3:7]), numbers[7])
