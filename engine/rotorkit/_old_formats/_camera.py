"""Old forms of cameras and their controls."""

from ._form import Form

FORMS: dict[tuple[str, int], Form] = {}
