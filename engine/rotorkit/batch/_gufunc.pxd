# A kernel works on whole lanes of float64 rows. make_gufunc gives it the rest of NumPy's manners.

cdef struct Operand:
    double* data
    Py_ssize_t stride  # from row to row, in doubles; 0 repeats one row

# The inputs come first and the one output last. `count` is a multiple of WIDEST_LANES.
ctypedef void (*Kernel)(const Operand* operands, Py_ssize_t count) noexcept nogil

cdef object make_gufunc(const char* name, const char* signature, Kernel kernel)
