"""Imports go one way, and the core knows nothing of the shell."""

import ast
import graphlib
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import jordan_fast as jf

PACKAGE = Path(jf.__file__).parent
# Each may import from itself and from those before it.
CORE = """
    _version __init__ _runtime _expressions _linalg _domains _operators _proof _engine _forms
""".split()
SHELL = """
    _notation _input _values _readers _results _verification _teaching _functions numeric
    sympy_backend _api _cli __main__
""".split()
LAYERS = CORE + SHELL
# The kernels read the runtime's thresholds, and the runtime polls through a kernel.
SAME_LAYER = {"_kernels": "_runtime"}
WORKERS = ("_runtime.remote", "_engine.settings")  # these speak of the executors that users bring
TRANSPORT = ("distributed", "pickle", "tempfile")  # by which a matrix reaches those
KERNELS = {f"_kernels.{path.stem}": path for path in Path(__file__).parents[2].glob("src/*/*.pyx")}
MODULES = KERNELS | {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}


def imports_of(name):
    """Wherever they stand: also within functions, and those for the type checker."""
    path = MODULES[name]
    if path.suffix == ".pyx":
        text = "".join(each.read_text() for each in path.parent.glob(f"{path.stem}.p[xy][dx]"))
        found = re.findall(r"^from (?:jordan_fast\._kernels)?\.(\w+) c?import", text, re.M)
        return {f"_kernels.{module}" for module in found}
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("jordan_fast"):
            parts = node.module.split(".")[1:]
            for alias in node.names:
                choices = ([*parts, alias.name], parts, [*parts, "__init__"])
                found.add(next(m for m in map(".".join, choices) if m in MODULES))
    # The package names its public objects for type checkers, and loads them on first use.
    return found & {"_version"} if name == "__init__" else found


def layer_of(module):
    folder = module.split(".")[0]
    return LAYERS.index(SAME_LAYER.get(folder, folder))


def test_folders_import_in_order():
    for name in MODULES:
        for other in imports_of(name):
            assert layer_of(other) <= layer_of(name), f"{name} imports {other}"


def test_the_core_knows_nothing_of_other_libraries_or_of_files():
    allowed = sys.stdlib_module_names - {"json", "csv", "gzip", "zipfile", "tempfile", "pickle"}
    allowed |= {"jordan_fast", "flint", "numpy", "typing_extensions"}
    manners = re.compile(r"sympy|pandas|scipy|matplotlib|__array\w*__|_repr_\w+_|latex", re.I)
    for name, path in MODULES.items():
        if layer_of(name) >= len(CORE) or path.suffix != ".py" or name == "__init__":
            continue
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                package = (getattr(node, "module", None) or node.names[0].name).split(".")[0]
                is_for_workers = package in TRANSPORT and name.startswith(WORKERS)
                assert package in allowed or is_for_workers, f"{name} imports {package}"
            for identifier in (getattr(node, key, "") for key in ("id", "attr", "name", "arg")):
                assert not manners.search(identifier or ""), f"{name} has {identifier}"


def test_the_top_of_the_package_has_no_loose_private_modules():
    assert sorted(path.stem for path in PACKAGE.glob("*.py")) == [
        *("__init__", "__main__", "_version", "numeric", "sympy_backend")
    ]


def test_the_top_of_the_project_has_no_stray_files():
    files = {path.name for path in Path(__file__).parents[2].glob("[!.]*") if path.is_file()}
    assert files - {"PKG-INFO", "setup.cfg"} <= {  # an sdist adds those two
        *("README.md", "LICENSE", "CITATION.cff", "Makefile"),
        *("setup.py", "pyproject.toml", "MANIFEST.in", "asv.conf.json"),
    }


def test_the_tests_mirror_the_package():
    folders = {
        path.name for path in Path(__file__).parents[1].iterdir() if any(path.glob("**/test_*.py"))
    }
    assert all((PACKAGE / f"_{name}").is_dir() for name in folders - {"project"})


def test_a_first_call_loads_the_core_and_little_else():
    code = "import sys, jordan_fast as jf; jf.jordan_form([[1, 1], [0, 1]]); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"sympy", "scipy", "pandas", "matplotlib", "chardet"}
    lines = Counter()
    for name, path in MODULES.items():
        if f"jordan_fast.{name}" in loaded and path.suffix == ".py":
            lines[name.split(".")[0]] += len(path.read_text().splitlines())
    assert lines.keys() & set(SHELL) <= {"_input", "_notation", "_results", "_api"}
    assert 0 < 5 * sum(lines[folder] for folder in SHELL) < sum(lines[folder] for folder in CORE)


def test_modules_import_in_order():
    order = list(graphlib.TopologicalSorter({m: imports_of(m) for m in MODULES}).static_order())
    assert (
        order.index("_kernels.lu") < order.index("_kernels.a_steps") < order.index("_engine.driver")
    )


def test_each_kernel_has_its_types():
    assert (PACKAGE / "py.typed").exists()
    assert {f"_kernels.{path.stem}" for path in PACKAGE.glob("_kernels/*.pyi")} == set(KERNELS)
