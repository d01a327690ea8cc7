# cython: boundscheck=False, wraparound=False
"""Which instances are mirrored, and so wind the other way."""

from .._core.formulas._vectors cimport by_rows, determinant, vec

import numpy as np


cdef inline vec triple(const float* first) noexcept nogil:
    return vec(first[0], first[1], first[2])


def is_mirrored(const float[:, :, ::1] matrices not None):
    """Whether each of (N, 4, 4) matrices has a negative determinant."""
    cdef Py_ssize_t i
    cdef const float* m
    if not matrices.shape[1] == matrices.shape[2] == 4:
        raise ValueError("matrices must have the shape (N, 4, 4)")
    mirrored = np.empty(matrices.shape[0], np.bool_)
    cdef unsigned char[::1] flags = mirrored.view(np.uint8)
    for i in range(matrices.shape[0]):
        m = &matrices[i, 0, 0]
        flags[i] = determinant(by_rows(triple(m), triple(m + 4), triple(m + 8))) < 0
    return mirrored
