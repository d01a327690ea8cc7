# Poses between two moments, for FixedStep. A record is, for each node, three poses of POSE numbers.

cdef enum:
    POSE = 10
    EARLIER = 0
    ACTUAL = POSE
    SHOWN = 2 * POSE


cdef inline void copy_pose(double* out, const Store* store, int row) noexcept:
    memcpy(out, position_of(store, row), 3 * sizeof(double))
    memcpy(out + 3, rotor_of(store, row), 4 * sizeof(double))
    memcpy(out + 7, scale_of(store, row), 3 * sizeof(double))


cdef inline void paste_pose(Store* store, int row, const double* pose) noexcept:
    memcpy(position_of(store, row), pose, 3 * sizeof(double))
    memcpy(rotor_of(store, row), pose + 3, 4 * sizeof(double))
    memcpy(scale_of(store, row), pose + 7, 3 * sizeof(double))
    store.has_scales |= pose[7] != 1 or pose[8] != 1 or pose[9] != 1
    touch(store, row)


cdef inline bint bits_differ(const double* a, const double* b, int count) noexcept:
    # As memcmp, whose call costs more than the comparing.
    cdef uint64_t first, second, changes = 0
    cdef int i
    for i in range(count):
        memcpy(&first, a + i, sizeof(double))
        memcpy(&second, b + i, sizeof(double))
        changes |= first ^ second
    return changes != 0


cdef double* record_for(NodeGroup nodes, cnp.ndarray record) except NULL:
    if (
        cnp.PyArray_TYPE(record) != cnp.NPY_FLOAT64 or not cnp.PyArray_ISCARRAY(record)
        or cnp.PyArray_SIZE(record) < 3 * POSE * <Py_ssize_t>nodes.count
    ):
        raise ValueError("the record does not fit its nodes")
    return <double*>data_of(record)


def record_poses(Scene scene not None, cnp.ndarray record not None):
    """All nodes, their parents (a root stands for its own), and a record whose earlier poses are these.

    It is the one given, if that has room."""
    cdef NodeGroup nodes = subtree(scene, None), parents = blank_group(scene, nodes.count)
    if not nodes.count <= len(record) <= 4 * <Py_ssize_t>nodes.count:
        record = np.zeros((nodes.count + nodes.count // 4, 3, POSE))
    cdef double* out = record_for(nodes, record)
    cdef const int* rows = living_rows(nodes)
    cdef Py_ssize_t i
    for i in range(nodes.count):
        copy_pose(out + 3 * POSE * i + EARLIER, &scene.store, rows[i])
        parents.rows[i] = scene.store.marks[rows[i]].parent or rows[i]
    return nodes, seal(parents, nodes.count), record


def show_between(
    NodeGroup nodes not None, NodeGroup parents not None, cnp.ndarray record not None, double share
):
    """Notes the actual poses, and writes those that are `share` of the way to them from the earlier ones."""
    cdef double* poses = record_for(nodes, record)
    if parents.count != nodes.count or parents.owner is not nodes.owner:
        raise ValueError("the parents do not fit the nodes")
    cdef const int* aboves = living_rows(parents)
    cdef const int* rows = living_rows(nodes)
    cdef Store* store = &nodes.owner.store
    cdef int i, row, axis
    for i in range(nodes.count):
        row = rows[i]
        if row:
            copy_pose(poses + ACTUAL, store, row)
            # Under another parent the earlier numbers mean something else; a NaN marks a jump.
            if (store.marks[row].parent or row) != aboves[i] or poses[EARLIER] != poses[EARLIER]:
                memcpy(poses + EARLIER, poses + ACTUAL, POSE * sizeof(double))
            for axis in range(7, POSE):  # On its way to a mirror image, the node would be flat.
                if poses[EARLIER + axis] * poses[ACTUAL + axis] < 0:
                    poses[EARLIER + axis] = poses[ACTUAL + axis]
            if bits_differ(poses, poses + ACTUAL, 3):
                write_position(
                    store, row, vectors.lerp(read_vector(poses), read_vector(poses + ACTUAL), share))
            if bits_differ(poses + 3, poses + ACTUAL + 3, 4):
                write_rotor(store, row, f.nlerp(read_rotor(poses + 3), read_rotor(poses + ACTUAL + 3), share))
            if bits_differ(poses + 7, poses + ACTUAL + 7, 3):
                write_scale(
                    store, row, vectors.lerp(read_vector(poses + 7), read_vector(poses + ACTUAL + 7), share))
            copy_pose(poses + SHOWN, store, row)
        poses += 3 * POSE


def show_actual(NodeGroup nodes not None, cnp.ndarray record not None):
    """Undoes show_between, but for a position, rotor or scale that has been written since."""
    cdef double* poses = record_for(nodes, record)
    cdef const int* rows = living_rows(nodes)
    cdef Store* store = &nodes.owner.store
    cdef double now[POSE]
    cdef int[4] starts = [0, 3, 7, POSE]
    cdef int i, part, start
    cdef size_t size
    for i in range(nodes.count):
        if rows[i]:
            copy_pose(now, store, rows[i])
            if bits_differ(now, poses + SHOWN, POSE):
                for part in range(3):
                    start, size = starts[part], (starts[part + 1] - starts[part]) * sizeof(double)
                    if memcmp(now + start, poses + SHOWN + start, size):
                        memcpy(poses + EARLIER + start, now + start, size)
                        memcpy(poses + ACTUAL + start, now + start, size)
            if bits_differ(now, poses + ACTUAL, POSE):
                paste_pose(store, rows[i], poses + ACTUAL)
        poses += 3 * POSE
