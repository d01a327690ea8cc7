import itertools
import math

import kingdon
import numpy as np
import pytest

from rotorkit import Vec3
from rotorkit.app import Canvas
from rotorkit_demos.product._swaps import ELEMENTS, QUATERNIONS, work_out
from support.apps import drag, open_demo
from support.panels import rows_of
from support.window import Driver

SPACE = kingdon.Algebra(3)


def multiply(letters):
    vectors = {name: SPACE.blades[f"e{i + 1}"] for i, name in enumerate("xyz")}
    return math.prod((vectors[letter] for letter in letters), start=SPACE.blades.e)


@pytest.mark.parametrize("table", [ELEMENTS, QUATERNIONS], ids=["all", "quaternions"])
def test_every_step_of_every_cell_agrees_with_kingdon(table):
    for left, right in itertools.product(table, repeat=2):
        steps, name = work_out(left, right, table)
        expected = multiply(table[left] + table[right])
        assert multiply(table[name.lstrip("−")]) * (-1 if name[0] == "−" else 1) == expected
        for step in steps:
            assert multiply(step.letters) * step.sign == expected
            assert "".join(steps[0].letters[place] for place in step.places) == step.letters


def test_the_quaternions_multiply_as_hamiltons_do():
    products = [work_out(a, b, QUATERNIONS)[1] for a, b in ("ij", "jk", "ki", "ji", "ii")]
    assert products == ["k", "i", "j", "−k", "−1"]


def test_a_click_picks_a_cell_and_a_heading_one_element(gl):
    app = open_demo(gl, "product", 5)
    page = app.page
    for cell, shown in (((2, 1), ("y x", "−xy")), ((-1, 6), ("y xy", "−x")), ((6, -1), ("xy xy", "−1"))):
        drag(app, page.cell(*cell), page.cell(*cell))
        assert rows_of(page)[0] == shown
    drag(app, (2, 2), (2, 2))
    assert rows_of(page)[0] == ("xy xy", "−1")
    assert [app.update(1.1) or page.progress()[0] for _ in range(4)] == [1, 2, 3, 3]


def test_the_longest_working_fits_a_small_window(gl):
    app = open_demo(gl, "product", 5)
    app.page.pick(7, 7)
    app.to_image()
    assert app._panel.is_complete


def test_the_angles_marked_equal_are_equal_and_end_on_the_mirrors(gl, rng):
    page = open_demo(gl, "product", 4).page
    for _ in range(20):
        for tip in page._handles:
            tip.position = Vec3(*rng.normal(size=2), 0)
        canvas, arcs = Canvas(page.camera, page.camera.viewport), []
        canvas.arc = lambda _, start, plane, angle, *__, arcs=arcs, **___: arcs.append(
            (complex(*start[:2]), angle)
        )
        page.draw(canvas)
        v, once, twice, first, second = (
            complex(*p[:2]) for p in (*page.images(), page.first.position, page.second.position)
        )
        rays = [v, first, once, second, twice]
        for (start, angle), begins, ends in zip(arcs[:4], rays, rays[1:], strict=False):
            assert [(start / begins).imag, (start * np.exp(1j * angle) / ends).imag] == pytest.approx(
                [0, 0], abs=1e-9
            )
        assert arcs[0][1] == arcs[1][1] and arcs[2][1] == arcs[3][1]


def test_the_keys_reach_parallel_and_perpendicular(gl):
    app = open_demo(gl, "product", 3)
    verdicts = "".join(app.key("left") or app.page.readout()[-1] for _ in range(12))
    assert "b a = −a b" in verdicts and "b a = a b" in verdicts


@pytest.mark.parametrize("page", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("direction", [(0, 1, 0), (0, 0, 1)])
def test_parallel_vectors_still_draw(gl, page, direction):
    app = open_demo(gl, "product", page, size=(480, 120))
    for index, tip in enumerate(app.page._handles):
        tip.position = Vec3(*(direction if tip.plane is None else (0, 1, 0))) * (-1) ** index
    assert "nan" not in str(app.page.readout())
    assert np.asarray(app.to_image())[:, :280].std() > 5


def test_in_a_window_every_tip_can_be_dragged_and_the_table_clicked(display):
    with Driver(display, "demo", "product", "--size", "640x480") as window:
        for key, names in (("1", "v"), ("2", "a b"), ("3", "a b"), ("4", "first second v"), ("6", "a b")):
            window.key(key, "space")
            for name in names.split():
                place = f"np.array(page.camera.project(page.{name}.position))"
                start, readout = window.ask(place), window.ask("page.readout()")
                window.drag(start, start + np.array([-12, -6]), steps=2)
                assert window.ask(place)[0] < start[0] - 1, (key, name)
                assert window.ask("page.readout()") != readout
        window.key("5", "q")
        window.click(window.ask("page.cell(3, 1)"))
        window.wait_for("page.working()[1] == 'j'")
