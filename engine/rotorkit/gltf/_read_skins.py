"""Skins."""

import numpy as np

from .._core._types import FloatArray
from ..model._blueprint import Hierarchy, SkinPlan
from . import _schema
from ._accessors import accessor_at, as_floats, read_stored
from ._errors import GltfError, at, lookup
from ._source import Source

# What a Skin takes: for itself, for each joint, and for each node above its joints.
SKIN_BYTES, JOINT_BYTES, ANCESTOR_BYTES = 4000, 1000, 400


def read_skins(source: Source, hierarchy: Hierarchy) -> list[SkinPlan]:
    skins, parents = [], hierarchy.parents
    depths = [0] * (len(parents) + 1)  # The spare last entry is what a parent of -1 looks up.
    for node in hierarchy.order if source.document.skins else ():
        depths[node] = depths[parents[node]] + 1
    for index, skin in enumerate(source.document.skins):
        with at(f"skin {index}"):
            lookup(source.document.nodes, max(skin.joints), "node")
            joints = set(skin.joints)
            above = min(
                sum(depths[parent] for parent in {parents[joint] for joint in joints} - joints), len(parents)
            )
            source.budget.spend(SKIN_BYTES + len(skin.joints) * JOINT_BYTES + above * ANCESTOR_BYTES)
            skins.append(SkinPlan(skin.joints, _inverse_bind_matrices(source, skin)))
    return skins


def _inverse_bind_matrices(source: Source, skin: _schema.Skin) -> FloatArray:
    size, index = len(skin.joints), skin.inverse_bind_matrices
    matrices = np.tile(np.eye(4), (size, 1, 1))
    if index is not None:
        columns = as_floats(source, read_stored(source, index, "MAT4")[:size], accessor_at(source, index))
        if len(columns) < size:
            raise GltfError(f"it has {size} joints, but {len(columns)} inverse bind matrices")
        matrices[:, :3] = columns.reshape(size, 4, 4).swapaxes(1, 2)[:, :3]
    if not np.isfinite(matrices).all():
        raise GltfError("its inverse bind matrices must be finite")
    return matrices
