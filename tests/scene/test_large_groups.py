"""Groups big enough for the second thread, streaming stores and the sorting of rows."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from rotorkit import Scene, batch
from rotorkit.scene._graph import rows_of
from support.rotations import X, assert_close, to_scipy

pytestmark = pytest.mark.usefixtures("each_build")
COUNT = 45_003


def expected_gl(parents, positions, rotors, scales):
    """By pointer jumping: each round doubles the length of chain that a matrix covers."""
    matrices = np.tile(np.eye(4), (len(parents) + 1, 1, 1))
    matrices[:-1, :3, :3] = to_scipy(rotors).as_matrix() * scales[:, None]
    matrices[:-1, :3, 3] = positions
    above = np.append(parents, -1)
    while (above >= 0).any():
        matrices, above = matrices[above] @ matrices, above[above]
    return matrices[:-1].swapaxes(1, 2)


def assert_frame(group, parents, positions, rotors, scales):
    expected = expected_gl(parents, positions, rotors, scales)
    np.testing.assert_allclose(group.gl_matrices(), expected, rtol=1e-7, atol=1e-9)
    np.testing.assert_allclose(group.world_matrices(), expected.swapaxes(1, 2), rtol=0, atol=1e-9)


def scatter(group, rng):
    """Rebuilds a flat group as a random tree, and returns the parents."""
    order, parents = rng.permutation(len(group)), np.full(len(group), -1)
    parents[order[1:]] = order[rng.integers(np.arange(1, len(group)))]
    for i in order[1:]:
        group[i].set_parent(group[parents[i]])
    return parents


@pytest.mark.parametrize("shape", ["tree", "chain", "scattered"])
def test_frames_after_whole_partial_and_single_writes(rng, shape):
    parents = {"tree": (np.arange(COUNT) - 1) // 4, "chain": np.arange(COUNT) - 1}.get(shape)
    group = Scene().add_many(np.full(COUNT, -1) if parents is None else parents)
    parents = scatter(group, rng) if parents is None else parents
    positions, rotors, scales = rng.uniform(-1, 1, (COUNT, 3)), batch.random(COUNT, rng), np.ones((COUNT, 3))
    group.positions, group.rotors = positions, rotors
    assert_frame(group, parents, positions, rotors, scales)
    for chosen in (rng.permutation(COUNT), np.arange(5, COUNT, 100), [int(np.argmin(parents))]):
        rotors[chosen] = group[chosen].rotors = batch.random(len(chosen), rng)
        assert_frame(group, parents, positions, rotors, scales)
    scales[3] = group[3].scale = (1, -2, 1)
    assert_frame(group, parents, positions, rotors, scales)


def test_sorting_the_rows_changes_nothing_that_a_user_sees(rng):
    scene = Scene()
    gone = scene.add_many([-1] * 50)
    group = scene.add_many(np.full(10_000, -1))
    for node in list(gone):
        node.remove()
    scatter(group, rng)
    group.positions = rng.random((10_000, 3))
    few, held = group[::7], group[123]
    held.name, held.data = "held", [1]

    def appearance():
        return few.positions.tolist(), held.world_rotor, held.children, held.path, pickle.dumps(scene)

    before, rows = appearance(), rows_of(group)
    group.gl_matrices()
    assert (rows_of(group) != rows).any()
    assert appearance() == before
    assert (scene.find("held"), held.data, gone.is_alive, few.is_alive) == (group[123], [1], False, True)
    assert_close(scene.add_many([-1] * 60, parent=held).world_positions(), [held.world_position] * 60)
    few[5].remove()
    assert not few.is_alive


def test_the_last_write_to_a_node_that_is_listed_twice_wins(rng):
    group = Scene().add_many(np.full(COUNT // 2, -1))
    rotors = batch.random(2 * len(group), rng)
    group[np.tile(np.arange(len(group)), 2)].rotors = rotors
    assert np.array_equal(group.rotors, rotors[len(group) :])


@pytest.mark.parametrize("row", [0, COUNT - 1])
def test_a_bad_row_on_either_thread_refuses_the_whole_write(row):
    group, rotors = Scene().add_many(np.full(COUNT, -1)), batch.random(COUNT, seed=1)
    rotors[row] = np.nan
    with pytest.raises(ValueError, match=rf"rotors\[{row}\]"):
        group.rotors = rotors
    assert (group.rotors == (1, 0, 0, 0)).all()


def test_an_out_that_is_not_aligned_for_streaming():
    group = Scene().add_many(np.full(COUNT, -1))
    group.positions = X
    out = np.zeros(16 * COUNT + 1, np.float32)[1:].reshape(COUNT, 4, 4)
    assert np.array_equal(group.gl_matrices(out), group.gl_matrices())


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_long_arrays_agree_with_short_ones(rng, dtype):
    a, b = (batch.random(COUNT, rng).astype(dtype) for _ in range(2))
    pieces = [batch.slerp(a[i : i + 1000], b[i : i + 1000], 0.3) for i in range(0, COUNT, 1000)]
    assert np.array_equal(batch.slerp(a, b, 0.3), np.vstack(pieces))


def test_settings_in_the_environment():
    code = (
        "from rotorkit._core.lanes import _dispatch; from rotorkit.batch import _rowwise; "
        "print(_rowwise._kernels.__name__, _dispatch.may_use_second_thread())"
    )
    environment = {**os.environ, "ROTORKIT_KERNELS": "portable", "ROTORKIT_THREADS": "1"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.split() == ["rotorkit.batch._kernels_portable", "False"]
