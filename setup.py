"""Builds the Cython core. Package metadata is in pyproject.toml."""

import os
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
TARGETS_X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "autotestdict": False,
    "binding": False,
    "cdivision": True,
    "embedsignature": True,
    "embedsignature.format": "clinic",
}


class BuildWithCompilerFlags(build_ext):
    """Only the `*_avx2` modules get wider instructions; they are imported after a check of the CPU."""

    def build_extension(self, ext: Extension) -> None:
        if self.compiler.compiler_type == "msvc":
            common, avx2 = ["/O2"], []
        else:
            common, avx2 = ["-O3", "-g0", "-fno-math-errno", "-fno-plt"], ["-mavx2", "-mfma", "-DRK_AVX2"]
        wide = ext.name.endswith("_avx2") and TARGETS_X86_64
        ext.extra_compile_args = common + (avx2 if wide else [])
        super().build_extension(ext)


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.relative_to(ENGINE).with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[numpy.get_include(), LANES.as_posix()],
        depends=[header.as_posix() for header in {*source.parent.glob("*.h"), *LANES.glob("*.h")}],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
    )


setup(
    packages=[
        *find_packages(str(ENGINE)),
        *RENAMED,
        *(f"rotorkit_demos.{name}" for name in find_packages("demos")),
    ],
    package_dir={"rotorkit": "engine/rotorkit", **RENAMED},
    ext_modules=cythonize(
        [extension(source) for source in sorted(ENGINE.rglob("*.pyx"))],
        build_dir="build/cython",
        include_path=[str(ENGINE)],
        compiler_directives=DIRECTIVES,
    ),
    cmdclass={"build_ext": BuildWithCompilerFlags},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
