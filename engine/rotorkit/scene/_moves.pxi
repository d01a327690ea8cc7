# What moving, turning and measuring a node mean, by row. Node and NodeGroup both come here.
# Nothing runs Python code unless it fails, and what fails has written nothing.

cdef enum Space:
    LOCAL
    PARENT
    WORLD


cdef Space as_space(object space) except *:
    if not isinstance(space, str):
        raise TypeError(f"space must be a string, not {type(space).__name__}")
    if space == "local":
        return LOCAL
    if space == "parent":
        return PARENT
    if space == "world":
        return WORLD
    raise ValueError(f"space must be 'local', 'parent' or 'world', not {space!r}")


cdef int into_frame(Scene scene, int row, int frame, vec* point, vec* directions, int count) except -1:
    cdef int flat = undo_frames(&scene.store, frame, point, directions, count)
    if flat:
        scale = tuple(new_vec3(read_vector(scale_of(&scene.store, flat))))
        raise ValueError(
            f"{label(scene, row)} cannot be reached from world space: "
            f"{label(scene, flat)} has the scale {scale}, which cannot be undone")
    return 0


cdef inline vec finite_result(Scene scene, int row, vec v) except *:
    if not (isfinite(v.x) and isfinite(v.y) and isfinite(v.z)):
        raise ValueError(f"{label(scene, row)}: the result is too large to be finite")
    return v


cdef int place_in_world(Scene scene, int row, vec point) except -1:
    into_frame(scene, row, scene.store.marks[row].parent, &point, NULL, 0)
    write_position(&scene.store, row, finite_result(scene, row, point))
    return 0


cdef rot turned_in_world(Store* store, int row, rot turn) except *:
    # The sandwich carries the turn's plane from world space into the parent's.
    cdef Attitude above = current_attitude(store, store.marks[row].parent)
    turn = f.mirrored(f.nested(f.reverse(above.rotor), turn), above.signs)
    return f.product(turn, read_rotor(rotor_of(store, row)))


cdef rot local_rotor(Attitude above, rot world_rotor) noexcept:
    return f.mirrored(f.product(f.reverse(above.rotor), world_rotor), above.signs)


cdef int face_in_world(Store* store, int row, rot rotor) except -1:
    write_rotor(store, row, local_rotor(current_attitude(store, store.marks[row].parent), rotor))
    return 0


cdef inline int rotate_row(Store* store, int row, rot turn, Space space) except -1:
    if space == LOCAL:
        write_rotor(store, row, f.product(read_rotor(rotor_of(store, row)), turn))
    elif space == PARENT:
        write_rotor(store, row, f.product(turn, read_rotor(rotor_of(store, row))))
    else:
        write_rotor(store, row, turned_in_world(store, row, turn))
    return 0


cdef inline int translate_row(Scene scene, int row, vec step, Space space) except -1:
    cdef Store* store = &scene.store
    if space == LOCAL:
        if store.has_scales:
            step = vectors.stretched(step, signs_of(read_vector(scale_of(store, row))))
        step = f.sandwich(read_rotor(rotor_of(store, row)), step)
    elif space == WORLD and store.marks[row].parent:
        into_frame(scene, row, store.marks[row].parent, NULL, &step, 1)
    cdef vec position = vectors.add(read_vector(position_of(store, row)), step)
    write_position(store, row, finite_result(scene, row, position))
    return 0


cdef int carry_round(Scene scene, int row, vec pivot, rot turn) except -1:
    cdef Store* store = &scene.store
    cdef vec arm = vectors.subtract(current_world(store, row).origin, pivot)
    cdef rot turned = turned_in_world(store, row, turn)
    place_in_world(scene, row, vectors.add(pivot, f.sandwich(turn, arm)))
    write_rotor(store, row, turned)
    return 0


cdef int aim_row(Scene scene, int row, vec point, vec up) except -1:
    if vectors.length(up) == 0:
        raise ValueError(f"{label(scene, row)}: up is zero, so it has no direction")
    cdef Store* store = &scene.store
    cdef vec signs = signs_of(read_vector(scale_of(store, row)))
    cdef vec aim[2]
    aim[0], aim[1] = vectors.subtract(point, current_world(store, row).origin), up
    if vectors.length(aim[0]) == 0:
        return 0
    into_frame(scene, row, store.marks[row].parent, NULL, aim, 2)
    write_rotor(store, row, looking(
        finite_result(scene, row, vectors.times(vectors.direction(aim[0]), signs.z)),
        finite_result(scene, row, vectors.times(vectors.direction(aim[1]), signs.y))))
    return 0


cdef vec world_axis(Store* store, int row, int axis) except *:
    # Right, up or forward, for 0, 1 or 2.
    cdef affine world = current_world(store, row)
    cdef vec column = world.x if axis == 0 else world.y if axis == 1 else world.z
    cdef Attitude at
    if vectors.length(column) == 0:
        at = current_attitude(store, row)
        column = f.sandwich(at.rotor, vectors.stretched(at.signs, vec(axis == 0, axis == 1, axis == 2)))
    return vectors.times(vectors.direction(column), -1 if axis == 2 else 1)


cdef vec world_scale_of(Store* store, int row) except *:
    cdef vec signs = current_attitude(store, row).signs
    cdef affine world = current_world(store, row)
    return vectors.stretched(
        signs, vec(vectors.length(world.x), vectors.length(world.y), vectors.length(world.z)))
