"""Nodes that are cloned, hidden and removed, and the groups and walks that hold them meanwhile."""

import copy
import gc
import pickle
import subprocess
import sys
import weakref

import numpy as np
import pytest

from rotorkit import Rotor3, Scene, batch
from rotorkit.scene._graph import skip_to_last_stamps
from support.rotations import X, Y, Z, assert_close


def random_forest(rng, count=40):
    nodes = Scene().add_many([rng.integers(-1, index) if index else -1 for index in range(count)])
    nodes.positions, nodes.rotors = rng.normal(size=(count, 3)), batch.random(count, rng)
    nodes.scales = rng.uniform(0.7, 1.4, (count, 1)) * rng.choice([-1, 1, 1], (count, 3))
    for index, node in enumerate(nodes):
        node.name = str(index)
    return nodes


def described(top):
    return top.name, top.transform, top.visible, id(top.data), [described(child) for child in top.children]


def test_a_clone_is_the_same_subtree_with_shared_data(rng):
    nodes = random_forest(rng)
    nodes.visible = rng.random(len(nodes)) < 0.8
    for node in nodes[::3]:
        node.data = [node.name]
    for node in nodes:
        twin = node.clone()
        assert described(twin) == described(node)
        assert twin is (node.parent.children if node.parent else node.scene.roots)[-1]
        assert [each.world_visible for each in twin.walk()] == [each.world_visible for each in node.walk()]
        twin.remove()


def test_a_clone_may_go_below_its_original_or_become_a_root():
    scene = Scene()
    top = scene.add("top", scene.add("root"))
    leaf = scene.add("leaf", top)
    assert top.clone(parent=leaf).children[0].path == "/root/top/leaf/top/leaf"
    assert leaf.clone(parent=None).path == "/leaf"
    size = len(scene)
    with pytest.raises(ValueError, match="another scene"):
        top.clone(parent=Scene().add())
    assert len(scene) == size


def test_a_deep_chain_is_cloned_hidden_and_walked_without_recursion():
    top = Scene().add_many(np.arange(200_000) - 1)[0].clone()
    top.visible = False
    assert sum(not node.world_visible for node in top.scene) == 200_000


def test_hiding_and_groups_follow_a_random_life(rng):
    scene = Scene()
    nodes, groups = [scene.add()], []
    for step in range(1500):
        node, other = (nodes[index] for index in rng.integers(len(nodes), size=2))
        action = rng.integers(6)
        if step == 700:
            skip_to_last_stamps(scene)
        if action == 0:
            node.visible = not node.visible
        elif action == 1 and node is not other and node not in other.ancestors():
            node.parent = other
        elif action == 2 and len(nodes) < 60:
            node.clone(parent=other)
        elif action == 3:
            node.remove()
        elif action == 4:
            members = [nodes[index] for index in rng.integers(len(nodes), size=5)]
            groups = [*groups[-20:], (scene.group(members), members)]
        if len(scene) < 60:
            scene.add()
        nodes = list(scene)
        expected = [all(above.visible for above in (each, *each.ancestors())) for each in nodes]
        assert scene.group(nodes).world_visible().tolist() == expected
        for group, members in groups[step % 7 :: 7]:
            assert group.alive_mask().tolist() == [member.is_alive for member in members]
            assert list(group.alive()) == [member for member in members if member.is_alive]


@pytest.mark.parametrize("save", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_visibility_and_the_survivors_of_a_group_are_saved(save):
    group = Scene().add_many([-1, 0, -1, -1])
    group.visible = [False, True, True, True]
    group[2].remove()
    loaded = save(group)
    assert loaded.alive_mask().tolist() == [True, True, False, True]
    assert loaded.alive().visible.tolist() == [False, True, True]
    assert loaded.alive().world_visible().tolist() == [False, False, True]


def test_a_group_with_removed_nodes_is_indexed_joined_and_removed():
    scene = Scene()
    group = scene.add_many([-1, 0, -1, -1])
    last = group[3]
    group[0].remove()
    newcomer = scene.add()
    assert group[3] is last
    assert [node.is_alive for node in group] == [False, False, True, True]
    assert (group[::-1] + newcomer + scene.group([])).alive_mask().tolist() == [1, 1, 0, 0, 1]
    assert group[[2, 3]].is_alive
    for use in (group.forwards, lambda: group.visible, lambda: group.translate(X), group.clone):
        with pytest.raises(ValueError, match=r"node 0 .* removed"):
            use()
    with pytest.raises(ValueError, match="different scenes"):
        group + Scene().add()
    (group + group).remove()
    assert list(scene) == [newcomer]


def test_a_walk_visits_once_what_was_there_and_still_is():
    scene = Scene()
    a, b, c = (scene.add(name) for name in "abc")
    below_c = scene.add("d", c)
    seen = []
    for node in scene:
        seen.append(node)
        if node is a:
            a.parent, below_c.parent = b, a
            c.remove()
            scene.add("new", b)
    assert seen == [a, b, below_c]


MOVES = {
    "rotate": ("r", lambda node, r, space: node.rotate(r, space)),
    "translate": ("v", lambda node, v, space: node.translate(v, space)),
    "rotate_around": ("vr", lambda node, v, r: node.rotate_around(v, r)),
    "look_at": ("vv", lambda node, v, up: node.look_at(v, up)),
    "set_world_positions": ("v", lambda node, v: setattr(node, "world_position", v)),
    "set_world_rotors": ("r", lambda node, r: setattr(node, "world_rotor", r)),
}


@pytest.mark.usefixtures("each_build")
@pytest.mark.parametrize("one_for_all", [False, True])
@pytest.mark.parametrize("name", MOVES)
def test_a_group_moves_as_a_loop_over_its_nodes(rng, name, one_for_all):
    kinds, move = MOVES[name]
    for space in [("local",), ("parent",), ("world",)] if name in ("rotate", "translate") else [()]:
        group = random_forest(rng)[rng.integers(40, size=31)]
        twins = copy.deepcopy(group)
        values = [rng.normal(size=(31, 4 if kind == "r" else 3)) for kind in kinds]
        getattr(group, name)(*(rows[0] if one_for_all else rows for rows in values), *space)
        for index, node in enumerate(twins):
            own = [rows[0 if one_for_all else index] for rows in values]
            move(node, *(Rotor3(*row) if len(row) == 4 else row for row in own), *space)
        assert_close(group.world_matrices(), twins.world_matrices(), 0)


def test_a_group_measures_as_its_nodes(rng):
    group, points = random_forest(rng), rng.normal(size=(40, 3))
    for name in ("forward", "up", "right", "world_scale"):
        assert_close(getattr(group, f"{name}s")(), [getattr(node, name) for node in group], 0)
    assert_close(group.to_world(points), [n.to_world(p) for n, p in zip(group, points, strict=True)], 0)
    assert_close(group.to_local(X), [node.to_local(X) for node in group], 0)


@pytest.mark.parametrize(
    ("move", "cause"),
    [
        (lambda group: group.translate(X, "world"), "door"),
        (lambda group: group.rotate_around(Y, Rotor3.random(1)), "door"),
        (lambda group: group.look_at((5, 6, 7)), "door"),
        (lambda group: group.look_at((5, 6, 7), [Y, (0, 0, 0), Y]), "up is zero"),
        (lambda group: group.translate([X, X, (0, np.nan, 0)]), r"vectors\[2\]"),
        (lambda group: group.rotate([(1, 2, 3, 4)] * 2 + [(0, 0, 0, 0)]), r"rotors\[2\]"),
        (lambda group: group.set_parent(group[[1, 0, 0]]), "descendant"),
        (lambda group: group.set_parent(group[:2]), "one parent or 3"),
        (lambda group: setattr(group, "visible", [False, False]), "one flag or 3"),
    ],
)
def test_a_refusal_changes_no_node(move, cause):
    scene = Scene()
    group = scene.group([scene.add(), scene.add(), scene.add(parent=scene.add("door", scale=(1, 0, 1)))])
    before = [described(root) for root in scene.roots]
    with pytest.raises(ValueError, match=cause):
        move(group)
    assert [described(root) for root in scene.roots] == before


def test_a_group_is_reparented_and_cloned(rng):
    hands = random_forest(rng, 8)
    swords = hands.scene.add_many([-1] * 8)
    swords.positions = rng.normal(size=(8, 3))
    before = swords.world_matrices()
    swords.set_parent(hands, keep_world=True)
    assert [sword.parent for sword in swords] == list(hands)
    assert_close(swords.world_matrices(), before, 1e-13)
    assert_close(swords.clone().world_matrices(), before, 1e-13)
    assert {twin.parent for twin in swords.clone(parent=hands[0])} == {hands[0]}
    swords.set_parent(None)
    assert_close(swords.world_positions(), swords.positions, 0)


def test_augmented_assignment_on_a_group():
    group = Scene().add_many([-1, -1])
    start = group.positions
    group.positions += X
    group.positions -= np.array([Y, Z])
    group.scales *= 2
    group.visible &= [True, False]
    assert (group.positions.tolist(), start.any()) == ([[1, -1, 0], [1, 0, -1]], False)
    assert (group[0].scale, group.visible.tolist()) == ((2, 2, 2), [True, False])
    with pytest.raises(ValueError, match="read-only"):
        group.positions[:, 1] += 1
    own = same = group.positions.copy()
    own += 1
    assert own is same
    assert type(start + 1) is type(pickle.loads(pickle.dumps(start))) is np.ndarray


def test_a_weak_reference_lasts_as_long_as_the_node():
    scene = Scene()
    health = weakref.WeakKeyDictionary({scene.add("orc"): 5})
    gc.collect()
    assert health[scene.find("orc")] == 5
    scene.find("orc").remove()
    assert not health
    watchers = [weakref.ref(each) for each in (scene, scene.add(), scene.group([]))]
    del scene
    gc.collect()
    assert [watcher() for watcher in watchers] == [None] * 3


FORK_WHILE_SWEEPING = """
import os, signal, threading, numpy as np
from rotorkit import Scene
group = Scene().add_many((np.arange(200_000) - 1) // 4)
def sweep():
    while True:
        group[0].position = (1, 0, 0)
        group.gl_matrices()
group[0].position = (1, 0, 0)
threading.Thread(target=sweep, daemon=True).start()
for _ in range(10):
    if not (child := os.fork()):
        signal.alarm(20)
        os._exit(int(group[-1].world_position != (1, 0, 0) or (group.gl_matrices()[:, 3, 0] != 1).any()))
    if os.waitpid(child, 0)[1]:
        os._exit(1)
os._exit(0)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_a_child_forked_during_a_sweep_reads_the_scene():
    subprocess.run([sys.executable, "-W", "ignore", "-c", FORK_WHILE_SWEEPING], check=True, timeout=120)
