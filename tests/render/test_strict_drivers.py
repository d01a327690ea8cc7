"""What Mesa forgives and other drivers do not."""

import ast
import itertools
import re
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from rotorkit.render import RenderTarget, expand_includes

ROOT = Path(__file__).parents[2]
STAGES = [file for file in files("rotorkit._shaders").iterdir() if file.name.endswith((".vert", ".frag"))]
# Macros that stand for a value. Any other is a switch.
VALUES = {
    "TABLE_WIDTH": ["2048u"],
    "POWER": [2, 8],
    "SAMPLES": [1, 4],
    "MORPH_ROWS": [1, 2],
    "INFLUENCE_PAIRS": [1, 2],
    "BASE_MIRRORED": ["bvec2(true, false)"],
    "EMISSIVE_MIRRORED": ["bvec2(false, true)"],
    "EMISSIVE_UV": ["uv", "emissive_uv"],
}
COPIES_IN_A_WINDOW = """
import pyglet, moderngl
from rotorkit.render import RenderTarget

window = pyglet.window.Window(64, 48)
ctx = moderngl.create_context()
assert ctx.version_code == 330
for samples in (0, 4):
    target = RenderTarget(ctx, (64, 48), samples)
    target.clear((1, 0, 0))
    ctx.screen.use()
    ctx.screen.clear(0, 0, 1)
    target.copy_to(ctx.screen)
    assert target.to_image().getpixel((0, 0)) == (255, 0, 0)
    assert ctx.error == "GL_NO_ERROR"
    shown = (pyglet.gl.GLubyte * 4)()
    pyglet.gl.glReadPixels(1, 1, 1, 1, pyglet.gl.GL_RGBA, pyglet.gl.GL_UNSIGNED_BYTE, shown)
    assert shown[:3] == [255, 0, 0], shown[:]
    assert ctx.detect_framebuffer().glo == 0
    window.clear()  # pyglet raises any error that is left
"""


@pytest.fixture
def complaints(tmp_path):
    """What Khronos's reference compiler says of some texts for one stage."""
    if not shutil.which("glslangValidator"):
        pytest.skip("glslangValidator is not installed")

    def compile_all(suffix, texts):
        names = [f"{i}{suffix}" for i in range(len(texts))]
        for name, text in zip(names, texts, strict=True):
            (tmp_path / name).write_text(text, encoding="utf-8")
        run = subprocess.run(["glslangValidator", *names], cwd=tmp_path, capture_output=True, text=True)
        said = [line for line in run.stdout.splitlines() if line and line not in names]
        return said or ([run.stderr] if run.returncode else [])

    return compile_all


def variants(source):
    """The text under every choice of the macros that it tests or needs."""
    text = expand_includes(source)
    code = re.sub(r"//.*", "", text)
    tested = set(re.findall(r"\b[A-Z][A-Z_\d]+\b", " ".join(re.findall(r"^\s*#\s*(?:el)?if.*", code, re.M))))
    needed = {name for name in VALUES if re.search(rf"\b{name}\b", code)}
    choices = [
        [f"#define {name} {value}\n" for value in VALUES.get(name, [1])] + [""] * (name in tested)
        for name in sorted((tested | needed) - set(re.findall(r"#define (\w+)", code)))
    ]
    return [text.replace("\n", "\n" + "".join(lines), 1) for lines in itertools.product(*choices)]


@pytest.mark.parametrize("file", STAGES, ids=lambda file: file.name)
def test_every_variant_of_a_shader_is_valid_glsl(file, complaints):
    assert complaints(Path(file.name).suffix, variants(file.read_text(encoding="utf-8"))) == []


def test_the_shaders_in_demos_and_examples_are_valid_glsl(complaints):
    texts = [
        expand_includes(node.value.lstrip())
        for path in [*(ROOT / "demos").rglob("*.py"), *(ROOT / "examples").glob("*.py")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and str(node.value).lstrip().startswith("#version")
    ]
    assert len(texts) >= 4
    for text in texts:
        assert complaints(".vert" if "gl_Position" in text else ".frag", [text]) == []


def test_a_fault_in_one_variant_is_found(complaints):
    source = "#version 330 core\nvoid main() {\n#ifdef RARE\nfloat sample = fma(1.0, 2.0, 3.0);\n#endif\n}"
    assert [bool(complaints(".frag", [text])) for text in variants(source)] == [True, False]


def test_the_tests_run_on_opengl_3_3_and_hear_of_its_errors(gl, gl_errors):
    assert gl.version_code == 330
    gl.enable_direct(0x1234)
    assert gl.error == "GL_INVALID_ENUM"
    assert len(gl_errors()) == 1


def test_copying_while_the_screen_is_in_use_is_no_error(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    subprocess.run([sys.executable, "-c", COPIES_IN_A_WINDOW], check=True)


def test_copying_leaves_the_framebuffer_of_a_scope_in_use(gl):
    first, second = RenderTarget(gl, (2, 2)), RenderTarget(gl, (2, 2), samples=0)
    with gl.scope(second.framebuffer):
        first.resolve()
        assert gl.detect_framebuffer().glo == second.framebuffer.glo
