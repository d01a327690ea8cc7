"""Old forms of models, their pieces and their skins."""

from ._form import Form, Plain

_MESH_ARRAYS = ("positions", "indices", "normals", "uvs", "colors", "joints", "weights")


def _model(old: Plain) -> Plain:
    # A group that had lost one node was saved as wholly lost; the handles tell which were left.
    handles, count = old["_handles"], len(old["nodes"])
    groups = {"nodes": handles[:count], "roots": handles[count:]}
    for name, nodes in groups.items():
        if not old[name].is_alive:
            alive = [node for node in nodes if node.is_alive]
            places = iter(range(1, len(alive) + 1))
            pool = old[name][:1] + old["scene"].group(alive)
            old = old | {name: pool[[next(places) if node.is_alive else 0 for node in nodes]]}
    old["_blueprint"].setdefault("cameras", [])  # in place, as other models of the pickle may share it
    old["_blueprint"].setdefault("repeats", ([], ("<f8", (0, 10), b"")))
    return old | {"blueprint": old["_blueprint"], "cameras": (), "_repeats": old["nodes"][:0], "extras": None}


FORMS = {
    ("Texture", 1): Form(("pixels", "wrap", "mag_filter", "min_filter", "mipmap_filter")),
    ("Material", 1): Form(
        ("color", "texture", "alpha_mode", "alpha_cutoff", "double_sided", "unlit", "emissive", "name"),
        lambda old: old | {"emissive_texture": None},
    ),
    ("Mesh", 1): Form(
        ("name", "mode", "material", *_MESH_ARRAYS, "morph_positions", "morph_normals"),
        lambda old: old | {"emissive_uvs": None},
    ),
    ("Skin", 1): Form(
        ("joints", "inverse_bind_matrices", "count", "_root"),
        lambda old: old | {"root": old["_root"], "rest": None},
    ),
    ("Part", 1): Form(("mesh", "nodes", "skin", "morph_weights")),
    ("Model", 1): Form(
        ("scene", "nodes", "roots", "count", "parts", "skins", "animations", "rig", "_blueprint", "_handles"),
        _model,
    ),
}
