"""Keeping up with a node."""

from typing import Any

from ..algebra import Rotor3, Vec3
from ..scene import Node
from ._heading import Heading
from ._modes import Mode, Turntable

UNTURNED = Rotor3.identity()


class Follower:
    """Says where a node's moves take the target and the attitude.

    Each of the two remembers the node as it last saw it. One that is set anew looks at the node again, so a
    move that the caller has already allowed for is not counted twice.
    """

    def __init__(
        self, node: Node, turn: bool, offset: Vec3, mode: Mode, seen: tuple[Vec3, Rotor3] | None = None
    ) -> None:
        self.node, self.turn, self.offset = node, turn, offset
        self.away = Vec3(0, 0, 0)  # from the followed point to the target: what the user has panned
        self._position, self._rotor = seen or (node.world_position, node.world_rotor)
        self.use(mode)

    def use(self, mode: Mode) -> None:
        """A turntable shares the node's heading, and a trackball its whole attitude."""
        self.heading = Heading(mode, self._rotor) if self.turn and isinstance(mode, Turntable) else None
        self._target_frame = self._attitude_frame = self._frame()

    @property
    def target(self) -> Vec3:
        return self._position + self._target_frame.apply(self.offset) + self.away

    def carry(self, dt: float) -> tuple[Vec3 | None, Rotor3 | None]:
        """The new target, and the turn of the attitude. Either is None where the node has not changed it."""
        position, frame = self.node.world_position, self._look(dt)
        moved, step = position != self._position, None
        if frame != self._target_frame:
            moved, self.away = True, (frame * ~self._target_frame).apply(self.away)
        if frame != self._attitude_frame:
            step = frame * ~self._attitude_frame
        self._position, self._target_frame, self._attitude_frame = position, frame, frame
        return self.target if moved else None, step

    def hold_target(self, point: Vec3) -> None:
        """Take `point` as the target for the node as it stands now."""
        self._position, self._target_frame = self.node.world_position, self._look(0)
        self.away = point - (self._position + self._target_frame.apply(self.offset))

    def hold_attitude(self) -> None:
        """Take the camera's attitude as the one for the node as it stands now."""
        self._attitude_frame = self._look(0)

    def to_plain(self) -> dict[str, Any]:
        return {
            "node": self.node,
            "turn": self.turn,
            "vectors": tuple(map(tuple, (self.offset, self.away, self._position))),
            "rotor": tuple(self._rotor),
            "frames": (tuple(self._target_frame), tuple(self._attitude_frame)),
            "heading": self.heading and self.heading.to_plain(),
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any], mode: Mode) -> "Follower":
        """This does not read the node, whose scene may still be loading."""
        offset, away, position = (Vec3(*each) for each in plain["vectors"])
        follower = cls(plain["node"], plain["turn"], offset, mode, (position, Rotor3(*plain["rotor"])))
        follower.away = away
        if plain["frames"]:
            follower._target_frame, follower._attitude_frame = (Rotor3(*each) for each in plain["frames"])
        if follower.heading and plain["heading"]:
            follower.heading.restore(plain["heading"])
        return follower

    def _look(self, dt: float) -> Rotor3:
        if self.turn:
            self._rotor = self.node.world_rotor
            if self.heading:
                self.heading.advance(self._rotor, dt)
        return self._frame()

    def _frame(self) -> Rotor3:
        if self.heading:
            return self.heading.frame
        return self._rotor if self.turn else UNTURNED
