"""Animations as clips. Quaternions become rotors here, once."""

import math
import re
from collections import defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np

from .._core._arrays import Shared
from .._core._quoting import listed
from .._core._types import FloatArray
from ..animation import Channel, Clip
from ..animation._channel import Interpolation, Path, aimed_at
from . import _schema
from ._accessors import identity, read_floats
from ._errors import GltfError, at, lookup
from ._extensions import POINTER, VISIBILITY, extension
from ._progress import CLIPS
from ._source import Source
from ._weight_tracks import join_weights

VISIBLE = f"extensions/{VISIBILITY}/visible"
PATHS: dict[str, tuple[Path, str]] = {
    "translation": ("position", "VEC3"),
    "rotation": ("rotor", "VEC4"),
    "scale": ("scale", "VEC3"),
    "weights": ("morph_weights", "SCALAR"),
    VISIBLE: ("visible", "SCALAR"),
}
NODE_POINTER = re.compile(rf"/nodes/([0-9]{{1,15}})/(?:({'|'.join(PATHS)})|weights/([0-9]{{1,15}}))")
INTERPOLATIONS: dict[str, Interpolation] = {"STEP": "step", "LINEAR": "linear", "CUBICSPLINE": "cubic"}
CLIP_BYTES, CHANNEL_BYTES = 2000, 600


class _Target(NamedTuple):
    node: int
    path: str
    weight: int | None = None  # One morph weight, rather than all.


def read_clips(source: Source, morph_weights: dict[int, FloatArray]) -> list[Clip]:
    clips = []
    for index, animation in source.progress.through(list(enumerate(source.document.animations)), CLIPS):
        source.budget.spend(CLIP_BYTES + len(animation.channels) * CHANNEL_BYTES)
        channels = _read_channels(source, animation, f"animation {index}", morph_weights)
        clips.append(Clip(channels, animation.name or ""))
    return clips


def _read_channels(
    source: Source, animation: _schema.Animation, place: str, morph_weights: dict[int, FloatArray]
) -> list[Channel]:
    keys: dict[_Target, Channel] = {}
    left_out = []
    for number, channel in enumerate(animation.channels):
        with at(f"{place}, channel {number}"):
            target = _target(channel.target)
            if not isinstance(target, _Target):
                left_out += [] if target is None else [target]
                continue
            lookup(source.document.nodes, target.node, "node")
            width = len(morph_weights.get(target.node, ())) if target.path == "weights" else None
            if width == 0:
                continue  # There is nothing for it to move.
            if width and target.weight is not None and target.weight >= width:
                raise GltfError(f"node {target.node} has no morph target {target.weight}")
            sampler = lookup(animation.samplers, channel.sampler, "sampler")
            read = _read_keys(source, sampler, target.path, width if target.weight is None else 1)
            if keys.get(target, read) is not read:
                source.warn(
                    f"{place}: two channels set the {target.path} of node {target.node}; the last counts"
                )
            keys[target] = read
    if left_out:
        # Those that could have changed a shape come first.
        left_out.sort(key=lambda name: name.startswith(("/materials", "/cameras", "/extensions")))
        source.warn(
            f"{place}: its channels for {listed(left_out)} are left out; only the translation, rotation, "
            "scale, weights and visibility of nodes are animated"
        )
    return _aim(source, keys, place, morph_weights)


def _target(target: _schema.AnimationTarget) -> _Target | str | None:
    """What a channel sets; or the name of something that cannot be set; or None if it names nothing."""
    if pointer := extension(target, POINTER, _schema.Pointer):
        if found := NODE_POINTER.fullmatch(pointer.pointer):
            return _Target(int(found[1]), found[2] or "weights", None if found[3] is None else int(found[3]))
        if target.path == "pointer" or target.node is None:
            return pointer.pointer
    if target.node is None:
        return None if target.path in (*PATHS, "pointer") else target.path
    return _Target(target.node, target.path) if target.path in PATHS else target.path


def _aim(
    source: Source, keys: dict[_Target, Channel], place: str, morph_weights: dict[int, FloatArray]
) -> list[Channel]:
    channels = []
    single_weights: dict[int, dict[int, Channel]] = defaultdict(dict)
    for (node, _, weight), channel in keys.items():
        if weight is None:
            channels.append(aimed_at(channel, node))
        elif _Target(node, "weights") in keys:
            source.warn(
                f"{place}: channels set both all and single weights of node {node}; the former counts"
            )
        else:
            single_weights[node][weight] = channel
    for node, tracks in single_weights.items():
        rest = morph_weights[node]
        source.budget.spend(rest.nbytes)
        with at(f"{place}, node {node}"):
            key = ("weights", rest.tobytes(), *tracks.items())
            channels.append(
                aimed_at(source.once(key, partial(join_weights, tracks, rest, source.budget)), node)
            )
    return channels


def _read_keys(
    source: Source, sampler: _schema.AnimationSampler, file_path: str, width: int | None
) -> Channel:
    """A channel that is aimed at no node yet. Samplers that name the same data give the same one."""
    path, accessor_type = PATHS[file_path]
    clock = identity(source, sampler.input)

    def read_times() -> Shared:
        seconds = read_floats(source, sampler.input, "SCALAR")[:, 0]
        source.budget.spend(8 * len(seconds))
        return Shared("times", seconds, np.float64)

    def read() -> Channel:
        interpolation = INTERPOLATIONS[sampler.interpolation]
        times = source.once(("times", clock), read_times)
        values, count = read_floats(source, sampler.output, accessor_type), len(times.array)
        source.budget.spend(8 * values.size, passing=48 * values.size)
        shape = (count, *([3] if interpolation == "cubic" else []), width or values.shape[1])
        if values.size != math.prod(shape):
            raise GltfError(f"{len(values)} output values do not fit {count} {interpolation} keys")
        values = values.reshape(shape)
        if path == "rotor":
            # Not batch.from_quat: that normalises, and a spline's slopes must keep their length.
            values = values[..., [3, 0, 1, 2]] * np.array([1, -1, -1, -1], np.float32)
        if path == "visible":
            return Channel(
                0, path, times, (values[:, 1] if interpolation == "cubic" else values) != 0, "step"
            )
        return Channel(0, path, times, values, interpolation)

    return source.once(
        ("keys", clock, identity(source, sampler.output), sampler.interpolation, path, width), read
    )
