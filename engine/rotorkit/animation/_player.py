"""Time: looping, speed and cross-fades."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from .._core._checks import check_kind, finite_number
from .._core._saving import Plain, Saved, pack, unpack
from .._core._types import FloatArray
from ._animation import Animation, per_instance
from ._clip import Path


@dataclass
class _Playback:
    """An animation that is playing or being faded over."""

    animation: Animation
    times: FloatArray
    speeds: FloatArray
    loop: bool
    fade: float
    elapsed: float = 0.0

    @property
    def weight(self) -> float:
        return 1.0 if self.elapsed >= self.fade else self.elapsed / self.fade

    @property
    def properties(self) -> set[tuple[int, Path]]:
        return {(channel.target, channel.path) for channel in self.animation.clip.channels}

    def seek(self, times: FloatArray) -> None:
        duration = self.animation.duration
        if self.loop and duration > 0:
            # The end itself is kept, so that scrubbing can show the last key.
            self.times = np.where(times == duration, times, times % duration)
        else:
            self.times = times.clip(0, duration)


class Player(Saved):
    """Plays one of a rig's animations at a time, and cross-fades between them.

    It never reads a clock: call `update(dt)` each frame. While `paused` is true, time stands still.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("animations", "paused")
    _OTHERS = ("_layers",)

    def __init__(self, animations: Iterable[Animation]) -> None:
        self.animations: Final = tuple(animations)
        for animation in self.animations:
            check_kind("each animation", animation, Animation)
            if animation.rig is not self.animations[0].rig:
                raise ValueError("a player's animations must all move the same rig")
        self.paused = False
        self._layers: list[_Playback] = []  # The oldest first.

    def play(
        self,
        animation: Animation | str | int = 0,
        *,
        fade: float = 0.0,
        loop: bool = True,
        speed: ArrayLike = 1.0,
        start: ArrayLike | None = None,
    ) -> None:
        """Starts an animation, given as itself, by name or by index, blending it in over `fade` seconds.

        `speed` and `start` are one number, or one for each instance. A negative speed plays backwards,
        by default from the end. What only the earlier animation moved returns to the rest pose.
        """
        chosen = self._find(animation)
        if finite_number("fade", fade) < 0:
            raise ValueError(f"fade must not be negative, but is {fade}")
        speeds = per_instance("speed", speed, chosen.rig.count)
        if start is None:
            start = np.where(speeds < 0, chosen.duration, 0.0)
        layer = _Playback(chosen, per_instance("start", start, chosen.rig.count), speeds, loop, fade)
        layer.seek(layer.times)
        self._layers.append(layer)
        self.paused = False
        self._pose()

    def stop(self) -> None:
        """Stops playing, and puts what was being moved back in the rest pose."""
        for layer in self._layers:
            layer.animation.rig._relax(layer.properties, 1)
        self._layers.clear()

    def update(self, dt: float) -> bool:
        """Advances by `dt` seconds and poses the rig. Returns whether anything was playing."""
        if finite_number("dt", dt) < 0:
            raise ValueError(f"dt must not be negative, but is {dt}")
        if self.paused or self.is_finished:
            return False
        for layer in self._layers:
            layer.seek(layer.times + layer.speeds * dt)
            layer.elapsed += dt
        self._pose()
        return True

    def seek(self, time: ArrayLike) -> None:
        """Jumps to `time` in the current animation, paused or not: one number, or one for each instance."""
        layer = self._top()
        layer.seek(per_instance("time", time, len(layer.times)))
        self._pose()

    @property
    def current(self) -> Animation | None:
        """The animation started last, or None."""
        return self._layers[-1].animation if self._layers else None

    @property
    def time(self) -> float:
        """Seconds into the current animation, of the first instance if there are several."""
        return float(self._layers[-1].times[0]) if self._layers else 0.0

    @property
    def speed(self) -> float:
        """The current animation's speed, of the first instance if there are several. It can be set."""
        return float(self._layers[-1].speeds[0]) if self._layers else 0.0

    @speed.setter
    def speed(self, value: ArrayLike) -> None:
        layer = self._top()
        layer.speeds = per_instance("speed", value, len(layer.speeds))

    @property
    def is_finished(self) -> bool:
        """Whether nothing is playing, or an animation that does not loop has run out."""
        if not self._layers:
            return True
        layer = self._layers[-1]
        if layer.loop or layer.weight < 1:
            return False
        return bool((layer.times == np.where(layer.speeds < 0, 0, layer.animation.duration)).all())

    def _to_plain(self) -> Plain:
        layers = [
            vars(each) | {"times": pack(each.times), "speeds": pack(each.speeds)} for each in self._layers
        ]
        return super()._to_plain() | {"layers": layers}

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._layers = [
            _Playback(**each | {"times": unpack(each["times"]), "speeds": unpack(each["speeds"])})
            for each in plain["layers"]
        ]

    def _top(self) -> _Playback:
        if not self._layers:
            raise ValueError("nothing is playing; call play() first")
        return self._layers[-1]

    def _find(self, wanted: Animation | str | int) -> Animation:
        if not isinstance(wanted, (Animation, str, int, np.integer)):
            raise TypeError(
                f"animation must be an Animation, a name or an index, not {type(wanted).__name__}"
            )
        for index, animation in enumerate(self.animations):
            if wanted in (animation, animation.name, index):
                return animation
        choices = ", ".join(f"{index} {each.name!r}" for index, each in enumerate(self.animations))
        raise ValueError(f"there is no animation {wanted!r}; the choices are: {choices or 'none'}")

    def _pose(self) -> None:
        layers = self._layers
        if len(layers) == 1 and layers[0].weight == 1:
            layers[0].animation.apply(layers[0].times)
            return
        # Each layer stands for a whole pose: its own channels, and rest for those of the other layers.
        rig = layers[0].animation.rig
        moved = set().union(*(layer.properties for layer in layers))
        rig._relax(moved, 1)
        for layer in layers:
            layer.animation.apply(layer.times, layer.weight)
            rig._relax(moved - layer.properties, layer.weight)
        del layers[: max((i for i, layer in enumerate(layers) if layer.weight == 1), default=0)]
