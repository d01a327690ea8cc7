/* The number type of the formulas.
 *
 * `real` is one double, or several side by side: four with RK_AVX2, and with RK_PORTABLE the two that every
 * x86-64 and arm64 processor has. The formulas use only arithmetic and the functions that _lanes.pxd lists,
 * so one text compiles to scalar and to vector code. A `quad` is always four consecutive doubles: one row
 * of an affine matrix.
 */
#ifndef RK_LANES_H
#define RK_LANES_H

#include <math.h>
#include <stddef.h>

/* A call would pass the formulas' structs through memory. */
#undef CYTHON_INLINE
#if defined(__GNUC__) || defined(__clang__)
#define CYTHON_INLINE inline __attribute__((always_inline, unused))
#define rk_prefetch(address) __builtin_prefetch(address)
#define rk_rarely(condition) __builtin_expect(condition, 0)
#else
#ifdef _MSC_VER
#define CYTHON_INLINE __forceinline
#else
#define CYTHON_INLINE inline
#endif
#ifdef _M_X64
#include <xmmintrin.h>
#define rk_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define rk_prefetch(address) ((void)0)
#endif
#define rk_rarely(condition) (condition)
#endif
#define RK_INLINE static CYTHON_INLINE

#if defined(RK_AVX2)
#include "_lanes_avx2.h"
#elif defined(RK_PORTABLE) && (defined(__x86_64__) || defined(_M_X64))
#include "_lanes_sse2.h"
#elif defined(RK_PORTABLE) && (defined(__AARCH64EL__) || defined(_M_ARM64))
#include "_lanes_neon.h"
#else
#include "_lanes_scalar.h"
#endif

#endif
