"""Numbers from roots without a formula are right, whatever the carrier frequency and the unit."""

import mpmath
import numpy as np
import pytest
import sympy
from scipy.linalg import expm
from sympy import I, Matrix, Rational

import jordan_fast as jf

g, t, w = sympy.symbols("g t w", real=True)
TRIMER = Matrix([[I * g, 1, 0], [1, Rational(1, 2), 1], [0, 1, -I * g]])
AT_TWO = np.array(TRIMER.subs(g, 2), complex)
ROOTS = sorted(np.linalg.eigvals(AT_TWO), key=lambda z: (abs(z.imag) > 1e-9, z.imag))
SHIFTS = [(0, 1), (10**6, 1), (10**12, 1), (-(10**6), 10**40), (10**8, Rational(1, 10**40))]
WAYS = {
    "numpy": lambda f, names, values: sympy.lambdify(names, f, "numpy")(*values),
    "array": lambda f, names, values: sympy.lambdify(names, f)(*np.outer(values, [1, 1]))[1],
    "mpmath": lambda f, names, values: sympy.lambdify(names, f, "mpmath")(*values),
    "subs": lambda f, names, values: f.subs(list(zip(names, values))).evalf(),
    "evalf": lambda f, names, values: f.evalf(subs=dict(zip(names, values))),
}


def eigenvalues(A):
    return [sympy.sympify(value) for value in jf.jordan_structure(A).eigenvalues]


@pytest.mark.parametrize(("offset", "unit"), [*SHIFTS, (w, 1)], ids=str)
def test_each_root_keeps_its_value_and_its_number(offset, unit):
    roots, carrier = eigenvalues((TRIMER + offset * sympy.eye(3)) * unit), 1e9
    shift = carrier if offset == w else offset
    for name, way in WAYS.items():
        found = [complex(way(root, [g, w], [2.0, carrier])) / float(unit) - shift for root in roots]
        assert np.allclose(found, ROOTS, 0, 1e-12 + 1e-15 * abs(shift)), name


@pytest.mark.parametrize(("offset", "unit"), [*SHIFTS[:4], (w, 1)], ids=str)
def test_a_sum_over_roots_keeps_its_value(offset, unit):
    flow = jf.expm(-I * (TRIMER + offset * sympy.eye(3)) * unit, t)[0, 2].subs(t, t / unit)
    expected = expm(-1j * AT_TWO)[0, 2] * np.exp(-1j * (1e9 if offset == w else offset))
    for name, way in WAYS.items():
        assert np.isclose(complex(way(flow, [g, w, t], [2.0, 1e9, 1.0])), expected, 1e-7, 0), name


def test_two_carriers_are_told_apart():
    A = sympy.diag(TRIMER, TRIMER + 10**9 * sympy.eye(3))
    A[2, 3] = A[3, 2] = 1
    found = [sympy.lambdify(g, root)(2.0) for root in eigenvalues(A)]
    with mpmath.workdps(50):
        expected = map(complex, mpmath.eig(mpmath.matrix(A.subs(g, 2)), right=False))
    assert all(min(abs(z - value) for z in found) < 1e-6 for value in expected)


def test_coefficients_that_were_rounded_elsewhere_bring_a_warning():
    assert np.allclose(sympy.lambdify(g, eigenvalues(TRIMER), cse=True)(2.0), ROOTS)
    roots = eigenvalues(TRIMER + 10**6 * sympy.eye(3))
    with pytest.warns(RuntimeWarning, match="rounded to doubles"):
        sympy.lambdify(g, roots, cse=True)(2.0)
    with pytest.warns(RuntimeWarning, match="rounded to doubles"):
        roots[0].xreplace({g: sympy.Float(2)}).evalf()


def test_a_pole_spoils_only_its_own_place_in_an_array():
    root = eigenvalues(Matrix([[0, 1, 0], [0, 0, 1], [1 / g, 3, 0]]))[2]
    assert np.allclose(sympy.lambdify(g, root)(np.array([0, 0.5])), [np.nan, 2], equal_nan=True)
