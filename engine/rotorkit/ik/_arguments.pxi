# Arguments that are one value for all rows, or one for each.

cdef enum:
    ONE_NODE = -1  # in place of a group's size


cdef inline double number_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return values.first[i * values.stride]


cdef inline vec vector_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return load_vec(strided(values.first + i * values.stride, 0), 0)


cdef inline rot rotor_at(const Values* values, Py_ssize_t i) noexcept nogil:
    return f.unit(f.load_rot(strided(values.first + i * values.stride, 0)))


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
        if not (isfinite(v.x) and isfinite(v.y) and isfinite(v.z)):
            raise ValueError(f"{entry(values, name, i)} must be finite, not {(v.x, v.y, v.z)}")
        if is_direction and v.x == v.y == v.z == 0:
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
