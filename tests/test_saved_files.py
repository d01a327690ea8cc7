"""Values beyond the scene's that users may have stored. scene/test_saving.py holds a saved game."""

import copy
import json
import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

from rotorkit import OrbitCamera, nd
from rotorkit.render import Grid
from support.saved_fight import fight_on, make_fight
from support.saved_things import DATA, make_circle, make_things, play_on

# Written once from stored_values(). Never write it again: every later release must open these very bytes.
FORMAT_1 = Path(__file__).parent / "data" / "camera_and_multivector_format_1.pickle"


def stored_values():
    camera = OrbitCamera(target=(1, 2, 3), distance=7, mode="turntable", smoothing=0.5, up=(0, 0, 1))
    camera.orbit(0.4, 0.2)
    camera.update(0.25)
    return camera, camera.view, nd.Algebra.spacetime().from_rapidity((1, 0, 0), 0.5)


def test_format_1_still_opens():
    (camera, view, boost), (new_camera, new_view, new_boost) = (
        pickle.loads(FORMAT_1.read_bytes()),
        stored_values(),
    )
    for each in (camera, new_camera):
        assert each.update(0.25)
    np.testing.assert_allclose(camera.view_matrix, new_camera.view_matrix, rtol=0, atol=1e-13)
    assert view.position.isclose(new_view.position, 1e-13)
    assert boost.isclose(new_boost, 1e-14)


def assert_same_results(seen, expected):
    assert seen.keys() == expected.keys()
    for name, value in expected.items():
        if np.asarray(value).dtype.kind == "f":
            np.testing.assert_allclose(seen[name], value, rtol=0, atol=1e-12, err_msg=name)
        else:
            assert seen[name] == value, name


def assert_the_door_opens(rig):
    door = rig.nodes[0]
    door.data.update(0.5)
    assert door.position == (2, 0, 0)


@pytest.mark.parametrize("path", sorted(DATA.glob("things_format_*.pickle")), ids=lambda path: path.stem)
def test_released_models_and_players_open_and_compute_what_they_did(path):
    with path.open("rb") as file:
        things, circle = pickle.load(file), pickle.load(file)
    saved_again = pickle.dumps(things)
    expected = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    assert_same_results(play_on(things), expected)
    assert_same_results(play_on(pickle.loads(saved_again)), expected)
    assert_the_door_opens(circle)


def test_a_fight_saved_in_format_2_goes_on_as_it_did():
    expected = json.loads((DATA / "fight_format_2.json").read_text(encoding="utf-8"))
    assert_same_results(fight_on(pickle.loads((DATA / "fight_format_2.pickle").read_bytes())), expected)
    assert_same_results(fight_on(pickle.loads(pickle.dumps(make_fight()))), fight_on(make_fight()))


def test_they_pickle_as_plain_values_under_public_names():
    things = make_things()
    del things["part"], things["weights"]  # A live array of the user's stays an array.
    opcodes = pickletools.genops(pickle.dumps((things, make_fight()), 3))
    modules = {argument.split()[0] for opcode, argument, _ in opcodes if opcode.name == "GLOBAL"}
    assert {name for name in modules if "._" in name or not name.startswith("rotorkit")} == {
        "rotorkit.scene._saving"
    }


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_circle_through_the_scene_loads_from_wherever_it_is_entered(clone):
    assert_the_door_opens(clone(make_circle()))
    expected = play_on(make_things())
    for entry in ("player", "model", "rig", "animation", "skin"):
        things = make_things()
        game = things["scene"].find("game").data
        model = game["model"]
        first = game | {"rig": model.rig, "animation": model.animations[1], "skin": model.skins[0]}
        assert_same_results(play_on(clone((first[entry], things))[1]), expected)


def test_models_that_shared_their_files_content_still_do():
    model = make_things()["crowd"]
    copies = [model.instantiate() for _ in range(2)]
    first, second = pickle.loads(pickle.dumps(copies))
    assert first._blueprint is second._blueprint
    assert not first.parts[0].mesh.positions.flags.writeable


def test_a_newer_format_is_refused():
    version, plain, added = Grid().__getstate__()
    with pytest.raises(ValueError, match=f"format {version + 1}"):
        object.__new__(Grid).__setstate__((version + 1, plain, added))
