/* Two lanes on any x86-64 processor. _lanes.pxd says what each function means. */
#include <emmintrin.h>

typedef __m128d rk_vector;
typedef __m128d rk_mask;
#define RK_VECTOR(name) _mm_##name##_pd
#define rk_splat_vector _mm_set1_pd
#include "_operators.h"

RK_INLINE rk_real rk_sqrt(rk_real x) { return _mm_sqrt_pd(x); }
RK_INLINE rk_real rk_abs(rk_real x) { return _mm_andnot_pd(rk_splat(-0.0), x); }
RK_INLINE rk_mask rk_less(rk_real a, rk_real b) { return _mm_cmplt_pd(a, b); }
RK_INLINE rk_mask rk_not_less(rk_real a, rk_real b) { return _mm_cmpnlt_pd(a, b); }
RK_INLINE rk_mask rk_equal(rk_real a, rk_real b) { return _mm_cmpeq_pd(a, b); }
RK_INLINE rk_mask rk_both(rk_mask a, rk_mask b) { return _mm_and_pd(a, b); }
RK_INLINE rk_mask rk_either(rk_mask a, rk_mask b) { return _mm_or_pd(a, b); }
RK_INLINE int rk_any(rk_mask m) { return rk_rarely(_mm_movemask_pd(m) != 0); }
RK_INLINE rk_real rk_select(rk_mask m, rk_real yes, rk_real no) {
    return _mm_or_pd(_mm_and_pd(m, yes), _mm_andnot_pd(m, no));
}

RK_INLINE rk_real rk_two(double first, double second) { return _mm_setr_pd(first, second); }
RK_INLINE double rk_first(rk_real x) { return _mm_cvtsd_f64(x); }
RK_INLINE double rk_second(rk_real x) { return _mm_cvtsd_f64(_mm_unpackhi_pd(x, x)); }
RK_INLINE rk_real rk_firsts(rk_real a, rk_real b) { return _mm_unpacklo_pd(a, b); }
RK_INLINE rk_real rk_seconds(rk_real a, rk_real b) { return _mm_unpackhi_pd(a, b); }
RK_INLINE rk_real rk_load_two(const double *p) { return _mm_loadu_pd(p); }
RK_INLINE void rk_store_two(double *p, rk_real x) { _mm_storeu_pd(p, x); }

typedef __m128 rk_floats;
RK_INLINE rk_floats rk_load_floats(const float *p) { return _mm_loadu_ps(p); }
RK_INLINE void rk_store_floats(float *out, rk_floats values, int streaming) {
    if (streaming) {
        _mm_stream_ps(out, values);
    } else {
        _mm_storeu_ps(out, values);
    }
}
RK_INLINE void rk_store_gl_column(float *out, const rk_real *three, float below, int streaming) {
    __m128 xy = _mm_unpacklo_ps(_mm_cvtpd_ps(three[0]), _mm_cvtpd_ps(three[1]));
    __m128 zw = _mm_unpacklo_ps(_mm_cvtpd_ps(three[2]), _mm_set1_ps(below));
    rk_store_floats(out, _mm_movelh_ps(xy, zw), streaming);
    rk_store_floats(out + 16, _mm_movehl_ps(zw, xy), streaming);
}
RK_INLINE void rk_end_streaming(void) { _mm_sfence(); }

#include "_lanes_two.h"
