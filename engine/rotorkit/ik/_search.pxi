# What to do when the descent ends short of the goal: nudge the pose off a saddle, then try others.

cdef double MET = 1e-8
cdef double THOROUGH = 1e-15  # the least gains of a descent
cdef double HASTY = 1e-3
# A chain that follows a moving target changes over to a distant pose only to gain this much.
cdef double WORTH_A_JUMP = 0.05
cdef double FOLLOWING = 0.3  # radians; a descent that turns no joint further was following
cdef double FIRM = 0.3  # the attitude's weights
cdef double FAINT = 0.01

cdef enum:
    NUDGES = 6
    FEW_STARTS = 12
    MANY_STARTS = 64

cdef struct Search:
    Descent descent
    Pose start
    Pose best
    Pose other


cdef inline double next_random(uint64_t* state) noexcept nogil:
    # From -1 to 1, by a linear congruence. Every solve draws the same sequence.
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return (state[0] >> 11) / 4503599627370496.0 - 1


cdef inline vec random_vector(uint64_t* state) noexcept nogil:
    cdef double x = next_random(state), y = next_random(state)
    return vec(x, y, next_random(state))


cdef void scatter(
    const Linkage* chain, const Pose* source, Pose* pose, double amount, uint64_t* state
) noexcept nogil:
    # Takes each joint that part of the way to a random setting, which also draws it off its limits.
    cdef const Joint* joint
    cdef Angles angles
    cdef vec swing
    cdef double twist
    cdef int j
    copy_pose(chain, pose, source)
    for j in range(chain.count if chain.attitude_weight else chain.count - 1):
        joint, swing = chain.joints + j, random_vector(state)
        if joint.is_free:
            pose.joints[j].rotor = f.product(f.exponential(times(swing, amount)), source.joints[j].rotor)
            continue
        angles, twist = source.joints[j].angles, next_random(state)
        if isfinite(joint.allowed.low):
            twist = joint.allowed.low + 0.5 * (1 + twist) * (joint.allowed.high - joint.allowed.low)
        else:
            twist = angles.twist + M_PI * twist
        swing = times(across(swing, joint.allowed.axis), joint.allowed.swing)
        angles.swing = add(angles.swing, times(subtract(swing, angles.swing), amount))
        angles.twist += amount * (twist - angles.twist)
        set_angles(joint, pose.joints + j, angles)


cdef bint try_other(const Linkage* chain, Search* search, double margin) noexcept nogil:
    # Takes it if it meets the goal or gains the margin.
    descend(chain, &search.other, &search.descent, HASTY)
    if not (search.other.error <= MET or search.other.error < search.best.error - margin):
        return False
    descend(chain, &search.other, &search.descent, THOROUGH)
    search.best, search.other = search.other, search.best
    return True


cdef void nudge(const Linkage* chain, Search* search, double least_error) noexcept nogil:
    # The gentlest first. It goes on until a whole round gains nothing, so that the next frame's
    # round will gain nothing either.
    cdef uint64_t state
    cdef int attempt
    for _ in range(8):
        state = 1
        for attempt in range(NUDGES):
            if not search.best.error > least_error + MET:
                return
            scatter(chain, &search.best, &search.other, 0.001 * (1 << attempt), &state)
            if try_other(chain, search, MET):
                break
        else:
            return


cdef inline double way_off_stop(const Joint* joint, const Setting* setting, double near) noexcept nogil:
    # 1 or -1 for a hinge that is this near to a stop, and otherwise 0.
    if joint.allowed.swing:
        return 0
    cdef double twist = setting.angles.twist
    return <double>(twist - joint.allowed.low < near) - <double>(joint.allowed.high - twist < near)


cdef void unlock(const Linkage* chain, Search* search) noexcept nogil:
    # A stretched arm can shorten by bending its wrist backwards against a locked elbow, and would soon be
    # caught there. So when a small step of the target takes a large turn, locked hinges get to go first.
    cdef double turn = largest_turn(chain, &search.start, &search.best), way
    cdef bint is_locked = False
    cdef Angles angles
    cdef int j
    if turn <= 10 * search.start.error:
        return
    copy_pose(chain, &search.other, &search.start)
    for j in range(chain.count - 1):
        way = way_off_stop(chain.joints + j, search.best.joints + j, 0.5 * turn)
        if way:
            angles, is_locked = search.start.joints[j].angles, True
            angles.twist += 0.4 * way * turn
            set_angles(chain.joints + j, search.other.joints + j, angles)
    if is_locked:
        descend(chain, &search.other, &search.descent, HASTY)
        if search.other.error <= MET and largest_turn(chain, &search.start, &search.other) < 3 * turn:
            search.best, search.other = search.other, search.best


cdef void search_from_start(const Linkage* chain, Search* search) noexcept nogil:
    cdef uint64_t state = 2
    cdef int attempt
    cdef double least_error = max(0, length(chain.target) - chain.reach)
    measure(chain, &search.start)
    copy_pose(chain, &search.best, &search.start)
    descend(chain, &search.best, &search.descent, THOROUGH)
    if search.best.error > MET and search.best.error > search.start.error * (1 - 1e-12):
        copy_pose(chain, &search.best, &search.start)  # It was at the bottom, and stays bit for bit.
    cdef bint follows = (
        search.start.error < WORTH_A_JUMP or largest_turn(chain, &search.start, &search.best) < FOLLOWING)
    nudge(chain, search, least_error)
    if search.best.error <= MET < search.start.error:
        unlock(chain, search)
    cdef double margin = WORTH_A_JUMP if follows else MET
    for attempt in range(FEW_STARTS if least_error or follows else MANY_STARTS):
        if not search.best.error > least_error + margin:
            return
        scatter(chain, &search.start, &search.other, min(1.0, 0.4 + 0.15 * attempt), &state)
        if try_other(chain, search, margin):
            nudge(chain, search, least_error)


cdef void turn_tip(const Linkage* chain, Pose* pose, Pose* spare) noexcept nogil:
    # The tip's own rotor moves nothing, so it takes as much of the attitude as its limit allows.
    cdef int tip = chain.count - 1
    cdef const Joint* joint = chain.joints + tip
    measure(chain, pose)
    cdef rot turn = f.nested(f.reverse(chain.attitude), f.exponential(times(pose.turn_left, -0.5)))
    copy_pose(chain, spare, pose)
    set_rotor(joint, spare.joints + tip, f.product(pose.joints[tip].rotor, f.mirrored(turn, joint.signs)))
    measure(chain, spare)
    if length(spare.turn_left) < length(pose.turn_left):
        copy_pose(chain, pose, spare)


cdef inline bint is_better(const Pose* pose, const Pose* other) noexcept nogil:
    # By more than the descent's own precision, with the place before the attitude.
    cdef double gain = length(other.miss) - length(pose.miss)
    if fabs(gain) > 1e-10:
        return gain > 0
    return length(pose.turn_left) < length(other.turn_left) - 1e-6


cdef void compromise(Linkage* chain, Search* search) noexcept nogil:
    # Place and attitude cannot both be had. The attitude gets the freedom that search.best has left.
    for _ in range(8):
        copy_pose(chain, &search.other, &search.best)
        chain.attitude_weight = FAINT
        descend(chain, &search.other, &search.descent, THOROUGH)
        chain.attitude_weight = 0
        descend(chain, &search.other, &search.descent, THOROUGH)
        chain.attitude_weight = FAINT
        turn_tip(chain, &search.other, &search.descent.trial)
        turn_tip(chain, &search.best, &search.descent.trial)
        if not is_better(&search.other, &search.best):
            break
        search.best, search.other = search.other, search.best
    measure(chain, &search.start)
    if not is_better(&search.best, &search.start):
        copy_pose(chain, &search.best, &search.start)


cdef void solve_linkage(Linkage* chain, Search* search, bint has_attitude) noexcept nogil:
    # From search.start to search.best.
    if has_attitude and length(chain.target) <= chain.reach + MET:
        chain.attitude_weight = FIRM
        search_from_start(chain, search)
        if search.best.error <= MET:
            return
    chain.attitude_weight = 0
    search_from_start(chain, search)
    if has_attitude:
        compromise(chain, search)
