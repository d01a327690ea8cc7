import json
import pickle

import numpy as np
import pytest

from support.saved_cameras import DATA, path_of


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("file", sorted(DATA.glob("moving_cameras_*.pickle")), ids=lambda file: file.stem)
def test_released_cameras_and_controls_play_on_as_they_did(file, saved_again):
    cameras = pickle.loads(file.read_bytes())
    if saved_again:
        cameras = pickle.loads(pickle.dumps(cameras))
    expected = json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))
    assert cameras.keys() == expected.keys()
    for name, controls in cameras.items():
        np.testing.assert_allclose(path_of(controls), expected[name], rtol=1e-12, atol=1e-12, err_msg=name)
