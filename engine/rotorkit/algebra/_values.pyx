"""The value types. They share one module because each builds the others at the cost of a few nanoseconds."""

cimport cython
cimport numpy as cnp
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.float cimport PyFloat_CheckExact
from cpython.long cimport PyLong_CheckExact
from cpython.number cimport PyNumber_AsSsize_t
from cpython.object cimport PyTypeObject
from cpython.sequence cimport PySequence_Check
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.math cimport INFINITY, M_LN2, M_PI, expm1, isfinite

from .._core._numbers cimport as_amount, as_finite_number, as_number, as_other_number, is_number, kind_of
from .._core.formulas cimport _conversions as convert
from .._core.formulas cimport _rotors as f
from .._core.formulas cimport _vectors as vectors
from .._core.formulas._affine cimport affine, from_pose, store_gl
from .._core.formulas._rotors cimport rot
from .._core.lanes._lanes cimport strided
from .._core.formulas._trig cimport upper_atan2
from .._core.formulas._vectors cimport mat, vec

import numpy as np

from .._core._arrays import euler_order, not_a_rotation, padded_euler, real_array
from .._core._saving import PICKLE_VERSION, check_pickle_version
from ..batch._operands import WEAK_TYPES
from ..batch._rowwise import apply as apply_to_rows

cnp.import_array()

include "_objects.pxi"
include "_arguments.pxi"
include "_vec3.pxi"
include "_bivector3.pxi"
include "_rotor3.pxi"
include "_versor3.pxi"

publish(Vec3, "rotorkit.Vec3")
publish(Bivector3, "rotorkit.Bivector3")
publish(Rotor3, "rotorkit.Rotor3")
publish(Versor3, "rotorkit.Versor3")
for value_type in (Vec3, Bivector3, Rotor3, Versor3):
    use_pool(<PyTypeObject*>value_type)
WEAK_TYPES.update((Vec3, Bivector3, Rotor3))
