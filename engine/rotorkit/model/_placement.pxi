# A part's instances, morphed and skinned. shaders/mesh.vert does the same sums.

cdef inline vec skinned(Shape shape, Py_ssize_t vertex, vec point, const double* palette, int width) noexcept:
    cdef const double* heaviest = palette + <Py_ssize_t>shape.joints[vertex, 0] * width
    cdef const double* entry
    cdef vec moved = vec(0, 0, 0)
    cdef rot turn = f.even(0, moved), dual = turn
    cdef double weight
    cdef Py_ssize_t k
    for k in range(shape.joints.shape[1]):
        entry, weight = palette + <Py_ssize_t>shape.joints[vertex, k] * width, shape.weights[vertex, k]
        moved = add(moved, times(map_point(entry_map(entry), point), weight))
        if width == ROTOR_ENTRY:
            # R and -R are one attitude: take the one on the side of the heaviest joint.
            weight *= f.sign_of(f.overlap(entry_rotor(entry + 12), entry_rotor(heaviest + 12)))
            turn = f.even(turn.s + weight * entry[12], add(turn.b, times(triple(entry + 13), weight)))
            dual = f.even(dual.s + weight * entry[16], add(dual.b, times(triple(entry + 17), weight)))
    if width == MATRIX_ENTRY:
        return moved
    weight = 1 / sqrt(f.overlap(turn, turn))
    turn, dual = f.weighted(turn, weight), f.weighted(dual, weight)
    return add(f.sandwich(turn, moved), shift_of(turn, dual))


cdef affine frame_of(Placement part, int instance, bint by_rotors) noexcept:
    # What takes the instance's posed vertices to world space.
    cdef Store* store = &part.nodes.owner.store
    if part.skin is not None:
        part.skin.pose(instance, by_rotors)
        return part.skin.frame
    refresh_rows(store, part.nodes.rows + instance, 1)
    return read_affine(world_of(store, part.nodes.rows[instance]))


cdef vec pose_vertices(Placement part, int instance, bint by_rotors, vec* out) noexcept:
    # In world space, less the origin that is returned, so that a far world keeps its digits.
    cdef Shape shape = part.shape
    cdef affine frame = frame_of(part, instance, by_rotors)
    cdef Py_ssize_t i, count = shape.positions.shape[0]
    cdef int target, width = ROTOR_ENTRY if by_rotors else MATRIX_ENTRY
    cdef double weight
    for i in range(count):
        out[i] = triple(&shape.positions[i, 0])
    for target in range(part.morph_count):
        weight = part.weight(instance, target)
        if weight:
            for i in range(count):
                out[i] = add(out[i], times(triple(&shape.morphs[target, i, 0]), weight))
    if part.skin is not None:
        for i in range(count):
            out[i] = skinned(shape, i, out[i], part.skin.entries, width)
    for i in range(count):
        out[i] = map_direction(frame, out[i])
    return frame.origin


cdef inline bint is_shown(Placement part, int instance) noexcept:
    cdef int row = part.nodes.rows[instance]
    return row != 0 and is_world_visible(&part.nodes.owner.store, row)


cdef inline box widened(box bounds, vec spread, vec origin) noexcept:
    # By what rounding may add: weights sum to 1 only as float32 does. `spread` is the reach from `origin`.
    origin = sizes(origin)
    cdef double margin = 1e-6 * (spread.x + spread.y + spread.z) + 1e-15 * (origin.x + origin.y + origin.z)
    return around(middle_of(bounds), add(half_of(bounds), vec(margin, margin, margin)))


cdef box world_box(Placement part, int instance, bint by_rotors) noexcept:
    cdef affine frame = frame_of(part, instance, by_rotors)
    cdef vec slack = part.morph_half(instance)
    cdef box bounds = around(part.shape.middle, add(part.shape.half, slack))
    if part.skin is not None:
        bounds = posed_box(part.shape, part.skin.entries, slack, by_rotors)
    cdef vec middle = middle_of(bounds), half = half_of(bounds)
    return widened(
        mapped_box(frame, middle, half), mapped_half(frame, add(sizes(middle), half)), frame.origin)


cdef inline bint has_all_joints(Joints skin, int instance) noexcept:
    cdef int i
    if skin.joints.removed:
        for i in range(instance * skin.size, (instance + 1) * skin.size):
            if not skin.joints.rows[i]:
                return False
    return True


cdef box box_from_joints(Placement part, int instance) noexcept:
    # For matrix skinning with no morphs and no removed joints, this needs no palette.
    cdef const int* rows = part.skin.joints.rows + instance * part.skin.size
    cdef const Store* store = &part.skin.joints.owner.store
    cdef const Reach* reach
    cdef box bounds = empty_box(), moved
    cdef int i
    for i in range(part.shape.reach_count):
        reach = part.bound_reaches + i
        moved = mapped_box(read_affine(world_of(store, rows[reach.joint])), reach.middle, reach.half)
        enclose(&bounds, moved.low, moved.high)
    cdef vec root = read_affine(world_of(store, rows[part.skin.root])).origin
    cdef vec spread = add(sizes(subtract(bounds.low, root)), sizes(subtract(bounds.high, root)))
    return widened(bounds, spread, root)


cdef int make_room_for_boxes(Placement part) except -1:
    cdef int i, count = 0 if part.skin is None else part.shape.reach_count
    part.boxes = <box*>allocate(part.nodes.count * sizeof(box) + count * sizeof(Reach))
    part.bound_reaches = <Reach*>(part.boxes + part.nodes.count)
    for i in range(count):
        part.bound_reaches[i] = part.shape.reaches[i]
        reach = part.bound_reaches + i
        bind = read_affine(&part.skin.binds[reach.joint, 0, 0])
        reach.middle, reach.half = map_point(bind, reach.middle), mapped_half(bind, reach.half)
    return 0


cdef const box* world_boxes(Placement part, bint by_rotors) noexcept:
    # Of the living instances.
    cdef Store* store = &part.nodes.owner.store
    cdef int instance
    if (
        part.boxes_kind == 1 + by_rotors and not store.written and part.boxes_epoch == store.epoch
        and part.boxes_shape == part.nodes.owner.shape_changes
    ):
        return part.boxes
    if part.skin is None:
        refresh_rows(store, part.nodes.rows, part.nodes.count)
    else:
        refresh_rows(&part.skin.joints.owner.store, part.skin.joints.rows, part.skin.joints.count)
    cdef bint is_plain = part.skin is not None and not (by_rotors or part.morph_count)
    for instance in range(part.nodes.count):
        if not part.nodes.rows[instance]:
            continue
        if is_plain and has_all_joints(part.skin, instance):
            part.boxes[instance] = box_from_joints(part, instance)
        else:
            part.boxes[instance] = world_box(part, instance, by_rotors)
    # Nothing tells when morph weights are written.
    if not part.morph_count and (part.skin is None or part.skin.joints.owner is part.nodes.owner):
        part.boxes_kind, part.boxes_epoch = 1 + by_rotors, store.epoch
        part.boxes_shape = part.nodes.owner.shape_changes
    return part.boxes


@cython.final
cdef class Placement:
    def __cinit__(self, mesh, Shape shape not None, NodeGroup nodes not None, Joints skin, weights):
        self.mesh, self.shape, self.nodes, self.skin, self.live_weights = mesh, shape, nodes, skin, weights
        self.morph_count = shape.morphs.shape[0]
        if skin is not None and (skin.count != nodes.count or not 0 < shape.joint_count <= skin.size):
            raise ValueError("the skin does not fit the mesh and its nodes")

    def __dealloc__(self):
        PyMem_Free(self.boxes)

    cdef int prepare(self, bint by_rotors) except -1:
        if self.morph_count:
            self.weights = cnp.PyArray_FROM_OTF(self.live_weights, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_ALIGNED)
            if (
                cnp.PyArray_NDIM(self.weights) != 2 or cnp.PyArray_DIM(self.weights, 0) != self.nodes.count
                or cnp.PyArray_DIM(self.weights, 1) != self.morph_count
            ):
                raise ValueError("the morph weights no longer have a row for each node")
        if self.skin is not None:
            self.skin.prepare(by_rotors)
        living_rows(self.nodes)
        return 0

    cdef double weight(self, int instance, int target) noexcept:
        return (<double*>cnp.PyArray_GETPTR2(self.weights, instance, target))[0]

    cdef vec morph_half(self, int instance) noexcept:
        cdef vec half = vec(0, 0, 0)
        cdef int target
        for target in range(self.morph_count):
            half = add(half, times(self.shape.morph_halves[target], fabs(self.weight(instance, target))))
        return half

    def vertices(self, bint by_rotors):
        """Of the living instances, in world space."""
        cdef Py_ssize_t i, size = self.shape.positions.shape[0]
        cdef cnp.ndarray posed = np.empty((self.nodes.count, size, 3))
        cdef vec* out = <vec*>cnp.PyArray_DATA(posed)
        cdef vec origin
        cdef int instance
        self.prepare(by_rotors)
        for instance in range(self.nodes.count):
            if self.nodes.rows[instance]:
                origin = pose_vertices(self, instance, by_rotors, out)
                for i in range(size):
                    out[i] = add(out[i], origin)
                out += size
        return posed[:self.nodes.count - self.nodes.removed]


def bounds_of(list parts not None, bint by_rotors):
    """The corners of all that is shown; zeros if nothing is."""
    cdef box bounds = empty_box()
    cdef Placement part
    cdef cnp.ndarray room
    cdef vec* points
    cdef vec origin, point
    cdef Py_ssize_t i
    cdef int instance
    for part in parts:
        room = np.empty((part.shape.positions.shape[0], 3))
        points = <vec*>cnp.PyArray_DATA(room)
        part.prepare(by_rotors)
        for instance in range(part.nodes.count):
            if is_shown(part, instance):
                origin = pose_vertices(part, instance, by_rotors, points)
                for i in range(part.shape.positions.shape[0]):
                    point = add(points[i], origin)
                    enclose(&bounds, point, point)
    if bounds.low.x > bounds.high.x:
        bounds.low = bounds.high = vec(0, 0, 0)
    return new_vec3(bounds.low), new_vec3(bounds.high)
