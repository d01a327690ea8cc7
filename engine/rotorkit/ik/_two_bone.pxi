# Two bones: the middle joint bends until the limb is as long as the way to the target, and the upper
# joint turns the limb onto that way.

# A limb that is stretched or folded keeps this bend, so that the next call still finds its plane.
cdef double TRACE = 1e-10
# Any other bend below this is the rounding of a straight limb in a file, and its plane means nothing.
cdef double NOISE = 1e-5
cdef double REACHED = 1e-9  # of the limb's length

# In the plane of the bend, with the upper bone along x, the end is at
# (upper + lower cos + skew sin, sideways sin). Under uniform scales, skew is 0 and sideways is lower.
cdef struct Limb:
    double upper
    double lower
    double skew
    double sideways


cdef inline vec end_of(Limb limb, circle bend) noexcept nogil:
    return vec(limb.upper + limb.lower * bend.cos + limb.skew * bend.sin, limb.sideways * bend.sin, 0)


cdef inline double softened(double distance, double longest, double soften) noexcept nogil:
    cdef double zone = soften * longest
    if zone == 0 or distance <= longest - zone:
        return distance
    return longest - zone - zone * expm1((longest - zone - distance) / zone)


cdef inline circle bend_for(Limb limb, double distance) noexcept nogil:
    # The law of cosines for the half angle, in factors that lose no digits at either end.
    cdef double longest = limb.upper + limb.lower, shortest = fabs(limb.upper - limb.lower)
    cdef double slack = (longest - distance) * (longest + distance)
    cdef double spread = (distance - shortest) * (distance + shortest)
    if slack <= 0.25 * NOISE * NOISE * spread:
        return circle(1, TRACE)
    if spread <= 0.25 * TRACE * TRACE * slack:
        return circle(-1, TRACE)
    cdef double shrink = 1 / (spread + slack)
    cdef circle bend = circle((spread - slack) * shrink, 2 * sqrt(spread * slack) * shrink)
    if fabs(limb.skew) + fabs(limb.sideways - limb.lower) < 1e-14 * limb.lower:
        return bend
    return refined_bend(limb, distance, upper_atan2(bend.sin, bend.cos))


cdef circle refined_bend(Limb limb, double distance, double angle) noexcept nogil:
    # Under a non-uniform scale the end runs along an ellipse. Newton's method, kept in a bracket.
    cdef double low = 0, high = M_PI, span, slope
    cdef circle bend
    cdef vec end
    for _ in range(60):
        bend = cos_sin(angle)
        end = end_of(limb, bend)
        span = length(end)
        if fabs(span - distance) < 1e-13 * (limb.upper + limb.lower):
            break
        low, high = (angle, high) if span > distance else (low, angle)
        slope = end.x * (limb.skew * bend.cos - limb.lower * bend.sin) + end.y * limb.sideways * bend.cos
        angle -= (span - distance) * span / slope
        if not low < angle < high:
            angle = 0.5 * (low + high)
    return bend


cdef inline bint has_plane(circle bend) noexcept nogil:
    if bend.cos < 0:
        return bend.sin > 0.5 * TRACE
    return bend.sin > 0.5 * NOISE or fabs(bend.sin - TRACE) < 0.01 * TRACE


cdef bint point_bone(Store* store, int row, vec bone, vec target, double weight) noexcept nogil:
    # What is left when one of the bones has no length.
    cdef rot present = rotor_in(store, row)
    cdef double size = length(bone), distance = length(target)
    if size > 0 and distance > 0:
        bone = f.sandwich(present, direction(bone))
        turn_part_way(
            store, row, f.product(f.between(bone, direction(target), vec(1, 0, 0)), present), weight)
    return weight == 1 and fabs(distance - size) <= REACHED * size


cdef bint solve_limb(
    Store* store, int upper, int middle, int end, vec target, vec pole, double weight, double soften
) noexcept nogil:
    # The target and the pole are offsets from the upper joint, in its parent's space. No pole is zero.
    cdef rot upper_rotor = rotor_in(store, upper), middle_rotor = rotor_in(store, middle)
    cdef affine lead = lead_to(store, middle, upper)
    cdef vec lower = f.sandwich(middle_rotor, lead_to(store, end, middle).origin)
    cdef vec limb_now = add(lead.origin, map_direction(lead, lower))
    cdef double distance = length(target), lower_size = length(lower)
    cdef Limb limb
    limb.upper = length(lead.origin)
    if not isfinite(distance + limb.upper + lower_size):
        return False
    if min(limb.upper, length(map_direction(lead, lower))) <= 1e-12 * length(limb_now):
        return point_bone(store, upper, limb_now, target, weight)

    # The plane of the bend, as the middle joint sees it: `straight` is where the lower bone has no bend.
    cdef vec straight = direction(unmap_direction(lead, lead.origin))
    cdef vec x = times(lead.origin, 1 / limb.upper)
    lower = times(lower, 1 / lower_size)
    cdef vec inward = across(lower, straight)
    cdef circle bend_now = circle(dot(lower, straight), length(inward))
    if not has_plane(bend_now):
        bend_now = circle(f.sign_of(bend_now.cos), 0)
        middle_rotor = f.product(f.between(lower, times(straight, bend_now.cos), x), middle_rotor)
        inward = first_bend(lead, upper_rotor, middle_rotor, straight, limb_now, target, pole)
    inward = direction(inward)

    # The same plane, as the upper joint sees it.
    cdef vec sideways = times(map_direction(lead, inward), lower_size)
    cdef vec y = across(sideways, x)
    limb.lower = dot(map_direction(lead, straight), x) * lower_size
    limb.skew, limb.sideways = dot(sideways, x), length(y)
    y = times(y, 1 / limb.sideways)

    cdef double longest = limb.upper + limb.lower
    cdef circle bend = bend_for(limb, softened(distance, longest, soften))
    cdef double sine = bend.sin * bend_now.cos - bend.cos * bend_now.sin
    cdef double cosine = bend.cos * bend_now.cos + bend.sin * bend_now.sin
    # Turning by mere rounding would let the plane of a trace wander from frame to frame.
    if fabs(sine) > 1e-14 or cosine < 0:
        middle_rotor = f.product(turn_to(cross(straight, inward), cosine, sine), middle_rotor)

    # Turn within the plane until the end is on its old line, swing that onto the target, roll to the pole.
    bend_now.sin = max(bend_now.sin, TRACE if bend_now.cos < 0 else 0)
    cdef vec old = direction(end_of(limb, bend_now)), new = end_of(limb, bend)
    x, y = f.sandwich(upper_rotor, x), f.sandwich(upper_rotor, y)
    cdef vec plane = cross(x, y), line = add(times(x, old.x), times(y, old.y))
    cdef vec way = over(target, distance) if distance > 0 else line
    cdef rot swing = f.between(line, way, plane)
    if not is_zero(pole):
        swing = rolled(swing, way, f.sandwich(swing, cross(line, plane)), pole)
    upper_rotor = f.product(f.product(swing, turn_to(plane, dot(new, old), cross(new, old).z)), upper_rotor)

    if not isfinite(upper_rotor.s + middle_rotor.s):
        return False
    turn_part_way(store, upper, upper_rotor, weight)
    turn_part_way(store, middle, middle_rotor, weight)
    return weight == 1 and fabs(length(new) - distance) <= REACHED * longest


cdef vec first_bend(
    affine lead, rot upper_rotor, rot middle_rotor, vec straight, vec limb_now, vec target, vec pole
) noexcept nogil:
    # Where the lower bone of a limb with no plane goes: away from the pole, so that the upper bone need
    # not roll, or else about the middle joint's own x axis.
    cdef vec way, line, away
    if not (is_zero(target) or is_zero(limb_now)):
        way, line = direction(target), f.sandwich(upper_rotor, direction(limb_now))
        away = across(negated(pole), way)
        if dot(away, away) > 1e-20 * dot(pole, pole):
            upper_rotor = f.product(f.between(line, way, cross(way, direction(away))), upper_rotor)
            return across(unmap_direction(lead, f.sandwich(f.reverse(upper_rotor), away)), straight)
    return cross(f.perpendicular(straight, f.sandwich(middle_rotor, vec(1, 0, 0))), straight)


def two_bone(upper, middle, end, target, pole=None, weight=1, soften=0):
    """Turn `upper` and `middle` so that `end` comes to a world point, or as near as it can.

    The middle joint bends towards the world point `pole`; without one it keeps its present bend.
    `weight` blends from the present pose. `soften` is the last part of the limb's length, from 0 to 1,
    over which it straightens gradually. Returns whether the end is on the target.

    With three groups, each value is one for all or one for each row, and the result is an array.
    """
    cdef int i, count = size_of(upper, "upper")
    check_alike(middle, "middle", upper, "upper")
    check_alike(end, "end", upper, "upper")
    cdef Values targets, poles, weights, softens
    poles.first = NULL
    _kept = (
        read_vectors(&targets, target, "target", count, False),
        None if pole is None else read_vectors(&poles, pole, "pole", count, False),
        read_amounts(&weights, weight, "weight", count, 1),
        read_amounts(&softens, soften, "soften", count, 1),
    )
    cdef cnp.npy_bool only = False
    cdef cnp.npy_bool* reached = &only
    flags = None
    if count != ONE_NODE:
        flags = np.zeros(count, bool)
        reached = <cnp.npy_bool*>cnp.PyArray_DATA(flags)

    cdef const int* rows[3]
    joints = (upper, middle, end)
    find_rows(joints, rows)
    cdef Store* store = &scene_of(upper).store
    cdef Progress progress = Progress(store, rows[0], 1 if count == ONE_NODE else count, False)
    cdef affine parent
    cdef vec root, towards = vec(0, 0, 0)
    for i in range(progress.count):
        if i + 4 < progress.count:
            prefetch_pose(store, rows[0][i + 4])
            prefetch_pose(store, rows[1][i + 4])
            prefetch(position_of(store, rows[2][i + 4]))
        parent = parent_frame(&progress, i)
        if number_at(&weights, i) > 0:
            root = position_in(store, rows[0][i])
            if poles.first != NULL:
                towards = offset_to(parent, root, vector_at(&poles, i))
            reached[i] = solve_limb(
                store, rows[0][i], rows[1][i], rows[2][i], offset_to(parent, root, vector_at(&targets, i)),
                towards, number_at(&weights, i), number_at(&softens, i))
    return only != 0 if count == ONE_NODE else flags
