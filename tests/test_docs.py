"""The examples in the docs run, and the docs keep up with the code."""

import doctest
import re
from pathlib import Path

import pytest

import rotorkit
from rotorkit import Rotor3, Scene

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


# The game opens a window: see examples/test_game_page.py.
@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page) and page.name != "game.md"], ids=lambda page: page.name
)
def test_examples_run(page, request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)
    names = {"__name__": "example"}
    for code in examples(page):
        if "offscreen_context" in code:
            request.getfixturevalue("gl")
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names |= test.globs
        else:
            exec(compile(code, page.name, "exec"), names)


def test_the_calls_in_the_quaternion_table_run():
    scene = Scene()
    names = vars(rotorkit) | {"a": Rotor3.random(1), "b": Rotor3.random(2), "q": (0, 0, 0, 1), "seq": "xyz"}
    names |= dict.fromkeys(["axis", "angles", "u", "up"], (0, 1, 0)) | {"v": (1, 0, 0), "t": 0.5, "angle": 1}
    names |= {"m": names["a"].to_matrix(), "node": scene.add(), "parent": scene.add()}
    calls = re.findall(r"\| `([^`]*)` \|$", text_of("docs/quaternions.md"), re.MULTILINE)
    assert len(calls) > 15
    for call in calls:
        eval(call, names)


@pytest.mark.parametrize(
    ("page", "subjects"),
    [
        ("docs/values.md", ["Vec3", "Bivector3", "Rotor3", "RotorSpline", "Versor3", "batch"]),
        ("docs/scene.md", ["Scene", "Node", "NodeGroup", "Transform", "FixedStep"]),
    ],
)
def test_the_reference_names_every_member(page, subjects):
    words = set(re.findall(r"\w+", text_of(page)))
    for subject in subjects:
        assert {name for name in dir(getattr(rotorkit, subject)) if name[0] != "_"} <= words


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of("README.md")] == []
