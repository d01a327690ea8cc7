"""Old forms of cameras and their controls."""

from ._form import Form

FORMS = {
    ("CameraControls", 1): Form(("camera", "_bindings", "_actions", "_held", "_pressed_at", "_cursor")),
}
