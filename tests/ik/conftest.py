import pytest

from rotorkit._core.lanes._dispatch import available_builds
from rotorkit.ik import _solvers


@pytest.fixture(params=available_builds())
def each_ik_build(request):
    _solvers.use_kernels(request.param)
    yield
    _solvers.use_kernels()
