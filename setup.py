"""Builds the wheel with CMake. The whole installed tree goes inside the package, as _prefix.

HULLFIT_BUILD_DIR names a build tree to reuse. CMAKE_ARGS go to the configuring of a new one.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import SetupError

ROOT = Path(__file__).resolve().parent


def cmake(*arguments: object) -> None:
    subprocess.run(["cmake", *map(str, arguments)], check=True)


def configure(tree: Path) -> None:
    import pybind11

    cmake(
        *("-S", ROOT, "-B", tree, *(["-G", "Ninja"] if shutil.which("ninja") else [])),
        *("-DHULLFIT_PYTHON=ON", "-DHULLFIT_BUILD_TESTS=OFF"),
        *(f"-DPython_EXECUTABLE={sys.executable}", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}"),
        *shlex.split(os.environ.get("CMAKE_ARGS", "")),
    )


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if self.inplace or self.editable_mode:
            raise SetupError("there is no editable install; build, and set PYTHONPATH=build/python")
        tree = ROOT / os.environ.get("HULLFIT_BUILD_DIR", "build-wheel")
        if "HULLFIT_BUILD_DIR" not in os.environ:
            # Its cache may name the tools of an isolated environment that is gone.
            shutil.rmtree(tree, ignore_errors=True)
        if not (tree / "CMakeCache.txt").exists():
            configure(tree)
        jobs = os.environ.get("JOBS", len(os.sched_getaffinity(0)))
        cmake("--build", tree, "--parallel", jobs, "--target", "hullfit_python", "hullfit_api")
        module = Path(self.get_ext_fullpath("hullfit._core")).resolve()
        cmake("--install", tree, "--strip", "--prefix", module.parent / "_prefix")
        cmake("--install", tree, "--strip", "--prefix", module.parent, "--component", "python")
        if not module.exists():
            raise SetupError(f"{tree} was configured for another Python than {sys.executable}")


# By default setuptools would work in build/, which is CMake's.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=re.findall(r"hullfit VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
        ext_modules=[Extension("hullfit._core", [])],
        cmdclass={"build_ext": BuildWithCMake},
        options={"build": {"build_base": scratch}},
    )
