"""Compile every module that has a ``.pxd`` beside it.

``NX_MEC_BUILD`` selects the build:

auto         compile if a C compiler works, else install the plain Python (default)
compiled     compile or fail
checked      compile with bounds checks, or fail
interpreted  do not compile
"""

import os
import sys
import sysconfig
import warnings
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

BUILDS = ("auto", "compiled", "checked", "interpreted")
BUILD = os.environ.get("NX_MEC_BUILD", "auto")
if BUILD not in BUILDS:
    sys.exit(f"NX_MEC_BUILD is {BUILD!r}; choose from {', '.join(BUILDS)}")
BUILD_FOLDER = "build/checked" if BUILD == "checked" else "build/compiled"

# A general caution about folder names, which pip would show at each editable install.
warnings.filterwarnings("ignore", "Editable installation")

# Cython's support code, built once instead of once for each module.
SHARED = "nx_mec.core._cython"

# Declares each module safe without the GIL. Unlike Cython's directive, the macro leaves
# the C files the same for every Python that builds in this folder.
FREE_THREADED = sysconfig.get_config_var("Py_GIL_DISABLED")
MACROS = [("CYTHON_FREETHREADING_COMPATIBLE", "1")] if FREE_THREADED else []


def extensions() -> list[Extension]:
    from Cython.Compiler import Options

    # Each array is a struct with room for so many axes, which calls clear and copy.
    # With the default of 8, that is a third of the time for a small graph.
    Options.buffer_max_dims = 3
    from Cython.Build import cythonize

    flags = [] if sys.platform == "win32" else ["-O3", "-g0"]
    modules = [
        Extension(
            ".".join(pxd.with_suffix("").parts),
            [pxd.with_suffix(".py").as_posix()],
            extra_compile_args=flags,
            define_macros=MACROS,
        )
        for pxd in sorted(Path("nx_mec").rglob("*.pxd"))
    ]
    modules.append(
        Extension(
            SHARED,
            ["nx_mec/core/_cython.c"],
            extra_compile_args=flags,
            define_macros=MACROS,
        )
    )
    checked = BUILD == "checked"
    return cythonize(
        modules,
        quiet=True,
        build_dir=BUILD_FOLDER,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "infer_types": True,
            "auto_pickle": False,
            "wraparound": False,
            "boundscheck": checked,
            "initializedcheck": checked,
            "nonecheck": checked,
            "overflowcheck": checked,
        },
    )


class AllOrNothing(build_ext):
    """Compiled modules call each other in C, so a partial build cannot be used."""

    def run(self) -> None:
        self.parallel = os.cpu_count()
        if self.inplace:
            # Kept between installs, so that only what changed is compiled again.
            self.build_lib = f"{BUILD_FOLDER}/binaries"
        else:
            # Binaries left by another kind of build look up to date.
            self.force = True
        try:
            super().run()
        except (BaseError, CCompilerError) as error:
            if BUILD != "auto":
                raise
            self.warn(f"{error}; nx_mec will run interpreted")
            for extension in self.extensions:
                built = Path(self.build_lib, self.get_ext_filename(extension.name))
                built.unlink(missing_ok=True)
            self.extensions = []


setup(
    ext_modules=[] if BUILD == "interpreted" else extensions(),
    cmdclass={"build_ext": AllOrNothing},
)
