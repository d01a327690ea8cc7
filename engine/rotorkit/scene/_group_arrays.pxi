# A group's values as arrays: what may be given, and what is handed out.

cdef enum Column:
    POSITIONS
    ROTORS
    SCALES


cdef inline double* column_in(Store* store, Column column) noexcept:
    return store.rotors if column == ROTORS else store.positions if column == POSITIONS else store.scales


cdef inline void* data_of(cnp.ndarray array) noexcept:
    return cnp.PyArray_DATA(array)


cdef cnp.ndarray new_rows(Py_ssize_t count, Py_ssize_t width):
    cdef cnp.npy_intp[2] shape = [count, width]
    return cnp.PyArray_SimpleNew(2, shape, cnp.NPY_FLOAT64)


cdef object read_column(NodeGroup group, Column column):
    cdef Py_ssize_t i, k, width = 4 if column == ROTORS else 3
    array = new_rows(group.count, width)
    cdef double* out = <double*>data_of(array)
    cdef const int* rows = checked_rows(group)
    cdef const double* source = column_in(&group.owner.store, column)
    for i in range(group.count):
        for k in range(width):
            out[i * width + k] = source[rows[i] * width + k]
    return read_only(array)


cdef inline bint has_plain_rows(object values, int count, int width) noexcept:
    if not cnp.PyArray_Check(values):
        return False
    cdef cnp.ndarray array = <cnp.ndarray>values
    return (
        cnp.PyArray_TYPE(array) == cnp.NPY_FLOAT64 and cnp.PyArray_ISCARRAY_RO(array)
        and cnp.PyArray_NDIM(array) == 2 and cnp.PyArray_DIM(array, 0) == count
        and cnp.PyArray_DIM(array, 1) == width)


cdef cnp.ndarray one_row(vec v):
    cdef cnp.npy_intp width = 3
    cdef cnp.ndarray row = cnp.PyArray_SimpleNew(1, &width, cnp.NPY_FLOAT64)
    vectors.store_vec(strided(<double*>data_of(row), 0), 0, v)
    return row


cdef cnp.ndarray as_rows(NodeGroup group, object values, str name, int width, bint allows_uniform):
    # Contiguous float64: one row for each node, or a single row for all.
    if has_plain_rows(values, group.count, width):
        return values
    if width == 3 and type(values) is Vec3:
        return one_row((<Vec3>values).v)
    array = real_array(values, name)
    if allows_uniform and array.shape in ((), (group.count, 1)):
        array = cnp.PyArray_Repeat(array, width, 1) if array.ndim else np.full(width, array)
    if array.shape not in ((width,), (group.count, width)) and not (group.count == 0 == array.size):
        uniform = f", or ({group.count}, 1) or one number if uniform" if allows_uniform else ""
        raise ValueError(
            f"{name} must have shape ({group.count}, {width}) or ({width},){uniform}, not {array.shape}")
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_IN_ARRAY)


cdef inline Py_ssize_t stride_of(cnp.ndarray rows) noexcept:
    return cnp.PyArray_DIM(rows, 1) if cnp.PyArray_NDIM(rows) == 2 else 0


cdef object refused_row(NodeGroup group, object array, str name, bint refuses_zero):
    rows = np.atleast_2d(np.asarray(array))
    i = int(np.argmin(np.isfinite(rows).all(axis=1) & (rows.any(axis=1) | (not refuses_zero))))
    return ValueError(
        f"{name}[{i}], for {label_of(group[i])}, must be finite{' and not zero' if refuses_zero else ''}, "
        f"not {tuple(rows[i].tolist())}")


cdef int write_vectors(NodeGroup group, Column column, object values, str name) except -1:
    cdef cnp.ndarray array = vector_rows(group, values, name, column == SCALES)
    cdef const double* source = <double*>data_of(array)
    cdef Py_ssize_t i, stride = stride_of(array)
    cdef const int* rows = checked_rows(group)
    cdef Store* store = &group.owner.store
    cdef double* target = column_in(store, column)
    if column == SCALES and not store.has_scales:
        for i in range(cnp.PyArray_SIZE(array)):
            store.has_scales |= source[i] != 1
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


cdef cnp.ndarray vector_rows(NodeGroup group, object values, str name, bint allows_uniform=False):
    cdef cnp.ndarray array = as_rows(group, values, name, 3, allows_uniform)
    cdef const double* numbers = <double*>data_of(array)
    cdef Py_ssize_t i
    cdef bint finite = True
    for i in range(cnp.PyArray_SIZE(array)):
        finite &= numbers[i] - numbers[i] == 0
    if group.count and not finite:
        raise refused_row(group, array, name, False)
    return array


cdef cnp.ndarray rotor_rows(NodeGroup group, object values, str name):
    cdef cnp.ndarray array = as_rows(group, values, name, 4, False)
    cdef int count = group.count if stride_of(array) else min(group.count, 1)
    if count and not loops_for(count).can_normalize(<double*>data_of(array), stride_of(array), count):
        raise refused_row(group, array, name, True)
    return array


cdef int write_flags(NodeGroup group, object values) except -1:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "biu":
        raise TypeError(f"visible must hold True or False, not {array.dtype}")
    if array.shape not in ((), (group.count,)):
        raise ValueError(f"visible must be one flag or {group.count}, not of shape {array.shape}")
    cdef cnp.ndarray flags = cnp.PyArray_FROM_OTF(
        array, cnp.NPY_BOOL, cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_FORCECAST)
    cdef const int* rows = checked_rows(group)
    cdef int i, step = cnp.PyArray_NDIM(flags)
    for i in range(group.count):
        set_visible(&group.owner.store, rows[i], (<char*>data_of(flags))[i * step])
    return 0


cdef cnp.ndarray read_flags(NodeGroup group, uint32_t hiding):
    cdef cnp.ndarray flags = np.empty(group.count, np.bool_)
    cdef const int* rows = checked_rows(group)
    cdef int i
    for i in range(group.count):
        (<char*>data_of(flags))[i] = not group.owner.store.links[rows[i]].state & hiding
    return flags


cdef object read_only(cnp.ndarray array):
    # Writing to a copy would be lost without a word, so it is made to raise.
    cnp.PyArray_CLEARFLAGS(array, cnp.NPY_ARRAY_WRITEABLE)
    return array.view(CopiedRows)
