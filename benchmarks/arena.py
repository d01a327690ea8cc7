"""The CPU's share of a frame of `rotorkit demo arena`: a step of the game, the camera, and the draw calls."""

import statistics
import time
from importlib import import_module

from rotorkit.app import Canvas
from rotorkit.render import RenderTarget, offscreen_context

from .living import without_vertices

# Its folder has another name, so type checkers cannot follow it.
arena = import_module("rotorkit_demos.arena")
ENEMIES = (50, 200, 1000, 2000)
MOST_MILLISECONDS = 4  # for 200; a greater army may take more only in proportion
FRAME = 1 / 59.94  # so that the scene is drawn between its steps


def frame_seconds(enemies: int) -> float:
    """The median, once the fight has got going."""
    ctx = offscreen_context()
    target, page = RenderTarget(ctx, (864, 720), samples=0), arena.Arena(ctx, enemies)
    target.clear()
    page.reset()
    page.update(6)
    without_vertices(page.renderer)
    times = []
    for _ in range(300):
        start = time.perf_counter()
        page.update(FRAME)
        page.camera.update(FRAME)
        page.draw(Canvas(page.camera, target.size))
        times.append(time.perf_counter() - start)
    page.renderer.release()
    target.release()
    return statistics.median(times)


def to_markdown() -> str:
    # The sizes take turns, so that a busy spell of the machine does not fall on one of them.
    rounds = [[1000 * frame_seconds(enemies) for enemies in ENEMIES] for _ in range(3)]
    lines = ["| Enemies | A frame | For each 100 | Target |", "|---|---|---|---|"]
    for enemies, *times in zip(ENEMIES, *rounds, strict=True):
        milliseconds, most = statistics.median(times), MOST_MILLISECONDS * max(enemies / 200, 1)
        target = f"{most:g} ms{' (missed)' if milliseconds > most else ''}"
        lines.append(
            f"| {enemies:,} | {milliseconds:.1f} ms | {100 * milliseconds / enemies:.2f} ms | {target} |"
        )
    return "\n".join(lines)
