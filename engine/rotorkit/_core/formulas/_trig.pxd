# Sine, cosine and atan2 without branches, so that they run on all lanes at once.
# The coefficients are Chebyshev fits (mpmath.chebyfit) whose own error is below 4e-17.

from libc.math cimport M_PI

from ..lanes._lanes cimport absolute, any_lane, equal, less, libm_cos, libm_sin, mask, real, select, splat

cdef struct circle:
    real cos
    real sin


cdef inline real nearest_whole(real x) noexcept nogil:
    # Adding 1.5 * 2^52 pushes the fraction out of a double.
    return (x + 6755399441055744.0) - 6755399441055744.0


cdef inline circle cos_sin(real x) noexcept nogil:
    cdef real quarters = nearest_whole(x * 0.6366197723675814)
    # pi/2 in three parts; the first two are short enough for their products to be exact.
    cdef real r = x - quarters * 1.5707963267341256 - quarters * 6.077100506303966e-11
    r = r - quarters * 2.0222662487959506e-21
    cdef real z = r * r
    cdef real z2 = z * z
    cdef real sine = r + r * z * (
        (-0.16666666666666666 + z * 0.008333333333330925) + z2 * (
            (-0.00019841269836722418 + z * 2.755731608381636e-06)
            + z2 * (-2.5051127944014188e-08 + z * 1.5917848524808262e-10)))
    cdef real cosine = 1.0 + z * (-0.5 + z * (
        (0.04166666666666664 - z * 0.0013888888888880693) + z2 * (
            (2.4801587293630193e-05 - z * 2.7557315544387844e-07)
            + z2 * (2.087588326175103e-09 - z * 1.1367793938832811e-11))))

    cdef real quadrant = quarters - 4.0 * nearest_whole(quarters * 0.25)  # -2 to 2
    cdef mask odd = equal(absolute(quadrant), splat(1.0))
    cdef real sign = select(odd, quadrant, 1.0 - absolute(quadrant))
    cdef circle point = circle(sign * select(odd, -sine, cosine), sign * select(odd, cosine, sine))

    cdef mask huge = less(splat(1e5), absolute(x))
    if any_lane(huge):
        point = circle(select(huge, libm_cos(x), point.cos), select(huge, libm_sin(x), point.sin))
    return point


cdef inline real upper_atan2(real y, real x) noexcept nogil:
    # The angle in [0, pi] of a point with y >= 0, and 0 at the origin.
    cdef real width = absolute(x)
    cdef mask steep = less(width, y)
    cdef real low = select(steep, width, y)
    cdef real high = select(steep, y, width)
    # Past tan(pi/8), measure from the diagonal.
    cdef mask diagonal = less(high * 0.41421356237309503, low)
    high = select(equal(high, splat(0.0)), splat(1.0), high)
    cdef real t = select(diagonal, low - high, low) / select(diagonal, low + high, high)
    cdef real z = t * t
    cdef real z2 = z * z
    cdef real z4 = z2 * z2
    cdef real series = (
        (-0.3333333333333333 + z * 0.19999999999995438)
        + z2 * (-0.14285714284649173 + z * 0.11111111013860688)
    ) + z4 * (
        (-0.0909090452147169 + z * 0.07692181876036845)
        + z2 * (-0.06664492945806264 + z * 0.05857988350245762)
        + z4 * (-0.05084610357631765 + z * 0.03920743321261196 - z2 * 0.019147248964611768))
    cdef real angle = t + t * z * series
    angle = select(diagonal, angle + M_PI / 4.0, angle)
    angle = select(steep, M_PI / 2.0 - angle, angle)
    return select(less(x, splat(0.0)), M_PI - angle, angle)


cdef inline real full_atan2(real y, real x) noexcept nogil:
    cdef real angle = upper_atan2(absolute(y), x)
    return select(less(y, splat(0.0)), -angle, angle)
