# Time passing, and the events that it crosses.

# A point counts as reached from this part of a clip before it, so that thirty steps of 1/30 s reach 1 s.
cdef double SLACK = 1e-10

cdef enum:
    LOOPED = -1  # in place of a marker's name
    ENDED = -2

# One point of a clip, crossed `count` times in a step. All doubles, so that Python gets them as one table.
cdef struct Crossing:
    double first  # as a part of the step
    double interval
    double count
    double instance
    double layer
    double rank  # among those at one moment: what ends a lap, the lap's end, what begins the next
    double clip
    double name

cdef struct Diary:
    Crossing* entries
    Py_ssize_t count
    Py_ssize_t room
    bint failed
    # Whose step is being noted.
    Py_ssize_t instance
    int layer


cdef void note(
    Diary* diary, const Voice* voice, int name, int rank, double first, double interval, double count
) noexcept nogil:
    cdef Crossing* entries
    if diary.count == diary.room:
        entries = <Crossing*>realloc(diary.entries, (2 * diary.room + 4) * sizeof(Crossing))
        if entries == NULL:
            diary.failed = True
            return
        diary.entries, diary.room = entries, 2 * diary.room + 4
    diary.entries[diary.count] = Crossing(
        first, interval, count, diary.instance, diary.layer, rank, voice.clip, name)
    diary.count += 1


cdef inline double period_of(const State* state, double length) noexcept nogil:
    return 2 * length if state.looping == PINGPONG else length


cdef void set_clock(const State* state, Voice* voice, double length, double clock) noexcept nogil:
    cdef double period = period_of(state, length)
    voice.laps = 0
    if state.looping == ONCE or length == 0 or not isfinite(clock):
        voice.clock = min(max(clock, 0), length)
    elif 0 <= clock <= period:  # The end itself is kept, so that scrubbing can show the last key.
        voice.clock = clock
    else:
        voice.clock = fmod(clock, period)
        if voice.clock < 0:
            voice.clock += period
        voice.laps = rint((clock - voice.clock) / period)


cdef void seek_state(State* state, const ClipInfo* clips, double time) noexcept nogil:
    cdef double duration = clips[heaviest(state).clip].duration
    cdef int i
    if state.origin == SYNCED:
        time = time / duration if duration else 0
    for i in range(state.count):
        set_clock(state, state.voices + i, clock_length(state, clips + state.voices[i].clip), time)
    state.is_fresh = True


cdef inline void note_point(
    Diary* diary, const State* state, const Voice* voice, double length, double step, double point, int name,
    int rank,
) noexcept nogil:
    # How often a point was passed is a function of the stored clock alone, so no step can miss or repeat it.
    cdef double way = 1 if step > 0 else -1, period = period_of(state, length)
    cdef double before = way * (voice.earlier_clock - point) + SLACK * length
    cdef double after = way * (voice.clock - point) + SLACK * length
    cdef double laps_before = 0, count = before < 0 <= after
    if state.looping != ONCE:
        if voice.laps == 0 and -period <= before and after < period and not count:
            return
        laps_before = floor(before / period) + 1
        count = way * voice.laps + floor(after / period) + 1 - laps_before
    if count > 0:
        before = laps_before * period - way * (voice.earlier_clock - point)
        note(diary, voice, name, rank, before / fabs(step), period / fabs(step), count)


cdef bint is_outweighed(
    const State* state, const ClipInfo* clips, const Voice* voice, int name
) noexcept nogil:
    # Synced clips are one movement: of those that have a marker of one name, the heaviest speaks.
    cdef const Voice* other
    cdef int i, m
    for i in range(state.count if state.origin == SYNCED else 0):
        other = state.voices + i
        if other.weight > voice.weight or (other.weight == voice.weight and other < voice):
            for m in range(clips[other.clip].markers):
                if clips[other.clip].marker_names[m] == name:
                    return True
    return False


cdef void note_events(
    Diary* diary, const State* state, const ClipInfo* clips, const Voice* voice, double step
) noexcept nogil:
    cdef const ClipInfo* clip = clips + voice.clip
    cdef double point, length = clock_length(state, clip), last = length if step > 0 else 0
    cdef int m, name
    for m in range(clip.markers):
        point, name = clip.marker_times[m], clip.marker_names[m]
        if is_outweighed(state, clips, voice, name):
            continue
        if state.origin == SYNCED:
            point = point / clip.duration if clip.duration else 0
        if state.is_fresh and fabs(voice.earlier_clock - point) <= SLACK * length:
            note(diary, voice, name, 0, 0, 0, 1)
        if length == 0:
            continue
        note_point(
            diary, state, voice, length, step, point, name,
            2 if state.looping == LOOP and point == length - last else 0)
        if state.looping == PINGPONG and 0 < point < length:
            note_point(diary, state, voice, length, step, 2 * length - point, name, 0)
    if state.origin == SYNCED and voice != heaviest(state):
        return
    if state.looping == ONCE:
        if voice.clock == last and (state.is_fresh or voice.earlier_clock != last):
            note(diary, voice, ENDED, 1, (last - voice.earlier_clock) / step, 0, 1)
    elif length > 0:
        note_point(diary, state, voice, length, step, last, LOOPED, 1)
        if state.looping == PINGPONG:
            note_point(diary, state, voice, length, step, length - last, LOOPED, 1)


cdef double shared_duration(const State* state, const ClipInfo* clips, bint earlier) noexcept nogil:
    # A clip of no length is a pose, and has no pace to give.
    cdef double weight, total = 0, weights = 0
    cdef int i
    for i in range(state.count):
        if clips[state.voices[i].clip].duration > 0:
            weight = state.voices[i].earlier_weight if earlier else state.voices[i].weight
            total += weight * clips[state.voices[i].clip].duration
            weights += weight
    return total / weights if weights else 0


cdef double phase_passed(const State* state, const ClipInfo* clips, double dt) noexcept nogil:
    # While the weights glide, so does the duration. The integral keeps the frame rate out of the result.
    cdef double last = shared_duration(state, clips, False), first, slope, now, growth
    cdef double gliding = min(dt, state.glide - state.glided)
    if gliding <= 0:
        return dt / last if last else 0
    first = shared_duration(state, clips, True)
    if not first or not last:
        return (gliding / (first + last) if first + last else 0) + ((dt - gliding) / last if last else 0)
    slope = (last - first) / state.glide
    now = first + slope * state.glided
    growth = slope * gliding / now
    return gliding / now * (log1p(growth) / growth if growth else 1) + (dt - gliding) / last


cdef inline double mean_progress(double elapsed, double duration, double dt) noexcept nogil:
    cdef double rising = min(dt, duration - elapsed)
    if rising <= 0:
        return progress(elapsed, duration)
    return (rising * (elapsed + rising / 2) / duration + dt - rising) / dt


cdef void advance(State* state, const ClipInfo* clips, double dt, Diary* diary) noexcept nogil:
    # `diary` is NULL for a state that is on its way out.
    cdef double step = state.speed * (phase_passed(state, clips, dt) if state.origin == SYNCED else dt)
    cdef double length, glided = mean_progress(state.glided, state.glide, dt)
    cdef Voice* voice
    cdef int i
    if state.origin == SYNCED and state.looping == ONCE and dt and not shared_duration(state, clips, False):
        step = state.speed and (1 if state.speed > 0 else -1)  # Poses alone are over at once.
    for i in range(state.count):
        voice = state.voices + i
        length = clock_length(state, clips + voice.clip)
        voice.earlier_clock = voice.clock
        voice.mean_weight = voice.earlier_weight + (voice.weight - voice.earlier_weight) * glided
        set_clock(state, voice, length, voice.clock + step)
        if state.looping == ONCE and step > 0 and voice.clock >= length - SLACK * length:
            voice.clock = length
        elif state.looping == ONCE and step < 0 and voice.clock <= SLACK * length:
            voice.clock = 0
        if diary != NULL and step != 0 and voice.weight > 0:
            note_events(diary, state, clips, voice, step)
    state.is_fresh &= step == 0
    state.mean_weight = mean_progress(state.faded, state.fade, dt)
    state.faded += dt
    state.glided += dt
