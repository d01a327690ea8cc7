# From C values to Python objects.

cdef extern from "_pool.h":
    object allocate "rk_allocate"(PyTypeObject* value_type, Py_ssize_t items)
    void use_pool "rk_use_pool"(PyTypeObject* value_type)

cdef extern from "_constructors.h":
    void name_constructor "rk_name_constructor"(PyTypeObject* final_type)


cdef inline Vec3 new_vec3(vec v):
    cdef Vec3 value = <Vec3>allocate(<PyTypeObject*>Vec3, 0)
    value.v = v
    return value


cdef inline Bivector3 new_bivector3(vec v):
    cdef Bivector3 value = <Bivector3>allocate(<PyTypeObject*>Bivector3, 0)
    value.v = v
    return value


cdef int renormalize(rot* r) except -1:
    r[0] = f.unit(r[0])
    if r.s != r.s:
        raise ValueError("the rotor would not be finite: an argument is too large")
    return 0


cdef inline int store_unit(rot* target, rot r) except -1:
    # Every Rotor3 and Versor3 passes through here, so none is ever NaN or off unit length.
    target[0] = r
    return renormalize(target) if f.has_drifted(f.overlap(r, r)) else 0


cdef inline Rotor3 new_rotor3(rot r):
    cdef Rotor3 value = <Rotor3>allocate(<PyTypeObject*>Rotor3, 0)
    store_unit(&value.r, r)
    return value


cdef Versor3 new_versor3(rot r, bint odd):
    cdef Versor3 value = <Versor3>allocate(<PyTypeObject*>Versor3, 0)
    store_unit(&value.r, r)
    value.odd = odd
    return value


cdef inline tuple vec_parts(vec v):
    return v.x, v.y, v.z


cdef inline tuple rot_parts(rot r):
    return r.s, r.b.x, r.b.y, r.b.z


cdef str format_call(str name, tuple parts):
    # Adding 0 turns -0.0 into 0.0; inf and nan are spelt so that they evaluate.
    texts = [repr(x + 0.0) if isfinite(x) else f"float('{x}')" for x in parts]
    return f"{name}({', '.join(texts)})"


cdef object array_from(object parts, object dtype, object copy):
    if copy is False:
        raise ValueError("an immutable value cannot be viewed as an array; it must be copied")
    return np.array(parts, dtype=dtype)


cdef object vector_array(vec v):
    cdef cnp.npy_intp[1] shape = [3]
    cdef cnp.ndarray array = cnp.PyArray_SimpleNew(1, shape, cnp.NPY_FLOAT64)
    vectors.store_vec(strided(<double*>cnp.PyArray_DATA(array), 0), 0, v)
    return array


cdef object matrix_array(mat m):
    cdef cnp.npy_intp[2] shape = [3, 3]
    cdef cnp.ndarray array = cnp.PyArray_SimpleNew(2, shape, cnp.NPY_FLOAT64)
    vectors.store_matrix(strided(<double*>cnp.PyArray_DATA(array), 0), m)
    return array


cdef inline bytes gl_bytes(affine a):
    cdef bytes packed = PyBytes_FromStringAndSize(NULL, 16 * sizeof(float))
    store_gl(<float*>PyBytes_AS_STRING(packed), a, False)
    return packed


cdef inline bytes rotor_gl_bytes(rot r, double sign):
    return gl_bytes(from_pose(vec(0, 0, 0), r, vec(sign, sign, sign)))


cdef void publish(type compiled, const char* name) noexcept:
    # Pickles, help() and errors then hold the public name, and the private modules stay free to move.
    (<PyTypeObject*>compiled).tp_name = name
    name_constructor(<PyTypeObject*>compiled)
