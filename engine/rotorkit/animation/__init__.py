"""Keyframe clips, a player that loops and cross-fades them, and skins. None of it needs a GPU."""

from .._old_formats import serve_old_paths as _serve_old_paths
from ._animation import Animation
from ._clip import Channel, Clip
from ._player import Player
from ._rig import Rig
from ._skin import Skin, Skinning

__all__ = ["Animation", "Channel", "Clip", "Player", "Rig", "Skin", "Skinning"]

_serve_old_paths(__name__)
