# cython: boundscheck=False, wraparound=False
"""What every instance of a rig is playing, and the way from there to the scene.

The Python around it checks the arguments. As in scene/_graph.pxd, no Python code runs between `living_rows`
and the last use of its rows; that call also waits for an update on another thread.
"""

cimport cython
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.pycapsule cimport PyCapsule_GetPointer
from cpython.pystate cimport PyThreadState
from libc.math cimport M_PI, atan2, fabs, floor, fmod, isfinite, log1p, remainder, rint
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memmove, memset

from .._core._numbers cimport as_number
from .._core.formulas cimport _rotors as f
from .._core.formulas cimport _vectors as vectors
from .._core.formulas._rotors cimport rot
from .._core.formulas._vectors cimport vec
from .._core.lanes._lanes cimport prefetch, strided
from .._core.lanes._parallel cimport share_loop
from ..scene._graph cimport NodeGroup, begin_loop, end_loop, living_rows, set_visible
from ..scene._store cimport Store, is_visible, position_of, rotor_of, scale_of, touch
from ._poses cimport (
    ALL_SLOTS, MORPH, POSITION, ROTOR, SCALE, UNIT, VISIBLE, WIDE, Keys, Layout, Loops, Reel, Strip, Unit,
    longest_route, unit_of,
)

import numpy as np

from .._core.lanes._dispatch import load_kernels, may_use_second_thread

include "_memory.pxi"
include "_tracks.pxi"
include "_bodies.pxi"
include "_states.pxi"
include "_clocks.pxi"
include "_travel.pxi"
include "_posing.pxi"
include "_orders.pxi"
include "_commands.pxi"
include "_tables.pxi"
include "_mixer_class.pxi"

use_loops()
