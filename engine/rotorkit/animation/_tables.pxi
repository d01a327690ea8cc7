# States as tables of numbers, for saving and for moving them to a new Mixer.
# The order of the columns is part of the pickled form.

cdef dict to_tables(const Desk* desk):
    cdef const Layout* layout = &desk.crowd.layout
    cdef const Stack* stack
    cdef const State* state
    cdef const Voice* voice
    cdef Py_ssize_t layer, instance, s, v
    states, voices, routes, held = [], [], [], []
    for layer in range(desk.layer_count):
        for instance in range(desk.crowd.count):
            stack = desk.layers[layer].stacks + instance
            for s in range(stack.count):
                state = stack.states + s
                states.append((
                    layer, instance, state.count, <int>state.looping, <int>state.origin, state.is_fresh,
                    state.speed, state.fade, state.faded, state.glide, state.glided, state.routes != NULL,
                    state.held != NULL))
                for v in range(state.count):
                    voice = state.voices + v
                    voices.append((voice.clip, voice.clock, voice.weight, voice.earlier_weight))
                if state.routes != NULL:
                    routes.append((<char*>state.routes)[:UNIT * layout.rotors * sizeof(double)])
                if state.held != NULL:
                    held.append((<char*>state.held)[:HELD_UNIT * layout.count * sizeof(double)])
    return {
        "states": np.array(states, np.float64).reshape(-1, 13),
        "voices": np.array(voices, np.float64).reshape(-1, 4),
        "routes": np.frombuffer(b"".join(routes)).reshape(len(routes), layout.rotors, UNIT),
        "held": np.frombuffer(b"".join(held)).reshape(len(held), layout.count, HELD_UNIT),
    }


cdef int from_tables(const Desk* desk, Py_ssize_t clip_count, dict tables) except -1:
    cdef const Layout* layout = &desk.crowd.layout
    cdef State* state
    cdef Py_ssize_t v
    voices, routes, held = iter(tables["voices"].tolist()), iter(tables["routes"]), iter(tables["held"])
    shapes = tables["routes"].shape[1:], tables["held"].shape[1:]
    if shapes != ((layout.rotors, UNIT), (layout.count, HELD_UNIT)):
        raise ValueError("the saved fades do not fit the rig")
    for row in tables["states"].tolist():
        layer, instance, count, looping, origin, is_fresh, *times, has_routes, has_held = row
        if not (0 <= layer < desk.layer_count and 0 <= instance < desk.crowd.count and count >= 0):
            raise ValueError("the saved states do not fit the rig")
        state = push(desk.layers[int(layer)].stacks + <Py_ssize_t>int(instance), layout, int(count), times[1])
        state.looping, state.origin = <Looping><int>int(looping), <Origin><int>int(origin)
        state.is_fresh = is_fresh
        state.speed, state.fade, state.faded, state.glide, state.glided = times
        for v in range(state.count):
            clip, state.voices[v].clock, state.voices[v].weight, state.voices[v].earlier_weight = next(voices)
            if not 0 <= clip < clip_count:
                raise ValueError("the saved states do not fit the animations")
            state.voices[v].clip = int(clip)
            find_slots(desk.clips + state.voices[v].clip, layout)
        if has_routes and state.routes != NULL:
            copy_array(state.routes, next(routes))
        if has_held:
            if not make_held(state, layout):
                raise MemoryError()
            copy_array(state.held, next(held))
    return 0


cdef int copy_array(double* target, object source) except -1:
    array = np.ascontiguousarray(source, np.float64)
    if array.size:
        memcpy(target, address_of(array), array.nbytes)
    return 0
