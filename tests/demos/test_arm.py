import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotorkit import Rotor3
from rotorkit.app._markup import plain
from support.apps import drag, open_demo
from support.chains import excess
from support.window import Driver


def test_the_panel_shows_the_elbows_turn_as_the_world_sees_it(gl):
    page = open_demo(gl, "arm").page
    page.turn(page.joints[0], math.pi / 2)
    page.turn(page.joints[1], math.pi / 3)
    rows = {plain(row[0]): plain(row[1]).split() for row in page.readout() if isinstance(row, tuple)}
    # A quarter turn about y carries the z axis to x, and so the plane xy to yz.
    assert " ".join(rows["R₂ R₁ R₂~"]) == "0.87 − 0.50 yz + 0.00 zx + 0.00 xy"
    assert " ".join(rows["plane now"]) == "1.00 yz + 0.00 zx + 0.00 xy"
    expected = Rotation.from_euler("YZ", [90, 60], degrees=True).as_matrix()
    np.testing.assert_allclose(page.joints[1].node.world_matrix[:3, :3], expected, atol=1e-12)


@pytest.mark.parametrize("index", range(4))
def test_dragging_a_ring_turns_that_joint_alone(gl, index):
    app = open_demo(gl, "arm", size=(1280, 720))
    page = app.page
    page.look(2, azimuth=0.9, elevation=0.5, at=(0, 1.2, 0))
    joint, before = page.joints[index], [joint.angle for joint in page.joints]
    page.turn(joint, before[index] + 0.3)
    goal = page.camera.project(page.knobs[index].position)
    page.turn(joint, before[index])
    drag(app, page.camera.project(page.knobs[index].position), goal)
    before[index] += 0.3
    assert [joint.angle for joint in page.joints] == pytest.approx(before)
    assert page.picked is joint


@pytest.mark.parametrize("index", range(4))
def test_a_ring_can_be_dragged_anywhere(gl, index):
    app = open_demo(gl, "arm", size=(1280, 720))
    page, turned = app.page, 0
    for place in np.linspace(0.5, 5.8, 12):
        app.key("r")
        page.look(2, azimuth=0.9, elevation=0.5, at=(0, 1.2, 0))
        joint, before, view = page.joints[index], [joint.angle for joint in page.joints], page.camera.view
        spokes = (Rotor3.from_plane_angle(joint.plane, place + more).apply(joint.spoke) for more in (0, 0.3))
        drag(app, *(page.camera.project(joint.node.to_world(spoke)) for spoke in spokes))
        assert page.camera.view == view
        before[index] += 0.3
        turned += [joint.angle for joint in page.joints] == pytest.approx(before, abs=0.02)
    assert turned >= 10  # at the others, another joint's knob or ring lies on top


def assert_within_limits(page):
    for joint in page.joints:
        assert excess(joint.hinge, joint.node.rotor) < 1e-12


def test_the_gripper_follows_the_cursor_as_far_as_the_limits_allow(gl):
    app = open_demo(gl, "arm", size=(1280, 720))
    page = app.page
    view, project = page.camera.view, page.camera.project
    for step in [(-60, 90), (-120, 60), (100, -200), (40, -60)]:
        start = np.array(project(page.goal.position))
        drag(app, start, start + step, steps=10)
        assert project(page.tip.world_position) == pytest.approx(start + step, abs=1)
        assert page.knobs[2].ring == page.joints[2].node.world_position
        assert_within_limits(page)
    drag(app, project(page.goal.position), project((0.6, -0.1, 0)), steps=10)
    assert math.degrees(page.joints[1].angle) == pytest.approx(-130)
    assert page.goal.position.distance_to(page.tip.world_position) > 0.2
    assert_within_limits(page)
    assert page.camera.view == view and not page.animated
    app.key("r")
    assert page.goal.position == page.tip.world_position


def test_rings_keys_and_the_slider_stop_at_the_limits(gl):
    page = open_demo(gl, "arm").page
    page.dial.move_to(180)
    assert math.degrees(page.picked.angle) == pytest.approx(75)
    for _ in range(100):
        page.nudge(-0.05)
    assert math.degrees(page.picked.angle) == pytest.approx(-130)
    page.drag(page.picked, page.picked.on_rim(math.radians(-170)))
    assert math.degrees(page.picked.angle) == pytest.approx(-130)


def test_in_a_window_it_moves_until_a_joint_is_picked_and_turned(display):
    with Driver(display, "--size", "800x600") as window:
        window.wait_for("page.time > 0")
        window.key("space")
        window.click(window.ask("page.camera.project(page.joints[0].node.to_world((-0.2, 0.6, 0)))"))
        window.wait_for("page.picked.node.name == 'shoulder'")
        window.wait_until_still()

        state = "[page.joints[0].angle, page.joints[1].node.rotor, page.knobs[1].plane, page.camera.view]"
        angle, elbow, plane, view = window.ask(state)
        picture = window.screenshot()
        x, y = window.ask("page.camera.project(page.knobs[0].position)")
        window.drag((x, y), (x - 70, y - 5))
        new_angle, new_elbow, new_plane, new_view = window.ask(state)
        assert new_angle < angle - 0.3
        assert (new_elbow, new_view) == (elbow, view)
        assert new_plane.dual().angle_to(plane.dual()) == pytest.approx(angle - new_angle)
        window.wait_for(lambda: window.screenshot() != picture)

        window.key("Up", "Left")
        window.wait_for(f"page.joints[1].node.rotor.angle_to({elbow!r}) > 0.04")

        x, y = window.ask("page.camera.project(page.goal.position)")
        window.drag((x, y), (x - 30, y + 40))
        window.wait_for(f"abs(page.camera.project(page.tip.world_position)[1] - {y + 40}) < 3")
