# Rows: their memory, and the links that make them a tree. Nothing here runs Python code unless it fails.

cdef extern from "_columns.h":
    void* column_new "rk_column_new"(size_t size)
    void column_free "rk_column_free"(void* column)

cdef enum:
    MOST_ROWS = 2_000_000_000
    EAGER_COLUMNS = 8


cdef inline void write_rotor(Store* store, int row, rot r) noexcept nogil:
    f.store_rot(strided(rotor_of(store, row), 0), f.unit(r))
    touch(store, row)


cdef inline void write_position(Store* store, int row, vec position) noexcept nogil:
    vectors.store_vec(strided(position_of(store, row), 0), 0, position)
    touch(store, row)


cdef inline void write_scale(Store* store, int row, vec scale) noexcept nogil:
    vectors.store_vec(strided(scale_of(store, row), 0), 0, scale)
    store.has_scales |= scale.x != 1 or scale.y != 1 or scale.z != 1
    touch(store, row)


cdef inline void write_pose(Store* store, int row, Pose pose) noexcept nogil:
    write_position(store, row, pose.position)
    write_rotor(store, row, pose.rotor)
    write_scale(store, row, pose.scale)


cdef void drop_world_rotors(Store* store) noexcept:
    column_free(store.world_rotors)
    column_free(store.rotor_marks)
    store.world_rotors, store.rotor_marks = NULL, NULL


cdef int resize(Store* store, int capacity) except -1:
    # A capacity of 0 frees everything.
    cdef void** columns[EAGER_COLUMNS]
    columns[:] = [
        <void**>&store.rotors, <void**>&store.positions, <void**>&store.scales, <void**>&store.worlds,
        <void**>&store.marks, <void**>&store.links, <void**>&store.handles, <void**>&store.trail]
    cdef size_t[EAGER_COLUMNS] row_bytes = [
        4 * sizeof(double), 3 * sizeof(double), 3 * sizeof(double), 12 * sizeof(double),
        sizeof(Mark), sizeof(Links), sizeof(PyObject*), sizeof(int)]
    cdef void* column = NULL
    cdef int i
    # One column at a time keeps the peak low; if one fails, the others are merely roomy.
    for i in range(EAGER_COLUMNS):
        if capacity:
            column = column_new(row_bytes[i] * capacity)
            if column == NULL:
                raise MemoryError(f"no memory for a scene of {capacity} nodes")
            if store.used:
                memcpy(column, columns[i][0], row_bytes[i] * store.used)
        column_free(columns[i][0])
        columns[i][0] = column
    drop_world_rotors(store)
    store.capacity = capacity
    return 0


cdef int open_store(Store* store) except -1:
    resize(store, 16)
    store.used = store.epoch = 1
    store.worlds[0] = store.worlds[5] = store.worlds[10] = 1
    write_pose(store, 0, rest_pose())
    store.marks[0].changed = 1
    return 0


cdef int reserve(Store* store, Py_ssize_t more) except -1:
    cdef Py_ssize_t needed = 1 + store.live + more
    if needed > MOST_ROWS:
        raise ValueError(f"a scene holds fewer than {MOST_ROWS} nodes")
    if needed > store.capacity:
        resize(store, min(max(needed, <Py_ssize_t>store.capacity * 3 // 2), <Py_ssize_t>MOST_ROWS))
    return 0


cdef inline int take_row(Store* store) noexcept:
    # Room must have been reserved.
    cdef int row = store.first_free
    if row:
        store.first_free = store.links[row].next
    else:
        row = store.used
        store.used += 1
    store.live += 1
    return row


cdef inline bint inherit_hiding(Store* store, int row) noexcept nogil:
    # Returns whether that changed anything.
    cdef bint seen = is_visible(store, row) and is_world_visible(store, store.marks[row].parent)
    if seen == is_world_visible(store, row):
        return False
    store.links[row].state ^= UNSEEN
    return True


cdef inline void spread_hiding(Store* store, int top) noexcept nogil:
    cdef int row = top
    while row:
        row = next_in_tree(store, row, top) if inherit_hiding(store, row) else next_beside(store, row, top)


cdef void set_visible(Store* store, int row, bint visible) noexcept nogil:
    if is_visible(store, row) != (visible != 0):
        store.links[row].state ^= HIDDEN
        spread_hiding(store, row)


cdef inline void attach(Store* store, int row, int parent) noexcept:
    # As the last child.
    cdef Links* links = store.links
    cdef int first = links[parent].first_child
    if first:
        links[row].previous = links[first].previous
        links[links[first].previous].next = row
        links[first].previous = row
    else:
        links[parent].first_child = links[row].previous = row
    links[row].next = 0
    store.marks[row].parent = parent
    touch(store, row)
    spread_hiding(store, row)


cdef inline void detach(Store* store, int row) noexcept:
    cdef Links* links = store.links
    cdef int parent = store.marks[row].parent
    cdef int first = links[parent].first_child, previous = links[row].previous, next = links[row].next
    if row == first:
        links[parent].first_child = next
    else:
        links[previous].next = next
    links[next if next else first].previous = previous


cdef inline void free_row(Store* store, int row, uint32_t stamp) noexcept:
    detach(store, row)
    store.links[row].state = stamp << HIDING_BITS
    store.links[row].next = store.first_free
    store.first_free = row
    store.live -= 1


cdef inline int next_in_tree(const Store* store, int row, int top) noexcept nogil:
    # The row after `row` in a parents-first walk of the subtree of `top`, or 0 at its end.
    return store.links[row].first_child or next_beside(store, row, top)


cdef inline int next_beside(const Store* store, int row, int top) noexcept nogil:
    # The same, passing over all that is below `row`.
    while row != top and not store.links[row].next:
        row = store.marks[row].parent
    return 0 if row == top else store.links[row].next


cdef bint is_within(const Store* store, int row, int top) noexcept:
    # If `row` lies n steps below `top`, that subtree has more than n nodes. Walking both at once ends
    # after the lesser of the depth and the subtree's size.
    cdef int member = top
    while row and member:
        if row == top:
            return True
        row, member = store.marks[row].parent, next_in_tree(store, member, top)
    return False


cdef int subtree_size(const Store* store, int top) noexcept:
    cdef int size = 0, row = top
    while row:
        size += 1
        row = next_in_tree(store, row, top)
    return size
