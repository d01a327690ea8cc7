"""The viewer with slow files, and with what extensions and strangers put into files."""

import itertools
import sys
import threading
import time
from types import SimpleNamespace

import pytest

from rotorkit import gltf
from rotorkit_demos.cli import main
from support.apps import open_viewer
from support.gltf_files import level_file, triangle_file

LEVEL = """\
Nodes: 3
  0 trees  (2 triangles, in 2 instances, extras {"sways": true})
  1 ghost  (1 triangle, 2 morph targets, hidden, extras {"health": [3]})
  2 (unnamed)  (2 triangles)
Scenes: 2
  0 day
  1 night
Clips: 1
  0 (unnamed)  (1.00 s, 3 channels)
"""


@pytest.fixture
def view(gl, monkeypatch):
    return lambda *words: open_viewer(gl, monkeypatch, words, (320, 240))


@pytest.fixture
def gate(monkeypatch):
    """Files named slow stop at 40% until it is set."""
    gate, load = threading.Event(), gltf.load

    def slowly(path, progress, **options):
        while path.stem == "slow" and not gate.wait(0.01):
            progress(0.4)
        return load(path, progress=progress, **options)

    monkeypatch.setattr(gltf, "load", slowly)
    yield gate
    gate.set()


def run_until(app, condition):
    """As a window does: frames come only while the app asks for them."""
    deadline = time.monotonic() + 20
    while not condition():
        assert app.next_frame_in == 0 and time.monotonic() < deadline
        app.update(0.01)
        app.to_image()
        app._is_stale = False


def test_a_slow_drop_shows_progress_while_the_old_model_plays_on(view, gate, tmp_path):
    app = view(level_file().save(tmp_path))
    app.key("space")
    app.drop([triangle_file().save(tmp_path, "slow.glb")])
    run_until(app, lambda: "Opening slow.glb: 40%" in app._current_message() and app.page.player.time > 0.05)
    assert app.page.title == "model.gltf"
    app.key("space")
    gate.set()
    run_until(app, lambda: app.page.title == "slow.glb")
    assert (len(app.page.renderer.drawables), app.page.animated) == (1, False)


def test_meshes_are_uploaded_over_several_frames(view, tmp_path, monkeypatch):
    app = view(triangle_file().save(tmp_path))
    clock = SimpleNamespace(monotonic=itertools.count(0, 0.06).__next__)  # Room for one part a frame.
    monkeypatch.setattr("rotorkit_demos.view._dropping.time", clock)
    app.drop([level_file().save(tmp_path, "level.glb")])
    run_until(app, lambda: "Uploading level.glb: 67%" in app._current_message())
    assert [each.visible for each in app.page.renderer.drawables] == [True, False, False]
    run_until(app, lambda: app.page.title == "level.glb")
    assert len(app.page.renderer.drawables) == 1


def test_a_second_drop_ends_the_first(view, gate, tmp_path):
    app = view(triangle_file().save(tmp_path))
    app.drop([triangle_file().save(tmp_path, "slow.glb")])
    app.drop([triangle_file().save(tmp_path, "quick.glb")])
    run_until(app, lambda: app.page.title == "quick.glb")
    assert not app.page.animated


@pytest.mark.parametrize("on_terminal", [False, True])
def test_a_slow_file_on_the_command_line_shows_progress(gate, tmp_path, capsys, monkeypatch, on_terminal):
    monkeypatch.setattr("rotorkit_demos.view._opening.QUIET_SECONDS", 0.2)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    threading.Timer(0.6, gate.set).start()
    assert main(["view", str(triangle_file().save(tmp_path, "slow.glb")), "--tree"]) == 0
    shown = capsys.readouterr().err
    assert shown.startswith("Opening slow.glb: 40%") and shown.endswith(" \r" if on_terminal else "%\n")


def test_the_tree_shows_instances_visibility_extras_and_scenes(tmp_path, capsys):
    assert main(["view", str(level_file().save(tmp_path)), "--tree"]) == 0
    assert capsys.readouterr().out == LEVEL


def test_a_scene_is_chosen_and_an_instance_is_named_by_its_node(view, tmp_path):
    path = level_file().save(tmp_path)
    assert [len(view(path, "--scene", name).page.model.parts) for name in ("night", "1", "0")] == [1, 1, 3]
    page = view(path).page
    page.on_click(*page.camera.project((0.2, 5.2, 0))[:2])
    assert "instance of node 0" in str(page.readout()) and "trees" in str(page.readout())


@pytest.mark.parametrize(
    "text", ["\x1b[38;2;" + "9" * 5000 + ";0;0m", "long" * 250_000], ids=["markup", "long"]
)
def test_text_from_a_dropped_file_is_harmless(view, tmp_path, capsys, text):
    app, named, refused = view(triangle_file().save(tmp_path)), triangle_file(), triangle_file()
    refused.json["extensionsRequired"] = [text]
    app.drop([refused.save(tmp_path, "refused.glb")])
    run_until(app, lambda: "rotorkit lacks" in app._current_message())
    shown = [app._current_message()]
    named.json["nodes"][0].update(name=text, extras=text)
    named.animation((0, "scale", [0], [(1, 1, 1)], "STEP"), (0, text, [0], [0], "STEP"), name=text)
    path = named.save(tmp_path, "named.glb")
    app.drop([path])
    run_until(app, lambda: app.page.title == "named.glb")
    app.to_image()
    main(["view", str(path), "--tree"])
    main(["view", str(path), "--clip", "none such"])
    shown += [*app._current_message().split("\n"), *"".join(capsys.readouterr()).split("\n")]
    assert all(line.isprintable() and len(line) < 500 for line in shown)
