"""What a type checker sees: ours in the package, and a user's outside it."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

PROGRAM = """\
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np

import jordan_fast as jf
from jordan_fast._linalg.types import Matrix, Poly, Scalar


def misspelt(x: Scalar, f: Poly, m: Matrix) -> None:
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


def test_mypy_catches_each_mistake_and_nothing_else(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "program.py"]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    flagged = {int(line) for line in re.findall(r"program\.py:(\d+): error", report)}
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert flagged == {number for number, line in lines if line.endswith("# error")}, report
