"""The pickled form of scenes and their handles.

Saved games name this module and its `restore_*` functions, so these keep their names. The nodes are numbered
parents first, and the rest is lists of plain values.
"""

import copy
from typing import Any

import numpy as np

from .._core._saving import check_pickle_version
from .._old_formats import upgrade
from ._graph import Node, NodeGroup, Scene, numbers_of, removed_node, restored_group, restored_node, snapshot

FORMAT = 2


def _tree_and_data(scene: Scene) -> tuple[dict[str, Any], dict[int, object]]:
    # Data is kept apart, and restored once the tree stands, because it may refer to nodes.
    nodes, parents, names, data = snapshot(scene)
    poses = {"positions": nodes.positions, "rotors": nodes.rotors, "scales": nodes.scales}
    return {"parents": parents, "names": names, "hidden": np.flatnonzero(~nodes.visible), **poses}, data


def reduce_scene(scene: Scene) -> tuple[object, ...]:
    tree, data = _tree_and_data(scene)
    plain = {
        key: part.ravel().tolist() if isinstance(part, np.ndarray) else part for key, part in tree.items()
    }
    return restore_scene, (FORMAT, plain), data or None


def deep_copy(scene: Scene, memo: dict[int, Any]) -> Scene:
    tree, data = _tree_and_data(scene)
    twin = memo[id(scene)] = restore_scene(FORMAT, tree)
    restore_data(twin, copy.deepcopy(data, memo))
    return twin


def restore_scene(version: int, tree: dict[str, Any]) -> Scene:
    check_pickle_version(version, FORMAT)
    tree = upgrade("Scene", version, tree, FORMAT)
    scene = Scene()
    nodes = scene.add_many(tree["parents"])
    nodes.positions = np.reshape(tree["positions"], (-1, 3))
    nodes.rotors = np.reshape(tree["rotors"], (-1, 4))
    nodes.scales = np.reshape(tree["scales"], (-1, 3))
    nodes[np.array(tree["hidden"], np.intp)].visible = False
    for number, name in tree["names"].items():
        nodes[number].name = name
    return scene


def restore_data(scene: Scene, data: dict[int, object]) -> None:
    for number, value in data.items():
        restored_node(scene, number).data = value


def reduce_node(node: Node) -> tuple[object, ...]:
    number = numbers_of(node.scene.group([node]))[0] if node.is_alive else None
    return restore_node, (FORMAT, node.scene, number)


def restore_node(version: int, scene: Scene, number: int | None) -> Node:
    check_pickle_version(version, FORMAT)
    return removed_node(scene) if number is None else restored_node(scene, number)


def reduce_group(group: NodeGroup) -> tuple[object, ...]:
    return restore_group, (FORMAT, group.scene, len(group), numbers_of(group))


def restore_group(version: int, scene: Scene, count: int, numbers: list[int] | None) -> NodeGroup:
    check_pickle_version(version, FORMAT)
    plain = upgrade("NodeGroup", version, {"count": count, "numbers": numbers}, FORMAT)
    return restored_group(scene, plain["numbers"])
