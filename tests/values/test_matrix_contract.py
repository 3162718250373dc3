"""Every class of matrix that we return does what NumPy's and SymPy's do, whatever its field."""

import copy
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from kinds import COMPLEX, CUBIC, DEFECTIVE, FINITE, PARAMETRIC, QUARTIC

import jordan_fast as jf

OTHERS = FINITE | PARAMETRIC
EYE, VECTOR = np.eye(4, dtype=int), [1, -2, 3, 5]


@pytest.fixture(params=[*COMPLEX, *OTHERS])
def M(request):
    return (COMPLEX | OTHERS)[request.param]()


@pytest.fixture(params=COMPLEX)
def pair(request):
    matrix = COMPLEX[request.param]()
    return matrix, np.array([[complex(x) for x in row] for row in sympy.Matrix(matrix).tolist()])


def is_close(got, expected):
    got = np.array(got, complex)
    return got.shape == np.shape(expected) and np.allclose(got, expected)


def test_linear_arithmetic(M):
    assert M + M == 2 * M == M * 2 == np.int64(2) * M == M * sympy.Integer(2) != M
    assert M - M == 0 * EYE and -M == M * -1 and +M == M
    assert M / 2 + M * Fraction(1, 2) == M == (Fraction(2, 3) * M) / Fraction(2, 3)
    assert np.all((M + EYE) - EYE == M) and np.all(EYE - M == -M + EYE)


def test_inverses_and_powers(M):
    inverse = M.inv()
    assert M @ inverse == EYE and EYE.tolist() == inverse @ M
    assert M**1 == M and M**0 == EYE and M**-1 == inverse
    assert M.det() * inverse.det() == 1 and M.T.det() == M.det() and M.rank() == 4
    assert M.solve(M) == EYE and M.solve(EYE) == inverse
    assert M.trace() == M.T.trace()


def test_a_singular_matrix_has_no_inverse(M):
    assert (0 * M).det() == 0 and (0 * M).rank() == 0
    with pytest.raises(ZeroDivisionError):
        (0 * M).inv()
    with pytest.raises(ValueError):
        M[:2, :].inv()


def test_vectors(M):
    image = M @ VECTOR
    assert image.shape == (VECTOR @ M).shape == (4,)
    assert list(image) == list(np.array(VECTOR) @ M.T) == list(M @ tuple(VECTOR))
    assert M @ np.array(VECTOR)[:, None] == M[:, 0] - 2 * M[:, 1] + 3 * M[:, 2] + 5 * M[:, 3]
    assert list(M.solve(M @ [1, 0, 0, 0])) == [1, 0, 0, 0]


def test_indices(M):
    assert M[-1, -2] == M[3, 2] == M[np.int64(3), 2] == M.T[2, 3] == M.tolist()[3][2]
    assert M[1:, :].shape == M[1:].shape == (3, 4) and M[:, -1].shape == (4, 1)
    assert M[:, [2, 0]][1, 0] == M[1, 2] == M[np.arange(4) == 1, :][0, 2]
    assert list(M.diagonal()) == list(np.diag(M)) and len(M[:, 1:].diagonal()) == 3
    for index in (4, 0), (0, -5):
        with pytest.raises(IndexError):
            M[index]


def test_it_travels(M):
    assert pickle.loads(pickle.dumps(M)) == M == copy.copy(M) == copy.deepcopy(M) == M.copy()
    assert M == M.to_sympy() == sympy.Matrix(M) and M != sympy.eye(4) and sympy.eye(4) != M
    assert np.shape(M) == (4, 4) and r"\begin{matrix}" in M._repr_latex_()


def test_a_comparison_with_an_array_is_a_mask_and_a_truth(M):
    array = np.array(M)
    assert (array == M) and (M == array).all() and not bool(array != M)
    array[0, 0] += 1
    assert not bool(array == M) and (array != M) and (M == array).sum() == 15


def test_values(pair):
    M, X = pair
    floats = np.array([0.5, 1.5, -2, 0.25])
    assert is_close(M @ floats, X @ floats) and is_close(floats @ M, floats @ X)
    assert is_close(M @ VECTOR, X @ VECTOR) and is_close(M @ X, X @ X)
    assert is_close(M.solve(floats), np.linalg.solve(X, floats))
    assert is_close(M.solve(VECTOR), np.linalg.solve(X, VECTOR))
    assert is_close(M**3, X @ X @ X) and is_close(M * 0.5, X / 2)
    with pytest.warns(RuntimeWarning, match="write @"):
        assert is_close(X * M, X * X)
    assert is_close(M + X, 2 * X) and is_close(X - M, 0 * X) and is_close(M.to_numpy(), X)
    assert is_close(sympy.sympify(M.det()), np.linalg.det(X))
    assert is_close(sympy.sympify(M.trace()), np.trace(X))


@pytest.mark.parametrize(
    "function",
    [
        *(np.real, np.imag, np.angle, np.exp, np.abs, np.conj, np.isfinite, np.iscomplex),
        *(np.diag, np.transpose, np.linalg.inv, np.linalg.det, np.linalg.norm, np.linalg.cond),
        *(np.linalg.matrix_rank, lambda M: np.round(M, 3), lambda M: np.vstack([M, M])),
        *(lambda M: np.allclose(M, M), lambda M: np.linalg.matrix_power(M, -2)),
    ],
)
def test_numpy_functions(pair, function):
    M, X = pair
    assert is_close(function(M), function(X))


def test_a_finite_field_is_never_left_for_floats():
    M = OTHERS["GF(7)"]()
    assert list(M @ [6, 6, 6, 6]) == [sum(row) * 6 % 7 for row in DEFECTIVE]
    with pytest.raises(TypeError, match="finite field"):
        np.linalg.inv(M)


@pytest.mark.parametrize("form", [jf.jordan_form, jf.real_jordan_form])
@pytest.mark.parametrize(
    "A",
    [
        QUARTIC,
        CUBIC,
        np.eye(7, k=1, dtype=int) + np.eye(7, k=-6, dtype=int) + np.eye(7, k=-5, dtype=int),
    ],
)
def test_sums_over_roots_need_no_splitting_field(form, A):
    found, n = form(A), len(A)
    (P, J), X = found, np.array(found.P, complex)
    B = np.arange(2 * n).reshape(n, 2)
    assert is_close(found.P_inv @ B, np.linalg.solve(X, B))
    assert found.P_inv @ (P @ B) == B and P @ (found.P_inv @ B) == B
    assert P @ J**3 @ P.inv() == np.linalg.matrix_power(A, 3)
    assert J**-1 @ J == np.eye(n) and is_close(complex(P.det()), np.linalg.det(X))
    assert sympy.Matrix(A) @ P == P @ J


@pytest.mark.parametrize("form", [jf.jordan_form, jf.real_jordan_form])
@pytest.mark.parametrize("A", [CUBIC, QUARTIC])
def test_a_sympy_product_of_numbers_at_several_roots_is_compared_exactly(form, A):
    found = form(A)
    product = found.P_inv @ sympy.Matrix(A) @ found.P
    assert product == found.J
    product[0, 1] += sympy.Rational(1, 10**20)
    assert product != found.J


@pytest.mark.parametrize("p", [7, 2**89 - 1])
def test_a_product_with_a_sympy_matrix_keeps_the_modulus(p):
    A = sympy.Matrix(DEFECTIVE)
    form = jf.jordan_form(A, modulus=p)
    for product in (form.P_inv @ A @ form.P, form.P_inv @ (A * form.P)):
        assert isinstance(product, sympy.Matrix) and product == sympy.Matrix(form.J)
        assert jf.jordan_form(pickle.loads(pickle.dumps(product)) * (p + 1)).J == form.J
    with pytest.raises(ZeroDivisionError, match="modulo"):
        A / p @ form.P


@pytest.mark.parametrize("name", ["GF(7)", "GF(25)", "roots over GF(7)"])
def test_numpy_does_not_round_a_finite_field(name):
    with pytest.raises(TypeError, match="finite field"):
        np.linalg.det(OTHERS[name]())


def test_a_long_sparse_system_stays_sparse():
    n = 20_000
    A = jf.SparseMatrix(
        n,
        n,
        {(i, j): 2 if i == j else -1 for i in range(n) for j in (i - 1, i, i + 1) if 0 <= j < n},
    )
    assert A.det() == n + 1 and A.solve([1] + [0] * (n - 1))[0] == Fraction(n, n + 1)


@pytest.mark.parametrize("modulus", [None, 2, 3])
@pytest.mark.parametrize("seed", range(12))
def test_sparse_elimination_agrees_with_dense(modulus, seed):
    rng = np.random.default_rng(seed)
    rows = (
        rng.integers(-3, 4, (40, 40)) * (rng.random((40, 40)) < 0.06)
        + np.eye(40, dtype=int)[rng.permutation(40)]
    )
    A = jf.SparseMatrix(40, 40, dict(np.ndenumerate(rows)), modulus=modulus)
    dense = A.to_dense()
    assert (A.det(), A.rank(), A[:, :30].rank()) == (
        dense.det(),
        dense.rank(),
        dense[:, :30].rank(),
    )
    assert dense.det() == 0 or A.inv() == dense.inv()


def test_a_large_matrix_is_abridged():
    latex = jf.SparseMatrix(10**5, 10**5, {(0, 0): 10**100})._repr_latex_()
    assert r"\ddots" in latex and "101 digits" in latex and len(latex) < 1000
