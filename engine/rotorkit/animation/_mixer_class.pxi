@cython.final
cdef class Mixer:
    """The states of a player. Its clips, layers and root motion are fixed: `LayerStack` makes a new one.

    clips: for each, (tracks, duration, marker times, their names, chain tracks, travels, is carried).
    layers: for each, (weights, shares or None, slots, is additive).
    motion: None, or (carriers, links, up, turns), with each link (slots, rotor, position, scale).
    """

    cdef Desk desk
    cdef Bodies bodies
    cdef NodeGroup carriers
    cdef tuple arguments  # what `desk` points into
    cdef Py_ssize_t count, clip_count
    cdef Diary diary
    cdef int* listed  # instances to pose
    cdef unsigned char* is_stale  # by instance

    def __cinit__(self, Bodies bodies not None, list clips not None, list layers not None, motion, owned):
        cdef Desk* desk = &self.desk
        cdef ClipInfo* clip
        cdef Link* link
        self.bodies, self.arguments = bodies, (clips, layers, owned)
        self.count, self.clip_count, desk.crowd = bodies.crowd.count, len(clips), &bodies.crowd
        self.listed = <int*>new_zeroed(self.count, sizeof(int))
        self.is_stale = <unsigned char*>new_zeroed(self.count, 1)
        clip = desk.clips = <ClipInfo*>new_zeroed(len(clips), sizeof(ClipInfo))
        for tracks, clip.duration, times, names, chain_tracks, clip.travels, clip.is_carried in clips:
            clip.keys, clip.markers = (<Tracks?>tracks).keys, len(times)
            clip.marker_times, clip.marker_names = <double*>address_of(times), <int*>address_of(names)
            if chain_tracks is not None:
                clip.chain_keys = (<Tracks?>chain_tracks).keys
            clip += 1
        desk.layers = <LayerInfo*>new_zeroed(len(layers), sizeof(LayerInfo))
        for weights, shares, slots, is_additive in layers:
            desk.layers[desk.layer_count] = LayerInfo(
                <Stack*>new_zeroed(self.count, sizeof(Stack)), <double*>address_of(weights),
                <double*>address_of(shares), <unsigned char*>address_of(slots),
                is_additive)
            desk.layer_count += 1
        desk.owned = <unsigned char*>address_of(owned)
        if motion is not None:
            self.carriers, links, up, desk.chain.turns = motion
            desk.chain.up, desk.chain.count = vector_from(up), len(links)
            link = desk.chain.links = <Link*>new_zeroed(len(links), sizeof(Link))
            for slots, rotor, position, scale in links:
                link.slots[0], link.slots[1], link.slots[2] = slots
                link.rotor = f.even(rotor[0], vector_from(rotor[1:]))
                link.position, link.scale = vector_from(position), vector_from(scale)
                link += 1

    def __dealloc__(self):
        cdef Stack* stack
        cdef Py_ssize_t layer, instance, clip
        for layer in range(self.desk.layer_count):
            for instance in range(self.count):
                stack = self.desk.layers[layer].stacks + instance
                drop_oldest(stack, stack.count)
                free(stack.states)
            free(self.desk.layers[layer].stacks)
        for clip in range(self.clip_count if self.desk.clips != NULL else 0):
            free(self.desk.clips[clip].slots)
        free(self.desk.layers)
        free(self.desk.clips)
        free(self.desk.chain.links)
        free(self.diary.entries)
        free(self.listed)
        free(self.is_stale)

    cdef int pose_listed(self, Py_ssize_t count, bint has_stepped) except -1:
        cdef PoseJob job = PoseJob(&self.desk, self.listed, has_stepped, False)
        share_instances(self.bodies, pose_range, &job, count)
        if job.failed:
            raise MemoryError()
        return 0

    cdef int pose_stale(self, bint even_if_owned) except -1:
        cdef Py_ssize_t instance, count = 0
        for instance in range(self.count):
            self.listed[count] = instance
            count += self.is_stale[instance]
        memset(self.is_stale, 0, self.count)
        return self.pose_listed(count if even_if_owned or self.desk.owned == NULL else 0, False)

    def update(self, seconds, bint paused):
        """Advances and poses. Returns whether anything was playing."""
        cdef double dt = as_number(seconds, "dt")
        if not isfinite(dt):
            raise ValueError(f"dt must be finite, not {dt}")
        if dt < 0:
            raise ValueError(f"dt must not be negative, but is {seconds}")
        cdef const Desk* desk = &self.desk
        cdef const Crowd* crowd = self.bodies.ready()
        cdef Stack* stack
        cdef Py_ssize_t instance, count = 0
        cdef int layer, s
        cdef bint is_playing, is_removed, any_playing = False
        if desk.chain.count:
            self.desk.chain.carriers = living_rows(self.carriers)
        self.diary.count, self.diary.failed = 0, False
        for instance in range(self.count):
            is_playing, is_removed = False, is_gone(crowd, instance)
            for layer in range(0 if paused else desk.layer_count):
                stack = desk.layers[layer].stacks + instance
                if is_removed:
                    drop_oldest(stack, stack.count)
                is_playing |= not is_finished(stack, desk.clips)
                self.diary.instance, self.diary.layer = instance, layer
                for s in range(stack.count):
                    advance(stack.states + s, desk.clips, dt, &self.diary if s == stack.count - 1 else NULL)
            any_playing |= is_playing
            if is_playing or (desk.owned != NULL and not is_removed):
                self.listed[count] = instance
                count += 1
        self.pose_listed(count, not paused)
        if self.diary.failed:
            raise MemoryError("no memory for the events")
        return any_playing

    def start(self, int layer, Orders orders not None, bint restart):
        """Plays, blends or stops. Returns whether anything began."""
        cdef const Crowd* crowd = self.bodies.ready()
        cdef const LayerInfo* info = self.desk.layers + layer
        cdef const Order* order
        cdef State* top
        cdef Bench bench
        cdef Py_ssize_t i, instance
        cdef bint is_same, has_begun = False
        for i in range(orders.count):
            orders.check(i, crowd)
        if not open_bench(&bench, &crowd.layout):
            raise MemoryError()
        try:
            for i in range(orders.count):
                order = orders.at(i)
                instance = order.instance
                top = top_of(info.stacks + instance)
                is_same = has_same_clips(top, order)
                if is_gone(crowd, instance):
                    continue
                if order.count == 0:
                    if top == NULL or (is_same and order.fade >= top.fade - top.faded):
                        continue
                elif order.origin == PLAYED:
                    if is_same and not restart:
                        continue
                elif is_same and top.origin == order.origin and top.looping == order.looping:
                    self.is_stale[instance] |= reweigh(top, order)
                    continue
                begin(&self.desk, &bench, info, instance, order)
                self.is_stale[instance] |= order.fade == 0
                has_begun = True
        finally:
            free_doubles(bench.poses)
        self.pose_stale(False)
        return has_begun

    def seek(self, int layer, const Py_ssize_t[::1] instances not None, const double[::1] times not None):
        """Sets the clocks of those that play, and poses them."""
        cdef State* state
        cdef Py_ssize_t i
        self.bodies.ready()
        for i in range(instances.shape[0]):
            state = playing_in(self.desk.layers[layer].stacks + instances[i])
            if state != NULL:
                seek_state(state, self.desk.clips, times[i])
                self.is_stale[instances[i]] = True
        self.pose_stale(True)

    def show(self):
        """Poses all instances again, unless that is left to `update`."""
        self.bodies.ready()
        memset(self.is_stale, 1, self.count)
        self.pose_stale(False)

    def set_speeds(self, int layer, const double[::1] speeds not None):
        cdef State* state
        cdef Py_ssize_t instance
        self.bodies.ready()
        for instance in range(self.count):
            state = playing_in(self.desk.layers[layer].stacks + instance)
            if state != NULL:
                state.speed = speeds[instance]

    def set_weights(self, int layer, const double[::1] weights not None):
        cdef const LayerInfo* info = self.desk.layers + layer
        cdef Py_ssize_t instance
        self.bodies.ready()
        for instance in range(self.count):
            if info.stacks[instance].count:
                self.is_stale[instance] = info.weights[instance] != weights[instance]
            (<double*>info.weights)[instance] = weights[instance]
        self.pose_stale(False)

    def status(self, int layer, bint of_all):
        """Four rows: the clip or -1, time, speed, whether finished. Of all, or of the first that is left."""
        table = np.zeros((4, self.count if of_all else 1))
        cdef double[:, ::1] out = table
        cdef const Crowd* crowd = self.bodies.ready()
        cdef const Stack* stack
        cdef const State* state
        cdef const Voice* voice
        cdef Py_ssize_t i, first = 0
        cdef bint is_removed
        while not of_all and first + 1 < self.count and is_gone(crowd, first):
            first += 1
        for i in range(out.shape[1]):
            stack, is_removed = self.desk.layers[layer].stacks + first + i, is_gone(crowd, first + i)
            state = NULL if is_removed else playing_in(stack)
            out[0, i], out[3, i] = -1, is_removed or is_finished(stack, self.desk.clips)
            if state != NULL:
                voice = heaviest(state)
                out[0, i], out[2, i] = voice.clip, state.speed
                out[1, i] = time_at(state, self.desk.clips + voice.clip, voice.clock)
        return table

    def crossings(self):
        """What the last update crossed: a row for each `Crossing`."""
        self.bodies.ready()
        data = (<char*>self.diary.entries)[:self.diary.count * sizeof(Crossing)] if self.diary.count else b""
        return np.frombuffer(data).reshape(-1, sizeof(Crossing) // sizeof(double))

    def crossed_by(self, int name, int clip):
        """For each instance, whether it has a `Crossing` of this name; in `clip`, unless that is -1."""
        flags = np.zeros(self.count, np.bool_)
        cdef char* marks = <char*>address_of(flags)
        cdef const Crossing* entry
        cdef Py_ssize_t i
        self.bodies.ready()
        for i in range(self.diary.count):
            entry = self.diary.entries + i
            if entry.name == name and (clip < 0 or entry.clip == clip) and 0 <= entry.instance < self.count:
                marks[<Py_ssize_t>entry.instance] = True
        return flags

    def save(self):
        """The states and the last crossings, as arrays."""
        return {"crossings": self.crossings()} | to_tables(&self.desk)

    def load(self, dict tables not None):
        """Fills a new Mixer from what `save` gave, with routes and held slots in this one's layout."""
        from_tables(&self.desk, self.clip_count, tables)
        crossings = tables["crossings"].reshape(-1, sizeof(Crossing) // sizeof(double))
        self.diary.entries = <Crossing*>new_zeroed(len(crossings), sizeof(Crossing))
        self.diary.count = self.diary.room = len(crossings)
        copy_array(<double*>self.diary.entries, crossings)


cdef vec vector_from(object values) except *:
    return vec(values[0], values[1], values[2])
