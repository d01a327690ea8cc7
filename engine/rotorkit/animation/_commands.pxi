# What play, blend and stop do to one instance.

cdef bint differs(int kind, const double* a, const double* b) noexcept nogil:
    # By more than the rounding between two ways to one pose.
    cdef double sign = f.sign_of(f.overlap(slot_rotor(a), slot_rotor(b))) if kind == ROTOR else 1
    cdef int c
    for c in range(width_of(kind)):
        if fabs(a[WIDE * c] - sign * b[WIDE * c]) > 1e-14 * (1 if kind == ROTOR else fabs(a[WIDE * c])):
            return True
    return False


cdef void release_slot(const Desk* desk, Py_ssize_t instance, Py_ssize_t at) noexcept nogil:
    cdef const Stack* stack
    cdef int i, s
    for i in range(desk.layer_count):
        stack = desk.layers[i].stacks + instance
        for s in range(stack.count):
            if stack.states[s].held != NULL:
                stack.states[s].held[at + SOURCE] = NOT_HELD
                stack.states[s].held[at + SINCE] = 0


cdef int hold_what_is_there(
    const Desk* desk, const Bench* bench, const LayerInfo* layer, Py_ssize_t instance
) except -1:
    # The newest state's fade starts from the scene's value wherever the player did not put that there.
    cdef const Layout* layout = &desk.crowd.layout
    cdef State* state = top_of(layer.stacks + instance)
    cdef const double* own = whole_pose(desk, bench, instance)
    cdef double* there = other_pose(bench, own, NULL, NULL, NULL)
    cdef Py_ssize_t u, k, at
    memcpy(there, own, pose_bytes(desk.crowd))
    read_pose(desk.crowd, instance, there)
    memset(bench.moved, 0, layout.count)
    mark_moved(desk, layer, instance, bench.moved)
    for u in range(layout.count):
        for k in range(WIDE):
            at = UNIT * u + k
            if bench.moved[u] >> k & 1 and differs(layout.units[u].kind, own + at, there + at):
                if not make_held(state, layout):
                    raise MemoryError()
                release_slot(desk, instance, HELD_UNIT * u + k)
                copy_slot(layout.units[u].kind, state.held + HELD_UNIT * u + k, there + at)
                state.held[HELD_UNIT * u + k + SOURCE] = FROM_SCENE
                if u < layout.rotors:
                    set_slot_rotor(state.routes + at, f.identity())
    if state.held != NULL:
        whole_pose(desk, bench, instance)  # for the routes from there
    return 0


cdef bint has_same_clips(const State* state, const Order* order) noexcept nogil:
    cdef int i
    if state == NULL or state.count != order.count:
        return False
    for i in range(order.count):
        if state.voices[i].clip != order.clips[i]:
            return False
    return True


cdef bint reweigh(State* state, const Order* order) noexcept nogil:
    # Returns whether the pose changes at once.
    cdef bint is_new = order.fade == 0 and state.glided < state.glide
    cdef int i
    if isfinite(order.speed):
        state.speed = order.speed
    for i in range(state.count):
        is_new |= state.voices[i].weight != order.weights[i]
    if is_new:
        for i in range(state.count):
            state.voices[i].earlier_weight = voice_weight(state, state.voices + i)
            state.voices[i].weight = order.weights[i]
        state.glide, state.glided = order.fade, 0
    return is_new and order.fade == 0


cdef void carry_on(State* state, const State* before, const ClipInfo* clips) noexcept nogil:
    # A new blend goes on from where its clips already are, or from the phase of the synced blend before it.
    cdef const Voice* lead = heaviest(before) if before.origin == SYNCED else NULL
    cdef const Voice* old
    cdef const ClipInfo* clip
    cdef double clock, length
    cdef int i
    for i in range(state.count):
        old = voice_of(before, state.voices[i].clip)
        if old != NULL and clips[old.clip].duration and (lead == NULL or old.weight > lead.weight):
            lead = old
    for i in range(state.count):
        old = lead if state.origin == SYNCED else voice_of(before, state.voices[i].clip)
        if old == NULL or not clock_length(before, clips + old.clip):
            continue
        clock, length = old.clock, clock_length(before, clips + old.clip)
        if clock > length and state.looping != PINGPONG:
            clock = 2 * length - clock
        clip = clips + state.voices[i].clip
        if clock_length(state, clip) != length:
            clock = clock / length * clock_length(state, clip)
        state.voices[i].clock, state.is_fresh = clock, before.is_fresh


cdef int begin(
    const Desk* desk, const Bench* bench, const LayerInfo* layer, Py_ssize_t instance, const Order* order
) except -1:
    cdef Stack* stack = layer.stacks + instance
    cdef int i
    for i in range(order.count):
        find_slots(desk.clips + order.clips[i], &desk.crowd.layout)
    cdef State* state = push(stack, &desk.crowd.layout, order.count, order.fade)
    cdef const State* before = state - 1 if stack.count > 1 and (state - 1).count else NULL
    state.origin, state.looping, state.speed = order.origin, order.looping, order.speed
    if not isfinite(order.speed):
        state.speed = before.speed if before != NULL and continues(before, order) else 1
    for i in range(order.count):
        state.voices[i].clip = order.clips[i]
        state.voices[i].weight = state.voices[i].earlier_weight = order.weights[i]
        if state.speed < 0:
            state.voices[i].clock = clock_length(state, desk.clips + order.clips[i])
    if isfinite(order.start):
        seek_state(state, desk.clips, order.start)
    elif order.origin != PLAYED and before != NULL and continues(before, order):
        carry_on(state, before, desk.clips)
    # Either way the routes are chosen now, so that they do not depend on the length of the first step.
    if order.fade > 0 and desk.owned == NULL:
        hold_what_is_there(desk, bench, layer, instance)
    elif order.fade > 0:
        whole_pose(desk, bench, instance)
    elif desk.owned != NULL:
        retire(stack)
    return 0


cdef bint continues(const State* before, const Order* order) noexcept nogil:
    cdef int i
    for i in range(order.count):
        if voice_of(before, order.clips[i]) != NULL:
            return True
    return before.origin == SYNCED == order.origin and before.looping == order.looping != ONCE
