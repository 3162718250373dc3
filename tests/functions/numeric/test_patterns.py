"""Blocks, bands and products with a few vectors give the same doubles as dense products do."""

import math
from fractions import Fraction
from itertools import cycle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import scipy.special
from routes import returns

import jordan_fast as jf
from jordan_fast import numeric
from jordan_fast._functions.numeric import banded, routes, sparse_balls
from jordan_fast._input.containers import exact_matrix

N = 16


def band(diagonals, n=N):
    """Return a shuffled matrix with random digits, which are not 0, on some diagonals."""
    rng = np.random.default_rng(n)
    A = sum(np.diag(rng.choice([-3, -1, 1, 2], n - abs(k)), k) for k in diagonals)
    order = rng.permutation(n)
    return A[np.ix_(order, order)]


BANDS = {
    "skew path": np.eye(N, k=1) - np.eye(N, k=-1),
    "nilpotent": band([1]),
    "bidiagonal": band([0, -1]),
    "tridiagonal": band([-1, 0, 1]),
    "lopsided": band([-1, 0, 2]),
    "cycle": band([-1, 1, N - 1, 1 - N]),
    "complex": band([-1, 1]) + 1j * band([0]),
    "surds": [[f"{x} * sqrt(2) / 3" for x in row] for row in band([-1, 1])],
}


def assert_same_doubles(found, expected):
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    for part in (np.real, np.imag):
        assert np.all(np.abs(part(found) - part(expected)) <= 2 * np.spacing(abs(part(expected))))


def by_dense_routes(function, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(routes, "_PATTERN_ROWS", math.inf)
        return function(*arguments)


CALLS = [(numeric.expm, "I"), (numeric.matrix_power, 170), (numeric.expm, [Fraction(1, 100), -6])]


@pytest.mark.parametrize(("name", "call"), list(zip([*BANDS, *BANDS][:13], cycle(CALLS))))
def test_a_band(name, call, monkeypatch):
    function, value = call
    expected = by_dense_routes(function, BANDS[name], value)
    monkeypatch.setattr(routes, "_DENSE_WORK", 10**6)
    with returns() as names:
        assert_same_doubles(function(BANDS[name], value), expected)
        assert_same_doubles(function(BANDS[name], value, right=3), expected[..., 3:4])
    assert "_by_products" not in names


@pytest.mark.parametrize(
    "function",
    [numeric.logm, lambda A, **sides: numeric.matrix_power(A, ["1/2", "-7/3"], **sides)],
)
@pytest.mark.parametrize(
    ("diagonals", "shift"), [([1], 1), ([0, -1], 1), ([-1, 0, 1], 7), ([-1, 1], 0)]
)
def test_any_function_of_a_band(diagonals, shift, function, monkeypatch):
    A = band(diagonals, 16) + np.eye(16) * (shift + 0.5)
    expected = by_dense_routes(function, A)
    monkeypatch.setattr(routes, "_DENSE_WORK", 10**6)
    with returns() as names:
        assert_same_doubles(function(A), expected)
    assert "evaluated" not in names
    monkeypatch.setattr(routes, "_ROWS_FOR_A_SEED", 1)
    assert_same_doubles(function(A, left=5).astype(expected.dtype), expected[..., 5:6, :])


def test_a_product_is_the_same_in_batches(monkeypatch):
    expected = numeric.expm(A := np.eye(40, k=1) - np.eye(40, k=-1), right=np.ones(40))
    monkeypatch.setattr(sparse_balls, "_TERMS_AT_ONCE", 20)
    assert_same_doubles(numeric.expm(A, right=np.ones(40)), expected)


@pytest.mark.parametrize(("diagonals", "seeds"), [([1], 1), ([-1, 0, 1], 1), ([-2, -1, 1, 2], 2)])
def test_a_band_needs_few_seeds_in_any_order(diagonals, seeds):
    assert len(banded.Band.of(exact_matrix(band(diagonals, 60)).sparse_entries()).seeds) == seeds


def test_a_long_path_takes_no_dense_product():
    with returns() as names:
        found = numeric.expm(np.eye(100, k=1) - np.eye(100, k=-1))
    assert "_by_products" not in names
    assert found[30, 30:70] == pytest.approx(scipy.special.jv(np.arange(40), 2), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "function",
    [
        numeric.expm,
        numeric.logm,
        numeric.sqrtm,
        lambda A: numeric.expm(A, [0, "I", 0.1]),
        lambda A: numeric.matrix_power(A, [-3, 2, "2/3"]),
    ],
)
def test_diagonal_blocks_in_any_order(function):
    blocks = [[[2, 1], [0, 2]], [[-4]], [[0, -1], [1, 0]], [[3]], [[1, 2, 0], [0, 1, 1], [1, 0, 1]]]
    order = np.random.default_rng(0).permutation(18)
    A = scipy.linalg.block_diag(*blocks, *blocks)[np.ix_(order, order)]
    expected = by_dense_routes(function, A)
    with returns() as names:
        assert_same_doubles(function(A), expected)
    assert "of_number" in names


@pytest.mark.parametrize(("zeros", "message"), [(0, "no square root at all"), (1, "no primary")])
def test_whether_there_is_a_root_depends_on_all_blocks(zeros, message):
    A = scipy.linalg.block_diag([[0, 1], [0, 0]], np.zeros((zeros, zeros)), np.eye(16))
    with pytest.raises(jf.InputError, match=message):
        numeric.sqrtm(A)


def test_a_given_polynomial_is_that_of_all_blocks():
    assert numeric.expm(np.eye(16), charpoly={1: 16})[0, 0] == math.e
    with pytest.raises(jf.InputError, match="charpoly"):
        numeric.expm(np.eye(16), charpoly={2: 16})


def test_a_vector_beside_a_matrix_that_cannot_be_dense():
    n = 17_000
    star = scipy.sparse.coo_array((np.ones(n - 1, int), (np.arange(1, n), np.zeros(n - 1))), (n, n))
    assert numeric.matrix_power(star, 1, left=np.ones(n), right=0).tolist() == [[n - 1]]
