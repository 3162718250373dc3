"""Build a wheel for each platform, into dist/.

    python tests/platforms/wheels.py [x86_64] [aarch64] [windows]

Each serves Python 3.11 and every later version. The cross-compilers are installed if need be.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from targets import OLDEST_PYTHON, ROOT, TARGETS, WORK, from_conda_forge, require, run

DIST = ROOT / "dist"
SOURCES = ("setup.py", "pyproject.toml", "README.md", "LICENSE", "src", "jordan_fast")
OBJDUMP = "x86_64-w64-mingw32-objdump"
ALIGNED_MOVE = re.compile(r"vmov(?:ap[sd]|dqa\d*) .*%[yz]mm.*")
DLLS_THAT_USERS_HAVE = {"KERNEL32.dll", "msvcrt.dll", "python3.dll"}


def fresh_sources(target):
    """Copy what a build needs, beside the objects that this platform's last build has left."""
    folder = WORK / target.name / "source"
    folder.mkdir(parents=True, exist_ok=True)
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.rmtree(folder / name, ignore_errors=True)
            ignored = shutil.ignore_patterns("*.so", "__pycache__")
            shutil.copytree(ROOT / name, folder / name, ignore=ignored)
        else:
            shutil.copy2(ROOT / name, folder)
    for built in folder.glob("build/lib*/**/*"):  # or a module that is gone would still be shipped
        kernel = built.name.partition(".")[0]
        is_current = built.suffix in (".so", ".pyd") and any(ROOT.glob(f"src/*/{kernel}.pyx"))
        if built.is_file() and not is_current:
            built.unlink()
    return folder


def build_environment(target):
    """Return the variables that make setuptools build for another platform."""
    python = target.python_folder()
    headers = python / ("include" if target.is_windows else f"include/python{OLDEST_PYTHON}")
    compile_flags, linker = f"-I{headers} -DNDEBUG -fwrapv", f"{target.compiler} -shared -s"
    environment = {"JORDAN_FAST_LIMITED_API": "1", "_PYTHON_HOST_PLATFORM": target.build_platform}
    if target.is_windows:
        linker += f" -L{python / 'libs'}"
        environment["SETUPTOOLS_EXT_SUFFIX"] = ".pyd"
    return environment | {"CC": target.compiler, "CFLAGS": compile_flags, "LDSHARED": linker}


def check_windows_kernels(source):
    """Refuse what would fail only on some machines, since the tests see only this one."""
    for kernel in source.glob("build/lib*/**/*.pyd"):
        listing = subprocess.check_output([OBJDUMP, "-p", "-d", kernel], text=True)
        if aligned := ALIGNED_MOVE.search(listing):
            raise SystemExit(f"{kernel.name} may crash at `{aligned[0]}`")
        if lacking := set(re.findall(r"DLL Name: (\S+)", listing)) - DLLS_THAT_USERS_HAVE:
            raise SystemExit(f"{kernel.name} needs {', '.join(lacking)}")


def build(target):
    """Build the wheel, and return its path."""
    require(target.compiler, target.compiler_packages)
    module, source = [sys.executable, "-m"], fresh_sources(target)
    for old in DIST.glob(f"*{target.build_platform.partition('-')[2]}.whl"):
        old.unlink()
    with tempfile.TemporaryDirectory() as folder:
        options = ["--quiet", "--no-deps", "--no-build-isolation", "--wheel-dir", folder]
        run(*module, "pip", "wheel", *options, source, env=os.environ | build_environment(target))
        (wheel,) = Path(folder).glob("*.whl")
        DIST.mkdir(exist_ok=True)
        if target.is_windows:
            check_windows_kernels(source)
            shutil.copy(wheel, DIST)
        else:
            tools = from_conda_forge(WORK / "patchelf", "linux-64", "patchelf") / "bin"
            environment = os.environ | {"PATH": f"{tools}:{os.environ['PATH']}"}  # Debian's is old
            run(*module, "auditwheel", "repair", "--wheel-dir", DIST, wheel, env=environment)
    (wheel,) = DIST.glob(f"*{target.build_platform.partition('-')[2]}.whl")
    run(*module, "abi3audit", "--strict", wheel)
    return wheel


if __name__ == "__main__":
    for name in sys.argv[1:] or TARGETS:
        print(build(TARGETS[name]).relative_to(ROOT))
