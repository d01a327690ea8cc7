"""Builds the Cython core. Package metadata is in pyproject.toml."""

import multiprocessing
import os
import sys
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

ENGINE = Path("engine")
LANES = ENGINE / "rotorkit" / "_core" / "lanes"
# A game has its own `shaders` and `assets`, so ours are installed under rotorkit's name.
RENAMED = {"rotorkit_demos": "demos", "rotorkit._shaders": "shaders", "rotorkit._assets": "assets"}
PLATFORM = sysconfig.get_platform()
WITH_AVX2 = PLATFORM.endswith(("x86_64", "amd64")) and sys.maxsize > 2**32
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "autotestdict": False,
    "binding": False,
    "cdivision": True,
    "embedsignature": True,
    "embedsignature.format": "clinic",
}


def lanes_of(name: str) -> str | None:
    """The vector build that a module's name asks for. All other modules compute with plain doubles."""
    return next((build for build in ("avx2", "portable") if name.endswith(f"_{build}")), None)


def msvc_flags(name: str) -> list[str]:
    # Only under /arch:AVX2 has MSVC a fused multiply-add on x86-64; since 2022 it fuses nothing unasked.
    return ["/O2", "/fp:precise", *(["/arch:AVX2"] if lanes_of(name) == "avx2" else [])]


def gcc_flags(name: str) -> list[str]:
    # Fused, a * b - b * a is not 0, so v.cross(v) would pass for a direction. The vector loops may fuse:
    # they refuse only what is zero as it is given, and hold what they compute against thresholds.
    # A row's last bit then depends on the branches that its neighbours take, which IK would magnify.
    lanes = lanes_of(name)
    may_fuse = lanes and not name.startswith("rotorkit.ik.")
    return [
        *("-O3", "-g0", "-fno-math-errno", "-ffp-contract=fast" if may_fuse else "-ffp-contract=off"),
        *(["-fno-plt"] if PLATFORM.startswith("linux") else []),
        *(["-mavx2", "-mfma"] if lanes == "avx2" else []),
    ]


class BuildWithCompilerFlags(build_ext):
    """Only the `*_avx2` modules get wider instructions; they are imported after a check of the CPU."""

    def build_extension(self, ext: Extension) -> None:
        flags = msvc_flags if self.compiler.compiler_type == "msvc" else gcc_flags
        ext.extra_compile_args = flags(ext.name)
        super().build_extension(ext)


def extension(source: Path) -> Extension:
    lanes = lanes_of(source.stem)
    macros = [("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")]
    if lanes:
        macros.append((f"RK_{lanes.upper()}", "1"))
    if WITH_AVX2:
        macros.append(("RK_WITH_AVX2_BUILD", "1"))
    return Extension(
        ".".join(source.relative_to(ENGINE).with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[numpy.get_include(), LANES.as_posix()],
        depends=[header.as_posix() for header in {*source.parent.glob("*.h"), *LANES.glob("*.h")}],
        define_macros=macros,
        # MSVC has arithmetic on vectors only through the C++ operators in _operators.h.
        language="c++" if lanes and PLATFORM.startswith("win") else "c",
    )


def extensions() -> list[Extension]:
    sources = [path for path in sorted(ENGINE.rglob("*.pyx")) if WITH_AVX2 or lanes_of(path.stem) != "avx2"]
    modules = [extension(source) for source in sources]
    if {"sdist", "egg_info"} & set(sys.argv):  # these need no C
        return modules
    return cythonize(
        modules,
        build_dir=f"build/cython/numpy-{numpy.__version__}",  # the C fits the headers of one NumPy only
        include_path=[str(ENGINE)],
        compiler_directives=DIRECTIVES,
        # A worker that is not forked would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
    )


setup(
    packages=[
        *find_packages(str(ENGINE)),
        *RENAMED,
        *(f"rotorkit_demos.{name}" for name in find_packages("demos")),
    ],
    package_dir={"rotorkit": "engine/rotorkit", **RENAMED},
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildWithCompilerFlags},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
