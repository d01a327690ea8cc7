# How the members of groups stand to each other, for the packages above.
# `trail` holds each listed row's place; see is_listed.

def lineage(NodeGroup group not None):
    """The nodes above a group's that are not in it; and for group + those, the parents' places or -1."""
    cdef NodeGroup above = blank_group(group.owner, 0)
    cdef const int* rows = living_rows(group)
    cdef Store* store = &group.owner.store
    cdef int i, row, count = group.count
    cdef size_t room = (<size_t>count + store.live) * sizeof(int)
    cdef int* listed = <int*>PyMem_Malloc(2 * room)
    if listed == NULL:
        raise MemoryError(f"no memory for a group of {count} nodes")
    cdef int* parents = listed + room // sizeof(int)
    try:
        for i in range(count):
            listed[i], store.trail[rows[i]] = rows[i], i
        i = 0
        while i < count:
            row = store.marks[listed[i]].parent if listed[i] else 0
            if not is_listed(store, row, listed, count):
                listed[count], store.trail[row] = row, count
                count += 1
            parents[i] = store.trail[row] if row else -1
            i += 1
        fill_group(above, listed + group.count, count - group.count)
        places = np.empty(count, np.intc)
        memcpy(data_of(places), parents, count * sizeof(int))
    finally:
        PyMem_Free(listed)
    return above, places


cdef int fill_group(NodeGroup group, const int* rows, int count) except -1:
    cdef int* room = <int*>PyMem_Realloc(group.rows, count * sizeof(int))
    if room == NULL:
        raise MemoryError(f"no memory for a group of {count} nodes")
    group.rows = room
    memcpy(room, rows, count * sizeof(int))
    seal(group, count)
    return 0


def places_among(NodeGroup among not None, list groups not None):
    """For each group, where its nodes stand in `among`; -1 for those that are removed or not there."""
    cdef list found = [np.full(len(<NodeGroup?>each), -1, np.intp) for each in groups]
    cdef const int* listed = living_rows(among)
    cdef Store* store = &among.owner.store
    cdef NodeGroup group
    cdef const int* rows
    cdef Py_ssize_t* places
    cdef int i, k
    for i in range(among.count):
        store.trail[listed[i]] = i
    for k in range(len(found)):
        group, places = groups[k], <Py_ssize_t*>data_of(found[k])
        if group.owner is among.owner:
            rows = living_rows(group)
            for i in range(group.count):
                if rows[i] and is_listed(store, rows[i], listed, among.count):
                    places[i] = store.trail[rows[i]]
    return found
