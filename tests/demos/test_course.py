"""On every page of the course the formulas hold, the hints are true, and no symbol comes unexplained."""

import math
import re
from importlib import import_module

import numpy as np
import pytest

from rotorkit import Rotor3
from rotorkit.app import Canvas, Page, show
from rotorkit.app._markup import plain
from rotorkit_demos import cli
from support.apps import drag, open_demo, open_page
from support.panels import check_panel, rows_of

COURSE = ("product", "reflect", "compose", "orbit", "belt", "julia", "julia3d", "swarm", "tesseract")
PAGES = [
    (name, page + 1)
    for name in COURSE
    for page in range(len(import_module(f"rotorkit_demos.{name}").DEMO.pages))
]
# For each page: how many formulas it has at least, and what its lines of prose stand for.
FORMULAS = {
    ("product", 1): (5, {"p": "p = (v·xy) xy⁻¹", "w": "w = p xy"}),
    ("product", 2): (3, {"|a| |b| sin θ": "|a| |b| sin θ = a∧b / xy"}),
    ("product", 3): (10, {}),
    ("product", 4): (5, {"v′": "v exp(2 α xy)", "v″": "v exp(2 θ xy)"}),
    ("product", 6): (8, {}),
    ("reflect", 1): (7, {"angle θ": "θ = angle(a, b)"}),
    ("reflect", 2): (2, {}),
    ("reflect", 3): (
        7,
        {
            "v′": "v′ = −a v a⁻¹",
            "v″": "−b v′ b⁻¹",
            "θ from a to b": "θ = angle(a, b)",
            "R turns by": "2 θ",
        },
    ),
    ("reflect", 4): (
        6,
        {
            "B": "B = R xy R~",
            "N": "N = dual(B)",
            "as a bivector": "dual(n B n⁻¹)",
            "as a vector": "−n N n⁻¹",
        },
    ),
    ("compose", 1): (
        5,
        {
            "R₁ turns by": "turn(R₁)",
            "R₂ turns by": "turn(R₂)",
            "the two end apart by": "apart(R₂ R₁ (R₁ R₂)~)",
        },
    ),
    ("compose", 2): (
        1,
        {"between its yaw and roll rings": "angle(y, y |sin pitch| + x |cos pitch|)"},
    ),
    ("orbit", 1): (5, {"T turns by": "turn(T) = angle(pos, pos + motion)"}),
    ("orbit", 2): (3, dict.fromkeys(["floats 0–3", "floats 4–7", "floats 8–11", "floats 12–15"])),
    ("orbit", 3): (
        4,
        dict.fromkeys(["end pitch", "yaw, pitch, roll at t", "a pitch of 89° reads", "a pitch of 91° reads"]),
    ),
    ("belt", 1): (1, {"φ, the plate's turn": "φ", "twist in the belt": None}),
}


@pytest.fixture(scope="module", autouse=True)
def somewhere_to_draw(gl):
    """`state` has pages draw outside of a frame."""
    gl.simple_framebuffer((1, 1)).use()


def play_at_random(app, rng):
    """Drag every knob and slider, or else the stage, and press some of the page's keys."""
    page = app.page
    stage = np.array(page.camera.viewport)
    starts = [page.camera.project(handle.position) for handle in page._handles if handle.visible]
    for start in starts or [stage * rng.uniform(0.3, 0.7, 2)]:
        drag(app, start, stage * rng.uniform(0.15, 0.85, 2))
    for slider in page._sliders:
        slider.move_to(rng.uniform(slider.low, slider.high))
    keys = [key for shortcut in page._shortcuts for key in shortcut.actions]
    for key in rng.choice(keys, 9) if keys else ():
        app.key(str(key))
    app.release_key()
    app.update(rng.uniform(0, 2))


@pytest.mark.parametrize(("name", "page"), FORMULAS)
def test_each_formula_shown_gives_the_result_shown(gl, rng, name, page):
    app, (count, meanings) = open_demo(gl, name, page), FORMULAS[name, page]
    for _ in range(6):
        assert check_panel(app.page, meanings) >= count
        play_at_random(app, rng)


def test_the_arms_sandwich_gives_the_result_shown(gl, rng):
    app = open_demo(gl, "arm")
    for _ in range(4):
        app.page.picked = app.page.joints[rng.integers(4)]
        for joint in app.page.joints:
            app.page.turn(joint, rng.uniform(-3, 3))
        meanings = {name: None for name, _ in rows_of(app.page) if not name.startswith("R")}
        meanings |= {"plane at rest": "B", "plane now": "R₂ B R₂~"}
        assert check_panel(app.page, meanings) >= 2


def test_a_formula_that_is_off_is_caught(gl):
    class ShortMirrors(Page):
        def readout(self):
            return [("a", "0.90 x"), ("b", "0.00 x + 0.90 y"), ("R = b a", show(Rotor3(0, 0, 0, -1)))]

    with pytest.raises(AssertionError, match=r"b a is -0\.810 xy"):
        check_panel(open_page(gl, ShortMirrors).page, {})


def state(app):
    """All that the page draws and says."""
    page = app.page
    canvas = Canvas(page.camera, page.camera.viewport)
    if type(page).__name__ not in ("Julia", "Julia3D", "Swarm"):  # slow to draw, and their panels tell all
        page.draw(canvas)
    figures = [np.round(rows, 4).tobytes() for rows in canvas._strokes + canvas._solids]
    return figures, rows_of(page), [label.text for label in canvas._labels]


def open_for_hints(gl, name, page):
    if name != "swarm":
        return open_demo(gl, name, page)
    return open_page(gl, lambda ctx: import_module("rotorkit_demos.swarm").DEMO.pages[0](ctx, 500))


def try_gesture(app, gesture, effect):
    page, camera = app.page, app.page.camera
    view, before, (width, height) = camera.view, state(app), camera.viewport
    if gesture == "wheel":
        app.scroll(1, width / 2, height / 2)
        assert effect == "zoom" and camera.distance < view.distance
    elif gesture == "click":
        drag(app, (0.4 * width, 0.6 * height), (0.4 * width, 0.6 * height))
        assert state(app) != before
    elif re.fullmatch(r"drag (a|the) \w+", gesture):
        for handle in [handle for handle in page._handles if handle.visible]:
            assert (handle.ring is not None) == gesture.endswith("ring")
            point = handle.position if handle.ring is None else 2 * handle.ring - handle.position
            before, start = state(app), np.array(camera.project(point))
            app.press("left", *start)
            assert any(app.move(*start + side) or state(app)[1] != before[1] for side in (-12, 12))
            app.release()
            assert camera.view == view
    else:
        assert gesture in ("drag", "drag sideways")
        drag(app, (0.06 * width, 0.2 * height), (0.5 * width, 0.4 * height))
        moved = {"orbit": camera.rotor != view.rotor, "pan": camera.target != view.target}
        assert moved == {name: name == effect for name in moved}
        assert effect in moved or state(app)[1] != before[1]


@pytest.mark.parametrize(("name", "page"), PAGES)
def test_each_hint_does_what_it_says(gl, name, page):
    app = open_for_hints(gl, name, page)
    for gesture, effect in app.page.mouse_help:
        app.key("r")
        try_gesture(app, gesture, effect)

    def after(*keys):
        for key in ("r", *keys):
            app.key(key)
        app.release_key()
        app.page.touched = True
        app.update(0.5)
        return state(app)

    for shortcut in list(app.page._shortcuts):
        # A key may start at its limit, and then undoes its partner.
        for key in shortcut.actions:
            partners = [other for other in shortcut.actions if other != key]
            assert after(key) != after() or after(*partners, key) != after(*partners), key


@pytest.mark.parametrize(("name", "page"), [page for page in PAGES if page[0] not in ("swarm", "julia3d")])
def test_space_plays_and_pauses_after_the_user_has_taken_over(gl, rng, name, page):
    app = open_demo(gl, name, page)

    def moves():
        before = state(app)
        return any(app.update(0.7) or state(app) != before for _ in range(5))

    play_at_random(app, rng)
    was_moving = moves()
    app.key("space")
    assert moves() != was_moving
    app.key("space")
    assert moves() == was_moving


def test_the_help_offers_no_camera_moves_on_a_page_that_has_none(gl):
    assert open_demo(gl, "product", 5)._camera_help() == []
    assert [keys for keys, _ in open_demo(gl, "product", 1)._camera_help()] == ["right drag", "Home"]


# A pattern for each symbol, and the words that explain it.
SYMBOLS = {
    r"\bxy\b": "xy is the plane",
    "′": "′ marks",
    "φ": "a turn by φ",
    "∧": "the wedge a∧b is",
    "bivector": "is called a bivector",
    r"\|": "|a| is a length",
    "θ": "θ the angle",
    "·": "the dot product a·b",
    "⁻¹": "an inverse a⁻¹",
    "″": "to v″",
    r"\b(yz|zx)\b": "the planes yz, zx and xy",
    r"\bi\b": "the quaternions' i, j and k are",
    r"\w×\w": "the cross product a×b is",
    r"\bR(?![a-z])|\brotor": "is the rotor",
    "~": "r~, its reverse, is",
    "←": "← means",
    r"\bexp\b": "exp makes",
    r"\bpos\b": "the point pos",
    r"\blog\b": "log undoes exp",
    "slerp": "called slerp",
    r"\be\b": "e and c are fixed vectors",
    "rapidity": "called the rapidity",
}


def test_no_page_uses_a_symbol_before_it_is_explained(gl):
    assert tuple(name for name in cli.DEMOS if name in COURSE) == COURSE
    waiting = dict(SYMBOLS)
    for name, number in PAGES:
        app = open_for_hints(gl, name, number)
        page = app.page
        waiting = {symbol: words for symbol, words in waiting.items() if words not in page.about.lower()}
        rows = [row if isinstance(row, str) else " ".join(row) for row in page.readout()]
        text = plain(" ".join([page.title, page.about, *rows, *state(app)[2]]))
        assert [symbol for symbol in waiting if re.search(symbol, text)] == [], (name, number)
    assert not waiting


def test_the_opening_screen_says_where_the_course_starts(gl):
    assert list(cli.DEMOS)[:2] == ["arm", COURSE[0]]
    assert "Tab starts the course" in open_demo(gl, "arm").page.about


def test_tips_on_one_pixel_are_parallel(gl):
    app = open_demo(gl, "reflect", 3)
    a, b = (app.page.camera.project(tip.position) for tip in (app.page.a, app.page.b))
    drag(app, a, b)
    assert dict(rows_of(app.page))["θ from a to b"] == "0.0°"


def test_the_spacetime_pages_numbers_agree(gl, rng):
    app = open_demo(gl, "tesseract", 2)
    for _ in range(6):
        play_at_random(app, rng)
        shown = {
            name: [float(n) for n in re.findall(r"-?\d\.\d+", text.replace("− ", "-").replace("−", "-"))]
            for name, text in rows_of(app.page)
        }
        (rapidity,), (mirror,) = shown["rapidity"], shown["the mirror's speed"]
        assert shown["R"] == pytest.approx([math.cosh(rapidity / 2), -math.sinh(rapidity / 2)], abs=0.01)
        assert shown["the lab's speed"] == pytest.approx([math.tanh(rapidity)], abs=0.011)
        assert shown["out / in"] == pytest.approx([shown["energy out"][0] / shown["energy in"][0]], rel=0.06)
        (ratio,) = shown["out / in"]
        assert mirror == pytest.approx((ratio - 1) / (ratio + 1), abs=0.015)


def test_the_tesseracts_angles_are_those_of_the_rotor_shown(gl, rng):
    app = open_demo(gl, "tesseract", 1)
    for _ in range(6):
        play_at_random(app, rng)
        angles = np.sort(np.degrees(np.abs(np.angle(np.linalg.eigvals(app.page.rotor.to_matrix())))))[::-2]
        shown = [int(n) for n in re.findall(r"\d+", dict(rows_of(app.page))["the turn so far"])]
        assert [*shown, 0, 0][:2] == pytest.approx(angles, abs=0.51)
