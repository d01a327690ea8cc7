/* Whether the AVX2 build exists, and both the processor and the system can run it. */
#ifdef RK_WITH_AVX2_BUILD

#ifdef _WIN32
#include <intrin.h>
#include <immintrin.h>

static void rk_cpuid(int leaf, int *answer) { __cpuidex(answer, leaf, 0); }
#if defined(__GNUC__) || defined(__clang__)
__attribute__((target("xsave")))
#endif
static unsigned rk_saved_registers(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>

static void rk_cpuid(int leaf, int *answer) { __cpuid_count(leaf, 0, answer[0], answer[1], answer[2], answer[3]); }
static unsigned rk_saved_registers(void) {
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

static int rk_runs_avx2(void) {
    enum { EAX, EBX, ECX };
    /* MSVC's /arch:AVX2 also uses the two sets of bit instructions. */
    const int fma_xgetbv_avx = 1 << 12 | 1 << 27 | 1 << 28, bmi_avx2_bmi2 = 1 << 3 | 1 << 5 | 1 << 8;
    const unsigned xmm_ymm = 6;
    int answer[4];
    rk_cpuid(0, answer);
    if (answer[EAX] < 7) return 0;
    rk_cpuid(1, answer);
    if ((answer[ECX] & fma_xgetbv_avx) != fma_xgetbv_avx) return 0;
    if ((rk_saved_registers() & xmm_ymm) != xmm_ymm) return 0;
    rk_cpuid(7, answer);
    return (answer[EBX] & bmi_avx2_bmi2) == bmi_avx2_bmi2;
}

#else
static int rk_runs_avx2(void) { return 0; }
#endif
