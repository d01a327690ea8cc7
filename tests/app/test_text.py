import ast
from pathlib import Path

import moderngl
import numpy as np
import pytest

import rotorkit.app
import rotorkit_demos
from rotorkit import Bivector3, Rotor3, Vec3
from rotorkit.app import Page, _glyphs, colors, show, tint
from rotorkit.app._markup import plain, spans
from rotorkit.app._overlay import Overlay
from rotorkit.app._text import Style, shorten, text_width, wrap
from rotorkit.render import RenderTarget
from support.apps import open_page, pixels

STYLE = Style(16)


@pytest.fixture
def no_system_fonts(monkeypatch):
    caches = (_glyphs.glyph, _glyphs._font_with, text_width)
    monkeypatch.setattr(_glyphs, "_SYSTEM_FONTS", ())
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()


def ink(character):
    return _glyphs.glyph(character, 16).image.tobytes()


def test_text_over_a_3d_scene_is_legible_and_gl_state_is_restored(gl):
    target = RenderTarget(gl, (120, 40), samples=0)
    program = gl.program(
        "#version 330\nuniform float z, turn;\nvoid main() {"
        "gl_Position = vec4((4 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1) * vec2(turn, 1), z, 1); }",
        "#version 330\nuniform vec4 color; out vec4 pixel; void main() { pixel = color; }",
    )

    def wall(z, color, turn=1):
        program["z"], program["color"], program["turn"] = z, color, turn
        gl.vertex_array(program, []).render(moderngl.TRIANGLES, 3)
        return np.asarray(target.to_image())

    target.clear()
    gl.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
    wall(-0.9, (0, 0, 1, 1))  # nearer than the text
    overlay = Overlay(gl)
    overlay.text("a∧b = R₂~", 4, 12, Style(20, (1, 1, 0)))
    overlay.flush(target.size)
    written = np.asarray(target.to_image())
    assert (written[..., 0] > 200).sum() > 100

    np.testing.assert_array_equal(wall(0.5, (0, 1, 0, 1)), written)  # the depth test is on again
    np.testing.assert_array_equal(wall(-0.95, (0, 1, 0, 1), turn=-1), written)  # and so is culling
    assert (wall(-0.95, (0, 1, 0, 0.5)) == (0, 255, 0)).all()  # and blending is off
    gl.enable_only(moderngl.NOTHING)


def test_a_label_shows_through_a_solid(gl):
    class Hidden(Page):
        def draw(self, canvas):
            canvas.boxes(np.diag([9, 9, 1, 1]), (0, 0, 1))
            canvas.label((0, 0, -3), "behind", (1, 0, 0))

    assert (pixels(open_page(gl, Hidden, (200, 100)))[..., 0] > 200).sum() > 60


def test_every_character_of_the_demos_is_drawn_without_the_machines_fonts(no_system_fonts):
    sources = [
        *Path(rotorkit_demos.__file__).parent.rglob("*.py"),
        *Path(rotorkit.app.__file__).parent.glob("*.py"),
    ]
    strings = [
        node.value
        for source in sources
        if "calc" not in source.parts  # which writes to the terminal
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    used = {character for text in strings for character in text if character.isprintable()} - {" "}
    assert {"∧", "π", "₂", "←"} <= used
    assert [character for character in used if ink(character) == ink("語")] == []


def test_other_scripts_degrade_gracefully(no_system_fonts):
    assert ink("é") == ink("e")
    assert ink("日") == ink("\x00") == ink("\udc80") != ink("?")
    assert text_width("a\u200db", STYLE) == text_width("ab", STYLE)


def test_subscripts_sit_low_and_superscripts_high():
    low, level, high = (_glyphs.glyph(character, 20).bottom for character in "₂2²")
    assert low < level < high


def test_wrapping_keeps_every_word_within_the_width_and_in_its_colour():
    text = f"plain {tint('some red words', (1, 0, 0))} and\n{'x' * 40}"
    lines = wrap(text, STYLE, 90)
    assert max(text_width(line, STYLE) for line in lines) <= 90
    assert "".join(map(plain, lines)).replace(" ", "") == "".join(plain(text).split())
    red = [run for line in lines for run, color in spans(line, colors.WHITE) if color == (1, 0, 0)]
    assert red == ["some", "red", "words"]


def test_shorten():
    assert shorten("short", STYLE, 100) == "short"
    cut = shorten("a very long name of a node", STYLE, 100)
    assert cut.endswith("…") and 80 < text_width(cut, STYLE) <= 100


def test_numbers_keep_their_width_and_have_no_negative_zero():
    assert " ".join(show(Rotor3(1, -1, 1, -1)).split()) == "0.50 − 0.50 yz + 0.50 zx − 0.50 xy"
    assert " ".join(show(Bivector3(-1, -1e-9, 2), 1).split()) == "−1.0 yz + 0.0 zx + 2.0 xy"
    assert (show(-1e-9), show(-2.5, 1)) == ("0.00", "−2.5")
    widths = [text_width(show(Vec3(*v)), STYLE) for v in ((1, 1, 1), (-8, -8, -8))]
    assert widths[0] == pytest.approx(widths[1], abs=0.2)


def test_text_survives_more_sizes_than_the_atlas_holds(gl):
    target, overlay = RenderTarget(gl, (60, 30), samples=0), Overlay(gl)

    def write(text, size):
        target.clear()
        overlay.text(text, 2, 8, Style(size))
        overlay.flush(target.size)
        return target.to_image().tobytes()

    first = write("same", 16)
    for size in range(150, 166):
        write("ABCDEFGHKMNOQW", size)
        assert write("same", 16) == first
    assert ("A", 150, False) not in overlay._texels


def test_text_is_clean_whatever_its_texture_held_before(gl, monkeypatch, rng):
    def draw(overlay):
        target = RenderTarget(gl, (200, 40), samples=0)
        target.clear((0, 0, 0))
        overlay.text("Wig. a∧b", 5.3, 12, STYLE)
        overlay.flush(target.size)
        return np.asarray(target.to_image())

    overlay = Overlay(gl)
    clean = draw(overlay)
    overlay._atlas.write(b"\xff" * overlay._atlas.width**2)
    overlay._forget_glyphs()
    np.testing.assert_array_equal(draw(overlay), clean)

    texture = gl.texture
    monkeypatch.setattr(
        gl,
        "texture",
        lambda size, count, **more: texture(size, count, rng.bytes(size[0] * size[1] * count), **more),
    )
    overlay = Overlay(gl)
    monkeypatch.undo()
    np.testing.assert_array_equal(draw(overlay), clean)
