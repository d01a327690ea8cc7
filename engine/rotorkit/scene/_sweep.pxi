from cpython.pycapsule cimport PyCapsule_New

from .._core.formulas._affine cimport (
    affine, compose, compose_in_memory, from_pose, load_affine, store_affine, store_gl,
)
from .._core.formulas._rotors cimport load_rot, rot, store_rot, unit
from .._core.lanes._lanes cimport (
    LANES, any_lane, copy_gl, end_streaming, indexed, not_less, places, prefetch, splat, strided,
)
from .._core.formulas._vectors cimport constant, load_vec, subtract, vec
from ._store cimport Span, Store, Sweep, position_of, rotor_of, scale_of, touch, world_of

cdef enum:
    BLOCK = 16
    AHEAD = 32  # how many rows before its use a row is asked of memory


cdef inline affine local_matrices(const Store* store, const int* rows) noexcept nogil:
    return from_pose(
        load_vec(indexed(store.positions, rows, 3), 0),
        load_rot(indexed(store.rotors, rows, 4)),
        load_vec(indexed(store.scales, rows, 3), 0) if store.has_scales else constant(1, 1, 1))


cdef inline void prefetch_pose(const Store* store, int row) noexcept nogil:
    prefetch(rotor_of(store, row))
    prefetch(position_of(store, row))
    if store.has_scales:
        prefetch(scale_of(store, row))


cdef inline void prefetch_world(const Store* store, int row) noexcept nogil:
    prefetch(world_of(store, row))
    prefetch(world_of(store, row) + 11)


cdef inline void prefetch_gl(const float* matrix) noexcept nogil:
    prefetch(matrix)
    prefetch(matrix + 15)


cdef void compute_worlds(const Store* shared, int* rows, int count) noexcept nogil:
    # Local matrices do not depend on each other, so they are made a lane each; the products then go
    # one by one, since a node's parent may be its neighbour.
    cdef Store store = shared[0]
    cdef double local[BLOCK * 12]
    cdef int i, size
    for i in range(LANES - 1):
        rows[count + i] = 0
    while count > 0:
        size = min(count, <int>BLOCK)
        for i in range((size + LANES - 1) // LANES):
            store_affine(strided(local + 12 * LANES * i, 12), local_matrices(&store, rows + i * LANES))
        for i in range(size):
            if i + AHEAD < count:
                prefetch_pose(&store, rows[i + AHEAD])
                prefetch_world(&store, rows[i + AHEAD])
            compose_in_memory(
                world_of(&store, store.marks[rows[i]].parent), local + 12 * i, world_of(&store, rows[i]))
        rows += size
        count -= size


cdef inline Py_ssize_t block_start(Py_ssize_t block, int count) noexcept nogil:
    # The last block overlaps the one before, so that there is no ragged end.
    return min(block * LANES, <Py_ssize_t>(count - LANES))


cdef inline Py_ssize_t member_at(Span span, Py_ssize_t i) noexcept nogil:
    return span.first + i if span.members == NULL else span.members[i]


cdef inline affine world_matrices(const Store* store, const int* rows, vec origin) noexcept nogil:
    cdef int parents[LANES]
    cdef int k
    for k in range(LANES):
        parents[k] = store.marks[rows[k]].parent
    cdef affine world = compose(load_affine(indexed(store.worlds, parents, 12)), local_matrices(store, rows))
    world.origin = subtract(world.origin, origin)
    return world


cdef void write_gl(
    const Store* shared, Span span, const double* origin, float* out, bint streaming
) noexcept nogil:
    cdef Store store = shared[0]
    cdef vec shift = constant(origin[0], origin[1], origin[2])
    cdef float block[16 * LANES]
    cdef Py_ssize_t i, k, start
    for i in range((span.count + LANES - 1) // LANES):
        start = block_start(i, span.count)
        if span.members != NULL:
            for k in range(start + AHEAD, min(start + AHEAD + LANES, <Py_ssize_t>span.count)):
                prefetch_gl(out + 16 * member_at(span, k))
        # Whole matrices in turn, as streaming stores are quick only if they fill a cache line at once.
        store_gl(block, world_matrices(&store, span.rows + start, shift), False)
        for k in range(LANES):
            copy_gl(out + 16 * member_at(span, start + k), block + 16 * k, streaming)
    end_streaming()


cdef bint can_normalize(const double* rotors, Py_ssize_t stride, int count) noexcept nogil:
    cdef rot r
    cdef Py_ssize_t i
    for i in range((count + LANES - 1) // LANES):
        prefetch(rotors + (i * LANES + 2 * AHEAD) * stride)
        prefetch(rotors + (i * LANES + 2 * AHEAD + 2) * stride)
        r = unit(load_rot(strided(<double*>rotors + block_start(i, count) * stride, stride)))
        if any_lane(not_less(r.s, splat(2.0))):
            return False
    return True


cdef void write_rotors(
    const Store* shared, Span span, const double* rotors, Py_ssize_t stride
) noexcept nogil:
    cdef Store store = shared[0]
    cdef places source
    cdef Py_ssize_t i, k, start
    for i in range((span.count + LANES - 1) // LANES):
        start = block_start(i, span.count)
        if span.members == NULL:
            source = strided(<double*>rotors + (span.first + start) * stride, stride)
        else:
            source = indexed(<double*>rotors, span.members + start, stride)
            for k in range(start + AHEAD, min(start + AHEAD + LANES, <Py_ssize_t>span.count)):
                prefetch(rotors + span.members[k] * stride)
        store_rot(indexed(store.rotors, span.rows + start, 4), unit(load_rot(source)))
        if not store.all_written:
            for k in range(LANES):
                touch(&store, span.rows[start + k])


cdef Sweep sweep = Sweep(compute_worlds, write_gl, can_normalize, write_rotors)
table = PyCapsule_New(&sweep, "rotorkit.sweep", NULL)
