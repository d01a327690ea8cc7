# The moves of _moves.pxi and _lives.pxi for every node of a group: as a loop over its nodes would make them,
# in order, but all or none.

cdef enum Move:
    ROTATE
    TRANSLATE
    CARRY_ROUND
    AIM
    PLACE
    FACE

cdef enum Measure:
    RIGHT
    UP
    FORWARD
    WORLD_SCALE
    TO_WORLD
    TO_LOCAL


cdef inline int move_row(
    Scene scene, int row, Move move, const double* first, const double* second, Space space
) except -1:
    if move == TRANSLATE:
        return translate_row(scene, row, read_vector(first), space)
    if move == ROTATE:
        return rotate_row(&scene.store, row, f.unit(read_rotor(first)), space)
    if move == CARRY_ROUND:
        return carry_round(scene, row, read_vector(first), f.unit(read_rotor(second)))
    if move == AIM:
        return aim_row(scene, row, read_vector(first), read_vector(second))
    if move == PLACE:
        return place_in_world(scene, row, read_vector(first))
    return face_in_world(&scene.store, row, f.unit(read_rotor(first)))


cdef int move_all(NodeGroup group, Move move, cnp.ndarray first, cnp.ndarray second, Space space) except -1:
    cdef bint moves = move in (TRANSLATE, CARRY_ROUND, PLACE), turns = move not in (TRANSLATE, PLACE)
    cdef Py_ssize_t i = 0, width = 3 * moves + 4 * turns
    cdef cnp.ndarray before = new_rows(group.count, width)
    cdef double* kept = <double*>data_of(before)
    cdef const double* firsts = <double*>data_of(first)
    cdef const double* seconds = <double*>data_of(second)
    cdef Py_ssize_t first_step = stride_of(first), second_step = stride_of(second)
    cdef const int* rows = checked_rows(group)
    cdef Scene scene = group.owner
    cdef Store* store = &scene.store
    try:
        for i in range(group.count):
            if moves:
                memcpy(kept + width * i, position_of(store, rows[i]), 3 * sizeof(double))
            if turns:
                memcpy(kept + width * i + 3 * moves, rotor_of(store, rows[i]), 4 * sizeof(double))
            move_row(scene, rows[i], move, firsts + i * first_step, seconds + i * second_step, space)
    except (ValueError, MemoryError):
        rows = checked_rows(group)
        for i in range(i - 1, -1, -1):
            if moves:
                write_position(store, rows[i], read_vector(kept + width * i))
            if turns:
                write_rotor(store, rows[i], read_rotor(kept + width * i + 3 * moves))
        raise
    return 0


cdef cnp.ndarray measure_all(NodeGroup group, Measure measure, object points=new_vec3(vec(0, 0, 0))):
    cdef cnp.ndarray given = as_rows(group, points, "points", 3, False), result = new_rows(group.count, 3)
    cdef const int* rows = checked_rows(group)
    cdef Store* store = &group.owner.store
    cdef Py_ssize_t i
    cdef vec v
    refresh_rows(store, rows, group.count)
    for i in range(group.count):
        v = read_vector(<double*>data_of(given) + i * stride_of(given))
        if measure == TO_WORLD:
            v = map_point(current_world(store, rows[i]), v)
        elif measure == TO_LOCAL:
            into_frame(group.owner, rows[i], rows[i], &v, NULL, 0)
        elif measure == WORLD_SCALE:
            v = world_scale_of(store, rows[i])
        else:
            v = world_axis(store, rows[i], measure)
        vectors.store_vec(strided(<double*>data_of(result) + 3 * i, 0), 0, v)
    return result


cdef NodeGroup as_parents(NodeGroup group, object parent):
    # One for each node; None for no parent.
    if parent is None:
        return None
    if type(parent) is not NodeGroup:
        member_row(group.owner, parent, "the parent")
        return group.owner.group([parent])[np.zeros(group.count, np.intp)]
    if (<NodeGroup>parent).owner is not group.owner:
        raise ValueError("the parents belong to another scene")
    if (<NodeGroup>parent).count != group.count:
        raise ValueError(f"there must be one parent or {group.count}, not {len(parent)}")
    return parent


cdef inline int parent_at(NodeGroup parents, int place) except -1:
    return 0 if parents is None else checked_rows(parents)[place]


cdef int refuse_cycles(NodeGroup group, NodeGroup parents) except -1:
    # Tries the moves on the parent numbers alone, since one move may make a cycle of the next.
    if parents is None:
        checked_rows(group)
        return 0
    cdef cnp.ndarray before = np.empty(group.count, np.intc)
    cdef int* kept = <int*>data_of(before)
    cdef const int* aboves = checked_rows(parents)
    cdef const int* rows = checked_rows(group)
    cdef Mark* marks = group.owner.store.marks
    cdef int i, above, moved = 0
    while moved < group.count:
        above = aboves[moved]
        while above and above != rows[moved]:
            above = marks[above].parent
        if above:
            break
        kept[moved], marks[rows[moved]].parent = marks[rows[moved]].parent, aboves[moved]
        moved += 1
    for i in range(moved - 1, -1, -1):
        marks[rows[i]].parent = kept[i]
    if moved < group.count:
        raise refused_parent(group.owner, rows[moved], aboves[moved])
    return 0


cdef int reparent_all(NodeGroup group, NodeGroup parents, bint keep_world) except -1:
    cdef cnp.ndarray room = np.empty(group.count * sizeof(Pose) * keep_world, np.uint8)
    cdef Pose* poses = <Pose*>data_of(room)
    cdef Store* store = &group.owner.store
    cdef int i, row, above
    refuse_cycles(group, parents)
    if keep_world:
        for i in range(group.count):
            above = parent_at(parents, i)
            poses[i] = pose_under(group.owner, checked_rows(group)[i], above)
        refuse_cycles(group, parents)  # the fits ran Python code
    for i in range(group.count):
        row, above = group.rows[i], parent_at(parents, i)
        if above != store.marks[row].parent:
            if keep_world:
                write_pose(store, row, poses[i])
            move_under(group.owner, row, above)
    return 0


cdef NodeGroup clone_all(NodeGroup group, NodeGroup parents, bint as_siblings):
    cdef NodeGroup copies = blank_group(group.owner, group.count)
    cdef const int* aboves = NULL
    if parents is not None:
        aboves = checked_rows(parents)
    cdef const int* rows = checked_rows(group)
    cdef Store* store = &group.owner.store
    cdef Py_ssize_t i, size = 0
    for i in range(group.count):
        size += subtree_size(store, rows[i])
    reserve(store, size)
    for i in range(group.count):
        copies.rows[i] = copy_subtree(group.owner, rows[i])
    for i in range(group.count):
        above = store.marks[rows[i]].parent if as_siblings else aboves[i] if aboves else 0
        attach(store, copies.rows[i], above)
    return seal(copies, group.count)


cdef int remove_all(NodeGroup group) except -1:
    released = []
    living_rows(group)
    cdef uint32_t stamp = next_stamp(group.owner)
    cdef int i, row
    for i in range(group.count):
        row = member_at(group, i)
        if row:
            remove_subtree(group.owner, row, stamp, released)
    return 0
