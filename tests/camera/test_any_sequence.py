"""Every call and setting, in any order, on three cameras that must keep together.

`plain` gets the calls alone. `pestered` has its settings written back and gets zero input at every turn, and
is pickled now and then. `fast` runs at 144 Hz where the others run at 30.
"""

import copy
import math
import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from rotorkit import CameraView, OrbitCamera, Rotor3, Scene, Vec3
from support.cameras import assert_same_view, right, sweep


def between(low, high):
    # Irregular steps: at an exact half turn, rounding is free to choose the way round.
    return st.integers(0, 40).map(lambda step: low + (high - low) * (step + 0.37) / 41)


def ceiling(origin, direction, max_distance):
    return 1.5 / direction.y if direction.y > 0 else None


angles, shifts, half_lives = between(-3, 3), between(-200, 200), st.sampled_from([0, 0.05, 0.3])
points = st.tuples(*[between(-5, 5)] * 3)
pixels = st.tuples(between(0, 800), between(0, 600))
rotors = st.tuples(angles, angles, angles).map(Rotor3.from_rotvec)
views = st.builds(CameraView, points, rotors, between(1, 20))
durations = st.sampled_from([0, 0.21, 0.5, 1.3])
corners = st.tuples(*[between(-4, 0)] * 3), st.tuples(*[between(0, 4)] * 3)

SETTINGS = {
    "target": points,
    "distance": between(1, 20),
    "rotor": rotors,
    "position": points.map(lambda point: Vec3(*point) * math.e),
    "azimuth": angles,
    "elevation": between(-1.5, 1.5),
    "view": views,
    "home": views,
    "mode": st.sampled_from(["trackball", "turntable"]),
    "up": st.sampled_from([(0, 1, 0), (0, 0, 1), (1, 2, 3)]),
    "smoothing": half_lives,
    "inertia": half_lives,
    "idle_turn": st.sampled_from([0, 0.3]),
    "idle_delay": st.sampled_from([0, 0.25]),
    "azimuth_limits": st.none() | st.tuples(between(-3, 0), between(0, 3)),
    "elevation_limits": st.none() | st.tuples(between(-1.5, 0), between(0, 1.5)),
    "distance_limits": st.none() | st.tuples(between(1, 6), between(6, 12)),
    "target_bounds": st.none() | st.tuples(*corners),
    "obstacle": st.sampled_from([None, ceiling]),
    "viewport": st.sampled_from([(800, 600), (300, 900), (0, 0)]),
    "fov": between(0.3, 2),
    "orthographic": st.booleans(),
    "clip_planes": st.sampled_from([None, (0.1, 100)]),
}
CALLS = {
    "orbit": (angles, angles),
    "look_around": (angles, angles),
    "move": (points,),
    "pan": (shifts, shifts),
    "zoom": (angles, st.none() | pixels),
    "frame": (*corners, durations),
    "focus": (points, durations),
    "look_from": (SETTINGS["position"], points, durations),
    "move_to": (views | st.sampled_from(["home", "top", "left", "front"]), durations),
    "stop": (),
    "snap": (),
}


def test_the_machine_knows_every_setting_and_call():
    members = {name: getattr(OrbitCamera, name) for name in dir(OrbitCamera) if not name.startswith("_")}
    assert {name for name, member in members.items() if getattr(member, "fset", None)} == SETTINGS.keys()
    others = {"begin_drag", "drag", "end_drag", "follow", "update", "project", "unproject", "ray", "to_gl"}
    assert {name for name, member in members.items() if callable(member)} == CALLS.keys() | others


def pester(camera):
    for name in SETTINGS:
        setattr(camera, name, getattr(camera, name))
    camera.orbit(0, 0), camera.look_around(0, 0), camera.move((0, 0, 0)), camera.pan(0, 0)
    camera.zoom(0, at=(10, 10)), camera.drag(1, 2), camera.end_drag()


class Cameras(RuleBasedStateMachine):
    mode = "trackball"

    @initialize(smoothing=half_lives, inertia=half_lives, turn=st.none() | st.booleans())
    def start(self, smoothing, inertia, turn):
        self.worlds = {
            name: (Scene().add(), OrbitCamera(mode=self.mode, smoothing=smoothing, inertia=inertia))
            for name in ("plain", "pestered", "fast")
        }
        self.offset = None  # from the node to where the target must end, while that is known
        self.turns = False
        if turn is not None:
            self.follow(turn, (0, 0, 0))

    @property
    def camera(self):
        return self.worlds["plain"][1]

    @rule(setting=st.one_of([st.tuples(st.just(name), values) for name, values in SETTINGS.items()]))
    def write(self, setting):
        for _, camera in self.worlds.values():
            setattr(camera, *setting)
        if setting[0] in ("target", "view"):
            self.offset = None

    @rule(call=st.one_of([st.tuples(st.just(name), *arguments) for name, arguments in CALLS.items()]))
    def call(self, call):
        name, *arguments = call
        for _, camera in self.worlds.values():
            getattr(camera, name)(*arguments)
        named_side = name == "move_to" and arguments[0] in ("top", "left", "front")
        if not (named_side or name in ("orbit", "zoom", "stop", "snap")):
            self.offset = None

    @rule(start=pixels, end=pixels)
    def flick(self, start, end):
        for _, camera in self.worlds.values():
            sweep(camera, start, end, steps=2)

    @rule(turn=st.booleans(), offset=st.just((0, 0, 0)) | points)
    def follow(self, turn, offset):
        for node, camera in self.worlds.values():
            camera.follow(node, turn, offset)
        self.offset, self.turns = Vec3(*offset), turn

    @rule(remove=st.booleans())
    def let_go(self, remove):
        for name, (node, camera) in self.worlds.items():
            node.remove() if remove else camera.follow(None)
            self.worlds[name] = Scene().add(), camera
        self.offset, self.turns = None, False

    @rule(place=points)
    def respawn(self, place):
        for node, camera in self.worlds.values():
            node.position = place
            camera.update(0)

    @rule(sixths=st.integers(1, 3), velocity=st.just((0, 0, 0)) | points, spin=st.sampled_from([0, 0, 0.7]))
    def wait(self, sixths, velocity, spin):
        for name, (node, camera) in self.worlds.items():
            rate = 144 if name == "fast" else 30
            for frame in range(sixths * rate // 6):
                node.position += Vec3(*velocity) / rate
                if spin:
                    node.rotor = Rotor3.from_axis_angle(camera.up, spin / rate) * node.rotor
                if name == "pestered" and frame % 4 == 0:
                    pester(camera)
                camera.update(1 / rate)
        # Between two frames a node is taken to go straight and steadily. That is only nearly so for a point
        # that swings round it, or that runs into a limit.
        is_curved = (spin and self.turns) or (self.camera.following and self.camera.target_bounds)
        fast = self.worlds["fast"][1]
        assert_same_view(fast, self.camera, 0.02 if is_curved else 1e-5)
        assert_same_view(self.at_rest(fast), self.at_rest(self.camera), 0.02 if is_curved else 1e-5)
        self.worlds["fast"] = copy.deepcopy(self.worlds["plain"])

    @rule()
    def save_and_load(self):
        self.worlds["pestered"] = pickle.loads(pickle.dumps(self.worlds["pestered"]))

    @invariant()
    def writing_back_and_zero_input_change_nothing(self):
        pestered = self.worlds["pestered"][1]
        pester(pestered)
        assert (pestered.view, pestered.home) == (self.camera.view, self.camera.home)
        assert pestered.to_gl() == self.camera.to_gl()

    @invariant()
    def limits_hold_and_nothing_is_nan(self):
        camera = self.camera
        assert np.isfinite(camera.projection_matrix @ camera.view_matrix).all()
        limited = [(camera.distance, camera.distance_limits)]
        if camera.target_bounds:
            limited += zip(camera.target, zip(*camera.target_bounds, strict=True), strict=True)
        if camera.mode == "turntable":
            limited += [(camera.azimuth, camera.azimuth_limits), (camera.elevation, camera.elevation_limits)]
            assert abs(right(camera).dot(camera.up)) < 1e-12
        for value, limits in limited:
            assert limits is None or limits[0] - 1e-9 <= value <= limits[1] + 1e-9
        assert camera.obstacle is None or camera.position.y - camera.target.y < 1.5 + 1e-9

    @invariant()
    def a_smoothed_picture_never_jumps_by_itself(self):
        if self.camera.smoothing:
            camera = copy.copy(self.camera)
            camera.update(1e-9)
            assert_same_view(camera, self.camera, 1e-5)

    @invariant()
    def a_followed_node_is_reached(self):
        if self.offset is None:
            return
        node, camera = self.worlds["plain"][0], copy.copy(self.camera)
        camera.idle_turn = 0
        camera.update(100)
        assert not camera.is_moving
        if not (self.turns and self.offset.length()):
            bounds = camera.target_bounds or (-np.inf, np.inf)
            assert camera.target.isclose(np.clip(node.position + self.offset, *bounds))
        elif not camera.target_bounds:
            assert camera.target.distance_to(node.position) == pytest.approx(self.offset.length())

    @staticmethod
    def at_rest(camera):
        twin = copy.copy(camera)
        twin.snap()
        return twin


@pytest.mark.parametrize("mode", ["trackball", "turntable"])
def test_any_sequence_of_calls(mode):
    machine = type("Cameras", (Cameras,), {"mode": mode})
    quick = settings(
        max_examples=25,
        stateful_step_count=40,
        deadline=None,
        derandomize=True,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=quick)


@pytest.mark.parametrize("mode", ["trackball", "turntable"])
@pytest.mark.parametrize("name", [*SETTINGS, *CALLS])
@settings(max_examples=4, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(st.data(), st.booleans(), st.sampled_from(["orbit", "look_around", "focus"]))
def test_each_one_while_all_else_is_under_way(mode, name, data, turn, last):
    """Chance alone seldom brings a given call together with every kind of motion."""
    cameras = Cameras()
    cameras.mode = mode
    cameras.start(0.3, 0.3, turn)
    cameras.write(("distance", 15))
    cameras.flick((400, 300), (470, 350))
    cameras.call(("zoom", 8, None))
    cameras.call((last, (1, 2, 3), 1.3) if last == "focus" else (last, 1, 0.5))
    cameras.wait(1, (3, 1, 2), 0.7)
    if name in SETTINGS:
        cameras.write((name, data.draw(SETTINGS[name])))
    else:
        cameras.call((name, *map(data.draw, CALLS[name])))
    cameras.writing_back_and_zero_input_change_nothing()
    cameras.limits_hold_and_nothing_is_nan()
    cameras.a_smoothed_picture_never_jumps_by_itself()
    cameras.a_followed_node_is_reached()
    cameras.wait(1, (3, 1, 2), 0)
