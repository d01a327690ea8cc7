# Reading poses from the scene, carrying points between frames, and writing the results.
# `rows` holds a row for each lane.

from .._core.formulas cimport _rotors as f
from .._core.formulas._affine cimport affine, compose, from_pose, load_affine, map_point
from .._core.formulas._rotors cimport rot
from .._core.formulas._vectors cimport (
    constant, cross, dot, load_vec, select_vec, stretched, subtract, times, vec,
)
from .._core.lanes._lanes cimport (
    LANES, absolute, any_lane, both, indexed, less, mask, prefetch, real, select, splat, square_root,
)
from ..scene._store cimport Store, position_of, rotor_of, scale_of, touch


cdef inline vec across(vec a, vec unit_line) noexcept nogil:
    # The part of a at right angles to the line. Unlike a subtraction, it stays so when it is tiny.
    return cross(unit_line, cross(a, unit_line))


cdef inline rot turn_to(vec unit_plane, real x, real y) noexcept nogil:
    # The turn in a plane by the angle of the point (x, y), which must not be the origin.
    cdef real larger = square_root(x * x + y * y) + absolute(x)
    cdef real shrink = splat(1.0) / square_root(larger * larger + y * y)
    cdef mask behind = less(x, splat(0.0))
    return f.even(select(behind, y, larger) * shrink, times(unit_plane, -select(behind, larger, y) * shrink))


cdef inline rot rolled(rot r, vec unit_axis, vec side, vec wish) noexcept nogil:
    # r, then the turn about the axis that brings unit `side` nearest to `wish`; none if that is on the axis.
    cdef real x = dot(side, wish), y = dot(cross(unit_axis, side), wish)
    cdef mask is_aside = less(1e-20 * dot(wish, wish), x * x + y * y)
    return f.select_rot(is_aside, f.product(turn_to(unit_axis, x, y), r), r)


cdef inline int parent_of(const Store* store, int row) noexcept nogil:
    return store.marks[row].parent


cdef inline vec position_in(const Store* store, const int* rows) noexcept nogil:
    return load_vec(indexed(store.positions, rows, 3), 0)


cdef inline rot rotor_in(const Store* store, const int* rows) noexcept nogil:
    return f.load_rot(indexed(store.rotors, rows, 4))


cdef inline vec scale_in(const Store* store, const int* rows) noexcept nogil:
    return load_vec(indexed(store.scales, rows, 3), 0) if store.has_scales else constant(1, 1, 1)


cdef inline void prefetch_pose(const Store* store, int row) noexcept nogil:
    prefetch(rotor_of(store, row))
    prefetch(position_of(store, row))
    if store.has_scales:
        prefetch(scale_of(store, row))


cdef inline affine parent_frame(const Store* store, const int* rows) noexcept nogil:
    # The parents must have been refreshed.
    cdef int parents[LANES]
    cdef int k
    for k in range(LANES):
        parents[k] = parent_of(store, rows[k])
    return load_affine(indexed(store.worlds, parents, 12))


cdef inline affine lead_to(const Store* store, const int* rows, const int* ancestors) noexcept nogil:
    # All that lies between two rotors: from the frame in which a row turns to what its ancestor turns.
    cdef affine lead
    cdef int above[LANES]
    cdef int k, any_left
    lead.x, lead.y, lead.z = constant(1, 0, 0), constant(0, 1, 0), constant(0, 0, 1)
    lead.origin = position_in(store, rows)
    for k in range(LANES):
        above[k] = rows[k]
    while True:
        # A lane that has arrived waits on row 0, which holds the identity.
        any_left = 0
        for k in range(LANES):
            above[k] = parent_of(store, above[k]) if above[k] else 0
            above[k] = 0 if above[k] == ancestors[k] else above[k]
            any_left |= above[k]
        if not any_left:
            break
        lead = compose(
            from_pose(position_in(store, above), rotor_in(store, above), scale_in(store, above)), lead)
    cdef vec scale = scale_in(store, ancestors)
    lead.x, lead.y, lead.z = stretched(lead.x, scale), stretched(lead.y, scale), stretched(lead.z, scale)
    lead.origin = stretched(lead.origin, scale)
    return lead


cdef inline vec unmap_direction(affine a, vec d) noexcept nogil:
    # Not finite if the frame is flat.
    cdef vec yz = cross(a.y, a.z)
    return times(vec(dot(yz, d), dot(cross(a.z, a.x), d), dot(cross(a.x, a.y), d)), splat(1.0) / dot(a.x, yz))


cdef inline vec offset_to(affine parent, vec position, vec point) noexcept nogil:
    # From a node to a world point, in the parent's space. Zero if only rounding parts the two.
    cdef vec origin = map_point(parent, position)
    cdef vec offset = subtract(point, origin)
    cdef real rounding = 1e-30 * (dot(origin, origin) + dot(parent.origin, parent.origin))
    return unmap_direction(parent, select_vec(less(dot(offset, offset), rounding), constant(0, 0, 0), offset))


cdef inline void turn_part_way(Store* store, const int* rows, rot goal, real weight) noexcept nogil:
    # A goal that is not finite changes nothing.
    cdef rot present = rotor_in(store, rows)
    cdef mask is_partial = less(weight, splat(1.0))
    cdef mask turns = both(less(splat(0.0), weight), less(f.overlap(goal, goal), splat(2.0)))
    cdef int k
    if any_lane(is_partial):
        goal = f.select_rot(is_partial, f.slerp(present, goal, weight, True), goal)
    goal = f.weighted(f.unit(goal), f.sign_of(f.overlap(present, goal)))
    f.store_rot(indexed(store.rotors, rows, 4), f.select_rot(turns, goal, present))
    for k in range(LANES):
        touch(store, rows[k])
