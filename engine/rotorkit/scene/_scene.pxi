cdef str as_name(object value):
    if not isinstance(value, str):
        raise TypeError(f"name must be a string, not {type(value).__name__}")
    return str.__str__(value)


cdef cnp.ndarray as_parent_indices(object parents):
    # A private copy, so that it cannot change between the check and the use.
    cdef cnp.ndarray roots
    cdef cnp.npy_intp count
    if isinstance(parents, (int, np.integer)) and type(parents) is not bool:
        if not 0 <= parents < MOST_ROWS:
            raise ValueError(f"as a number, parents must be from 0 to {MOST_ROWS - 1}, not {parents}")
        count = parents
        roots = cnp.PyArray_SimpleNew(1, &count, cnp.NPY_INT)
        memset(cnp.PyArray_DATA(roots), 0xFF, count * sizeof(int))  # -1 in each
        return roots
    indices = np.array(parents)
    if indices.size and indices.dtype.kind not in "iu":
        raise TypeError(f"parents must hold integers, not {indices.dtype}")
    if indices.ndim != 1:
        raise ValueError(f"parents must have shape (N,), not {indices.shape}")
    wrong = np.flatnonzero((indices < -1) | (indices >= np.arange(len(indices), dtype=np.int32)))
    if len(wrong):
        i = wrong[0]
        raise ValueError(f"parents[{i}] is {indices[i]}, but must be -1 or the index of an earlier node")
    return indices.astype(np.intc, copy=False)


cdef int compare_rows(const void* a, const void* b) noexcept nogil:
    return (<const int*>a)[0] - (<const int*>b)[0]


@cython.final
cdef class Scene:
    """Scene()\n--\n
    A forest of nodes. World values are current whenever they are read; there is no update call.

    len() counts its nodes, and iterating gives them parents first. It can be pickled and deep-copied.
    """

    def __cinit__(self):
        self.names, self.data, self.watched = {}, {}, {}
        open_store(&self.store)

    def __dealloc__(self):
        resize(&self.store, 0)
        if self.lock != NULL and self.lock_forks == forks:
            PyThread_free_lock(self.lock)

    @cython.embedsignature(False)  # inspect cannot read a default that is a Rotor3
    def add(self, name="", parent=None, position=(0, 0, 0), rotor=IDENTITY, scale=1):
        """add($self, name="", parent=None, position=(0, 0, 0), rotor=..., scale=1)\n--\n
        Add a node as the last child of `parent`, or as a root. `rotor` is the identity by default.

        Names need not be unique.
        """
        cdef str title = as_name(name)
        cdef Pose pose
        try:
            pose.position = as_finite_vector(position, "position")
            pose.rotor = as_rotor(rotor, "rotor")
            pose.scale = as_scale(scale)
        except (TypeError, ValueError) as error:
            raise type(error)(f"new node {title!r}: {error}") from None
        cdef Node node = blank_node(self)
        cdef int above = parent_row(self, parent)
        reserve(&self.store, 1)
        cdef int row = take_row(&self.store)
        write_pose(&self.store, row, pose)
        attach(&self.store, row, above)
        self.shape_changes += 1
        if title:
            self.names[row] = title
        return bind(node, row)

    def add_many(self, parents, parent=None):
        """Add a group of unnamed nodes at rest.

        parents[i] is the index of an earlier node of the group, or -1 for a root or a child of `parent`.
        A number stands for that many -1s. A NodeGroup gets one new child for each of its nodes.
        """
        cdef NodeGroup hosts = parents if type(parents) is NodeGroup else None
        if hosts is not None and parent is not None:
            raise TypeError("parents is a group of nodes, so there can be no other parent")
        if hosts is not None and hosts.owner is not self:
            raise ValueError("the parents belong to another scene")
        cdef cnp.ndarray indices = as_parent_indices(parents if hosts is None else hosts.count)
        cdef const int* index = <int*>cnp.PyArray_DATA(indices)
        cdef Py_ssize_t i, count = cnp.PyArray_SIZE(indices)
        cdef NodeGroup group = blank_group(self, count)
        cdef int above = parent_row(self, parent)
        if hosts is not None:
            checked_rows(hosts)
        cdef Store* store = &self.store
        cdef bint reuses_rows = store.first_free != 0
        reserve(store, count)
        for i in range(count):
            group.rows[i] = take_row(store)
        if reuses_rows:
            # The group's sweep then runs forwards through memory.
            qsort(group.rows, count, sizeof(int), compare_rows)
        for i in range(count):
            write_pose(store, group.rows[i], rest_pose())
            if hosts is not None:
                above = hosts.rows[i]
            attach(store, group.rows[i], above if index[i] < 0 else group.rows[index[i]])
        self.shape_changes += 1
        return seal(group, count)

    def group(self, nodes):
        """Gather nodes of this scene, in the order given, to read and write them as arrays."""
        if type(nodes) is NodeGroup and (<NodeGroup>nodes).owner is self:
            checked_rows(nodes)
            return nodes
        cdef list members = list(nodes)
        cdef NodeGroup group = blank_group(self, len(members))
        idle_store(self)
        for i in range(len(members)):
            group.rows[i] = member_row(self, members[i], "a member of the group")
        return seal(group, len(members))

    @property
    def roots(self):
        """The nodes without a parent, in the order in which they became roots."""
        return children_of(self, None)

    def find(self, path):
        """The first node that a name, or a path such as "arm/elbow", leads to; None if there is none.

        A path may start at any depth; a leading "/" makes it start at a root.
        """
        return _traversal.find(self.roots, as_name(path))

    def find_all(self, name):
        """Every node with this name, parents first."""
        return _traversal.find_all(self.roots, as_name(name))

    def format_tree(self):
        """The hierarchy as text, a line for each node."""
        return _traversal.format_tree(self.roots)

    def __len__(self):
        return self.store.live

    def __bool__(self):
        # An empty scene is still a scene: `scene or Scene()` must not swap it for another.
        return True

    def __iter__(self):
        return _walk(subtree(self, None))

    def __contains__(self, node):
        return type(node) is Node and (<Node>node).owner is self and (<Node>node).row != 0

    def __repr__(self):
        return f"<Scene of {self.store.live} nodes>"

    def __reduce__(self):
        return saving.reduce_scene(self)

    def __deepcopy__(self, memo):
        return saving.deep_copy(self, memo)

    def __setstate__(self, state):
        saving.restore_data(self, state)
