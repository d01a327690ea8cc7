"""Which nodes show which meshes, with the nodes that EXT_mesh_gpu_instancing adds."""

from collections import defaultdict

import numpy as np

from .. import batch
from .._core._arrays import frozen_array
from .._core._quoting import quoted
from .._core._types import FloatArray
from ..model._blueprint import PartPlan, Repeats, SkinPlan
from ..model._mesh import Mesh
from ..model._part import check_joints
from . import _schema
from ._accessors import accessor_at, read_floats
from ._errors import GltfError, at, lookup
from ._extensions import INSTANCING, extension
from ._read_meshes import morph_target_count, read_meshes
from ._source import Source

# What it takes to make a part, to put a mesh on one more node, and to add a node that repeats a mesh.
PART_BYTES, PLACE_BYTES, REPEAT_BYTES = 2000, 100, 1000
MORPHED_NODE_BYTES, WEIGHT_BYTES = 1000, 48


def read_morph_weights(source: Source) -> dict[int, FloatArray]:
    """The rest weights of each node that has morph targets: its own, else its mesh's, else zeros."""
    rest, meshes = {}, source.document.meshes
    counts = [morph_target_count(mesh) for mesh in meshes]
    for index, node in enumerate(source.document.nodes):
        if node.mesh is None:
            continue
        with at(f"node {index}"):
            if targets := lookup(counts, node.mesh, "mesh"):
                source.budget.spend(MORPHED_NODE_BYTES + targets * WEIGHT_BYTES)
                given = (node.weights or meshes[node.mesh].weights)[:targets]
                rest[index] = np.pad(frozen_array("weights", given, np.float64), (0, targets - len(given)))
    return rest


def read_parts(source: Source, shown: list[int], skins: list[SkinPlan]) -> tuple[list[PartPlan], Repeats]:
    nodes = source.document.nodes
    carriers = {index: number for index in shown if (number := nodes[index].mesh) is not None}
    meshes = read_meshes(source, set(carriers.values()))
    parts, poses = [], [np.zeros((0, 10))]
    owners: list[int] = []
    rigid: dict[Mesh, list[int]] = defaultdict(list)  # These can share one draw call.
    for index, mesh_index in carriers.items():
        node, places, first = nodes[index], [index], len(nodes) + len(owners)
        with at(f"node {index}"):
            if (instances := _read_instances(source, index, first)) is not None:
                places = list(range(first, first + len(instances)))
                owners += [index] * len(instances)
                poses.append(instances)
            source.budget.spend(len(meshes[mesh_index]) * max(len(places), 1) * PLACE_BYTES)
            for mesh in meshes[mesh_index] if places else ():
                skin = None if mesh.joints is None else node.skin
                if skin is not None:
                    check_joints(mesh, len(lookup(skins, skin, "skin").joints))
                if skin is None and not len(mesh.morph_positions):
                    source.budget.spend(0 if mesh in rigid else PART_BYTES)
                    rigid[mesh] += places
                else:
                    source.budget.spend(len(places) * PART_BYTES)
                    parts += [PartPlan(mesh, [place], skin) for place in places]
    parts = [PartPlan(mesh, places, None) for mesh, places in rigid.items()] + parts
    return parts, Repeats(owners, np.vstack(poses))


def _read_instances(source: Source, index: int, nodes_so_far: int) -> FloatArray | None:
    """The (N, 10) poses of a node's instances, or None if it shows its mesh itself."""
    node = source.document.nodes[index]
    instancing = extension(node, INSTANCING, _schema.Instancing)
    if instancing is None or not instancing.attributes:
        return None
    if node.skin is not None:
        source.warn(f"node {index}: its joints place its mesh, so its instances are left out")
        return None
    attributes = instancing.attributes
    count = accessor_at(source, next(iter(attributes.values()))).count
    for name, accessor in attributes.items():
        if (other := accessor_at(source, accessor).count) != count:
            raise GltfError(f"{quoted(name)} has {other:,} elements, for {count:,} instances")
    source.budget.check("nodes", nodes_so_far + count)
    source.budget.spend(count * REPEAT_BYTES)
    poses = np.tile([0.0, 0, 0, 0, 0, 0, 1, 1, 1, 1], (count, 1))
    for name, kind, start, end in (
        ("TRANSLATION", "VEC3", 0, 3),
        ("ROTATION", "VEC4", 3, 7),
        ("SCALE", "VEC3", 7, 10),
    ):
        if name in attributes:
            poses[:, start:end] = read_floats(source, attributes[name], kind)
    broken = ~(np.isfinite(poses).all(axis=1) & poses[:, 3:7].any(axis=1))
    if broken.any():
        raise GltfError(f"instance {broken.argmax()}: its rotation is zero, or a number is not finite")
    poses[:, 3:7] = batch.from_quat(poses[:, 3:7])
    return poses
