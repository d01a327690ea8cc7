"""Opening time and frame rate of every demo page: python benchmarks/demos.py [NAME...]

Each page runs as the real command, in a new process and a 1280x720 window, while the stage is dragged.
Where Xvfb is installed the window opens there, under software OpenGL; otherwise on the desktop.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from rotorkit.app import App

cli = import_module("rotorkit_demos.cli")  # its folder has another name, so type checkers cannot follow it

WARM_UP, SECONDS = 1.0, 2.0
OPENING_TARGET = 2.0
RATE_TARGETS = {"swarm": None, "julia3d": 15}
USUAL_RATE_TARGET = 30


@dataclass(frozen=True)
class Row:
    demo: str
    page: int  # from 1
    opening_seconds: float  # from starting Python to the first picture, with no compiled shaders cached
    frames_per_second: float
    resolution: float  # the share of the stage's width that was drawn during the drag
    renderer: str

    @property
    def rate_target(self) -> int | None:
        return RATE_TARGETS.get(self.demo, USUAL_RATE_TARGET)

    @property
    def opens_late(self) -> bool:
        return self.opening_seconds >= OPENING_TARGET

    @property
    def runs_slow(self) -> bool:
        return self.frames_per_second < (self.rate_target or 0)


def measure(names: Sequence[str] = ()) -> list[Row]:
    """A row for each page of these demos, or of all."""
    rows = []
    with _display() as environment:
        for name in names or cli.DEMOS:
            for page in range(1, len(import_module(f"rotorkit_demos.{name}").DEMO.pages) + 1):
                command = [sys.executable, "-P", __file__, "--child", name, str(page), str(time.time())]
                child = subprocess.run(
                    command, env=environment, stdout=subprocess.PIPE, check=True, timeout=120
                )
                rows.append(Row(name, page, *json.loads(child.stdout)))
    return rows


def to_markdown(rows: Sequence[Row]) -> str:
    lines = [
        "| Demo | Page | Opens in | Frames a second | Target | Resolution |",
        "|---|---|---|---|---|---|",
    ]
    lines += [
        f"| {row.demo} | {row.page} | {row.opening_seconds:.2f} s{' (missed)' * row.opens_late} "
        f"| {row.frames_per_second:.0f} | {row.rate_target or 'none'}{' (missed)' * row.runs_slow} "
        f"| {row.resolution:.0%} |"
        for row in rows
    ]
    return "\n".join([*lines, "", f"Drawn by {rows[0].renderer}."])


@contextmanager
def _display() -> Iterator[dict[str, str]]:
    environment = {**os.environ, "MESA_SHADER_CACHE_DISABLE": "true"}
    if not shutil.which("Xvfb"):
        if sys.platform.startswith("linux") and not environment.get("DISPLAY"):
            raise SystemExit("the demos need a window: install Xvfb, or run this on a desktop")
        yield environment
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            yield {**environment, "DISPLAY": f":{server.stdout.readline().strip()}"}
        finally:
            server.terminate()


def _run_child(name: str, page: str, launched: str) -> None:
    draw = App.frame
    stamps: list[float] = []
    resolutions: list[float] = []

    def frame_and_drag(app: App, *arguments: Any) -> None:
        draw(app, *arguments)
        stamps.append(time.time())
        resolutions.append(app.resolution)
        # Taking hold anew each frame survives a loss of focus, which ends a drag.
        app.press("left", 60, 360)
        app.move(60 + 10 * (-1) ** len(stamps), 360)
        timed = [stamp for stamp in stamps if stamp > stamps[0] + WARM_UP]
        if len(timed) > 2 and timed[-1] - timed[0] > SECONDS:
            rate = (len(timed) - 1) / (timed[-1] - timed[0])
            resolution = statistics.mean(resolutions[-len(timed) :])
            print(
                json.dumps([stamps[0] - float(launched), rate, resolution, app.page.ctx.info["GL_RENDERER"]])
            )
            app.release_key()  # Or Escape would only free a captured mouse.
            app.key("escape")

    App.frame = frame_and_drag  # type: ignore[assignment]
    raise SystemExit(cli.main(["demo", name, "--page", page]))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        _run_child(*sys.argv[2:])
    if unknown := set(sys.argv[1:]) - set(cli.DEMOS):
        raise SystemExit(f"there is no demo {unknown.pop()!r}; the demos are {', '.join(cli.DEMOS)}")
    print(to_markdown(measure(sys.argv[1:])))
