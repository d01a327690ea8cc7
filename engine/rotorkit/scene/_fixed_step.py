"""A game's clock: steps of one length, and a scene that is drawn between two of them."""

from collections.abc import Iterable, Iterator
from typing import Final

import numpy as np

from .._core._checks import check_kind, finite_number, real_number
from .._core._saving import Plain, Saved, pack, unpack
from ._graph import Node, Scene, places_among, record_poses, show_actual, show_between
from ._grouping import as_group


class FixedStep(Saved):
    """Cuts frames of any length into steps of `step` seconds, so that a game plays alike at any frame rate.

    In each frame, `for dt in clock.steps(frame_seconds):` run one step of the game. After that loop the
    scene shows the moment between the last two steps that the frame has got to, so that drawing, cameras and
    picking are smooth. The next loop takes up the exact poses again, but for those that you have written.
    A frame longer than `longest` counts as that long, so a slow machine slows the game and does not hang.
    """

    __module__ = "rotorkit"
    _VALUES = ("scene", "step", "longest")
    _OTHERS = ("_leftover", "_nodes", "_parents", "_record", "_is_between")

    def __init__(self, scene: Scene, step: float = 1 / 60, longest: float = 0.25) -> None:
        check_kind("scene", scene, Scene)
        self.scene: Final = scene
        self.step: Final = finite_number("step", step)
        self.longest: Final = real_number("longest", longest)
        if not 0 < self.step <= self.longest:
            raise ValueError(f"step must be above 0 and at most longest, not {step} and {longest}")
        self._leftover = 0.0  # in steps
        self._nodes = self._parents = scene.group([])
        self._record = np.zeros((0, 3, 10))
        self._is_between = False

    def steps(self, dt: float) -> Iterator[float]:
        """Gives `step` once for each step that has come due in `dt` more seconds: perhaps never."""
        if finite_number("dt", dt) < 0:
            raise ValueError(f"dt must be 0 or more, not {dt}")
        return self._run(min(dt, self.longest))

    def jump(self, nodes: Node | Iterable[Node]) -> None:
        """Call it in a step that teleports these nodes, so that they are not shown on the way."""
        group = as_group("nodes", nodes, self.scene)
        if len(group) and group.scene is not self.scene:
            raise ValueError("these nodes are in another scene than the clock's")
        (places,) = places_among(self._nodes, [group])
        self._record[places[places >= 0], 0, 0] = np.nan

    def _run(self, dt: float) -> Iterator[float]:
        if self._is_between:
            show_actual(self._nodes, self._record)
            self._is_between = False
        due = self._leftover + dt / self.step
        count = int(due + 1e-9)  # Sixty sixtieths are to make a second.
        self._leftover = max(due - count, 0.0)
        for remaining in range(count, 0, -1):
            if remaining == 1:
                self._nodes, self._parents, self._record = record_poses(self.scene, self._record)
            yield self.step
        show_between(self._nodes, self._parents, self._record, self._leftover)
        self._is_between = True

    def _to_plain(self) -> Plain:
        past = self._nodes, self._parents, pack(self._record[: len(self._nodes)])
        return super()._to_plain() | {"leftover": self._leftover, "past": past, "between": self._is_between}

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._leftover, self._is_between = plain["leftover"], plain["between"]
        self._nodes, self._parents, record = plain["past"]
        self._record = unpack(record).copy()

    def __repr__(self) -> str:
        return f"<FixedStep: {1 / self.step:g} a second>"
