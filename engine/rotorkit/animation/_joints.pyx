# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Joint matrices and palettes, straight from the scene's arrays."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pystate cimport PyThreadState
from libc.math cimport fabs

from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport compose, compose_in_memory, from_pose, map_direction, map_point
from .._core.formulas._boxes cimport inverted, is_invertible, read_affine, shift_by, volume_of, write_affine
from .._core.formulas._conversions cimport looking
from .._core.formulas._reading cimport read_rotor, read_vector
from .._core.formulas._vectors cimport direction, dot, negated, stretched, subtract
from .._core.lanes._lanes cimport quad_load, quad_store, strided
from .._core.lanes._parallel cimport PIECE, announce, share_loop, wait_for
from ..scene._graph cimport begin_loop, end_loop, living_rows, refresh_rows
from ..scene._store cimport Store, position_of, rotor_of, scale_of, world_of
from ..scene._transform cimport Pose

import numpy as np

from .._core.lanes._dispatch import may_use_second_thread
from ._binding import rotor_binding

cdef bint may_share = may_use_second_thread()

cdef struct MatrixJob:
    Store* store
    const int* rows
    int count
    const double* binds
    int size
    double* out
    int pieces_ready


cdef inline int row_at(Joints skin, int member) noexcept:
    if member < skin.joints.count:
        return skin.joints.rows[member] if member >= 0 else 0
    return skin.above.rows[member - skin.joints.count]


cdef inline Pose rest_of(Joints skin, int member) noexcept:
    # Those of the joints come first, and only once if all instances rest alike.
    cdef Py_ssize_t kept = skin.rests.shape[0] - skin.above.count, joints = skin.joints.count
    cdef const double* rest = &skin.rests[member % kept if member < joints else kept + member - joints, 0]
    cdef Pose pose
    pose.position, pose.rotor, pose.scale = read_vector(rest), read_rotor(rest + 3), read_vector(rest + 7)
    return pose


cdef affine world_at(Joints skin, int member) noexcept:
    # A removed node is held at rest below its parent.
    cdef affine below = shift_by(vec(0, 0, 0))
    cdef Pose rest
    while member >= 0 and not row_at(skin, member):
        rest = rest_of(skin, member)
        below, member = compose(from_pose(rest.position, rest.rotor, rest.scale), below), skin.parents[member]
    cdef int row = row_at(skin, member)
    if row:
        refresh_rows(&skin.joints.owner.store, &row, 1)
    return compose(read_affine(world_of(&skin.joints.owner.store, row)), below)


cdef inline void joint_matrix(Joints skin, int instance, int joint, double* out) noexcept:
    cdef int member = instance * skin.size + joint, row = skin.joints.rows[member]
    if row:
        compose_in_memory(world_of(&skin.joints.owner.store, row), &skin.binds[joint, 0, 0], out)
    else:
        write_affine(out, compose(world_at(skin, member), read_affine(&skin.binds[joint, 0, 0])))


cdef void matrix_palette(Joints skin, int instance, vec origin) noexcept:
    # The frame is only a shift, which keeps the entries small enough for float32.
    cdef double* entry = skin.entries
    cdef int joint
    for joint in range(skin.size):
        joint_matrix(skin, instance, joint, entry)
        entry[3], entry[7], entry[11] = entry[3] - origin.x, entry[7] - origin.y, entry[11] - origin.z
        entry += MATRIX_ENTRY
    skin.frame = shift_by(origin)


include "_rotor_palette.pxi"


cdef void refresh_joints(void* context) noexcept nogil:
    cdef MatrixJob* job = <MatrixJob*>context
    cdef int piece
    for piece in range((job.count + PIECE - 1) // PIECE):
        refresh_rows(job.store, job.rows + piece * PIECE, min(job.count - piece * PIECE, <int>PIECE))
        announce(&job.pieces_ready, piece + 1)


cdef void write_matrices(void* context, ptrdiff_t start, ptrdiff_t stop) noexcept nogil:
    cdef MatrixJob* job = <MatrixJob*>context
    cdef Py_ssize_t i, joint = start % job.size
    wait_for(&job.pieces_ready, (stop + PIECE - 1) // PIECE)
    for i in range(start, stop):
        compose_in_memory(world_of(job.store, job.rows[i]), job.binds + 16 * joint, job.out + 16 * i)
        quad_store(job.out + 16 * i + 12, quad_load(job.binds + 16 * joint + 12))
        joint = joint + 1 if joint + 1 < job.size else 0


@cython.final
cdef class Joints:
    def __cinit__(self, NodeGroup joints not None, NodeGroup above not None, parents, rests, binds, int root):
        self.joints, self.above, self.root = joints, above, root
        self.parents, self.rests, self.binds = parents, rests, binds
        self.size, self.count = len(binds), joints.count // len(binds)
        if (
            binds.shape[1:] != (4, 4) or self.size * self.count != joints.count or not 0 <= root < self.size
            or len(parents) != joints.count + above.count or parents.max() >= len(parents)
            or rests.shape not in ((self.size + above.count, 10), (len(parents), 10))
        ):
            raise ValueError("the skin's arrays do not fit its joints")
        self.posed_instance = -1
        self.entries = <double*>PyMem_Malloc(self.size * ROTOR_ENTRY * sizeof(double))
        if self.entries == NULL:
            raise MemoryError

    def __dealloc__(self):
        PyMem_Free(self.entries)
        PyMem_Free(self.links)

    cdef int prepare(self, bint by_rotors) except -1:
        if by_rotors and self.links == NULL:
            prepare_rotors(self)
        living_rows(self.joints)
        if by_rotors or self.joints.removed:
            living_rows(self.above)
        return 0

    cdef void pose(self, int instance, bint by_rotors) noexcept:
        cdef Store* store = &self.joints.owner.store
        cdef int width = ROTOR_ENTRY if by_rotors else MATRIX_ENTRY
        if (
            self.posed_instance == instance and self.posed_width == width and not store.written
            and self.posed_epoch == store.epoch and self.posed_shape == self.joints.owner.shape_changes
        ):
            return
        refresh_rows(store, self.joints.rows + instance * self.size, self.size)
        joint_matrix(self, instance, self.root, self.entries)
        cdef affine root = read_affine(self.entries)
        self.mirrored = volume_of(root) < 0
        if not by_rotors:
            matrix_palette(self, instance, root.origin)
        elif not rotor_palette(self, instance, self.tops[instance]):
            rotor_palette(self, instance, -1)
        self.posed_instance, self.posed_width = instance, width
        self.posed_epoch, self.posed_shape = store.epoch, self.joints.owner.shape_changes

    def fill_matrices(self, double[:, :, :, ::1] out not None):
        """out[i, j] is the world matrix of instance i's joint j, times its inverse bind matrix."""
        if (out.shape[0], out.shape[1], out.shape[2], out.shape[3]) != (self.count, self.size, 4, 4):
            raise ValueError("the matrices do not fit the joints")
        self.prepare(False)
        cdef MatrixJob job = MatrixJob(
            &self.joints.owner.store, self.joints.rows, self.joints.count, &self.binds[0, 0, 0], self.size,
            &out[0, 0, 0, 0], 0)
        cdef PyThreadState* thread = begin_loop(self.joints.owner, job.count)
        share_loop(refresh_joints, write_matrices, &job, job.count, may_share)
        end_loop(self.joints.owner, thread)
        cdef Py_ssize_t i
        if self.joints.removed:
            for i in range(job.count):
                if not job.rows[i]:
                    joint_matrix(self, i // self.size, i % self.size, job.out + 16 * i)
