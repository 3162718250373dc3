"""The platforms that we build wheels for, and how a Debian machine on x86-64 stands in for each.

Each has a Python from conda-forge, kept in build/platforms. Its headers serve the cross-compiler,
and it runs the tests: on aarch64 under qemu-user, and on Windows under Wine.
"""

import os
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "build" / "platforms"
OLDEST_PYTHON = "3.11"
WINE = "/usr/lib/wine/wine64"  # `wine` is a script, which needs a path
WINE_PREFIX = WORK / "windows" / "wine"


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, **options)


def require(program, packages):
    """Install Debian's packages for a program, if it is missing."""
    if not shutil.which(program):
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        apt += ["--option", "DPkg::Lock::Timeout=600"]  # wait for another installation to end
        run(*apt, "update", "--quiet")
        run(*apt, "install", "--quiet", "--yes", "--no-install-recommends", *packages)


def from_conda_forge(folder, platform, *packages):
    """Return a folder with these packages, which are fetched the first time."""
    if not folder.exists():
        if not shutil.which("micromamba"):
            raise SystemExit("install micromamba, which fetches each platform's Python")
        options = ["--quiet", "--yes", "--channel", "conda-forge", "--platform", platform]
        run("micromamba", "create", *options, "--prefix", folder, *packages)
    return folder


@dataclass(frozen=True)
class Target:
    name: str
    conda_platform: str
    build_platform: str  # as setuptools calls it
    wheel_tags: tuple[str, ...]  # of the wheels that run there
    compiler: str
    compiler_packages: tuple[str, ...]
    emulator: str | None = None
    emulator_packages: tuple[str, ...] = ()
    environment: dict[str, str] = field(default_factory=dict)

    @property
    def is_windows(self):
        return self.conda_platform.startswith("win")

    def python_folder(self, version=OLDEST_PYTHON):
        folder = WORK / self.name / f"python{version}"
        return from_conda_forge(folder, self.conda_platform, f"python={version}")

    def python_command(self, version=OLDEST_PYTHON):
        folder = self.python_folder(version)
        if self.is_windows:
            self._make_a_drive()
            return [WINE, folder / "python.exe"]
        program = folder / "bin" / f"python{version}"
        if self.emulator is None:
            return [program]
        # Tests start `sys.executable`, so that must be something which this machine can run.
        script = program.with_name("emulated")
        script.write_text(f'#!/bin/sh\nexec {shutil.which(self.emulator)} -0 "$0" {program} "$@"\n')
        script.chmod(0o755)
        return [script]

    def _make_a_drive(self):
        """Put the work on a drive of its own. On Wine's Z:, Linux's /proc would be seen."""
        drive = WINE_PREFIX / "dosdevices" / "w:"
        if not drive.exists():
            run(WINE, "wineboot", env=os.environ | self.environment)
            drive.symlink_to(WORK)

    def site_packages(self, version=OLDEST_PYTHON):
        library = "Lib" if self.is_windows else f"lib/python{version}"
        return self.python_folder(version) / library / "site-packages"


def _manylinux(machine):
    return tuple(f"manylinux{glibc}_{machine}" for glibc in ("_2_28", "_2_27", "_2_17", "2014"))


TARGETS = {
    target.name: target
    for target in (
        Target("x86_64", "linux-64", "linux-x86_64", _manylinux("x86_64"), "gcc", ("gcc",)),
        Target(
            "aarch64",
            "linux-aarch64",
            "linux-aarch64",
            _manylinux("aarch64"),
            compiler="aarch64-linux-gnu-gcc",
            compiler_packages=("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"),
            emulator="qemu-aarch64",
            emulator_packages=("qemu-user", "libstdc++6-arm64-cross"),
            environment={"QEMU_LD_PREFIX": "/usr/aarch64-linux-gnu"},
        ),
        Target(
            "windows",
            "win-64",
            "win-amd64",
            ("win_amd64",),
            compiler="x86_64-w64-mingw32-gcc-win32",  # the other variant needs a DLL for threads
            compiler_packages=("gcc-mingw-w64-x86-64-win32",),
            emulator="wine",
            emulator_packages=("wine", "wine64"),
            environment={
                "WINEPREFIX": str(WINE_PREFIX),
                "WINEDEBUG": "-all",
                # Microsoft's C library comes with this Python. Wine's lacks what NumPy 2 calls.
                "WINEDLLOVERRIDES": "ucrtbase=native,builtin",
                "PYTHONUTF8": "1",  # for the tests' own files; test_system.py does without
            },
        ),
    )
}
