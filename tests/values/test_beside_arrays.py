"""Lines that mix our matrices with arrays keep their field and their shape, or say so."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy

import jordan_fast as jf

WRITES = {
    "slice": lambda w: w.__setitem__(slice(None), [13, 6]),
    "entries": lambda w: [w.__setitem__(i, 6) for i in range(2)],
    "array": lambda w: w.__setitem__(..., np.array([6, -1])),
    "fill": lambda w: w.fill(6),
    "put": lambda w: np.put(w, [0, 1], [6, 6]),
    "copyto": lambda w: np.copyto(w, [6, 6]),
}
ENTRIES = {
    "rational": ({}, "1/2"),
    "complex": ({}, "1+I"),
    "residues": ({"modulus": 7}, 6),
    "galois": ({"field": 9}, "z"),
    "formulas": ({"parameters": "a"}, "a"),
}
REDUCTIONS = [
    *(np.any, np.count_nonzero, np.linalg.norm, np.sum, np.trace, np.asarray),
    *(lambda M: np.sum(M, axis=0), lambda M: np.sum(M, axis=1), lambda M: M.to_numpy()),
    *(lambda M: np.dot(M, M.T), lambda M: np.matmul(M.T, M)),
]


@pytest.mark.parametrize("write", WRITES)
def test_a_vector_keeps_its_field_when_it_is_written_to(write):
    w = jf.jordan_form([[3, 1], [0, 5]], modulus=7).J @ np.array([5, 5])
    WRITES[write](w)
    assert [int(x) for x in w + w] == [5, 5] and int(w @ w) == 2


@pytest.mark.parametrize("kind", ENTRIES)
@pytest.mark.parametrize("reduction", REDUCTIONS)
def test_a_sparse_matrix_is_reduced_as_a_dense_one_is(kind, reduction):
    options, x = ENTRIES[kind]
    sparse = jf.SparseMatrix(3, 4, {(0, 0): x, (0, 3): 5, (2, 2): 4, (2, 3): x}, **options)
    try:
        expected = reduction(sparse.to_dense())
    except (TypeError, ValueError) as error:
        with pytest.raises(type(error)):
            reduction(sparse)
    else:
        assert np.array_equal(reduction(sparse), expected)


def test_a_sparse_matrix_is_reduced_without_a_dense_copy():
    n = 10**6  # a dense copy would be refused
    sparse = jf.SparseMatrix(n, n, {(0, 0): 3, (5, 7): 4})
    assert (np.sum(sparse), np.count_nonzero(sparse), np.linalg.norm(sparse)) == (7, 2, 5)


def test_a_column_is_not_spread_over_a_vector_in_silence():
    P = jf.jordan_form([[0, 1], [-5, -2]]).P
    for line in (np.allclose, np.isclose, np.subtract):
        with pytest.warns(RuntimeWarning, match="ravel"):
            line(P @ [1, 0], P[:, 0])
    assert np.allclose(P @ [1, 0], np.ravel(P[:, 0]))


def test_other_libraries_cannot_misplace_a_matrix_in_silence():
    P = jf.jordan_form([[2, 1], [0, 3]]).P
    array = scipy.sparse.csr_array([[1, 2], [3, 4]])
    with pytest.warns(RuntimeWarning, match="@"):
        array * P
    assert np.array_equal(array @ P, array.toarray() @ P.to_numpy())
    for blocks in ([P, P], [[P, P], [P, P]]):
        with pytest.raises(TypeError, match="to_sympy"):
            sympy.Matrix(blocks)
    assert sympy.Matrix(P) == P.to_sympy()


@pytest.mark.parametrize("modulus", [None, 2, 101, 2**89 - 1])
def test_the_polynomials_of_a_large_matrix_are_those_of_python_flint(modulus):
    A = jf.random_matrix({2: [40, 40], 3: [9, 9, 1], "x^2+1": [2, 1]}, seed=1)
    entries = {divmod(k, A.ncols()): x for k, x in enumerate(A.entries())}
    M = jf.SparseMatrix(*A.shape, entries, modulus=modulus).to_dense()
    of_flint = type(M).__bases__[-1]
    assert M.charpoly() == of_flint.charpoly(M) and M.minpoly() == of_flint.minpoly(M)


def test_a_scale_that_cannot_fit_is_refused():
    ones = jf.SparseMatrix(1000, 1000).to_dense() + np.ones((1000, 1000), int)
    with pytest.raises(MemoryError):
        ones * (1 << 10**8)


def test_an_irrational_exponent_is_rounded():
    P = jf.jordan_form([[3, 1], [1, 2]]).P
    assert np.power(2, P).dtype == float and np.allclose(np.power(2, P), 2 ** P.to_numpy())


@pytest.mark.parametrize("table", [pd.DataFrame([[5, 6], [6, 6]]), pd.Series([5, 6])])
def test_a_product_with_pandas_on_the_left_stays_in_the_field(table):
    A = [[5, 6], [3, 4]]
    for matrix in jf.rational_jordan_form(A, modulus=7).P, jf.matrix_power(A, 3, modulus=7):
        expected = table.to_numpy() @ np.array(matrix, int) % 7
        assert list(map(int, np.ravel(table @ matrix))) == list(expected.ravel())


def test_solve_does_not_take_a_sum_over_roots_for_a_constant():
    t, y = sympy.symbols("t y")
    entry = jf.expm([[0, 1, 0], [0, 0, 1], [-1, -2, 0]], t)[0, 0]
    with pytest.raises(NotImplementedError):  # and not [], since t = 0 is a solution
        sympy.solve(entry - 1, t)
    (value,) = sympy.solve(entry - y, y)
    assert abs(complex((value - entry).subs(t, 1))) < 1e-12
