# What is playing. Each layer has a stack of states for each instance: the newest fades in over the others,
# which run on until a later one has come in fully.

cdef enum Looping:
    ONCE, LOOP, PINGPONG

cdef enum Origin:
    PLAYED, BLENDED, SYNCED

# A state's `held` has, for each unit, a pose's components and then these two.
cdef enum:
    SINCE = UNIT  # the weight of the fade when the slot was taken
    SOURCE = UNIT + WIDE
    HELD_UNIT = UNIT + 2 * WIDE

cdef double NOT_HELD = 0, FROM_FADE = 1, FROM_SCENE = 2  # sources

# One clip of a state.
cdef struct Voice:
    int clip
    double clock  # in seconds, or in lengths of the clip if synced; ping-pong counts on through the way back
    double weight  # the state's add up to 1
    double earlier_weight  # from which it glides to `weight`
    # The last step, for root motion.
    double earlier_clock
    double laps
    double mean_weight

cdef struct State:
    Voice* voices  # in rising order of clip; none for a stop
    int count
    Looping looping
    Origin origin
    bint is_fresh  # it has not moved since it was started or sought
    double speed
    double fade
    double faded  # seconds of `fade` gone by
    double glide
    double glided
    double mean_weight  # of the fade, over the last step
    double* routes  # while it fades: see Loops.fade
    double* held  # or NULL: the slots that fade from a fixed value, and not from the states below

cdef struct Stack:
    State* states  # the oldest first
    int count

cdef struct ClipInfo:
    Keys keys
    unsigned char* slots  # those that it has keys for, by unit; NULL until it is first played
    double duration
    const double* marker_times
    const int* marker_names  # numbers that all clips of the player share
    int markers
    bint travels  # its motion is extracted
    bint is_carried  # it moves a node above the one whose motion is extracted
    Keys chain_keys  # those of that node and the ones above it

cdef struct LayerInfo:
    Stack* stacks  # by instance
    const double* weights  # by instance
    const double* shares  # the mask, by slot; NULL for none
    const unsigned char* slots  # those that it may write
    bint is_additive


cdef inline double progress(double elapsed, double duration) noexcept nogil:
    return 1 if elapsed >= duration else elapsed / duration


cdef inline double fade_weight(const State* state) noexcept nogil:
    return progress(state.faded, state.fade)


cdef inline double voice_weight(const State* state, const Voice* voice) noexcept nogil:
    if state.glided >= state.glide:
        return voice.weight
    return voice.earlier_weight + (voice.weight - voice.earlier_weight) * (state.glided / state.glide)


cdef inline double clock_length(const State* state, const ClipInfo* clip) noexcept nogil:
    return 1 if state.origin == SYNCED else clip.duration


cdef inline double time_at(const State* state, const ClipInfo* clip, double clock) noexcept nogil:
    cdef double length = clock_length(state, clip)
    if clock > length:
        clock = 2 * length - clock
    return clock * clip.duration if state.origin == SYNCED else clock


cdef inline State* top_of(const Stack* stack) noexcept nogil:
    return stack.states + stack.count - 1 if stack.count else NULL


cdef inline State* playing_in(const Stack* stack) noexcept nogil:
    cdef State* top = top_of(stack)
    return top if top != NULL and top.count else NULL


cdef Voice* heaviest(const State* state) noexcept nogil:
    cdef int i, best = 0
    for i in range(1, state.count):
        if state.voices[i].weight > state.voices[best].weight:
            best = i
    return state.voices + best


cdef Voice* voice_of(const State* state, int clip) noexcept nogil:
    cdef int i
    for i in range(state.count):
        if state.voices[i].clip == clip:
            return state.voices + i
    return NULL


cdef bint is_finished(const Stack* stack, const ClipInfo* clips) noexcept nogil:
    cdef const State* top = top_of(stack)
    cdef const Voice* voice
    cdef int i
    if top == NULL:
        return True
    if top.faded < top.fade or top.glided < top.glide or (top.count and top.looping != ONCE):
        return False
    for i in range(top.count):
        voice = top.voices + i
        if voice.weight and voice.clock != (0 if top.speed < 0 else clock_length(top, clips + voice.clip)):
            return False
    return True


cdef void end_fade(State* state) noexcept nogil:
    free_doubles(state.routes)
    free_doubles(state.held)
    state.routes = state.held = NULL


cdef void drop_oldest(Stack* stack, int count) noexcept nogil:
    cdef int i
    if not count:
        return
    for i in range(count):
        end_fade(stack.states + i)
        free(stack.states[i].voices)
    stack.count -= count
    memmove(stack.states, stack.states + count, stack.count * sizeof(State))


cdef inline int lowest_shown(const Stack* stack) noexcept nogil:
    cdef int i = stack.count - 1
    while i > 0 and stack.states[i].faded < stack.states[i].fade:
        i -= 1
    return i


cdef inline void retire(Stack* stack) noexcept nogil:
    # Only once the scene has been written, as that is what puts the slots of the old states back at rest.
    if not stack.count:
        return
    drop_oldest(stack, lowest_shown(stack))
    if stack.states.faded >= stack.states.fade:
        if stack.states.routes != NULL:
            end_fade(stack.states)
        if not stack.states.count:
            drop_oldest(stack, 1)


cdef State* push(Stack* stack, const Layout* layout, int voices, double fade) except NULL:
    cdef State* states = <State*>realloc(stack.states, (stack.count + 1) * sizeof(State))
    cdef Py_ssize_t i
    if states == NULL:
        raise MemoryError()
    stack.states = states
    cdef State* state = states + stack.count
    memset(state, 0, sizeof(State))
    state.voices = <Voice*>new_zeroed(voices, sizeof(Voice))
    state.count, state.fade, state.is_fresh = voices, fade, True
    if fade > 0:
        state.routes = new_doubles(UNIT * layout.rotors)
        if state.routes == NULL:
            free(state.voices)
            raise MemoryError()
        for i in range(UNIT * layout.rotors):
            state.routes[i] = i % UNIT < WIDE  # No turn, which the short way is nearest to.
    stack.count += 1
    return state


cdef bint make_held(State* state, const Layout* layout) noexcept nogil:
    if state.held == NULL:
        state.held = new_doubles(HELD_UNIT * layout.count)
        if state.held != NULL:
            memset(state.held, 0, HELD_UNIT * layout.count * sizeof(double))
    return state.held != NULL


cdef int find_slots(ClipInfo* clip, const Layout* layout) except -1:
    if clip.slots == NULL:
        clip.slots = <unsigned char*>new_zeroed(layout.count, 1)
        mark_slots(layout, clip.keys, clip.slots)
    return 0


cdef inline int width_of(int kind) noexcept nogil:
    return 4 if kind == ROTOR else 3 if kind <= SCALE else 1


cdef inline void copy_slot(int kind, double* target, const double* source) noexcept nogil:
    cdef int c
    for c in range(width_of(kind)):
        target[WIDE * c] = source[WIDE * c]
