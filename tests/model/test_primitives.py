from collections import Counter
from math import pi

import numpy as np
import pytest

from rotorkit.model import Material, Mesh

# Each with its volume and the far corner of its bounds.
SOLIDS = {
    "box": (lambda: Mesh.box((1, 2, 3)), 6, (0.5, 1, 1.5)),
    "sphere": (lambda: Mesh.sphere(2, segments=128), 32 / 3 * pi, (2, 2, 2)),
    "cylinder": (lambda: Mesh.cylinder(2, 3, segments=128), 12 * pi, (2, 1.5, 2)),
    "cone": (lambda: Mesh.cone(2, 3, segments=128), 4 * pi, (2, 1.5, 2)),
    "capsule": (lambda: Mesh.capsule(1, 5, segments=128), (3 + 4 / 3) * pi, (1, 2.5, 1)),
    "round capsule": (lambda: Mesh.capsule(1, 2, segments=128), 4 / 3 * pi, (1, 1, 1)),
    "torus": (lambda: Mesh.torus(2, 0.5, segments=128), pi**2, (2.5, 0.5, 2.5)),
}


def assert_faces_agree_with_normals_and_uvs(mesh):
    a, b, c = mesh.positions[mesh.indices].swapaxes(0, 1).astype(float)
    faces = np.cross(b - a, c - a)
    faces /= np.linalg.norm(faces, axis=1, keepdims=True)
    assert (mesh.normals[mesh.indices] * faces[:, None]).sum(axis=2).min() > 0.99
    np.testing.assert_allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-6)
    # With v running down, a picture that is not mirrored has clockwise corners.
    (u1, v1), (u2, v2) = (mesh.uvs[mesh.indices[:, 1:]] - mesh.uvs[mesh.indices[:, :1]]).transpose(1, 2, 0)
    assert (u1 * v2 - u2 * v1 < 0).all()
    assert (mesh.uvs.min(), mesh.uvs.max()) == (0, 1)


@pytest.mark.parametrize("name", SOLIDS)
def test_a_solid_is_closed_faces_outwards_and_has_its_volume(name):
    make, volume, corner = SOLIDS[name]
    mesh = make()
    assert np.linalg.det(mesh.positions[mesh.indices].astype(float)).sum() / 6 == pytest.approx(volume, 3e-3)
    np.testing.assert_allclose([mesh.positions.max(axis=0), -mesh.positions.min(axis=0)], [corner] * 2)
    assert_faces_agree_with_normals_and_uvs(mesh)
    welded = np.unique(mesh.positions + 0.0, axis=0, return_inverse=True)[1].ravel()[mesh.indices]
    edges = Counter(zip(welded.ravel().tolist(), np.roll(welded, 1, axis=1).ravel().tolist(), strict=True))
    assert all(count == edges[end, start] == 1 for (start, end), count in edges.items())


def test_a_plane_faces_up():
    red = Material((1, 0, 0))
    mesh = Mesh.plane((2, 4), segments=3, material=red)
    assert (len(mesh.indices), mesh.material, mesh.positions.max(axis=0).tolist()) == (18, red, [1, 0, 2])
    assert (mesh.normals == (0, 1, 0)).all()
    assert_faces_agree_with_normals_and_uvs(mesh)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Mesh.box(0), "size"),
        (lambda: Mesh.box((1, 2)), "size"),
        (lambda: Mesh.sphere(float("nan")), "radius"),
        (lambda: Mesh.cone(segments=2), "segments"),
        (lambda: Mesh.capsule(1, 1), "round ends"),
        (lambda: Mesh.torus(tube=-1), "tube"),
    ],
)
def test_bad_sizes_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
