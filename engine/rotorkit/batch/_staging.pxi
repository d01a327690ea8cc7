# Runs a kernel on operands of any strides and either precision, through a buffer where it must.

cdef enum:
    WIDEST_LANES = 4
    MOST_OPERANDS = 5
    WIDEST_ROW = 16
    STAGED_ROWS = 64

# A kernel, and the shape of each operand's rows.
cdef struct Loop:
    Kernel kernel
    int operand_count
    int dimensions[MOST_OPERANDS]
    int side[MOST_OPERANDS]

# Where an operand lies; all steps are in bytes.
cdef struct View:
    char* data
    npy_intp step
    npy_intp offsets[WIDEST_ROW]
    int width
    bint is_float32
    bint is_direct  # the kernel can work on it where it lies

cdef struct Job:
    const Loop* loop
    View views[MOST_OPERANDS]


cdef inline void describe(
    Job* job, int i, char* data, npy_intp step, const npy_intp* inner, bint is_float32
) noexcept nogil:
    # `inner` holds the steps within a row.
    cdef View* view = job.views + i
    cdef int dimensions = job.loop.dimensions[i], side = job.loop.side[i], line, k, width = 0
    cdef npy_intp across = inner[dimensions - 1] if dimensions else <npy_intp>sizeof(double)
    cdef npy_intp down = inner[0] if dimensions == 2 else side * across
    for line in range(side if dimensions == 2 else 1):
        for k in range(side):
            view.offsets[width] = line * down + k * across
            width += 1
    view.data, view.step, view.width, view.is_float32 = data, step, width, is_float32
    view.is_direct = (
        not is_float32 and step % <npy_intp>sizeof(double) == 0
        and across == <npy_intp>sizeof(double) and down == side * across)


cdef void stage_in(const View* view, npy_intp start, int rows, int padded, double* staged) noexcept nogil:
    cdef const char* source
    cdef int row, k
    for row in range(padded):
        source = view.data + (start + min(row, rows - 1)) * view.step
        if view.is_float32:
            for k in range(view.width):
                staged[k] = (<float*>(source + view.offsets[k]))[0]
        else:
            for k in range(view.width):
                staged[k] = (<double*>(source + view.offsets[k]))[0]
        staged += view.width


cdef void stage_out(const View* view, npy_intp start, int rows, const double* staged) noexcept nogil:
    cdef char* target
    cdef int row, k
    for row in range(rows):
        target = view.data + (start + row) * view.step
        if view.is_float32:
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
            stage_in(view, start, 1, 1, staged[i])
        else:
            operands[i] = Operand(&staged[i][0], view.width)
            stage_in(view, start, rows, padded, staged[i])
    loop.kernel(operands, padded)
    if operands[output].data == &staged[output][0]:
        stage_out(views + output, start, rows, staged[output])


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
