"""Makes a function of a kernel. A generalised ufunc brings broadcasting, overlap checks and casting."""

cimport cython
cimport numpy as cnp
from cpython.bool cimport PyBool_Check
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_CheckExact
from cpython.long cimport PyLong_AsLongAndOverflow, PyLong_CheckExact
from cpython.mem cimport PyMem_RawCalloc
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Check
from cpython.tuple cimport PyTuple_Check, PyTuple_GET_ITEM, PyTuple_GET_SIZE
from libc.float cimport FLT_MAX
from libc.math cimport INFINITY, fabs, isnan
from numpy cimport npy_intp

from .._core.lanes._parallel cimport share_loop

import numpy as np

from .._core.lanes._dispatch import may_use_second_thread
from ._operands import WEAK_TYPES, Parameter, call_ufunc

cdef extern from "<fenv.h>" nogil:
    int FE_ALL_EXCEPT
    int feclearexcept(int flags)

cnp.import_array()
cnp.import_ufunc()

cdef bint may_share = may_use_second_thread()

include "_staging.pxi"
include "_direct.pxi"

# What NumPy keeps pointers into for the life of a gufunc.
cdef struct Tables:
    Loop loop
    void* loop_data[2]
    cnp.PyUFuncGenericFunction functions[2]
    char types[2 * MOST_OPERANDS]


cdef void run_for_numpy(
    const Loop* loop, char** data, npy_intp rows, const npy_intp* steps, bint is_float32
) noexcept nogil:
    cdef const npy_intp* inner = steps + loop.operand_count
    cdef Job job
    cdef int i
    job.loop = loop
    for i in range(loop.operand_count):
        describe(&job, i, data[i], steps[i], inner, is_float32)
        inner += loop.dimensions[i]
    share_loop(NULL, run_range, &job, rows, may_share)
    # Formulas compute both sides of a choice, so the flags mean nothing and NumPy must not warn of them.
    feclearexcept(FE_ALL_EXCEPT)


cdef void run_float32(char** data, const npy_intp* sizes, const npy_intp* steps, void* loop) noexcept nogil:
    run_for_numpy(<Loop*>loop, data, sizes[0], steps, True)


cdef void run_float64(char** data, const npy_intp* sizes, const npy_intp* steps, void* loop) noexcept nogil:
    run_for_numpy(<Loop*>loop, data, sizes[0], steps, False)


@cython.final
cdef class RowFunction:
    """A kernel with the names and the rules of its operands."""

    cdef const Loop* loop
    cdef Rule rules[MOST_OPERANDS]
    cdef object ufunc
    cdef list parameters

    def run(self, out, a, b=None, c=None, d=None, /):
        """The results for as many operands as the kernel has, in `out` unless that is None."""
        cdef PyObject* operands[MOST_OPERANDS - 1]
        operands[0], operands[1] = <PyObject*>a, <PyObject*>b
        operands[2], operands[3] = <PyObject*>c, <PyObject*>d
        result = call_directly(self.loop, self.rules, operands, out, False)
        return call_ufunc(self.ufunc, self.parameters, (a, b, c, d), out) if result is None else result

    def run_to_float32(self, a, /):
        """The results for one operand, as a contiguous float32 array."""
        cdef PyObject* operand = <PyObject*>a
        result = call_directly(self.loop, self.rules, &operand, None, True)
        return np.ascontiguousarray(self.run(None, a), np.float32) if result is None else result


cdef object make_function(const char* name, const char* signature, str operands, Kernel kernel):
    shapes = [
        tuple([int(side) for side in shape.split(",") if side])
        for shape in signature.decode().replace("->", ",")[1:-1].split("),(")]
    cdef Tables* tables = <Tables*>PyMem_RawCalloc(1, sizeof(Tables))
    if tables == NULL:
        raise MemoryError
    cdef int i, count = len(shapes)
    tables.loop.kernel, tables.loop.operand_count = kernel, count
    for i in range(count):
        tables.loop.dimensions[i], tables.loop.side[i] = len(shapes[i]), max(shapes[i], default=1)
        tables.types[i], tables.types[count + i] = cnp.NPY_FLOAT32, cnp.NPY_FLOAT64
    tables.loop_data[0] = tables.loop_data[1] = &tables.loop
    tables.functions[0] = <cnp.PyUFuncGenericFunction>run_float32
    tables.functions[1] = <cnp.PyUFuncGenericFunction>run_float64

    cdef RowFunction function = RowFunction()
    function.loop, function.parameters = &tables.loop, []
    for i, words in enumerate(operands.split(", ")):
        rule, _, operand = words.rpartition(" ")
        function.parameters.append(Parameter(operand, shapes[i], rule))
        function.rules[i] = {"": ANY, "nonzero": NONZERO, "nonnegative": NONNEGATIVE}[rule]
    function.ufunc = cnp.PyUFunc_FromFuncAndDataAndSignature(
        tables.functions, tables.loop_data, tables.types, 2, count - 1, 1, cnp.PyUFunc_None,
        <char*>name, NULL, 0, <char*>signature)
    return function


def may_hold_nan(cnp.ndarray rotors not None, /):
    """False only if no rotor of a kernel's result is NaN."""
    cdef npy_intp i, size = cnp.PyArray_SIZE(rotors)
    cdef const void* data = cnp.PyArray_DATA(rotors)
    cdef bint is_float32 = cnp.PyArray_TYPE(rotors) == cnp.NPY_FLOAT32
    if not cnp.PyArray_ISCARRAY_RO(rotors):
        return True
    for i in range(0, size, 4):
        if isnan(<double>(<const float*>data)[i] if is_float32 else (<const double*>data)[i]):
            return True
    return False
