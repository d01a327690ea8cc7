"""One of everything that pickles above the scene, and what each then computes.

To keep a new format, run `python tests/support/saved_things.py N` with that release. A file that is in
tests/data is never written again: every later release must open those very bytes.
"""

import json
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

from rotorkit import CameraControls, OrbitCamera, Rotor3, Scene, Vec3, app, gltf, render
from rotorkit.animation import Animation, Channel, Clip, Player, Rig, Skin

DATA = Path(__file__).parents[1] / "data"


def make_things():
    from support.gltf_files import character_file

    with tempfile.TemporaryDirectory() as folder:
        model = gltf.load(character_file().save(Path(folder)))
    scene, crowd = model.scene, model.instantiate(2)
    crowd.roots.positions = [(5, 0, 0), (0, 0, 5)]
    player, troupe = Player(model.animations), Player(crowd.animations)
    player.play("bend", speed=1.5)
    player.update(0.4)
    player.play("hop", fade=1, loop=False)
    player.update(0.25)
    player.note = "an attribute of the user's"
    troupe.play("hop", start=[0.1, 0.6])
    troupe.play("bend", fade=2, speed=[1, -0.5])
    troupe.update(0.5)
    troupe.play("hop", fade=0.5)
    troupe.update(0.125)
    troupe.paused = True
    scene.add("game").data = {"model": model, "player": player}

    lower = scene.add("lower", position=(0, -1, 0))
    upper = scene.add("upper", lower, position=(0, 1, 0))
    rig = Rig([lower, upper], morph_weights={1: [0.5]})
    turns = [Rotor3.from_axis_angle((1, 2, 3), angle) for angle in (0, 2, 4)]
    channels = [Channel(1, "rotor", [0, 1, 3], turns), Channel(1, "morph_weights", [0, 2], [[0], [1]])]
    clip = Clip(channels, "twist")
    texture = gltf.Texture(np.uint8([[(1, 2, 3), (4, 5, 6)]]), wrap=("clamp", "mirror"), mipmap_filter=None)
    material = gltf.Material((0.1, 0.2, 0.3), texture, alpha_mode="mask", emissive=(0, 0.5, 0), name="paint")
    mesh = gltf.Mesh(
        [(0, 0, 0), (1, 0, 0), (0, 1, 0)],
        normals=[(0, 0, 1)] * 3,
        uvs=[(0, 0), (1, 0), (0, 1)],
        colors=[(1, 0.5, 0.25)] * 3,
        material=material,
        joints=[(0, 1)] * 3,
        weights=[(1, 0), (0.3, 0.7), (0.5, 0.5)],
        morph_positions=[[(0, 0, 1)] * 3],
        name="flag",
    )
    skin, weights = Skin([lower, upper]), np.array([[0.25]])
    controls = CameraControls(OrbitCamera(distance=4), {"mouse_right": "orbit", "z": "zoom_in"})
    return {
        "scene": scene,
        "crowd": crowd,
        "troupe": troupe,
        "clip": clip,
        "rig": rig,
        "animation": Animation(clip, rig),
        "skin": skin,
        "mesh": mesh,
        "material": material,
        "texture": texture,
        "part": gltf.Part(mesh, lower, skin=skin, morph_weights=weights),
        "weights": weights,
        "hit": render.Hit(upper, Vec3(1, 2, 3), 4.0, mesh),
        "grid": render.Grid(2, (1, 0, 1)),
        "limits": gltf.Limits(nodes=7),
        "errors": [gltf.GltfError("bad"), gltf.GltfWarning("odd"), render.GLError("none")],
        "controls": controls,
        "widgets": [app.Handle(Vec3(1, 2, 3), (1, 0, 0)), app.Slider("size", 2, 0, 5, 0.5)],
    }


def make_circle():
    """A rig whose own scene holds its player: the player is loaded while the rig is still empty."""
    node = Scene().add("door")
    rig = Rig(node)
    node.data = Player([Animation(Clip([Channel(0, "position", [0, 2], [(0, 0, 0), (4, 0, 0)])]), rig)])
    node.data.play(start=0.5)
    return rig


def play_on(things):
    """Uses each thing, and gives the results as JSON values."""
    game = things["scene"].find("game").data
    model, player, crowd, troupe = game["model"], game["player"], things["crowd"], things["troupe"]
    seen = {"note": player.note, "clock": [player.time, player.speed, troupe.time, troupe.paused]}
    troupe.paused = False
    for step in range(4):
        for name, each, body in [("model", player, model), ("crowd", troupe, crowd)]:
            each.update(0.22)
            seen[f"{name} nodes {step}"] = body.nodes.world_matrices()
            seen[f"{name} vertices {step}"] = np.vstack([part.vertices() for part in body.parts])
    seen["playing"] = [player.current.name, player.is_finished, troupe.current.name, troupe.is_finished]
    model.rig.reset()
    seen["rest"] = model.bounds()
    seen["another"] = model.instantiate().bounds("rotor")
    seen["names"] = [node.name for node in [*crowd.nodes, *crowd.roots]]

    part, mesh, material, texture = (things[name] for name in ("part", "mesh", "material", "texture"))
    assert (part.mesh, part.skin, mesh.material, material.texture) == (
        mesh,
        things["skin"],
        material,
        texture,
    )
    assert (things["animation"].clip, things["animation"].rig) == (things["clip"], things["rig"])
    things["animation"].apply(1.5)
    things["weights"] += 1
    seen["morph"] = things["rig"].morph_weights[1].copy()
    seen["joints"] = things["skin"].joint_matrices()
    seen["part"] = [part.vertices("matrix"), part.vertices("rotor")]
    things["rig"].reset()
    seen["rig"] = [*things["rig"].nodes.rotors.ravel(), *things["rig"].morph_weights[1].ravel()]
    for name in ("positions", "indices", "normals", "uvs", "colors", "joints", "weights", "name", "mode"):
        seen[f"mesh {name}"] = getattr(mesh, name)
    seen["material"] = [*material.color, *material.emissive, material.alpha_cutoff]
    seen["pixels"] = texture.pixels
    seen["words"] = [material.name, material.alpha_mode, *texture.wrap, str(texture.mipmap_filter)]

    node, point, distance, hit_mesh = things["hit"]
    assert (node.name, hit_mesh) == ("upper", mesh)
    seen["hit"] = [*point, distance]
    seen["settings"] = [things["grid"].spacing, *things["grid"].center, things["limits"].nodes]
    seen["errors"] = [repr(error) for error in things["errors"]]
    controls = things["controls"]
    controls.key("z")
    controls.press("right", 100, 100)
    controls.move(160, 120)
    seen["camera"] = controls.camera.view_matrix
    handle, slider = things["widgets"]
    slider.move_to(3.3)
    seen["widgets"] = [*handle.position, slider.value]
    return {name: np.asarray(value).tolist() for name, value in seen.items()}


def write(stem, use, *things):
    with stem.with_suffix(".pickle").open("xb") as file:
        for each in things:
            pickle.dump(each, file, 4)
    results = use(pickle.loads(stem.with_suffix(".pickle").read_bytes()))
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in results.items()]
    stem.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    sys.path.insert(0, str(DATA.parent))
    from support.saved_fight import fight_on, make_fight

    write(DATA / f"things_format_{int(sys.argv[1])}", play_on, make_things(), make_circle())
    write(DATA / f"fight_format_{int(sys.argv[1])}", fight_on, make_fight())
