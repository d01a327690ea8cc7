# Changes to the tree: nodes are copied, moved under others and removed.

cdef object refused_parent(Scene scene, int row, int above):
    place = "itself" if above == row else f"its descendant, {label(scene, above)}"
    return ValueError(f"{label(scene, row)} cannot be put under {place}")


cdef int movable_under(Node node, object parent) except -1:
    cdef int above = parent_row(node.owner, parent), row = row_of(node)
    if is_within(&node.owner.store, above, row):
        raise refused_parent(node.owner, row, above)
    return above


cdef Pose pose_under(Scene scene, int row, int above) except *:
    # The local pose that would keep the node's world matrix. The fit may run Python code.
    cdef Store* store = &scene.store
    cdef Attitude ours = current_attitude(store, row), theirs = current_attitude(store, above)
    cdef affine world = current_world(store, row)
    cdef vec columns[3]
    cdef Pose guess
    columns[0], columns[1], columns[2], guess.position = world.x, world.y, world.z, world.origin
    guess.rotor, guess.scale = local_rotor(theirs, ours.rotor), vectors.stretched(ours.signs, theirs.signs)
    into_frame(scene, row, above, &guess.position, columns, 3)
    finite_result(scene, row, guess.position)
    return fit_pose(columns, guess, f"keeping the world matrix of {label(scene, row)}")


cdef inline void move_under(Scene scene, int row, int above) noexcept:
    detach(&scene.store, row)
    attach(&scene.store, row, above)
    scene.shape_changes += 1


cdef int copy_row(Scene scene, int row) except 0:
    cdef Store* store = &scene.store
    cdef int twin = take_row(store)
    memcpy(position_of(store, twin), position_of(store, row), 3 * sizeof(double))
    memcpy(rotor_of(store, twin), rotor_of(store, row), 4 * sizeof(double))
    memcpy(scale_of(store, twin), scale_of(store, row), 3 * sizeof(double))
    if not is_visible(store, row):
        store.links[twin].state |= HIDDEN
    if row in scene.names:
        scene.names[twin] = scene.names[row]
    if row in scene.data:
        scene.data[twin] = scene.data[row]
    return twin


cdef int copy_subtree(Scene scene, int top) except 0:
    # Room must have been reserved. The copy is left for the caller to attach, perhaps within the original.
    cdef Store* store = &scene.store
    cdef int copy = copy_row(scene, top), twin = copy, child, last = top
    cdef int row = next_in_tree(store, top, top)
    store.marks[copy].parent = 0
    inherit_hiding(store, copy)
    while row:
        while last != store.marks[row].parent:
            last, twin = store.marks[last].parent, store.marks[twin].parent
        child = copy_row(scene, row)
        attach(store, child, twin)
        last, twin, row = row, child, next_in_tree(store, row, top)
    scene.shape_changes += 1
    return copy


cdef void remove_subtree(Scene scene, int top, uint32_t stamp, list released) except *:
    # Leaves first. Objects go to `released`, as letting go of them may run any code.
    cdef Store* store = &scene.store
    cdef int row = top, parent
    cdef Node handle
    while True:
        while store.links[row].first_child:
            row = store.links[row].first_child
        name = scene.names.pop(row, None) if scene.names else None
        if scene.data and row in scene.data:
            released.append(scene.data.pop(row))
        if store.handles[row] != NULL:
            handle = <Node>store.handles[row]
            handle.row, handle.last_name = 0, name
            store.handles[row] = NULL
            if scene.watched:
                released.append(scene.watched.pop(id(handle), None))
        parent = store.marks[row].parent
        free_row(store, row, stamp)
        if row == top:
            return
        row = parent
