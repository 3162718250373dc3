"""`jordan_fast.numeric`, against mpmath."""

import math
import random
import sys
import threading
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from planting import DATA, PAPER

import jordan_fast as jf
from jordan_fast import numeric

CREDIT = jf.read_matrix(DATA / "credit_ratings_percent.csv") / 100
rng = random.Random(3)
MATRICES = {
    "defective": [[3, 1, 0], [-1, 1, 1], [0, 0, 2]],
    "credit": CREDIT,
    "decimals": [[rng.randint(-99, 99) / 100 for _ in range(6)] for _ in range(6)],
    "repeated pair": [[1, -2, 1, 0], [2, 1, 0, 1], [0, 0, 1, -2], [0, 0, 2, 1]],
    "negative": [[-2, 1], [1, -3]],
    "complex": [[1j, 1, 0], [0, 2, "sqrt(2)"], [1, 0, 3]],
    "pi": [["pi", 1], [1, 2]],
    "nearly defective": [[1, 1], ["1e-40", 1]],
}


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(90):
        yield


def precisely(A):
    import sympy

    return mpmath.matrix(sympy.Matrix(jf.matrix_power(A, 1)).evalf(90).tolist())


def assert_within_ulps(found, expected):
    expected = np.array(expected.apply(lambda x: mpmath.chop(x, 1e-70)).tolist(), complex)
    assert np.all(np.abs(found - expected) <= 2 * np.spacing(np.abs(expected)))


@pytest.mark.parametrize("name", MATRICES)
def test_exponentials(name):
    A, times = MATRICES[name], np.linspace(-3, 3, 25)
    found = numeric.expm(A, times.reshape(5, 5))
    assert np.iscomplexobj(found) == (name == "complex")
    for k in (0, 12, 13, 24):
        assert_within_ulps(found[divmod(k, 5)], mpmath.expm(precisely(A) * times[k]))
    assert_within_ulps(numeric.expm(A, 0.1 + 2j), mpmath.expm(precisely(A) * (0.1 + 2j)))


@pytest.mark.parametrize("name", ["defective", "credit", "repeated pair", "complex", "pi"])
def test_roots_and_logarithms(name):
    A = MATRICES[name]
    logarithm = mpmath.logm(precisely(A))
    assert np.iscomplexobj(numeric.sqrtm(A)) == (name == "complex")
    assert_within_ulps(numeric.logm(A), logarithm)
    assert_within_ulps(numeric.sqrtm(A), mpmath.expm(logarithm / 2))
    assert_within_ulps(numeric.matrix_power(A, Fraction(1, 12)), mpmath.expm(logarithm / 12))
    assert_within_ulps(numeric.matrix_power(A, [-2, 1])[1], precisely(A))


def test_branches_zeros_and_extremes():
    assert numeric.sqrtm([[-4, 0], [0, 9]]).tolist() == [[2j, 0], [0, 3]]
    assert numeric.logm([[-1]]).tolist() == [[math.pi * 1j]]
    assert numeric.sqrtm([[5, 4], [4, 5]]).tolist() == [[2, 1], [1, 2]]
    assert numeric.matrix_power([[0, 1], [2, 0]], 2).tolist() == [[2, 0], [0, 2]]
    assert numeric.matrix_power([[0, 1], [0, 0]], [0, 1, 1.5]).sum(axis=(1, 2)).tolist() == [
        2,
        1,
        0,
    ]
    assert numeric.expm([[-1000, 0], [0, 1000]]).tolist() == [[0, 0], [0, math.inf]]
    assert numeric.expm([]).shape == (0, 0)
    assert_within_ulps(numeric.expm(PAPER, "1/10"), mpmath.expm(precisely(PAPER) / 10))


def test_limits():
    assert numeric.matrix_power(CREDIT, math.inf)[:, -1].tolist() == [1] * 8
    assert numeric.expm([[-1, 1], [1, -1]], [0, math.inf])[1].tolist() == [[0.5, 0.5], [0.5, 0.5]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: numeric.matrix_power([[0, 1], [1, 0]], math.inf), "oscillates"),
        (lambda: numeric.matrix_power([["3/5", "4/5"], ["-4/5", "3/5"]], math.inf), "oscillates"),
        (lambda: numeric.matrix_power([[1, 1], [0, 1]], math.inf), "block of size 2"),
        (lambda: numeric.expm([[0, 1], [-2, 0]], math.inf), "oscillates"),
        (lambda: numeric.expm([[0, 1], [2, 0]], math.inf), "grows"),
        (lambda: numeric.sqrtm([[0, 1], [0, 0]]), "no square root at all"),
        (lambda: numeric.sqrtm([[0, 1, 0], [0, 0, 0], [0, 0, 0]]), "has a square root"),
        (lambda: numeric.matrix_power([[0]], -1), "singular"),
        (lambda: numeric.logm([[0]]), "singular"),
        (lambda: numeric.expm([[1]], math.nan), "finite"),
        (lambda: numeric.expm([[1]], modulus=3), "finite field"),
        (lambda: numeric.expm([["a"]], parameters="a"), "values"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(jf.InputError, match=cause):
        call()


def test_other_threads_keep_their_precision():
    seen, stop, interval = set(), threading.Event(), sys.getswitchinterval()

    def watch():
        while not stop.is_set():
            seen.add(flint.ctx.prec)

    watcher = threading.Thread(target=watch)
    sys.setswitchinterval(1e-5)
    watcher.start()
    try:
        jf.jordan_form(MATRICES["decimals"]).to_numpy()
        numeric.logm(CREDIT)
    finally:
        stop.set()
        watcher.join()
        sys.setswitchinterval(interval)
    assert seen == {53}
