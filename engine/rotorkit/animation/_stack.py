"""What the layers of one player share, and the compiled Mixer that is made from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core._checks import check_kind
from .._core._quoting import quoted
from .._core._saving import Plain, pack, unpack
from .._core._types import FloatArray
from ..scene import Scene
from ._animation import Animation
from ._baking import KINDS, MORPH, POSITION, ROTOR, SCALE, UNIT, WIDE, UnitKey
from ._layout import PoseLayout
from ._mixer import Mixer, aligned_zeros
from ._motion import Motion
from ._rig import Rig
from ._targets import top_targets

Choice = Animation | str | int


@dataclass
class LayerPlan:
    weights: FloatArray  # by instance; the mixer reads and writes this very array
    mask: FloatArray | None  # by target
    additive: bool


class LayerStack:
    """After a change to `animations`, `layers` or `motion`, `rebuild` makes a mixer that plays on."""

    mixer: Mixer
    layout: PoseLayout

    def __init__(self, animations: tuple[Animation, ...], overwrite: bool) -> None:
        for animation in animations:
            _check_rig(animation, animations[0])
        self.animations, self.overwrite = animations, overwrite
        self.given = len(animations)  # how many came with the player, and not by `add`
        self.motion: Motion | None = None
        self.layers = [LayerPlan(np.ones(1), None, False)]
        self._take_rig()
        self._build()

    def _take_rig(self) -> None:
        # Until it has an animation, a player is one of an empty rig.
        self.rig = self.animations[0].rig if self.animations else Rig(Scene().add_many([]))
        self.tops = top_targets(self.rig) if self.overwrite else []
        for layer in self.layers:
            layer.weights = np.full(self.rig.count, layer.weights[0])

    def add(self, animation: Animation) -> None:
        _check_rig(animation, self.animations[0] if self.animations else animation)
        if animation not in self.animations:
            self.animations += (animation,)
            if len(self.animations) == 1:
                self._take_rig()
            self.rebuild()

    def find(self, wanted: Choice) -> int:
        if isinstance(wanted, (Animation, str)):
            index = self.lookup.get(wanted, -1)
        elif isinstance(wanted, (int, np.integer)):
            index = int(wanted)
        else:
            raise TypeError(
                f"animation must be an Animation, a name or an index, not {type(wanted).__name__}"
            )
        if not 0 <= index < len(self.animations):
            choices = ", ".join(f"{index} {quoted(each.name)}" for index, each in enumerate(self.animations))
            raise ValueError(f"there is no animation {wanted!r}; the choices are: {choices or 'none'}")
        return index

    def rebuild(self) -> None:
        tables, units = self.mixer.save(), self.layout.units
        self._build()
        self._load(tables, units)

    def _build(self) -> None:
        clips = [animation.clip for animation in self.animations]
        # Of those with one name: the last that was added, or else the first.
        order = [*reversed(range(self.given)), *range(self.given, len(clips))]
        self.lookup: dict[Choice, int] = {
            key: i for i in order for key in (self.animations[i], clips[i].name)
        }
        self.markers = list(dict.fromkeys(name for clip in clips for name in clip.markers))

        units = set().union(*(clip._units for clip in clips))
        blocks = range(-(-self.rig._size // WIDE)) if self.overwrite else ()
        placed = {*blocks, *(target // WIDE for target in (self.motion.targets if self.motion else ()))}
        units.update((kind, block, 0) for kind in (ROTOR, POSITION, SCALE) for block in placed)
        self.layout = layout = PoseLayout(self.rig, units)
        writable = layout.exists.copy()
        if self.motion:
            writable &= (layout.targets != self.motion.carrier_target) | (layout.kinds[:, None] > POSITION)
        self.mixer = Mixer(
            layout.bodies,
            [self._describe_clip(index) for index in range(len(clips))],
            [self._describe_layer(layer, writable) for layer in self.layers],
            self._describe_motion(),
            layout.slot_sets(writable & self._owned()) if self.overwrite else None,
        )

    def _describe_clip(self, index: int) -> tuple[Any, ...]:
        clip, motion = self.animations[index].clip, self.motion
        marks = [(time, self.markers.index(name)) for name, times in clip.markers.items() for time in times]
        times, names = np.array([time for time, _ in marks]), np.array([name for _, name in marks], np.intc)
        chain, travels, is_carried = None, False, False
        if motion:
            chain, moved = clip._tracks_of(motion.targets)
            travels = bool(moved) and (motion.clips is None or index in motion.clips)
            is_carried = bool(moved - {motion.links[-1][0]})
        return clip._tracks, clip.duration, times, names, chain, travels, is_carried

    def _describe_layer(self, layer: LayerPlan, writable: NDArray[np.bool_]) -> tuple[Any, ...]:
        if layer.mask is None:
            return layer.weights, None, self.layout.slot_sets(writable), layer.additive
        shares = aligned_zeros(len(writable), WIDE)
        shares[:] = layer.mask[self.layout.targets]
        return layer.weights, shares, self.layout.slot_sets(writable & (shares > 0)), layer.additive

    def _describe_motion(self) -> tuple[Any, ...] | None:
        if self.motion is None:
            return None
        links = [
            (
                [self.layout.slot(kind, target) if target >= 0 else -1 for kind in (ROTOR, POSITION, SCALE)],
                *pose,
            )
            for target, *pose in self.motion.links
        ]
        return self.motion.carriers, links, self.motion.up, self.motion.turns

    def _owned(self) -> NDArray[np.bool_]:
        """By slot, what `overwrite` writes: all that has keys, and the place of each node but the tops."""
        owned = np.zeros((len(KINDS), self.rig._size), bool)
        owned[:MORPH] = True
        owned[:MORPH, self.tops] = False
        for animation in self.animations:
            kinds, targets = animation.clip._properties
            owned[kinds, targets] = True
        return owned[self.layout.kinds[:, None], self.layout.targets]

    def _load(self, tables: dict[str, FloatArray], units: list[UnitKey]) -> None:
        """`units` are those of the layout in which the tables were saved."""
        pairs = [
            (old, self.layout.index[unit]) for old, unit in enumerate(units) if unit in self.layout.index
        ]
        rotors = int((self.layout.kinds == ROTOR).sum())
        routes = np.zeros((len(tables["routes"]), rotors, UNIT))
        routes[..., :WIDE] = 1
        held = np.zeros((len(tables["held"]), len(self.layout.units), UNIT + 2 * WIDE))
        for old, new in pairs:
            held[:, new] = tables["held"][:, old]
            if new < rotors:
                routes[:, new] = tables["routes"][:, old]
        self.mixer.load(tables | {"routes": routes, "held": held})

    def to_plain(self) -> Plain:
        layers = [
            vars(each)
            | {"weights": pack(each.weights), "mask": None if each.mask is None else pack(each.mask)}
            for each in self.layers
        ]
        return {name: getattr(self, name) for name in ("animations", "given", "overwrite", "tops")} | {
            "layers": layers,
            "motion": self.motion and self.motion._asdict(),
            "units": self.layout.units,
            "tables": {name: pack(table) for name, table in self.mixer.save().items()},
        }

    @staticmethod
    def from_plain(plain: Plain) -> "LayerStack":
        stack = LayerStack((), False)
        stack.animations, stack.given = plain["animations"], plain["given"]
        stack._take_rig()
        stack.overwrite, stack.tops = plain["overwrite"], plain["tops"]
        stack.motion = plain["motion"] and Motion(**plain["motion"])
        stack.layers = [
            LayerPlan(
                np.full(stack.rig.count, unpack(each["weights"])),
                None if each["mask"] is None else unpack(each["mask"]),
                each["additive"],
            )
            for each in plain["layers"]
        ]
        stack._build()
        stack._load({name: unpack(table) for name, table in plain["tables"].items()}, plain["units"])
        return stack


def _check_rig(animation: Animation, first: Animation) -> None:
    check_kind("each animation", animation, Animation)
    if animation.rig is not first.rig:
        raise ValueError("a player's animations must all move the same rig")
