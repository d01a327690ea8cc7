"""Costs that have no peer: the import, a frame of a camera, and the memory of a node."""

import os
import statistics
import subprocess
import sys
import tracemalloc

from .cameras import chase_microseconds
from .scenes import COUNT, build, tree

TIMED_IMPORT = "import numpy, time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"


def import_milliseconds(statement: str) -> float:
    # With bytecode cached, as it is after an install.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-c", TIMED_IMPORT.format(statement)]
    return 1000 * statistics.median(
        float(subprocess.check_output(command, env=environment)) for _ in range(9)
    )


def bytes_per_node() -> tuple[float, float]:
    """For a scene and the group of its nodes; and the same once world rotors have been read."""
    build(tree(10))  # What this imports is no part of a node.
    tracemalloc.start()
    nodes = build(tree(COUNT))
    nodes.gl_matrices()
    plain = tracemalloc.get_traced_memory()[0]
    nodes.world_rotors()
    with_rotors = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return plain / COUNT, with_rotors / COUNT


def to_markdown() -> str:
    plain, with_rotors = bytes_per_node()
    return f"""| Cost | Measured | Target |
|---|---|---|
| `import rotorkit`, beyond NumPy | {import_milliseconds("import rotorkit"):.0f} ms | 30 ms |
| The same with the camera | {import_milliseconds("from rotorkit import OrbitCamera"):.0f} ms | |
| A frame of a chase camera | {chase_microseconds():.0f} µs | 100 µs |
| Bytes a node, its group included | {plain:.0f} | 256 |
| The same once a world rotor has been read | {with_rotors:.0f} | 256 |"""
