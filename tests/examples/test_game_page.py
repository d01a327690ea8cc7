"""Each step of docs/game.md, as the program that a reader has by then, in a real window."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support.window import Driver

ROOT = Path(__file__).parents[2]
STEPS = re.findall(
    r"^```python\n(.*?)^```", (ROOT / "docs/game.md").read_text("utf-8"), re.DOTALL | re.MULTILINE
)


def looks_round(window):
    picture = np.asarray(window.screenshot(), int)
    assert picture[-5, 480].argmax() == 1 and picture[5, 480].argmax() == 2, "grass below, and sky above"
    window.click((480, 270))
    window.wait_for(
        lambda: window.xdotool("mousemove_relative", 20, 0) or window.ask("main['camera'].azimuth < 0")
    )


def runs(window):
    window.xdotool("keydown", "d")
    window.wait_for("main['body'].position.x > 2 and main['camera'].target.x > 1")
    assert window.ask("main['player'].current.name") == "run"


def climbs(window):
    window.xdotool("keydown", "w")
    window.wait_for("main['body'].position.z < -4")
    window.xdotool("keyup", "w")
    window.wait_for("main['player'].current.name == 'idle'")
    lifts = "(lambda feet: (feet - main['ground_below'](feet))[:, 1])(main['legs'][2].world_positions())"
    window.wait_for(f"np.allclose({lifts}, 0.08, atol=1e-3)")
    assert window.ask("main['body'].position.y") > 0.4


def shoots(window):
    window.xdotool("keydown", "f")
    window.wait_for("len(main['bullets'].nodes) > 20 and main['hero'].find('hand.r').world_position.y > 1.3")
    window.xdotool("keyup", "f")
    window.wait_for(
        "len(main['bullets'].nodes.alive()) == 0 and main['hero'].find('hand.r').world_position.y < 1"
    )


def scores(window):
    window.xdotool("keydown", "f")
    window.wait_for("window.caption[0] in '123456789'")


CHECKS = [looks_round, runs, climbs, shoots, scores]


@pytest.mark.parametrize("count", range(1, len(STEPS) + 1))
def test_step(display, tmp_path, count):
    start, last_line = STEPS[0].rstrip().rsplit("\n", 1)
    (tmp_path / "game.py").write_text("\n".join([start, *STEPS[1:count], last_line]), encoding="utf-8")
    shutil.copy(ROOT / "assets" / "fighter.glb", tmp_path)
    with Driver(display, script=tmp_path / "game.py", cwd=tmp_path) as window:
        try:
            CHECKS[count - 1](window)
        finally:
            window.xdotool("keyup", "w", "keyup", "d", "keyup", "f")
