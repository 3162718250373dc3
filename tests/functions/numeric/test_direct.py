"""Products give the same doubles as the form, and a chain's limit needs one eigenvalue."""

import math
from fractions import Fraction

import models
import numpy as np
import pytest
import research
from routes import returns, routes

import jordan_fast as jf
from jordan_fast._functions.numeric import routes as numeric_routes
from jordan_fast._runtime import tuning

MATRICES = {
    "digits": np.random.default_rng(0).integers(-9, 10, (7, 7)),
    "queue": models.queue(24).floats().astype(int),
    "nilpotent": [[5, -3, 2], [15, -9, 6], [10, -6, 4]],
    "rotation": [[0, -1, 0], [1, 0, 0], [0, 0, Fraction(1, 3)]],
    "complex": [[1, "I", 0], [0, "sqrt(2)", 1], ["I/2", 0, 0]],
    "real roots": [[1, "sqrt(2)"], [-3, "1/7"]],
    "stiff": [[-(10**6), 10**6, 0], [0, -1, 1], [0, 0, 0]],
}


@pytest.fixture(autouse=True)
def without_blocks_and_bands(monkeypatch):
    monkeypatch.setattr(numeric_routes, "_PATTERN_ROWS", math.inf)


def assert_as_by_the_form(function, A, value, monkeypatch):
    with routes() as taken:
        found = function(A, value)
    monkeypatch.setattr(numeric_routes, "_suits_products", lambda *_: False)
    expected = function(A, value)
    assert (taken, found.dtype) == ([], expected.dtype)
    for part in (np.real, np.imag):
        assert np.all(np.abs(part(found) - part(expected)) <= 2 * np.spacing(abs(part(expected))))


@pytest.mark.parametrize("k", [1, 2, 7, 150])
@pytest.mark.parametrize("name", [name for name in MATRICES if name != "stiff"])
def test_a_whole_power(name, k, monkeypatch):
    assert_as_by_the_form(jf.numeric.matrix_power, MATRICES[name], k, monkeypatch)


@pytest.mark.parametrize("name", ["digits", "rotation", "complex"])
def test_a_negative_power(name, monkeypatch):
    assert_as_by_the_form(jf.numeric.matrix_power, MATRICES[name], -3, monkeypatch)


@pytest.mark.parametrize("t", [1, Fraction(1, 1000), 20, Fraction(-1, 10**5), "I/10000"])
@pytest.mark.parametrize("name", MATRICES)
def test_an_exponential(name, t, monkeypatch):
    assert_as_by_the_form(jf.numeric.expm, MATRICES[name], t, monkeypatch)


@pytest.mark.parametrize("t", [1, 20, Fraction(-1, 10**5), "I/3"])
@pytest.mark.parametrize("name", ["digits", "nilpotent", "rotation", "complex", "real roots"])
def test_an_exponential_that_is_taken_product_by_product(name, t, monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_EXPONENTIAL_WORK", 0)
    assert_as_by_the_form(jf.numeric.expm, MATRICES[name], t, monkeypatch)


def test_a_quantum_walk_on_a_bipartite_graph_needs_no_long_balls(monkeypatch):
    """Each entry is real or imaginary, which balls would show only past the least double."""
    monkeypatch.setattr(tuning, "DIRECT_BALL_BITS", 256)
    assert_as_by_the_form(jf.numeric.expm, np.eye(9, k=1) + np.eye(9, k=-1), "-2*I", monkeypatch)


def test_a_generator_loses_no_digits():
    with returns() as names:
        found = jf.numeric.expm(models.queue(60).floats().astype(int), Fraction(1, 100))
    assert "_without_cancelling" in names
    assert found[0, 59] == pytest.approx(0.02**59 / math.factorial(59), rel=0.06)


@pytest.mark.parametrize("is_turned", [False, True])
def test_the_limit_of_a_generator_needs_no_structure(is_turned):
    A = research.exact(models.queue(300))
    with returns() as names:
        found = jf.numeric.expm(A.T if is_turned else A, math.inf)
    weights = [Fraction(2, 3) ** k for k in range(300)]
    stationary = [float(x / sum(weights)) for x in weights[::50]]
    assert (found.T if is_turned else found)[17, ::50].tolist() == stationary
    assert "structure" not in names


@pytest.mark.parametrize(
    ("A", "limit"),
    [
        ([[0, 1, 0], [0, 0, 1], [0.5, 0.5, 0]], [[0.2, 0.4, 0.4]] * 3),
        ([[0, 1, 0], [0.5, 0, 0.5], [0, 0, 1]], [[0, 0, 1]] * 3),
        ([[0, 1], [0.5, 0]], [[0, 0]] * 2),
        ([[0, 1], [1, 0]], None),
        ([[0.5, 0.5, 0], [0, 0, 1], [0, 1, 0]], None),
        ([[1, 1], [0, 1]], None),
    ],
)
def test_the_limit_of_steps(A, limit):
    if limit is None:
        with pytest.raises(jf.InputError, match="has no limit"):
            jf.numeric.matrix_power(A, math.inf)
    else:
        assert jf.numeric.matrix_power(A, math.inf).tolist() == limit


@pytest.mark.parametrize("call", ["expm", "logm", "sqrtm"])
def test_too_many_rows_are_refused_before_anything_is_allocated(call):
    S = jf.SparseMatrix(10**6, 10**6, {(0, 0): 1})  # its doubles would take 16 TB
    with pytest.raises(jf.LimitError, match="rows"):
        getattr(jf.numeric, call)(S)
