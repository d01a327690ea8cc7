# From nodes to rows and back.

# Passed to the constructors of handles, which only a scene may call.
cdef object MADE_BY_SCENE = object()


cdef str label(Scene scene, int row):
    return f"node {quoted(scene.names[row])}" if row in scene.names else "an unnamed node"


cdef str label_of(Node node):
    return f"node {quoted(node.last_name)}" if node.last_name else label(node.owner, node.row)


cdef object about(Node node, object error):
    # The same complaint about an argument, saying whose it was.
    if type(error) not in (TypeError, ValueError):
        return error
    return type(error)(f"{label_of(node)}: {error}")


cdef int row_of(Node node) except 0:
    idle_store(node.owner)
    if node.row == 0:
        raise ValueError(f"{label_of(node)} has been removed from its scene")
    return node.row


cdef int parent_row(Scene scene, object parent) except -1:
    if parent is None:
        idle_store(scene)
        return 0
    return member_row(scene, parent, "the parent")


cdef int member_row(Scene scene, object node, str name) except 0:
    if type(node) is not Node:
        raise TypeError(f"{name} must be a Node, not {type(node).__name__}")
    if (<Node>node).owner is not scene:
        raise ValueError(f"{name}, {label_of(node)}, belongs to another scene")
    return row_of(node)


cdef inline Node blank_node(Scene scene):
    cdef Node node = Node.__new__(Node, MADE_BY_SCENE)
    node.owner = scene
    return node


cdef inline Node bind(Node blank, int row):
    # The row's one handle, which `blank` becomes if there is none. It is made beforehand because making
    # it may run other code. None for row 0.
    cdef PyObject** handles = blank.owner.store.handles
    if row == 0:
        return None
    if handles[row] == NULL:
        blank.row = row
        handles[row] = <PyObject*>blank
    return <Node>handles[row]


cdef tuple children_of(Scene scene, Node parent):
    # Of None, the roots.
    children = []
    cdef Node child = blank_node(scene)
    cdef int row = parent_row(scene, parent)
    child = bind(child, scene.store.links[row].first_child)
    while child is not None:
        children.append(child)
        blank = blank_node(scene)
        row = row_of(child)
        child = bind(blank, scene.store.links[row].next)
    return tuple(children)
