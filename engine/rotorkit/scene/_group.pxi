@cython.final
@cython.no_gc_clear
cdef class NodeGroup:
    """Nodes that are read and written as arrays, made by Scene.add_many and Scene.group.

    An integer index gives a Node; a slice, a list of indices or a mask gives a smaller group; a + b joins
    two. A removed node keeps its place, and reading or writing the whole group then raises ValueError.
    The methods take one value for all nodes or one for each, and act as a loop over the nodes would.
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
        living_rows(self)
        return self.removed == 0

    def alive_mask(self):
        """(N,) booleans: False for the nodes that have been removed."""
        cdef cnp.ndarray mask = np.empty(self.count, np.bool_)
        cdef char* flags = <char*>data_of(mask)
        cdef const int* rows = living_rows(self)
        cdef int i
        for i in range(self.count):
            flags[i] = rows[i] != 0
        return mask

    def alive(self):
        """The group of those of its nodes that have not been removed, in the same order."""
        return self if self.is_alive else survivors(self)

    @property
    def visible(self):
        """The nodes' own (N,) flags, as a read-only copy. Set all, or one for all."""
        return read_only(read_flags(self, HIDDEN))

    @visible.setter
    def visible(self, values):
        write_flags(self, values)

    def world_visible(self):
        """(N,) booleans: False for a node that is hidden, or below one that is."""
        return read_flags(self, UNSEEN)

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
        array = new_rows(self.count, 3)
        fill_positions(self, <double*>data_of(array))
        return array

    def world_rotors(self):
        """The (N, 4) world rotors."""
        array = new_rows(self.count, 4)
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

    def world_scales(self):
        """The (N, 3) world scales."""
        return measure_all(self, WORLD_SCALE)

    def forwards(self):
        """The (N, 3) unit directions of their -z axes, in world space."""
        return measure_all(self, FORWARD)

    def ups(self):
        """The (N, 3) unit directions of their y axes, in world space."""
        return measure_all(self, UP)

    def rights(self):
        """The (N, 3) unit directions of their x axes, in world space."""
        return measure_all(self, RIGHT)

    def to_world(self, points):
        """Points of the nodes' own spaces, in world space."""
        return measure_all(self, TO_WORLD, points)

    def to_local(self, points):
        """Points of world space, in the nodes' own."""
        return measure_all(self, TO_LOCAL, points)

    def set_world_positions(self, points):
        """As setting each node's world_position."""
        rows = vector_rows(self, points, "points")
        move_all(self, PLACE, rows, rows, WORLD)

    def set_world_rotors(self, rotors):
        """As setting each node's world_rotor."""
        rows = rotor_rows(self, rotors, "rotors")
        move_all(self, FACE, rows, rows, WORLD)

    def rotate(self, rotors, space="local"):
        """As Node.rotate."""
        rows = rotor_rows(self, rotors, "rotors")
        move_all(self, ROTATE, rows, rows, as_space(space))

    def translate(self, vectors, space="local"):
        """As Node.translate."""
        rows = vector_rows(self, vectors, "vectors")
        move_all(self, TRANSLATE, rows, rows, as_space(space))

    def rotate_around(self, points, rotors):
        """As Node.rotate_around."""
        move_all(
            self, CARRY_ROUND, vector_rows(self, points, "points"), rotor_rows(self, rotors, "rotors"), WORLD)

    def look_at(self, points, up=(0, 1, 0)):
        """As Node.look_at."""
        move_all(self, AIM, vector_rows(self, points, "points"), vector_rows(self, up, "up"), WORLD)

    def set_parent(self, parent, keep_world=False):
        """As Node.set_parent. `parent` is None, a node, or a group with one for each."""
        reparent_all(self, as_parents(self, parent), keep_world)

    @cython.embedsignature(False)
    def clone(self, parent=...):
        """clone($self, parent=...)\n--\n
        The group of each node's clone. `parent` is as for set_parent; by default the clones are siblings.
        """
        return clone_all(self, None if parent is ... else as_parents(self, parent), parent is ...)

    def remove(self):
        """Remove its nodes and everything below them. Those that are gone already are passed over."""
        remove_all(self)

    def __add__(self, other):
        if type(other) is Node:
            other = (<Node>other).owner.group([other])
        return joined(self, other) if type(other) is NodeGroup else NotImplemented

    def __len__(self):
        return self.count

    def __iter__(self):
        return (node_at(self, place) for place in range(self.count))

    def __getitem__(self, index):
        if not isinstance(index, (int, np.integer)):
            return subgroup(self, index)
        i = operator.index(index)
        if not -self.count <= i < self.count:
            raise IndexError(f"index {i} is outside a group of {self.count} nodes")
        cdef Node node = node_at(self, i % self.count)
        if not node.row:
            raise removed_member(i % self.count)
        return node

    def __repr__(self):
        return f"<NodeGroup of {self.count} nodes>"

    def __copy__(self):
        return self

    def __reduce__(self):
        return saving.reduce_group(self)
