"""Fixtures for what a machine may lack. A test that needs one skips with the reason; in CI it fails."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from rotorkit._core.lanes._dispatch import available_builds, load_kernels
from rotorkit.animation import _mixer
from rotorkit.batch import _rowwise
from rotorkit.scene import _graph

SAMPLE_MODELS = Path(os.environ.get("ROTORKIT_SAMPLE_MODELS", Path(__file__).parents[2] / "shared" / "gltf"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_skips_in_ci((yield))


def fail_skips_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"CI allows no skips. {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def mesa_log(tmp_path_factory):
    """Holds Mesa to the oldest OpenGL that is promised, here and in child processes, and logs its errors."""
    log = tmp_path_factory.mktemp("mesa") / "log"
    log.touch()
    os.environ.update(
        MESA_GL_VERSION_OVERRIDE="3.3",
        MESA_GLSL_VERSION_OVERRIDE="330",
        MESA_DEBUG="1",
        MESA_LOG_FILE=str(log),
    )
    return log


@pytest.fixture(autouse=True)
def gl_errors(mesa_log):
    """Fails a test that causes an OpenGL error. One that means to calls this, which takes them away."""

    def take():
        lines = mesa_log.read_text().replace("\0", "").splitlines()
        if lines:
            mesa_log.write_text("")
        return [line for line in lines if "GL_" in line and "error" in line]

    yield take
    assert take() == []


@pytest.fixture
def rng():
    return np.random.default_rng(2026)


@pytest.fixture(scope="session")
def sample_models():
    """The folder of public glTF files and their expected poses."""
    if not (SAMPLE_MODELS / "expected.json").is_file():
        pytest.skip(f"no public sample models in {SAMPLE_MODELS}; set ROTORKIT_SAMPLE_MODELS")
    return SAMPLE_MODELS


@pytest.fixture(scope="session")
def gl(mesa_log):
    """An off-screen OpenGL context."""
    from rotorkit.render import GLError, offscreen_context

    try:
        return offscreen_context()
    except GLError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def display(gl):
    """The DISPLAY value of a private X server, for windows opened in child processes."""
    for program in ("Xvfb", "xdotool"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            assert number, "Xvfb did not start"
            yield f":{number}"
        finally:
            server.terminate()


@pytest.fixture(params=available_builds())
def each_build(request, monkeypatch):
    """Runs the test once with each build of the compiled loops that this processor can run."""
    monkeypatch.setattr(_rowwise, "_kernels", load_kernels("rotorkit.batch._kernels", request.param))
    _graph.use_sweep(request.param)
    _mixer.use_loops(request.param)
    yield
    _graph.use_sweep()
    _mixer.use_loops()
