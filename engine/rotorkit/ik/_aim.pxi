# One joint that points an axis of its own at a target.

cdef inline void aim_joint(
    Store* store, const int* rows, vec target, vec forward, vec up, bint has_up, real max_angle, real weight
) noexcept nogil:
    # The target's offset and `up` are in the parent's space. An offset of zero leads to NaN, and so no turn.
    # A joint's top is its y axis. If it looks along that, it is as if it had pitched there from -z.
    cdef vec top = select_vec(
        less(splat(1e-9), absolute(forward.x) + absolute(forward.z)),
        constant(0, 1, 0), vec(splat(0.0), splat(0.0), forward.y))
    cdef vec scale = scale_in(store, rows)
    cdef mask is_flat = equal(scale.x * scale.y * scale.z, splat(0.0))
    scale = select_vec(is_flat, vec(f.sign_of(scale.x), f.sign_of(scale.y), f.sign_of(scale.z)), scale)
    cdef rot present = rotor_in(store, rows)
    forward = direction(f.sandwich(present, stretched(forward, scale)))
    top = direction(across(f.sandwich(present, stretched(top, scale)), forward))

    cdef rot swing = f.between(forward, direction(target), top)
    cdef mask is_too_far = less(max_angle, f.angle_of(swing))
    if any_lane(is_too_far):
        swing = f.select_rot(is_too_far, f.from_plane_angle(f.plane_of(swing), max_angle), swing)
    if has_up:
        swing = rolled(swing, f.sandwich(swing, forward), f.sandwich(swing, top), up)
    turn_part_way(store, rows, f.product(swing, present), weight)
