"""The lowest layer, and what concerns all layers: time, events and root motion."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core._saving import Plain
from .._core._types import VectorLike
from ..scene import Node, NodeGroup
from ._animation import Animation
from ._events import Event, list_events, number_of
from ._layer import Layer
from ._motion import plan_motion
from ._stack import Choice, LayerPlan, LayerStack
from ._targets import Mask, mask_weights


class Player(Layer):
    """A stack of layers over one rig, and itself the lowest. Each instance of the rig has its own state.

    It never reads a clock: call `update(dt)` each frame. While `paused` is true, time stands still.

    It writes only what is playing, and `play` shows at once. With `overwrite=True` it instead owns the pose:
    each `update` writes the whole rig, even if paused or finished, and fades start from the player's own
    pose. So what IK or your code does after an update never piles up. Only the rig's top nodes, morph
    weights and visibility are then left alone, where none of the animations has keys for them.
    """

    __module__ = "rotorkit.animation"
    _VALUES = ("paused",)
    _OTHERS = ("_stack", "_index", "_upper")

    def __init__(self, animations: Iterable[Animation], *, overwrite: bool = False) -> None:
        self._stack, self._index = LayerStack(tuple(animations), bool(overwrite)), 0
        self._upper: dict[int, Layer] = {}
        self.paused = False

    def update(self, dt: float) -> bool:
        """Advances all layers by `dt` seconds and poses the rig. Returns whether anything was playing."""
        return self._stack.mixer.update(dt, self.paused)

    @property
    def animations(self) -> tuple[Animation, ...]:
        """What its layers can play, by index."""
        return self._stack.animations

    def add(self, animation: Animation) -> Animation:
        """Makes one more animation of the same rig playable, and returns it. Its name now stands for it."""
        self._stack.add(animation)
        return animation

    @property
    def layers(self) -> tuple[Layer, ...]:
        """All layers, from the lowest, which is the player."""
        for index in range(1, len(self._stack.layers)):
            if index not in self._upper:
                Layer.__new__(Layer)._join(self, index)
        return (self, *(self._upper[index] for index in sorted(self._upper)))

    def add_layer(self, mask: Mask | None = None, additive: bool = False) -> Layer:
        """A new layer on top, which moves all of the rig or only what is in `mask`.

        `mask` is a node, several, or {node: weight}. A node stands for its subtree as it is now, and the
        nearest one above counts. In a crowd, a node of one instance stands for the same node of all.
        An additive layer adds its animations' change from their first frame to the layers below.
        """
        stack = self._stack
        weights = None if mask is None else mask_weights(stack.rig, mask)
        stack.layers.append(LayerPlan(np.ones(stack.rig.count), weights, bool(additive)))
        stack.rebuild()
        return self.layers[-1]

    @property
    def events(self) -> tuple[Event, ...]:
        """What the last update crossed, in any layer, in order of time. What fades out reports nothing."""
        stack = self._stack
        return list_events(stack.mixer.crossings(), stack.markers, stack.animations)

    def crossed(self, name: str, animation: Choice | None = None) -> NDArray[np.bool_]:
        """For each instance, whether `events` has one of this name: from `animation`, or from any."""
        stack = self._stack
        clip = -1 if animation is None else stack.find(animation)
        return stack.mixer.crossed_by(number_of(name, stack.markers), clip)

    def extract_motion(
        self,
        node: Node | NodeGroup | None,
        into: Node | Iterable[Node] | None = None,
        *,
        animations: Iterable[Choice] | None = None,
        turn: bool = True,
        up: VectorLike | None = None,
    ) -> None:
        """Takes `node`'s travel over the ground and change of heading out of the pose, and moves `into`.

        `into` is a node above it, for each instance. Each update moves that by a step from wherever it is, so
        you may move and turn it too. `animations` limits this to some, and `turn=False` to the travel alone.
        `up` is in the frame of `into`; by default it is that node's most upright axis.
        A later call replaces this one, and `extract_motion(None)` ends it.
        """
        stack = self._stack
        if node is None:
            if into is not None:  # as when `find` was given a misspelt name
                raise TypeError("node is None, so there is no motion to put into `into`")
            stack.motion = None
        elif into is None:
            raise TypeError("extract_motion needs `into`: the node that is to move in its place")
        else:
            listed = [animations] if isinstance(animations, (Animation, str, int)) else animations
            clips = None if listed is None else [stack.find(each) for each in listed]
            stack.motion = plan_motion(stack.rig, node, into, up, bool(turn), clips)
        stack.rebuild()
        stack.mixer.show()

    def _start(self, *order: Any) -> bool:
        has_begun = super()._start(*order)
        if has_begun:
            self.paused = False
        return has_begun

    def _to_plain(self) -> Plain:
        return {"paused": self.paused} | self._stack.to_plain()

    def _from_plain(self, plain: Plain) -> None:
        self._stack, self._index, self._upper = LayerStack.from_plain(plain), 0, {}
        self.paused = plain["paused"]
