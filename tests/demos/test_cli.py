import io
import os
import shutil
import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
from PIL import Image

from rotorkit_demos import cli
from support.apps import open_demo, pixels
from support.window import Driver

PAGES = [
    (name, page + 1)
    for name in cli.DEMOS
    for page in range(len(import_module(f"rotorkit_demos.{name}").DEMO.pages))
]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)


def command(*words, program=("-m", "rotorkit_demos"), **env):
    return subprocess.run(
        [sys.executable, *program, *words],
        env={**os.environ, **env},
        capture_output=True,
        text=True,
        timeout=120,
    )


def read(path):
    with Image.open(path) as picture:
        return np.asarray(picture.convert("RGB"), int)


def test_demo_lists_the_demos(capsys):
    assert cli.main(["demo"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith("  ")]
    assert set(listed) == {
        "arm",
        "product",
        "orbit",
        "reflect",
        "julia",
        "julia3d",
        "compose",
        "belt",
        "swarm",
        "arena",
        "tesseract",
    }


@pytest.mark.parametrize("words", [["--help"], ["demo", "swarm", "-h"], ["view", "-h"], ["--version"]])
def test_help_and_version(words, capsys):
    assert cli.main(words) == 0
    assert "rotorkit" in capsys.readouterr().out


def test_calc_gets_its_words_untouched(monkeypatch):
    heard = []
    monkeypatch.setattr("rotorkit_demos.calc.main", lambda words: heard.append(words) or 7)
    assert cli.main(["calc", "-x", "--size", "-90"]) == 7
    assert heard == [["-x", "--size", "-90"]]


@pytest.mark.parametrize("name", cli.DEMOS)
def test_each_demo_records_and_obeys_size_and_time(gl, name, capsys):
    words = ["demo", name, "--size", "160x120", *["--count", "2000"] * (name == "swarm")]
    assert cli.main([*words, "--screenshot", "early.png"]) == 0
    assert cli.main([*words, "--screenshot", "late.png", "--time", "4.3"]) == 0
    early, late = read("early.png"), read("late.png")
    assert early.shape == (120, 160, 3) and early.std() > 10
    assert (np.abs(early - late).max(axis=2) > 40).sum() > 20

    assert cli.main([*words, "--record", "film.gif", "--time", "0.3"]) == 0
    with Image.open("film.gif") as film:
        durations = [film.seek(index) or film.info["duration"] for index in range(film.n_frames)]
    assert len(durations) > 1 and sum(durations) == 300
    assert np.abs(read("film.gif") - early).mean() < 3
    printed = capsys.readouterr()
    assert "frame 6 of 6" in printed.err and "film.gif" in printed.out


@pytest.mark.parametrize(("name", "page"), PAGES)
def test_every_page_fits_its_words_and_fills_its_stage(gl, name, page):
    app = open_demo(gl, name, page)
    picture = pixels(app)
    assert app._panel.is_complete
    width, height = app.page.camera.viewport
    subject = np.abs(picture[60:, :width] - picture[-1, 0]).max(axis=2) > 40
    across, up = (np.ptp(np.flatnonzero(subject.any(axis=axis))) for axis in (0, 1))
    assert max(across / width, up / height) > 0.6
    assert gl.error == "GL_NO_ERROR"


def test_options_may_come_before_the_command(gl):
    assert cli.main(["--size", "90x70", "--screenshot", "a.png", "demo", "reflect", "--page", "2"]) == 0
    assert cli.main(["reflect", "--size", "90x70", "--screenshot", "b.png"]) == 0
    assert read("a.png").shape == (70, 90, 3) and (read("a.png") != read("b.png")).any()


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("demo julai", "did you mean julia?"),
        ("dance", "invalid choice"),
        ("view", "FILE"),
        ("view nothing.glb", "nothing.glb"),
        ("demo --screenshot a.png", "name the demo"),
        ("--size big", "such as 1280x720"),
        ("--size 0x10", "from 1 to"),
        ("--size 16000x16000 --screenshot a.png", "smaller --size"),
        ("--time -1", "number of seconds"),
        ("--time nan", "number of seconds"),
        ("--page 0", "first page is 1"),
        ("demo reflect --page 5", "the last is --page 4"),
        ("demo swarm --count 0", "from 1 to"),
        ("demo belt --count 5", "unrecognized"),
        ("--screenshot no/a.png", "no folder"),
        ("--screenshot .", "is a folder"),
        ("--screenshot a.txt", "end the name with .png"),
        ("--record a.mp4", "end the name with .gif"),
        ("--record a.gif --time 1e3", "lower --time"),
        ("--record a.gif --size 1x1 --time 7e7", "3600 seconds at most"),
        (f"--size 8x8 --screenshot {'a' * 300}.png", "cannot write"),
    ],
)
def test_a_mistake_gets_one_line(gl, words, told, capsys, tmp_path):
    assert cli.main(words.split()) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert told in line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    "words",
    [
        "--size 8x8 --screenshot Łódź.png",
        "--size 8x8 --record Łódź.gif --time 0.1",
        "--screenshot Łódź/a.png",
        "--screenshot Łódź.txt",
    ],
)
def test_a_name_that_the_output_cannot_spell_is_escaped(gl, monkeypatch, words, encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", output)
    cli.main(["belt", *words.split()])
    output.seek(0)
    assert "\\u0141" in output.read()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
class TestOnABareMachine:
    @pytest.mark.parametrize("env", [{}, {"DISPLAY": "nonsense"}])
    def test_no_display_writes_a_picture_and_says_where(self, gl, tmp_path, env):
        done = command(**env)
        assert (done.returncode, done.stderr) == (0, "")
        assert str(tmp_path / "rotorkit-arm.png") in done.stdout
        assert read("rotorkit-arm.png").shape == (720, 1280, 3)

    def test_no_gl_at_all_gets_one_line_that_says_what_to_install(self, tmp_path):
        done = command(GLCONTEXT_LINUX_LIBEGL=str(tmp_path / "absent.so"))
        (line,) = done.stderr.splitlines()
        assert (done.returncode, done.stdout) == (1, "") and "apt install libegl1" in line

    def test_a_window_with_too_old_a_driver_gets_one_line(self, display):
        done = command(DISPLAY=display, MESA_GL_VERSION_OVERRIDE="2.1")
        (line,) = done.stderr.splitlines()
        assert done.returncode == 1 and "OpenGL 3.3 is not available" in line


@pytest.mark.parametrize("name", ["arm", "swarm"])
def test_a_demo_runs_when_copied_out(gl, name):
    shutil.copy(import_module(f"rotorkit_demos.{name}").__file__, "mine.py")
    done = command("--screenshot", "mine.png", "--size", "80x60", program=["mine.py"])
    assert (done.returncode, done.stderr) == (0, "")
    assert read("mine.png").std() > 10


def test_tab_visits_every_demo_in_one_window(display):
    with Driver(display, "--size", "480x360") as window:
        for name in [*list(cli.DEMOS)[1:], "arm"]:
            window.key("Tab")
            window.wait_for(f"window.caption == 'rotorkit: {name}'")
        window.key("shift+Tab")
        window.wait_for("window.caption == 'rotorkit: tesseract'")
        assert window.ask("page.ctx.error") == "GL_NO_ERROR"
        assert window.output() == ""


def test_a_key_with_no_symbol_is_ignored(display):
    """That is how macOS reports é or я."""
    with Driver(display, "demo", "belt", "--size", "320x240") as window:
        for event in ("on_key_press", "on_key_release"):
            window.ask(f"window.dispatch_event({event!r}, None, 0)")
        window.key("Up")
        window.wait_for("page.touched")
        assert window.ask("app.title") == "rotorkit: belt" and window.output() == ""
