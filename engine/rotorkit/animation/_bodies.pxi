# Between poses and the scene.

cdef struct Crowd:
    Layout layout
    Py_ssize_t count  # instances
    Py_ssize_t size  # nodes in each
    const double* rest
    Py_ssize_t rest_stride  # 0 if all instances have one rest pose
    double* morphs
    Py_ssize_t morph_stride
    bint has_scales
    bint has_switches  # of visibility
    Store* store
    const int* rows  # only good until Python code runs


@cython.final
cdef class Bodies:
    """A rig's instances, with the layout of their poses. Made by `PoseLayout`."""

    cdef Crowd crowd
    cdef NodeGroup nodes
    cdef tuple arrays  # what `crowd` points into

    def __cinit__(self, NodeGroup nodes not None, units, places, int lowest, rest, morphs):
        cdef Crowd* crowd = &self.crowd
        self.nodes, self.arrays = nodes, (units, places, rest, morphs)
        kinds = units[:, 0].tolist()
        crowd.layout = Layout(
            <Unit*>address_of(units), len(units), kinds.count(ROTOR), <int*>address_of(places), lowest)
        crowd.count, crowd.morph_stride = morphs.shape
        crowd.size, crowd.morphs = nodes.count // crowd.count, <double*>address_of(morphs)
        crowd.rest, crowd.rest_stride = <double*>address_of(rest), rest.shape[1] if len(rest) > 1 else 0
        crowd.has_scales, crowd.has_switches = SCALE in kinds, VISIBLE in kinds
        crowd.store = &nodes.owner.store

    cdef inline Crowd* ready(self) noexcept:
        self.crowd.rows = living_rows(self.nodes)
        return &self.crowd

    def apply(self, Tracks tracks not None, const double[::1] times not None, double weight):
        """Moves what `tracks` has keys for, `weight` of the way to where it is at each instance's time."""
        cdef ApplyJob job = ApplyJob(self.ready(), tracks.keys, &times[0], weight, False)
        share_instances(self, apply_range, &job, job.crowd.count)
        if job.failed:
            raise MemoryError()


cdef struct ApplyJob:
    Crowd* crowd
    Keys keys
    const double* times
    double weight
    bint failed


cdef inline Py_ssize_t pose_bytes(const Crowd* crowd) noexcept nogil:
    return crowd.layout.count * UNIT * sizeof(double)


cdef inline const double* rest_of(const Crowd* crowd, Py_ssize_t instance) noexcept nogil:
    return crowd.rest + instance * crowd.rest_stride


cdef inline Py_ssize_t effort(const Crowd* crowd) noexcept nogil:
    # An instance, in the rows by which share_loop measures work.
    return WIDE * (crowd.layout.count + 1)


cdef inline Py_ssize_t instance_at(const Crowd* crowd, Py_ssize_t row) noexcept nogil:
    return (row + effort(crowd) - 1) // effort(crowd)


cdef void share_instances(
    Bodies bodies, void (*work)(void*, ptrdiff_t, ptrdiff_t) noexcept nogil, void* job, Py_ssize_t count
) noexcept:
    cdef Crowd* crowd = &bodies.crowd
    cdef Py_ssize_t rows = count * effort(crowd)
    if not count:
        return
    crowd.store.has_scales |= crowd.has_scales
    crowd.store.written = True
    cdef PyThreadState* thread = begin_loop(bodies.nodes.owner, min(rows, 1 << 30))
    # Visibility is not kept row by row alone, so only one thread may set it.
    share_loop(NULL, work, job, rows, may_share and not crowd.has_switches)
    end_loop(bodies.nodes.owner, thread)


cdef bint is_gone(const Crowd* crowd, Py_ssize_t instance) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(instance * crowd.size, (instance + 1) * crowd.size):
        if crowd.rows[i]:
            return False
    return crowd.size > 0


cdef void read_pose(const Crowd* crowd, Py_ssize_t instance, double* pose) noexcept nogil:
    # Leaves the slots of removed nodes as they are.
    cdef Unit unit
    cdef double* slot
    cdef int u, k, row
    for u in range(crowd.layout.count):
        unit = crowd.layout.units[u]
        for k in range(WIDE):
            if not unit.slots >> k & 1:
                continue
            slot = pose + UNIT * u + k
            if unit.kind == MORPH:
                slot[0] = crowd.morphs[instance * crowd.morph_stride + unit.first + k]
                continue
            row = crowd.rows[instance * crowd.size + unit.first + k]
            if row == 0:
                continue
            if unit.kind == ROTOR:
                set_slot_rotor(slot, f.load_rot(strided(rotor_of(crowd.store, row), 0)))
            elif unit.kind == POSITION:
                set_slot_vector(slot, vectors.load_vec(strided(position_of(crowd.store, row), 0), 0))
            elif unit.kind == SCALE:
                set_slot_vector(slot, vectors.load_vec(strided(scale_of(crowd.store, row), 0), 0))
            else:
                slot[0] = is_visible(crowd.store, row)


cdef void write_pose(
    const Crowd* crowd, Py_ssize_t instance, double* pose, const unsigned char* chosen
) noexcept nogil:
    cdef const int* rows = crowd.rows + instance * crowd.size
    cdef Unit unit
    cdef int k, u = crowd.layout.count - 1
    loops.write(&crowd.layout, pose, chosen, crowd.store, rows)
    while u >= 0 and crowd.layout.units[u].kind >= MORPH:
        unit = crowd.layout.units[u]
        for k in range(WIDE):
            if not chosen[u] >> k & 1:
                continue
            if unit.kind == MORPH:
                crowd.morphs[instance * crowd.morph_stride + unit.first + k] = pose[UNIT * u + k]
            elif rows[unit.first + k]:
                set_visible(crowd.store, rows[unit.first + k], pose[UNIT * u + k] != 0)
        u -= 1


cdef void apply_range(void* context, ptrdiff_t start, ptrdiff_t stop) noexcept nogil:
    cdef ApplyJob* job = <ApplyJob*>context
    cdef const Crowd* crowd = job.crowd
    cdef const Layout* layout = &crowd.layout
    cdef Py_ssize_t instance
    cdef double* pose = new_doubles((2 * UNIT + 1) * layout.count)
    if pose == NULL:
        job.failed = True
        return
    cdef double* present = pose + UNIT * layout.count
    cdef unsigned char* chosen = <unsigned char*>(present + UNIT * layout.count)
    memset(chosen, 0, layout.count)
    mark_slots(layout, job.keys, chosen)
    memcpy(pose, crowd.rest, pose_bytes(crowd))
    memcpy(present, crowd.rest, pose_bytes(crowd))
    for instance in range(instance_at(crowd, start), instance_at(crowd, stop)):
        loops.sample(layout, job.keys, job.times[instance], pose)
        if job.weight < 1:
            read_pose(crowd, instance, present)
            loops.mix(layout, present, pose, job.weight, NULL, 0.5, pose)
        write_pose(crowd, instance, pose, chosen)
    free_doubles(pose)


def member_rows(NodeGroup group not None):
    """Each member's row in its scene, or 0 if it was removed. Rows may change with any use of the scene."""
    array = np.zeros(group.count, np.intc)
    cdef void* out = address_of(array)
    if group.count:
        memcpy(out, living_rows(group), group.count * sizeof(int))
    return array
