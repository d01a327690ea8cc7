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
    real upper
    real lower
    real skew
    real sideways


cdef inline vec end_of(Limb limb, circle bend) noexcept nogil:
    return vec(
        limb.upper + limb.lower * bend.cos + limb.skew * bend.sin, limb.sideways * bend.sin, splat(0.0))


cdef inline circle select_circle(mask m, circle yes, circle no) noexcept nogil:
    return circle(select(m, yes.cos, no.cos), select(m, yes.sin, no.sin))


cdef inline real sine_between(circle a, circle b) noexcept nogil:
    return a.cos * b.sin - a.sin * b.cos


cdef inline real softened(real distance, real longest, real soften) noexcept nogil:
    cdef real zone = soften * longest
    cdef mask is_soft = both(less(splat(0.0), zone), less(longest - zone, distance))
    cdef double powers[LANES]
    cdef int k
    if not any_lane(is_soft):
        return distance
    store_one(strided(powers, 1), 0, select(is_soft, (longest - zone - distance) / zone, splat(0.0)))
    for k in range(LANES):
        powers[k] = expm1(powers[k])
    return select(is_soft, longest - zone - zone * load_one(strided(powers, 1), 0), distance)


cdef inline circle bend_for(Limb limb, real distance) noexcept nogil:
    # The law of cosines for the half angle, in factors that lose no digits at either end.
    cdef real longest = limb.upper + limb.lower, shortest = absolute(limb.upper - limb.lower)
    cdef real slack = (longest - distance) * (longest + distance)
    cdef real spread = (distance - shortest) * (distance + shortest)
    cdef real folded = spread - 0.25 * TRACE * TRACE * slack, straight = 0.25 * NOISE * NOISE * spread
    cdef real shrink = splat(1.0) / (spread + slack)
    cdef circle bend = circle((spread - slack) * shrink, 2.0 * square_root(spread * slack) * shrink)
    cdef mask is_between = both(less(straight, slack), less(splat(0.0), folded))
    bend = refined_bend(limb, distance, bend, is_between)
    return select_circle(
        is_between, bend, circle(select(less(straight, slack), splat(-1.0), splat(1.0)), splat(TRACE)))


cdef inline circle refined_bend(Limb limb, real distance, circle bend, mask is_open) noexcept nogil:
    # Under a non-uniform scale the end runs along an ellipse. Newton's method, kept in a bracket.
    cdef circle low = circle(splat(1.0), splat(0.0)), high = circle(splat(-1.0), splat(0.0)), step
    cdef real surplus, fall, size
    cdef mask is_long
    cdef vec end
    for _ in range(60):
        end = end_of(limb, bend)
        surplus = 0.5 * (dot(end, end) - distance * distance)
        is_open = both(is_open, less(1e-13 * distance * (limb.upper + limb.lower), absolute(surplus)))
        if not any_lane(is_open):
            break
        is_long = less(splat(0.0), surplus)
        low, high = select_circle(is_long, bend, low), select_circle(is_long, high, bend)
        fall = end.x * (limb.lower * bend.sin - limb.skew * bend.cos) - end.y * limb.sideways * bend.cos
        step = circle(bend.cos * fall - bend.sin * surplus, bend.sin * fall + bend.cos * surplus)
        step = select_circle(
            both(less(splat(0.0), sine_between(low, step)), less(splat(0.0), sine_between(step, high))),
            step, circle(low.cos + high.cos, low.sin + high.sin))
        size = square_root(step.cos * step.cos + step.sin * step.sin)
        bend = select_circle(is_open, circle(step.cos / size, step.sin / size), bend)
    return bend


cdef inline mask has_no_plane(circle bend) noexcept nogil:
    cdef real least = select(less(bend.cos, splat(0.0)), splat(0.5 * TRACE), splat(0.5 * NOISE))
    return both(less(bend.sin, least), less(splat(0.01 * TRACE), absolute(bend.sin - TRACE)))


cdef inline vec first_bend(
    affine lead, rot upper_rotor, rot middle_rotor, vec straight, vec line, vec way, vec pole
) noexcept nogil:
    # Where the lower bone of a limb with no plane goes: away from the pole, so that the upper bone need
    # not roll, or else about the middle joint's own x axis.
    cdef vec away = across(negated(pole), way)
    cdef rot swung = f.product(f.between(line, way, cross(way, direction(away))), upper_rotor)
    cdef vec inward = across(unmap_direction(lead, f.sandwich(f.reverse(swung), away)), straight)
    return select_vec(
        both(less(1e-20 * dot(pole, pole), dot(away, away)), less(splat(0.0), dot(inward, inward))), inward,
        cross(f.perpendicular(straight, f.sandwich(middle_rotor, constant(1, 0, 0))), straight))


cdef inline real solve_limb(
    Store* store, const int* upper, const int* middle, const int* end, vec target, vec pole, bint has_pole,
    real weight, real soften,
) noexcept nogil:
    # The target and the pole are offsets from the upper joint, in its parent's space.
    # Returns 1 where the end is on the target.
    cdef rot upper_rotor = rotor_in(store, upper), middle_rotor = rotor_in(store, middle)
    cdef affine lead = lead_to(store, middle, upper)
    cdef vec lower = f.sandwich(middle_rotor, lead_to(store, end, middle).origin)
    cdef vec lower_bone = map_direction(lead, lower)
    cdef vec limb_now = f.sandwich(upper_rotor, add(lead.origin, lower_bone))
    cdef real distance = length(target), lower_size = length(lower)
    cdef vec way = times(target, splat(1.0) / distance)
    cdef Limb limb
    limb.upper = length(lead.origin)

    # The plane of the bend, as the middle joint sees it: `straight` is where the lower bone has no bend.
    cdef vec straight = direction(unmap_direction(lead, lead.origin))
    cdef vec x = times(lead.origin, splat(1.0) / limb.upper)
    lower = times(lower, splat(1.0) / lower_size)
    cdef vec inward = across(lower, straight)
    cdef circle bend_now = circle(dot(lower, straight), length(inward))
    cdef mask is_flat = has_no_plane(bend_now)
    cdef rot flattened
    if any_lane(is_flat):
        bend_now = select_circle(is_flat, circle(f.sign_of(bend_now.cos), splat(0.0)), bend_now)
        flattened = f.product(f.between(lower, times(straight, bend_now.cos), x), middle_rotor)
        middle_rotor = f.select_rot(is_flat, flattened, middle_rotor)
        inward = select_vec(is_flat, first_bend(
            lead, upper_rotor, flattened, straight, direction(limb_now), way, pole), inward)
    inward = times(inward, splat(1.0) / length(inward))

    # The same plane, as the upper joint sees it.
    cdef vec sideways = times(map_direction(lead, inward), lower_size)
    cdef vec y = across(sideways, x)
    limb.lower = dot(map_direction(lead, straight), x) * lower_size
    limb.skew, limb.sideways = dot(sideways, x), length(y)
    y = times(y, splat(1.0) / limb.sideways)

    cdef real longest = limb.upper + limb.lower
    cdef circle bend = bend_for(limb, softened(distance, longest, soften))
    cdef real sine = sine_between(bend_now, bend), cosine = bend.cos * bend_now.cos + bend.sin * bend_now.sin
    # Turning by mere rounding would let the plane of a trace wander from frame to frame.
    middle_rotor = f.select_rot(
        either(less(splat(1e-14), absolute(sine)), less(cosine, splat(0.0))),
        f.product(turn_to(cross(straight, inward), cosine, sine), middle_rotor), middle_rotor)

    # Turn within the plane until the end is on its old line, swing that onto the target, roll to the pole.
    bend_now.sin = select(both(is_flat, less(bend_now.cos, splat(0.0))), splat(TRACE), bend_now.sin)
    cdef vec old = direction(end_of(limb, bend_now)), new = end_of(limb, bend)
    x, y = f.sandwich(upper_rotor, x), f.sandwich(upper_rotor, y)
    cdef vec plane = cross(x, y), line = add(times(x, old.x), times(y, old.y))
    cdef vec new_line = select_vec(equal(distance, splat(0.0)), line, way)
    cdef rot swing = f.between(line, new_line, plane)
    if has_pole:
        swing = rolled(swing, new_line, f.sandwich(swing, cross(line, plane)), pole)
    swing = f.product(swing, turn_to(plane, dot(new, old), cross(new, old).z))

    # With a bone of no length, all that is left is to point the other.
    cdef real span = length(new), no_length = 1e-24 * dot(limb_now, limb_now)
    cdef mask is_one_bone = either(
        not_less(no_length, limb.upper * limb.upper), not_less(no_length, dot(lower_bone, lower_bone)))
    if any_lane(is_one_bone):
        swing = f.select_rot(is_one_bone, f.between(direction(limb_now), way, constant(1, 0, 0)), swing)
        span = select(is_one_bone, length(limb_now), span)
        longest = select(is_one_bone, span, longest)

    cdef real bending = select(less(absolute(swing.s), splat(INFINITY)), weight, splat(0.0))
    turn_part_way(store, upper, f.product(swing, upper_rotor), weight)
    turn_part_way(store, middle, middle_rotor, select(is_one_bone, splat(0.0), bending))
    cdef real miss = absolute(span - distance)
    return select(either(less(miss, REACHED * longest), equal(miss, splat(0.0))), weight, splat(0.0))
