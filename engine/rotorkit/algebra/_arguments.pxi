# From Python arguments to C values: TypeError for the wrong kind, ValueError for a wrong value or length.

cdef tuple FALSE_SEQUENCE_TYPES = (str, bytes, bytearray, Rotor3, Versor3)

cdef object last_seq = "xyz"
cdef convert.euler_order last_order = convert.euler_order(0, 1, 2, False)


cdef inline bint is_sequence(object value) noexcept:
    return PySequence_Check(value) and not isinstance(value, FALSE_SEQUENCE_TYPES)


cdef inline double as_item(object value, str name) except? -1:
    if PyFloat_CheckExact(value) or PyLong_CheckExact(value):
        return as_number(value, name)
    return as_other_number(value, f"each part of {name}")


cdef int read_numbers(object value, double* numbers, Py_ssize_t count, str name) except -1:
    cdef Py_ssize_t i
    if type(value) is tuple and len(<tuple>value) == count:
        for i in range(count):
            numbers[i] = as_item(<object>PyTuple_GET_ITEM(value, i), name)
        return 0
    if not is_sequence(value):
        raise TypeError(f"{name} must be a sequence of {count} numbers, not {kind_of(value)}")
    if cnp.PyArray_Check(value) and value.ndim != 1:
        raise ValueError(f"{name} must have shape ({count},), not {value.shape}")
    if len(value) != count:
        raise ValueError(f"{name} must have {count} numbers, not {len(value)}")
    for i in range(count):
        numbers[i] = as_item(value[i], name)
    return 0


cdef inline vec as_three_numbers(object value, str name) except *:
    cdef double numbers[3]
    if type(value) is Vec3:
        return (<Vec3>value).v
    read_numbers(value, numbers, 3, name)
    return vec(numbers[0], numbers[1], numbers[2])


cdef inline vec finite(vec v, str name) except *:
    if not (isfinite(v.x) and isfinite(v.y) and isfinite(v.z)):
        raise ValueError(f"{name} must be finite, not {vec_parts(v)}")
    return v


cdef int refuse_direction(vec v, str name) except -1:
    finite(v, name)
    raise ValueError(f"{name} is zero, so it has no direction")


cdef inline vec normalized(vec v, str name) except *:
    cdef vec result = vectors.direction(v)
    # The first test settles all ordinary sizes without waiting for the root and the division.
    if not 0 < vectors.dot(v, v) < INFINITY and not isfinite(result.x + result.y + result.z):
        refuse_direction(v, name)
    return result


cdef inline vec as_vector(object value, str name) except *:
    if type(value) is Vec3:
        return (<Vec3>value).v
    if type(value) is Bivector3:
        raise TypeError(f"{name} must be a vector, not a Bivector3; its dual() is the plane's normal")
    return as_three_numbers(value, name)


cdef vec as_finite_vector(object value, str name) except *:
    return finite(as_vector(value, name), name)


cdef inline vec as_direction(object value, str name) except *:
    return normalized(as_vector(value, name), name)


cdef vec as_bivector(object value, str name) except *:
    if type(value) is Bivector3:
        return (<Bivector3>value).v
    if type(value) is Vec3:
        raise TypeError(f"{name} must be a bivector, not a Vec3; its dual() is the plane about that axis")
    return as_three_numbers(value, name)


cdef inline rot as_rotor(object value, str name) except *:
    # Four bare numbers are refused: they could as well be a quaternion, whose order and signs differ.
    if type(value) is not Rotor3:
        raise TypeError(
            f"{name} must be a Rotor3, not {kind_of(value)}; "
            "build one with Rotor3(s, yz, zx, xy) or Rotor3.from_quat(q)")
    return (<Rotor3>value).r


cdef inline rot normalized_rotor(rot r, str name) except *:
    cdef rot result = f.unit(r)
    if result.s != result.s:
        if r.s == 0 and vectors.length(r.b) == 0:
            raise ValueError(f"{name} is zero, so it is no rotation")
        raise ValueError(f"{name} must be finite, but holds NaN or infinity")
    return result


cdef inline bint is_plain_array(object value, int ndim) noexcept:
    # Contiguous float64 of shape (3,) or (3, 3), which can be read in place.
    if not cnp.PyArray_CheckExact(value):
        return False
    cdef cnp.ndarray array = <cnp.ndarray>value
    return (
        cnp.PyArray_TYPE(array) == cnp.NPY_FLOAT64 and cnp.PyArray_ISCARRAY_RO(array)
        and cnp.PyArray_NDIM(array) == ndim
        and cnp.PyArray_DIM(array, 0) == cnp.PyArray_DIM(array, ndim - 1) == 3)


cdef object to_plain_matrix(object value):
    value = np.array(real_array(value, "the matrix"), np.float64, order="C")
    if not is_plain_array(value, 2):
        raise ValueError(
            f"the matrix must have shape (3, 3), not {value.shape}; Transform.from_matrix takes (4, 4)")
    return value


cdef inline mat as_matrix(object value) except *:
    if not is_plain_array(value, 2):
        value = to_plain_matrix(value)
    return vectors.load_matrix(strided(<double*>cnp.PyArray_DATA(<cnp.ndarray>value), 0))


cdef inline convert.euler_order as_euler_order(object seq) except *:
    # A program mostly passes one literal again and again.
    global last_seq, last_order
    if seq is not last_seq:
        first, second, third, intrinsic = euler_order(seq)
        last_order, last_seq = convert.euler_order(first, second, third, intrinsic), seq
    return last_order
