"""What processors without AVX2 get, Apple's among them: the loops that ROTORKIT_KERNELS=portable chooses."""

from collections.abc import Iterator
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from rotorkit import gltf
from rotorkit._core.lanes._dispatch import available_builds, load_kernels
from rotorkit.animation._mixer import use_loops
from rotorkit.scene._graph import use_sweep

from . import arrays, characters, scenes
from .harness import Contest, Work


def use(build: str | None) -> None:
    use_sweep(build)
    use_loops(build)


def against_avx2(title: str, work: Work) -> Contest:
    """The sides take turns, so each chooses its loops anew, which takes some microseconds."""
    ours, peer = (
        replace(work, statement=f"use({build!r})\n{work.statement}", names={**work.names, "use": use})
        for build in ("portable", "avx2")
    )
    return Contest(f"Portable: {title}", ours, "our AVX2", peer, 0.5)


def contests() -> Iterator[Contest]:
    with patch("rotorkit.batch._rowwise._kernels", load_kernels("rotorkit.batch._kernels", "portable")):
        for contest in arrays.long_arrays():
            if contest.peer_name != "np.add":
                target = 5 if "slerps" in contest.title else 1
                yield replace(contest, title=f"Portable: {contest.title}", target=target)
    if "avx2" not in available_builds():
        return
    try:
        yield against_avx2(
            "frame of a 100,000-node tree", scenes.frame(scenes.build(scenes.tree(scenes.COUNT)))
        )
        if characters.MANNEQUIN.is_file():
            model, count = gltf.load(characters.MANNEQUIN), characters.COUNT
            clips = np.tile([characters.IDLE, characters.RUN], (count, 1))
            yield against_avx2("1,000 characters fade", characters.ours(model, clips, count))
    finally:
        use(None)
