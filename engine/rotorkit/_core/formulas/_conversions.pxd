# Rotors to and from matrices and Euler angles.

from libc.math cimport M_PI

from ._rotors cimport (
    even, from_plane_angle, overlap, perpendicular, product, rot, select_rot, sign_of, unit, weighted,
)
from ..lanes._lanes cimport absolute, any_lane, both, less, mask, real, select, splat, square_root
from ._trig cimport full_atan2, upper_atan2
from ._vectors cimport by_rows, constant, cross, determinant, direction, dot, mat, negated, select_vec, vec

# Axes (0 to 2) in the order in which they are named. Intrinsic turns are about the body's moving axes.
cdef struct euler_order:
    int first
    int second
    int third
    bint intrinsic


cdef inline mat to_matrix(rot r) noexcept nogil:
    cdef vec b = r.b
    cdef vec d = vec(b.x + b.x, b.y + b.y, b.z + b.z)
    return by_rows(
        vec(1.0 - (b.y * d.y + b.z * d.z), b.x * d.y + r.s * d.z, b.x * d.z - r.s * d.y),
        vec(b.x * d.y - r.s * d.z, 1.0 - (b.x * d.x + b.z * d.z), b.y * d.z + r.s * d.x),
        vec(b.x * d.z + r.s * d.y, b.y * d.z - r.s * d.x, 1.0 - (b.x * d.x + b.y * d.y)))


cdef inline real skew_squared(mat m) noexcept nogil:
    # How far the rows are from unit and perpendicular, as a sum of squares.
    cdef vec sizes = vec(dot(m.x, m.x) - 1.0, dot(m.y, m.y) - 1.0, dot(m.z, m.z) - 1.0)
    cdef vec angles = vec(dot(m.x, m.y), dot(m.y, m.z), dot(m.z, m.x))
    return dot(sizes, sizes) + dot(angles, angles)


cdef inline mask is_orthogonal(mat m) noexcept nogil:
    # Wide enough for a matrix that was printed with four digits.
    return less(skew_squared(m), splat(1e-6))


cdef inline mask is_rotation(mat m) noexcept nogil:
    return both(is_orthogonal(m), less(splat(0.0), determinant(m)))


cdef inline rot nearest_rotor(mat m, mask inexact) noexcept nogil:
    # Sums and differences of m's entries give the symmetric 4x4 matrix 4 r r^T, here by rows; any row
    # whose diagonal is at least 1 is a safe multiple of r. When m is a little off, the nearest rotor is
    # the top eigenvector, and each power step gains the digits to which m is a rotation, at least three.
    cdef rot s = even(1.0 + m.x.x + m.y.y + m.z.z, vec(m.y.z - m.z.y, m.z.x - m.x.z, m.x.y - m.y.x))
    cdef rot x = even(s.b.x, vec(1.0 + m.x.x - m.y.y - m.z.z, m.x.y + m.y.x, m.x.z + m.z.x))
    cdef rot y = even(s.b.y, vec(x.b.y, 1.0 - m.x.x + m.y.y - m.z.z, m.y.z + m.z.y))
    cdef rot z = even(s.b.z, vec(x.b.z, y.b.z, 1.0 - m.x.x - m.y.y + m.z.z))
    cdef rot r = select_rot(
        less(y.b.y + z.b.z, s.s + x.b.x),
        select_rot(less(s.s, x.b.x), x, s),
        select_rot(less(y.b.y, z.b.z), z, y))
    if any_lane(inexact):
        for _ in range(4):
            r = select_rot(inexact, even(overlap(s, r), vec(overlap(x, r), overlap(y, r), overlap(z, r))), r)
    return weighted(r, sign_of(r.s) / square_root(overlap(r, r)))


cdef inline rot from_matrix(mat m) noexcept nogil:
    return nearest_rotor(m, less(splat(1e-29), skew_squared(m)))


cdef inline rot looking(vec forward, vec up) noexcept nogil:
    # Takes -z onto unit `forward`, and y as near to unit `up` as it can go. When the two are parallel,
    # the pose is that of pitching up or down from a level look along -z.
    cdef vec back = negated(forward)
    cdef vec side = cross(up, back)
    cdef mask parallel = less(dot(side, side), splat(1e-24))
    if any_lane(parallel):
        side = select_vec(parallel, perpendicular(back, constant(1, 0, 0)), side)
    # A second cross product makes the axes perpendicular even when `side` is mostly rounding.
    cdef vec top = direction(cross(back, side))
    cdef vec right = cross(top, back)
    return nearest_rotor(
        by_rows(vec(right.x, top.x, back.x), vec(right.y, top.y, back.y), vec(right.z, top.z, back.z)),
        less(splat(1.0), splat(0.0)))


cdef inline rot about_basis_axis(int axis, real angle) noexcept nogil:
    return from_plane_angle(constant(axis == 0, axis == 1, axis == 2), angle)


cdef inline rot from_euler(euler_order order, vec angles) noexcept nogil:
    cdef rot first = about_basis_axis(order.first, angles.x)
    cdef rot second = about_basis_axis(order.second, angles.y)
    cdef rot third = about_basis_axis(order.third, angles.z)
    if order.intrinsic:
        return unit(product(first, product(second, third)))
    return unit(product(third, product(second, first)))


cdef inline real component(vec v, int axis) noexcept nogil:
    return v.x if axis == 0 else v.y if axis == 1 else v.z


cdef inline real wrapped(real angle) noexcept nogil:
    return select(less(splat(M_PI), absolute(angle)), angle - sign_of(angle) * (2.0 * M_PI), angle)


cdef inline vec to_euler(euler_order order, rot r) noexcept nogil:
    # After Bernardes and Viollet (2022). For fixed axes i, j, i and angles p, q, t, the rotor's parts pair
    # up as cos(q/2) times the point at angle (t + p)/2 and sin(q/2) times the point at (t - p)/2.
    # An order i, j, k becomes one of those by a further quarter turn about j.
    cdef int i = order.third if order.intrinsic else order.first
    cdef int j = order.second
    cdef bint repeats_axis = order.first == order.third
    cdef double handedness = 1.0 if j == (i + 1) % 3 else -1.0
    cdef real a = r.s
    cdef real b = -component(r.b, i)
    cdef real c = -component(r.b, j)
    cdef real d = -component(r.b, 3 - i - j) * handedness
    if not repeats_axis:
        a, b, c, d = a - c, b + d, c + a, d - b

    cdef real near = square_root(a * a + b * b)
    cdef real far = square_root(c * c + d * d)
    cdef real middle = 2.0 * upper_atan2(far, near)
    cdef real half_sum = full_atan2(b, a)
    cdef real half_difference = full_atan2(d, c)
    # At a pole one of the two is noise. Choose it so that the last angle named is 0.
    cdef double lock = 1.0 if order.intrinsic else -1.0
    half_difference = select(less(far, splat(1e-15)), half_sum * lock, half_difference)
    half_sum = select(less(near, splat(1e-15)), half_difference * lock, half_sum)

    cdef real start = wrapped(half_sum - half_difference)
    cdef real end = wrapped(half_sum + half_difference)
    if not repeats_axis:
        end = end * handedness
        middle = middle - M_PI / 2.0
    return vec(end, middle, start) if order.intrinsic else vec(start, middle, end)
