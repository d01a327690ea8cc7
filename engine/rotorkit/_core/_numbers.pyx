"""What counts as a number, for compiled and for Python code alike."""

cimport numpy as cnp
from cpython.float cimport PyFloat_AsDouble
from cpython.long cimport PyLong_CheckExact

import numpy as np

cnp.import_array()

cdef tuple NUMBER_TYPES = (float, int, np.floating, np.integer)
cdef tuple FALSE_NUMBER_TYPES = (str, bytes, np.complexfloating)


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
