# Memory that the lanes can load from, and the choice of loops.

cdef enum:
    ALIGNMENT = 64

cdef const Loops* loops
cdef bint may_share = may_use_second_thread()


def use_loops(build=None):
    """Switch all animation to the named build of the inner loops, or to the default one."""
    global loops
    module = load_kernels("rotorkit.animation._loops", build)
    loops = <Loops*>PyCapsule_GetPointer(module.table, "rotorkit.animation_loops")


def aligned_zeros(Py_ssize_t rows, Py_ssize_t columns):
    """A float64 array that starts on a cache line."""
    block = np.zeros(rows * columns + ALIGNMENT // 8)
    cdef Py_ssize_t skip = (ALIGNMENT - <size_t>address_of(block) % ALIGNMENT) % ALIGNMENT // 8
    return block[skip:skip + rows * columns].reshape(rows, columns)


cdef void* address_of(object array) except? NULL:
    # Of a contiguous array (or NULL for None), which the caller keeps alive.
    if array is None:
        return NULL
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_SIMPLE)
    cdef void* address = view.buf if view.len else NULL
    PyBuffer_Release(&view)
    return address


cdef double* new_doubles(Py_ssize_t count) noexcept nogil:
    cdef unsigned char* block = <unsigned char*>malloc(count * sizeof(double) + ALIGNMENT)
    if block == NULL:
        return NULL
    cdef unsigned char* start = block + ALIGNMENT - <size_t>block % ALIGNMENT
    (start - 1)[0] = start - block
    return <double*>start


cdef void free_doubles(double* doubles) noexcept nogil:
    cdef unsigned char* start = <unsigned char*>doubles
    if start != NULL:
        free(start - (start - 1)[0])


cdef void* new_zeroed(Py_ssize_t count, size_t size) except NULL:
    cdef void* block = calloc(max(count, 1), size)
    if block == NULL:
        raise MemoryError()
    return block


cdef inline vec slot_vector(const double* slot) noexcept nogil:
    return vec(slot[0], slot[WIDE], slot[2 * WIDE])


cdef inline rot slot_rotor(const double* slot) noexcept nogil:
    return f.even(slot[0], slot_vector(slot + WIDE))


cdef inline void set_slot_vector(double* slot, vec v) noexcept nogil:
    slot[0], slot[WIDE], slot[2 * WIDE] = v.x, v.y, v.z


cdef inline void set_slot_rotor(double* slot, rot r) noexcept nogil:
    slot[0] = r.s
    set_slot_vector(slot + WIDE, r.b)
