"""Wraps a kernel as a generalised ufunc, which brings broadcasting, out=, overlap checks and casting."""

cimport numpy as cnp
from cpython.mem cimport PyMem_RawCalloc
from numpy cimport npy_intp

from .._core.lanes._parallel cimport share_loop

from .._core.lanes._dispatch import may_use_second_thread

cdef extern from "<fenv.h>" nogil:
    int FE_ALL_EXCEPT
    int feclearexcept(int flags)

cnp.import_array()
cnp.import_ufunc()

cdef enum:
    WIDEST_LANES = 4
    MOST_OPERANDS = 5
    WIDEST_ROW = 9
    STAGED_ROWS = 64

# One loop of a gufunc: its kernel, and the shape of each operand's rows.
cdef struct Loop:
    Kernel kernel
    bint is_float32
    int operand_count
    int dimensions[MOST_OPERANDS]
    int side[MOST_OPERANDS]

# What NumPy keeps pointers into for the life of a gufunc.
cdef struct Tables:
    Loop loops[2]
    void* loop_data[2]
    cnp.PyUFuncGenericFunction functions[2]
    char types[2 * MOST_OPERANDS]

# An operand as NumPy hands it over; all steps are in bytes.
cdef struct View:
    char* data
    npy_intp step
    npy_intp offsets[WIDEST_ROW]
    int width
    bint is_direct  # the kernel can work on it where it lies

cdef struct Job:
    const Loop* loop
    View views[MOST_OPERANDS]

cdef bint may_share = may_use_second_thread()


cdef void describe(
    const Loop* loop, char** data, const npy_intp* steps, View* views
) noexcept nogil:
    cdef const npy_intp* inner = steps + loop.operand_count
    cdef View* view
    cdef int i, k, side
    for i in range(loop.operand_count):
        view, side = views + i, loop.side[i]
        view.data, view.step = data[i], steps[i]
        view.width = side * side if loop.dimensions[i] == 2 else side
        view.is_direct = not loop.is_float32 and view.step % <npy_intp>sizeof(double) == 0
        for k in range(view.width):
            if loop.dimensions[i] == 2:
                view.offsets[k] = k // side * inner[0] + k % side * inner[1]
            else:
                view.offsets[k] = k * inner[0] if k else 0
            view.is_direct &= view.offsets[k] == k * <npy_intp>sizeof(double)
        inner += loop.dimensions[i]


cdef void stage_in(
    const View* view, bint is_float32, npy_intp start, int rows, int padded, double* staged
) noexcept nogil:
    cdef const char* source
    cdef int row, k
    for row in range(padded):
        source = view.data + (start + min(row, rows - 1)) * view.step
        if is_float32:
            for k in range(view.width):
                staged[k] = (<float*>(source + view.offsets[k]))[0]
        else:
            for k in range(view.width):
                staged[k] = (<double*>(source + view.offsets[k]))[0]
        staged += view.width


cdef void stage_out(
    const View* view, bint is_float32, npy_intp start, int rows, const double* staged
) noexcept nogil:
    cdef char* target
    cdef int row, k
    for row in range(rows):
        target = view.data + (start + row) * view.step
        if is_float32:
            for k in range(view.width):
                (<float*>(target + view.offsets[k]))[0] = <float>staged[k]
        else:
            for k in range(view.width):
                (<double*>(target + view.offsets[k]))[0] = staged[k]
        staged += view.width


cdef void run_rows(const Loop* loop, const View* views, npy_intp start, npy_intp rows) noexcept nogil:
    # Whole lanes of direct operands, in any number; otherwise at most STAGED_ROWS.
    cdef double staged[MOST_OPERANDS][STAGED_ROWS * WIDEST_ROW]
    cdef Operand operands[MOST_OPERANDS]
    cdef npy_intp padded = (rows + WIDEST_LANES - 1) // WIDEST_LANES * WIDEST_LANES
    cdef int i, output = loop.operand_count - 1
    cdef const View* view
    for i in range(loop.operand_count):
        view = views + i
        if view.is_direct and rows == padded:
            operands[i] = Operand(
                <double*>(view.data + start * view.step), view.step // <npy_intp>sizeof(double))
        elif i == output:
            operands[i] = Operand(&staged[i][0], view.width)
        elif view.step == 0:
            operands[i] = Operand(&staged[i][0], 0)
            stage_in(view, loop.is_float32, start, 1, 1, staged[i])
        else:
            operands[i] = Operand(&staged[i][0], view.width)
            stage_in(view, loop.is_float32, start, rows, padded, staged[i])
    loop.kernel(operands, padded)
    if operands[output].data == &staged[output][0]:
        stage_out(views + output, loop.is_float32, start, rows, staged[output])


cdef void run_range(void* context, ptrdiff_t start, ptrdiff_t stop) noexcept nogil:
    cdef const Job* job = <Job*>context
    cdef npy_intp whole = (stop - start) // WIDEST_LANES * WIDEST_LANES
    cdef bint all_direct = True
    cdef int i
    for i in range(job.loop.operand_count):
        all_direct &= job.views[i].is_direct
    if all_direct:
        run_rows(job.loop, job.views, start, whole)
        start += whole
    while start < stop:
        run_rows(job.loop, job.views, start, min(stop - start, <ptrdiff_t>STAGED_ROWS))
        start += STAGED_ROWS


cdef void run(char** data, const npy_intp* sizes, const npy_intp* steps, void* context) noexcept nogil:
    cdef Job job
    job.loop = <Loop*>context
    describe(job.loop, data, steps, job.views)
    share_loop(NULL, run_range, &job, sizes[0], may_share)
    # Formulas compute both sides of a choice, so the flags mean nothing and NumPy must not warn of them.
    feclearexcept(FE_ALL_EXCEPT)


cdef object make_gufunc(const char* name, const char* signature, Kernel kernel):
    # `name` and `signature` must be literals: NumPy keeps the pointers.
    shapes = signature.decode().replace("->", ",")[1:-1].split("),(")
    cdef Tables* tables = <Tables*>PyMem_RawCalloc(1, sizeof(Tables))
    if tables == NULL:
        raise MemoryError
    cdef int count = len(shapes)
    cdef Loop* loop
    for k, type_number in enumerate((cnp.NPY_FLOAT32, cnp.NPY_FLOAT64)):
        loop = &tables.loops[<int>k]
        loop.kernel, loop.is_float32, loop.operand_count = kernel, type_number == cnp.NPY_FLOAT32, count
        for i, shape in enumerate(shapes):
            sides = [int(side) for side in shape.split(",") if side]
            loop.dimensions[<int>i] = len(sides)
            loop.side[<int>i] = sides[0] if sides else 1
            tables.types[<int>(k * count + i)] = type_number
        tables.loop_data[<int>k] = loop
        tables.functions[<int>k] = <cnp.PyUFuncGenericFunction>run
    return cnp.PyUFunc_FromFuncAndDataAndSignature(
        tables.functions, tables.loop_data, tables.types, 2, count - 1, 1, cnp.PyUFunc_None,
        <char*>name, NULL, 0, <char*>signature)
