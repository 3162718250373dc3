"""Closed forms with a sum over roots have integrals, limits, series and transforms."""

import pickle

import mpmath
import numpy as np
import pytest
import scipy.linalg
import sympy
from sympy import exp, oo

import jordan_fast as jf

t, s, u, a = sympy.symbols("t s u a")
k = sympy.Symbol("k", integer=True, positive=True)
PLANTS = {
    "cubic": [[0, 1, 0], [0, 0, 1], [-1, -2, -1]],
    "cubic and linear": [[0, 1, 0, 1], [0, 0, 1, 0], [-1, -2, -1, 0], [0, 0, 0, -2]],
    "real roots": [[-2, 1, 0], [1, -2, 1], [0, 1, -1]],
    "quintic": [
        [0, 1, 0, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 0, 0, 1, 0],
        [0, 0, 0, 0, 1],
        [-2, -5, -10, -10, -5],
    ],
    "repeated": np.kron(np.eye(2), [[0, 1, 0], [0, 0, 1], [-1, -2, -1]]) + np.eye(6, k=3),
}


@pytest.fixture(params=PLANTS)
def plant(request):
    A = np.array(PLANTS[request.param], int)
    return A, jf.expm(A, t)[0, -1], lambda time: scipy.linalg.expm(A * float(time))[0, -1]


def is_close(got, expected):
    return abs(complex(got.evalf(20)) - complex(expected)) < 1e-9


def quad(f, end):
    return mpmath.quad(f, [0, end], method="gauss-legendre", maxdegree=4)


@pytest.mark.parametrize("signal", [sympy.S.One, t, sympy.sin(2 * t), 3 * exp(-t) + 1])
def test_integrals_with_a_signal(plant, signal):
    _, entry, value = plant
    expected = quad(lambda time: value(time) * float(signal.subs(t, time)), 2)
    assert is_close(sympy.integrate(entry * signal, (t, 0, 2)), expected)
    primitive = sympy.integrate(signal * entry, t)
    assert is_close(primitive.subs(t, 2) - primitive.subs(t, 0), expected)


def test_a_step_response_is_a_convolution(plant):
    A, _, value = plant
    response = (jf.expm(A, t - u) * sympy.eye(len(A))[:, -1])[0].integrate((u, 0, t))
    assert is_close(response.subs(t, 2), quad(value, 2))


def test_integrals_to_infinity(plant):
    A, entry, _ = plant
    assert sympy.integrate(entry, (t, 0, oo)) == -sympy.Matrix(A).inv()[0, -1]
    transform = sympy.laplace_transform(entry, t, s, noconds=True)
    assert is_close(transform.subs(s, 2), np.linalg.inv(2 * np.eye(len(A)) - A)[0, -1])


def test_the_energy_of_a_response():
    A = np.array(PLANTS["cubic"])
    gramian = scipy.linalg.solve_continuous_lyapunov(A, -np.diag([0, 0, 1]))
    assert is_close(sympy.integrate(jf.expm(A, t)[0, 2] ** 2, (t, 0, oo)), gramian[0, 0])


def test_limits_and_series(plant):
    A, entry, _ = plant
    assert sympy.limit(entry, t, oo) == 0 == sympy.limit(t * entry, t, oo)
    assert sympy.limit(entry + 1, t, oo) == 1 == sympy.limit(entry + 1, t, 0)
    terms = [(sympy.Matrix(A) ** m)[0, -1] * t**m / sympy.factorial(m) for m in range(6)]
    assert sympy.series(entry, t, 0, 6).removeO().expand() == sum(terms)
    first = next(filter(None, terms))
    assert sympy.limit(entry / first, t, 0) == 1


def test_what_grows_has_no_finite_limit():
    entry = jf.expm([[0, 1, 0], [0, 0, 1], [1, 1, 0]], t)[0, 0]
    assert sympy.limit(entry, t, oo) == oo
    assert sympy.limit(entry * exp(-2 * t), t, oo) == 0
    assert sympy.limit(jf.expm(PLANTS["cubic"], t)[0, 0] * exp(t), t, oo) != 0
    assert not sympy.integrate(entry, (t, 0, oo)).is_finite


def test_the_limit_of_a_power():
    chain = sympy.Matrix([[1, 2, 0, 1], [0, 1, 3, 0], [1, 0, 1, 2], [3, 0, 1, 0]]) / 4
    entry = jf.matrix_power(chain, k)[0, 1]
    assert entry.has(sympy.RootSum)
    assert sympy.limit(entry, k, oo) == jf.matrix_power(chain, oo)[0, 1]


def test_an_integral_with_a_parameter():
    A = sympy.Matrix([[0, 1, 0], [0, 0, 1], [-a, -2, -1]])
    found = sympy.integrate(jf.expm(A, t)[0, 1], (t, 0, 1)).subs(a, 0.5)
    numbers = np.array(A.subs(a, 0.5), float)
    assert is_close(found, quad(lambda time: scipy.linalg.expm(numbers * float(time))[0, 1], 1))


def test_what_cannot_be_integrated_is_left_as_it_is():
    entry = jf.expm(PLANTS["cubic"], t)[0, 1]
    assert sympy.integrate(exp(entry), t, risch=None, heurisch=False, meijerg=False).has(
        sympy.Integral
    )


def test_marked_expressions_are_ordinary_ones():
    entry = jf.expm(PLANTS["cubic"], t)[0, 1]
    whole = 2 * entry + t
    assert whole - t == entry * 2 and whole.func is sympy.Add and whole.subs(t, 0) == 0
    assert {whole: 1}[sympy.Add(t, 2 * entry)] == 1
    assert str(pickle.loads(pickle.dumps(whole))) == str(whole)
    assert type(t + 1) is sympy.Add
