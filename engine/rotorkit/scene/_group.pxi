cdef enum Column:
    POSITIONS
    ROTORS
    SCALES


cdef inline double* column_in(Store* store, Column column) noexcept:
    return store.rotors if column == ROTORS else store.positions if column == POSITIONS else store.scales


cdef inline void* data_of(cnp.ndarray array) noexcept:
    return cnp.PyArray_DATA(array)


cdef object read_column(NodeGroup group, Column column):
    cdef Py_ssize_t i, k, width = 4 if column == ROTORS else 3
    array = np.empty((group.count, width))
    cdef double* out = <double*>data_of(array)
    cdef const int* rows = checked_rows(group)
    cdef const double* source = column_in(&group.owner.store, column)
    for i in range(group.count):
        for k in range(width):
            out[i * width + k] = source[rows[i] * width + k]
    # Writing to a copy would be lost without a word, so it is made to raise.
    array.flags.writeable = False
    return array


cdef cnp.ndarray as_rows(NodeGroup group, object values, str name, int width, bint allows_uniform):
    # Contiguous float64: one row for each node, or a single row for all.
    array = real_array(values, name)
    if allows_uniform and array.shape in ((), (group.count, 1)):
        array = np.broadcast_to(array, array.shape[:1] + (width,))
    if array.shape not in ((width,), (group.count, width)) and not (group.count == 0 == array.size):
        uniform = f", or ({group.count}, 1) or one number if uniform" if allows_uniform else ""
        raise ValueError(
            f"{name} must have shape ({group.count}, {width}) or ({width},){uniform}, not {array.shape}")
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_IN_ARRAY)


cdef inline Py_ssize_t stride_of(cnp.ndarray rows) noexcept:
    return cnp.PyArray_DIM(rows, 1) if cnp.PyArray_NDIM(rows) == 2 else 0


cdef object refused_row(NodeGroup group, object array, str name, bint refuses_zero):
    rows = np.atleast_2d(array)
    i = int(np.argmin(np.isfinite(rows).all(axis=1) & (rows.any(axis=1) | (not refuses_zero))))
    return ValueError(
        f"{name}[{i}], for {label_of(group[i])}, must be finite{' and not zero' if refuses_zero else ''}, "
        f"not {tuple(rows[i].tolist())}")


cdef int write_vectors(NodeGroup group, Column column, object values, str name) except -1:
    cdef cnp.ndarray array = as_rows(group, values, name, 3, column == SCALES)
    if group.count and not np.isfinite(array).all():
        raise refused_row(group, array, name, False)
    cdef bint scaled = column == SCALES and (array != 1).any()
    cdef const double* source = <double*>data_of(array)
    cdef Py_ssize_t i, stride = stride_of(array)
    cdef const int* rows = checked_rows(group)
    cdef Store* store = &group.owner.store
    cdef double* target = column_in(store, column)
    store.has_scales |= scaled
    for i in range(group.count):
        memcpy(target + 3 * <Py_ssize_t>rows[i], source + i * stride, 3 * sizeof(double))
        touch(store, rows[i])
    return 0


cdef cnp.ndarray matrices_target(NodeGroup group, object out, int type_number):
    # `out` itself if the loops can fill it, and otherwise an array to copy to it afterwards.
    cdef cnp.npy_intp[3] shape = [group.count, 4, 4]
    if out is not None:
        if not cnp.PyArray_Check(out) or cnp.PyArray_TYPE(out) != type_number:
            raise TypeError(
                f"out must be an array of {cnp.PyArray_DescrFromType(type_number)}, "
                f"not {getattr(out, 'dtype', type(out).__name__)}")
        if not has_shape(out, shape):
            raise ValueError(f"out must have shape ({group.count}, 4, 4), not {out.shape}")
        if not cnp.PyArray_ISWRITEABLE(out):
            raise ValueError("out is read-only")
        if cnp.PyArray_ISCARRAY(out):
            return out
    return cnp.PyArray_EMPTY(3, shape, type_number, 0)


cdef inline bint has_shape(cnp.ndarray array, cnp.npy_intp* shape) noexcept:
    return cnp.PyArray_NDIM(array) == 3 and cnp.PyArray_CompareLists(cnp.PyArray_DIMS(array), shape, 3)


cdef object delivered(cnp.ndarray target, object out):
    if out is None or out is target:
        return target
    out[...] = target
    return out


cdef NodeGroup subgroup(NodeGroup group, object index):
    cdef cnp.ndarray chosen = np.arange(group.count, dtype=np.intc)[index].copy()
    if cnp.PyArray_NDIM(chosen) != 1:
        raise TypeError("a group takes an integer, a slice, or a flat list of indices or of booleans")
    cdef int i, count = cnp.PyArray_SIZE(chosen)
    cdef NodeGroup part = blank_group(group.owner, count)
    cdef const int* rows = checked_rows(group)
    for i in range(count):
        part.rows[i] = rows[(<int*>data_of(chosen))[i]]
    return seal(part, count)


@cython.final
@cython.no_gc_clear
cdef class NodeGroup:
    """Nodes that are read and written as arrays, made by Scene.add_many and Scene.group.

    An integer index gives a Node; a slice, a list of indices or a mask gives a smaller group.
    Once one of its nodes is removed, using it raises ValueError.
    """

    def __cinit__(self, token=None):
        if token is not MADE_BY_SCENE:
            raise TypeError("groups are made by Scene.add_many and Scene.group")

    def __dealloc__(self):
        PyMem_Free(self.rows)
        drop_route(&self.route)
        drop_plan(&self.plan)
        if self.next_group != NULL:
            (<NodeGroup>self.next_group).previous_group = self.previous_group
        if self.previous_group != NULL:
            (<NodeGroup>self.previous_group).next_group = self.next_group
        elif self.owner is not None:
            self.owner.first_group = self.next_group

    @property
    def scene(self):
        """The scene that its nodes are in."""
        return self.owner

    @property
    def is_alive(self):
        """False once one of its nodes has been removed."""
        return is_whole(self)

    @property
    def positions(self):
        """The (N, 3) local positions, as a read-only copy. Set all rows, or one row for all."""
        return read_column(self, POSITIONS)

    @positions.setter
    def positions(self, values):
        write_vectors(self, POSITIONS, values, "positions")

    @property
    def scales(self):
        """The (N, 3) local scales, as a read-only copy. Set as positions, or to (N, 1) or one number."""
        return read_column(self, SCALES)

    @scales.setter
    def scales(self, values):
        write_vectors(self, SCALES, values, "scales")

    @property
    def rotors(self):
        """The (N, 4) local rotors, as a read-only copy. Set all rows, or one for all; they are normalised."""
        return read_column(self, ROTORS)

    @rotors.setter
    def rotors(self, values):
        cdef cnp.ndarray array = as_rows(self, values, "rotors", 4, False)
        if not store_rotors(self, <double*>data_of(array), stride_of(array)):
            raise refused_row(self, array, "rotors", True)

    def world_positions(self):
        """The (N, 3) origins in world space."""
        array = np.empty((self.count, 3))
        fill_positions(self, <double*>data_of(array))
        return array

    def world_rotors(self):
        """The (N, 4) world rotors."""
        array = np.empty((self.count, 4))
        cdef double* out = <double*>data_of(array)
        cdef const int* rows = checked_rows(self)
        cdef Py_ssize_t i
        for i in range(self.count):
            f.store_rot(strided(out + 4 * i, 0), current_attitude(&self.owner.store, rows[i]).rotor)
        return array

    def world_matrices(self, out=None):
        """The (N, 4, 4) float64 world matrices."""
        cdef cnp.ndarray target = matrices_target(self, out, cnp.NPY_FLOAT64)
        fill_matrices(self, <double*>data_of(target))
        return delivered(target, out)

    def gl_matrices(self, out=None, origin=None):
        """The world matrices as an (N, 4, 4) float32 array whose bytes are column-major mat4s.

        `origin` is subtracted before the cast to float32, so that a world far from zero does not jitter.
        """
        cdef vec shift = vec(0, 0, 0) if origin is None else as_finite_vector(origin, "origin")
        cdef cnp.ndarray target = matrices_target(self, out, cnp.NPY_FLOAT32)
        fill_gl(self, shift, <float*>data_of(target))
        return delivered(target, out)

    def __len__(self):
        return self.count

    def __iter__(self):
        return map(self.__getitem__, range(self.count))

    def __getitem__(self, index):
        if not isinstance(index, (int, np.integer)):
            return subgroup(self, index)
        i = operator.index(index)
        if not -self.count <= i < self.count:
            raise IndexError(f"index {i} is outside a group of {self.count} nodes")
        cdef int place = i % self.count
        cdef Node blank = blank_node(self.owner)
        return bind(blank, checked_rows(self)[place])

    def __repr__(self):
        return f"<NodeGroup of {self.count} nodes>"

    def __copy__(self):
        return self

    def __reduce__(self):
        return saving.reduce_group(self)
