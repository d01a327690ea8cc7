"""Old forms of clips, rigs and players. A Clip of format 1 is a call of its constructor."""

from ._form import Form, Plain


def _rig(old: Plain) -> Plain:
    return {
        "nodes": old["nodes"],
        "count": old["count"],
        "rest": old["_rest"],
        "rest_weights": old["_rest_weights"],
        "weights": old["_weights"],
    }


def _player(old: Plain) -> Plain:
    return {"animations": old["animations"], "paused": old["paused"], "layers": old["_layers"]}


FORMS = {
    ("Channel", 1): Form(("target", "path", "interpolation", "times", "values")),
    ("Rig", 1): Form(
        ("nodes", "count", "_size", "_rest_weights", "_weight_columns", "_weights", "_rest"), _rig
    ),
    ("Animation", 1): Form(("clip", "rig", "_weight_columns")),
    ("Player", 1): Form(("animations", "paused", "_layers"), _player),
}
