"""Old forms of scenes and groups."""

from ._form import Form, Plain


def _group(old: Plain) -> Plain:
    # A group that had lost a node was saved with none of its numbers.
    return old | {"numbers": [-1] * old["count"]} if old["numbers"] is None else old


FORMS = {
    ("Scene", 1): Form(
        ("parents", "names", "positions", "rotors", "scales"), lambda old: old | {"hidden": []}
    ),
    ("NodeGroup", 1): Form(("count", "numbers"), _group),
}
