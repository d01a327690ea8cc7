# The short way into a kernel. NumPy's way costs microseconds, which is many times the work on a few rows.
# This one takes plain arrays of one length, and constants. It declines all else, and whatever is an error.

cdef enum:
    NO_ROWS = -1  # no operand has an axis of rows
    WORTH_RELEASING_THE_GIL = 500

cdef enum Rule:
    ANY, NONZERO, NONNEGATIVE

cdef struct Call:
    Job job
    npy_intp rows
    bint has_float32
    bint has_float64
    double constants[MOST_OPERANDS][4]

cdef set weak_types = WEAK_TYPES
cdef object float64_type = np.float64


cdef bint take_array(Call* call, int i, cnp.ndarray array) noexcept:
    cdef const Loop* loop = call.job.loop
    cdef int k, kind = cnp.PyArray_TYPE(array), leading = cnp.PyArray_NDIM(array) - loop.dimensions[i]
    cdef const npy_intp* shape = cnp.PyArray_DIMS(array)
    cdef const npy_intp* strides = cnp.PyArray_STRIDES(array)
    if kind != cnp.NPY_FLOAT64 and kind != cnp.NPY_FLOAT32:
        return False
    if not (0 <= leading <= 1 and cnp.PyArray_ISBEHAVED_RO(array)):
        return False
    for k in range(loop.dimensions[i]):
        if shape[leading + k] != loop.side[i]:
            return False
    if leading:
        if call.rows != NO_ROWS and call.rows != shape[0]:
            return False
        call.rows = shape[0]
    describe(
        &call.job, i, cnp.PyArray_BYTES(array), strides[0] if leading else 0, strides + leading,
        kind == cnp.NPY_FLOAT32)
    return True


cdef inline bint read_number(object value, double* number) noexcept:
    cdef int too_large
    if PyFloat_CheckExact(value) or type(value) is float64_type:
        number[0] = PyFloat_AS_DOUBLE(value)
        return True
    if not (PyLong_CheckExact(value) or PyBool_Check(value)):
        return False
    number[0] = <double>PyLong_AsLongAndOverflow(value, &too_large)
    return not too_large


cdef bint take_constant(Call* call, int i, object value) except -1:
    cdef const Loop* loop = call.job.loop
    cdef bint is_weak = PyFloat_CheckExact(value) or type(value) in weak_types
    cdef npy_intp k, gap = sizeof(double)
    if loop.dimensions[i] == 0:
        if not read_number(value, call.constants[i]):
            return False
    elif loop.dimensions[i] == 1 and (type(value) is tuple or is_weak and PySequence_Check(value)):
        parts = value if PyTuple_Check(value) else tuple(value)
        if PyTuple_GET_SIZE(parts) != loop.side[i]:
            return False
        for k in range(loop.side[i]):
            if not read_number(<object>PyTuple_GET_ITEM(parts, k), &call.constants[i][k]):
                return False
    else:
        return False
    call.has_float64 |= not is_weak
    describe(&call.job, i, <char*>call.constants[i], 0, &gap, False)
    return True


cdef bint narrow_constants(Call* call) noexcept:
    # As NumPy casts them, so that a result does not depend on the way in. It warns of an overflow.
    cdef int i, k
    for i in range(call.job.loop.operand_count - 1):
        if call.job.views[i].data == <char*>call.constants[i]:
            for k in range(call.job.views[i].width):
                if FLT_MAX < fabs(call.constants[i][k]) < INFINITY:
                    return False
                call.constants[i][k] = <float>call.constants[i][k]
    return True


cdef inline double number_at(const View* view, npy_intp row, int k) noexcept:
    cdef const char* place = view.data + row * view.step + view.offsets[k]
    return (<float*>place)[0] if view.is_float32 else (<double*>place)[0]


cdef bint obeys(const View* view, npy_intp rows, Rule rule) noexcept:
    cdef npy_intp row
    for row in range(rows if view.step else 1):
        if rule == NONNEGATIVE:
            if number_at(view, row, 0) < 0:
                return False
        elif number_at(view, row, 0) == 0 and number_at(view, row, 1) == 0 and number_at(view, row, 2) == 0:
            return False
    return True


cdef bint is_spoiled_by(const View* view, const View* out, npy_intp rows) noexcept:
    # Whether writing `out`, which is contiguous, could change a row of `view` before it is read.
    cdef npy_intp size = sizeof(float) if out.is_float32 else sizeof(double)
    cdef npy_intp low = 0, high = 0, span = (rows - 1) * view.step
    cdef bint is_same = view.data == out.data and view.step == out.step and view.width == out.width
    cdef int k
    for k in range(view.width):
        low, high = min(low, view.offsets[k]), max(high, view.offsets[k])
        is_same = is_same and view.offsets[k] == out.offsets[k]
    if is_same and view.is_float32 == out.is_float32:
        return False
    high += sizeof(float) if view.is_float32 else sizeof(double)
    return (
        view.data + low + min(span, 0) < out.data + rows * out.width * size
        and out.data < view.data + high + max(span, 0))


cdef bint take_out(Call* call, object out, int kind) noexcept:
    cdef int i, last = call.job.loop.operand_count - 1
    if not cnp.PyArray_CheckExact(out):
        return False
    cdef cnp.ndarray array = <cnp.ndarray>out
    if not (cnp.PyArray_ISCARRAY(array) and cnp.PyArray_TYPE(array) == kind):
        return False
    if cnp.PyArray_NDIM(array) != call.job.loop.dimensions[last] + (call.rows != NO_ROWS):
        return False
    if not take_array(call, last, array):
        return False
    for i in range(last):
        if is_spoiled_by(call.job.views + i, call.job.views + last, max(call.rows, 1)):
            return False
    return True


cdef object new_result(Call* call, int kind):
    cdef int last = call.job.loop.operand_count - 1
    cdef npy_intp shape[3]
    cdef bint has_rows = call.rows != NO_ROWS
    shape[0], shape[1], shape[2] = call.rows, call.job.loop.side[last], call.job.loop.side[last]
    result = cnp.PyArray_SimpleNew(call.job.loop.dimensions[last] + has_rows, shape + (not has_rows), kind)
    take_array(call, last, <cnp.ndarray>result)
    return result


cdef object call_directly(const Loop* loop, const Rule* rules, PyObject** operands, object out, bint narrow):
    # None if it declines. With `narrow`, a new result is float32 whatever the operands are.
    cdef Call call
    cdef int i, inputs = loop.operand_count - 1
    call.job.loop, call.rows, call.has_float32, call.has_float64 = loop, NO_ROWS, False, False
    for i in range(inputs):
        if not cnp.PyArray_Check(<object>operands[i]):  # A subclass will do, as a group's rows are.
            if not take_constant(&call, i, <object>operands[i]):
                return None
        elif not take_array(&call, i, <cnp.ndarray>operands[i]):
            return None
        elif call.job.views[i].is_float32:
            call.has_float32 = True
        else:
            call.has_float64 = True

    cdef npy_intp rows = 1 if call.rows == NO_ROWS else call.rows
    cdef int kind = cnp.NPY_FLOAT32 if call.has_float32 and not call.has_float64 else cnp.NPY_FLOAT64
    if rows == 0 or kind == cnp.NPY_FLOAT32 and not narrow_constants(&call):
        return None
    for i in range(inputs):
        if rules[i] != ANY and not obeys(call.job.views + i, rows, rules[i]):
            return None
    if out is not None and not take_out(&call, out, kind):
        return None
    result = new_result(&call, cnp.NPY_FLOAT32 if narrow else kind) if out is None else out

    if rows < WORTH_RELEASING_THE_GIL:
        run_range(&call.job, 0, rows)
    else:
        with nogil:
            share_loop(NULL, run_range, &call.job, rows, may_share)
    return result[()] if out is None and cnp.PyArray_NDIM(<cnp.ndarray>result) == 0 else result
