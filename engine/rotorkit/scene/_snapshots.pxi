# What _saving.py needs from the rows. A node's number is its place in a parents-first walk of its scene.

cdef object saving


def save_with(module):
    """Names the module that pickles scenes and their handles. It imports this one."""
    global saving
    saving = module


def rows_of(NodeGroup group not None):
    """Where a group's nodes are stored just now."""
    rows = np.empty(group.count, np.intc)
    memcpy(data_of(rows), living_rows(group), group.count * sizeof(int))
    return rows


cdef object numbers_by_row(Scene scene):
    # Kept until the tree changes, since pickling asks once for each handle. Row 0 has the number -1.
    while scene.numbering is None or scene.numbering[0] != scene.shape_changes:
        changes = scene.shape_changes
        rows = rows_of(subtree(scene, None))
        numbers = np.full(scene.store.used, -1, np.intc)
        numbers[rows] = np.arange(len(rows))
        scene.numbering = changes, numbers
    return scene.numbering[1]


def numbers_of(NodeGroup group not None):
    """The numbers of a group's nodes; -1 for a removed one."""
    while True:  # until no other thread has changed the tree meanwhile
        changes = group.owner.shape_changes
        numbers, rows = numbers_by_row(group.owner), rows_of(group)
        if changes == group.owner.shape_changes:
            return numbers[rows].tolist()


def snapshot(Scene scene not None):
    """A group of all nodes by number, their parents' numbers, and their names and data by number."""
    cdef NodeGroup group
    while True:
        changes = scene.shape_changes
        group, numbers = subtree(scene, None), numbers_by_row(scene)
        parent_rows, names, data = np.empty(group.count, np.intc), scene.names.copy(), scene.data.copy()
        idle_store(scene)
        if changes == scene.shape_changes:
            break
    for i in range(group.count):
        (<int*>data_of(parent_rows))[i] = scene.store.marks[group.rows[i]].parent
    names = {int(numbers[row]): name for row, name in names.items()}
    data = {int(numbers[row]): value for row, value in data.items()}
    return group, numbers[parent_rows].tolist(), names, data


def restored_node(Scene scene not None, Py_ssize_t number):
    """The node with this number in a scene that one add_many has just filled."""
    cdef Node blank = blank_node(scene)
    if not 0 <= number < idle_store(scene).live or scene.removals:
        raise ValueError(f"the saved scene has no node number {number}")
    return bind(blank, number + 1)


def removed_node(Scene scene not None):
    """A handle that acts as one whose node has been removed."""
    return blank_node(scene)


def restored_group(Scene scene not None, list numbers not None):
    """The same for a group. The number -1 stands for a removed node."""
    cdef NodeGroup group = blank_group(scene, len(numbers))
    cdef Py_ssize_t place, number
    for place in range(len(numbers)):
        number = numbers[place]
        if not -1 <= number < idle_store(scene).live or scene.removals:
            raise ValueError(f"the saved scene has no node number {number}")
        group.rows[place] = number + 1
    return seal(group, len(numbers))


def skip_to_last_stamps(Scene scene not None):
    """For tests: age the scene until the stamps of its removals are about to wrap."""
    idle_store(scene)
    scene.removals = scene.stamps_from + LAST_STAMP - 2


def skip_to_last_epochs(Scene scene not None):
    """For tests: age the scene until its epoch counter is about to wrap."""
    idle_store(scene).epoch = LAST_EPOCH - 2
    scene.store.written = True
