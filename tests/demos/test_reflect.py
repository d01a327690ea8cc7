import numpy as np
import pytest

from rotorkit import Vec3
from rotorkit.app._markup import plain
from support.apps import open_demo
from support.window import Driver


def householder(normal):
    return np.eye(3) - 2 * np.outer(normal, normal) / np.dot(normal, normal)


def numbers(page):
    """The panel's (name, value) rows, read back as a user would."""
    rows = [map(plain, row) for row in page.readout() if isinstance(row, tuple)]
    cleaned = {name: " ".join(value.split()).replace("− ", "−").replace("−", "-") for name, value in rows}
    return {
        name: pytest.approx(
            [float(w.rstrip("°")) for w in value.split() if w.strip("-")[0].isdigit()],
            abs=0.051 if "°" in value else 0.0051,
        )
        for name, value in cleaned.items()
    }


def test_the_wedge_pages_numbers(gl):
    page = open_demo(gl, "reflect", 1).page
    a, b, shown = np.array(page.a.position), np.array(page.b.position), numbers(page)
    assert list(np.cross(a, b)) == shown["a∧b"]
    assert [a @ b] == shown["a·b = |a| |b| cos θ"]


def test_the_mirror_pages_numbers(gl):
    app = open_demo(gl, "reflect", 2)
    page = app.page
    mirror = householder(page.a.position)
    u, v = mirror @ page.u.position, mirror @ page.v.position
    assert list(v) == numbers(page)["−a v a⁻¹"]
    assert list(-v) == numbers(page)["a v a⁻¹"]
    app.key("b")
    assert list(np.cross(v, u)) == numbers(page)["a B a⁻¹"]


def test_two_mirrors_turn_by_twice_their_angle(gl):
    page = open_demo(gl, "reflect", 3).page
    page.a.position, page.b.position = Vec3(1, 0, 0), Vec3(1, 1, 0)
    x, y, z = page.v.position
    shown = numbers(page)
    assert [-y, x, z] == shown["v″"] and [-y, x, z] == shown["R v R~"]
    assert shown["θ from a to b"] == [45] and shown["R turns by"] == [90]


def test_the_reflected_rotor_keeps_the_left_hand_a_mirror_image(gl):
    app = open_demo(gl, "reflect", 4)
    page = app.page
    page.n.position = Vec3(0.5, 0.2, -0.3)
    page.limit_axis(Vec3(2, 1, 1))
    app.update(2.7)
    right, left = page.hands()
    mirror = householder(page.n.position)
    np.testing.assert_allclose(left[:, :3], mirror @ right[:, :3], atol=1e-12)
    across, along = (mirror @ page.spin().to_matrix()).T[:2]
    assert list(np.cross(across, along)) == numbers(page)["as a bivector"]
    assert list(-np.cross(across, along)) == numbers(page)["as a vector"]


@pytest.mark.parametrize("page", [1, 2, 3, 4])
@pytest.mark.parametrize("sign", [1, -1])
def test_parallel_vectors_still_draw(gl, page, sign):
    app = open_demo(gl, "reflect", page, size=(480, 120))
    for index, handle in enumerate(app.page._handles):
        handle.position = Vec3(0, sign**index, 0)
    assert "nan" not in str(app.page.readout())
    assert np.asarray(app.to_image())[:, :280].std() > 5


def test_in_a_window_every_vector_of_every_page_can_be_dragged(display):
    with Driver(display, "demo", "reflect", "--size", "800x600") as window:
        for keys, names in ((["1"], "a b"), (["2", "b"], "a v u"), (["3"], "a b v"), (["4"], "n axis")):
            window.key(*keys, "space")
            for name in names.split():
                place = f"np.array(page.camera.project(page.{name}.position))"
                start, readout = window.ask(place), window.ask("page.readout()")
                window.drag(start, start + np.array([-14, -10]), steps=2)
                if window.ask(f"page.{name}.lengths") == (1, 1):  # it can only slide along its circle
                    tip = window.ask(f"page.{name}.position")
                    assert (tip.length(), tip.y) == pytest.approx((1, 0))
                else:
                    assert window.ask(place)[0] == pytest.approx(start[0] - 14, abs=4), (keys, name)
                assert window.ask("page.readout()") != readout
        window.key("3", "Right", "Right", "Right", "Left")
        assert window.ask("page.step.value") == 2
