/* Two lanes on any arm64 processor. _lanes.pxd says what each function means. */
#include <arm_neon.h>

typedef float64x2_t rk_vector;
typedef uint64x2_t rk_mask;
#define RK_VECTOR(name) v##name##q_f64
#define rk_splat_vector vdupq_n_f64
#include "_operators.h"

/* MSVC's intrinsics are macros, which need their own type. */
RK_INLINE rk_real rk_sqrt(rk_vector x) { return vsqrtq_f64(x); }
RK_INLINE rk_real rk_abs(rk_vector x) { return vabsq_f64(x); }
RK_INLINE rk_mask rk_less(rk_vector a, rk_vector b) { return vcltq_f64(a, b); }
RK_INLINE rk_mask rk_not_less(rk_vector a, rk_vector b) {
    return vreinterpretq_u64_u32(vmvnq_u32(vreinterpretq_u32_u64(vcltq_f64(a, b))));
}
RK_INLINE rk_mask rk_equal(rk_vector a, rk_vector b) { return vceqq_f64(a, b); }
RK_INLINE rk_mask rk_both(rk_mask a, rk_mask b) { return vandq_u64(a, b); }
RK_INLINE rk_mask rk_either(rk_mask a, rk_mask b) { return vorrq_u64(a, b); }
RK_INLINE int rk_any(rk_mask m) { return rk_rarely(vmaxvq_u32(vreinterpretq_u32_u64(m)) != 0); }
RK_INLINE rk_real rk_select(rk_mask m, rk_vector yes, rk_vector no) { return vbslq_f64(m, yes, no); }

RK_INLINE rk_real rk_two(double first, double second) { return vsetq_lane_f64(second, vdupq_n_f64(first), 1); }
RK_INLINE double rk_first(rk_vector x) { return vgetq_lane_f64(x, 0); }
RK_INLINE double rk_second(rk_vector x) { return vgetq_lane_f64(x, 1); }
RK_INLINE rk_real rk_firsts(rk_vector a, rk_vector b) { return vzip1q_f64(a, b); }
RK_INLINE rk_real rk_seconds(rk_vector a, rk_vector b) { return vzip2q_f64(a, b); }
RK_INLINE rk_real rk_load_two(const double *p) { return vld1q_f64(p); }
RK_INLINE void rk_store_two(double *p, rk_vector x) { vst1q_f64(p, x); }

/* NEON has no intrinsic for a streaming store. */
typedef float32x4_t rk_floats;
RK_INLINE rk_floats rk_load_floats(const float *p) { return vld1q_f32(p); }
RK_INLINE void rk_store_floats(float *out, rk_floats values, int streaming) {
    (void)streaming;
    vst1q_f32(out, values);
}
RK_INLINE rk_floats rk_narrow(rk_vector low, rk_vector high) { return vcvt_high_f32_f64(vcvt_f32_f64(low), high); }
RK_INLINE void rk_store_gl_column(float *out, const rk_real *three, float below, int streaming) {
    rk_floats xy = rk_narrow(three[0], three[1]), zw = rk_narrow(three[2], rk_splat(below));
    rk_store_floats(out, vuzp1q_f32(xy, zw), streaming);
    rk_store_floats(out + 16, vuzp2q_f32(xy, zw), streaming);
}
RK_INLINE void rk_end_streaming(void) {}

#include "_lanes_two.h"
