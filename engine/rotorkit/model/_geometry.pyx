# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Where the vertices of meshes are: their bounds, their poses, and the rays that hit them."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, NAN, fabs, isfinite, sqrt
from libc.string cimport memcpy, memset

from .._core._numbers cimport as_amount
from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport map_direction, map_point
from .._core.formulas._boxes cimport (
    around, empty_box, enclose, half_of, inverted, is_invertible, mapped_box, mapped_half, middle_of,
    read_affine, shift_by, sizes, volume_of,
)
from .._core.formulas._conversions cimport component
from .._core.formulas._rotors cimport rot
from .._core.formulas._vectors cimport add, cross, direction, dot, length, negated, subtract, times
from ..algebra._values cimport as_finite_vector, new_vec3
from ..animation._joints cimport MATRIX_ENTRY, ROTOR_ENTRY, shift_of
from ..scene._graph cimport living_rows, refresh_rows
from ..scene._store cimport Store, is_world_visible, world_of

import numpy as np

from .._core._arrays import real_array, real_rows

cnp.import_array()

include "_shape.pxi"
include "_placement.pxi"
include "_tree.pxi"
include "_rays.pxi"
