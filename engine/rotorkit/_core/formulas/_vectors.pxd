# Formulas on three components. A bivector uses them too, with (yz, zx, xy) in (x, y, z).

from ..lanes._lanes cimport (
    absolute, any_lane, either, less, load_one, load_pair, mask, not_less, places, real, select, splat,
    square_root, store_one, store_pair,
)

cdef struct vec:
    real x
    real y
    real z

# A 3x3 matrix, by rows.
cdef struct mat:
    vec x
    vec y
    vec z


cdef inline mat by_rows(vec x, vec y, vec z) noexcept nogil:
    cdef mat m
    m.x, m.y, m.z = x, y, z
    return m


cdef inline vec constant(double x, double y, double z) noexcept nogil:
    return vec(splat(x), splat(y), splat(z))


cdef inline vec add(vec a, vec b) noexcept nogil:
    return vec(a.x + b.x, a.y + b.y, a.z + b.z)


cdef inline vec subtract(vec a, vec b) noexcept nogil:
    return vec(a.x - b.x, a.y - b.y, a.z - b.z)


cdef inline vec negated(vec a) noexcept nogil:
    return vec(-a.x, -a.y, -a.z)


cdef inline vec times(vec a, real factor) noexcept nogil:
    return vec(a.x * factor, a.y * factor, a.z * factor)


cdef inline vec over(vec a, real divisor) noexcept nogil:
    return vec(a.x / divisor, a.y / divisor, a.z / divisor)


cdef inline vec stretched(vec a, vec factors) noexcept nogil:
    return vec(a.x * factors.x, a.y * factors.y, a.z * factors.z)


cdef inline vec unstretched(vec a, vec factors) noexcept nogil:
    return vec(a.x / factors.x, a.y / factors.y, a.z / factors.z)


cdef inline vec area_factors(vec scale) noexcept nogil:
    # What a scale does to the planes yz, zx and xy: the diagonal of its cofactor matrix.
    return vec(scale.y * scale.z, scale.z * scale.x, scale.x * scale.y)


cdef inline vec lerp(vec a, vec b, real t) noexcept nogil:
    # Measured from the nearer end, so that both ends are exact and lerp(a, a, t) is a.
    cdef mask early = less(t, splat(0.5))
    return add(select_vec(early, a, b), times(subtract(b, a), select(early, t, t - 1.0)))


cdef inline real dot(vec a, vec b) noexcept nogil:
    return a.x * b.x + a.y * b.y + a.z * b.z


cdef inline vec cross(vec a, vec b) noexcept nogil:
    # Also the components of a ^ b.
    return vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)


cdef inline vec select_vec(mask m, vec yes, vec no) noexcept nogil:
    return vec(select(m, yes.x, no.x), select(m, yes.y, no.y), select(m, yes.z, no.z))


cdef inline mask is_extreme(real squares) noexcept nogil:
    return either(less(squares, splat(1e-200)), less(splat(1e200), squares))


cdef inline real rescue_factor(real squares) noexcept nogil:
    # 2^600, 1 or 2^-600: an exact scaling after which squares neither underflow nor overflow.
    return select(
        less(squares, splat(1e-200)),
        splat(4.149515568880993e+180),
        select(less(splat(1e200), squares), splat(2.409919865102884e-181), splat(1.0)))


cdef inline real length(vec a) noexcept nogil:
    cdef real squares = dot(a, a)
    cdef real factor
    if any_lane(is_extreme(squares)):
        factor = rescue_factor(squares)
        a = times(a, factor)
        return square_root(dot(a, a)) / factor
    return square_root(squares)


cdef inline vec direction(vec a) noexcept nogil:
    # The unit vector; NaN for zero. What is unit to rounding stays bit for bit, and costs no square root.
    cdef real squares = dot(a, a)
    cdef mask off_unit = not_less(absolute(squares - 1.0), splat(4e-16))
    if not any_lane(off_unit):
        return a
    if any_lane(is_extreme(squares)):
        a = times(a, rescue_factor(squares))
        squares = dot(a, a)
    return over(a, select(off_unit, square_root(squares), splat(1.0)))


cdef inline vec along(vec a, vec unit_line) noexcept nogil:
    return times(unit_line, dot(a, unit_line))


cdef inline vec reflected_in_line(vec a, vec unit_line) noexcept nogil:
    # n a n, for a vector and for a bivector alike.
    return subtract(times(along(a, unit_line), splat(2.0)), a)


cdef inline vec matrix_times(mat m, vec a) noexcept nogil:
    return vec(dot(m.x, a), dot(m.y, a), dot(m.z, a))


cdef inline real determinant(mat m) noexcept nogil:
    return dot(m.x, cross(m.y, m.z))


cdef inline vec load_vec(places p, int column) noexcept nogil:
    cdef vec a
    load_pair(p, column, &a.x, &a.y)
    a.z = load_one(p, column + 2)
    return a


cdef inline void store_vec(places p, int column, vec a) noexcept nogil:
    store_pair(p, column, a.x, a.y)
    store_one(p, column + 2, a.z)


cdef inline mat load_matrix(places p) noexcept nogil:
    return by_rows(load_vec(p, 0), load_vec(p, 3), load_vec(p, 6))


cdef inline void store_matrix(places p, mat m) noexcept nogil:
    store_pair(p, 0, m.x.x, m.x.y)
    store_pair(p, 2, m.x.z, m.y.x)
    store_pair(p, 4, m.y.y, m.y.z)
    store_pair(p, 6, m.z.x, m.z.y)
    store_one(p, 8, m.z.z)
