"""What the processor can run."""

from ._lanes cimport cpu_has_avx2


def cpu_runs_avx2():
    """Whether the AVX2 kernels may be imported."""
    return cpu_has_avx2()
