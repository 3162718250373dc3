"""Constants such as pi, and coefficients of any length, are served beside parameters."""

import itertools
import math

import numpy as np
import pytest
import sympy
from flint import fmpz_mpoly_ctx

import jordan_fast as jf
from jordan_fast._domains.functions import resultants
from jordan_fast._domains.functions.factoring import factored
from jordan_fast._runtime import tuning

a, b = sympy.symbols("a b")
SIZES = [
    sign * (2**bits + step) for bits in (30, 31, 63, 64, 200) for sign, step in ((1, 0), (-1, 1))
]
CONTEXT = fmpz_mpoly_ctx.get(("x", "y"), "lex")


@pytest.mark.parametrize("c", SIZES)
def test_a_long_coefficient_stands_beside_a_parameter(c):
    assert set(map(sympy.sympify, jf.jordan_form([[a, c], [c, a]]).eigenvalues)) == {a - c, a + c}
    for rows in ([[a, 1], [0, c]], [[0, (a + c) * (a - c)], [b, 0]], [[0, a], [c * c, 0]]):
        form, A = jf.jordan_form(rows), sympy.Matrix(rows)
        P, J = form.to_sympy()
        assert (A * P - P * J).expand().is_zero_matrix
    roots = jf.jordan_form([[c, a], [1, c + sympy.sqrt(a) - sympy.sqrt(a + 1)]]).eigenvalues
    assert sympy.expand(sum(map(sympy.sympify, roots)) - sympy.sqrt(a) + sympy.sqrt(a + 1)) == 2 * c


@pytest.mark.parametrize("c", [7, *SIZES])
def test_factors_multiply_back_whatever_their_size(c):
    x, y = CONTEXT.gens()
    parts = [x - y + c, x - y - c, 3 * y + c * c * 3 + 1, y + 1, 2 * x * y + 1]
    for chosen in itertools.combinations_with_replacement(parts, 3):
        whole = -6 * math.prod(chosen)
        content, factors = factored(whole)
        assert content == -6
        assert sorted(str(f) for f, k in factors for _ in range(k)) == sorted(map(str, chosen))
        if c == 7:
            assert factors == whole.factor()[1]


@pytest.mark.parametrize("c", [1, *SIZES[-4:]])
def test_modular_resultants_are_those_of_flint(c, monkeypatch):
    monkeypatch.setattr(tuning, "MODULAR_RESULTANT_DEGREES", 1)
    x, y = CONTEXT.gens()
    polys = [y * x**3 - c * x + y**2, (x - c * y) ** 2 + 5, x - y, (2**62 - 57) * x**2 + c * y]
    for f, g in itertools.product(polys, repeat=2):
        assert resultants.resultant(f, g) == f.resultant(g, 0)


CONSTANTS = ["pi", "log(2)", "pi - 4", "3*(pi - 4)**2", "(pi - 4)**2", "sqrt(pi)", "cos(2)", "3"]


@pytest.mark.parametrize("text", CONSTANTS)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_real_form_with_a_constant(text, sign):
    c = sign * sympy.sympify(text)
    for rows in ([[0, 1], [c, 0]], [[1, c, 0], [1, 1, 0], [0, 1, sympy.pi * sympy.sqrt(3)]]):
        form, A = jf.real_jordan_form(rows), np.array(sympy.Matrix(rows).evalf(), float)
        P, J, inverse = (
            np.array([[float(x) for x in row] for row in matrix.tolist()])
            for matrix in (form.P, form.J, form.P_inv)
        )
        assert np.allclose(P @ J @ inverse, A)
        assert np.allclose(np.linalg.det(P), complex(form.P.det()))
        assert (np.triu(J, 1) >= 0).all()
        assert np.tril(J, -1).any() == (c < 0)


@pytest.mark.parametrize("corner", range(-3, 4))
def test_a_cubic_of_constants_is_served_just_if_its_roots_are_real(corner):
    rows = [[0, 1, 0], [0, 0, 1], [corner + sympy.Rational(1, 2), sympy.pi, 0]]
    values = np.linalg.eigvals(np.array(sympy.Matrix(rows).evalf(), float))
    if values.imag.any():
        with pytest.raises(jf.InputError, match="complex roots"):
            jf.real_jordan_form(rows).to_numpy()
    else:
        assert np.allclose(np.diag(jf.real_jordan_form(rows).to_numpy()[1]), np.sort(values))


@pytest.mark.parametrize("entry", ["log(-2)", "asin(2)", "sqrt(3 - pi)", "acosh(1/2)"])
def test_a_complex_constant_has_no_real_form(entry):
    with pytest.raises(jf.InputError, match="real entries"):
        jf.real_jordan_form([[entry]])
