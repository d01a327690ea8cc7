# Axis-aligned boxes, and the affine maps that carry and undo them. For one lane only.

from libc.math cimport INFINITY, fabs

from ..lanes._lanes cimport strided
from ._affine cimport affine, load_affine, map_direction, map_point, store_affine
from ._vectors cimport add, cross, dot, negated, over, subtract, times, vec

cdef struct box:
    vec low
    vec high


cdef inline box empty_box() noexcept nogil:
    cdef box b
    b.low, b.high = vec(INFINITY, INFINITY, INFINITY), vec(-INFINITY, -INFINITY, -INFINITY)
    return b


cdef inline void enclose(box* b, vec low, vec high) noexcept nogil:
    b.low = vec(min(b.low.x, low.x), min(b.low.y, low.y), min(b.low.z, low.z))
    b.high = vec(max(b.high.x, high.x), max(b.high.y, high.y), max(b.high.z, high.z))


cdef inline box around(vec middle, vec half) noexcept nogil:
    cdef box b
    b.low, b.high = subtract(middle, half), add(middle, half)
    return b


cdef inline vec middle_of(box b) noexcept nogil:
    return times(add(b.low, b.high), 0.5)


cdef inline vec half_of(box b) noexcept nogil:
    return times(subtract(b.high, b.low), 0.5)


cdef inline vec sizes(vec v) noexcept nogil:
    return vec(fabs(v.x), fabs(v.y), fabs(v.z))


cdef inline vec mapped_half(affine a, vec half) noexcept nogil:
    return add(add(times(sizes(a.x), half.x), times(sizes(a.y), half.y)), times(sizes(a.z), half.z))


cdef inline box mapped_box(affine a, vec middle, vec half) noexcept nogil:
    return around(map_point(a, middle), mapped_half(a, half))


cdef inline affine read_affine(const double* p) noexcept nogil:
    return load_affine(strided(<double*>p, 0))


cdef inline void write_affine(double* p, affine a) noexcept nogil:
    store_affine(strided(p, 0), a)


cdef inline affine shift_by(vec origin) noexcept nogil:
    cdef affine a
    a.x, a.y, a.z, a.origin = vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1), origin
    return a


cdef inline double volume_of(affine a) noexcept nogil:
    return dot(a.x, cross(a.y, a.z))


cdef inline bint is_invertible(affine a) noexcept nogil:
    # With no more than six digits lost.
    cdef vec extent = mapped_half(a, vec(1, 1, 1))
    cdef double size = max(extent.x, extent.y, extent.z)
    cdef vec areas = add(add(sizes(cross(a.y, a.z)), sizes(cross(a.z, a.x))), sizes(cross(a.x, a.y)))
    cdef double area = max(areas.x, areas.y, areas.z, 1e-6 * size * size)
    return 1e-90 < size < 1e90 and fabs(volume_of(a)) > 1e-6 * size * area


cdef inline affine inverted(affine a) noexcept nogil:
    cdef double volume = volume_of(a)
    cdef vec x = over(cross(a.y, a.z), volume), y = over(cross(a.z, a.x), volume)
    cdef vec z = over(cross(a.x, a.y), volume)
    cdef affine back
    back.x, back.y, back.z = vec(x.x, y.x, z.x), vec(x.y, y.y, z.y), vec(x.z, y.z, z.z)
    back.origin = negated(map_direction(back, a.origin))
    return back
