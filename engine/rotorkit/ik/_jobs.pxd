# What the calls hand to the loops that exist in a build for each kind of lanes.

from ..scene._store cimport Store

# An argument with one value for all rows, or one for each.
cdef struct Values:
    double* first  # NULL if it was left out
    Py_ssize_t stride  # 0 if one value serves all rows
    double single[4]

cdef struct LimbJob:
    const int* rows[3]  # upper, middle and end
    Values targets
    Values poles
    Values weights
    Values softens
    unsigned char* reached

cdef struct AimJob:
    const int* rows
    Values targets
    Values forwards
    Values ups
    Values max_angles
    Values weights

# Solves a job's rows from start to stop. Their parents must be current, and none may lie below another.
ctypedef void (*Solver)(Store* store, void* job, int start, int stop) noexcept nogil

cdef struct Kernels:
    Solver solve_limbs
    Solver aim_joints
