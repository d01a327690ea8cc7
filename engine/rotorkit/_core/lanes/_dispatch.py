"""Chooses what the compiled loops run on: the instruction set, and the number of threads."""

import importlib
import os
from types import ModuleType

from ._processor import cpu_runs_avx2


def available_builds() -> tuple[str, ...]:
    """The builds that this processor can run, fastest first. "portable" is SSE2 or NEON."""
    return ("avx2", "portable", "scalar") if cpu_runs_avx2() else ("portable", "scalar")


def load_kernels(stem: str, build: str | None = None) -> ModuleType:
    """Import `stem` in the given build, or the one that ROTORKIT_KERNELS names, or the fastest."""
    build = build or os.environ.get("ROTORKIT_KERNELS") or available_builds()[0]
    if build not in available_builds():
        raise ValueError(f"ROTORKIT_KERNELS is {build!r}, but this machine runs {available_builds()}")
    return importlib.import_module(f"{stem}_{build}")


def may_use_second_thread() -> bool:
    """True unless ROTORKIT_THREADS is 1, or the process has only one processor."""
    setting = os.environ.get("ROTORKIT_THREADS") or "2"
    if setting not in ("1", "2"):
        raise ValueError(f"ROTORKIT_THREADS is {setting!r}, but must be 1 or 2")
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return setting == "2" and processors != 1
