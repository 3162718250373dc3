"""Run the tests on every wheel, and on other Pythons, compilers and dependencies.

    python tests/platforms/compatibility.py [NAME ...] [-- ARGUMENTS FOR PYTEST]

A wheel is installed where there is no compiler. The other setups build from the source.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from subprocess import DEVNULL, PIPE, STDOUT

import wheels
from targets import OLDEST_PYTHON, ROOT, TARGETS, WORK, from_conda_forge, require, run

OLDEST = """python-flint==0.9.0 numpy==1.26.0 sympy==1.14.0 scipy==1.11.1 networkx==3.0
    matplotlib==3.8.0""".split()
FROM_SOURCE = {  # the Python, the compiler, and what is installed besides the newest releases
    "3.11-oldest": ("3.11", "gcc", OLDEST),
    "3.12": ("3.12", "clang", []),
    "3.13": ("3.13", "gcc", []),
    "3.14-newest": ("3.14", "clang", ["sympy>=1.15.0rc1"]),
}
FROM_A_WHEEL = {  # the platform, the Python, and the same
    "x86_64": ("x86_64", OLDEST_PYTHON, []),
    "x86_64-3.14": ("x86_64", "3.14", []),
    "aarch64": ("aarch64", OLDEST_PYTHON, []),
    # Linux's pip cannot see that the first two are needed. A later rpds-py, which jsonschema uses,
    # calls a library that Wine 8 lacks.
    "windows": ("windows", OLDEST_PYTHON, ["colorama", "tzdata", "rpds-py==0.18.0"]),
}
SAVED = "../../saved"  # from a copy of the tree, so that Windows too can follow it
USUAL_TESTS = {  # unless tests are named, and where that is not all of them
    # qemu is over ten times slower, so it runs those that a processor can fail.
    "aarch64": """tests/kernels tests/linalg tests/runtime tests/results/loading
        tests/project/test_released.py""".split(),
    # mypy's parser does not load under Wine 8.
    "windows": ["--ignore=tests/project/test_types.py"],
}
PYTEST = ["-m", "pytest", "-q", "--numprocesses", "auto", "--dist", "worksteal", "--tb=short"]


def copy_of_the_tree(name, *left_out):
    folder = WORK / "trees" / name
    shutil.rmtree(folder, ignore_errors=True)
    built = (".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(*built, *left_out))
    return folder


def environment_with(**variables):
    unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTHONPATH")
    return {key: value for key, value in os.environ.items() if key not in unwanted} | variables


def check_source(name, arguments):
    version, compiler, pins = FROM_SOURCE[name]
    require(compiler, [compiler])
    python = from_conda_forge(WORK / name, "linux-64", f"python={version}", "pip") / "bin/python"
    environment = environment_with(CC=compiler, LDSHARED=f"{compiler} -shared")
    there = {"cwd": copy_of_the_tree(name), "env": environment}
    run(python, "-m", "pip", "install", "--quiet", "--editable", ".[test]", *pins, **there)
    run(python, "-m", "jordan_fast", "--show-config", **there)
    run(python, *PYTEST, *arguments, **there)


class Installation:
    """A platform's wheel in its Python, beside the tests, with no compiler on the path."""

    def __init__(self, name):
        platform, self.version, pins = FROM_A_WHEEL[name]
        self.target = TARGETS[platform]
        if self.target.emulator:
            require(self.target.emulator, self.target.emulator_packages)
        project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
        wheel, site = wheels.build(self.target), self.target.site_packages(self.version)
        needed = project["dependencies"] + project["optional-dependencies"]["test"]
        receipt = site / "requirements.txt"
        if not receipt.exists() or receipt.read_text() != str(needed):
            self._install(*needed, *pins)
            receipt.write_text(str(needed))
        self._install("--no-deps", wheel)
        if self.target.is_windows:
            shutil.copy(ROOT / "tests/platforms/wine_clock.py", site / "sitecustomize.py")
        else:  # pip has written the command for its own Python, and where no path leads
            (python,) = self.target.python_command(self.version)
            _, _, script = (site / "bin/jordan-fast").read_text().partition("\n")
            python.with_name("jordan-fast").write_text(f"#!{python}\n{script}")
            python.with_name("jordan-fast").chmod(0o755)
        self.folder = copy_of_the_tree(name, "jordan_fast")

    def _install(self, *requirements):
        where = ["--target", self.target.site_packages(self.version)]
        where += [f"--platform={tag}" for tag in self.target.wheel_tags]
        options = ["--quiet", "--upgrade", "--only-binary=:all:"]
        options += [f"--python-version={self.version}"]
        run(sys.executable, "-m", "pip", "install", *options, *where, *requirements)

    def python(self, *arguments):
        command = self.target.python_command(self.version)
        environment = environment_with(**self.target.environment, PATH=str(self.folder))
        # Wine's Python cannot start if a standard stream is closed, or is a file.
        streams = {"stdin": DEVNULL, "stdout": PIPE, "stderr": STDOUT}
        words = [*command, *arguments]
        with subprocess.Popen(words, cwd=self.folder, env=environment, **streams) as process:
            while printed := process.stdout.read1():
                sys.stdout.buffer.write(printed)
                sys.stdout.flush()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, words)


def main(names, arguments):
    shutil.rmtree(WORK / "saved", ignore_errors=True)
    installations, passed = {}, set()
    for name in names:
        with suppress(subprocess.CalledProcessError):
            if name in FROM_SOURCE:
                check_source(name, arguments)
            else:
                installations[name] = own = Installation(name)
                own.python("-m", "jordan_fast", "--show-config")
                own.python("tests/platforms/exchange.py", "save", SAVED, name)
                own.python(*PYTEST, *(arguments or USUAL_TESTS.get(name, [])))
            passed.add(name)
    for name, own in installations.items():
        try:
            own.python("tests/platforms/exchange.py", "load", SAVED)
        except subprocess.CalledProcessError:
            passed.discard(name)
    for name in names:
        print(f"{name}: {'passed' if name in passed else 'FAILED'}")
    sys.exit(passed != set(names))


if __name__ == "__main__":
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    main(words[:split] or [*FROM_A_WHEEL, *FROM_SOURCE], words[split + 1 :])
