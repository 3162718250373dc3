"""A polynomial that we return can be called, hashed and computed with, over every field."""

import pickle
from collections import Counter
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.signal
import sympy
from several_fields import over_every_field

import jordan_fast as jf

x = sympy.Symbol("x")


def form_over(options, number):
    A = [[number, 1, 0, 0], [0, number, 1, 0], [0, 0, 0, 1], [0, 0, 1, 1]]
    return A, jf.jordan_form(A, **options)


@over_every_field
def test_it_is_called_at_numbers_and_matrices(options, number):
    A, form = form_over(options, number)
    f, rational = form.charpoly, jf.rational_jordan_form(A, **options)
    assert all(f(eigenvalue) == 0 for eigenvalue in form.eigenvalues)
    assert f(0) == rational.J.det() and f(5) == (5 * rational.J**0 - rational.J).det()
    for M in (form.J, rational.J, jf.jordan_chains(A, 0, **options).P.to_dense().T @ rational.J):
        assert M.nrows() != M.ncols() or not f(M)
    assert not form.minpoly(A) and f.derivative()(A)
    assert list(f([0, 5])) == [f(0), f(5)] and f(f.derivative())(5) == f(f.derivative()(5))


@over_every_field
def test_whatever_is_computed_from_it_is_ours_too(options, number):
    _, form = form_over(options, number)
    f, g = form.charpoly, form.blocks[0].factor
    unit, factors = f.factor()
    results = [f + g, f - 1, 2 - f, f * g, f // g, f % (g + 1), g**2, -f, f.derivative(), f.gcd(g)]
    results += [*divmod(f, g), *f.xgcd(g + 1), f * f[0], f / 5, *(h for h, _ in factors)]
    for result in results:
        assert type(result) is type(f) and pickle.loads(pickle.dumps(result)) == result
        assert all(isinstance(c, jf.Scalar) for c in (*result, result[0], unit))
    assert (f // g) * g == f != g and len({f, f * 1, g}) == 2
    assert sum(Counter(block.factor for block in form.blocks).values()) == len(form.blocks)


def test_it_is_called_at_symbols_and_floats():
    a = sympy.Symbol("a")
    for A in ([[2, 1], [0, 3]], [["I", 1], [1, 0]], [[a, 1], [1, 0]]):
        f, expected = jf.jordan_form(A).charpoly, sympy.Matrix(A).charpoly(x).as_expr()
        assert sympy.expand(f(x) - expected) == 0 and f == expected
        assert f(0.5) == f(Fraction(1, 2)) == expected.subs(x, sympy.S.Half)
        assert f(sympy.Matrix(A)).expand() == sympy.zeros(2)
    f = jf.jordan_form([[2, 1], [0, 3]]).charpoly
    times = np.linspace(0, 1, 7)
    assert np.allclose(f(times), (times - 2) * (times - 3)) and f(1 / 3) == pytest.approx(40 / 9)
    assert np.allclose(f(np.eye(2) / 3), np.eye(2) * 40 / 9) and f(flint.arb(2)).contains(0)
    assert jf.jordan_form([[2, 1], [0, 3]], modulus=7).charpoly(x) == sympy.Poly(
        x**2 + 2 * x + 6, modulus=7
    )


@pytest.mark.parametrize("A", [[[2, 1], [0, 3]], [["2*I", 1], [0, 3]]])
def test_it_is_never_read_from_the_wrong_end(A):
    form = jf.jordan_form(A)
    f, roots = form.charpoly, [complex(root) for root in form.eigenvalues]
    assert np.allclose(np.sort_complex(np.roots(f)), np.sort_complex(roots))
    assert np.polyval(f, 5) == f(5) and form.eigenvalues == sympy.roots(f, x)
    for refused in (
        np.poly1d,
        np.atleast_1d,
        sympy.Array,
        lambda f: scipy.signal.lti([1], f),
        lambda f: np.convolve(f, f),
    ):
        with pytest.raises(TypeError, match="constant term"):
            refused(f)


def test_sympy_cannot_forget_its_field():
    f = jf.jordan_form([[3, 1], [0, 5]], modulus=7).charpoly
    for function in (sympy.roots, sympy.solve, sympy.factor):
        with pytest.raises(TypeError, match="finite field"):
            function(f)
    assert sympy.sympify(f).ground_roots().keys() == {3, -2}
