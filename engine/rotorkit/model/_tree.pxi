# A bounding-volume tree over a mesh's triangles. A deformed instance keeps its layout and refits its boxes.

cdef enum:
    LEAF_SIZE = 4
    EVEN_DEPTH = 32  # from here on, forks split by count, so that no tree is deeper than DEEPEST
    DEEPEST = 64

# A mesh's vertices: as they are stored, or posed.
cdef struct Corners:
    const float* stored
    const vec* posed


cdef inline vec corner_at(Corners corners, uint32_t vertex) noexcept nogil:
    return corners.posed[vertex] if corners.posed else triple(corners.stored + 3 * <size_t>vertex)


cdef int split_triangles(uint32_t* triangles, vec* centres, int count) noexcept:
    # At the middle of their centres' longest extent. Returns how many come first.
    cdef box bounds = empty_box()
    cdef int i, k, first = 0
    for i in range(count):
        enclose(&bounds, centres[i], centres[i])
    cdef vec half = half_of(bounds)
    cdef int axis = 0 if half.x >= max(half.y, half.z) else 1 if half.y >= half.z else 2
    cdef double middle = component(middle_of(bounds), axis)
    for i in range(count):
        if component(centres[i], axis) < middle:
            centres[i], centres[first] = centres[first], centres[i]
            ours, theirs = triangles + 3 * <size_t>i, triangles + 3 * <size_t>first
            for k in range(3):
                ours[k], theirs[k] = theirs[k], ours[k]
            first += 1
    return first if 0 < first < count else count // 2


cdef void grow(Shape shape, Branch* branch, vec* centres, int first, int count, int depth) noexcept:
    branch.first, branch.count = first, count
    if count <= LEAF_SIZE:
        return
    cdef int early = count // 2
    if depth < EVEN_DEPTH:
        early = split_triangles(shape.triangles + 3 * <size_t>first, centres + first, count)
    branch.first, branch.count = shape.branch_count, 0
    shape.branch_count += 2
    grow(shape, shape.tree + branch.first, centres, first, early, depth + 1)
    grow(shape, shape.tree + branch.first + 1, centres, first + early, count - early, depth + 1)


cdef void fit_tree(Shape shape, Corners corners, Branch* tree) noexcept:
    cdef Py_ssize_t i, k
    cdef Branch* branch
    cdef vec point, half
    cdef double margin
    for i in range(shape.branch_count - 1, -1, -1):
        branch = tree + i
        branch.first, branch.count, branch.bounds = shape.tree[i].first, shape.tree[i].count, empty_box()
        if branch.count == 0:
            for k in range(branch.first, branch.first + 2):
                enclose(&branch.bounds, tree[k].bounds.low, tree[k].bounds.high)
            continue
        for k in range(3 * <Py_ssize_t>branch.first, 3 * <Py_ssize_t>(branch.first + branch.count)):
            point = corner_at(corners, shape.triangles[k])
            enclose(&branch.bounds, point, point)
        half = half_of(branch.bounds)
        margin = 8 * EDGE_SLACK * (half.x + half.y + half.z)
        branch.bounds.low = subtract(branch.bounds.low, vec(margin, margin, margin))
        branch.bounds.high = add(branch.bounds.high, vec(margin, margin, margin))


cdef int plant_tree(Shape shape) except -1:
    cdef Py_ssize_t i, k, count = shape.indices.shape[0]
    cdef Corners corners = Corners(&shape.positions[0, 0], NULL)
    if shape.triangles == NULL:
        shape.triangles = <uint32_t*>allocate(3 * count * sizeof(uint32_t))
    cdef Branch* roomy = <Branch*>allocate(2 * count * sizeof(Branch) + count * sizeof(vec))
    cdef vec* centres = <vec*>(roomy + 2 * count)
    memcpy(shape.triangles, &shape.indices[0, 0], 3 * count * sizeof(uint32_t))
    memset(centres, 0, count * sizeof(vec))
    for i in range(count):
        for k in range(3):
            centres[i] = add(centres[i], corner_at(corners, shape.indices[i, k]))
    shape.tree, shape.branch_count = roomy, 1
    grow(shape, roomy, centres, 0, count, 0)
    fit_tree(shape, corners, roomy)
    cdef Branch* snug = <Branch*>PyMem_Malloc(shape.branch_count * sizeof(Branch))
    if snug != NULL:
        shape.tree = <Branch*>memcpy(snug, roomy, shape.branch_count * sizeof(Branch))
        PyMem_Free(roomy)
    return 0
