"""Old forms of models, their pieces and their skins."""

from ._form import Form, Plain

_MESH_ARRAYS = ("positions", "indices", "normals", "uvs", "colors", "joints", "weights")


def _model(old: Plain) -> Plain:
    return old | {"blueprint": old["_blueprint"], "handles": old["_handles"]}


FORMS = {
    ("Texture", 1): Form(("pixels", "wrap", "mag_filter", "min_filter", "mipmap_filter")),
    ("Material", 1): Form(
        ("color", "texture", "alpha_mode", "alpha_cutoff", "double_sided", "unlit", "emissive", "name")
    ),
    ("Mesh", 1): Form(("name", "mode", "material", *_MESH_ARRAYS, "morph_positions", "morph_normals")),
    ("Skin", 1): Form(
        ("joints", "inverse_bind_matrices", "count", "_root"), lambda old: old | {"root": old["_root"]}
    ),
    ("Part", 1): Form(("mesh", "nodes", "skin", "morph_weights")),
    ("Model", 1): Form(
        ("scene", "nodes", "roots", "count", "parts", "skins", "animations", "rig", "_blueprint", "_handles"),
        _model,
    ),
}
