# A kernel works on whole lanes of float64 rows. make_function gives it the rest of NumPy's manners.

cdef struct Operand:
    double* data
    Py_ssize_t stride  # from row to row, in doubles; 0 repeats one row

# The inputs come first and the one output last. `count` is a multiple of WIDEST_LANES.
ctypedef void (*Kernel)(const Operand* operands, Py_ssize_t count) noexcept nogil

# `name` and `signature` must be literals: NumPy keeps the pointers. `operands` names the inputs for errors,
# each perhaps after a rule: "nonzero axis, nonnegative dt, t".
cdef object make_function(const char* name, const char* signature, str operands, Kernel kernel)
