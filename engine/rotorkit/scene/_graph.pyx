"""The scene graph. Scene owns the arrays; Node and NodeGroup are handles on their rows."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc, PyMem_Realloc
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetPointer
from cpython.pystate cimport PyThreadState
from cpython.pythread cimport (
    WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock, PyThread_release_lock,
)
from libc.math cimport isfinite
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.stdlib cimport abs, qsort
from libc.string cimport memcmp, memcpy, memset

from .._core.formulas cimport _rotors as f
from .._core.formulas cimport _vectors as vectors
from .._core.formulas._affine cimport affine, load_affine, map_point
from .._core.formulas._conversions cimport looking
from .._core.formulas._reading cimport read_rotor, read_vector
from .._core.formulas._rotors cimport rot
from .._core.lanes._lanes cimport prefetch, strided
from .._core.lanes._parallel cimport PIECE, announce, share_loop, wait_for
from ..algebra._values cimport (
    Rotor3, Vec3, as_finite_vector, as_rotor, as_vector, gl_bytes, new_rotor3, new_vec3, publish,
)
from .._core.formulas._vectors cimport vec
from ._store cimport (
    HIDDEN, HIDING_BITS, UNSEEN, WIDEST_LANES, Links, Mark, Span, Store, Sweep, is_visible, is_world_visible,
    position_of, rotor_of, scale_of, touch, world_of,
)
from ._transform cimport (
    Pose, affine_array, as_pose, as_scale, fit_pose, is_flat, new_transform, rest_pose, signs_of,
)

import operator
import os
import time
import weakref

import numpy as np

from .._core._arrays import real_array
from .._core._quoting import quoted
from .._core.lanes._dispatch import load_kernels, may_use_second_thread
from . import _traversal
from ._copied_rows import CopiedRows
from ._transform import IDENTITY

cnp.import_array()

include "_storage.pxi"
include "_refresh.pxi"
include "_locking.pxi"
include "_handles.pxi"
include "_members.pxi"
include "_moves.pxi"
include "_lives.pxi"
include "_scene.pxi"
include "_node.pxi"
include "_plans.pxi"
include "_sorting.pxi"
include "_bulk.pxi"
include "_group_arrays.pxi"
include "_group_moves.pxi"
include "_group.pxi"
include "_relations.pxi"
include "_between.pxi"
include "_snapshots.pxi"

use_sweep()
publish(Scene, "rotorkit.Scene")
publish(Node, "rotorkit.Node")
publish(NodeGroup, "rotorkit.NodeGroup")
