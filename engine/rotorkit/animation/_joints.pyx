# cython: boundscheck=False, wraparound=False
"""Joint matrices, straight from the scene's world matrices."""

from .._core.formulas._affine cimport compose_in_memory
from .._core.lanes._lanes cimport quad_load, quad_store
from ..scene._graph cimport NodeGroup, checked_rows, refresh_rows
from ..scene._store cimport Store, world_of


def fill_joint_matrices(
    NodeGroup joints not None, const double[:, :, ::1] binds not None, double[:, :, :, ::1] out not None
):
    """out[i, j] is the world matrix of instance i's joint j, times the affine matrix binds[j]."""
    cdef Py_ssize_t instance, joint, size = binds.shape[0]
    cdef const double* world
    if (
        out.shape[0] * size != joints.count or out.shape[1] != size
        or not out.shape[2] == out.shape[3] == binds.shape[1] == binds.shape[2] == 4
    ):
        raise ValueError("the matrices do not fit the joints")
    cdef const int* rows = checked_rows(joints)
    cdef Store* store = &joints.owner.store
    refresh_rows(store, rows, joints.count)
    for instance in range(out.shape[0]):
        for joint in range(size):
            world = world_of(store, rows[instance * size + joint])
            compose_in_memory(world, &binds[joint, 0, 0], &out[instance, joint, 0, 0])
            quad_store(&out[instance, joint, 3, 0], quad_load(&binds[joint, 3, 0]))
