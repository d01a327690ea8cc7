import copy
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

from rotorkit import Bivector3, Rotor3, RotorSpline, Scene, Transform, Vec3, Versor3
from support.rotations import X, Y, Z, assert_close, turn

# Written once from saved_game(). Never write it again: every later release must open these very bytes.
FORMAT_1 = Path(__file__).parents[1] / "data" / "saved_game_format_1.pickle"


def saved_game():
    scene = Scene()
    gone = scene.add("gone")
    gun = scene.add("gun", position=(0, 1, 0), rotor=Rotor3(0.5, 0.5, 0.5, 0.5), scale=(1, -2, 3))
    ship = scene.add("船", position=(10, 0, 0), scale=2)
    gun.set_parent(ship)
    lost = scene.group([gone, ship])
    gone.remove()
    drones = scene.add_many([-1, 0], parent=ship)
    drones.positions = [X, Z]
    gun.data = {"aims_at": drones[1], "rounds": 7}
    values = [Vec3(1, 2, 3), Bivector3(4, 5, 6), Rotor3(0, 0, 1, 0), Versor3.mirror(X), Transform(Y, scale=2)]
    spline = RotorSpline([0, 2], [turn(Z, 0), turn(Z, 80)])
    return {
        "gun": gun,
        "scene": scene,
        "drones": drones,
        "dead": (gone, lost),
        "values": values,
        "spline": spline,
    }


def assert_is_the_saved_game(game):
    scene, gun, drones = game["scene"], game["gun"], game["drones"]
    assert scene.format_tree() == "船\n  gun\n  (unnamed)\n    (unnamed)"
    assert gun is scene.find("船/gun")
    assert gun.transform == Transform((0, 1, 0), Rotor3(0.5, 0.5, 0.5, 0.5), (1, -2, 3))
    assert gun.data == {"aims_at": drones[1], "rounds": 7}
    assert_close(drones.world_positions(), [(12, 0, 0), (12, 0, 2)], 0)
    assert not any(handle.is_alive for handle in game["dead"])
    assert game["values"] == saved_game()["values"]
    assert_close(game["spline"].at(0.5), turn(Z, 20))


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickle(protocol):
    assert_is_the_saved_game(pickle.loads(pickle.dumps(saved_game(), protocol)))


def test_a_deep_copy_is_independent():
    game = saved_game()
    twin = copy.deepcopy(game)
    game["gun"].data["rounds"] = 0
    game["gun"].parent.remove()
    assert_is_the_saved_game(twin)


def test_shallow_copies_share_data_but_not_poses():
    gun = saved_game()["gun"]
    twin = copy.copy(gun.scene).find("gun")
    twin.position = X
    assert twin.data is gun.data
    assert gun.position == Y
    assert copy.copy(gun) is gun


def test_format_1_still_opens():
    assert_is_the_saved_game(pickle.loads(FORMAT_1.read_bytes()))


def test_a_pickle_names_only_lasting_things():
    opcodes = pickletools.genops(pickle.dumps(saved_game(), 2))
    modules = {argument.split()[0] for opcode, argument, _ in opcodes if opcode.name == "GLOBAL"}
    assert modules == {"rotorkit", "rotorkit.scene._saving"}


def test_an_empty_scene():
    assert len(pickle.loads(pickle.dumps(Scene()))) == 0


@pytest.mark.parametrize(
    ("version", "damage", "cause"),
    [(3, {}, "format 3"), (1, {"parents": [3, 0, 0, 0]}, "parents"), (1, {"rotors": np.zeros(16)}, "zero")],
)
def test_newer_or_damaged_saves_are_refused(version, damage, cause):
    restore, (_, tree), _ = saved_game()["scene"].__reduce__()
    with pytest.raises(ValueError, match=cause):
        restore(version, tree | damage)
