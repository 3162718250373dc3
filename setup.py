"""Build the Cython kernels. Everything else is declared in pyproject.toml."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCES = sorted(path for path in Path("src").glob("*/*") if path.suffix in (".pyx", ".pxd", ".h"))


def staged(root: Path) -> Path:
    """Copy the sources into one package, since Cython finds a `cimport` by its module's name."""
    package = root / "jordan_fast" / "_kernels"
    package.mkdir(parents=True, exist_ok=True)
    for stale in package.glob("*.p[xy][dx]"):
        stale.unlink()
    for folder in (package, package.parent):
        (folder / "__init__.py").touch()
    for source in SOURCES:
        shutil.copy2(source, package)  # it keeps the times, so only what changed is compiled again
    return package


# No -march: simd.h compiles each vector path for its own target and picks one at run time.
compile_flags = ["-O3", "-g0", "-fno-strict-aliasing", "-ffp-contract=fast"]
link_flags = []

checked = os.environ.get("JORDAN_FAST_SANITIZE") == "1"
if checked:
    link_flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    compile_flags += [*link_flags, "-O1", "-g", "-fno-wrapv", "-DJF_CHECK_BOUNDS"]

# A wheel uses only Python's limited API, so that it serves 3.11 and every later version.
is_for_every_python = os.environ.get("JORDAN_FAST_LIMITED_API") == "1"

build_options = {"parallel": os.cpu_count() or 1}
libraries = []
if sysconfig.get_platform().startswith("win"):  # also when another system builds for Windows
    # gcc spills vectors to a stack that Windows aligns to 16 bytes only.
    compile_flags += ["-DMS_WIN64", "-Wa,-muse-unaligned-vector-move"]
    link_flags += ["-static"]  # or the kernels would need gcc's own DLLs
    libraries = ["python3"] if is_for_every_python else []
if sys.platform == "win32":
    build_options["compiler"] = "mingw32"  # the kernels are GNU C, which MSVC lacks

package = staged(Path("build", "checked" if checked else "cython"))
kernels = Extension(
    "*",
    [str(package / "*.pyx")],
    extra_compile_args=compile_flags,
    extra_link_args=link_flags,
    libraries=libraries,
    define_macros=[("Py_LIMITED_API", "0x030B0000")] if is_for_every_python else [],
    # This only names the files, and a build for Windows says itself what they end in.
    py_limited_api=is_for_every_python and "SETUPTOOLS_EXT_SUFFIX" not in os.environ,
)
directives = {
    "language_level": 3,
    "cdivision": True,
    "boundscheck": checked,
    "wraparound": False,
    "binding": False,
    "auto_pickle": False,
}

setup(
    ext_modules=cythonize(kernels, compiler_directives=directives),
    options={
        "build_ext": build_options,
        "bdist_wheel": {"py_limited_api": "cp311"} if is_for_every_python else {},
    },
)
