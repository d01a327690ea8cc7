"""What counts as a number, for compiled and for Python code alike."""

cimport numpy as cnp
from cpython.float cimport PyFloat_AsDouble
from cpython.long cimport PyLong_CheckExact
from libc.float cimport DBL_MAX, FLT_MAX
from libc.math cimport fabs

import numpy as np

cnp.import_array()

cdef tuple NUMBER_TYPES = (float, int, np.floating, np.integer)
cdef tuple FALSE_NUMBER_TYPES = (str, bytes, np.complexfloating)
cdef object float32_type = np.float32, float64_type = np.float64


cdef str kind_of(object value):
    return "None" if value is None else type(value).__name__


cdef double as_other_number(object value, str name) except? -1:
    if PyLong_CheckExact(value) or not isinstance(value, FALSE_NUMBER_TYPES):
        try:
            if not cnp.PyArray_Check(value) or value.ndim == 0 and value.dtype.kind in "biuf":
                return PyFloat_AsDouble(value)
        except OverflowError:
            raise ValueError(f"{name} is too large for a float") from None
        except TypeError:
            pass
    raise TypeError(f"{name} must be a number, not {kind_of(value)}")


cdef int refuse_infinite(double number, str name) except -1:
    raise ValueError(f"{name} must be finite, not {number}")


cdef double as_amount(object value, str name) except -1:
    cdef double number = as_number(value, name)
    if not number >= 0:
        raise ValueError(f"{name} must be 0 or more, not {number}")
    return number


def as_float(value, str name):
    """For the checks that are written in Python, so that all agree on what a number is."""
    return as_number(value, name)


def frozen_copy(values, dtype):
    """The short way of `frozen_array`, from plain float64 to floats. None if it declines, errors included."""
    cdef bint is_narrow = dtype is float32_type
    if not (cnp.PyArray_Check(values) and (is_narrow or dtype is float64_type)):
        return None
    cdef cnp.ndarray given = <cnp.ndarray>values
    if cnp.PyArray_TYPE(given) != cnp.NPY_FLOAT64 or not cnp.PyArray_ISCARRAY_RO(given):
        return None
    cdef cnp.ndarray copy = cnp.PyArray_SimpleNew(
        cnp.PyArray_NDIM(given), cnp.PyArray_DIMS(given), cnp.NPY_FLOAT32 if is_narrow else cnp.NPY_FLOAT64)
    cdef const double* source = <double*>cnp.PyArray_DATA(given)
    cdef void* target = cnp.PyArray_DATA(copy)
    cdef double number, largest = FLT_MAX if is_narrow else DBL_MAX
    cdef Py_ssize_t i
    for i in range(cnp.PyArray_SIZE(given)):
        number = source[i]
        if not fabs(number) <= largest:
            return None
        if is_narrow:
            (<float*>target)[i] = <float>number
        else:
            (<double*>target)[i] = number
    cnp.PyArray_CLEARFLAGS(copy, cnp.NPY_ARRAY_WRITEABLE)
    return copy
