"""The manual's examples run, and imports go one way."""

import ast
import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import jordan_fast as jf

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Each may import from itself and from those before it.
LAYERS = (
    "_version _kernels _errors _limits _progress _threads _exact _input _modular _proof "
    "_engine _forms _output _results _loading _teaching sympy_backend _api _public _cli __main__ "
    "__init__"
).split()


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not blocks(page, "python"), "write Python examples as pycon, so that they run"
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, expected in re.findall(
        r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.MULTILINE
    ):
        output = subprocess.check_output(
            command, shell=True, text=True, env=os.environ | {"PATH": path}
        )
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_in_the_manual(page):
    assert all(
        (page.parent / target).exists()
        for target in re.findall(r"\]\(([\w./]+)(?:#.*?)?\)", page.read_text())
    )


def test_the_examples_in_docstrings():
    for module in (jf, jf._api):
        failed, attempted = doctest.testmod(module)
        assert attempted
        assert not failed


def test_the_manual_names_the_whole_interface():
    assert [name for name in jf.__all__ if name not in (ROOT / "docs/api.md").read_text()] == []


def test_imports_run_one_way():
    package = Path(jf.__file__).parent
    assert (package / "py.typed").exists()
    for path in package.rglob("*.py"):
        own = LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("jordan_fast"):
                for layer in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert LAYERS.index(layer) <= own, f"{path.name} imports {layer}"
