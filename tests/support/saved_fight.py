"""A moment of a game, with one of everything that pickles from format 2 on, and how it then goes on.

saved_things.py writes it beside its own things.
"""

from importlib.resources import files

import numpy as np

from rotorkit import Bivector3, Camera, FixedStep, OrbitCamera, Scene, gltf, ik
from rotorkit.animation import Animation, Player
from rotorkit.model import Material, Mesh, Part, Texture, raycast


def make_fight():
    scene = Scene()
    crowd = gltf.load(files("rotorkit._assets") / "fighter.glb").instantiate(3, scene)
    crowd.roots.positions = [(0, 0, 0), (3, 0, 0), (6, 0, 0)]
    clips = [each.clip.with_markers({"step": 0.2} if each.name == "run" else {}) for each in crowd.animations]
    player = Player([Animation(clip, crowd.rig) for clip in clips], overwrite=True)
    player.extract_motion(crowd.find("hips"), crowd.roots, animations=["walk", "run"], turn=False)
    player.blend({"walk": [1, 0.5, 0], "run": [0, 0.5, 1]})
    player.add_layer(mask=crowd.find("spine")).play("aim", fade=1)
    player.add_layer(additive=True).play("flinch", loop="pingpong")
    arm = [crowd.find(f"{name}.l") for name in ("arm", "elbow", "hand")]
    limits = {arm[0]: ik.Cone((0, -1, 0), 2, (-1, 1)), arm[1]: ik.Hinge(Bivector3(1, 0, 0), 0, 2.5)}
    chase = OrbitCamera(mode="turntable", smoothing=0.2)
    chase.follow(crowd.roots[0], turn=True, offset=(0, 1, 0))
    glow = Material(emissive=(1, 1, 1), emissive_texture=Texture(np.uint8([[(9, 8, 7)]])))
    floor = Part(Mesh.plane(50, material=glow), scene.add("floor"))
    fight = {"crowd": crowd, "player": player, "chain": ik.Chain(arm, limits), "chase": chase, "floor": floor}
    fight |= {"clock": FixedStep(scene, 0.05), "eyes": Camera(crowd.find("head", 2), fov=1, far=np.inf)}
    fight["hit"] = raycast(floor, (1, 2, 3), (0, -1, 0))
    fight_on(fight, frames=2)
    player.play("dodge", fade=0.5, instances=[2])
    crowd.find("knee.l", 2).remove()
    crowd.find("body", 1).visible = False
    fight_on(fight, frames=1)
    return fight


def fight_on(fight, frames=4):
    """Gives what it sees, as JSON values."""
    crowd, player, seen, events = fight["crowd"], fight["player"], {}, []
    for _ in range(frames):
        for dt in fight["clock"].steps(0.13):
            player.update(dt)
            events += [f"{event.name} {event.instance}" for event in player.events]
        fight["chase"].update(0.13)
    seen["events"], seen["nodes"] = events, crowd.nodes.alive().world_positions()
    seen["bounds"] = [crowd.bounds(), crowd.bounds("rotor")]
    seen["shown"] = crowd.nodes.alive().world_visible()
    seen["cameras"] = [fight[name].projection_matrix @ fight[name].view_matrix for name in ("chase", "eyes")]
    seen["reach"] = round(fight["chain"].solve(crowd.find("arm.l").to_world((0, 0, -9))), 6)
    seen["normal"], seen["glow"] = fight["hit"].normal, fight["floor"].mesh.material.emissive_texture.pixels
    return {name: np.asarray(value).tolist() for name, value in seen.items()}
