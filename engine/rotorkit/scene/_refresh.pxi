# Brings world values up to date when they are read.
#
# A world matrix is stale if it is older than its parent's. A read checks the rows it needs from the top
# down, queues the stale ones, parents before children, and hands the queue to the sweep.

cdef enum:
    CHUNK = 256  # rows that stay in the first-level cache between checking, computing and copying
    LAST_EPOCH = 2_000_000_000
    ROTOR_EPOCHS = 1 << 13  # what a rotor mark can tell apart, beside its three signs

cdef struct Queue:
    int count
    int rows[CHUNK + WIDEST_LANES]

# Where a node's frame stands in the world: the product of rotors, and of the signs of the scales.
cdef struct Attitude:
    rot rotor
    vec signs

cdef const Sweep* sweep
cdef const Sweep* narrow_sweep = sweep_table("scalar")


cdef const Sweep* sweep_table(object build) except NULL:
    return <Sweep*>PyCapsule_GetPointer(load_kernels("rotorkit.scene._sweep", build).table, "rotorkit.sweep")


def use_sweep(build=None):
    """Switch every scene to the named build of the inner loops, or to the default one."""
    global sweep
    sweep = sweep_table(build)


cdef void restart_epochs(Store* store) noexcept nogil:
    cdef int row
    for row in range(1, store.used):
        store.marks[row].checked = store.marks[row].changed = 0
    store.epoch, store.marks[0].changed = 0, 1


cdef inline void begin_read(Store* store) noexcept nogil:
    if store.written:
        if store.epoch == LAST_EPOCH:
            restart_epochs(store)
        store.epoch += 1
        if store.epoch % (ROTOR_EPOCHS - 1) == 1 and store.rotor_marks != NULL:
            memset(store.rotor_marks, 0, store.used * sizeof(uint16_t))
        store.marks[0].checked = store.epoch
        if store.all_written:
            store.marks[0].changed = store.epoch  # Every root is now older than its parent.
        store.written = store.all_written = False


cdef inline void flush(const Store* store, Queue* queue) noexcept nogil:
    if queue.count:
        sweep.compute_worlds(store, queue.rows, queue.count)
        queue.count = 0


cdef inline int check_one(Mark* marks, int row, uint32_t epoch, int* queue_end) noexcept nogil:
    # The parent must have been checked. Returns how many rows it queued.
    marks[row].checked = epoch
    if marks[row].changed >= marks[marks[row].parent].changed:
        return 0
    marks[row].changed = epoch
    queue_end[0] = row
    return 1


cdef void check_from_top(Store* store, int row, Queue* queue) noexcept nogil:
    cdef Mark* marks = store.marks
    cdef uint32_t epoch = store.epoch
    cdef int depth = 0
    while marks[row].checked != epoch:
        store.trail[depth] = row
        depth += 1
        row = marks[row].parent
    while depth:
        depth -= 1
        if queue.count == CHUNK:
            flush(store, queue)
        queue.count += check_one(marks, store.trail[depth], epoch, queue.rows + queue.count)


cdef inline affine current_world(Store* store, int row) noexcept nogil:
    return load_affine(strided(refreshed_world(store, row), 0))


cdef double* refreshed_world(Store* store, int row) noexcept nogil:
    cdef Queue queue
    begin_read(store)
    if store.marks[row].checked != store.epoch:
        queue.count = 0
        check_from_top(store, row, &queue)
        flush(store, &queue)
    return world_of(store, row)


cdef void refresh_rows(Store* store, const int* rows, int count) noexcept nogil:
    cdef Queue queue
    cdef Mark* marks = store.marks
    cdef int i, row, queued = 0
    begin_read(store)
    cdef uint32_t epoch = store.epoch
    for i in range(count):
        row = rows[i]
        if i + 16 < count:
            prefetch(marks + rows[i + 16])
        if marks[row].checked == epoch:
            continue
        if marks[marks[row].parent].checked == epoch and queued < CHUNK:
            queued += check_one(marks, row, epoch, queue.rows + queued)
        else:
            queue.count = queued
            check_from_top(store, row, &queue)
            queued = queue.count
    queue.count = queued
    flush(store, &queue)


cdef void refresh_in_order(Store* store, const int* rows, int count) noexcept nogil:
    # For rows whose parents are current or come earlier among them, which spares every look upwards.
    cdef Queue queue
    cdef Mark* marks = store.marks
    cdef int i, queued
    begin_read(store)
    cdef uint32_t epoch = store.epoch
    while count > 0:
        queued = 0
        for i in range(min(count, <int>CHUNK)):
            queued += check_one(marks, rows[i], epoch, queue.rows + queued)
        queue.count = queued
        flush(store, &queue)
        rows += CHUNK
        count -= CHUNK


cdef inline int rotor_epoch(const Store* store) noexcept:
    # It runs from 1 and starts again, when begin_read clears the marks.
    return (store.epoch - 1) % (ROTOR_EPOCHS - 1) + 1


cdef inline Attitude cached_attitude(const Store* store, int row) noexcept:
    cdef uint16_t mark = store.rotor_marks[row]
    cdef Attitude attitude
    attitude.rotor = read_rotor(store.world_rotors + 4 * <Py_ssize_t>row) if row else f.identity()
    attitude.signs = vec(-1 if mark & 1 else 1, -1 if mark & 2 else 1, -1 if mark & 4 else 1)
    return attitude


cdef Attitude current_attitude(Store* store, int row) except *:
    cdef int depth = 0
    if store.rotor_marks == NULL:
        store.world_rotors = <double*>column_new(4 * sizeof(double) * store.capacity)
        store.rotor_marks = <uint16_t*>column_new(sizeof(uint16_t) * store.capacity)
        if store.world_rotors == NULL or store.rotor_marks == NULL:
            drop_world_rotors(store)
            raise MemoryError("no memory for the world rotors")
    begin_read(store)
    cdef int epoch = rotor_epoch(store)
    while row and store.rotor_marks[row] >> 3 != epoch:
        store.trail[depth] = row
        depth += 1
        row = store.marks[row].parent
    cdef Attitude at = cached_attitude(store, row)
    while depth:
        depth -= 1
        row = store.trail[depth]
        at.rotor = f.unit(f.product(at.rotor, f.mirrored(read_rotor(rotor_of(store, row)), at.signs)))
        at.signs = vectors.stretched(at.signs, signs_of(read_vector(scale_of(store, row))))
        f.store_rot(strided(store.world_rotors + 4 * <Py_ssize_t>row, 0), at.rotor)
        store.rotor_marks[row] = epoch << 3 | (at.signs.x < 0) | (at.signs.y < 0) << 1 | (at.signs.z < 0) << 2
    return at


cdef int undo_frames(const Store* store, int row, vec* point, vec* directions, int count) noexcept:
    # Takes a world point (or NULL) and world directions into the frame of `row`. Undoing each ancestor
    # in turn loses no digits to an ill-conditioned matrix. Returns a row whose zero scale forbids it, or 0.
    cdef int i, depth = 0
    cdef rot back
    cdef vec scale
    while row:
        store.trail[depth] = row
        depth += 1
        row = store.marks[row].parent
    while depth:
        depth -= 1
        row = store.trail[depth]
        back, scale = f.reverse(read_rotor(rotor_of(store, row))), read_vector(scale_of(store, row))
        if is_flat(scale):
            return row
        if point != NULL:
            point[0] = vectors.unstretched(
                f.sandwich(back, vectors.subtract(point[0], read_vector(position_of(store, row)))), scale)
        for i in range(count):
            directions[i] = vectors.unstretched(f.sandwich(back, directions[i]), scale)
    return 0
