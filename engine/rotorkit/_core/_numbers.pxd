# What counts as a number. Each function takes the argument's name, for the error message.

from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_CheckExact
from cpython.long cimport PyLong_AsLongAndOverflow, PyLong_CheckExact
from libc.math cimport isfinite

cdef tuple NUMBER_TYPES

cdef str kind_of(object value)
cdef double as_other_number(object value, str name) except? -1
cdef int refuse_infinite(double number, str name) except -1
cdef double as_amount(object value, str name) except -1


cdef inline bint is_number(object value) noexcept:
    return PyFloat_CheckExact(value) or PyLong_CheckExact(value) or isinstance(value, NUMBER_TYPES)


cdef inline double as_number(object value, str name) except? -1:
    if PyFloat_CheckExact(value):
        return PyFloat_AS_DOUBLE(value)
    cdef int too_large
    cdef long whole
    if PyLong_CheckExact(value):
        whole = PyLong_AsLongAndOverflow(value, &too_large)
        if not too_large:
            return <double>whole
    return as_other_number(value, name)


cdef inline double as_finite_number(object value, str name) except? -1:
    cdef double number = as_number(value, name)
    if not isfinite(number):
        refuse_infinite(number, name)
    return number
