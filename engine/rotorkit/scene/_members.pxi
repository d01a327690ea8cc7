# Which nodes a group holds. A removal stamps the rows that it frees and tells no group; a group finds the
# stamps that are newer than its last look, and puts row 0 in those places.

cdef enum:
    LAST_STAMP = (1 << 30) - 1


cdef NodeGroup blank_group(Scene scene, Py_ssize_t room):
    cdef NodeGroup group = NodeGroup.__new__(NodeGroup, MADE_BY_SCENE)
    group.owner, group.next_group = scene, scene.first_group
    if scene.first_group != NULL:
        (<NodeGroup>scene.first_group).previous_group = <PyObject*>group
    scene.first_group = <PyObject*>group
    if room < MOST_ROWS:
        group.rows = <int*>PyMem_Malloc(room * sizeof(int))
    if group.rows == NULL:
        raise MemoryError(f"no memory for a group of {room} nodes")
    return group


cdef NodeGroup seal(NodeGroup group, int count):
    # Once its rows are filled in.
    cdef int i, removed = 0
    for i in range(count):
        removed += group.rows[i] == 0
    group.count, group.removed, group.removals_seen = count, removed, group.owner.removals
    return group


cdef inline int member_at(NodeGroup group, int place) noexcept:
    # One member's row, or 0, without a look at the others. The scene must be idle.
    cdef int row = group.rows[place]
    cdef uint32_t seen = group.removals_seen - group.owner.stamps_from
    return 0 if group.owner.store.links[row].state >> HIDING_BITS > seen else row


cdef const int* living_rows(NodeGroup group) noexcept:
    cdef int i
    idle_store(group.owner)
    if group.removals_seen != group.owner.removals:
        for i in range(group.count):
            if member_at(group, i) != group.rows[i]:
                group.rows[i] = 0
                group.removed += 1
        group.removals_seen = group.owner.removals
    return group.rows


cdef const int* checked_rows(NodeGroup group) except NULL:
    cdef const int* rows = living_rows(group)
    cdef int place = 0
    if group.removed:
        while rows[place]:
            place += 1
        raise removed_member(place)
    return rows


cdef object removed_member(int place):
    return ValueError(
        f"node {place} of this group has been removed from its scene; group.alive() gives the others")


cdef uint32_t next_stamp(Scene scene) noexcept:
    cdef PyObject* group = scene.first_group
    cdef int row
    if scene.removals - scene.stamps_from == LAST_STAMP:
        while group != NULL:
            living_rows(<NodeGroup>group)
            group = (<NodeGroup>group).next_group
        for row in range(scene.store.used):
            scene.store.links[row].state &= HIDDEN | UNSEEN
        scene.stamps_from = scene.removals
    scene.removals += 1
    scene.shape_changes += 1
    return scene.removals - scene.stamps_from


cdef Node node_at(NodeGroup group, int place):
    cdef Node blank = blank_node(group.owner)
    idle_store(group.owner)
    cdef int row = member_at(group, place)
    return bind(blank, row) if row else blank


cdef NodeGroup sliced(NodeGroup group, slice index):
    cdef Py_ssize_t i, start, step, count
    places = range(group.count)[index]
    count = len(places)
    start, step = (places.start, places.step) if count > 1 else (places.start if count else 0, 1)
    cdef NodeGroup part = blank_group(group.owner, count)
    cdef const int* rows = living_rows(group)
    for i in range(count):
        part.rows[i] = rows[start + i * step]
    return seal(part, count)


cdef NodeGroup masked(NodeGroup group, cnp.ndarray mask):
    cdef NodeGroup part = blank_group(group.owner, group.count)
    cdef const int* rows = living_rows(group)
    cdef int i, count = 0
    for i in range(group.count):
        part.rows[count] = rows[i]
        count += (<char*>cnp.PyArray_GETPTR1(mask, i))[0] != 0
    return trimmed(seal(part, count))


cdef NodeGroup trimmed(NodeGroup group):
    # Gives back the room that it was made with and does not need.
    cdef int* rows = <int*>PyMem_Realloc(group.rows, group.count * sizeof(int))
    if rows != NULL:
        group.rows = rows
    return group


cdef NodeGroup subgroup(NodeGroup group, object index):
    if type(index) is slice:
        return sliced(group, index)
    if (
        cnp.PyArray_CheckExact(index) and cnp.PyArray_TYPE(index) == cnp.NPY_BOOL
        and cnp.PyArray_NDIM(index) == 1 and cnp.PyArray_DIM(index, 0) == group.count
    ):
        return masked(group, index)
    cdef cnp.ndarray chosen = np.ascontiguousarray(np.arange(group.count, dtype=np.intc)[index])
    if cnp.PyArray_NDIM(chosen) != 1 or np.ndim(index) == 0:
        raise TypeError("a group takes an integer, a slice, or a flat list of indices or of booleans")
    cdef int i, count = cnp.PyArray_SIZE(chosen)
    cdef NodeGroup part = blank_group(group.owner, count)
    cdef const int* rows = living_rows(group)
    for i in range(count):
        part.rows[i] = rows[(<int*>data_of(chosen))[i]]
    return seal(part, count)


cdef NodeGroup survivors(NodeGroup group):
    cdef NodeGroup part = blank_group(group.owner, group.count)
    cdef const int* rows = living_rows(group)
    cdef int i, count = 0
    for i in range(group.count):
        part.rows[count] = rows[i]
        count += rows[i] != 0
    return seal(part, count)


cdef NodeGroup joined(NodeGroup first, NodeGroup second):
    if first.count == 0 or second.count == 0:
        return first if first.count else second
    if first.owner is not second.owner:
        raise ValueError("the two groups belong to different scenes")
    cdef NodeGroup whole = blank_group(first.owner, <Py_ssize_t>first.count + second.count)
    memcpy(whole.rows, living_rows(first), first.count * sizeof(int))
    memcpy(whole.rows + first.count, living_rows(second), second.count * sizeof(int))
    return seal(whole, first.count + second.count)


cdef NodeGroup subtree(Scene scene, Node top):
    # Parents first; of None, the whole scene.
    cdef NodeGroup group = blank_group(scene, 0)
    cdef int i, first = parent_row(scene, top)
    cdef int row = first or next_in_tree(&scene.store, 0, 0)
    cdef int count = subtree_size(&scene.store, first) if first else scene.store.live
    cdef int* rows = <int*>PyMem_Realloc(group.rows, count * sizeof(int))
    if rows == NULL:
        raise MemoryError(f"no memory for a group of {count} nodes")
    group.rows = rows
    for i in range(count):
        rows[i], row = row, next_in_tree(&scene.store, row, first)
    return seal(group, count)


def _walk(NodeGroup group):
    cdef Node node
    cdef int place
    for place in range(group.count):
        node = node_at(group, place)
        if node.row:
            yield node
