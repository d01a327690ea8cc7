"""Old forms of clips, rigs and players. A Clip of format 1 is a call of its constructor."""

import numpy as np

from ._form import Form, Plain


def _rig(old: Plain) -> Plain:
    return {
        "nodes": old["nodes"],
        "count": old["count"],
        "rest": old["_rest"],
        "rest_weights": old["_rest_weights"],
        "weights": old["_weights"],
        "hidden": [],
        "switched": [],
    }


def _player(old: Plain) -> Plain:
    # What format 1 called layers were the clips of a fade, the oldest first, each for all instances.
    states, voices = [], []
    for each in old["_layers"]:
        clip, looping = old["animations"].index(each["animation"]), int(bool(each["loop"]))
        for instance, (time, speed) in enumerate(zip(each["times"], each["speeds"], strict=True)):
            states.append((0, instance, 1, looping, 0, 0, speed, each["fade"], each["elapsed"], 0, 0, 0, 0))
            voices.append((clip, time, 1, 1))
    tables = {"states": np.array(states, float), "voices": np.array(voices, float)}
    return {
        "paused": old["paused"],
        "animations": old["animations"],
        "given": len(old["animations"]),
        "overwrite": False,
        "tops": [],
        "layers": [{"weights": np.ones(1), "mask": None, "additive": False}],
        "motion": None,
        "units": [],
        "tables": tables | dict.fromkeys(("routes", "held", "crossings"), np.zeros((0, 0, 1))),
    }


FORMS = {
    ("Channel", 1): Form(("target", "path", "interpolation", "times", "values")),
    ("Rig", 1): Form(
        ("nodes", "count", "_size", "_rest_weights", "_weight_columns", "_weights", "_rest"), _rig
    ),
    ("Animation", 1): Form(("clip", "rig", "_weight_columns")),
    ("Player", 1): Form(("animations", "paused", "_layers"), _player),
}
