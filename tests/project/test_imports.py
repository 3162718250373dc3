"""Imports go one way."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import jordan_fast as jf

PACKAGE = Path(jf.__file__).parent
# Each may import from itself and from those before it.
CORE = """
    _version __init__ _runtime _kernels _expressions _linalg _domains _operators _proof _engine
    _forms
""".split()
SHELL = """
    _notation _input _values _readers _results _verification _teaching _functions numeric
    sympy_backend _api _cli __main__
""".split()
LAYERS = CORE + SHELL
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


@pytest.mark.xfail(reason="the fields and the forms still build the matrices that users get")
def test_folders_import_in_order():
    for name in MODULES:
        for other in imports_of(name):
            own, theirs = (LAYERS.index(each.split(".")[0]) for each in (name, other))
            assert theirs <= own, f"{name} imports {other}"


def test_modules_import_in_order():
    order = list(graphlib.TopologicalSorter({m: imports_of(m) for m in MODULES}).static_order())
    assert (
        order.index("_kernels.lu") < order.index("_kernels.a_steps") < order.index("_engine.driver")
    )


def test_each_kernel_has_its_types():
    assert (PACKAGE / "py.typed").exists()
    assert {f"_kernels.{path.stem}" for path in PACKAGE.glob("_kernels/*.pyi")} == set(KERNELS)
