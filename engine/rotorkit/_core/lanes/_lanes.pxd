# The number type of the formulas: one double, or LANES of them side by side (see _lanes.h).
#
# Cython takes `real` for a double, so it cannot catch these two mistakes; the vector builds do:
# a bare number where a `real` is stored or passed (use splat), and `<` or `if` on one (use select).

cdef extern from "_lanes.h" nogil:
    enum:
        LANES "RK_LANES"
    ctypedef double real "rk_real"
    ctypedef int mask "rk_mask"

    void prefetch "rk_prefetch"(const void* address)

    real splat "rk_splat"(double x)
    real square_root "rk_sqrt"(real x)
    real absolute "rk_abs"(real x)
    real libm_sin "rk_libm_sin"(real x)
    real libm_cos "rk_libm_cos"(real x)
    mask less "rk_less"(real a, real b)
    mask not_less "rk_not_less"(real a, real b)  # true for NaN
    mask equal "rk_equal"(real a, real b)
    mask both "rk_both"(mask a, mask b)
    mask either "rk_either"(mask a, mask b)
    bint any_lane "rk_any"(mask m)
    real select "rk_select"(mask m, real yes, real no)

    # Where each lane's row of numbers lies in memory. Strides and widths count doubles.
    ctypedef struct places "rk_places":
        pass
    places strided "rk_strided"(double* first, Py_ssize_t stride)
    places indexed "rk_indexed"(double* table, const int* rows, Py_ssize_t width)
    real load_one "rk_load_one"(places p, int column)
    void store_one "rk_store_one"(places p, int column, real a)
    void load_pair "rk_load_pair"(places p, int column, real* a, real* b)
    void store_pair "rk_store_pair"(places p, int column, real a, real b)

    # One row of an affine matrix.
    ctypedef struct quad "rk_quad":
        pass
    quad quad_load "rk_quad_load"(const double* p)
    quad quad_last "rk_quad_last"(const double* p)  # (0, 0, 0, p[3])
    quad quad_add_scaled "rk_quad_add_scaled"(quad total, quad q, double factor)
    void quad_store "rk_quad_store"(double* p, quad q)

    # Two columns of each lane's float32 mat4, with 0 and `corner` below them; the mat4s follow each other.
    # Streaming stores pass the cache by; they need `out` aligned to 16 bytes, and end_streaming after them.
    void store_gl_columns "rk_store_gl_columns"(float* out, const real* six, float corner, bint streaming)
    void copy_gl "rk_copy_gl"(float* out, const float* mat4, bint streaming)
    void end_streaming "rk_end_streaming"()
