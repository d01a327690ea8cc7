# Arguments that are one node or a group, and one value or one for each row.

cdef enum:
    ONE_NODE = -1  # in place of a group's size

cdef struct Values:
    const double* first  # NULL for an argument that was left out
    Py_ssize_t stride  # 0 if one value serves all rows
    double single[4]


cdef inline double number_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return values.first[i * values.stride]


cdef inline vec vector_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return load_vec(strided(<double*>values.first + i * values.stride, 0), 0)


cdef inline rot rotor_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return f.unit(f.load_rot(strided(<double*>values.first + i * values.stride, 0)))


cdef object read_array(Values* values, object given, str name, int count, tuple one):
    # Like the three below, it returns what must be kept alive while `values` is in use.
    array = real_array(given, name)
    if array.shape != one and array.shape != (count, *one) and not count == 0 == array.size:
        alone = f"have shape {one}" if one else "be one number"
        raise ValueError(f"{name} must {alone} or have shape {(count, *one)}, not {array.shape}")
    cdef cnp.ndarray rows = cnp.PyArray_FROM_OTF(array, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_IN_ARRAY)
    values.first = <double*>cnp.PyArray_DATA(rows)
    values.stride = 0 if array.shape == one else one[0] if one else 1
    return rows


cdef inline int rows_in(const Values* values, int count) noexcept:
    return count if values.stride else 1


cdef inline str entry(const Values* values, str name, int i):
    return f"{name}[{i}]" if values.stride else name


cdef object read_vectors(Values* values, object given, str name, int count, bint is_direction):
    cdef vec v
    cdef int i
    rows = None
    if count == ONE_NODE or type(given) is Vec3 or type(given) is Bivector3:
        store_vec(strided(values.single, 0), 0, as_vector(given, name))
        values.first, values.stride = values.single, 0
    else:
        rows = read_array(values, given, name, count, (3,))
    for i in range(rows_in(values, count)):
        v = vector_at(values, i)
        if not is_finite(v):
            raise ValueError(f"{entry(values, name, i)} must be finite, not {(v.x, v.y, v.z)}")
        if is_direction and is_zero(v):
            raise ValueError(f"{entry(values, name, i)} is zero, so it has no direction")
    return rows


cdef object read_amounts(Values* values, object given, str name, int count, double most):
    cdef int i
    rows = None
    if count == ONE_NODE or is_number(given):
        values.single[0] = as_number(given, name)
        values.first, values.stride = values.single, 0
    else:
        rows = read_array(values, given, name, count, ())
    for i in range(rows_in(values, count)):
        if not 0 <= number_at(values, i) <= most:
            allowed = f"from 0 to {most:g}" if isfinite(most) else "0 or more"
            raise ValueError(f"{entry(values, name, i)} must be {allowed}, not {number_at(values, i)}")
    return rows


cdef object read_rotors(Values* values, object given, str name, int count):
    cdef int i
    if count == ONE_NODE or type(given) is Rotor3:
        f.store_rot(strided(values.single, 0), as_rotor(given, name))
        values.first, values.stride = values.single, 0
        return None
    rows = read_array(values, given, name, count, (4,))
    for i in range(rows_in(values, count)):
        if not isfinite(rotor_at(values, i).s):
            raise ValueError(f"{entry(values, name, i)} must be finite and not zero")
    return rows


cdef inline int size_of(object nodes, str name) except -2:
    if type(nodes) is Node:
        return ONE_NODE
    if type(nodes) is NodeGroup:
        return (<NodeGroup>nodes).count
    raise TypeError(f"{name} must be a Node or a NodeGroup, not {kind_of(nodes)}")


cdef inline Scene scene_of(object nodes):
    return (<Node>nodes).owner if type(nodes) is Node else (<NodeGroup>nodes).owner


cdef int check_alike(object nodes, str name, object first, str first_name) except -1:
    cdef int size = size_of(nodes, name), wanted = size_of(first, first_name)
    if type(nodes) is not type(first):
        raise TypeError(f"{name} must be a {kind_of(first)}, as {first_name} is, not a {kind_of(nodes)}")
    if size != wanted:
        raise ValueError(f"{name} has {size} nodes, but {first_name} has {wanted}")
    if scene_of(nodes) is not scene_of(first):
        raise ValueError(f"{name} and {first_name} belong to different scenes")
    return 0


cdef inline const int* rows_of(object nodes) except NULL:
    # This may wait for another thread, which may then remove what an earlier call has checked.
    if type(nodes) is Node:
        row_of(<Node>nodes)
        return &(<Node>nodes).row
    return checked_rows(<NodeGroup>nodes)


cdef int find_rows(tuple joints, const int** rows) except -1:
    # Joints that are alike. Once this returns, only plain C may run until the rows are done with.
    cdef Scene scene = scene_of(joints[0])
    cdef Py_ssize_t j
    cdef int i
    cdef uint64_t removals
    while True:
        removals = scene.removals
        for j in range(len(joints)):
            rows[j] = rows_of(joints[j])
        if scene.removals == removals:
            break
    cdef int count = size_of(joints[0], "nodes")
    for j in range(1, len(joints)):
        for i in range(1 if count == ONE_NODE else count):
            if not is_below(&scene.store, rows[j][i], rows[j - 1][i]):
                raise no_chain(joints[j - 1], joints[j], i)
    return 0


cdef object no_chain(object above, object below, int i):
    if type(above) is Node:
        return ValueError(f"the nodes are no chain: {below!r} is not below {above!r}")
    return ValueError(f"the nodes of row {i} are no chain: {below[i]!r} is not below {above[i]!r}")
