"""Keyframe clips, a player that blends and layers them, and skins. None of it needs a GPU."""

from .._old_formats import serve_old_paths as _serve_old_paths
from ._animation import Animation
from ._channel import Channel
from ._clip import Clip
from ._events import Event
from ._layer import Layer
from ._player import Player
from ._rig import Rig
from ._skin import Skin, Skinning

__all__ = ["Animation", "Channel", "Clip", "Event", "Layer", "Player", "Rig", "Skin", "Skinning"]

_serve_old_paths(__name__)
