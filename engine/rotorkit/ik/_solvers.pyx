# cython: boundscheck=False, wraparound=False
"""The solvers. They work on the scene's arrays, one row of a group after another."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, M_PI, expm1, fabs, isfinite, remainder, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from .._core._numbers cimport as_number, is_number, kind_of
from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport affine, compose, from_pose, load_affine, map_direction, map_point
from .._core.formulas._conversions cimport skew_squared
from .._core.formulas._rotors cimport rot
from .._core.formulas._trig cimport circle, cos_sin, full_atan2, upper_atan2
from .._core.formulas._vectors cimport (
    add, area_factors, by_rows, cross, direction, dot, length, load_vec, negated, over, store_vec,
    stretched, subtract, times, vec,
)
from .._core.lanes._lanes cimport prefetch, strided
from ..algebra._values cimport (
    Bivector3, Rotor3, Vec3, as_direction, as_rotor, as_vector, new_rotor3, new_vec3,
)
from ..scene._graph cimport Node, NodeGroup, Scene, checked_rows, refresh_rows, row_of
from ..scene._store cimport Store, position_of, rotor_of, scale_of, touch, world_of
from ..scene._transform cimport is_flat, signs_of

import numpy as np

from .._core._arrays import real_array

cnp.import_array()

include "_arguments.pxi"
include "_frames.pxi"
include "_two_bone.pxi"
include "_aim.pxi"
include "_ranges.pxi"
include "_linkage.pxi"
include "_descent.pxi"
include "_search.pxi"
include "_chains.pxi"
