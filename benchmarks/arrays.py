"""100,000 rows against scipy and numpy-quaternion, each with its data in its own form; and eight rows."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import quaternion
from scipy.spatial.transform import Rotation

from rotorkit import batch

from .harness import Contest, Work, require_same

COUNT = 100_000
SHORT_CALLS = {
    "products": "compose(b, a)",
    "vectors turned": "apply(a, v)",
    "slerps": "slerp(a, b, 0.3)",
    "damp": "damp(a, b, 0.1, 0.016)",
    "look_rotation": "look_rotation(v)",
    "from_matrix": "from_matrix(m)",
    "to_euler": "to_euler('YXZ', a)",
    "to_gl": "to_gl(a)",
}


def contests() -> Iterator[Contest]:
    yield from long_arrays()
    yield from short_arrays()


def short_arrays() -> Iterator[Contest]:
    """What a call costs, against the least that a NumPy call does."""
    rng = np.random.default_rng(0)
    a, b, v = batch.random(8, rng), batch.random(8, rng), rng.standard_normal((8, 3))
    names = {**vars(batch), "a": a, "b": b, "v": v, "m": batch.to_matrix(a)}
    for title, statement in SHORT_CALLS.items():
        used = {name: names[name] for name in compile(statement, "", "eval").co_names}
        peer = Work("add(b, a)", {"add": np.add, "a": a, "b": b})
        yield Contest(f"8 {title}", Work(statement, used), "np.add", peer, 0.5)


def long_arrays() -> Iterator[Contest]:
    rng = np.random.default_rng(0)
    a, b, v = batch.random(COUNT, rng), batch.random(COUNT, rng), rng.standard_normal((COUNT, 3))
    names = {
        "batch": batch,
        "np": np,
        "Rotation": Rotation,
        "slerp_vectorized": np.slerp_vectorized,  # type: ignore[attr-defined]  # numpy-quaternion adds it
        "a": a,
        "b": b,
        "v": v,
        "t": rng.random(COUNT),
        "m": batch.to_matrix(a),
        "bivectors": -v / 2,
        "out": np.empty((COUNT, 4)),
        "qa": quaternion.as_quat_array(batch.to_quat(a, scalar_first=True)),
        "qb": quaternion.as_quat_array(batch.to_quat(b, scalar_first=True)),
        "q_out": np.empty(COUNT, dtype=quaternion.quaternion),
        "rotation": Rotation.from_quat(batch.to_quat(a)),
    }

    def contest(
        title: str, ours: str, peer_name: str, peer: str, target: float, read: Callable[[Any], Any]
    ) -> Contest:
        pair = Contest(f"100,000 {title}", Work(ours, names), peer_name, Work(peer, names), target)
        result = pair.ours.result()
        require_same(
            title, batch.to_matrix(result) if result.shape[-1] == 4 else result, read(pair.peer.result())
        )
        return pair

    products = "batch.compose(b, a, out=out)"
    matrices = quaternion.as_rotation_matrix
    yield contest("products", products, "numpy-quaternion", "np.multiply(qb, qa, out=q_out)", 1, matrices)
    yield Contest(
        "100,000 products", Work(products, names), "np.add", Work("np.add(b, a, out=out)", names), 1 / 1.5
    )
    yield contest("vectors turned", "batch.apply(a, v)", "scipy", "rotation.apply(v)", 6, np.asarray)
    yield contest("exp", "batch.exp(bivectors)", "scipy", "Rotation.from_rotvec(v)", 4, Rotation.as_matrix)
    yield contest("to_matrix", "batch.to_matrix(a)", "scipy", "rotation.as_matrix()", 1.2, np.asarray)
    yield contest(
        "from_matrix", "batch.from_matrix(m)", "scipy", "Rotation.from_matrix(m)", 30, Rotation.as_matrix
    )
    yield contest(
        "slerps", "batch.slerp(a, b, t)", "numpy-quaternion", "slerp_vectorized(qa, qb, t)", 8, matrices
    )
