import io
import math
import os
import re
import select
import shlex
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotorkit_demos.calc import main
from rotorkit_demos.calc._calculator import Calculator, WordError

PAGE = (Path(__file__).parents[2] / "docs" / "calculator.md").read_text(encoding="utf-8")
WORKED_LINES = re.findall(r"^\|[^|`]+\| `([^`]+ @\w?)` \| `([^`]+)` \|$", PAGE, re.MULTILINE)
COMMAND = [sys.executable, "-m", "rotorkit_demos", "calc"]
SCRIPT = "\n# deux quarts de tour, composés\n1,0,0\t90° vrml\n[0 0 1]90 ° vrml mul @v # ok\n[1 2 3]§ @\n"
SCRIPT_PRINTS = "0.57735 0.57735 0.57735 2.09440 = 120.0000°\n[1, 2, 3]§\n"


@pytest.fixture
def calc(capsys):
    def run(line):
        status = main(line.split(" "))
        printed, errors = capsys.readouterr()
        assert (status, errors) == (0, "")
        return printed.removesuffix("\n")

    return run


def feed(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def test_every_worked_line_on_the_page(calc):
    assert len(WORKED_LINES) == 21
    assert [(line, calc(line)) for line, _ in WORKED_LINES] == WORKED_LINES


def test_the_page_and_the_help_name_every_word(calc):
    for text in (" ".join(re.findall(r"`([^`\n]+)`", PAGE)), calc("help").replace("90°", "°") + " clif"):
        assert set(calc("listops").split()) - {"°"} <= set(text.split())


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("90° @ 90 ° @ 90 deg @ 90d @ pi 2 div @", "\n".join(["1.5708"] * 5)),
        ("1 2 3 exch pop dup dump", "1\n3\n3"),
        ("dump", "(the stack is empty)"),
        ("-1e3 −2 sub @", "-998"),
        ("123456789 1 add @", "123456790"),
        ("[1,2] [0 0 3] add neg @", "[-1, -2, -3]"),
        ("[1 2 3] 2 mul unpack dump", "2\n4\n6"),
        ("[1 2] 2 cmul unpack dump", "0\n2\n4\n0"),
        ("[1 2 3] [4 5 6] dot @", "32"),
        ("[1 2 3] [4 5 6] dot sqrt dup mul 1 exch atan2 @a", "0.03124 = 1.7899°"),
        ("[1 2 3] [4 5 6] cross @", "[-3, 6, -3]"),
        ("[1 2 3] [4 5 6] wedge @", "[-3, 6, -3]§"),
        ("[1 2 3] [4 5 6] mul [4 5 6] div @", "[1, 2, 3]"),
        ("[1 2 3]§ [4 5 6]§ codot @", "32"),
        ("[1 2 3 4 5 6 7 8] cliff @", "1 + [2, 3, 5] + [7, -6, 4]§ + 8§"),
        ("[1 2 3 4 5 6 7 8] clif [ exch unpack ] @", "[1, 2, 3, 4, 5, 6, 7, 8]"),
        ("[1 2 3 4 5 6 7 8] cliff 2 gradesel rev @", "[-7, 6, -4]§"),
        ("[1 2 3 4 5 6 7 8] cliff 2 dimset @x", "grade 0: 1\ngrade 1: 2 a + 3 b\ngrade 2: 4 ab"),
        ("4 ups [ exch unpack ] cliff 1 setbasis @x", "grade 4: xyza"),
        ("[3 4]§ dup gorm @ norm @", "25\n5"),
        ("8 unbave @", "[0, 0, 0, 0, 0, 0, 0, 1]"),
        ("2 1 § sub @", "2 - 1§"),
        ("4 unbave hodge @", "-abc"),
        ("2 10 pow @ -8 2 pow @", "1024\n64"),
        ("[0 0 2] 60° vrml 3 pow @v", "0.00000 0.00000 1.00000 3.14159 = 180.0000°"),
        ("1 0 0 0 vrml @v", "0.00000 0.00000 1.00000 0.00000 = 0.0000°"),
        ("0 1 0 1 vrml ln @", "[0, 0.5, 0]§"),
    ],
)
def test_words(calc, line, printed):
    assert calc(line) == printed


def test_functions_of_a_number(calc):
    expected = {name: getattr(np, name)(0.4) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp")}
    expected |= {f"a{name}": getattr(np, f"arc{name}")(0.4) for name in ("sin", "cos", "tan", "sinh", "tanh")}
    expected |= {"sec": 1 / np.cos(0.4), "csc": 1 / np.sin(0.4), "cot": 1 / np.tan(0.4), "ln": np.log(0.4)}
    expected |= {"log2": np.log2(0.4), "log10": np.log10(0.4), "1 add acosh": np.arccosh(1.4)}
    assert {name: float(calc(f".4 {name} @")) for name in expected} == pytest.approx(expected, rel=1e-5)


def test_rotors_agree_with_scipy(calc, rng):
    first, second = Rotation.random(2, rng)
    words = [f"{x} {y} {z} {math.hypot(x, y, z)} vrml" for x, y, z in (first.as_rotvec(), second.as_rotvec())]
    matrix = np.loadtxt(io.StringIO(re.sub(r"[][]", "", calc(f"{words[0]} {words[1]} mul @m"))))
    np.testing.assert_allclose(matrix, (second * first).as_matrix(), atol=6e-6)


@pytest.mark.parametrize(
    ("line", "word", "cause"),
    [
        ("1 normalise", "normalise", "did you mean 'normalize'"),
        ("nan", "nan", "unknown word"),
        ("pop", "pop", "the stack is empty"),
        ("1 mul", "mul", "holds only 1"),
        ("1 [ 2 add", "add", "open ["),
        ("1 ]", "]", "no ["),
        ("[ ]", "]", "at least one"),
        ("[ [ 1 ] ]", "]", "needs a number"),
        ("[0 0 0] normalize", "normalize", "null"),
        ("[1] [0] div", "div", "null"),
        ("0 [1] crank", "crank", "null"),
        ("0 0 0 1 vrml", "vrml", "null"),
        ("[1 0] 1 vrml", "vrml", "3 components"),
        ("9 unbave", "unbave", "too many dimensions"),
        ("1e300 ups", "ups", "too many dimensions"),
        ("[1 2 3 4 5 6 7 8 9]", "]", "too many dimensions"),
        ("4 ups [ exch unpack ] dup mul", "mul", "too many dimensions"),
        ("2.5 ups", "ups", "whole number"),
        ("[1 2 3] cliff", "cliff", "not 3"),
        ("1 0 div", "div", "division by zero"),
        ("-1 sqrt", "sqrt", "not a real number"),
        ("2 asin", "asin", "not defined for 2"),
        ("0 ln", "ln", "not defined for 0"),
        ("1e308 10 mul", "mul", "too large"),
        ("1e999", "1e999", "too large"),
        ("[1 0 0] @v", "@v", "needs a rotor"),
        ("1 unbave 4 unbave mul @v", "@v", "first three dimensions"),
        ("2 setbasis", "setbasis", "takes 0"),
    ],
)
def test_a_script_stops_at_an_error_and_names_word_and_line(line, word, cause, tmp_path, capsys):
    script = tmp_path / "bad.calc"
    script.write_text(f"7 @\n\n{line}\n8 @\n")
    assert main(["-i", str(script)]) == 1
    printed, errors = capsys.readouterr()
    assert printed == "7\n"
    assert errors.count("\n") == 1
    for part in ("bad.calc, line 3", repr(word), cause):
        assert part in errors


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"])
def test_scripts_run_alike_however_saved(encoding, line_end, calc, tmp_path, monkeypatch):
    data = SCRIPT.replace("\n", line_end).encode(encoding)
    (tmp_path / "script").write_bytes(data)
    feed(monkeypatch, data)
    assert calc(f"-i {tmp_path / 'script'} --") + "\n" == SCRIPT_PRINTS * 2


def test_preludes_run_first_and_all_input_shares_the_stack(calc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "123":
        Path(name).write_text(f"#!/usr/bin/env -S rotorkit calc -i\n{name}")
    feed(monkeypatch, b"4 dump")
    assert calc("-i 1 -pre 2 -- -i 3 -- -5 dump").split() == [*"214", *"2143", "-5"]
    feed(monkeypatch, b"dump")
    assert calc("-pre 2") == "2"


@pytest.mark.parametrize(
    ("argv", "cause"), [(["-i"], "needs the name"), (["-i", "absent"], "cannot read absent"), (["-x"], "-h")]
)
def test_bad_options_get_one_line(argv, cause, capsys):
    assert main(argv) == 1
    assert cause in capsys.readouterr().err


def test_verbose_shows_the_stack_after_each_word(capsys):
    assert main(["-v", "1 2 add"]) == 0
    assert capsys.readouterr().err.split() == ["1", "1", "2", "1", "|", "2", "add", "3"]


def test_the_real_command_reads_a_pipe():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(COMMAND, input=SCRIPT.encode("utf-16"), capture_output=True, env=environment)
    assert (done.returncode, done.stdout.decode().splitlines()) == (0, SCRIPT_PRINTS.splitlines())


def test_the_prompt_keeps_the_stack_and_has_a_history():
    pty = pytest.importorskip("pty")
    pytest.importorskip("readline")
    terminal, child_end = pty.openpty()

    def type_and_wait(keys):
        os.write(terminal, keys)
        seen = b""
        while not re.search(rb"\n.*calc> $", seen):
            assert select.select([terminal], [], [], 60)[0], seen
            seen += os.read(terminal, 4096)
        return seen.decode()

    ends = {"stdin": child_end, "stdout": child_end, "stderr": child_end}
    with subprocess.Popen(COMMAND, **ends, env=os.environ | {"TERM": "dumb"}) as process:
        try:
            type_and_wait(b"")
            assert "line 1: 'div': division by zero" in type_and_wait(b"21 0 div 99\n")
            assert "\n21\r\n0\r\n" in type_and_wait(b"dump pop\n")
            assert "\n42\r\n" in type_and_wait(b"2 mul dup @\n")
            assert "\n84\r\n" in type_and_wait(b"\x1b[A\n")  # the up arrow
            os.write(terminal, b"\x04")
            assert process.wait(60) == 0
        finally:
            process.kill()
            os.close(terminal)
            os.close(child_end)


def test_a_matrix_prints_in_cliffers_brackets(calc):
    assert calc("1 0 0 90d vrml @m").splitlines() == [
        "[ 1.00000  0.00000  0.00000 ]",
        "[ 0.00000  0.00000 -1.00000 ]",
        "[ 0.00000  1.00000  0.00000 ]",
    ]


def test_a_word_does_not_copy_a_deep_stack_and_can_still_be_undone():
    calculator = Calculator()
    calculator.stack.items = [*[1.0] * 100_000, None, (1.0, 2.0), *[2.0] * 255]
    before = list(calculator.stack.items)
    calculator.run("1")
    calculator.run("mul")
    tracemalloc.start()
    for word in ("1", "dup", "add", "pop"):
        calculator.run(word)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000  # a copy takes 800,000 bytes
    with pytest.raises(WordError, match="needs a number"):
        calculator.run("]")
    assert calculator.stack.items == before


def test_commands_in_the_docs_quote_what_powershell_would_swallow(calc):
    root = Path(__file__).parents[2]
    texts = [path.read_text(encoding="utf-8") for path in (root / "README.md", *root.glob("docs/*.md"))]
    lines = re.findall(r"rotorkit calc ([^`\n]*@[^`\n]*)", "\n".join([*texts, calc("-h")]))
    assert len(lines) >= 3
    for line in lines:
        assert "@" not in re.sub(r'"[^"]*"', "", line)
        assert main(shlex.split(line)) == 0
