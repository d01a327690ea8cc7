"""Seeded damage to the project's own files: every outcome is a usable model or a GltfError."""

import copy
import json
import random
import time
import tracemalloc
from collections import Counter
from importlib.resources import files

import numpy as np
import pytest

from rotorkit import Scene, gltf
from support.gltf_files import character_file, compressed_file, data_uri, level_file

pytestmark = pytest.mark.filterwarnings("ignore::rotorkit.gltf.GltfWarning")

ODD_VALUES = [None, True, -1, 0, 1, 2, 3, 255, 5121, 5126, 40_000_000, 2**31, 2**64, 0.5, 1e308, -1e-320]
ODD_VALUES += ["", "VEC4", "nan", "a\0b", "data:;base64,A", [], {}, [0], [0, 0, 0], [[]], {"index": 0}]
LIMITS = gltf.Limits(decoded_bytes=32 * 2**20)
MOST_SECONDS = 2  # Of this thread's processor time, which a busy machine does not stretch. Few take 0.1.


def places(value):
    """Every (container, key) in a JSON document."""
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(child, (dict, list)):
            yield from places(child)


def damage_json(document, chance):
    document = copy.deepcopy(document)
    for _ in range(chance.randint(1, 3)):
        container, key = chance.choice(list(places(document)))
        roll = chance.random()
        if roll < 0.2:
            del container[key]
        elif roll < 0.5 and isinstance(container[key], int):
            container[key] += chance.choice([-4, -1, 1, 4])
        else:
            container[key] = copy.deepcopy(chance.choice(ODD_VALUES))
    return json.dumps(document).encode()


def damage_bytes(data, chance):
    """`data` is a .glb."""
    binary = 28 + int.from_bytes(data[12:16], "little")
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        # Mostly the binary data: nearly any damage to the JSON is merely a syntax error.
        at = chance.choice(
            [chance.randrange(len(data)), chance.randrange(24), *[chance.randrange(binary, len(data))] * 6]
        )
        patch = chance.choice([chance.randbytes(1), b"\xff" * 4, b"\0" * 4, b"\x7f" * 4])
        data[at : at + len(patch)] = patch
    return bytes(data[: chance.randrange(len(data))] if chance.random() < 0.05 else data)


def originals():
    for name, file in (
        ("character", character_file()),
        ("compressed", compressed_file()),
        ("level", level_file()),
    ):
        yield f"{name}.gltf", file.to_text(data_uri(file.binary)).encode()
        yield f"{name}.glb", file.to_glb()
    for asset in sorted(files("rotorkit._assets").iterdir(), key=str):
        if asset.name.endswith((".gltf", ".glb")):
            yield asset.name, asset.read_bytes()


def outcome(path):
    scene = Scene()
    try:
        model = gltf.load(path, scene, limits=LIMITS)
    except gltf.GltfError:
        assert len(scene) == 0
        return "refused"
    for animation in model.animations:
        animation.apply(animation.duration / 3)
    assert np.isfinite(np.hstack([model.nodes.positions, model.nodes.rotors, model.nodes.scales])).all()
    return "loaded"


@pytest.mark.parametrize(("name", "original"), [pytest.param(*each, id=each[0]) for each in originals()])
def test_every_mutation_gives_a_model_or_a_gltf_error_in_bounded_time_and_memory(tmp_path, name, original):
    chance, path, outcomes = random.Random(name), tmp_path / name, Counter()
    document = None if original.startswith(b"glTF") else json.loads(original)
    for _ in range(200 if name.startswith(("character", "compressed", "level")) else 60):
        path.write_bytes(damage_json(document, chance) if document else damage_bytes(original, chance))
        started = time.thread_time()
        tracemalloc.start()
        try:
            outcomes[outcome(path)] += 1
            assert tracemalloc.get_traced_memory()[1] < LIMITS.decoded_bytes
        finally:
            tracemalloc.stop()
        assert time.thread_time() - started < MOST_SECONDS
    assert min(outcomes["loaded"], outcomes["refused"]) >= 5
