"""Crowds against their members, and what is refused."""

import math
import pickle

import numpy as np
import pytest

from rotorkit import Rotor3, Scene, Vec3, ik
from rotorkit._core.lanes._dispatch import available_builds
from rotorkit.ik import _solvers
from support.chains import PARENT_SCALES, Z, line_of, random_parent, random_rotor

COUNT = 150


def crowd(count=COUNT):
    """Four groups: each joint of many limbs, all different."""
    rng, scene = np.random.default_rng(1), Scene()
    scales = [*PARENT_SCALES, 0]
    limbs = [line_of(rng.normal(size=(4, 3)), random_parent(rng, scales[i % 8], scene)) for i in range(count)]
    joints = [scene.group([limb[j] for limb in limbs]) for j in range(4)]
    for group in joints:
        group.rotors = rng.normal(size=(count, 4))
    return joints


def poses(joints):
    return np.array([group.rotors for group in joints])


def limited(joints):
    return ik.Chain(joints, {joints[0]: ik.Cone((0, 1, 0), 2, (-1, 1)), joints[2]: ik.Hinge(Z, -1, 2)})


@pytest.mark.parametrize("each_its_own", [False, True])
def test_a_crowd_and_its_members_give_the_same_poses(rng, each_its_own):
    together, apart = crowd(), crowd()
    chain, chains = limited(together), [limited(limb) for limb in zip(*apart, strict=True)]
    points, poles, ups = rng.normal(size=(3, COUNT, 3))
    weights, amounts = rng.choice([0, 0.4, 1, 1], (2, COUNT))
    attitudes = [random_rotor(rng) for _ in range(COUNT)]
    if not each_its_own:
        weights[0], amounts[0] = 1, 0.2
    columns = [points, poles, ups, weights, amounts, attitudes]

    def solve(joints, chain, point, pole, up, weight, amount, attitude):
        reached = ik.two_bone(joints[0], joints[1], joints[3], point, pole, weight, amount)
        ik.aim(joints[2], point, pole, up, amount, weight)
        return reached, chain.solve(pole, attitude)

    reached, left = solve(together, chain, *(values if each_its_own else values[0] for values in columns))
    expected = [
        solve(limb, chains[i], *(values[i * each_its_own] for values in columns))
        for i, limb in enumerate(zip(*apart, strict=True))
    ]
    assert reached.dtype == bool and reached.any()
    assert list(zip(reached, left, strict=True)) == expected
    assert (poses(together) == poses(apart)).all()


def test_no_bit_of_a_pose_depends_on_the_rows_beside_it(rng):
    points, poles = rng.normal(size=(2, COUNT, 3))

    def solved_by(build):
        joints = crowd()
        _solvers.use_kernels(build)
        try:
            ik.two_bone(*joints[:3], points, poles, weight=0.5)
            ik.aim(joints[3], points, up=poles, weight=0.5)
        finally:
            _solvers.use_kernels()
        return poses(joints)

    alone = solved_by("scalar")
    for build in available_builds():
        assert np.array_equal(solved_by(build), alone)


def test_rows_below_one_another_and_repeated_rows_are_solved_in_order(rng):
    offsets, order = rng.normal(size=(100, 3)), [*range(100), *rng.integers(0, 100, 100)]
    together, apart = line_of(offsets), line_of(offsets)
    ik.aim(together[0].scene.group([together[i] for i in order]), (5, 5, 5), weight=0.5)
    for i in order:
        ik.aim(apart[i], (5, 5, 5), weight=0.5)
    assert [node.rotor for node in together] == [node.rotor for node in apart]


def test_empty_groups_and_other_kinds_of_array():
    empty = crowd(0)
    assert ik.two_bone(*empty[:3], np.empty((0, 3)), weight=[]).shape == (0,)
    assert limited(empty).solve((1, 2, 3)).shape == (0,)
    ik.aim(empty[0], [])
    results = []
    whole = np.arange(9).reshape(3, 3)
    for targets in (whole, np.asfortranarray(whole, np.float32), [Vec3(*row) for row in whole]):
        joints = crowd(3)
        ik.two_bone(*joints[:3], targets, weight=np.array([True, False, True]))
        results.append(poses(joints))
    assert (results[0] == results[1]).all() and (results[0] == results[2]).all()


def test_a_crowd_plays_on_as_its_members_are_removed(rng):
    together, apart = crowd(20), list(zip(*crowd(20), strict=True))
    chain, chains = limited(together), [limited(limb) for limb in apart]
    while apart:
        point = rng.normal(size=3)
        chain.solve(point)
        ik.two_bone(*chain.nodes[:3], -point, weight=0.5)
        for each in chains:
            each.solve(point)
            ik.two_bone(*each.nodes[:3], -point, weight=0.5)
        assert (
            poses(chain.nodes) == np.array([[node.rotor for node in limb] for limb in apart]).swapaxes(0, 1)
        ).all()
        gone = rng.integers(len(apart))
        chain.nodes[rng.integers(4)][gone].remove()
        del apart[gone], chains[gone]
        chain = pickle.loads(pickle.dumps(chain)).alive()
    assert chain.solve((0, 0, 0)).shape == (0,)


def test_rows_with_different_numbers_of_twist_joints(rng):
    scene = Scene()
    lines = [line_of(rng.normal(size=(size, 3)), random_parent(rng, 1, scene)) for size in (3, 7, 4, 3, 6)]
    limbs = [(line[0], line[len(line) // 2], line[-1]) for line in lines]
    joints = [scene.group(nodes) for nodes in zip(*limbs, strict=True)]
    for group in joints:
        group.rotors = rng.normal(size=(5, 4))
    targets = joints[2].world_positions()
    joints[0].rotors, joints[1].rotors = rng.normal(size=(2, 5, 4))
    assert ik.two_bone(*joints, targets).all()
    np.testing.assert_allclose(joints[2].world_positions(), targets, rtol=0, atol=1e-11)


def test_a_limit_finds_its_group_by_the_nodes_in_it():
    joints, hinge = crowd(3), ik.Hinge(Z, 0, 1)
    assert ik.Chain(joints, {joints[1][:]: hinge}).limits == {joints[1]: hinge}


HERE, BAD_LAST_ROW = (1, 0, 0), [(1, 0, 0), (1, 0, 0), (1, math.nan, 0)]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda a, b, c: ik.two_bone(a, b, c, BAD_LAST_ROW), ValueError, r"target\[2\] must be finite"),
        (lambda a, b, c: ik.two_bone(a, b, c, HERE, BAD_LAST_ROW), ValueError, r"pole\[2\]"),
        (lambda a, b, c: ik.two_bone(a, b, c, HERE, weight=[1, 1, 2]), ValueError, r"weight\[2\]"),
        (lambda a, b, c: ik.two_bone(a, b, c, HERE, soften=math.nan), ValueError, "soften"),
        (lambda a, b, c: ik.two_bone(a, b, c, [HERE] * 2), ValueError, r"shape \(3, 3\)"),
        (lambda a, b, c: ik.two_bone(a, b, c, "up"), TypeError, "target"),
        (lambda a, b, c: ik.two_bone(a, b, c[[0, 1, 1]], HERE), ValueError, "row 2 are no chain"),
        (lambda a, b, c: ik.two_bone(a, b[:2], c, HERE), ValueError, "middle has 2 nodes"),
        (lambda a, b, c: ik.two_bone(a, b[0], c, HERE), TypeError, "middle must be a NodeGroup"),
        (lambda a, b, c: ik.two_bone(a, b, crowd(3)[2], HERE), ValueError, "different scenes"),
        (lambda a, b, c: ik.two_bone(a[0], c[0], b[0], HERE), ValueError, "joint1.* is not below .*joint2"),
        (lambda a, b, c: ik.two_bone(a[0], b[0], b[0], HERE), ValueError, "no chain"),
        (lambda a, b, c: ik.two_bone(a[0], b[0], None, HERE), TypeError, "end must be a Node"),
        (lambda a, b, c: ik.two_bone(a[0], b[0], c[0], BAD_LAST_ROW[2]), ValueError, "target"),
        (lambda a, b, c: ik.aim(a, BAD_LAST_ROW), ValueError, r"target\[2\]"),
        (lambda a, b, c: ik.aim(a, HERE, forward=(0, 0, 0)), ValueError, "forward is zero"),
        (lambda a, b, c: ik.aim(a[0], HERE, up=(0, 0, 0)), ValueError, "up is zero"),
        (lambda a, b, c: ik.aim(a[0], HERE, max_angle=-1), ValueError, "max_angle must be 0 or more"),
        (lambda a, b, c: ik.aim([a[0]], HERE), TypeError, "node must be"),
        (lambda a, b, c: ik.Chain([a, b, c]).solve(BAD_LAST_ROW), ValueError, r"target\[2\]"),
        (lambda a, b, c: ik.Chain([a, b, c]).solve(HERE, np.zeros((3, 4))), ValueError, r"rotor\[0\]"),
        (lambda a, b, c: ik.Chain([a[0], b[0]]).solve(HERE, (1, 0, 0, 0)), TypeError, "Rotor3"),
        (lambda a, b, c: ik.Chain([a[0]]), ValueError, "at least two"),
        (lambda a, b, c: ik.Chain(a[0]), TypeError, "sequence"),
        (lambda a, b, c: ik.Chain([b, a]), ValueError, "no chain"),
        (lambda a, b, c: ik.Chain([a, b], {c: ik.Hinge(Z)}), ValueError, "not in the chain"),
        (lambda a, b, c: ik.Chain([a, b], {a: (0, 1)}), TypeError, "Hinge or a Cone"),
    ],
)
def test_a_refused_call_names_the_cause_and_changes_nothing(call, error, words):
    joints = crowd(3)[:3]
    before = poses(joints)
    with pytest.raises(error, match=words):
        call(*joints)
    assert (poses(joints) == before).all()


@pytest.mark.parametrize("words", ["removed", "no chain"])
@pytest.mark.parametrize("as_groups", [False, True])
def test_a_node_that_was_removed_or_moved_away_is_refused(as_groups, words):
    groups = crowd(3)[:3]
    last = [group[2] for group in groups]
    joints = groups if as_groups else last
    chain, before = ik.Chain(joints), poses(groups[:2])
    last[2].remove() if words == "removed" else last[2].set_parent(None)
    calls = [lambda: ik.two_bone(*joints, HERE), lambda: chain.solve(HERE, Rotor3.identity())]
    if words == "removed":
        calls.append(lambda: ik.aim(joints[2], HERE))
    for call in calls:
        with pytest.raises(ValueError, match=words):
            call()
    assert (poses(groups[:2]) == before).all()
