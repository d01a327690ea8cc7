"""Runs the benchmarks and prints their tables."""

import argparse
import platform
from importlib import metadata
from pathlib import Path

from . import (
    arena,
    arrays,
    characters,
    demos,
    footprint,
    ik,
    living,
    loading,
    models,
    portable,
    report,
    scalars,
    scenes,
)
from .harness import run

CONTESTS = {
    "scalars": scalars,
    "arrays": arrays,
    "scenes": scenes,
    "living": living,
    "models": models,
    "loading": loading,
    "characters": characters,
    "ik": ik,
    "portable": portable,
}
PARTS = [*CONTESTS, "footprint", "arena", "demos"]
PACKAGES = ["numpy", "PyGLM", "scipy", "numpy-quaternion", "panda3d", "panda3d-gltf", "trimesh", "ikpy"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--chart", type=Path, default=Path("build/benchmarks.png"))
    options = parser.parse_args()
    parts = options.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}")

    versions = ", ".join(f"{name} {metadata.version(name)}" for name in PACKAGES)
    print(f"{platform.machine()}, Python {platform.python_version()}, {versions}")
    outcomes = []
    for name in filter(parts.__contains__, CONTESTS):
        print(f"\n{report.HEADER}")
        for contest in CONTESTS[name].contests():
            outcomes.append(run(contest))
            print(report.table_row(outcomes[-1]), flush=True)
    if "footprint" in parts:
        print(f"\n{footprint.to_markdown()}")
    if "arena" in parts:
        print(f"\n{arena.to_markdown()}")
    if "demos" in parts:
        print(f"\n{demos.to_markdown(demos.measure())}")
    if outcomes:
        report.save_chart(outcomes, options.chart)
        print(f"\nThe chart is in {options.chart}")


main()
