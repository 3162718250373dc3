"""What a user's type checker sees."""

import doctest
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

PROGRAM = """\
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np

import jordan_fast as jf


def misspelt(x: jf.Scalar, f: jf.Polynomial, m: jf.Matrix) -> None:
    x.numerater  # error
    f.degre()  # error
    m.nrow()  # error
    (m * m)[0, 0].numerater  # error
    (f * f).coefs()  # error


A = flint.fmpq_mat([[1, 2], [3, 4]])
form = jf.jordan_form([[1, "1/2"], [Fraction(1, 3), 2.5]], modulus=7, threads=2)
P, J = jf.rational_jordan_form(np.eye(2), charpoly="(x-1)^2", progress=True)
print(A * P == P * J, jf.verify(A, P, J), form.blocks[0].factor.degree() + form.P.nrows())
print(jf.jordan_structure(jf.read_matrix(Path("A.csv")), certify=False).minpoly.coeffs())
jf.jordan_form(5)  # error
jf.jordan_form(A, modulus="7")  # error
jf.jordan_form(A, floats="closest")  # error
jf.jordan_form(A, executor=4)  # error
jf.jordan_form(A, thread=2)  # error
jf.jordan_from(A)  # error
form.P.nrow()  # error
form.charpoly.degre()  # error
form.blocks[0].size.upper()  # error
jf.load("saved.json").P  # error
jf.jordan_chevalley(A)[0].nrow()  # error
jf.explain(A).steps[0].titel  # error
"""


def as_a_script(page):
    """Return a page's examples as one script, in which each stands on its own line."""
    lines = [""] * (page.read_text().count("\n") + 1)
    for example in doctest.DocTestParser().get_examples(page.read_text().replace("```", "")):
        if example.exc_msg is None:  # one that shows an error may well be ill typed
            source = example.source.splitlines()
            lines[example.lineno : example.lineno + len(source)] = source
    return "\n".join(lines)


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """Run mypy once, with the settings that a user has, and list its errors by file."""
    folder = tmp_path_factory.mktemp("scripts")
    (folder / "program.py").write_text(PROGRAM)
    for page in PAGES:
        (folder / f"{script_name(page)}.py").write_text(as_a_script(page))
    command = [sys.executable, "-m", "mypy", "--config-file=", "--ignore-missing-imports"]
    command += ["--follow-imports=silent", "--cache-dir=.mypy_cache/user", *folder.glob("*.py")]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 1, run.stdout + run.stderr  # the program has its mistakes
    by_file = defaultdict(list)
    for name, line, message in re.findall(r"(\w+)\.py:(\d+): error: (.*)", run.stdout):
        by_file[name].append((int(line), message))
    return by_file


def script_name(page):
    return "page_" + page.stem.replace("-", "_")


def test_the_types_are_true(errors):
    """mypy passes every example of the manual, and catches each mistake of the program."""
    faults = [f"{page.name}:{error}" for page in PAGES for error in errors[script_name(page)]]
    assert not faults, "\n".join(faults)
    mistakes = {k for k, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# error")}
    assert {line for line, _ in errors["program"]} == mistakes, errors["program"]
