from importlib.resources import files

import numpy as np
import pytest

from rotorkit import gltf
from rotorkit._assets import make_fighter


def shipped():
    return gltf.load(files("rotorkit._assets") / "fighter.glb")


def test_the_shipped_fighter_is_what_the_script_makes(tmp_path):
    make_fighter.main(tmp_path / "fighter.glb")
    made, old = gltf.load(tmp_path / "fighter.glb"), shipped()
    for pair in zip(made.animations, old.animations, strict=True):
        for animation in pair:
            animation.apply(0.37 * animation.duration)
        np.testing.assert_allclose(made.parts[0].vertices(), old.parts[0].vertices(), atol=1e-5)


@pytest.mark.parametrize(("name", "contact"), [("walk", 0.54), ("run", 0.27)])
def test_a_foot_that_is_down_stands_still(name, contact):
    model = shipped().instantiate(50)
    (gait,) = (each for each in model.animations if each.name == name)
    gait.apply(gait.duration * np.linspace(max(0.25 - contact / 2, 0) + 0.02, 0.25 + contact / 2 - 0.02, 50))
    assert np.ptp(model.find("foot.l", None).world_positions(), axis=0).max() < 0.005
