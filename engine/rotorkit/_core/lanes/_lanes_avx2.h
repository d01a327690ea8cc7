/* Four lanes, on x86-64 processors with AVX2 and FMA. _lanes.pxd says what each function means. */
#include <immintrin.h>

#define RK_LANES 4
typedef __m256d rk_vector;
typedef __m256d rk_mask;
typedef struct { double *row[4]; } rk_places;
typedef __m256d rk_quad;
#define RK_VECTOR(name) _mm256_##name##_pd
#define rk_splat_vector _mm256_set1_pd
#include "_operators.h"

RK_INLINE rk_real rk_each(double (*function)(double), rk_real x) {
    double at[4];
    _mm256_storeu_pd(at, x);
    return _mm256_setr_pd(function(at[0]), function(at[1]), function(at[2]), function(at[3]));
}
RK_INLINE rk_real rk_sqrt(rk_real x) { return _mm256_sqrt_pd(x); }
RK_INLINE rk_real rk_abs(rk_real x) { return _mm256_andnot_pd(rk_splat(-0.0), x); }
RK_INLINE rk_real rk_libm_sin(rk_real x) { return rk_each(sin, x); }
RK_INLINE rk_real rk_libm_cos(rk_real x) { return rk_each(cos, x); }
RK_INLINE rk_mask rk_less(rk_real a, rk_real b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
RK_INLINE rk_mask rk_not_less(rk_real a, rk_real b) { return _mm256_cmp_pd(a, b, _CMP_NLT_UQ); }
RK_INLINE rk_mask rk_equal(rk_real a, rk_real b) { return _mm256_cmp_pd(a, b, _CMP_EQ_OQ); }
RK_INLINE rk_mask rk_both(rk_mask a, rk_mask b) { return _mm256_and_pd(a, b); }
RK_INLINE rk_mask rk_either(rk_mask a, rk_mask b) { return _mm256_or_pd(a, b); }
RK_INLINE int rk_any(rk_mask m) { return rk_rarely(_mm256_movemask_pd(m) != 0); }
RK_INLINE rk_real rk_select(rk_mask m, rk_real yes, rk_real no) { return _mm256_blendv_pd(no, yes, m); }

RK_INLINE rk_places rk_strided(double *first, ptrdiff_t stride) {
    rk_places p = {{first, first + stride, first + 2 * stride, first + 3 * stride}};
    return p;
}
RK_INLINE rk_places rk_indexed(double *table, const int *rows, ptrdiff_t width) {
    rk_places p = {{table + rows[0] * width, table + rows[1] * width,
                    table + rows[2] * width, table + rows[3] * width}};
    return p;
}
RK_INLINE rk_real rk_load_one(rk_places p, int column) {
    return _mm256_setr_pd(p.row[0][column], p.row[1][column], p.row[2][column], p.row[3][column]);
}
RK_INLINE void rk_store_one(rk_places p, int column, rk_real a) {
    __m128d low = _mm256_castpd256_pd128(a), high = _mm256_extractf128_pd(a, 1);
    _mm_storel_pd(p.row[0] + column, low);
    _mm_storeh_pd(p.row[1] + column, low);
    _mm_storel_pd(p.row[2] + column, high);
    _mm_storeh_pd(p.row[3] + column, high);
}
RK_INLINE void rk_load_pair(rk_places p, int column, rk_real *a, rk_real *b) {
    __m256d even = _mm256_loadu2_m128d(p.row[2] + column, p.row[0] + column);
    __m256d odd = _mm256_loadu2_m128d(p.row[3] + column, p.row[1] + column);
    *a = _mm256_unpacklo_pd(even, odd);
    *b = _mm256_unpackhi_pd(even, odd);
}
RK_INLINE void rk_store_pair(rk_places p, int column, rk_real a, rk_real b) {
    __m256d even = _mm256_unpacklo_pd(a, b), odd = _mm256_unpackhi_pd(a, b);
    /* In lane order, so that the last of two lanes with one place wins. */
    _mm_storeu_pd(p.row[0] + column, _mm256_castpd256_pd128(even));
    _mm_storeu_pd(p.row[1] + column, _mm256_castpd256_pd128(odd));
    _mm_storeu_pd(p.row[2] + column, _mm256_extractf128_pd(even, 1));
    _mm_storeu_pd(p.row[3] + column, _mm256_extractf128_pd(odd, 1));
}

RK_INLINE rk_quad rk_quad_load(const double *p) { return _mm256_loadu_pd(p); }
RK_INLINE rk_quad rk_quad_last(const double *p) {
    return _mm256_blend_pd(_mm256_setzero_pd(), _mm256_loadu_pd(p), 8);
}
RK_INLINE rk_quad rk_quad_add_scaled(rk_quad sum, rk_quad q, double factor) {
    return _mm256_fmadd_pd(q, rk_splat(factor), sum);
}
RK_INLINE void rk_quad_store(double *p, rk_quad q) { _mm256_storeu_pd(p, q); }

RK_INLINE __m256 rk_narrow(rk_real low, rk_real high) {
    return _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low));
}
RK_INLINE void rk_store_eight(float *out, __m256 values, int streaming) {
    if (streaming) {
        _mm_stream_ps(out, _mm256_castps256_ps128(values));
        _mm_stream_ps(out + 4, _mm256_extractf128_ps(values, 1));
    } else {
        _mm256_storeu_ps(out, values);
    }
}
RK_INLINE void rk_store_gl_columns(float *out, const rk_real *six, float corner, int streaming) {
    __m256 x = rk_narrow(six[0], six[3]), y = rk_narrow(six[1], six[4]), z = rk_narrow(six[2], six[5]);
    __m256 w = _mm256_set_m128(_mm_set1_ps(corner), _mm_setzero_ps());
    __m256 xy01 = _mm256_unpacklo_ps(x, y), zw01 = _mm256_unpacklo_ps(z, w);
    __m256 xy23 = _mm256_unpackhi_ps(x, y), zw23 = _mm256_unpackhi_ps(z, w);
    rk_store_eight(out, _mm256_shuffle_ps(xy01, zw01, 0x44), streaming);
    rk_store_eight(out + 16, _mm256_shuffle_ps(xy01, zw01, 0xEE), streaming);
    rk_store_eight(out + 32, _mm256_shuffle_ps(xy23, zw23, 0x44), streaming);
    rk_store_eight(out + 48, _mm256_shuffle_ps(xy23, zw23, 0xEE), streaming);
}
RK_INLINE void rk_copy_gl(float *out, const float *mat4, int streaming) {
    rk_store_eight(out, _mm256_loadu_ps(mat4), streaming);
    rk_store_eight(out + 8, _mm256_loadu_ps(mat4 + 8), streaming);
}
RK_INLINE void rk_end_streaming(void) { _mm_sfence(); }
