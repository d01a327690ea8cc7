# cython: boundscheck=False, wraparound=False
"""The solvers' entry points, and the whole of the chain solver. They work on the scene's arrays."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pycapsule cimport PyCapsule_GetPointer
from cpython.pystate cimport PyThreadState
from libc.math cimport INFINITY, M_PI, fabs, isfinite, remainder, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from .._core._numbers cimport as_number, is_number, kind_of
from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport affine, compose, from_pose, map_direction, map_point
from .._core.formulas._conversions cimport skew_squared
from .._core.formulas._rotors cimport rot
from .._core.formulas._trig cimport circle, cos_sin, full_atan2, upper_atan2
from .._core.formulas._vectors cimport (
    add, area_factors, by_rows, cross, direction, dot, length, load_vec, over, store_vec, stretched, subtract,
    times, vec,
)
from .._core.lanes._lanes cimport strided
from ..algebra._values cimport (
    Bivector3, Rotor3, Vec3, as_direction, as_rotor, as_vector, new_rotor3, new_vec3,
)
from ..scene._graph cimport Node, NodeGroup, Scene, begin_loop, checked_rows, end_loop, refresh_rows, row_of
from ..scene._store cimport Store
from ..scene._transform cimport signs_of
from ._frames cimport across, lead_to, parent_frame, parent_of, position_in, rotor_in, scale_in, turn_part_way
from ._jobs cimport AimJob, Kernels, LimbJob, Solver, Values

import numpy as np

from .._core._arrays import real_array
from .._core.lanes._dispatch import load_kernels

cnp.import_array()

include "_arguments.pxi"
include "_rows.pxi"
include "_calls.pxi"
include "_ranges.pxi"
include "_linkage.pxi"
include "_descent.pxi"
include "_search.pxi"
include "_chains.pxi"

use_kernels()
