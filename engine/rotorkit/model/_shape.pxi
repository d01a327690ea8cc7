# A mesh's arrays, and boxes that hold its vertices however they are morphed and skinned.

ctypedef fused number:
    float
    double


cdef inline vec triple(const number* p) noexcept nogil:
    return vec(p[0], p[1], p[2])


cdef inline affine entry_map(const number* p) noexcept nogil:
    cdef affine a
    a.x, a.y, a.z = vec(p[0], p[4], p[8]), vec(p[1], p[5], p[9]), vec(p[2], p[6], p[10])
    a.origin = vec(p[3], p[7], p[11])
    return a


cdef inline rot entry_rotor(const number* p) noexcept nogil:
    return f.even(p[0], triple(p + 1))


cdef void* allocate(size_t size) except NULL:
    cdef void* memory = PyMem_Malloc(size)
    if memory == NULL:
        raise MemoryError("no memory for the geometry of a mesh")
    return memory


cdef int find_reaches(Shape shape) except -1:
    used, places = np.unique(shape.joints, return_inverse=True)
    cdef const Py_ssize_t[::1] place = np.ascontiguousarray(places.ravel(), np.intp)
    cdef Py_ssize_t i, k, width = shape.joints.shape[1]
    shape.reaches, shape.joint_count = <Reach*>allocate(len(used) * sizeof(Reach)), used[len(used) - 1] + 1
    cdef cnp.ndarray room = np.empty((len(used), 6))
    cdef box* boxes = <box*>cnp.PyArray_DATA(room)
    cdef vec point
    for i in range(len(used)):
        boxes[i] = empty_box()
    shape.least_heaviest = 1
    for i in range(shape.joints.shape[0]):
        point = triple(&shape.positions[i, 0])
        shape.least_heaviest = min(shape.least_heaviest, shape.weights[i, 0])
        for k in range(width):
            if shape.weights[i, k] > 0:
                enclose(boxes + place[i * width + k], point, point)
    for i in range(len(used)):
        if boxes[i].low.x <= boxes[i].high.x:
            reach = shape.reaches + shape.reach_count
            reach.middle, reach.half, reach.joint = middle_of(boxes[i]), half_of(boxes[i]), used[i]
            shape.reach_count += 1
    return 0


@cython.final
cdef class Shape:
    def __cinit__(self, mesh):
        cdef box bounds = empty_box()
        cdef Py_ssize_t i, target
        cdef vec point
        self.positions = np.ascontiguousarray(mesh.positions)
        self.indices = np.ascontiguousarray(mesh.indices)
        self.morphs = np.ascontiguousarray(mesh.morph_positions)
        self.is_solid, self.is_double_sided = mesh.mode == "triangles", mesh.material.double_sided
        for i in range(self.positions.shape[0]):
            point = triple(&self.positions[i, 0])
            enclose(&bounds, point, point)
        self.middle, self.half = middle_of(bounds), half_of(bounds)
        self.morph_halves = <vec*>allocate(self.morphs.shape[0] * sizeof(vec))
        for target in range(self.morphs.shape[0]):
            bounds = empty_box()
            for i in range(self.positions.shape[0]):
                point = sizes(triple(&self.morphs[target, i, 0]))
                enclose(&bounds, point, point)
            self.morph_halves[target] = bounds.high
        if mesh.joints is not None:
            self.joints, self.weights = np.ascontiguousarray(mesh.joints), np.ascontiguousarray(mesh.weights)
            find_reaches(self)

    def __dealloc__(self):
        PyMem_Free(self.morph_halves)
        PyMem_Free(self.reaches)
        PyMem_Free(self.tree)
        PyMem_Free(self.triangles)


cdef inline box matrix_blend_box(Shape shape, const number* palette, vec morph_half) noexcept:
    # A blended vertex lies between the places to which its joints would each carry it.
    cdef box bounds = empty_box(), moved
    cdef const Reach* reach
    cdef int i
    for i in range(shape.reach_count):
        reach = shape.reaches + i
        moved = mapped_box(
            entry_map(palette + <Py_ssize_t>reach.joint * MATRIX_ENTRY), reach.middle,
            add(reach.half, morph_half))
        enclose(&bounds, moved.low, moved.high)
    return bounds


cdef inline box rotor_blend_box(Shape shape, const number* palette, vec morph_half) noexcept:
    # If each joint's rigid motion leaves a point within r of c, their blend leaves it within r / |R|, where
    # R is the weighted sum of the rotors. The point itself is off by what the stretches disagree on.
    cdef box bounds = empty_box(), moved
    cdef double strain = 0, cosine = 1, radius
    cdef const number* entry
    cdef affine stretch
    cdef vec middle, half
    cdef rot turn
    cdef int i
    for i in range(shape.reach_count):
        entry = palette + <Py_ssize_t>shape.reaches[i].joint * ROTOR_ENTRY
        middle, half = shape.reaches[i].middle, add(shape.reaches[i].half, morph_half)
        stretch, turn = entry_map(entry), entry_rotor(entry + 12)
        radius, cosine = length(mapped_half(stretch, half)), min(cosine, fabs(turn.s))
        moved = around(
            add(f.sandwich(turn, map_point(stretch, middle)), shift_of(turn, entry_rotor(entry + 16))),
            vec(radius, radius, radius))
        enclose(&bounds, moved.low, moved.high)
        stretch.x.x, stretch.y.y, stretch.z.z = stretch.x.x - 1, stretch.y.y - 1, stretch.z.z - 1
        strain = max(strain, length(map_point(stretch, middle)) + length(mapped_half(stretch, half)))
    cdef double heaviest = shape.least_heaviest, overlap = max(2 * cosine * cosine - 1, 0.0)
    radius = (length(half_of(bounds)) + 2 * strain) / (heaviest + (1 - heaviest) * overlap)
    return around(middle_of(bounds), vec(radius, radius, radius))


cdef box posed_box(Shape shape, const double* palette, vec morph_half, bint by_rotors) noexcept:
    if by_rotors:
        return rotor_blend_box(shape, palette, morph_half)
    return matrix_blend_box(shape, palette, morph_half)


cdef box uploaded_box(Shape shape, const float* palette, vec morph_half, bint by_rotors) noexcept:
    if by_rotors:
        return rotor_blend_box(shape, palette, morph_half)
    return matrix_blend_box(shape, palette, morph_half)
