# Between Chain and the search: the memory for a solve, and the loop over a group's rows.

cdef double FARTHEST = 1e6  # chain lengths; further off, the error would drown what a step changes


@cython.final
@cython.internal
cdef class Workspace:
    cdef Linkage chain
    cdef Search search
    cdef Setting* settings
    cdef const int** columns  # each joint's rows
    cdef int* rows  # one chain's

    def __cinit__(self, tuple limits):
        cdef Py_ssize_t j, count = len(limits)
        self.chain.count = count
        self.chain.joints = <Joint*>PyMem_Malloc(count * sizeof(Joint))
        self.search.descent.freedoms = <Freedom*>PyMem_Malloc(3 * count * sizeof(Freedom))
        self.settings = <Setting*>PyMem_Malloc(4 * count * sizeof(Setting))
        self.columns = <const int**>PyMem_Malloc(count * sizeof(int*))
        self.rows = <int*>PyMem_Malloc(count * sizeof(int))
        if not (
            self.chain.joints and self.search.descent.freedoms and self.settings
            and self.columns and self.rows
        ):
            raise MemoryError(f"no memory to solve a chain of {count} nodes")
        memset(self.settings, 0, 4 * count * sizeof(Setting))
        self.search.start.joints, self.search.best.joints = self.settings, self.settings + count
        self.search.other.joints = self.settings + 2 * count
        self.search.descent.trial.joints = self.settings + 3 * count
        cdef Joint* joint
        for j in range(count):
            joint = self.chain.joints + j
            joint.allowed = as_range(limits[j])
            joint.is_free = joint.allowed.swing >= M_PI and not isfinite(joint.allowed.low)

    def __dealloc__(self):
        PyMem_Free(self.chain.joints)
        PyMem_Free(self.search.descent.freedoms)
        PyMem_Free(self.settings)
        PyMem_Free(self.columns)
        PyMem_Free(self.rows)


cdef double solve_rows(
    Linkage* chain, Search* search, Store* store, const int* rows, affine parent, vec target,
    bint has_attitude,
) noexcept nogil:
    # Returns the distance left.
    cdef int j
    cdef rot solved
    cdef double size = read_linkage(chain, store, rows, parent, target)
    cdef vec offset = subtract(target, map_point(parent, position_in(store, rows[0])))
    if not length(chain.target) < FARTHEST:
        chain.target = times(direction(offset), FARTHEST)
    for j in range(chain.count):
        set_rotor(chain.joints + j, search.start.joints + j, rotor_in(store, rows[j]))
    solve_linkage(chain, search, has_attitude)
    for j in range(chain.count):
        solved = search.best.joints[j].rotor
        if isfinite(solved.s) and length(f.relative(rotor_in(store, rows[j]), solved, True).b) > 1e-15:
            turn_part_way(store, rows[j], solved, 1)
    return length(subtract(offset, times(subtract(chain.target, search.best.miss), size)))


def check_chain(tuple joints):
    """Refuses anything but live nodes, or groups of one size, each below the one before."""
    for j, joint in enumerate(joints):
        size_of(joint, f"nodes[{j}]")
        check_alike(joint, f"nodes[{j}]", joints[0], "nodes[0]")
    cdef const int** columns = <const int**>PyMem_Malloc(len(joints) * sizeof(int*))
    if columns == NULL:
        raise MemoryError(f"no memory to check a chain of {len(joints)} nodes")
    try:
        find_rows(joints, columns)
    finally:
        PyMem_Free(columns)


def solve_chain(tuple joints, tuple limits, const double[:, :, ::1] rests not None, target, rotor):
    """For joints that have passed check_chain. `rests` has a rotor for each row and joint."""
    cdef int i, j, count = size_of(joints[0], "nodes")
    cdef int total = 1 if count == ONE_NODE else count
    if not (len(joints) == len(limits) == rests.shape[1] and rests.shape[0] == total and rests.shape[2] == 4):
        raise ValueError("the limits and rest rotors do not fit the nodes")
    cdef Values targets, attitudes
    cdef bint has_attitude = rotor is not None
    _kept = (
        read_vectors(&targets, target, "target", count, False),
        read_rotors(&attitudes, rotor, "rotor", count) if has_attitude else None,
    )
    cdef Workspace space = Workspace(limits)
    cdef double only = 0
    cdef double* left = &only
    distances = None
    if count != ONE_NODE:
        distances = np.empty(count)
        left = <double*>cnp.PyArray_DATA(distances)

    find_rows(joints, space.columns)
    cdef Store* store = &scene_of(joints[0]).store
    cdef Progress progress = Progress(store, space.columns[0], total, False)
    for i in range(total):
        for j in range(space.chain.count):
            space.rows[j] = space.columns[j][i]
            space.chain.joints[j].rest = f.load_rot(strided(<double*>&rests[i, j, 0], 0))
        space.chain.attitude = rotor_at(&attitudes, i) if has_attitude else f.identity()
        left[i] = solve_rows(
            &space.chain, &space.search, store, space.rows, parent_frame(&progress, i),
            vector_at(&targets, i), has_attitude)
    return only if count == ONE_NODE else distances
