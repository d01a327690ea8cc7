cimport cython

from .._core.formulas._affine cimport affine
from .._core.formulas._rotors cimport rot
from .._core.formulas._vectors cimport vec


@cython.final
cdef class Vec3:
    cdef vec v


@cython.final
cdef class Bivector3:
    cdef vec v


@cython.final
cdef class Rotor3:
    cdef rot r


@cython.final
cdef class Versor3:
    cdef rot r
    cdef bint odd


cdef Vec3 new_vec3(vec v)
cdef Rotor3 new_rotor3(rot r)

# Each takes the argument's name, for the error message.
cdef vec as_vector(object value, str name) except *
cdef vec as_finite_vector(object value, str name) except *
cdef vec as_direction(object value, str name) except *
cdef rot as_rotor(object value, str name) except *

cdef bytes gl_bytes(affine a)
cdef object array_from(object parts, object dtype, object copy)
cdef void publish(type compiled, const char* name) noexcept
