"""Position, rotor and scale as one value."""

cimport cython
cimport numpy as cnp
from libc.math cimport fabs

from .._core._numbers cimport as_finite_number, is_number
from .._core.formulas cimport _rotors as f
from .._core.formulas cimport _vectors as vectors
from .._core.formulas._affine cimport affine, from_pose, store_affine
from .._core.formulas._rotors cimport rot
from .._core.lanes._lanes cimport strided
from ..algebra._values cimport (
    array_from, as_direction, as_finite_vector, as_rotor, as_vector, gl_bytes, new_rotor3, new_vec3, publish,
)
from .._core.formulas._vectors cimport vec

import numpy as np

from .._core._arrays import real_array
from .._core._saving import PICKLE_VERSION, check_pickle_version
from ._decompose import decompose, natural_signs

cnp.import_array()

IDENTITY = new_rotor3(f.identity())


cdef Transform new_transform(Pose pose):
    return Transform(new_vec3(pose.position), new_rotor3(pose.rotor), new_vec3(pose.scale))


cdef Pose as_pose(object value, str name) except *:
    if type(value) is not Transform:
        raise TypeError(f"{name} must be a Transform, not {type(value).__name__}")
    return (<Transform>value).pose


cdef vec as_scale(object value) except *:
    cdef double size
    if not is_number(value):
        return as_finite_vector(value, "scale")
    size = as_finite_number(value, "scale")
    return vec(size, size, size)


cdef object affine_array(affine a):
    cdef cnp.npy_intp[2] shape = [4, 4]
    cdef cnp.ndarray array = cnp.PyArray_EMPTY(2, shape, cnp.NPY_FLOAT64, 0)
    cdef double* matrix = <double*>cnp.PyArray_DATA(array)
    store_affine(strided(matrix, 0), a)
    matrix[12], matrix[13], matrix[14], matrix[15] = 0, 0, 0, 1
    return array


cdef Pose fit_pose(const vec* columns, Pose guess, str subject) except *:
    # The pose at guess's position, with its scale's signs, whose matrix is nearest to three columns.
    matrix = np.array([(columns[i].x, columns[i].y, columns[i].z) for i in range(3)]).T
    rotor, scale = decompose(matrix, new_rotor3(guess.rotor), new_vec3(signs_of(guess.scale)), subject)
    guess.rotor, guess.scale = as_rotor(rotor, "rotor"), as_scale(scale)
    return guess


cdef inline affine matrix_of(Pose pose) noexcept:
    return from_pose(pose.position, pose.rotor, pose.scale)


cdef inline vec basis(int axis) noexcept:
    return vectors.constant(axis == 0, axis == 1, axis == 2)


cdef inline vec carried(Pose pose, vec d) noexcept:
    return f.sandwich(pose.rotor, vectors.stretched(d, pose.scale))


cdef inline bint scale_commutes(vec scale, rot rotor) noexcept:
    # Whether scale times rotor is the mirrored rotor times scale, so that no shear arises.
    return fabs(scale.x) == fabs(scale.y) == fabs(scale.z) or vectors.length(rotor.b) == 0


@cython.final
cdef class Transform:
    """Transform(position=(0, 0, 0), rotor=..., scale=1)\n--\n
    An immutable position, rotor and scale, whose matrix is T R S. `scale` is a number or a vector.

    b * a is "a, then b": parent * child is the child in the parent's space. A result that would need
    shear keeps its position, takes the nearest fit for the rest and gives a ShearWarning.
    It iterates as (position, rotor, scale), and np.asarray gives its matrix.
    """

    __array_priority__ = 1.0

    def __cinit__(self, position=(0, 0, 0), rotor=IDENTITY, scale=1):
        self.pose.position = as_finite_vector(position, "position")
        self.pose.rotor = as_rotor(rotor, "rotor")
        self.pose.scale = as_scale(scale)

    @staticmethod
    def from_matrix(m):
        """Decompose an affine (4, 4) or a (3, 3) matrix. A reflection gets one negative scale."""
        matrix = real_array(m, "the matrix").astype(np.float64)
        if matrix.shape not in ((4, 4), (3, 3)):
            raise ValueError(f"the matrix must have shape (4, 4) or (3, 3), not {matrix.shape}")
        if not np.isfinite(matrix).all():
            raise ValueError("the matrix must be finite, but holds NaN or infinity")
        position = (0, 0, 0)
        if len(matrix) == 4:
            position = matrix[:3, 3]
            if np.abs(matrix[3] - (0, 0, 0, 1)).max() > 1e-6:
                raise ValueError(
                    f"the matrix's last row must be (0, 0, 0, 1), not {tuple(matrix[3].tolist())}; "
                    "a matrix for row vectors must be transposed")
        linear = matrix[:3, :3]
        return Transform(position, *decompose(linear, IDENTITY, natural_signs(linear), "the matrix"))

    @property
    def position(self):
        """Where the origin goes."""
        return new_vec3(self.pose.position)

    @property
    def rotor(self):
        """The turn, which follows the scale."""
        return new_rotor3(self.pose.rotor)

    @property
    def scale(self):
        """The factor along each axis; a negative one mirrors."""
        return new_vec3(self.pose.scale)

    def to_matrix(self):
        """The (4, 4) matrix, for column vectors."""
        return affine_array(matrix_of(self.pose))

    def to_gl(self):
        """The 64 bytes of a column-major float32 mat4."""
        return gl_bytes(matrix_of(self.pose))

    def apply_point(self, p):
        """The point scaled, turned and moved."""
        return new_vec3(vectors.add(carried(self.pose, as_vector(p, "p")), self.pose.position))

    def apply_direction(self, d):
        """The displacement scaled and turned, but not moved or normalised."""
        return new_vec3(carried(self.pose, as_vector(d, "d")))

    def apply_normal(self, n):
        """The unit normal of the transformed surface, by the cofactor matrix.

        It follows the winding of the surface, so under a mirror it points into a closed shape.
        """
        cdef vec cofactors = vectors.area_factors(vectors.direction(self.pose.scale))
        cdef vec area = vectors.stretched(as_direction(n, "n"), cofactors)
        if not vectors.length(area) > 0:
            raise ValueError(f"the scale {tuple(self.scale)} leaves this surface no area, and so no normal")
        return new_vec3(f.sandwich(self.pose.rotor, vectors.direction(area)))

    def inverse(self):
        """The transform that undoes this one. Raises ValueError if a scale is zero."""
        cdef Pose undo
        cdef vec columns[3]
        cdef vec scale = self.pose.scale
        cdef rot back = f.reverse(self.pose.rotor)
        if is_flat(scale):
            raise ValueError(f"the scale {tuple(self.scale)} has a zero, so it cannot be undone")
        undo.position = vectors.unstretched(f.sandwich(back, vectors.negated(self.pose.position)), scale)
        undo.rotor = f.mirrored(back, signs_of(scale))
        undo.scale = vectors.unstretched(vec(1, 1, 1), scale)
        if not scale_commutes(scale, back):
            for i in range(3):
                columns[i] = vectors.unstretched(f.sandwich(back, basis(i)), scale)
            undo = fit_pose(columns, undo, "the inverse")
        return new_transform(undo)

    def lerp(self, to, t):
        """A fraction `t` of the way to `to`: linear in position and scale, slerp in the rotor."""
        cdef Pose pose = as_pose(to, "to")
        cdef double share = as_finite_number(t, "t")
        pose.position = vectors.lerp(self.pose.position, pose.position, share)
        pose.rotor = f.slerp(self.pose.rotor, pose.rotor, share, True)
        pose.scale = vectors.lerp(self.pose.scale, pose.scale, share)
        return new_transform(pose)

    def isclose(self, other, tolerance=1e-9):
        """Whether position, rotor and scale are each close."""
        as_pose(other, "other")
        return all([ours.isclose(theirs, tolerance) for ours, theirs in zip(self, other)])

    def __mul__(self, other):
        if type(other) is not Transform:
            raise TypeError(
                f"* composes transforms; for a {type(other).__name__}, "
                "use apply_point, apply_direction or apply_normal, or wrap it in a Transform")
        cdef Pose inner = (<Transform>other).pose, whole
        cdef vec columns[3]
        whole.position = vectors.add(carried(self.pose, inner.position), self.pose.position)
        whole.rotor = f.product(self.pose.rotor, f.mirrored(inner.rotor, signs_of(self.pose.scale)))
        whole.scale = vectors.stretched(self.pose.scale, inner.scale)
        if not scale_commutes(self.pose.scale, inner.rotor):
            for i in range(3):
                columns[i] = carried(self.pose, carried(inner, basis(i)))
            whole = fit_pose(columns, whole, "the product")
        return new_transform(whole)

    def __iter__(self):
        return iter((self.position, self.rotor, self.scale))

    def __eq__(self, other):
        return tuple(self) == tuple(other) if type(other) is Transform else NotImplemented

    def __hash__(self):
        return hash(tuple(self))

    def __repr__(self):
        return f"Transform(position={self.position!r}, rotor={self.rotor!r}, scale={self.scale!r})"

    def __array__(self, dtype=None, copy=None):
        return array_from(self.to_matrix(), dtype, copy)

    def __reduce__(self):
        return Transform, tuple(self), PICKLE_VERSION

    def __setstate__(self, version):
        check_pickle_version(version)


publish(Transform, "rotorkit.Transform")
