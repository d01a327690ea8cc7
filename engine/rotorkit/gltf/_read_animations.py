"""Skins and clips. Quaternions become rotors here, once."""

import numpy as np

from .._core._types import FloatArray
from ..animation import Channel, Clip
from ..animation._channel import Interpolation, Path
from ..model._blueprint import SkinPlan
from . import _schema
from ._errors import GltfError, at, lookup
from ._source import COMPONENT_BYTES, Source

PATHS: dict[str, tuple[Path, str]] = {
    "translation": ("position", "VEC3"),
    "rotation": ("rotor", "VEC4"),
    "scale": ("scale", "VEC3"),
    "weights": ("morph_weights", "SCALAR"),
}
INTERPOLATIONS: dict[str, Interpolation] = {"STEP": "step", "LINEAR": "linear", "CUBICSPLINE": "cubic"}


def read_skins(source: Source) -> list[SkinPlan]:
    skins = []
    for index, skin in enumerate(source.document.skins):
        with at(f"skin {index}"):
            lookup(source.document.nodes, max(skin.joints), "node")
            skins.append(SkinPlan(skin.joints, _inverse_bind_matrices(source, skin)))
    return skins


def _inverse_bind_matrices(source: Source, skin: _schema.Skin) -> FloatArray:
    size = len(skin.joints)
    source.budget.spend(size * 16 * COMPONENT_BYTES)
    matrices = np.tile(np.eye(4), (size, 1, 1))
    if skin.inverse_bind_matrices is not None:
        columns = source.floats(skin.inverse_bind_matrices, "MAT4")
        if len(columns) < size:
            raise GltfError(f"it has {size} joints, but {len(columns)} inverse bind matrices")
        matrices[:, :3] = columns[:size].reshape(size, 4, 4).swapaxes(1, 2)[:, :3]
    if not np.isfinite(matrices).all():
        raise GltfError("its inverse bind matrices must be finite")
    return matrices


def read_clips(source: Source, morph_weights: dict[int, FloatArray]) -> list[Clip]:
    clips = []
    for index, animation in enumerate(source.document.animations):
        channels: dict[tuple[int, str], Channel] = {}  # Of two channels for one property, the last counts.
        for number, channel in enumerate(animation.channels):
            node, path = channel.target.node, channel.target.path
            if node is None or path not in PATHS:
                continue  # An extension's target.
            with at(f"animation {index}, channel {number}"):
                lookup(source.document.nodes, node, "node")
                targets = len(morph_weights.get(node, ()))
                if path != "weights" or targets:
                    sampler = lookup(animation.samplers, channel.sampler, "sampler")
                    channels[node, path] = _read_channel(source, sampler, node, path, targets)
        clips.append(Clip(channels.values(), animation.name or ""))
    return clips


def _read_channel(
    source: Source, sampler: _schema.AnimationSampler, node: int, file_path: str, morph_targets: int
) -> Channel:
    path, accessor_type = PATHS[file_path]
    interpolation = INTERPOLATIONS[sampler.interpolation]
    times = source.floats(sampler.input, "SCALAR")[:, 0]
    values = source.floats(sampler.output, accessor_type)
    if path == "rotor":
        # Not batch.from_quat: that normalises, and a spline's slopes must keep their length.
        values = values[:, [3, 0, 1, 2]] * np.array([1, -1, -1, -1], np.float32)
    width = morph_targets if path == "morph_weights" else values.shape[1]
    shape = (len(times), 3, width) if interpolation == "cubic" else (len(times), width)
    if values.size != np.prod(shape):
        raise GltfError(f"{len(values)} output values do not fit {len(times)} {interpolation} keys")
    return Channel(node, path, times, values.reshape(shape), interpolation)
