# Affine matrices. In memory they are the top three rows of a 4x4 matrix: 12 doubles.

from ._conversions cimport to_matrix
from ._rotors cimport rot
from ..lanes._lanes cimport (
    load_pair, places, quad, quad_add_scaled, quad_last, quad_load, quad_store, real, store_gl_columns,
    store_pair,
)
from ._vectors cimport add, mat, times, vec

# By columns: where the three axes and the origin go.
cdef struct affine:
    vec x
    vec y
    vec z
    vec origin


cdef inline affine from_pose(vec position, rot rotor, vec scale) noexcept nogil:
    # T R S.
    cdef mat m = to_matrix(rotor)
    cdef affine a
    a.x = times(vec(m.x.x, m.y.x, m.z.x), scale.x)
    a.y = times(vec(m.x.y, m.y.y, m.z.y), scale.y)
    a.z = times(vec(m.x.z, m.y.z, m.z.z), scale.z)
    a.origin = position
    return a


cdef inline vec map_direction(affine a, vec d) noexcept nogil:
    return add(add(times(a.x, d.x), times(a.y, d.y)), times(a.z, d.z))


cdef inline vec map_point(affine a, vec p) noexcept nogil:
    return add(add(add(a.origin, times(a.x, p.x)), times(a.y, p.y)), times(a.z, p.z))


cdef inline affine compose(affine outer, affine inner) noexcept nogil:
    inner.x, inner.y = map_direction(outer, inner.x), map_direction(outer, inner.y)
    inner.z, inner.origin = map_direction(outer, inner.z), map_point(outer, inner.origin)
    return inner


cdef inline quad row_times(const double* row, quad x, quad y, quad z) noexcept nogil:
    return quad_add_scaled(quad_add_scaled(quad_add_scaled(quad_last(row), x, row[0]), y, row[1]), z, row[2])


cdef inline void compose_in_memory(const double* outer, const double* inner, double* out) noexcept nogil:
    # One product, with the vector registers across its rows: for chains, where each waits for the last.
    cdef quad x = quad_load(inner), y = quad_load(inner + 4), z = quad_load(inner + 8)
    quad_store(out, row_times(outer, x, y, z))
    quad_store(out + 4, row_times(outer + 4, x, y, z))
    quad_store(out + 8, row_times(outer + 8, x, y, z))


cdef inline affine load_affine(places p) noexcept nogil:
    cdef affine a
    load_pair(p, 0, &a.x.x, &a.y.x)
    load_pair(p, 2, &a.z.x, &a.origin.x)
    load_pair(p, 4, &a.x.y, &a.y.y)
    load_pair(p, 6, &a.z.y, &a.origin.y)
    load_pair(p, 8, &a.x.z, &a.y.z)
    load_pair(p, 10, &a.z.z, &a.origin.z)
    return a


cdef inline void store_affine(places p, affine a) noexcept nogil:
    store_pair(p, 0, a.x.x, a.y.x)
    store_pair(p, 2, a.z.x, a.origin.x)
    store_pair(p, 4, a.x.y, a.y.y)
    store_pair(p, 6, a.z.y, a.origin.y)
    store_pair(p, 8, a.x.z, a.y.z)
    store_pair(p, 10, a.z.z, a.origin.z)


cdef inline void store_gl_half(float* out, vec a, vec b, float corner, bint streaming) noexcept nogil:
    cdef real six[6]
    six[0], six[1], six[2], six[3], six[4], six[5] = a.x, a.y, a.z, b.x, b.y, b.z
    store_gl_columns(out, six, corner, streaming)


cdef inline void store_gl(float* out, affine a, bint streaming) noexcept nogil:
    # A column-major float32 mat4 for each lane.
    store_gl_half(out, a.x, a.y, 0, streaming)
    store_gl_half(out + 8, a.z, a.origin, 1, streaming)
