# A skin's joints, for compiled code. A palette has an entry for each joint, and shaders/skinning.glsl
# reads the same rows of four numbers:
#   0-2  an affine map: the joint's whole motion for matrices; for rotors, only its stretch about the joint
#   3    the rotor (s, yz, zx, xy) that follows the stretch                         (rotors only)
#   4    the translation times that rotor: the dual part of a dual quaternion       (rotors only)
# The entries are blended, and then the instance's frame is applied.

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from .._core.formulas._affine cimport affine
from .._core.formulas._rotors cimport rot
from .._core.formulas._vectors cimport add, cross, times, vec
from ..scene._graph cimport NodeGroup

cdef enum:
    MATRIX_ENTRY = 12
    ROTOR_ENTRY = 20

# A node as seen from the top of its skeleton.
cdef struct Link:
    affine matrix
    rot rotor
    vec signs
    bint known


@cython.final
cdef class Joints:
    # A member is a joint, or after all of them, a node above one.
    cdef NodeGroup joints, above
    cdef const int[::1] parents  # by member; -1 for none
    cdef const double[:, ::1] rests  # position, rotor and scale; see rest_of
    cdef const double[:, :, ::1] binds
    cdef int size, count, root

    # For rotors, made on first use.
    cdef int[::1] tops  # by instance, the lowest member that has all its joints at or below it, or -1
    cdef int[::1] trail
    cdef const double[:, ::1] bind_turns  # by joint: a rotor and a pivot
    cdef affine to_top, from_top  # between the mesh's space and the top's, at rest
    cdef rot from_top_turn
    cdef Link* links

    # What pose() last made, and for which state of the scene.
    cdef double* entries
    cdef affine frame
    cdef bint mirrored
    cdef int posed_instance, posed_width
    cdef uint32_t posed_epoch
    cdef uint64_t posed_shape

    # For a renderer, which makes each palette once: the upload that last met the skin, and its place there.
    cdef uint64_t upload
    cdef Py_ssize_t first_carried

    # This may run Python code, and must come before each run of poses.
    cdef int prepare(self, bint by_rotors) except -1
    cdef void pose(self, int instance, bint by_rotors) noexcept


cdef inline vec shift_of(rot turn, rot dual) noexcept nogil:
    return add(add(times(turn.b, dual.s), times(dual.b, turn.s)), cross(dual.b, turn.b))
