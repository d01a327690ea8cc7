# Joint limits. A turn is a twist about an axis and then a swing of that axis; a hinge has no swing.

cdef struct Range:
    vec axis
    double swing
    double low  # of the twist; infinite if it can go all the way round
    double high

cdef struct Angles:
    vec swing  # its plane times its angle
    double twist


cdef inline double clipped(double x, double low, double high) noexcept nogil:
    return low if x < low else high if x > high else x


cdef Range as_range(tuple limit) except *:
    cdef Range allowed
    axis, allowed.swing, allowed.low, allowed.high = limit
    allowed.axis = as_direction(axis, "axis")
    if allowed.high - allowed.low >= 2 * M_PI:
        allowed.low, allowed.high = -INFINITY, INFINITY
    return allowed


cdef inline Angles angles_of(rot r, const Range* allowed) noexcept nogil:
    cdef rot twist = f.twist_about(r, allowed.axis), swing = f.product(r, f.reverse(twist))
    cdef Angles angles
    angles.swing = across(times(f.logarithm(f.weighted(swing, f.sign_of(swing.s))), -2), allowed.axis)
    # Measured from the middle of the range, a twist outside it is nearest to the end on its own side.
    cdef double middle = 0.5 * (allowed.low + allowed.high) if isfinite(allowed.low) else 0
    angles.twist = middle + remainder(2 * full_atan2(-dot(twist.b, allowed.axis), twist.s) - middle, 2 * M_PI)
    return angles


cdef inline bint obeys(Angles angles, const Range* allowed) noexcept nogil:
    # To rounding, so that what has been clamped once is left alone.
    return (
        length(angles.swing) <= allowed.swing + 1e-14
        and allowed.low - 1e-14 <= angles.twist <= allowed.high + 1e-14)


cdef inline Angles confined(Angles angles, const Range* allowed) noexcept nogil:
    cdef double swing = length(angles.swing)
    if swing > allowed.swing:
        angles.swing = times(angles.swing, allowed.swing / swing)
    angles.twist = clipped(angles.twist, allowed.low, allowed.high)
    return angles


cdef inline rot turn_by(Angles angles, const Range* allowed) noexcept nogil:
    cdef rot twist = f.from_plane_angle(allowed.axis, angles.twist)
    return twist if allowed.swing == 0 else f.product(f.exponential(times(angles.swing, -0.5)), twist)


cdef rot clamped(rot r, const Range* allowed) noexcept nogil:
    cdef Angles angles = angles_of(r, allowed)
    if obeys(angles, allowed):
        return r
    cdef rot inside = f.unit(turn_by(confined(angles, allowed), allowed))
    return f.weighted(inside, f.sign_of(f.overlap(inside, r)))


def clamp(rotor, tuple limit):
    """A Rotor3 or (N, 4) rotors, brought within (axis, swing, low, high)."""
    cdef Range allowed = as_range(limit)
    if type(rotor) is Rotor3:
        return new_rotor3(clamped((<Rotor3>rotor).r, &allowed))
    array = real_array(rotor, "rotor")
    if array.ndim != 2:
        raise TypeError(f"rotor must be a Rotor3 or have shape (N, 4), not {array.shape}")
    cdef Values rotors
    cdef Py_ssize_t i, count = len(array)
    _kept = read_rotors(&rotors, array, "rotor", count)
    result = np.empty((count, 4))
    cdef double* out = <double*>cnp.PyArray_DATA(result)
    for i in range(count):
        f.store_rot(strided(out + 4 * i, 0), clamped(rotor_at(&rotors, i), &allowed))
    return result


def unit_axis(value, str name):
    """Any direction as a unit Vec3."""
    return new_vec3(as_direction(value, name))
