"""Feet and heads of an animated crowd, every frame."""

import numpy as np

from rotorkit import Scene, gltf, ik
from rotorkit.animation import Player


def test_a_crowd_plants_its_feet_and_turns_its_heads_and_nothing_piles_up(sample_models, rng):
    model = gltf.load(sample_models.parent / "characters" / "mannequiny.glb")
    crowd = model.instantiate(9, Scene())
    crowd.roots.positions = rng.uniform(-5, 5, (9, 3))
    crowd.roots.scales = rng.choice([-1, 1], (9, 3)) * rng.uniform(0.5, 2, (9, 1))
    wanted = [f"{joint}.{side}" for side in "lr" for joint in ("thigh", "calf", "foot")] + ["head"]
    joints = [crowd.find(name, instance=None) for name in wanted]
    player = Player(crowd.animations, overwrite=True)
    player.play("run_root.001", start=rng.random(9))

    def frame(dt):
        player.update(dt)
        for thighs, calves, feet in (joints[:3], joints[3:6]):
            targets = 0.9 * feet.world_positions() + 0.1 * thighs.world_positions()
            assert ik.two_bone(thighs, calves, feet, targets).all()
            np.testing.assert_allclose(feet.world_positions(), targets, rtol=0, atol=1e-11)
        ik.aim(joints[6], (0, 9, 0), forward=(0, 0, 1), max_angle=0.5, weight=0.8)
        return np.array([group.rotors for group in joints])

    for step in range(12):
        pose = frame(1 / 30)
        np.testing.assert_allclose(frame(0), pose, rtol=0, atol=1e-12)
        if step % 4 == 1:
            crowd.roots.alive()[step // 2].remove()
            joints = [group.alive() for group in joints]
    assert len(joints[0]) == 6
