"""Beside parameters, constants are shown in the radicals that were written."""

import pickle
from itertools import combinations

import pytest
import sympy
from sympy import I, Matrix, exp, pi, sqrt

import jordan_fast as jf

g, s = sympy.symbols("g s")
CONSTANTS = [sqrt(2), 1 / sqrt(3), exp(I * pi / 3), sympy.cbrt(2)]
PAIRS = [*combinations(CONSTANTS, 2), (sqrt(2 + sqrt(2)), sqrt(3))]


@pytest.mark.parametrize(("b", "c"), PAIRS, ids=str)
def test_no_root_is_shown_that_was_not_written(b, c):
    A = Matrix([[b, 1 + I * g], [0, c]])
    form = jf.jordan_form(A)
    transfer = jf.matrix_function(A, lambda x: 1 / (s - x), left=[1, 0], right=[0, 1])
    for shown in (form, form.P, form.J, form.at({g: 2}).J, pickle.loads(pickle.dumps(form)).J):
        assert "root(" not in str(shown)
    assert not transfer.has(sympy.CRootOf)
    P, J = (sympy.sympify(matrix).subs(g, 3).evalf() for matrix in form)
    assert (A.subs(g, 3).evalf() * P - P * J).evalf().norm() < 1e-10 * P.norm()


@pytest.mark.parametrize(("b", "c"), PAIRS[:4], ids=str)
def test_cases_and_branches_are_short_and_are_loaded_so(b, c, tmp_path):
    structure = jf.jordan_structure(Matrix([[I * g, b], [1, c]]))
    for findings in (structure.cases(), structure.splitting({g: 1})):
        findings.save(tmp_path / "findings.json")
        assert str(jf.load(tmp_path / "findings.json")) == str(findings)
    (case,) = structure.cases()
    condition = sympy.sympify(case.condition)
    assert not condition.has(sympy.CRootOf) and max(condition.atoms(sympy.Integer)) < 100
    ratio = condition / ((I * g - c) ** 2 + 4 * b)
    assert abs(complex(ratio.subs(g, 0) - ratio.subs(g, 5))) < 1e-12


def test_a_saved_form_has_the_generator_that_it_always_had(tmp_path):
    form = jf.jordan_form([["sqrt(2)", "a"], [0, "sqrt(3)"]], parameters="a")
    assert set(map(str, form.eigenvalues)) == {"sqrt(2)", "sqrt(3)"}
    form.save(tmp_path / "form.json")
    assert '"generator": "root(x^4 - 10*x^2 + 1, 3)"' in (tmp_path / "form.json").read_text()
    assert jf.load(tmp_path / "form.json").P == form.P


def test_entries_that_are_read_again_keep_the_generator(tmp_path):
    entries = {(0, 0): "sqrt(2)", (0, 1): "a", (1, 1): "sqrt(3)"}
    form = jf.jordan_form(jf.SparseMatrix(2, 2, entries, parameters="a"))
    for result in (form.at({"a": 2}), jf.kronecker_form(form.J, form.P)):
        assert "root(" not in str(result)
        result.save(tmp_path / "result.json")
        assert "root(x^4 - 10*x^2 + 1, 3)" in (tmp_path / "result.json").read_text()
