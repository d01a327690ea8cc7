# Not looked up in the module, whose names may be gone before the last node is.
cdef object count_weak_references = weakref.getweakrefcount


@cython.final
@cython.no_gc_clear
cdef class Node:
    """A place in a Scene, made by Scene.add. Once it is removed, using it raises ValueError."""

    def __cinit__(self, token=None):
        if token is not MADE_BY_SCENE:
            raise TypeError("nodes are made by Scene.add and Scene.add_many")

    def __del__(self):
        # A handle is made on demand, but a weak reference to one should last as long as the node.
        if self.row and count_weak_references(self) and self.owner.watched is not None:
            self.owner.watched[id(self)] = self

    def __dealloc__(self):
        if self.row:
            self.owner.store.handles[self.row] = NULL

    @property
    def name(self):
        """Any string; "" by default."""
        cdef int row = row_of(self)
        return self.owner.names.get(row, "")

    @name.setter
    def name(self, value):
        cdef str title = as_name(value)
        cdef int row = row_of(self)
        if title:
            self.owner.names[row] = title
        else:
            self.owner.names.pop(row, None)

    @property
    def data(self):
        """Any object of yours; None by default. It is pickled with the scene."""
        cdef int row = row_of(self)
        return self.owner.data.get(row)

    @data.setter
    def data(self, value):
        cdef int row = row_of(self)
        if value is None:
            self.owner.data.pop(row, None)
        else:
            self.owner.data[row] = value

    @property
    def visible(self):
        """Its own flag, True at first. A hidden node, and all below it, is neither drawn nor hit."""
        cdef int row = row_of(self)
        return is_visible(&self.owner.store, row)

    @visible.setter
    def visible(self, value):
        if not isinstance(value, (int, np.bool_, np.integer)):
            raise TypeError(f"{label_of(self)}: visible must be True or False, not {type(value).__name__}")
        cdef bint visible = value
        set_visible(&self.owner.store, row_of(self), visible)

    @property
    def world_visible(self):
        """False if it, or any node above it, is hidden."""
        cdef int row = row_of(self)
        return is_world_visible(&self.owner.store, row)

    @property
    def position(self):
        """The origin, in the parent's space."""
        cdef int row = row_of(self)
        return new_vec3(read_vector(position_of(&self.owner.store, row)))

    @position.setter
    def position(self, value):
        cdef vec position = vector_for(self, value, "position")
        write_position(&self.owner.store, row_of(self), position)

    @property
    def rotor(self):
        """The attitude, in the parent's space."""
        cdef int row = row_of(self)
        return new_rotor3(read_rotor(rotor_of(&self.owner.store, row)))

    @rotor.setter
    def rotor(self, value):
        cdef rot rotor = rotor_for(self, value, "rotor")
        write_rotor(&self.owner.store, row_of(self), rotor)

    @property
    def scale(self):
        """The factor along each of its own axes; set a number or a vector. A negative one mirrors."""
        cdef int row = row_of(self)
        return new_vec3(read_vector(scale_of(&self.owner.store, row)))

    @scale.setter
    def scale(self, value):
        cdef vec scale
        try:
            scale = as_scale(value)
        except (TypeError, ValueError) as error:
            raise about(self, error) from None
        write_scale(&self.owner.store, row_of(self), scale)

    @property
    def transform(self):
        """Position, rotor and scale as one Transform."""
        cdef int row = row_of(self)
        cdef Pose pose
        pose.position = read_vector(position_of(&self.owner.store, row))
        pose.rotor = read_rotor(rotor_of(&self.owner.store, row))
        pose.scale = read_vector(scale_of(&self.owner.store, row))
        return new_transform(pose)

    @transform.setter
    def transform(self, value):
        cdef Pose pose = as_pose(value, f"{label_of(self)}: transform")
        write_pose(&self.owner.store, row_of(self), pose)

    @property
    def world_position(self):
        """The origin, in world space. Setting it fails below a node with a zero scale."""
        cdef int row = row_of(self)
        return new_vec3(current_world(&self.owner.store, row).origin)

    @world_position.setter
    def world_position(self, value):
        cdef vec point = vector_for(self, value, "world_position")
        place_in_world(self.owner, row_of(self), point)

    @property
    def world_rotor(self):
        """The product of the rotors down the chain, each reflected by the mirrors above it. Can be set."""
        cdef int row = row_of(self)
        return new_rotor3(current_attitude(&self.owner.store, row).rotor)

    @world_rotor.setter
    def world_rotor(self, value):
        cdef rot rotor = rotor_for(self, value, "world_rotor")
        face_in_world(&self.owner.store, row_of(self), rotor)

    @property
    def world_scale(self):
        """The lengths of the world matrix's columns, with the signs of the scales down the chain."""
        return new_vec3(world_scale_of(&self.owner.store, row_of(self)))

    @property
    def world_matrix(self):
        """A copy of the exact (4, 4) product down the chain, shear included."""
        cdef int row = row_of(self)
        return affine_array(current_world(&self.owner.store, row))

    @property
    def forward(self):
        """The unit direction of its -z axis, in world space."""
        return new_vec3(world_axis(&self.owner.store, row_of(self), 2))

    @property
    def up(self):
        """The unit direction of its y axis, in world space."""
        return new_vec3(world_axis(&self.owner.store, row_of(self), 1))

    @property
    def right(self):
        """The unit direction of its x axis, in world space."""
        return new_vec3(world_axis(&self.owner.store, row_of(self), 0))

    @property
    def scene(self):
        """The scene that it was added to."""
        return self.owner

    @property
    def is_alive(self):
        """False once it, or an ancestor, has been removed."""
        return self.row != 0

    @property
    def parent(self):
        """The node above, or None for a root. Setting it is set_parent(parent)."""
        cdef Node blank = blank_node(self.owner)
        cdef int row = row_of(self)
        return bind(blank, self.owner.store.marks[row].parent)

    @parent.setter
    def parent(self, value):
        self.set_parent(value)

    @property
    def children(self):
        """The nodes directly below, in the order in which they were attached."""
        return children_of(self.owner, self)

    @property
    def path(self):
        """The names from its root down, such as "/arm/elbow", as Scene.find takes them."""
        return _traversal.path_of(self)

    def rotate(self, rotor, space="local"):
        """Turn it about its own origin by a rotor given in "local", "parent" or "world" space."""
        cdef rot turn = rotor_for(self, rotor, "rotor")
        cdef Space given_in = as_space(space)
        rotate_row(&self.owner.store, row_of(self), turn, given_in)

    def translate(self, v, space="local"):
        """Move it by a vector given in "local", "parent" or "world" space.

        A local step goes along its own axes, in the parent's units: its own size does not lengthen it.
        """
        cdef vec step = vector_for(self, v, "v")
        cdef Space given_in = as_space(space)
        translate_row(self.owner, row_of(self), step, given_in)

    def rotate_around(self, point, rotor):
        """Carry it round a world point by a world-space rotor, turning it as well."""
        cdef vec pivot = vector_for(self, point, "point")
        cdef rot turn = rotor_for(self, rotor, "rotor")
        carry_round(self.owner, row_of(self), pivot, turn)

    def look_at(self, point, up=(0, 1, 0)):
        """Turn `forward` to a world point, with `up` nearest the given world direction.

        Its own position is no direction, and leaves the rotor as it was.
        """
        cdef vec target = vector_for(self, point, "point"), top = vector_for(self, up, "up")
        aim_row(self.owner, row_of(self), target, top)

    def to_world(self, p):
        """A point of its own space, in world space."""
        cdef vec point = as_vector(p, "p")
        cdef int row = row_of(self)
        return new_vec3(map_point(current_world(&self.owner.store, row), point))

    def to_local(self, p):
        """A point of world space, in its own. Fails if it or an ancestor has a zero scale."""
        cdef vec point = as_vector(p, "p")
        cdef int row = row_of(self)
        into_frame(self.owner, row, row, &point, NULL, 0)
        return new_vec3(point)

    def to_gl(self):
        """The world matrix as the 64 bytes of a column-major float32 mat4."""
        cdef int row = row_of(self)
        return gl_bytes(current_world(&self.owner.store, row))

    def set_parent(self, parent, keep_world=False):
        """Make it the last child of `parent`, or a root for None; under its own parent nothing changes.

        It keeps its local values, or with `keep_world` its world matrix. If that needs shear, it keeps
        its position, takes the nearest fit for the rest and gives a ShearWarning.
        """
        cdef bint keep = keep_world
        cdef Store* store = &self.owner.store
        cdef int above = movable_under(self, parent)
        cdef Pose pose
        if above == store.marks[self.row].parent:
            return
        if keep:
            pose = pose_under(self.owner, self.row, above)
            above = movable_under(self, parent)  # the fit ran Python code
            write_pose(store, self.row, pose)
        move_under(self.owner, self.row, above)

    @cython.embedsignature(False)
    def clone(self, parent=...):
        """clone($self, parent=...)\n--\n
        Copy it and everything below it, as its last sibling, or under `parent`, or for None as a root.

        Local values, names and visibility are copied; `data` is shared.
        """
        cdef Node blank = blank_node(self.owner)
        cdef Store* store = &self.owner.store
        cdef int above = 0 if parent is ... else parent_row(self.owner, parent), row = row_of(self)
        reserve(store, subtree_size(store, row))
        cdef int copy = copy_subtree(self.owner, row)
        attach(store, copy, store.marks[row].parent if parent is ... else above)
        return bind(blank, copy)

    def remove(self):
        """Remove it and everything below it from the scene."""
        released = []
        cdef int row = row_of(self)
        remove_subtree(self.owner, row, next_stamp(self.owner), released)

    def walk(self):
        """Iterate, parents first, over it and those that are below it now and still alive at their turn."""
        return _walk(subtree(self.owner, self))

    def ancestors(self):
        """Iterate from its parent up to its root."""
        return _traversal.ancestors(self)

    def find(self, path):
        """As Scene.find, among the nodes below it; a leading "/" makes a path start at a child."""
        return _traversal.find(self.children, as_name(path))

    def find_all(self, name):
        """Every node below it with this name, parents first."""
        return _traversal.find_all(self.children, as_name(name))

    def format_tree(self):
        """It and everything below it as text, a line for each node."""
        return _traversal.format_tree((self,))

    def __repr__(self):
        if not self.row:
            return f"<Node {quoted(self.last_name or '')}, removed>"
        return f"<Node {quoted(self.name)}>"

    def __copy__(self):
        return self

    def __reduce__(self):
        return saving.reduce_node(self)


cdef inline vec vector_for(Node node, object value, str name) except *:
    try:
        return as_finite_vector(value, name)
    except (TypeError, ValueError) as error:
        raise about(node, error) from None


cdef inline rot rotor_for(Node node, object value, str name) except *:
    if type(value) is Rotor3:
        return (<Rotor3>value).r
    return as_rotor(value, f"{label_of(node)}: {name}")
