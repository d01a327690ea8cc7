/* The number type of the formulas.
 *
 * `real` is one double, or four side by side when RK_AVX2 is defined. The formulas use only arithmetic
 * and the functions below, so one text compiles to scalar and to vector code. A `quad` is always four
 * consecutive doubles: one row of an affine matrix.
 */
#ifndef RK_LANES_H
#define RK_LANES_H

#include <math.h>
#include <stddef.h>

#if defined(__GNUC__)
#define RK_INLINE static inline __attribute__((always_inline, unused))
#define rk_prefetch(address) __builtin_prefetch(address)
/* A call would pass the formulas' structs through memory. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#else
#define RK_INLINE static inline
#define rk_prefetch(address) ((void)0)
#endif

RK_INLINE int rk_cpu_has_avx2(void) {
#if defined(__GNUC__) && defined(__x86_64__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return 0;
#endif
}

#ifdef RK_AVX2
#include "_lanes_avx2.h"
#else
#include "_lanes_portable.h"
#endif

#endif
