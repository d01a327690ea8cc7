"""Old forms of the classes that only hold settings."""

from ._form import Form

FORMS = {
    ("Limits", 1): Form(("file_bytes", "nodes", "accessor_elements", "image_pixels", "decoded_bytes")),
    ("Grid", 1): Form(("spacing", "center", "color")),
    ("Handle", 1): Form(
        ("position", "color", "lengths", "plane", "on_move", "visible"), lambda old: old | {"ring": None}
    ),
    ("Slider", 1): Form(("label", "value", "low", "high", "step", "format", "on_change")),
}
