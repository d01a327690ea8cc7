"""What the processor can run."""

cdef extern from "_processor.h":
    bint runs_avx2 "rk_runs_avx2"()


def cpu_runs_avx2():
    """Whether the AVX2 kernels may be imported."""
    return runs_avx2()
