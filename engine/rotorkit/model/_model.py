"""A file's content, placed in a scene."""

import json
import operator
from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, overload

import numpy as np

from .._core._checks import check_kind, whole_number
from .._core._saving import Plain, Saved
from .._core._types import FloatArray
from ..algebra import Vec3
from ..animation import Animation, Rig, Skin, Skinning
from ..animation._borrowing import bind
from ..animation._retargeting import retarget
from ..animation._rig import describe_file
from ..animation._skin import by_rotors
from ..camera import Camera
from ..scene import Node, NodeGroup, Scene
from ._blueprint import Blueprint
from ._geometry import Placement, bounds_of
from ._part import Part


class Model(Saved):
    """What `load` returns: a file's nodes in a scene, with its meshes, skins and animations.

    Attributes:
        scene: The scene that holds the nodes.
        nodes: Every node, by the file's index. With `count` instances, they follow one another.
        roots: The top nodes. Those that `instantiate` adds are yours to move. Those of a loaded file are its
            own, which clips and `rig.reset()` move too, so place it by loading it under a `parent`.
        count: The number of instances: 1, unless `instantiate` was asked for more.
        parts: The meshes of the file's scene, each with the nodes that show it. Where the file repeats a mesh
            by GPU instancing, those are new children of the mesh's node, and not among `nodes`.
        skins: By the file's index.
        animations: By the file's index.
        cameras: One for each node of the file's scene that has a camera, in the order of the file's cameras.
            With `count` instances, they follow one another.
        rig: What the animations move. `rig.reset()` restores the pose in the file.
    """

    __module__ = "rotorkit.model"
    _VALUES = ("scene", "nodes", "roots", "count", "skins", "animations", "cameras", "rig", "_repeats")
    _OTHERS = ("parts", "_blueprint", "_placements", "_members", "_extras", "_extras_by_node", "_annotated")

    scene: Scene
    nodes: NodeGroup
    roots: NodeGroup
    count: int
    parts: tuple[Part, ...]
    skins: tuple[Skin, ...]
    animations: tuple[Animation, ...]
    cameras: tuple[Camera, ...]
    rig: Rig
    _blueprint: Blueprint
    _repeats: NodeGroup
    _annotated: tuple[Node, ...]  # The keys of `extras`. A group cannot give back a removed node's handle.

    def __init__(self) -> None:
        raise TypeError("a Model comes from rotorkit.gltf.load() or Model.instantiate()")

    def _place_parts(self) -> None:
        tree = self._blueprint.hierarchy
        describe_file(self.rig, tree.names, tree.parents, self._blueprint.vertices_of)
        weights = self.rig.morph_weights
        self.parts = tuple(
            Part(
                mesh,
                self._across(nodes),
                skin=None if skin is None else self.skins[skin],
                morph_weights=weights.get(self._owner(nodes[0])),
            )
            for mesh, nodes, skin in self._blueprint.parts
        )

    def _to_plain(self) -> Plain:
        plain = {"blueprint": self._blueprint.plain, "extras": vars(self).get("_extras")}
        if not all(node.is_alive for node in self._annotated):
            plain["annotated"] = self._annotated
        return super()._to_plain() | plain

    def _from_plain(self, plain: Plain) -> None:
        super()._from_plain(plain)
        self._blueprint = Blueprint.from_plain(plain["blueprint"])
        if plain["extras"] is not None:
            self._extras = plain["extras"]
        self._annotated = plain.get("annotated") or self._find_annotated()
        self._place_parts()  # Their morph weights are views of the rig's, which a copy would not be.

    def _across(self, indices: Sequence[int]) -> NodeGroup:
        """The nodes with these file indices, in every instance."""
        size, repeats = len(self._blueprint.hierarchy.names), len(self._blueprint.repeats.owners)
        instances, places = np.arange(self.count)[:, None], np.array(indices, np.intp)
        if places.max(initial=-1) < size:
            return self.nodes[(instances * size + places).ravel()]
        starts = np.where(places < size, instances * size, (self.count - 1) * size + instances * repeats)
        return self._members[(starts + places).ravel()]

    def _find_annotated(self) -> tuple[Node, ...]:
        return tuple(self._across(list(self._blueprint.hierarchy.extras)))

    def _owner(self, index: int) -> int:
        """The file's node that this one repeats, or is."""
        size = len(self._blueprint.hierarchy.names)
        return index if index < size else self._blueprint.repeats.owners[index - size]

    @cached_property
    def _members(self) -> NodeGroup:
        return self.nodes + self._repeats

    @cached_property
    def _extras(self) -> dict[int, Any]:
        tree = self._blueprint.hierarchy
        starts = range(0, len(self.nodes), len(tree.names) or 1)
        return {start + index: json.loads(text) for start in starts for index, text in tree.extras.items()}

    @cached_property
    def _extras_by_node(self) -> dict[Node, Any]:
        return dict(zip(self._annotated, self._extras.values(), strict=True))

    @property
    def extras(self) -> Mapping[Node, Any]:
        """By node, the `extras` of those that have any: an editor's custom properties, usually as a dict.

        Each instance has a copy of its own, which is yours to change. A removed node keeps its entry.
        """
        return MappingProxyType(self._extras_by_node)

    @property
    def file_scenes(self) -> tuple[str, ...]:
        """The names of the file's scenes, by index. `load` shows the one given as its `file_scene`."""
        return self._blueprint.hierarchy.scene_names

    @cached_property
    def _placements(self) -> list[Placement]:
        return [part._placement for part in self.parts]

    @property
    def morph_weights(self) -> Mapping[int, FloatArray]:
        """By the file's node index, live (count, morph targets) weights. Write into them to morph."""
        return self.rig.morph_weights

    @overload
    def find(self, name: str, instance: int = 0) -> Node | None: ...
    @overload
    def find(self, name: str, instance: None) -> NodeGroup | None: ...
    def find(self, name: str, instance: int | None = 0) -> Node | NodeGroup | None:
        """An instance's node, by its name in the file or a path such as "arm/hand", wherever it hangs now.

        None if the file has no such node, or it has been removed. For `instance=None`, the group of that
        node in every instance.
        """
        check_kind("name", name, str)
        if instance is not None and not -self.count <= operator.index(instance) < self.count:
            raise IndexError(f"instance {instance} is outside a model of {self.count}")
        index = self._blueprint.hierarchy.index_of(name)
        if index is None:
            return None
        if instance is None:
            return self._across([index])
        place = instance % self.count * len(self._blueprint.hierarchy.names) + index
        return next(iter(self.nodes[place : place + 1].alive()), None)

    def instantiate(
        self, count: int = 1, scene: Scene | None = None, *, parent: Node | None = None
    ) -> "Model":
        """Adds `count` more of this model, in the file's rest pose, to this model's scene or to `scene`.

        They share its meshes, textures and clips. Each hangs from a new node of its own, found in the
        result's `roots`. The result poses and draws all of them at once, each at its own time.
        """
        count = whole_number("count", count, 1)
        return build_model(
            self._blueprint, choose_scene(scene, parent, self.scene), parent, count, anchored=True
        )

    def bind(self, animation: Animation) -> Animation:
        """Another model's animation, with the same keys, on this model's nodes of the same names.

        It warns of names that are missing here, and raises ValueError if all are.
        """
        return bind(animation, self.rig)

    def retarget(self, animation: Animation, names: Mapping[str, str | None] | None = None) -> Animation:
        """Another model's animation, made again for this one's proportions, rest pose, units and facing.

        Each bone keeps its length, and points as the source's does in the body's own frame. The hips' travel
        scales with the legs. Nodes of the same name are paired, and those in `names`: {theirs: ours}, or
        None for no partner. Without `names`, the usual spellings of a humanoid's joints are paired too.
        """
        return retarget(animation, self.rig, names)

    def bounds(self, skinning: Skinning = "matrix") -> tuple[Vec3, Vec3]:
        """The least and greatest corner of the posed vertices that are shown; zeros if there are none."""
        return bounds_of(self._placements, by_rotors(skinning))

    def remove(self) -> None:
        """Removes the model's nodes from the scene, with whatever hangs from them."""
        (self.roots + self._members).remove()

    def __repr__(self) -> str:
        return (
            f"<Model {self._blueprint.name!r}: {len(self.nodes)} nodes, {len(self.parts)} parts, "
            f"{len(self.animations)} animations>"
        )


def build_model(blueprint: Blueprint, scene: Scene, parent: Node | None, count: int, anchored: bool) -> Model:
    model = Model.__new__(Model)
    model._blueprint, model.scene, model.count = blueprint, scene, count
    model.nodes, model.roots = _add_nodes(blueprint, scene, parent, count, anchored)
    model._repeats = _add_repeats(model)
    model._annotated = model._find_annotated()
    model.rig = Rig(model.nodes, count, blueprint.morph_weights)
    model.skins = tuple(Skin(model._across(joints), binds) for joints, binds in blueprint.shared_skins)
    model.animations = tuple(Animation(clip, model.rig) for clip in blueprint.clips)
    carriers = zip(
        model._across([plan.node for plan in blueprint.cameras]), blueprint.cameras * count, strict=True
    )
    model.cameras = tuple(Camera(node, **plan.settings) for node, plan in carriers)
    model._place_parts()
    return model


def owners_of_parts(model: Model) -> list[NodeGroup]:
    """For each part, the member of `model.nodes` that each of its nodes is or repeats."""
    if not len(model._repeats):
        return [part.nodes for part in model.parts]
    return [model._across([model._owner(index) for index in part.nodes]) for part in model._blueprint.parts]


def choose_scene(scene: Scene | None, parent: Node | None, default: Scene) -> Scene:
    if parent is not None:
        check_kind("parent", parent, Node)
    if scene is None:
        return default if parent is None else parent.scene
    check_kind("scene", scene, Scene)
    return scene


def _add_nodes(
    blueprint: Blueprint, scene: Scene, parent: Node | None, count: int, anchored: bool
) -> tuple[NodeGroup, NodeGroup]:
    """Returns the nodes in the file's order, and the roots. An anchor is a new node above an instance."""
    tree = blueprint.hierarchy
    # An instance's rows: its anchor, if any, then the file's nodes with parents first. The spare last entry
    # is what a parent of -1 looks up.
    rows = np.full(len(tree.order) + 1, anchored - 1)
    rows[tree.order] = np.arange(len(tree.order)) + anchored
    parents = np.array([-1] * anchored + [rows[tree.parents[index]] for index in tree.order], np.intp)
    starts = np.arange(count)[:, None] * len(parents)
    added = scene.add_many(np.where(parents < 0, -1, starts + parents).ravel(), parent)
    nodes = added[(starts + rows[:-1]).ravel()]
    nodes.positions = np.tile(tree.positions, (count, 1))
    nodes.rotors = np.tile(tree.rotors, (count, 1))
    nodes.scales = np.tile(tree.scales, (count, 1))
    if tree.hidden:
        nodes.visible = np.tile(~np.isin(np.arange(len(tree.names)), tree.hidden), count)
    for node, name in zip(nodes, tree.names * count, strict=True):
        node.name = name
    if not anchored:
        return nodes, added[rows[tree.roots]]
    anchors = added[starts.ravel()]
    for anchor in anchors:
        anchor.name = blueprint.name
    return nodes, anchors


def _add_repeats(model: Model) -> NodeGroup:
    owners, poses = model._blueprint.repeats
    if not owners:
        return model.nodes[:0]
    repeats = model.scene.add_many(model.count * len(owners))
    repeats.set_parent(model._across(owners))
    repeats.positions, repeats.rotors, repeats.scales = np.split(
        np.tile(poses, (model.count, 1)), [3, 7], axis=1
    )
    return repeats
