"""Old forms of cameras and their controls."""

import math

from ._form import Form, Plain

_ZERO = (0.0, 0.0, 0.0)


def _camera_from_1(old: Plain) -> Plain:
    """Format 1 had one glide for the whole pose, and views of eight numbers: target, rotor and distance."""
    goal, view, pace, (turn_lag, shift_lag) = old["goal"], old["view"], old["timed_move"], old["lag"]
    follower, turn_trail, shift_trail = None, _ZERO, _ZERO
    if old["follow"]:
        node, turn, pose = old["follow"]
        away = tuple(a - b for a, b in zip(goal[:3], pose[:3], strict=True))
        follower = {"node": node, "turn": turn, "vectors": (_ZERO, away, pose[:3]), "rotor": pose[3:]}
        follower |= {"frames": None, "heading": None}
        if not pace[1]:  # It did not say what a lag was owed to. The node is the safer guess.
            turn_trail, shift_trail = turn_lag if turn else _ZERO, shift_lag
    return {
        "lens": (*old["viewport"], old["fov"], old["orthographic"]),
        "motion": {
            "turntable": (old["up"], old["azimuth_limits"], old["elevation_limits"]),
            "level": old["mode"] == "turntable",
            "half_lives": (old["smoothing"], old["inertia"]),
            "idle": (0.0, 2.0, 0.0),
            "target": ((goal[:3], view[:3], shift_lag, shift_trail), None, pace),
            "attitude": (goal[3:7], view[3:7], (turn_lag, turn_trail, _ZERO, old["coast"]), pace),
            "distance": (goal[7], view[7], old["distance_limits"], pace),
            "follower": follower,
        },
        "home": old["home"],
        "scale": (*old["scale"], old["clip_planes"]),
        "reach": math.inf,
        "obstacle": None,
    }


def _controls_from_1(old: Plain) -> Plain:
    sensitivity = dict.fromkeys(("orbit", "pan", "look", "zoom", "wheel"), 1.0)
    return old | {"walking": False, "_speed": 5.0, "_sensitivity": sensitivity}


FORMS = {
    ("OrbitCamera", 1): Form(
        (
            *("version", "viewport", "mode", "smoothing", "inertia", "fov", "orthographic", "up"),
            *("azimuth_limits", "elevation_limits", "distance_limits", "clip_planes"),
            *("view", "goal", "lag", "coast", "timed_move", "home", "scale", "follow"),
        ),
        _camera_from_1,
    ),
    ("CameraControls", 1): Form(
        ("camera", "_bindings", "_actions", "_held", "_pressed_at", "_cursor"), _controls_from_1
    ),
}
