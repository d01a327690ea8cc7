import numpy as np
import pytest

from rotorkit import Scene, batch
from support.rotations import X, Y, assert_close, turn

pytestmark = pytest.mark.usefixtures("each_build")


@pytest.fixture(params=[1, 3, 4, 7])
def group(request):
    group = Scene().add_many(np.arange(request.param) - 1)
    group.positions, group.rotors = X, batch.random(request.param, seed=1)
    return group


def test_rows_are_normalised_and_one_row_serves_all(group):
    group.rotors = np.full((len(group), 4), 1e200)
    assert_close(group.rotors, 0.5)
    group.rotors, group.scales = turn(Y, 30), 2
    assert {(node.rotor, node.scale) for node in group} == {(turn(Y, 30), (2, 2, 2))}
    group.scales = np.arange(len(group), dtype=np.float32)[:, None]
    assert group[-1].scale == (len(group) - 1,) * 3


def test_world_rotors_agree_with_the_nodes(group):
    assert_close(group.world_rotors(), [node.world_rotor for node in group], 0)


@pytest.mark.parametrize(
    ("name", "bad"),
    [("rotors", 0), ("rotors", np.nan), ("rotors", np.inf), ("positions", np.nan), ("scales", -np.inf)],
)
def test_one_bad_row_is_named_and_none_is_stored(group, name, bad):
    group[-1].name = "tail"
    before = getattr(group, name)
    values = np.ones_like(before)
    values[-1] = bad
    with pytest.raises(ValueError, match=rf"{name}\[{len(group) - 1}\].*tail"):
        setattr(group, name, values)
    assert np.array_equal(getattr(group, name), before)


@pytest.mark.parametrize("method", ["gl_matrices", "world_matrices"])
def test_out_is_filled_whatever_its_strides_or_refused(group, method):
    read = getattr(group, method)
    expected = read()
    unaligned = np.zeros(expected.nbytes + 1, np.uint8)[1:].view(expected.dtype).reshape(expected.shape)
    for out in (np.zeros_like(expected), np.zeros_like(expected, order="F")[::-1], unaligned):
        assert read(out=out) is out
        assert np.array_equal(out, expected)
    frozen = np.broadcast_to(expected.dtype.type(0), expected.shape)
    for out in (frozen, np.zeros_like(expected[1:]), np.zeros_like(expected, np.float16), bytearray(999)):
        with pytest.raises((TypeError, ValueError), match="out"):
            read(out=out)


def test_indexing():
    group = Scene().add_many([-1] * 4)
    nodes = list(group)
    assert group[-1] is nodes[3]
    assert list(group[1::2]) == list(group[[1, 3]]) == list(group[np.arange(4) % 2 == 1]) == nodes[1::2]
    for index in (4, -5, 2**70, [4]):
        with pytest.raises(IndexError):
            group[index]


def test_an_empty_group():
    group = Scene().add_many([])
    group.rotors, group.positions = np.empty((0, 4)), []
    assert group.gl_matrices().shape == (0, 4, 4)


def test_a_number_of_nodes_is_added_side_by_side():
    scene = Scene()
    top = scene.add()
    assert [node.parent for node in scene.add_many(np.int8(3), top)] == [top] * 3
    assert [node.parent for node in scene.add_many(2)] == [None] * 2
    assert (len(scene.add_many(0)), len(scene)) == (0, 6)


def test_a_group_gets_a_child_for_each_of_its_nodes():
    scene = Scene()
    hands = scene.add_many(40)
    hands.positions, hands.visible = np.arange(120).reshape(40, 3), np.arange(40) != 5
    hands[10:30].remove()  # Their rows are used again, and the scene must still grow.
    hosts = hands.alive()[[*range(20), *range(19, -1, -1)] * 2]
    guns = scene.add_many(hosts)
    assert [gun.parent for gun in guns] == list(hosts)
    np.testing.assert_array_equal(guns.world_positions(), hosts.positions)
    np.testing.assert_array_equal(guns.world_visible(), hosts.visible)
    for error, words, arguments in [
        (ValueError, "node 10 of this group has been removed", [hands]),
        (ValueError, "another scene", [Scene().add_many(1)]),
        (TypeError, "no other parent", [hosts, hosts[0]]),
    ]:
        with pytest.raises(error, match=words):
            scene.add_many(*arguments)
    assert len(scene) == 100


def test_a_mask_of_any_stride_picks_what_a_list_would(rng):
    group = Scene().add_many(50)
    group[7].remove()
    mask = (rng.random(100) < 0.5)[::-2]
    mask[7] = True
    assert group[mask].alive_mask().tolist() == [place != 7 for place in np.flatnonzero(mask)]
    assert list(group[mask].alive()) == list(group[mask.tolist()].alive())
    assert len(group[mask & False]) == 0
    with pytest.raises(IndexError):
        group[mask[1:]]


@pytest.mark.parametrize(
    "parents", [[0], [-1, 1], [-1, 2, 0], [-2], [-1, 2**40], [[-1]], [-1.0], None, "0", -1, 2**70, 2.0, True]
)
def test_bad_parent_indices_add_nothing(parents):
    scene = Scene()
    with pytest.raises((TypeError, ValueError), match="parents"):
        scene.add_many(parents)
    assert len(scene) == 0
