# Meshes and parts, for compiled code. The rule of scene/_graph.pxd holds here: prepare, then plain C.

cimport cython
cimport numpy as cnp
from libc.stdint cimport uint32_t, uint64_t

from .._core.formulas._affine cimport affine
from .._core.formulas._boxes cimport box
from .._core.formulas._vectors cimport vec
from ..animation._joints cimport Joints
from ..scene._graph cimport NodeGroup

# The vertices that one joint has a share in.
cdef struct Reach:
    vec middle
    vec half
    int joint

# Of a bounding-volume tree. A fork's two branches follow each other, and come after it.
cdef struct Branch:
    box bounds
    int first  # a fork's first branch, or a leaf's first triangle
    int count  # of triangles; 0 for a fork


@cython.final
cdef class Shape:
    cdef const float[:, ::1] positions
    cdef const uint32_t[:, ::1] indices
    cdef const uint32_t[:, ::1] joints
    cdef const float[:, ::1] weights
    cdef const float[:, :, ::1] morphs
    cdef bint is_solid, is_double_sided
    cdef vec middle, half
    cdef vec* morph_halves  # how far each target moves any vertex
    cdef Reach* reaches
    cdef int reach_count, joint_count
    cdef double least_heaviest  # of all vertices' greatest weights
    cdef Branch* tree  # this and the next are made on first use
    cdef uint32_t* triangles  # in the order of the leaves
    cdef int branch_count


@cython.final
cdef class Placement:
    cdef Shape shape
    cdef NodeGroup nodes
    cdef Joints skin  # or None
    cdef readonly object mesh
    cdef object live_weights
    cdef cnp.ndarray weights  # the same as float64, since prepare
    cdef int morph_count
    # Each instance's box in world space, kept between rays while the scene stands still.
    cdef box* boxes
    cdef uint32_t boxes_epoch
    cdef uint64_t boxes_shape
    cdef int boxes_kind
    cdef Reach* bound_reaches  # the shape's, in each joint's own space

    cdef int prepare(self, bint by_rotors) except -1
    cdef double weight(self, int instance, int target) noexcept
    cdef vec morph_half(self, int instance) noexcept

# These hold a skinned instance in any pose, before its frame is applied.
cdef box posed_box(Shape shape, const double* palette, vec morph_half, bint by_rotors) noexcept
cdef box uploaded_box(Shape shape, const float* palette, vec morph_half, bint by_rotors) noexcept
