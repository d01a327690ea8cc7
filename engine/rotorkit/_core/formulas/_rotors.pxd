# The rotor formulas, written once for the value types, the array kernels and the scene.
# They take unit rotors unless they say otherwise, never raise, and answer bad input with NaN.

from ..lanes._lanes cimport (
    absolute, any_lane, both, equal, less, load_pair, mask, not_less, places, real, select, splat,
    square_root, store_pair,
)
from ._trig cimport circle, cos_sin, upper_atan2
from ._vectors cimport (
    add, along, area_factors, constant, cross, direction, dot, is_extreme, length, negated, over,
    rescue_factor, select_vec, stretched, subtract, times, vec,
)

# s + b, with the bivector b on (yz, zx, xy).
cdef struct rot:
    real s
    vec b


cdef inline rot even(real s, vec b) noexcept nogil:
    # For rot(s, b) Cython emits an unused conversion to Python, which does not compile with four lanes.
    cdef rot r
    r.s, r.b = s, b
    return r


cdef inline rot identity() noexcept nogil:
    return even(splat(1.0), constant(0, 0, 0))


cdef inline rot load_rot(places p) noexcept nogil:
    cdef rot r
    load_pair(p, 0, &r.s, &r.b.x)
    load_pair(p, 2, &r.b.y, &r.b.z)
    return r


cdef inline void store_rot(places p, rot r) noexcept nogil:
    store_pair(p, 0, r.s, r.b.x)
    store_pair(p, 2, r.b.y, r.b.z)


cdef inline rot select_rot(mask m, rot yes, rot no) noexcept nogil:
    return even(select(m, yes.s, no.s), select_vec(m, yes.b, no.b))


cdef inline rot weighted(rot r, real factor) noexcept nogil:
    return even(r.s * factor, times(r.b, factor))


cdef inline rot opposite(rot r) noexcept nogil:
    return even(-r.s, negated(r.b))


cdef inline rot reverse(rot r) noexcept nogil:
    return even(r.s, negated(r.b))


cdef inline real overlap(rot a, rot b) noexcept nogil:
    # The scalar part of b a~: the cosine of half the turn from a to b.
    return (a.s * b.s + a.b.x * b.b.x) + (a.b.y * b.b.y + a.b.z * b.b.z)


cdef inline real sign_of(real x) noexcept nogil:
    return select(less(x, splat(0.0)), splat(-1.0), splat(1.0))


cdef inline mask has_drifted(real squares) noexcept nogil:
    return not_less(absolute(squares - 1.0), splat(1e-15))


cdef inline rot unit(rot r) noexcept nogil:
    # Any even element, normalised. What is unit to rounding stays bit for bit, so normalising twice
    # changes nothing, and a chain of products pays for a square root only when it has drifted.
    cdef real squares = overlap(r, r)
    cdef mask drifted = has_drifted(squares)
    cdef real size
    if any_lane(drifted):
        if any_lane(is_extreme(squares)):
            r = weighted(r, rescue_factor(squares))
            squares = overlap(r, r)
        # The second term is 0, or NaN for an infinite row, all of which must become NaN.
        size = select(drifted, square_root(squares) + 0.0 * squares, splat(1.0))
        return even(r.s / size, over(r.b, size))
    return r


cdef inline rot product(rot b, rot a) noexcept nogil:
    # b a, which is a, then b. Bivectors multiply as B A = -B.A - B x A, since yz zx = -xy.
    return even(
        b.s * a.s - b.b.x * a.b.x - b.b.y * a.b.y - b.b.z * a.b.z,
        vec(b.s * a.b.x + b.b.x * a.s - b.b.y * a.b.z + b.b.z * a.b.y,
            b.s * a.b.y + b.b.y * a.s - b.b.z * a.b.x + b.b.x * a.b.z,
            b.s * a.b.z + b.b.z * a.s - b.b.x * a.b.y + b.b.y * a.b.x))


cdef inline vec sandwich(rot r, vec v) noexcept nogil:
    # R v R~ = v + s t + t x b with t = 2 v x b, once s^2 + b.b = 1 is used. A bivector is a vector
    # times xyz, which commutes with everything, so its components turn the same way.
    cdef vec t = cross(v, add(r.b, r.b))
    return add(add(v, times(t, r.s)), cross(t, r.b))


cdef inline rot nested(rot outer, rot inner) noexcept nogil:
    # outer inner outer~: the same turn, in the plane to which `outer` has carried it.
    return even(inner.s, sandwich(outer, inner.b))


cdef inline rot mirrored(rot r, vec signs) noexcept nogil:
    # The rotor as seen through a scale of +1s and -1s.
    return even(r.s, stretched(r.b, area_factors(signs)))


cdef inline rot from_plane_angle(vec unit_plane, real angle) noexcept nogil:
    cdef circle half = cos_sin(0.5 * angle)
    return even(half.cos, times(unit_plane, -half.sin))


cdef inline rot exponential(vec b) noexcept nogil:
    cdef real size = length(b)
    cdef circle point = cos_sin(size)
    return even(point.cos, times(b, select(equal(size, splat(0.0)), splat(1.0), point.sin / size)))


cdef inline real angle_of(rot r) noexcept nogil:
    return 2.0 * upper_atan2(length(r.b), r.s)


cdef inline vec plane_of(rot r) noexcept nogil:
    # 1 and -1 turn in no plane in particular; they are given xy.
    return select_vec(equal(length(r.b), splat(0.0)), constant(0, 0, 1), negated(direction(r.b)))


cdef inline rot with_plane(rot r, real* sine) noexcept nogil:
    # r with a bivector part that is safe to divide by its size, which goes to `sine`.
    cdef mask faint = less(sine[0], splat(1e-100))
    if any_lane(faint):
        r.b = select_vec(faint, negated(plane_of(r)), r.b)
        sine[0] = select(faint, splat(1.0), sine[0])
    return r


cdef inline vec logarithm(rot r) noexcept nogil:
    cdef real sine = length(r.b)
    cdef real half_angle = upper_atan2(sine, r.s)
    r = with_plane(r, &sine)
    return times(r.b, half_angle / sine)


cdef inline rot power(rot r, real t) noexcept nogil:
    cdef real sine = length(r.b)
    cdef circle point = cos_sin(t * upper_atan2(sine, r.s))
    r = with_plane(r, &sine)
    return even(point.cos, times(r.b, point.sin / sine))


cdef inline rot relative(rot a, rot b, bint shortest) noexcept nogil:
    # b a~, the turn from a to b. As a a~ has no bivector part, b -+ a may stand for b in that part,
    # and then nothing cancels when the two are close.
    cdef real cosine = overlap(a, b)
    cdef real sign = sign_of(cosine)
    cdef rot gap = even(b.s - sign * a.s, subtract(b.b, times(a.b, sign)))
    cdef rot turn = even(cosine, product(gap, reverse(a)).b)
    return weighted(turn, sign) if shortest else turn


cdef inline rot slerp(rot a, rot b, real t, bint shortest) noexcept nogil:
    return product(power(relative(a, b, shortest), t), a)


cdef inline rot nlerp(rot a, rot b, real t) noexcept nogil:
    b = weighted(b, sign_of(overlap(a, b)))
    return unit(even(a.s + t * (b.s - a.s), add(a.b, times(subtract(b.b, a.b), t))))


cdef inline vec perpendicular(vec a, vec wish) noexcept nogil:
    # A vector at right angles to unit a: the nearest to unit `wish`, or else to y, or else to x.
    cdef vec side = cross(wish, a)
    cdef vec spare = select_vec(less(absolute(a.y), splat(0.9)), constant(0, 1, 0), constant(1, 0, 0))
    return cross(a, select_vec(less(splat(1e-24), dot(side, side)), side, cross(spare, a)))


cdef inline rot between(vec a, vec b, vec half_turn_plane) noexcept nogil:
    # 1 + b a, normalised, for unit a and b, with both parts put so that nothing cancels:
    # 1 + a.b = |a + b|^2 / 2, and b ^ a = (b -+ a) ^ a with the sign that makes b -+ a small.
    cdef real cosine = dot(a, b)
    cdef vec middle = add(a, b)
    cdef rot r = even(0.5 * dot(middle, middle), cross(subtract(b, times(a, sign_of(cosine))), a))
    # Within rounding of opposite, the wedge is noise, and any plane through a will do.
    cdef mask half_turn = both(less(cosine, splat(0.0)), less(dot(r.b, r.b), splat(1e-30)))
    if any_lane(half_turn):
        r = select_rot(half_turn, even(splat(0.0), negated(perpendicular(a, half_turn_plane))), r)
    return unit(r)


cdef inline rot twist_about(rot r, vec unit_axis) noexcept nogil:
    # A half turn across the axis has no twist in particular; it is given none.
    cdef rot twist = even(r.s, along(r.b, unit_axis))
    return select_rot(less(overlap(twist, twist), splat(1e-30)), identity(), unit(twist))
