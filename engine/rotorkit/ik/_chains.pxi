# Between Chain and the search: the memory for a solve, and the loop over a group's rows.

cdef double FARTHEST = 1e6  # chain lengths; further off, the error would drown what a step changes

cdef struct ChainJob:
    Linkage chain
    Search search
    const int** columns  # each joint's rows
    int* rows  # one chain's
    double* rests
    Values targets
    Values attitudes
    double* distances


@cython.final
@cython.internal
cdef class Workspace:
    cdef ChainJob job
    cdef Setting* settings

    def __cinit__(self, tuple limits):
        cdef ChainJob* job = &self.job
        cdef Py_ssize_t j, count = len(limits)
        job.chain.count = count
        job.chain.joints = <Joint*>PyMem_Malloc(count * sizeof(Joint))
        job.search.descent.freedoms = <Freedom*>PyMem_Malloc(3 * count * sizeof(Freedom))
        job.columns = <const int**>PyMem_Malloc(count * sizeof(int*))
        job.rows = <int*>PyMem_Malloc(count * sizeof(int))
        self.settings = <Setting*>PyMem_Malloc(4 * count * sizeof(Setting))
        if not (
            job.chain.joints and job.search.descent.freedoms and job.columns and job.rows and self.settings
        ):
            raise MemoryError(f"no memory to solve a chain of {count} nodes")
        memset(self.settings, 0, 4 * count * sizeof(Setting))
        job.search.start.joints, job.search.best.joints = self.settings, self.settings + count
        job.search.other.joints = self.settings + 2 * count
        job.search.descent.trial.joints = self.settings + 3 * count
        cdef Joint* joint
        for j in range(count):
            joint = job.chain.joints + j
            joint.allowed = as_range(limits[j])
            joint.is_free = joint.allowed.swing >= M_PI and not isfinite(joint.allowed.low)

    def __dealloc__(self):
        PyMem_Free(self.job.chain.joints)
        PyMem_Free(self.job.search.descent.freedoms)
        PyMem_Free(self.job.columns)
        PyMem_Free(self.job.rows)
        PyMem_Free(self.settings)


cdef double solve_one(
    Linkage* chain, Search* search, Store* store, const int* rows, vec target, bint has_attitude
) noexcept nogil:
    # Returns the distance left.
    cdef affine parent = parent_frame(store, rows)
    cdef int j
    cdef rot solved
    cdef double size = read_linkage(chain, store, rows, parent, target)
    cdef vec offset = subtract(target, map_point(parent, position_in(store, &rows[0])))
    if not length(chain.target) < FARTHEST:
        chain.target = times(direction(offset), FARTHEST)
    for j in range(chain.count):
        set_rotor(chain.joints + j, search.start.joints + j, rotor_in(store, &rows[j]))
    solve_linkage(chain, search, has_attitude)
    for j in range(chain.count):
        solved = search.best.joints[j].rotor
        if length(f.relative(rotor_in(store, &rows[j]), solved, True).b) > 1e-15:
            turn_part_way(store, &rows[j], solved, 1)
    return length(subtract(offset, times(subtract(chain.target, search.best.miss), size)))


cdef void solve_chains(Store* store, void* context, int start, int stop) noexcept nogil:
    cdef ChainJob* job = <ChainJob*>context
    cdef bint has_attitude = job.attitudes.first != NULL
    cdef Py_ssize_t i, j
    for i in range(start, stop):
        for j in range(job.chain.count):
            job.rows[j] = job.columns[j][i]
            job.chain.joints[j].rest = f.load_rot(strided(job.rests + 4 * (i * job.chain.count + j), 0))
        job.chain.attitude = rotor_at(&job.attitudes, i) if has_attitude else f.identity()
        job.distances[i] = solve_one(
            &job.chain, &job.search, store, job.rows, vector_at(&job.targets, i), has_attitude)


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
    cdef int count = size_of(joints[0], "nodes")
    cdef int total = 1 if count == ONE_NODE else count
    if not (len(joints) == len(limits) == rests.shape[1] and rests.shape[0] == total and rests.shape[2] == 4):
        raise ValueError("the limits and rest rotors do not fit the nodes")
    cdef Workspace space = Workspace(limits)
    cdef ChainJob* job = &space.job
    cdef double distance = 0
    job.rests, job.distances = <double*>&rests[0, 0, 0], &distance
    _kept = (
        read_vectors(&job.targets, target, "target", count, False),
        None if rotor is None else read_rotors(&job.attitudes, rotor, "rotor", count),
    )
    distances = None
    if count != ONE_NODE:
        distances = np.empty(count)
        job.distances = <double*>cnp.PyArray_DATA(distances)
    find_rows(joints, job.columns)
    solve_in_order(scene_of(joints[0]), job.columns[0], count, solve_chains, job)
    return distance if count == ONE_NODE else distances
