"""The manual's examples run, its links lead somewhere, and public objects can be looked into."""

import doctest
import inspect
import io
import os
import pydoc
import re
import subprocess
import sys
from pathlib import Path

import pytest

import jordan_fast as jf
from jordan_fast._input.arguments import Options, ReadOptions
from jordan_fast._readers.formats.registry import NAMES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
    if sys.platform == "win32":
        return  # the commands are written for a Unix shell
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, expected in re.findall(
        r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.MULTILINE
    ):
        output = subprocess.check_output(
            command, shell=True, text=True, env=os.environ | {"PATH": path}
        )
        assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


def broken_links(text, folder, page):
    broken = []
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
        path = folder / target if target else page
        headings = (
            re.findall(r"^#+ (.*)", path.read_text(), re.M) if anchor and path.exists() else []
        )
        slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        if not path.exists() or (anchor and anchor not in slugs):
            broken.append(f"{target}#{anchor}")
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_in_the_manual(page):
    assert broken_links(page.read_text(), page.parent, page) == []


def test_a_broken_link_is_noticed():
    text = "[a](api.md#options) [b](api.md#optionz) [c](none.md) [d](#errors) [e](#nowhere)"
    found = broken_links(text, ROOT / "docs", ROOT / "docs/api.md")
    assert found == ["api.md#optionz", "none.md#", "#nowhere"]


FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (jf, jf.numeric, jf.sympy_backend)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_is_complete_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = FUNCTIONS[name]
    text, arguments = inspect.getdoc(function), inspect.signature(function).parameters
    sections = re.findall(r"^(\w+):$", text, re.MULTILINE)
    assert sections == ["Args", "Returns", "Raises", "Examples"][not arguments :]
    assert all(re.search(rf"^    {each}:", text, re.M) for each in arguments if each != "options")
    if "options" in arguments:
        taken = ReadOptions if "ReadOptions" in str(arguments["options"]) else Options
        unused = {"modulus", "field", "parameters"} if "numeric" in name else set()
        assert all(option in text for option in taken.__annotations__.keys() - unused)
    names = {key: getattr(jf, key) for key in jf.__all__} | {function.__name__: function}
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    )
    assert attempted
    assert not failed


def test_the_examples_of_the_package_and_its_classes():
    for module in (jf, sys.modules[jf.SparseMatrix.__module__]):
        failed, attempted = doctest.testmod(module)
        assert attempted
        assert not failed


def test_the_manual_names_the_whole_interface():
    assert [name for name in jf.__all__ if name not in (ROOT / "docs/api.md").read_text()] == []


@pytest.mark.parametrize("name", [name for name in jf.__all__ if name != "__version__"])
def test_the_source_of_a_public_object_is_found(name):
    public = getattr(jf, name)
    assert re.search(rf"^(class|def) {name}\b", inspect.getsource(public), re.MULTILINE)
    assert inspect.getdoc(public).splitlines()[0] in pydoc.render_doc(public)


@pytest.mark.parametrize(
    "name", [name for name in jf.__all__ if inspect.isclass(getattr(jf, name))]
)
def test_every_public_member_is_described(name):
    public = getattr(jf, name)
    own = set(dir(public)) - set(dir(TimeoutError))
    members = {key: getattr(public, key) for key in own if not key.startswith("_")}
    texts = {key: inspect.getdoc(each) or "Alias for" for key, each in members.items()}
    assert [key for key, text in texts.items() if "Alias for" in text] == []


def test_the_systems_in_the_manual_read_their_examples():
    page = (ROOT / "docs/formats.md").read_text()
    assert set(re.findall(r"^\|[^|]*\| `([\w-]+)`[, ]", page, re.M)) <= set(NAMES)
    section = page[page.index("## Code and") : page.index("## Graphs")]
    examples = re.findall(r"\| `(\w+)` \| `(.*)` \|", section)
    assert len(examples) == 12
    for name, code in examples:
        assert jf.read_matrix(io.StringIO(code), format=name).shape == (2, 2)
