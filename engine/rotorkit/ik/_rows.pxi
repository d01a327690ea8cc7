# From nodes and groups to the scene's rows, and the order in which those are solved.

cdef enum:
    BLOCK = 128  # rows whose parents are refreshed together, and then still lie in the cache


cdef inline int size_of(object nodes, str name) except -2:
    if type(nodes) is Node:
        return ONE_NODE
    if type(nodes) is NodeGroup:
        return (<NodeGroup>nodes).count
    raise TypeError(f"{name} must be a Node or a NodeGroup, not {kind_of(nodes)}")


cdef inline Scene scene_of(object nodes):
    return (<Node>nodes).owner if type(nodes) is Node else (<NodeGroup>nodes).owner


cdef int check_alike(object nodes, str name, object first, str first_name) except -1:
    cdef int size = size_of(nodes, name), wanted = size_of(first, first_name)
    if type(nodes) is not type(first):
        raise TypeError(f"{name} must be a {kind_of(first)}, as {first_name} is, not a {kind_of(nodes)}")
    if size != wanted:
        raise ValueError(f"{name} has {size} nodes, but {first_name} has {wanted}")
    if scene_of(nodes) is not scene_of(first):
        raise ValueError(f"{name} and {first_name} belong to different scenes")
    return 0


cdef inline const int* rows_of(object nodes) except NULL:
    # This may wait for another thread, which may then remove what an earlier call has checked.
    if type(nodes) is Node:
        row_of(<Node>nodes)
        return &(<Node>nodes).row
    return checked_rows(<NodeGroup>nodes)


cdef int find_rows(tuple joints, const int** rows) except -1:
    # Joints that are alike. Once this returns, only plain C may run until the rows are done with.
    cdef Scene scene = scene_of(joints[0])
    cdef Py_ssize_t j
    cdef int i
    cdef uint64_t removals
    while True:
        removals = scene.removals
        for j in range(len(joints)):
            rows[j] = rows_of(joints[j])
        if scene.removals == removals:
            break
    cdef int count = size_of(joints[0], "nodes")
    for j in range(1, len(joints)):
        for i in range(1 if count == ONE_NODE else count):
            if not is_below(&scene.store, rows[j][i], rows[j - 1][i]):
                raise no_chain(joints[j - 1], joints[j], i)
    return 0


cdef object no_chain(object above, object below, int i):
    if type(above) is Node:
        return ValueError(f"the nodes are no chain: {below!r} is not below {above!r}")
    return ValueError(f"the nodes of row {i} are no chain: {below[i]!r} is not below {above[i]!r}")


cdef inline bint is_below(const Store* store, int row, int ancestor) noexcept nogil:
    while row:
        row = parent_of(store, row)
        if row == ancestor:
            return True
    return False


cdef bint are_apart(Store* store, const int* rows, int count) noexcept nogil:
    # True if no row comes twice, or lies below another. Each notes its index in the store's scratch column;
    # whatever else is in there fails the look back into `rows`.
    cdef int i, row, index
    for i in range(count):
        store.trail[rows[i]] = i
    for i in range(count):
        if store.trail[rows[i]] != i:
            return False
        row = parent_of(store, rows[i])
        while row:
            index = store.trail[row]
            if 0 <= index < count and rows[index] == row:
                return False
            row = parent_of(store, row)
    return True


cdef void solve_in_order(Scene scene, const int* rows, int count, Solver solver, void* job) noexcept:
    # `rows` are the first joints. The result is that of solving them one after another.
    cdef Store* store = &scene.store
    cdef int parents[BLOCK]
    cdef int i, size, start = 0
    count = 1 if count == ONE_NODE else count
    cdef PyThreadState* thread = begin_loop(scene, count)
    cdef int block = BLOCK if count > 1 and are_apart(store, rows, count) else 1
    while start < count:
        size = min(block, count - start)
        for i in range(size):
            parents[i] = parent_of(store, rows[start + i])
        refresh_rows(store, parents, size)
        solver(store, job, start, start + size)
        start += size
    end_loop(scene, thread)
