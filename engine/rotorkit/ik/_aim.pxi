# One joint that points an axis of its own at a target.

cdef void aim_joint(
    Store* store, int row, vec target, vec forward, vec up, double max_angle, double weight
) noexcept nogil:
    # The target's offset and `up` are in the parent's space. No `up` is zero.
    if is_zero(target):
        return
    # A joint's top is its y axis. If it looks along that, it is as if it had pitched there from -z.
    cdef vec top = vec(0, 1, 0) if fabs(forward.x) + fabs(forward.z) > 1e-9 else vec(0, 0, forward.y)
    cdef vec scale = scale_in(store, row)
    if is_flat(scale):
        scale = signs_of(scale)
    cdef rot present = rotor_in(store, row)
    forward = direction(f.sandwich(present, stretched(forward, scale)))
    top = direction(across(f.sandwich(present, stretched(top, scale)), forward))

    cdef rot swing = f.between(forward, direction(target), top)
    if max_angle < M_PI and f.angle_of(swing) > max_angle:
        swing = f.from_plane_angle(f.plane_of(swing), max_angle)
    if not is_zero(up):
        swing = rolled(swing, f.sandwich(swing, forward), f.sandwich(swing, top), up)
    if isfinite(swing.s):
        turn_part_way(store, row, f.product(swing, present), weight)


def aim(node, target, forward=(0, 0, -1), up=None, max_angle=3.141592653589793, weight=1):
    """Turn a node so that `forward`, a direction in its own space, points at a world point.

    It takes the shortest turn, and then, if the world direction `up` is given, rolls its y axis towards
    that. `forward` moves by at most `max_angle` from where it points now. `weight` blends from the
    present pose.

    With a group, each value is one for all or one for each row.
    """
    cdef int i, row, count = size_of(node, "node")
    cdef Values targets, forwards, ups, angles, weights
    ups.first = NULL
    _kept = (
        read_vectors(&targets, target, "target", count, False),
        read_vectors(&forwards, forward, "forward", count, True),
        None if up is None else read_vectors(&ups, up, "up", count, True),
        read_amounts(&angles, max_angle, "max_angle", count, INFINITY),
        read_amounts(&weights, weight, "weight", count, 1),
    )
    cdef const int* rows = rows_of(node)
    cdef Store* store = &scene_of(node).store
    cdef Progress progress = Progress(store, rows, 1 if count == ONE_NODE else count, False)
    cdef affine parent
    cdef vec upwards = vec(0, 0, 0)
    for i in range(progress.count):
        if i + 4 < progress.count:
            prefetch_pose(store, rows[i + 4])
        parent, row = parent_frame(&progress, i), rows[i]
        if number_at(&weights, i) > 0:
            if ups.first != NULL:
                upwards = unmap_direction(parent, direction(vector_at(&ups, i)))
            aim_joint(
                store, row, offset_to(parent, position_in(store, row), vector_at(&targets, i)),
                direction(vector_at(&forwards, i)), upwards, number_at(&angles, i), number_at(&weights, i))
