# Reading poses from the scene, carrying points between frames, and writing the results.

cdef enum:
    BLOCK = 64  # rows whose parents are refreshed together, and then still lie in the cache

# A group is solved as a loop over its rows would be, even if one row lies below another.
cdef struct Progress:
    Store* store
    const int* rows
    int count
    bint is_nested


cdef inline bint is_finite(vec v) noexcept nogil:
    return isfinite(v.x) and isfinite(v.y) and isfinite(v.z)


cdef inline bint is_zero(vec v) noexcept nogil:
    return v.x == 0 and v.y == 0 and v.z == 0


cdef inline double clipped(double x, double low, double high) noexcept nogil:
    return low if x < low else high if x > high else x


cdef inline vec across(vec a, vec unit_line) noexcept nogil:
    # The part of a at right angles to the line. Unlike a subtraction, it stays so when it is tiny.
    return cross(unit_line, cross(a, unit_line))


cdef inline rot turn_to(vec unit_plane, double x, double y) noexcept nogil:
    # The turn in a plane by the angle of the point (x, y), which must not be the origin.
    cdef double radius = sqrt(x * x + y * y)
    cdef double cosine = radius + x if x >= 0 else fabs(y)
    cdef double sine = y if x >= 0 else (radius - x) * f.sign_of(y)
    cdef double shrink = 1 / sqrt(cosine * cosine + sine * sine)
    return f.even(cosine * shrink, times(unit_plane, -sine * shrink))


cdef inline rot rolled(rot r, vec unit_axis, vec side, vec wish) noexcept nogil:
    # r, then the turn about the axis that brings unit `side` nearest to `wish`; none if that is on the axis.
    cdef double x = dot(side, wish), y = dot(cross(unit_axis, side), wish)
    if not x * x + y * y > 1e-20 * dot(wish, wish):
        return r
    return f.product(turn_to(unit_axis, x, y), r)


cdef inline int parent_of(const Store* store, int row) noexcept nogil:
    return store.marks[row].parent


cdef inline bint is_below(const Store* store, int row, int ancestor) noexcept nogil:
    while row:
        row = parent_of(store, row)
        if row == ancestor:
            return True
    return False


cdef inline vec position_in(const Store* store, int row) noexcept nogil:
    return load_vec(strided(position_of(store, row), 0), 0)


cdef inline rot rotor_in(const Store* store, int row) noexcept nogil:
    return f.load_rot(strided(rotor_of(store, row), 0))


cdef inline vec scale_in(const Store* store, int row) noexcept nogil:
    return load_vec(strided(scale_of(store, row), 0), 0) if store.has_scales else vec(1, 1, 1)


cdef inline void prefetch_pose(const Store* store, int row) noexcept nogil:
    prefetch(rotor_of(store, row))
    prefetch(position_of(store, row))
    if store.has_scales:
        prefetch(scale_of(store, row))


cdef inline affine lead_to(const Store* store, int row, int ancestor) noexcept nogil:
    # All that lies between two rotors: from the frame in which `row` turns to what `ancestor` turns.
    cdef affine lead
    lead.x, lead.y, lead.z, lead.origin = vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1), position_in(store, row)
    row = parent_of(store, row)
    while row != ancestor:
        lead = compose(from_pose(position_in(store, row), rotor_in(store, row), scale_in(store, row)), lead)
        row = parent_of(store, row)
    cdef vec scale = scale_in(store, ancestor)
    lead.x, lead.y, lead.z = stretched(lead.x, scale), stretched(lead.y, scale), stretched(lead.z, scale)
    lead.origin = stretched(lead.origin, scale)
    return lead


cdef inline vec unmap_direction(affine a, vec d) noexcept nogil:
    # Not finite if the frame is flat.
    cdef vec yz = cross(a.y, a.z)
    return times(vec(dot(yz, d), dot(cross(a.z, a.x), d), dot(cross(a.x, a.y), d)), 1 / dot(a.x, yz))


cdef inline vec offset_to(affine parent, vec position, vec point) noexcept nogil:
    # From a node to a world point, in the parent's space. Zero if only rounding parts the two.
    cdef vec origin = map_point(parent, position)
    cdef vec offset = subtract(point, origin)
    if dot(offset, offset) < 1e-30 * (dot(origin, origin) + dot(parent.origin, parent.origin)):
        offset = vec(0, 0, 0)
    return unmap_direction(parent, offset)


cdef inline affine parent_frame(Progress* progress, int i) noexcept nogil:
    # The world matrix above row i. Call it for every row, in order.
    cdef Store* store = progress.store
    cdef int parents[BLOCK]
    cdef int k, size, parent = parent_of(store, progress.rows[i])
    if i % BLOCK == 0:
        size = min(progress.count - i, <int>BLOCK)
        for k in range(size):
            parents[k] = parent_of(store, progress.rows[i + k])
        refresh_rows(store, parents, size)
        progress.is_nested = False
    elif progress.is_nested or was_written(store, parent):
        refresh_rows(store, &parent, 1)
        progress.is_nested = True  # The refresh has wiped the traces that later rows would look for.
    return load_affine(strided(world_of(store, parent), 0))


cdef inline bint was_written(const Store* store, int row) noexcept nogil:
    # It or an ancestor, since they were refreshed.
    while row and store.marks[row].changed:
        row = parent_of(store, row)
    return row != 0


cdef inline void turn_part_way(Store* store, int row, rot goal, double weight) noexcept nogil:
    cdef rot present = rotor_in(store, row)
    if weight < 1:
        goal = f.slerp(present, goal, weight, True)
    goal = f.weighted(f.unit(goal), f.sign_of(f.overlap(present, goal)))
    f.store_rot(strided(rotor_of(store, row), 0), goal)
    touch(store, row)
