"""The cameras. A model is of use without them, so a faulty one is left out with a warning."""

import math
from typing import Any, Literal

import msgspec

from .._core._quoting import printable
from ..camera import Camera
from ..model._blueprint import CameraPlan
from ..scene import Scene
from ._errors import GltfError
from ._schema import Record
from ._source import Source

# A generous guess at the memory of one placed camera.
CAMERA_BYTES = 2048
VIEWPORT_HEIGHT = 600


class Perspective(Record):
    yfov: float
    znear: float
    zfar: float | None = None
    aspect_ratio: float | None = None


class Orthographic(Record):
    xmag: float
    ymag: float
    znear: float
    zfar: float


class Projection(Record):
    type: Literal["perspective", "orthographic"]
    perspective: Perspective | None = None
    orthographic: Orthographic | None = None


def read_cameras(source: Source, shown: list[int]) -> list[CameraPlan]:
    """One for each shown node that has a camera, in the order of the file's cameras."""
    nodes = source.document.nodes
    carriers: dict[int, list[int]] = {}
    for index in sorted(shown):
        if (camera := nodes[index].camera) is not None:
            source.budget.spend(CAMERA_BYTES)
            carriers.setdefault(camera, []).append(index)
    if not carriers:
        return []
    try:
        entries = msgspec.json.decode(source.document.cameras, type=list[msgspec.Raw])
    except msgspec.MsgspecError:
        entries = []
    plans, faults, trial = [], [], Scene().add()
    for camera, indices in sorted(carriers.items()):
        try:
            if not 0 <= camera < len(entries):
                raise GltfError(f"there is no camera {camera}; the file has {len(entries)}")
            settings = _settings(msgspec.json.decode(entries[camera], type=Projection, strict=False))
            Camera(trial, **settings)  # it knows what a lens may be
        except (ValueError, msgspec.MsgspecError) as error:
            faults.append(f"camera {camera} is left out: {printable(str(error), 100)}")
        else:
            plans += [CameraPlan(index, settings) for index in indices]
    for fault in faults[:3] + [f"so are {len(faults) - 3:,} more cameras"] * (len(faults) > 3):
        source.warn(fault)
    return plans


def _settings(camera: Projection) -> dict[str, Any]:
    settings: dict[str, Any]
    if camera.type == "perspective" and (cone := camera.perspective):
        far = math.inf if cone.zfar is None else cone.zfar
        aspect = cone.aspect_ratio or None  # some exporters write 0 for none
        settings = {"fov": cone.yfov, "near": cone.znear, "far": far}
    elif camera.type == "orthographic" and (box := camera.orthographic):
        if min(box.xmag, box.ymag) <= 0:
            raise GltfError("xmag and ymag must be greater than 0")
        aspect = box.xmag / box.ymag
        settings = {"orthographic": True, "height": 2 * box.ymag, "near": box.znear, "far": box.zfar}
    else:
        raise GltfError(f"it has no {camera.type} settings")
    if aspect is not None and aspect > 0:
        settings["viewport"] = (max(VIEWPORT_HEIGHT * aspect, 1), VIEWPORT_HEIGHT)
    return settings | {"aspect": aspect}
