"""Arithmetic on numbers at different roots agrees with floats, and its equalities are exact."""

import itertools
import math
import operator
import pickle

import numpy as np
import pytest
import scipy.linalg
import sympy
from flint import fmpq

import jordan_fast as jf
from jordan_fast._domains.numbers.tower import Tower


def companion(*lower):
    return np.vstack([np.eye(len(lower) - 1, len(lower), 1, dtype=int), np.negative(lower)])


MATRICES = {
    "degree 5": companion(-1, -1, 0, 0, 0),
    "degree 11": np.random.default_rng(0).integers(-5, 6, (11, 11)),
    "two factors": np.kron(np.diag([1, 2]), companion(3, -1, 0, 2, 0)),
    "roots of unity": companion(*[1] * 10),
    "a path": np.eye(10, k=1, dtype=int) + np.eye(10, k=-1, dtype=int),
    "roots of 2": companion(-2, 0, 0, 0, 0, 0),
}
UNARY = [
    operator.pos,
    operator.neg,
    abs,
    operator.attrgetter("real"),
    operator.attrgetter("imag"),
    operator.methodcaller("conjugate"),
    lambda z: z**3,
    lambda z: (z + 7) ** -2,
]
BINARY = [operator.add, operator.sub, operator.mul, lambda a, b: a / (b + 100)]


@pytest.fixture(params=MATRICES, scope="module")
def form(request):
    return jf.jordan_form(MATRICES[request.param])


@pytest.mark.parametrize("binary", BINARY)
@pytest.mark.parametrize("inner", UNARY)
def test_every_operation_agrees_with_floats(form, inner, binary):
    first, *_, last = form.eigenvalues
    value = binary(inner(last), abs(first))
    expected = binary(inner(complex(last)), abs(complex(first)))
    for outer in UNARY:
        assert complex(outer(value)) == pytest.approx(outer(expected), rel=1e-9, abs=1e-9)


def test_a_rational_result_is_a_fraction(form):
    roots, f = list(form.eigenvalues), form.charpoly
    for point in (0, 3, fmpq(1, 2)):
        value = math.prod(point - root for root in roots)
        assert value == f(point)
        assert isinstance(value, fmpq) or value.minpoly.degree() == 1
    second = sum(a * b for a, b in itertools.combinations(roots, 2))
    assert second == f[f.degree() - 2]


def test_equalities_are_exact(form):
    x, y, z = list(form.eigenvalues)[-3:]
    assert x * y == y * x and x / y * y == x and (x - y) / (x - y) == 1
    assert z * z.conjugate() == abs(z) ** 2 and (z * z.conjugate()).is_real
    assert abs(x - z) == abs(x.conjugate() - z.conjugate())
    assert x * z != x * z + fmpq(1, 10**200) and abs(x / z) < abs(x / z) + fmpq(1, 10**200)
    assert pickle.loads(pickle.dumps(x / z)) == x / z
    with pytest.raises(ZeroDivisionError):
        1 / (x * z - z * x)


def test_a_long_loop_stays_right():
    x, y = list(jf.jordan_form(MATRICES["degree 5"]).eigenvalues)[:2]
    exact, rounded = x, complex(x)
    for _ in range(30):
        exact, rounded = exact * y + x, rounded * complex(y) + complex(x)
    assert complex(exact) == pytest.approx(rounded)


def test_a_gram_matrix_agrees_with_floats(form):
    P = form.P[:, -3:]
    rounded = P.to_numpy()
    expected = rounded.conj().T @ rounded
    assert np.allclose((P.H @ P).to_numpy(), expected, atol=1e-9 * abs(expected).max())


@pytest.mark.parametrize("name", ["degree 11", "two factors"])
def test_a_function_of_a_true_form_is_taken_block_by_block(name):
    J = jf.jordan_form(MATRICES[name]).J
    rounded, t = J.to_numpy(), sympy.Symbol("t")
    assert np.allclose(jf.numeric.expm(J, [0, 0.5])[1], scipy.linalg.expm(rounded / 2))
    assert np.allclose(jf.numeric.sqrtm(J), scipy.linalg.sqrtm(rounded))
    assert np.allclose(jf.numeric.logm(J), scipy.linalg.logm(rounded))
    assert jf.matrix_power(J, 3) == J**3
    assert complex(jf.expm(J, t)[0, 0].subs(t, 1)) == pytest.approx(np.exp(rounded[0, 0]))
    assert (J - J[0, 0] * J**0).rank() == len(J) - 1


def test_a_field_that_is_too_large_is_refused_before_its_polynomial_is_factored(monkeypatch):
    degrees, factor_at = [], Tower._factor_at

    def watched(tower, *arguments):
        degrees.append(tower.degree)
        return factor_at(tower, *arguments)

    monkeypatch.setattr(Tower, "_factor_at", watched)
    with pytest.raises(jf.LimitError):
        jf.jordan_form(jf.jordan_form(companion(-1, -1, 0, 0, 0, 0)).J)
    assert max(degrees) == 6
    for small_group in (companion(-2, *[0] * 7), companion(1, -1, 1, -1, 1, -1, 1, -1, 1, -1)):
        assert jf.jordan_structure(jf.jordan_form(small_group).J).is_split


@pytest.mark.parametrize("seed", range(8))
def test_finding_roots_leaves_no_flag_for_numpy_to_report(seed):
    rates = np.random.default_rng(seed).integers(1, 10**4, (7, 7)) * np.tri(7, k=1, dtype=int) / 1e4
    form = jf.jordan_form(rates)
    with np.errstate(all="raise"):
        assert np.prod(list(form.eigenvalues)) == form.J.det()
