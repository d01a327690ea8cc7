# From a pose down to the nearest minimum of the error, by damped least squares within the limits.
#
# While the error falls quickly, steps are Gauss-Newton's, which move the joints least. Once it stalls they
# take in the curvature too; without that, a chain that cannot reach would creep for many frames.

cdef double EXACT = 1e-12
cdef double HELD = 1e30  # a stiffness that nothing else can move

# One way in which a joint can turn. The matrix of a step has pushes[i] . pulls[j] at i <= j.
cdef struct Freedom:
    vec way  # what a step adds to the joint's swing, or to a free joint's turn; zero for a twist
    double pushes[6]  # how the tip moves, and how it turns
    double pulls[6]
    double slope  # how fast half the squared error falls
    double stiffness  # the curvature of the cone's rim, for a joint that slides along it
    double reluctance  # its share of the damping
    double least  # the room for a step
    double most
    bint is_held
    double step
    double pivot  # these three belong to the factorisation
    double factors[6]
    double partial

cdef struct Descent:
    Freedom* freedoms  # three for each joint
    int count
    Pose trial


cdef inline int freedoms_of(const Joint* joint) noexcept nogil:
    return 3 if joint.allowed.swing else 1


cdef inline void set_freedom(
    Freedom* freedom, vec way, vec plane, double least, double most
) noexcept nogil:
    # The plane is that of the turn, in the frame in which the joint turns. It waits in `pushes`.
    freedom.way, freedom.least, freedom.most, freedom.stiffness = way, least, most, 0
    store_vec(strided(freedom.pushes, 0), 3, plane)


cdef inline void list_freedoms(const Joint* joint, const Setting* setting, Freedom* out) noexcept nogil:
    cdef const Range* allowed = &joint.allowed
    cdef vec outward, around, plane
    cdef double swing
    cdef circle tilt
    if joint.is_free:
        set_freedom(out, vec(1, 0, 0), vec(1, 0, 0), -INFINITY, INFINITY)
        set_freedom(out + 1, vec(0, 1, 0), vec(0, 1, 0), -INFINITY, INFINITY)
        set_freedom(out + 2, vec(0, 0, 1), vec(0, 0, 1), -INFINITY, INFINITY)
        return
    if allowed.swing:
        swing = length(setting.angles.swing)
        outward = direction(
            setting.angles.swing if swing > 1e-12 else f.perpendicular(allowed.axis, vec(1, 0, 0)))
        around = plane = cross(allowed.axis, outward)
        if swing > 1e-12:
            tilt = cos_sin(swing)
            plane = over(add(times(around, tilt.sin), times(allowed.axis, 1 - tilt.cos)), swing)
        set_freedom(
            out, outward, f.sandwich(joint.rest, outward), -allowed.swing - swing, allowed.swing - swing)
        set_freedom(out + 1, around, f.sandwich(joint.rest, plane), -allowed.swing, allowed.swing)
        if swing > 1e-12 and allowed.swing - swing < 1e-12:
            out[1].stiffness = tilt.sin / (swing * swing)  # for each unit of slope against the rim
        out += 2
    set_freedom(
        out, vec(0, 0, 0), f.sandwich(setting.rotor, allowed.axis),
        allowed.low - setting.angles.twist, allowed.high - setting.angles.twist)


cdef void linearize(const Linkage* chain, const Pose* pose, Descent* descent, bint curved) noexcept nogil:
    cdef affine frame = chain.joints[0].lead
    cdef rot attitude = f.identity()
    cdef double weight = chain.attitude_weight * chain.attitude_weight
    cdef const Joint* joint
    cdef Freedom* freedom = descent.freedoms
    cdef vec plane, motion, pull
    cdef int j
    for j in range(chain.count):
        joint = chain.joints + j
        if j:
            frame = compose(carried(frame, pose.joints[j - 1].rotor), joint.lead)
        attitude = f.product(attitude, joint.carrier)
        list_freedoms(joint, pose.joints + j, freedom)
        for _ in range(freedoms_of(joint)):
            plane = load_vec(strided(freedom.pushes, 0), 3)
            motion = map_direction(frame, cross(plane, pose.joints[j].to_tip))
            plane = f.sandwich(attitude, stretched(plane, area_factors(joint.signs)))
            pull = times(plane, weight)
            freedom.slope = dot(motion, pose.miss) + dot(pull, pose.turn_left)
            if curved:
                pull = subtract(pull, add(cross(motion, pose.miss), times(cross(pull, pose.turn_left), 0.5)))
            store_vec(strided(freedom.pushes, 0), 0, motion)
            store_vec(strided(freedom.pushes, 0), 3, plane)
            store_vec(strided(freedom.pulls, 0), 0, motion)
            store_vec(strided(freedom.pulls, 0), 3, pull)
            if freedom.stiffness:
                freedom.stiffness *= max(0, (freedom - 1).slope)
            freedom += 1
        attitude = f.product(attitude, f.mirrored(pose.joints[j].rotor, joint.signs))
    descent.count = freedom - descent.freedoms


cdef inline double dot6(const double* a, const double* b) noexcept nogil:
    return (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + (a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


cdef bint solve_steps(Descent* descent, double damping) noexcept nogil:
    # L D L~, where L has pulls[j] . factors[i] at j > i, so the time is linear in the chain's length.
    # False if the matrix is not positive.
    cdef double above[6][6]
    cdef double sums[6]
    cdef double rest[6]
    cdef Freedom* freedom
    cdef int i, a, b
    memset(above, 0, sizeof(above))
    memset(sums, 0, sizeof(sums))
    for i in range(descent.count):
        freedom = descent.freedoms + i
        for a in range(6):
            rest[a] = freedom.pushes[a] - dot6(above[a], freedom.pulls)
        freedom.pivot = dot6(rest, freedom.pulls) + damping * freedom.reluctance + freedom.stiffness
        freedom.partial = freedom.slope - dot6(freedom.pulls, sums)
        if freedom.is_held:
            freedom.pivot, freedom.partial = HELD, HELD * freedom.step
        if not freedom.pivot > 0:
            return False
        for a in range(6):
            freedom.factors[a] = rest[a] / freedom.pivot
            sums[a] += freedom.factors[a] * freedom.partial
            for b in range(6):
                above[a][b] += freedom.factors[a] * rest[b]
    memset(sums, 0, sizeof(sums))
    for i in range(descent.count - 1, -1, -1):
        freedom = descent.freedoms + i
        if not freedom.is_held:
            freedom.step = freedom.partial / freedom.pivot - dot6(freedom.factors, sums)
        for a in range(6):
            sums[a] += freedom.pulls[a] * freedom.step
    return True


cdef inline double nearness(double room) noexcept nogil:
    return 1 + 0.25 / (room * room + 0.01)


cdef void shun_limits(Descent* descent, double damping) noexcept nogil:
    # A joint that heads for a limit leaves the work to the others, and one that leaves a limit takes more
    # of it. So they are seldom caught there.
    cdef Freedom* freedom
    cdef double ratio
    cdef int i
    if solve_steps(descent, damping):
        for i in range(descent.count):
            freedom = descent.freedoms + i
            ratio = nearness(freedom.most) / nearness(freedom.least)
            freedom.reluctance = ratio if freedom.step > 0 else 1 / ratio


cdef double choose_steps(Descent* descent, double damping, bint curved) noexcept nogil:
    # Returns the largest step, or infinity if this damping is too little.
    cdef Freedom* freedom
    cdef double largest = 0
    cdef bint overshoots, has_limits = False
    cdef int i
    for i in range(descent.count):
        freedom = descent.freedoms + i
        freedom.step, freedom.reluctance = 0, 1
        freedom.is_held = curved and (freedom.most if freedom.slope > 0 else -freedom.least) < 1e-12
        has_limits |= isfinite(freedom.most)
    if has_limits and not curved:
        shun_limits(descent, damping)
    # A joint that would pass its limit stops there, and the others make up for it.
    for _ in range(4):
        if not solve_steps(descent, damping):
            return INFINITY
        overshoots, largest = False, 0
        for i in range(descent.count):
            freedom = descent.freedoms + i
            if not freedom.is_held and not freedom.least <= freedom.step <= freedom.most:
                freedom.step = clipped(freedom.step, freedom.least, freedom.most)
                freedom.is_held = overshoots = True
            largest = max(largest, fabs(freedom.step))
        if not overshoots:
            break
    return largest


cdef void take_steps(
    const Linkage* chain, const Pose* start, const Freedom* freedom, Pose* end
) noexcept nogil:
    cdef const Joint* joint
    cdef Angles angles
    cdef vec turn
    cdef int j
    for j in range(chain.count):
        joint, turn = chain.joints + j, vec(0, 0, 0)
        for _ in range(freedoms_of(joint)):
            turn = add(turn, times(freedom.way, freedom.step))
            freedom += 1
        if joint.is_free:
            end.joints[j].rotor = f.unit(f.product(f.exponential(times(turn, -0.5)), start.joints[j].rotor))
        else:
            angles = start.joints[j].angles
            angles.swing, angles.twist = add(angles.swing, turn), angles.twist + (freedom - 1).step
            set_angles(joint, end.joints + j, angles)
    measure(chain, end)


cdef void descend(const Linkage* chain, Pose* pose, Descent* descent, double least_gain) noexcept nogil:
    # It ends when the goal is met, or a step gains less than `least_gain` of the error.
    cdef double caution = 1, damping, largest, gain
    cdef bint curved = False, is_linearized = False
    cdef int iteration, stalls = 0
    measure(chain, pose)
    for iteration in range(400):
        if not pose.error > EXACT:
            return
        if not is_linearized:
            linearize(chain, pose, descent, curved)
            is_linearized = True
        if curved:
            damping = caution * pose.error / chain.count
        else:
            damping = caution * pose.error * min(pose.error, 1)
        largest = choose_steps(descent, damping + 1e-13, curved)
        if largest < 1e-14:
            return
        if largest < 1:
            take_steps(chain, pose, descent.freedoms, &descent.trial)
        if largest >= 1 or not descent.trial.error < pose.error:
            if largest < 1e-8 and curved:
                return
            caution *= 4
            if not curved and caution > 16:
                curved, is_linearized, caution = True, False, 1
            continue
        gain = 1 - descent.trial.error / pose.error
        pose[0], descent.trial = descent.trial, pose[0]
        is_linearized = False
        if curved and gain < least_gain:
            return
        stalls = stalls + 1 if gain < 0.2 else 0
        if not curved and stalls == 2:
            curved, caution = True, 1
        # Some damping stays, to calm joints that hardly matter, until it is plain that they are what is left.
        caution = max(caution / 3, 0.1 if not curved else 0.01 if iteration < 30 else 1e-7)
