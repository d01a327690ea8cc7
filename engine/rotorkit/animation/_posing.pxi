# From states to a pose: sample, blend, fade, layer by layer, and then one write to the scene.

cdef enum:
    POSES = 5  # the most that are in use at once

cdef struct Desk:
    Crowd* crowd
    ClipInfo* clips
    LayerInfo* layers
    int layer_count
    Chain chain
    const unsigned char* owned  # the slots that every update writes; NULL to write those that clips move

# One thread's working memory.
cdef struct Bench:
    double* poses
    Py_ssize_t pose_size
    double* fade_shares  # by slot, as are the next two
    double* released  # how far the layer in hand has faded from what it took from the scene
    double* open_shares  # the same of the layers below: what they took has the upper layers in it already
    unsigned char* moved

cdef struct PoseJob:
    const Desk* desk
    const int* instances
    bint has_stepped
    bint failed


cdef bint open_bench(Bench* bench, const Layout* layout) noexcept nogil:
    bench.pose_size = UNIT * layout.count
    bench.poses = new_doubles((POSES * UNIT + 3 * WIDE + 1) * layout.count)
    bench.fade_shares = bench.poses + POSES * bench.pose_size
    bench.released = bench.fade_shares + WIDE * layout.count
    bench.open_shares = bench.released + WIDE * layout.count
    bench.moved = <unsigned char*>(bench.open_shares + WIDE * layout.count)
    return bench.poses != NULL


cdef inline double* other_pose(
    const Bench* bench, const double* a, const double* b, const double* c, const double* d
) noexcept nogil:
    cdef double* pose = bench.poses
    while bench.pose_size and (pose == a or pose == b or pose == c or pose == d):
        pose += bench.pose_size
    return pose


cdef inline void sample_over(
    const Layout* layout, const ClipInfo* clip, double time, const double* below, double* pose
) noexcept nogil:
    cdef Py_ssize_t u
    for u in range(layout.count):
        if clip.slots[u] != ALL_SLOTS or layout.units[u].kind > SCALE:
            memcpy(pose + UNIT * u, below + UNIT * u, UNIT * sizeof(double))
    loops.sample(layout, clip.keys, time, pose)


cdef const double* state_pose(
    const Desk* desk, const Bench* bench, const LayerInfo* layer, const State* state, Py_ssize_t instance,
    const double* below, const double* kept,
) noexcept nogil:
    # The pose if this state had come in fully. It does not disturb `kept`.
    cdef const Layout* layout = &desk.crowd.layout
    cdef const ClipInfo* clip
    cdef double* blend = NULL
    cdef double* pose
    cdef double* spare
    cdef double weight, time, total = 0, most = 0
    cdef int i
    for i in range(state.count if layer.weights[instance] else 0):
        weight = voice_weight(state, state.voices + i)
        if weight <= 0:
            continue
        clip = desk.clips + state.voices[i].clip
        time = time_at(state, clip, state.voices[i].clock)
        pose = other_pose(bench, below, kept, blend, NULL)
        spare = other_pose(bench, below, kept, blend, pose)
        sample_over(layout, clip, time, below, pose)
        if layer.is_additive:
            sample_over(layout, clip, 0, below, spare)
            loops.add_change(layout, below, spare, pose)
        elif clip.travels:
            keep_in_place(&desk.chain, layout, clip, rest_of(desk.crowd, instance), time, spare, pose)
        total += weight
        if blend != NULL:
            loops.mix(layout, blend, pose, weight / total, NULL, 0 if weight > most else 2, pose)
        blend, most = pose, max(most, weight)
    if blend == NULL:
        return below
    if layer.shares != NULL or layer.weights[instance] < 1:
        loops.mix(layout, below, blend, layer.weights[instance], layer.shares, 0.5, blend)
    return blend


cdef void start_from_held(
    const Layout* layout, const Bench* bench, const State* state, double* pose
) noexcept nogil:
    cdef double weight = fade_weight(state)
    cdef const double* held
    cdef Py_ssize_t u, k
    for u in range(layout.count):
        for k in range(WIDE):
            held = state.held + HELD_UNIT * u + k
            bench.fade_shares[WIDE * u + k] = (weight - held[SINCE]) / (1 - held[SINCE])
            if held[SOURCE] != NOT_HELD:
                copy_slot(layout.units[u].kind, pose + UNIT * u + k, held)
            if held[SOURCE] == FROM_SCENE:
                bench.released[WIDE * u + k] = 0


cdef void shorten_routes(const Layout* layout, State* state, const double* pose) noexcept nogil:
    # A rotor whose two ends have wound too far apart fades on from where it is now.
    cdef double* held
    cdef Py_ssize_t u, k
    if not make_held(state, layout):
        return
    for u in range(layout.rotors):
        for k in range(WIDE):
            if state.routes[UNIT * u + k] < longest_route():
                held = state.held + HELD_UNIT * u + k
                copy_slot(ROTOR, held, pose + UNIT * u + k)
                held[SINCE], held[SOURCE] = fade_weight(state), max(held[SOURCE], FROM_FADE)
                set_slot_rotor(state.routes + UNIT * u + k, f.identity())


cdef inline void fill(double* values, Py_ssize_t count, double value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        values[i] = value


cdef const double* layer_pose(
    const Desk* desk, const Bench* bench, const LayerInfo* layer, Py_ssize_t instance, const double* below,
    bint* holds,
) noexcept nogil:
    # Sets `holds` if it has filled in bench.released.
    cdef const Layout* layout = &desk.crowd.layout
    cdef const Stack* stack = layer.stacks + instance
    cdef const double* pose = below
    cdef const double* goal
    cdef double* out
    cdef State* state
    cdef double weight
    cdef bint is_long
    cdef Py_ssize_t i, k
    for i in range(lowest_shown(stack), stack.count):
        state = stack.states + i
        for k in range(0, UNIT * layout.rotors if state.routes != NULL else 0, 8):
            prefetch(state.routes + k)
        goal = state_pose(desk, bench, layer, state, instance, below, pose)
        if state.faded >= state.fade:
            pose = goal
            continue
        weight, out = fade_weight(state), other_pose(bench, below, pose, goal, NULL)
        if state.held == NULL:
            is_long = loops.fade(layout, pose, goal, weight, NULL, state.routes, out)
        else:
            if not holds[0]:
                fill(bench.released, WIDE * layout.count, 1)
            holds[0] = True
            memcpy(out, pose, pose_bytes(desk.crowd))
            start_from_held(layout, bench, state, out)
            is_long = loops.fade(layout, out, goal, 1, bench.fade_shares, state.routes, out)
        if is_long:
            shorten_routes(layout, state, out)
        for k in range(WIDE * layout.count if holds[0] else 0):
            bench.released[k] += (1 - bench.released[k]) * weight
        pose = out
    return pose


cdef double* whole_pose(const Desk* desk, const Bench* bench, Py_ssize_t instance) noexcept nogil:
    cdef const Layout* layout = &desk.crowd.layout
    cdef const double* rest = rest_of(desk.crowd, instance)
    cdef const double* pose = rest
    cdef const double* above
    cdef double* out
    cdef bint holds, is_held_below = False
    cdef Py_ssize_t i, k
    for i in range(desk.layer_count):
        if not desk.layers[i].stacks[instance].count:
            continue
        holds = False
        above = layer_pose(desk, bench, desk.layers + i, instance, pose, &holds)
        if is_held_below:
            out = other_pose(bench, pose, above, NULL, NULL)
            loops.mix(layout, pose, above, 1, bench.open_shares, 0.5, out)
            above = out
        for k in range(WIDE * layout.count if holds else 0):
            bench.open_shares[k] = bench.released[k] * (bench.open_shares[k] if is_held_below else 1)
        is_held_below |= holds
        pose = above
    if pose == rest:
        return <double*>memcpy(bench.poses, rest, pose_bytes(desk.crowd))
    return <double*>pose


cdef void mark_moved(
    const Desk* desk, const LayerInfo* layer, Py_ssize_t instance, unsigned char* moved
) noexcept nogil:
    cdef const Stack* stack = layer.stacks + instance
    cdef const ClipInfo* clip
    cdef const unsigned char* allowed = layer.slots
    cdef const unsigned char* keyed
    cdef Py_ssize_t i, v, k, slot, units = desk.crowd.layout.count
    for i in range(stack.count):
        for v in range(stack.states[i].count):
            clip = desk.clips + stack.states[i].voices[v].clip
            keyed = clip.slots
            for k in range(units):
                moved[k] |= keyed[k] & allowed[k]
            for k in range(2 if clip.travels and clip.is_carried else 0):
                slot = desk.chain.links[desk.chain.count - 1].slots[k]
                moved[slot // UNIT] |= allowed[slot // UNIT] & 1 << slot % UNIT


cdef Stride stride_of(const Desk* desk, const Bench* bench, Py_ssize_t instance) noexcept nogil:
    # The last step's motion, weighed as the poses are.
    cdef Py_ssize_t i, s, v, slot = desk.chain.links[desk.chain.count - 1].slots[1]
    cdef Stride still = new_stride(0, vec(0, 0, 0))
    cdef Stride below = still, faded, blend, one
    cdef const LayerInfo* layer
    cdef const State* state
    cdef const Voice* voice
    cdef const ClipInfo* clip
    cdef double share
    for i in range(desk.layer_count):
        layer, faded = desk.layers + i, below
        share = layer.weights[instance]
        if layer.shares != NULL:
            share *= layer.shares[slot // UNIT * WIDE + slot % UNIT]
        for s in range(layer.stacks[instance].count if share and not layer.is_additive else 0):
            state = layer.stacks[instance].states + s
            blend = still if state.count else below
            for v in range(state.count):
                voice = state.voices + v
                clip = desk.clips + voice.clip
                one = still if clip.chain_keys.count else below
                if clip.travels and voice.mean_weight and (voice.clock != voice.earlier_clock or voice.laps):
                    one = last_stride(
                        &desk.chain, &desk.crowd.layout, clip, rest_of(desk.crowd, instance), state, voice,
                        bench.poses)
                blend.angle += one.angle * voice.mean_weight
                blend.shift = vectors.add(blend.shift, vectors.times(one.shift, voice.mean_weight))
            faded = between(faded, between(below, blend, share), state.mean_weight)
        below = faded
    return below


cdef void pose_range(void* context, ptrdiff_t start, ptrdiff_t stop) noexcept nogil:
    cdef PoseJob* job = <PoseJob*>context
    cdef const Desk* desk = job.desk
    cdef const Crowd* crowd = desk.crowd
    cdef Bench bench
    cdef Stride stride
    cdef Py_ssize_t i, k, instance
    if not open_bench(&bench, &crowd.layout):
        job.failed = True
        return
    for i in range(instance_at(crowd, start), instance_at(crowd, stop)):
        instance = job.instances[i]
        if job.has_stepped and desk.chain.count and desk.chain.carriers[instance]:
            stride = stride_of(desk, &bench, instance)
            if stride.angle or stride.shift.x or stride.shift.y or stride.shift.z:
                carry(&desk.chain, crowd.store, desk.chain.carriers[instance], stride)
        if desk.owned == NULL:
            memset(bench.moved, 0, crowd.layout.count)
            for k in range(desk.layer_count):
                mark_moved(desk, desk.layers + k, instance, bench.moved)
        write_pose(
            crowd, instance, whole_pose(desk, &bench, instance),
            desk.owned if desk.owned != NULL else bench.moved)
        for k in range(desk.layer_count):
            retire(desk.layers[k].stacks + instance)
    free_doubles(bench.poses)
