import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from rotorkit.app import App
from rotorkit.app._captions import page_hints
from rotorkit_demos.cli import main
from support.apps import open_viewer
from support.gltf_files import GltfFile, character_file, triangle_file
from support.window import Driver

TREE = """\
Nodes: 5
  0 root
    1 hip  (joint)
      2 knee  (joint)
    3 body  (2 triangles, skinned, 1 morph target)
  4 (unnamed)  (2 triangles)
Clips: 2
  0 bend  (2.00 s, 2 channels)
  1 hop  (1.00 s, 1 channel)
"""


@pytest.fixture
def character(tmp_path):
    file = character_file()
    file.json["meshes"][0]["primitives"][0]["material"] = file.add("materials", doubleSided=True)
    return str(file.save(tmp_path, "character.glb"))


def test_tree_prints_the_hierarchy_and_clips_without_gl(character):
    program = (
        "import moderngl, sys; moderngl.create_context = None; from rotorkit_demos.cli import main;"
        "status = main(); assert 'pyglet' not in sys.modules; sys.exit(status)"
    )
    result = subprocess.run(
        [sys.executable, "-c", program, "view", character, "--tree"], capture_output=True, text=True
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, TREE, "")


def test_tree_survives_names_that_the_terminal_cannot_show(tmp_path):
    file = GltfFile()
    file.node(name="腕\x1b[2J")
    command = [sys.executable, "-m", "rotorkit_demos", "view", "--tree", file.save(tmp_path)]
    output = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "ascii"}, text=True)
    assert "  0 \\u8155 [2J\n" in output


def test_a_mistake_gets_one_line_with_the_cause_and_the_remedy(character, tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("hello")
    vast = triangle_file()
    vast.json["nodes"][0]["scale"] = [1e300] * 3
    for words, message in [
        ([vast.save(tmp_path, "vast.glb")], "too large or too far out to be drawn; scale it down"),
        ([tmp_path / "gone.glb"], "gone.glb: no such file; check the path"),
        ([tmp_path / "notes.txt"], "not a glTF file; export the model as glTF 2.0"),
        ([character, "--clip", "run"], "one of: 0 'bend', 1 'hop'"),
        ([character, "--clip", "2"], "there is no clip '2'"),
        ([triangle_file().save(tmp_path), "--clip", "0"], "no clips; leave out --clip"),
    ]:
        assert main(["view", *map(str, words)]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line


def screenshot(folder, *words):
    assert main(["view", *map(str, words), "--size", "240x160", "--screenshot", str(folder / "out.png")]) == 0
    with Image.open(folder / "out.png") as image:
        return np.asarray(image)


def test_clip_takes_a_name_or_an_index_and_time_poses_it(gl, character, tmp_path):
    by_name = screenshot(tmp_path, character, "--clip", "hop", "--time", 0.5)
    assert (by_name == screenshot(tmp_path, character, "--clip", 1, "--time", 1.5)).all()
    assert (by_name != screenshot(tmp_path, character, "--clip", 1)).any()


def test_a_missing_texture_is_one_warning_and_the_model_shows(gl, tmp_path, capsys):
    file = GltfFile()
    file.textured_square("skin.png")
    assert screenshot(tmp_path, file.save(tmp_path))[80, 120].min() > 150
    (line,) = capsys.readouterr().err.splitlines()
    assert "warning" in line and "skin.png" in line


def test_an_empty_file_shows_the_grid_alone(gl, tmp_path):
    assert 40 < screenshot(tmp_path, GltfFile().save(tmp_path)).max() < 150


@pytest.mark.parametrize("name", ["2CylinderEngine.glb", "CesiumMilkTruck.glb"])
def test_a_real_drag_turns_a_public_model_with_the_hand(display, sample_models, name):
    with Driver(display, "view", sample_models / "khronos" / name, "--size", "480x320") as window:
        x, y = np.divide(window.ask("page.camera.viewport"), 2)
        point = window.ask(f"tuple(page.renderer.pick(*page.camera.ray({x}, {y})).point)")
        window.drag((x, y), (x + 60, y + 30))
        moved = np.subtract(window.ask(f"page.camera.project({point})"), (x, y))
        assert moved[0] > 3
        assert moved[1] / moved[0] == pytest.approx(0.5, abs=0.1)


def test_the_controls_in_a_real_window(display, character, tmp_path):
    with Driver(display, "view", character, "--size", "720x400") as window:
        window.wait_for("page.player.time > 0")
        window.key("space", "c")
        assert window.ask("page.paused, page.player.current.name, page.player.time") == (True, "hop", 0)

        track = window.ask("tuple(app._panel.tracks[0][0])")
        window.click((track[0] + track[2] / 2, track[1] + track[3] / 2))
        assert window.ask("page.player.time") == pytest.approx(0.5, abs=0.02)
        assert window.ask("page.model.nodes[1].position.y") == pytest.approx(0.5, abs=0.01)
        window.key("x", "period")
        assert window.ask("page.player.current.name") == "bend"
        assert window.ask("page.player.time") > 0

        window.key("k")
        assert window.ask("page.renderer.skinning") == "rotor"

        def orange_pixels():
            red, green, blue = np.asarray(window.ask("app.to_image()")).astype(int).T
            return ((red > 180) & (abs(green - 0.56 * red) < 15) & (blue < 60)).sum()

        before = orange_pixels()
        window.key("s")
        assert orange_pixels() > before + 20

        point = window.ask("tuple(page.model.parts[1].vertices('rotor')[0, [0, 1, 3]].mean(axis=0).tolist())")
        pixel = window.ask(f"page.camera.project({point})")
        window.click(pixel, times=2)
        assert window.ask("page.selected.node.name") == "body"
        assert "body" in str(window.ask("page.readout()"))
        window.wait_for("not page.camera.is_moving")
        assert_allclose(window.ask("page.camera.target"), point, atol=0.15)

        drop = "window.dispatch_event('on_file_drop', 0, 0, {})".format
        window.ask(drop([str(tmp_path / "gone.glb")]))
        assert window.ask("page.title") == "character.glb"
        window.ask(drop([str(tmp_path / "model.bin"), str(triangle_file().save(tmp_path))]))
        window.wait_for("page.title == 'model.gltf'")
        assert window.ask("len(page.renderer.drawables), page.animated") == (1, False)
        assert_allclose(window.ask("page.camera.target"), (1.5, 2.5, 3))


def test_keys_are_offered_only_where_the_model_has_a_use_for_them(gl, character, tmp_path, monkeypatch):
    apps = []
    monkeypatch.setattr("rotorkit_demos.view.run", lambda demo, _: apps.append(App(gl, demo, (64, 48))) or 0)
    assert main(["view", character]) == 0
    (app,) = apps
    moving = triangle_file()
    moving.animation((0, "translation", [0, 1], [(0, 0, 0), (1, 0, 0)], "LINEAR"))
    for path, offered in (
        (moving.save(tmp_path, "moving.glb"), ["clip", "step"]),
        (triangle_file().save(tmp_path, "still.glb"), []),
        (tmp_path / "character.glb", ["clip", "step", "skinning"]),
    ):
        app.drop([path])
        while app.page.title != path.name:
            app.update(0)
        hints = [effect for _, effect in page_hints(app.page)]
        assert [hint for hint in hints if hint in ("clip", "step", "skinning")] == offered


def test_v_looks_through_the_files_cameras_and_a_drag_leaves_them(display, tmp_path):
    file = triangle_file()
    cone = file.add("cameras", type="perspective", perspective={"yfov": 0.5, "znear": 0.1, "aspectRatio": 3})
    box = file.add("cameras", type="orthographic", orthographic={"xmag": 1, "ymag": 1, "znear": 0, "zfar": 9})
    file.node(camera=cone, translation=[1.2, 2.2, 500])
    file.node(camera=box, translation=[9, 9, 5])
    with Driver(display, "view", file.save(tmp_path), "--size", "640x400") as window:
        x, y = (side // 2 for side in window.ask("page.camera.viewport"))
        window.key("g", "v")
        window.ask("page.model.nodes[1].translate((0, 0, -494))")
        window.click((x, y))
        assert window.ask("page.selected.node.name") == "triangle"
        corner = window.ask("page.viewpoint.project((2.2, 3.2, 3))")
        assert np.subtract(corner, (x, y)) == pytest.approx([y / np.tan(0.25) / 3] * 2, abs=0.6)
        assert window.ask(f"app.to_image().getpixel({(x, y)})")[0] > 150
        window.key("v")
        assert window.ask(f"app.to_image().getpixel({(x, y)})")[0] < 60
        window.drag((x, y), (x + 30, y))
        window.wait_for("page.viewpoint is page.camera")


@pytest.fixture
def view(gl, monkeypatch):
    return lambda *words: open_viewer(gl, monkeypatch, words, (64, 48)).page


def sliding_file(*nodes, names=("a", "b")):
    """A clip for each of `nodes`; the nth goes to x = n + 1 in a second."""
    file = GltfFile()
    for name in names:
        file.node(name=name)
    for number, node in enumerate(nodes):
        file.animation((node, "translation", [0, 1], [(0, 0, 0), (number + 1, 0, 0)], "LINEAR"))
    return file


def test_clips_that_each_move_their_own_object_play_all_at_once(view, tmp_path):
    for nodes, words, expected in [
        ((0, 1), [], [0.5, 1]),
        ((0, 1), ["--clip", 1], [0, 1]),
        ((0, 0), [], [0.5, 0]),
    ]:
        page = view(sliding_file(*nodes).save(tmp_path), *words)
        page.update(0.5)
        assert page.model.nodes.positions[:, 0].tolist() == expected


def test_the_slider_blends_two_clips_and_scrubbing_keeps_the_blend(view, tmp_path):
    page = view(sliding_file(0, 0, 0).save(tmp_path))
    page.update(0.5)
    page.blender.move_to(0.5)
    assert page.model.nodes[0].position.x == 0.75
    page.scrubber.move_to(1)
    assert page.model.nodes[0].position.x == 1.5
    page._change_partner(-1)
    assert page.model.nodes[0].position.x == 2


def test_clips_from_another_file(view, tmp_path, capsys):
    model = sliding_file(names=("b", "a")).save(tmp_path, "model.glb")
    page = view(model, "--clips-from", sliding_file(0).save(tmp_path, "clips.glb"))
    page.update(0.5)
    assert page.model.nodes.positions[:, 0].tolist() == [0, 0.5]
    for file, message in [
        (sliding_file(0, names="x").save(tmp_path, "other.glb"), "move no node of the model's names"),
        (model, "it has no clips"),
        (tmp_path / "gone.glb", "no such file"),
    ]:
        assert main(["view", str(model), "--clips-from", str(file)]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        assert message in line
