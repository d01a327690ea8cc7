cimport cython

from .._core.formulas._affine cimport affine
from .._core.formulas._rotors cimport identity, rot, sign_of
from .._core.formulas._vectors cimport vec

cdef struct Pose:
    vec position
    rot rotor
    vec scale


@cython.final
cdef class Transform:
    cdef Pose pose


cdef Transform new_transform(Pose pose)
cdef Pose as_pose(object value, str name) except *
cdef vec as_scale(object value) except *
cdef object affine_array(affine a)
cdef Pose fit_pose(const vec* columns, Pose guess, str subject) except *


cdef inline Pose rest_pose() noexcept nogil:
    cdef Pose pose
    pose.position, pose.rotor, pose.scale = vec(0, 0, 0), identity(), vec(1, 1, 1)
    return pose


cdef inline vec signs_of(vec scale) noexcept nogil:
    return vec(sign_of(scale.x), sign_of(scale.y), sign_of(scale.z))


cdef inline bint is_flat(vec scale) noexcept nogil:
    return scale.x == 0 or scale.y == 0 or scale.z == 0
