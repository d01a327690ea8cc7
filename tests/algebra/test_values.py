"""What every value type does, and vector arithmetic."""

import copy
import math
import pickle

import numpy as np
import pytest

import rotorkit
from rotorkit import Bivector3, Rotor3, Transform, Vec3, Versor3
from support.rotations import X, Y, Z, assert_close, random_rotors, turn

VALUES = [
    Vec3(1, -2.5, 1e-300),
    Vec3(math.inf, 0, 0),
    Bivector3(0.1, 0.2, 0.3),
    turn((1, 2, 3), 200),
    Versor3.mirror((1, 2, 3)),
    Versor3(turn(X, 10)),
    Transform((1, 2, 3), turn(Y, 33), (1, -2, 0)),
]


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_values_survive_repr_pickle_and_copy(value):
    twins = [eval(repr(value), vars(rotorkit).copy()), copy.copy(value), copy.deepcopy(value)]
    twins += [pickle.loads(pickle.dumps(value, protocol)) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    assert all(twin == value and hash(twin) == hash(value) for twin in twins)
    assert [other for other in VALUES if other == value] == [value]
    assert b"_values" not in pickle.dumps(value)


@pytest.mark.parametrize("value", VALUES, ids=repr)
def test_values_cannot_be_changed(value):
    before = repr(value)
    for name in ("x", "yz", "s", "rotor", "other"):
        with pytest.raises(AttributeError):
            setattr(value, name, 1)
    with pytest.raises(TypeError):
        value[0] = 1
    value.__init__(9, 9, 9)
    np.asarray(value)[...] = 7
    assert repr(value) == before


def test_normalising_twice_changes_no_bit(rng):
    for a, b in zip(random_rotors(rng, 20_000), random_rotors(rng, 20_000), strict=True):
        assert Rotor3(*a) == a
        assert Rotor3(*(b * a)) == b * a


@pytest.mark.parametrize("size", [5e-324, 1e-170, 3, 1e170, 1e308])
def test_the_constructor_normalises_any_size(size):
    assert_close(Rotor3(size, size, size, -size), (0.5, 0.5, 0.5, -0.5))
    assert_close(Vec3(size, 0, size).normalized(), (0.5**0.5, 0, 0.5**0.5))
    assert Vec3(0, size, 0).length() == size


def test_vector_arithmetic_agrees_with_numpy(rng):
    for p, q in rng.standard_normal((50, 2, 3)):
        a, b = Vec3(*p), Vec3(*q)
        assert_close([a + b, a - b, a * 3, 3 * a, a / 4, -a], [p + q, p - q, p * 3, p * 3, p / 4, -p])
        assert_close([tuple(p) + b, tuple(p) - b, a + q], [p + q, p - q, p + q])
        assert_close([a.cross(b), a ^ b, a.wedge(b), tuple(p) ^ b], [np.cross(p, q)] * 4)
        assert_close([a.dot(b), a.length(), a.distance_to(b)], [p @ q, math.hypot(*p), math.dist(p, q)])
        assert_close(a.angle_to(b), math.atan2(math.hypot(*np.cross(p, q)), p @ q))
        assert_close([a.lerp(b, 0.25), a.lerp(b, 2)], [0.75 * p + 0.25 * q, 2 * q - p])
        assert (a.lerp(b, 0), a.lerp(b, 1)) == (a, b)
        c, d = a.dual(), b.dual()
        assert_close([c + d, c - d, c * 3, 3 * c, c / 4, -c], [p + q, p - q, p * 3, p * 3, p / 4, -p])


def test_values_index_like_tuples():
    v = Vec3(1, 2, 3)
    assert (v[0], v[-1], v[1:], len(v), v) == (1, 3, (2, 3), 3, (1, 2, 3))
    with pytest.raises(IndexError):
        v[3]
    with pytest.raises(ZeroDivisionError):
        v / 0


def test_numpy_scalars_give_values_and_arrays_give_arrays():
    assert np.float64(2) * Vec3(1, 2, 3) == Vec3(1, 2, 3) * np.int32(2) == Vec3(2, 4, 6)
    points = before = np.zeros((2, 3))
    points += Vec3(1, 2, 3)
    assert points is before
    assert_close(Vec3(1, 1, 1) + points, [(2, 3, 4)] * 2)


@pytest.mark.parametrize("dtype", [int, float, ">f8"])
@pytest.mark.parametrize("shape", [(3,), (1, 3), (2, 5, 3)])
@pytest.mark.parametrize(("versor", "image"), [(turn(Z, 90), (-2, 1, 3)), (Versor3.mirror(X), (-1, 2, 3))])
def test_apply_gives_an_array_for_an_array_of_any_shape(versor, image, shape, dtype):
    result = versor.apply(np.broadcast_to(np.array([1, 2, 3], dtype), shape))
    assert type(result) is np.ndarray
    assert result.shape == shape
    assert_close(result, np.broadcast_to(image, shape))


def test_other_libraries_vectors_mix_in():
    glm = pytest.importorskip("pyglm.glm")
    pygame_math = pytest.importorskip("pygame.math")
    pyglet_math = pytest.importorskip("pyglet.math")
    for kind in (glm.vec3, glm.dvec3, pygame_math.Vector3, pyglet_math.Vec3):
        turned = turn(Z, 90).apply(kind(1, 0, 0))
        assert_close(turned, Y)
        assert_close(list(kind(*turned)), Y, 1e-7)


def test_a_newer_pickle_format_is_refused():
    newer = pickle.dumps(Vec3(1, 2, 3), 0).replace(b"I1\n", b"I2\n")
    with pytest.raises(ValueError, match="format 2"):
        pickle.loads(newer)


def test_vectors_and_bivectors_are_made_from_sequences_and_rounded():
    for kind in (Vec3, Bivector3):
        assert kind((1, 2, 3)) == kind(np.arange(1, 4)) == kind(kind(1, 2, 3)) == kind(1, 2, 3)
        assert round(kind(1.234, -0.001, 2.675), 2) == kind(1.23, 0, round(2.675, 2))
        assert round(kind(1.6, 2.5, math.inf)) == kind(2, 2, math.inf)
    with pytest.raises(TypeError, match="dual"):
        Vec3(Bivector3(1, 2, 3))


@pytest.mark.parametrize("name", ["Vec3", "Bivector3", "Rotor3", "Versor3", "Transform", "Node", "NodeGroup"])
@pytest.mark.parametrize(("args", "keywords"), [((1,) * 5, {}), ((), {"w": 1})])
def test_wrong_arguments_are_reported_under_the_name_of_the_class(name, args, keywords):
    with pytest.raises(TypeError, match=rf"^{name}\(\)"):
        getattr(rotorkit, name)(*args, **keywords)


def test_a_rotor_without_arguments_points_to_the_identity():
    with pytest.raises(TypeError, match=r"Rotor3\.identity\(\)"):
        Rotor3()
