"""All that rotorkit knows of what earlier releases pickled: where their classes were, and their forms.

Nothing here imports the rest of rotorkit. An upgrade takes plain values and gives those of the next format.
"""

from typing import Any

from . import _animation, _camera, _model, _scene, _settings
from ._form import Form, Plain
from ._paths import serve_old_paths

__all__ = ["serve_old_paths", "split", "upgrade"]

_FORMS: dict[tuple[str, int], Form] = (
    _animation.FORMS | _camera.FORMS | _model.FORMS | _scene.FORMS | _settings.FORMS
)


def split(kind: str, state: Any) -> tuple[int, Plain, Plain]:
    """The format of a pickled state, the class's own values, and the attributes that a user added."""
    if isinstance(state, tuple):
        return state
    # Format 1 is one dict: an object's attributes as they stood.
    own = _FORMS[kind, 1].names
    added = {name: value for name, value in state.items() if name not in own}
    return 1, {name: state[name] for name in own}, added


def upgrade(kind: str, version: int, plain: Plain, newest: int) -> Plain:
    for step in range(version, newest):
        if (kind, step) in _FORMS:
            plain = _FORMS[kind, step].upgrade(plain)
    return plain
