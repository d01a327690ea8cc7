import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from rotorkit import Rotor3, Scene
from rotorkit.animation import Skin
from rotorkit.gltf import Mesh, Part
from support.limbs import RADIUS, limb


def radii(part, skinning):
    return np.linalg.norm(part.vertices(skinning)[0][:, ::2], axis=1)


@pytest.mark.parametrize("degrees", [170, -170, 190])
def test_a_cylinder_twisted_by_170_degrees_keeps_its_radius_under_rotor_blending(degrees):
    part = limb()
    part.skin.joints[1].rotor = Rotor3.from_axis_angle((0, 1, 0), np.radians(degrees))
    assert_allclose(radii(part, "rotor"), RADIUS, rtol=1e-6)
    assert radii(part, "matrix").min() == pytest.approx(RADIUS * np.cos(np.radians(85)), rel=1e-5)


def test_an_even_rotor_blend_is_half_of_the_screw_motion():
    part = limb()
    upper = part.skin.joints[1]
    upper.translate((0.4, 0, 0))
    upper.rotate_around((0, 0.3, -0.2), Rotor3.from_axis_angle((1, 0, 0), 2))
    ring = np.isclose(part.mesh.weights[:, 0], 0.5)
    turned = Rotation.from_rotvec((1, 0, 0)).apply(part.mesh.positions[ring] - (0, 0.3, -0.2))
    assert_allclose(part.vertices("rotor")[0][ring], turned + np.array([0.2, 0.3, -0.2]), atol=1e-12)


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
@pytest.mark.parametrize("scale", [0.01, (-1, 1, 1), (1, 3, 0.5)])
def test_what_moves_the_whole_character_is_applied_exactly(skinning, scale):
    part = limb()
    part.skin.joints[1].rotor = Rotor3.from_rotvec((1, 2, 0))
    alone, body = part.vertices(skinning)[0], part.nodes[0]
    body.scale, body.position, body.rotor = scale, (5, 6, 7), Rotor3.from_rotvec((0, 1, 1))
    expected = alone @ body.world_matrix[:3, :3].T + (5, 6, 7)
    assert_allclose(part.vertices(skinning)[0], expected, atol=1e-12)


@pytest.mark.parametrize("skinning", ["matrix", "rotor"])
@pytest.mark.parametrize("root_scale", [2, 0, (1, 0, 1)])
def test_a_vertex_with_one_joint_follows_it_through_any_scale(rng, skinning, root_scale):
    joints = Scene().add_many([-1, 0, 1, 0, 0])
    joints.positions = rng.normal(size=(5, 3))
    bind = joints.world_matrices()
    points = rng.normal(size=(5, 3)).astype(np.float32)
    mesh = Mesh(points, mode="points", joints=np.arange(5)[:, None], weights=np.ones((5, 1)))
    part = Part(mesh, joints[0], skin=Skin(joints))
    joints.rotors = rng.normal(size=(5, 4))
    joints.scales = [(1, 1, 1), (1, 2, 3), (1, 1, 1), (-1, 1, 1), (0, 0, 0)]
    joints[0].scale = root_scale
    expected = [joint.to_world(points[i] - bind[i, :3, 3]) for i, joint in enumerate(joints)]
    assert_allclose(part.vertices(skinning)[0], expected, atol=1e-12)


def test_joint_matrices_are_world_times_inverse_bind_for_each_instance(rng):
    joints = Scene().add_many([-1, 0, 1, -1, 3, 4])
    joints.positions, joints.scales = rng.normal(size=(2, 6, 3))
    joints.rotors = rng.normal(size=(6, 4))
    binds = np.tile(np.eye(4), (3, 1, 1))
    binds[:, :3] = rng.normal(size=(3, 3, 4))
    expected = [joint.world_matrix @ binds[i % 3] for i, joint in enumerate(joints)]
    assert_allclose(Skin(joints, binds).joint_matrices(), np.reshape(expected, (2, 3, 4, 4)), atol=1e-13)


def test_a_skin_must_fit():
    part = limb()
    with pytest.raises(ValueError, match="3 inverse bind matrices do not fit 2 joints"):
        Skin(part.skin.joints, [np.eye(4)] * 3)
    with pytest.raises(ValueError, match="uses joint 1"):
        Part(part.mesh, part.nodes, skin=Skin(part.skin.joints[:1]))
    with pytest.raises(ValueError, match="skinning must be one of"):
        part.vertices("dual")


def bent_arm():
    """A limb on three joints, with every vertex shared between them."""
    tube = limb().mesh
    joints = Scene().add_many([-1, 0, 1])
    joints.positions = [(0, -1, 0), (0, 1, 0), (0, 1, 0)]
    shares = 2.1 - np.abs(tube.positions[:, 1:2] - (-1, 0, 1))
    mesh = Mesh(tube.positions, tube.indices, joints=[(0, 1, 2)] * len(shares), weights=shares)
    part = Part(mesh, joints[0], skin=Skin(joints))
    joints[1:].rotors = [Rotor3.from_rotvec((0.3, 0, 0.6)), Rotor3.from_rotvec((0.5, 0.4, 0))]
    return part, joints


def largest_steps(part, poses):
    paths = np.array([[part.vertices(skinning)[0] for skinning in ("rotor", "matrix")] for _ in poses])
    return np.linalg.norm(np.diff(paths, axis=0), axis=-1).max(axis=(0, 2))


@pytest.mark.parametrize("scale", [(-1, 1, 1), (1, -2, 1), (-1, -1, -1), (1, 0, 1), (0, 0, 1), 0], ids=str)
@pytest.mark.parametrize("axis", [(1, 0, 0), (0, 1, 0), (1, 2, 3)], ids=str)
@pytest.mark.parametrize("before_binding", [False, True])
def test_a_mirrored_flat_or_vanished_joint_turns_without_a_jump(scale, axis, before_binding):
    part, joints = bent_arm()
    joints[1].scale = scale
    if before_binding:
        part = Part(part.mesh, part.nodes, skin=Skin(joints, part.skin.inverse_bind_matrices))
    turns = (Rotor3.from_axis_angle(axis, angle) for angle in np.radians(np.arange(-120, 120)))
    by_rotors, by_matrices = largest_steps(part, (setattr(joints[1], "rotor", turn) for turn in turns))
    assert by_rotors < max(2 * by_matrices, 0.03)


@pytest.mark.parametrize("axes", [(1, 0, 0), (0, 1, 0), (1, 0, 1), (1, 1, 1)], ids=str)
@pytest.mark.parametrize("joint", [0, 1, 2])
def test_a_scale_passes_through_zero_without_a_jump(axes, joint):
    part, joints = bent_arm()
    scales = 1 - np.outer(np.linspace(0, 2, 201), axes)
    by_rotors, by_matrices = largest_steps(part, (setattr(joints[joint], "scale", scale) for scale in scales))
    assert by_rotors < 2 * by_matrices


@pytest.mark.parametrize("mirror", [(-1, 1, 1), (1, 1, -1), (-1, -1, -1), (-1, 1, -1)], ids=str)
def test_a_limb_that_was_bound_below_a_mirror_keeps_its_radius(mirror):
    tube = limb().mesh
    joints = Scene().add_many([-1, 0, 1])
    joints.scales, joints[1].rotor = [(1, 1, 1), mirror, (1, 1, 1)], Rotor3.from_rotvec((0, 2, 0))
    mesh = Mesh(tube.positions, tube.indices, joints=tube.joints * 2, weights=tube.weights)
    part = Part(mesh, joints[0], skin=Skin(joints))
    joints[2].rotor = Rotor3.from_axis_angle((0, 1, 0), np.radians(170))
    assert_allclose(radii(part, "rotor"), RADIUS, rtol=1e-6)
