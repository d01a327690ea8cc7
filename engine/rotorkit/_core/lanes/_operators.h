/* Makes rk_real of a back end's rk_vector, with + - * / between two of them, or one and a double.
 *
 * GCC and Clang give vectors these operators in C. MSVC does not, so it compiles the loops as C++.
 */
#ifndef __cplusplus
typedef rk_vector rk_real;
#else
struct rk_real {
    rk_vector lanes;
    rk_real() = default;
    CYTHON_INLINE rk_real(rk_vector given) : lanes(given) {}
    CYTHON_INLINE operator rk_vector() const { return lanes; }
};

#define RK_OPERATOR(sign, name) \
    RK_INLINE rk_real operator sign(rk_real a, rk_real b) { return RK_VECTOR(name)(a.lanes, b.lanes); } \
    RK_INLINE rk_real operator sign(rk_real a, double b) { return a sign rk_real(rk_splat_vector(b)); } \
    RK_INLINE rk_real operator sign(double a, rk_real b) { return rk_real(rk_splat_vector(a)) sign b; } \
    RK_INLINE rk_real &operator sign##=(rk_real &a, rk_real b) { return a = a sign b; } \
    RK_INLINE rk_real &operator sign##=(rk_real &a, double b) { return a = a sign b; }
RK_OPERATOR(+, add)
RK_OPERATOR(-, sub)
RK_OPERATOR(*, mul)
RK_OPERATOR(/, div)
RK_INLINE rk_real operator-(rk_real a) { return -0.0 - a; }
#endif

RK_INLINE rk_real rk_splat(double x) { return rk_splat_vector(x); }
