"""Which extensions are read, which change only the look, and which cannot go unmentioned."""

import re
from collections.abc import Iterable, Iterator

from msgspec import Raw

from .._core._quoting import listed
from ._container import Schema, decode
from ._errors import GltfError, Warn, at
from ._schema import Document, Extensible

MESHOPT = ("KHR_meshopt_compression", "EXT_meshopt_compression")
DRACO = "KHR_draco_mesh_compression"
INSTANCING = "EXT_mesh_gpu_instancing"
VISIBILITY = "KHR_node_visibility"
POINTER = "KHR_animation_pointer"
SHAPE_AND_MOTION = {*MESHOPT, DRACO, INSTANCING, VISIBILITY, POINTER, "KHR_mesh_quantization"}
NULL = Raw(b"null")

# Whether or not they are read, these families leave every vertex where it is.
LOOKS = re.compile(r"[A-Z0-9]+_(materials|textures?|lights|techniques?|audio)(_\w+)?")
HARMLESS = {
    "CESIUM_primitive_outline",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_structural_metadata",
    "FB_ngon_encoding",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_lod",  # The finest level is the ordinary node.
}


def extension(owner: Extensible, name: str, schema: type[Schema]) -> Schema | None:
    if not isinstance(owner.extensions, dict) or name not in owner.extensions:
        return None
    with at(name):
        return None if owner.extensions[name] == NULL else decode(owner.extensions[name], schema)


def check_extensions(document: Document, warn: Warn) -> None:
    """An unknown extension is judged by where it is: on a material or texture it changes only the look."""
    on_shapes = _unknown(_names_on(_shapes_and_motions(document)))
    on_looks = set(_names_on([*document.materials, *document.textures, *document.images, *document.samplers]))
    on_looks.difference_update(on_shapes)
    if lacking := [name for name in _unknown(document.extensions_required) if name not in on_looks]:
        raise GltfError(f"it requires {listed(lacking)}, which rotorkit lacks; export it without")
    if on_shapes:
        warn(f"it uses {listed(on_shapes)}, which rotorkit passes over; shapes or motion may differ")


def _unknown(names: Iterable[str]) -> list[str]:
    known = SHAPE_AND_MOTION | HARMLESS
    return [name for name in dict.fromkeys(names) if name not in known and not LOOKS.fullmatch(name)]


def _names_on(owners: Iterable[Extensible]) -> Iterator[str]:
    return (name for owner in owners if owner.extensions for name in owner.extensions)


def _shapes_and_motions(document: Document) -> Iterator[Extensible]:
    yield document
    for owners in (document.scenes, document.nodes, document.skins, document.accessors):
        yield from owners
    yield from (*document.buffer_views, *document.buffers)
    for mesh in document.meshes:
        yield from (mesh, *mesh.primitives)
    for animation in document.animations:
        yield from (animation, *animation.samplers, *animation.channels)
        yield from (channel.target for channel in animation.channels)
