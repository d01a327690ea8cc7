"""One layer of a player: what each instance plays in it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core._checks import check_kind
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ._animation import Animation
from ._arguments import Indices, Instances, per_chosen, per_instance, select
from ._mixer import Orders
from ._stack import Choice, LayerStack

Loop: TypeAlias = bool | Literal["pingpong"]
Column: TypeAlias = float | FloatArray

# As in _states.pxi.
ONCE, LOOP, PINGPONG = range(3)
PLAYED, BLENDED, SYNCED = range(3)


class Layer(Saved):
    """Plays and blends animations over the layers below it. `Player.add_layer` makes one.

    `instances` is None for all, or an index, indices, a slice or a boolean mask. Beside it, each number may
    be an array: with an entry for each of those instances, or for each of the rig's. `current`, `time` and
    `speed` are those of the first instance that has not been removed.
    """

    __module__ = "rotorkit.animation"
    _OTHERS: ClassVar[tuple[str, ...]] = ("_stack", "_index", "_player")

    _stack: LayerStack
    _index: int
    _player: Any

    def __init__(self) -> None:
        raise TypeError("a Layer comes from Player.add_layer()")

    def play(
        self,
        animation: Choice | Sequence[Choice] | NDArray[Any] = 0,
        *,
        fade: ArrayLike = 0.0,
        loop: Loop = True,
        speed: ArrayLike = 1.0,
        start: ArrayLike | None = None,
        instances: Instances = None,
        restart: bool = True,
    ) -> None:
        """Starts an animation, given as itself, by name or by index, or one for each instance.

        It fades in over `fade` seconds, from the pose that is there. A negative speed plays backwards,
        by default from the end. What only the earlier animation moved returns to the layers below, or to
        the rest pose. With `restart=False`, nothing changes for an instance whose animation this is already,
        even if it has run out.
        """
        chosen = self._select(instances)
        columns = [*self._settings(chosen, fade, speed, start), self._find_each(animation, chosen), 1.0]
        self._start(chosen, columns, PLAYED, loop, restart)

    def blend(
        self,
        weights: Mapping[Any, ArrayLike],
        fade: ArrayLike = 0.0,
        sync: bool = True,
        instances: Instances = None,
        *,
        loop: Loop = True,
        speed: ArrayLike | None = None,
        start: ArrayLike | None = None,
    ) -> None:
        """Plays several animations at once, by {animation: weight}. The weights are normalised.

        Where these animations are blended already, only the weights change, over `fade` seconds, and the
        speed if it is given. Elsewhere the blend fades in; it goes on from the time of those of its
        animations that were playing, unless `start` gives the time of the heaviest.
        With `sync`, all share one phase, and a lap takes the weighted mean of their durations.
        """
        check_kind("weights", weights, Mapping)
        stack, chosen = self._stack, self._select(instances)
        by_clip = {
            stack.find(key): per_chosen(f"the weight of {key!r}", value, chosen, stack.rig.count)
            for key, value in weights.items()
        }
        if not by_clip or len(by_clip) < len(weights):
            raise ValueError("weights must name at least one animation, and none twice")
        columns = self._settings(chosen, fade, speed, start)
        for clip in sorted(by_clip):
            columns += clip, by_clip[clip]
        self._start(chosen, columns, SYNCED if sync else BLENDED, loop, False)

    def stop(self, fade: ArrayLike = 0.0, instances: Instances = None) -> None:
        """Over `fade` seconds, returns what was being moved to the layers below, or to the rest pose."""
        chosen = self._select(instances)
        orders = Orders(chosen, self._stack.rig.count, self._settings(chosen, fade, None, None), PLAYED, ONCE)
        self._stack.mixer.start(self._index, orders, False)

    def seek(self, time: ArrayLike, instances: Instances = None) -> None:
        """Jumps to `time` in the current animation, paused or not, and crosses no events on the way."""
        self._check_playing()
        chosen = select(instances, self._stack.rig.count)
        times = np.full(len(chosen), per_chosen("time", time, chosen, self._stack.rig.count))
        self._stack.mixer.seek(self._index, chosen, times)

    @property
    def weight(self) -> float:
        """How much the layer counts, from 0 to 1, in the first instance. Set one number, or one for each."""
        return float(self._stack.layers[self._index].weights[0])

    @weight.setter
    def weight(self, value: ArrayLike) -> None:
        weights = per_instance("weight", value, self._stack.rig.count)
        if weights.min() < 0 or weights.max() > 1:
            raise ValueError(f"weight must be between 0 and 1, not {weights[np.abs(weights - 0.5).argmax()]}")
        self._stack.mixer.set_weights(self._index, weights)

    @property
    def current(self) -> Animation | None:
        """The first instance's animation: the one started last, or the heaviest of a blend; or None."""
        index = int(self._status(of_all=False)[0, 0])
        return self._stack.animations[index] if index >= 0 else None

    @property
    def time(self) -> float:
        """Seconds into the current animation, of the first instance if there are several."""
        return float(self._status(of_all=False)[1, 0])

    @property
    def speed(self) -> float:
        """The first instance's speed. Set one number, or one for each instance."""
        return float(self._status(of_all=False)[2, 0])

    @speed.setter
    def speed(self, value: ArrayLike) -> None:
        self._check_playing()
        self._stack.mixer.set_speeds(self._index, per_instance("speed", value, self._stack.rig.count))

    @property
    def is_finished(self) -> bool:
        """Whether, in every instance, nothing is playing or an animation that does not loop has run out."""
        return bool(self._status()[3].all())

    @property
    def playing(self) -> Indices:
        """For each instance, its current animation's index in the player's `animations`, or -1."""
        return _frozen(self._status()[0], np.intp)

    @property
    def times(self) -> FloatArray:
        """`time`, for each instance."""
        return _frozen(self._status()[1], np.float64)

    @property
    def speeds(self) -> FloatArray:
        """`speed`, for each instance."""
        return _frozen(self._status()[2], np.float64)

    @property
    def finished(self) -> NDArray[np.bool_]:
        """`is_finished`, for each instance."""
        return _frozen(self._status()[3], np.bool_)

    def _status(self, of_all: bool = True) -> FloatArray:
        return self._stack.mixer.status(self._index, of_all)

    def _check_playing(self) -> None:
        if self._status()[0].max() < 0:
            raise ValueError("nothing is playing; call play() first")

    def _select(self, instances: Instances) -> Indices | None:
        return None if instances is None else select(instances, self._stack.rig.count)

    def _find_each(self, animation: Any, chosen: Indices | None) -> Column:
        stack = self._stack
        if not isinstance(animation, (list, tuple, np.ndarray)):
            return stack.find(animation)
        if isinstance(animation, np.ndarray) and animation.dtype.kind in "iuU":
            distinct, inverse = np.unique(animation, return_inverse=True)
            found = np.array([stack.find(each) for each in distinct.tolist()])[inverse].reshape(
                animation.shape
            )
        else:
            found = np.array([stack.find(each) for each in animation])
        return per_chosen("animation", found, chosen, stack.rig.count)

    def _settings(
        self, chosen: Indices | None, fade: ArrayLike, speed: ArrayLike | None, start: ArrayLike | None
    ) -> list[Column]:
        count = self._stack.rig.count
        return [
            per_chosen("fade", fade, chosen, count),
            math.nan if speed is None else per_chosen("speed", speed, chosen, count),
            math.nan if start is None else per_chosen("start", start, chosen, count),
        ]

    def _start(
        self, chosen: Indices | None, columns: list[Column], origin: int, loop: Loop, restart: bool
    ) -> bool:
        """Returns whether anything began."""
        if isinstance(loop, str) and loop != "pingpong":
            raise ValueError(f"loop must be True, False or 'pingpong', not {loop!r}")
        looping = PINGPONG if isinstance(loop, str) else LOOP if loop else ONCE
        orders = Orders(chosen, self._stack.rig.count, columns, origin, looping)
        return self._stack.mixer.start(self._index, orders, restart)

    def _to_plain(self) -> Plain:
        return {"player": self._player, "index": self._index}

    def _from_plain(self, plain: Plain) -> None:
        self._join(plain["player"], plain["index"])

    def _join(self, player: Any, index: int) -> None:
        self._player, self._stack, self._index = player, player._stack, index
        player._upper[index] = self


def _frozen(values: FloatArray, dtype: type[np.generic]) -> NDArray[Any]:
    # Writing to a copy would be lost without a word, so it is made to raise.
    array = values.astype(dtype)
    array.flags.writeable = False
    return array
