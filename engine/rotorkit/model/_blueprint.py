"""A file's content, checked and decoded, in no scene yet. All instances of a model share one."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._core._arrays import Shared
from .._core._saving import Plain, pack, unpack
from .._core._types import FloatArray
from ..animation import Clip
from ._mesh import Mesh

_POSES = ("positions", "rotors", "scales")


@dataclass(frozen=True)
class Hierarchy:
    """Nodes, by the file's index."""

    names: list[str]
    parents: list[int]  # -1 for none.
    order: list[int]  # Parents before their children.
    roots: list[int]  # Of the scene that is shown.
    shown: list[int]  # All nodes of that scene.
    positions: FloatArray
    rotors: FloatArray
    scales: FloatArray
    hidden: list[int] = field(default_factory=list)
    extras: dict[int, str] = field(default_factory=dict)  # As JSON, so that each instance can have its own.
    scene_names: tuple[str, ...] = ()

    def index_of(self, path: str) -> int | None:
        """The first node, parents first, whose name or whose path up to some depth this is."""
        for index in self.order:
            if self.names[index] == path:
                return index
        return next((index for index in self.order if self._ends_at(path, index)), None)

    def _ends_at(self, path: str, index: int) -> bool:
        while index >= 0 and path != self.names[index]:
            if not path.endswith(f"/{self.names[index]}"):
                return False
            path, index = path[: -len(self.names[index]) - 1], self.parents[index]
        return index >= 0 or not path


class Repeats(NamedTuple):
    """Nodes beyond the file's own, each showing its owner's mesh. Their indices follow the file's."""

    owners: list[int]  # Their parents.
    poses: FloatArray  # (N, 10): position, rotor and scale.


class SkinPlan(NamedTuple):
    joints: list[int]
    inverse_bind_matrices: FloatArray


class PartPlan(NamedTuple):
    mesh: Mesh
    nodes: list[int]  # A single node, if the mesh is skinned or morphed.
    skin: int | None


class CameraPlan(NamedTuple):
    node: int
    settings: dict[str, Any]  # The arguments of Camera.


@dataclass(frozen=True)
class Blueprint:
    name: str
    hierarchy: Hierarchy
    parts: list[PartPlan]
    skins: list[SkinPlan]
    morph_weights: dict[int, FloatArray]
    clips: list[Clip]
    cameras: list[CameraPlan]
    repeats: Repeats = field(default_factory=lambda: Repeats([], np.zeros((0, 10))))

    def vertices_of(self, joint: int) -> FloatArray:
        """The vertices that mostly follow the node with this index, as a joint, in its own frame."""
        found = [np.zeros((0, 3))]
        for part in self.parts:
            mesh, skin = part.mesh, None if part.skin is None else self.skins[part.skin]
            if skin and joint in skin.joints and mesh.joints is not None and mesh.weights is not None:
                place = skin.joints.index(joint)
                follows = (mesh.weights * (mesh.joints == place)).sum(axis=1) > 0.5
                bind = skin.inverse_bind_matrices[place]
                found.append(mesh.positions[follows] @ bind[:3, :3].T + bind[:3, 3])
        return np.vstack(found)

    @cached_property
    def shared_skins(self) -> list[tuple[list[int], Shared]]:
        """`skins`, with one copy of the matrices for all instances, which then stays in the cache."""
        return [(joints, Shared("inverse_bind_matrices", binds, np.float64)) for joints, binds in self.skins]

    @cached_property
    def plain(self) -> Plain:
        """Always the one dict, so that models which share a blueprint share it in a pickle too."""
        tree = vars(self.hierarchy)
        return {
            "name": self.name,
            "hierarchy": tree | {name: pack(tree[name]) for name in _POSES},
            "parts": [tuple(part) for part in self.parts],
            "skins": [(joints, pack(binds)) for joints, binds in self.skins],
            "morph_weights": {node: pack(weights) for node, weights in self.morph_weights.items()},
            "clips": self.clips,
            "cameras": [tuple(camera) for camera in self.cameras],
            "repeats": (self.repeats.owners, pack(self.repeats.poses)),
        }

    @staticmethod
    def from_plain(plain: Plain) -> "Blueprint":
        if "loaded" in plain:
            loaded: Blueprint = plain["loaded"]
            return loaded
        tree = plain["hierarchy"]
        loaded = Blueprint(
            plain["name"],
            Hierarchy(**tree | {name: unpack(tree[name]) for name in _POSES}),
            [PartPlan(*part) for part in plain["parts"]],
            [SkinPlan(joints, unpack(binds)) for joints, binds in plain["skins"]],
            {node: unpack(weights) for node, weights in plain["morph_weights"].items()},
            plain["clips"],
            [CameraPlan(*camera) for camera in plain["cameras"]],
            Repeats(plain["repeats"][0], unpack(plain["repeats"][1])),
        )
        plain["loaded"] = loaded  # for the next model of this pickle
        return loaded
