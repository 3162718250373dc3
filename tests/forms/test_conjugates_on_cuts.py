"""An orthogonal basis takes true conjugates, also of numbers that lie on a branch cut."""

import numpy as np
import pytest

import jordan_fast as jf

IMAGINARY = ["sqrt(1-pi)", "sqrt(-pi)"]
NOT_REAL = [*IMAGINARY, "log(-2)", "asin(2)", "acosh(1/2)", "atanh(2)", "(-1)^pi", "(1-pi)^(1/3)"]
REAL = ["log(2)", "asin(1/3)", "2^pi", "sqrt(pi)", "im(exp(1+I))"]


def has_orthogonal_columns(matrix):
    basis, _ = jf.jordan_form(matrix, basis="orthogonal").to_sympy()
    first, second = np.array(basis.evalf().tolist(), complex).T
    return abs(np.vdot(first, second)) < 1e-9


@pytest.mark.parametrize("entry", NOT_REAL)
def test_a_symmetric_matrix_that_is_not_real_must_be_normal(entry):
    with pytest.raises(jf.InputError, match="needs a normal matrix"):
        jf.jordan_form([[1, entry], [entry, 2]], basis="orthogonal")
    assert has_orthogonal_columns([[1, entry], [entry, 1]])


@pytest.mark.parametrize("entry", REAL)
def test_a_real_symmetric_matrix(entry):
    assert has_orthogonal_columns([[1, entry], [entry, 2]])


@pytest.mark.parametrize("entry", IMAGINARY)
def test_a_hermitian_matrix(entry):
    assert has_orthogonal_columns([[1, entry], [f"-{entry}", 2]])


@pytest.mark.parametrize("entry", ["sqrt(-1-a^2)", "log(-a^2)", "asin(2+a^2)", "(-2)^a"])
def test_a_formula_that_is_nowhere_real(entry):
    for function, options in ((jf.jordan_form, {"basis": "orthogonal"}), (jf.real_jordan_form, {})):
        with pytest.raises(jf.InputError):
            function([[1, entry], [entry, 2]], parameters="a", **options)


@pytest.mark.parametrize("entry", ["sqrt(1-a^2)", "log(a-100)", "asin(50*a)", "2^a"])
def test_a_formula_that_is_real_on_a_range(entry):
    form = jf.jordan_form([[1, entry], [entry, 1]], parameters="a", basis="orthogonal")
    assert (form.P.T * form.P)[0, 1] == 0
