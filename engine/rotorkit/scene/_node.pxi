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


cdef int into_frame(Node node, int frame, vec* point, vec* directions, int count) except -1:
    cdef int flat = undo_frames(&node.owner.store, frame, point, directions, count)
    if flat:
        scale = tuple(new_vec3(read_vector(scale_of(&node.owner.store, flat))))
        raise ValueError(
            f"{label_of(node)} cannot be reached from world space: "
            f"{label(node.owner, flat)} has the scale {scale}, which cannot be undone")
    return 0


cdef vec finite_result(Node node, vec v) except *:
    if not (isfinite(v.x) and isfinite(v.y) and isfinite(v.z)):
        raise ValueError(f"{label_of(node)}: the result is too large to be finite")
    return v


cdef int place_in_world(Node node, int row, vec point) except -1:
    into_frame(node, node.owner.store.marks[row].parent, &point, NULL, 0)
    write_position(&node.owner.store, row, finite_result(node, point))
    return 0


cdef rot turned_in_world(Store* store, int row, rot turn) except *:
    # The sandwich carries the turn's plane from world space into the parent's.
    cdef Attitude above = current_attitude(store, store.marks[row].parent)
    turn = f.mirrored(f.nested(f.reverse(above.rotor), turn), above.signs)
    return f.product(turn, read_rotor(rotor_of(store, row)))


cdef rot local_rotor(Attitude above, rot world_rotor) noexcept:
    return f.mirrored(f.product(f.reverse(above.rotor), world_rotor), above.signs)


cdef object world_axis(Node node, int axis, double sign):
    cdef int row = row_of(node)
    cdef affine world = current_world(&node.owner.store, row)
    cdef vec column = world.x if axis == 0 else world.y if axis == 1 else world.z
    cdef Attitude at
    if vectors.length(column) == 0:
        at = current_attitude(&node.owner.store, row)
        column = f.sandwich(at.rotor, vectors.stretched(at.signs, vec(axis == 0, axis == 1, axis == 2)))
    return new_vec3(vectors.times(vectors.direction(column), sign))


cdef int movable_under(Node node, object parent) except -1:
    cdef int above = parent_row(node.owner, parent), row = row_of(node)
    if is_within(&node.owner.store, above, row):
        place = "itself" if above == row else f"its descendant, {label_of(parent)}"
        raise ValueError(f"{label_of(node)} cannot be put under {place}")
    return above


cdef Pose pose_under(Node node, int above) except *:
    # The local pose that would keep the node's world matrix.
    cdef Store* store = &node.owner.store
    cdef Attitude ours = current_attitude(store, node.row), theirs = current_attitude(store, above)
    cdef affine world = current_world(store, node.row)
    cdef vec columns[3]
    cdef Pose guess
    columns[0], columns[1], columns[2], guess.position = world.x, world.y, world.z, world.origin
    guess.rotor, guess.scale = local_rotor(theirs, ours.rotor), vectors.stretched(ours.signs, theirs.signs)
    into_frame(node, above, &guess.position, columns, 3)
    finite_result(node, guess.position)
    return fit_pose(columns, guess, f"keeping the world matrix of {label_of(node)}")


cdef void remove_subtree(Scene scene, int top, list released) except *:
    # Leaves first. Data goes to `released`, as letting go of it may run any code.
    cdef Store* store = &scene.store
    cdef int row = top, parent
    cdef Node handle
    scene.removals += 1
    scene.shape_changes += 1
    while True:
        while store.links[row].first_child:
            row = store.links[row].first_child
        name = scene.names.pop(row, None) if scene.names else None
        if scene.data and row in scene.data:
            released.append(scene.data.pop(row))
        if store.handles[row] != NULL:
            handle = <Node>store.handles[row]
            handle.row, handle.last_name = 0, name
            store.handles[row] = NULL
        parent = store.marks[row].parent
        free_row(store, row)
        if row == top:
            return
        row = parent


@cython.final
@cython.no_gc_clear
cdef class Node:
    """A place in a Scene, made by Scene.add. Once it is removed, using it raises ValueError."""

    def __cinit__(self, token=None):
        if token is not MADE_BY_SCENE:
            raise TypeError("nodes are made by Scene.add and Scene.add_many")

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
        place_in_world(self, row_of(self), point)

    @property
    def world_rotor(self):
        """The product of the rotors down the chain, each reflected by the mirrors above it. Can be set."""
        cdef int row = row_of(self)
        return new_rotor3(current_attitude(&self.owner.store, row).rotor)

    @world_rotor.setter
    def world_rotor(self, value):
        cdef rot rotor = rotor_for(self, value, "world_rotor")
        cdef int row = row_of(self)
        cdef Store* store = &self.owner.store
        write_rotor(store, row, local_rotor(current_attitude(store, store.marks[row].parent), rotor))

    @property
    def world_scale(self):
        """The lengths of the world matrix's columns, with the signs of the scales down the chain."""
        cdef int row = row_of(self)
        cdef vec signs = current_attitude(&self.owner.store, row).signs
        cdef affine world = current_world(&self.owner.store, row)
        cdef vec sizes = vec(vectors.length(world.x), vectors.length(world.y), vectors.length(world.z))
        return new_vec3(vectors.stretched(signs, sizes))

    @property
    def world_matrix(self):
        """A copy of the exact (4, 4) product down the chain, shear included."""
        cdef int row = row_of(self)
        return affine_array(current_world(&self.owner.store, row))

    @property
    def forward(self):
        """The unit direction of its -z axis, in world space."""
        return world_axis(self, 2, -1)

    @property
    def up(self):
        """The unit direction of its y axis, in world space."""
        return world_axis(self, 1, 1)

    @property
    def right(self):
        """The unit direction of its x axis, in world space."""
        return world_axis(self, 0, 1)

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
        cdef int row = row_of(self)
        cdef Store* store = &self.owner.store
        if given_in == LOCAL:
            write_rotor(store, row, f.product(read_rotor(rotor_of(store, row)), turn))
        elif given_in == PARENT:
            write_rotor(store, row, f.product(turn, read_rotor(rotor_of(store, row))))
        else:
            write_rotor(store, row, turned_in_world(store, row, turn))

    def translate(self, v, space="local"):
        """Move it by a vector given in "local", "parent" or "world" space.

        A local step goes along its own axes, in the parent's units: its own size does not lengthen it.
        """
        cdef vec step = vector_for(self, v, "v")
        cdef Space given_in = as_space(space)
        cdef int row = row_of(self)
        cdef Store* store = &self.owner.store
        if given_in == LOCAL:
            step = vectors.stretched(step, signs_of(read_vector(scale_of(store, row))))
            step = f.sandwich(read_rotor(rotor_of(store, row)), step)
        elif given_in == WORLD:
            into_frame(self, store.marks[row].parent, NULL, &step, 1)
        cdef vec position = vectors.add(read_vector(position_of(store, row)), step)
        write_position(store, row, finite_result(self, position))

    def rotate_around(self, point, rotor):
        """Carry it round a world point by a world-space rotor, turning it as well."""
        cdef vec pivot = vector_for(self, point, "point")
        cdef rot turn = rotor_for(self, rotor, "rotor")
        cdef int row = row_of(self)
        cdef Store* store = &self.owner.store
        cdef vec arm = vectors.subtract(current_world(store, row).origin, pivot)
        cdef rot turned = turned_in_world(store, row, turn)
        place_in_world(self, row, vectors.add(pivot, f.sandwich(turn, arm)))
        write_rotor(store, row, turned)

    def look_at(self, point, up=(0, 1, 0)):
        """Turn `forward` to a world point, with `up` nearest the given world direction.

        Its own position is no direction, and leaves the rotor as it was.
        """
        cdef vec aim[2]
        aim[0] = vector_for(self, point, "point")
        aim[1] = vector_for(self, up, "up")
        if vectors.length(aim[1]) == 0:
            raise ValueError(f"{label_of(self)}: up is zero, so it has no direction")
        cdef int row = row_of(self)
        cdef Store* store = &self.owner.store
        cdef vec signs = signs_of(read_vector(scale_of(store, row)))
        aim[0] = vectors.subtract(aim[0], current_world(store, row).origin)
        if vectors.length(aim[0]) == 0:
            return
        into_frame(self, store.marks[row].parent, NULL, aim, 2)
        write_rotor(store, row, looking(
            finite_result(self, vectors.times(vectors.direction(aim[0]), signs.z)),
            finite_result(self, vectors.times(vectors.direction(aim[1]), signs.y))))

    def to_world(self, p):
        """A point of its own space, in world space."""
        cdef vec point = as_vector(p, "p")
        cdef int row = row_of(self)
        return new_vec3(map_point(current_world(&self.owner.store, row), point))

    def to_local(self, p):
        """A point of world space, in its own. Fails if it or an ancestor has a zero scale."""
        cdef vec point = as_vector(p, "p")
        into_frame(self, row_of(self), &point, NULL, 0)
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
            pose = pose_under(self, above)
            above = movable_under(self, parent)  # the fit ran Python code
            write_pose(store, self.row, pose)
        detach(store, self.row)
        attach(store, self.row, above)
        self.owner.shape_changes += 1

    def remove(self):
        """Remove it and everything below it from the scene."""
        released = []
        remove_subtree(self.owner, row_of(self), released)

    def walk(self):
        """Iterate over it and everything below it, parents first."""
        return _traversal.walk((self,))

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
        return f"<Node {self.name!r}>" if self.row else f"<Node {self.last_name or ''!r}, removed>"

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
