from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, expm1

from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport affine, map_direction
from .._core.formulas._rotors cimport rot
from .._core.formulas._trig cimport circle
from .._core.formulas._vectors cimport (
    add, constant, cross, direction, dot, length, load_vec, negated, select_vec, stretched, times, vec,
)
from .._core.lanes._lanes cimport (
    LANES, absolute, any_lane, both, either, equal, indexed, less, load_one, mask, not_less, real, select,
    splat, square_root, store_one, strided,
)
from ..scene._store cimport Store
from ._frames cimport (
    across, lead_to, offset_to, parent_frame, position_in, prefetch_pose, rolled, rotor_in, scale_in,
    turn_part_way, turn_to, unmap_direction,
)
from ._jobs cimport AimJob, Kernels, LimbJob, Values

include "_two_bone.pxi"
include "_aim.pxi"

cdef enum:
    AHEAD = 8  # how many rows before its use a row is asked of memory


cdef inline real number_of(const Values* values, const int* members) noexcept nogil:
    return load_one(indexed(values.first, members, values.stride), 0)


cdef inline vec vector_of(const Values* values, const int* members) noexcept nogil:
    return load_vec(indexed(values.first, members, values.stride), 0)


cdef void solve_limbs(Store* store, void* context, int start, int stop) noexcept nogil:
    cdef const LimbJob* job = <LimbJob*>context
    cdef int members[LANES]
    cdef int rows[3][LANES]
    cdef double reached[LANES]
    cdef int j, k
    cdef affine parent
    cdef vec root, pole = constant(0, 0, 0)
    while start < stop:
        for k in range(LANES):
            members[k] = min(start + k, stop - 1)  # Spare lanes repeat the last row.
            for j in range(3):
                rows[j][k] = job.rows[j][members[k]]
                prefetch_pose(store, job.rows[j][min(start + k + AHEAD, stop - 1)])
        parent, root = parent_frame(store, rows[0]), position_in(store, rows[0])
        if job.poles.first != NULL:
            pole = offset_to(parent, root, vector_of(&job.poles, members))
        store_one(strided(reached, 1), 0, solve_limb(
            store, rows[0], rows[1], rows[2], offset_to(parent, root, vector_of(&job.targets, members)),
            pole, job.poles.first != NULL,
            number_of(&job.weights, members), number_of(&job.softens, members)))
        for k in range(LANES):
            job.reached[members[k]] = reached[k] == 1
        start += LANES


cdef void aim_joints(Store* store, void* context, int start, int stop) noexcept nogil:
    cdef const AimJob* job = <AimJob*>context
    cdef int members[LANES]
    cdef int rows[LANES]
    cdef int k
    cdef affine parent
    cdef vec up = constant(0, 0, 0)
    while start < stop:
        for k in range(LANES):
            members[k] = min(start + k, stop - 1)
            rows[k] = job.rows[members[k]]
            prefetch_pose(store, job.rows[min(start + k + AHEAD, stop - 1)])
        parent = parent_frame(store, rows)
        if job.ups.first != NULL:
            up = unmap_direction(parent, direction(vector_of(&job.ups, members)))
        aim_joint(
            store, rows, offset_to(parent, position_in(store, rows), vector_of(&job.targets, members)),
            direction(vector_of(&job.forwards, members)), up, job.ups.first != NULL,
            number_of(&job.max_angles, members), number_of(&job.weights, members))
        start += LANES


cdef Kernels kernels = Kernels(solve_limbs, aim_joints)
table = PyCapsule_New(&kernels, "rotorkit.ik", NULL)
