"""Each fast path is taken where it should be. Only speed would show it otherwise.

No test here takes a time, or names a private function. They count primes and calls, or turn a
threshold in `tuning` and see that the work changes.
"""

import random
from unittest import mock

import lopsided
import models
import numpy as np
import pytest
import research
import sparse
import structured
import workloads
from flint import fmpz_mat
from planting import PAPER
from routes import calls, choices, only, routes

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._kernels import flint_layout
from jordan_fast._runtime import tuning
from jordan_fast._runtime.threads import Threads


def family(name, n):
    return workloads.make(name, n)[0]


def random_integers(n, bits, is_kept=lambda i, j: True):
    rng = random.Random(n)
    return fmpz_mat([[rng.getrandbits(bits) * is_kept(i, j) for j in range(n)] for i in range(n)])


def graph(entries, n, **options):
    return jf.SparseMatrix(n, n, entries, **options)


def form(A, **options):
    return jf.rational_jordan_form(A, **options)


@pytest.mark.parametrize(
    ("solver", "call"),
    [
        ("nullspace", lambda: form([[1, 1], [0, 1]], threads=1)),
        ("nullspace", lambda: form(random_integers(20, 3))),
        ("nullspace", lambda: form(random_integers(8, 400, int.__le__))),
        ("single prime", lambda: form(PAPER)),
        ("multimodular", lambda: form(family("paper", 40))),
        ("finite field", lambda: form(PAPER, modulus=7)),
        ("finite field", lambda: form(random_integers(70, 3), modulus=2)),
        ("finite field", lambda: form(graph(structured.cycle(81), 81, field=3))),
        ("direct sum", lambda: form(np.diag(np.arange(200) % 7))),
        ("elimination", lambda: jf.jordan_chains(graph(structured.tree(100), 100))),
        ("elimination", lambda: jf.jordan_structure(graph(sparse.mapping(3000)[0], 3000))),
        ("elimination", lambda: jf.jordan_chains(graph(structured.tree(420), 420, modulus=101))),
        ("charpoly", lambda: jf.jordan_structure([["a", 1], [0, 2]], parameters="a")),
        (
            "formula elimination",
            lambda: jf.jordan_chains(graph({(0, 1): "a"}, 50, parameters="a"), 0),
        ),
        ("charpoly", lambda: jf.jordan_structure(random_integers(30, 40))),
        ("annihilator", lambda: jf.jordan_structure(lopsided.grid(18))),
        ("elimination", lambda: jf.jordan_chains(research.exact(models.lindblad(4, 4)), 0)),
        ("charpoly", lambda: jf.jordan_structure(random_integers(70, 3), modulus=101)),
        ("stripping", lambda: form([["a", 1], [0, 2]], parameters="a")),
    ],
)
def test_the_route(solver, call):
    with routes() as taken:
        call()
    assert taken[0] == solver


NEVER = 10**12


# Each row has a threshold, a value of it that turns a shortcut off, and a call that should take it.
SHORTCUTS = [
    ("WHOLE_AUDIT_ROWS", 0, lambda: form([[1, 1], [0, 1]])),
    ("LONG_FACTOR_DEGREE", NEVER, lambda: form(family("dense", 60))),
    ("PACKED_ROWS", NEVER, lambda: form(np.eye(64, dtype=int), field=4)),
    ("PACKED_ROWS", NEVER, lambda: form(random_integers(70, 3), modulus=3)),
    ("PLAIN_EUCLID_BITS", NEVER, lambda: form(random_integers(12, 300, int.__le__))),
    ("THREADED_ROWS", NEVER, lambda: form(family("paper", 100), threads=2)),
    ("WIDE_PRODUCT_ROWS", NEVER, lambda: form(family("fractions", 30))),
    ("NULLSPACE_BITS_BY_ROWS", NEVER, lambda: jf.jordan_structure(random_integers(6, 400))),
    ("REORDERED_COLUMNS", 0, lambda: by_primes(jf.jordan_chains, graph(structured.ring(42), 42))),
    ("LANES_SECONDS", 1, lambda: form(lopsided.grid(18))),
    ("SPLIT_PRIME_ROWS", NEVER, lambda: form(research.exact(models.lindblad(3, 3)))),
    ("INVERSE_CHAIN_LENGTH", NEVER, lambda: form(family("paper", 50)).P_inv),
    ("DENSE_PRODUCT_RATIO", 0, lambda: full_sparse_matrix(40) @ np.ones((40, 40), int)),
]


def by_primes(ask, A):
    with planner.forced("multimodular"):
        return ask(A)


def full_sparse_matrix(n):
    return graph({(i, j): 1 for i in range(n) for j in range(n)}, n)


@pytest.mark.parametrize(("threshold", "off", "call"), SHORTCUTS, ids=[row[0] for row in SHORTCUTS])
def test_a_shortcut_is_taken_and_changes_no_result(threshold, off, call, monkeypatch):
    """If it was taken, then other code runs once it is turned off."""
    expected = call()  # which also fills every cache
    with calls() as with_it:
        call()
    monkeypatch.setattr(tuning, threshold, off)
    with calls() as without_it:
        result = call()
    assert np.all(result == expected)
    assert with_it.keys() != without_it.keys()


def primes_used(A, stage, **options):
    """Return the most primes that the form's progress has reported in one stage."""
    counts = [0]

    def progress(name, done, total):
        if name == stage and total is None:
            counts.append(done)

    form(A, progress=progress, **{"threads": 1} | options)
    return max(counts)


def test_one_prime_gives_small_eigenvalues_however_long_their_polynomial_is():
    A = jf.random_matrix({k: [2] for k in range(1, 21)}, seed=1)
    assert primes_used(A, "eigenvalues") <= 1


def test_short_generators_take_few_primes_however_large_the_matrix_is():
    assert primes_used(family("single", 150), "generators") <= 3


def test_lattices_save_primes(monkeypatch):
    A = family("algebraic", 150)
    with_them = primes_used(A, "generators")
    monkeypatch.setattr(tuning, "LLL_ENTRIES", ())
    assert with_them < 0.8 * primes_used(A, "generators")


def test_exact_factors_that_a_look_has_found_are_not_lifted_again():
    assert primes_used(random_integers(20, 40, int.__le__), "eigenvalues") <= 1


def python_calls(call):
    call()
    with calls() as counts:
        call()
    return counts.total()


@pytest.mark.parametrize(
    ("call", "small", "large"),
    [
        (lambda n: jf.jordan_structure(np.eye(n, k=1)), 20, 39),
        (lambda n: form(np.eye(n, k=1, dtype=int), threads=1), 30, 120),
        (lambda n: jf.jordan_chains(graph(structured.cycle(n), n), 1, threads=1).P_left, 50, 400),
    ],
    ids=["an array", "a long chain", "left chains"],
)
def test_python_takes_no_step_for_each_entry(call, small, large):
    growth = python_calls(lambda: call(large)) / python_calls(lambda: call(small))
    assert growth < (1 + large / small) / 2


def test_the_kernels_of_a_triangular_matrix_take_no_elimination():
    """With such entries, each of the n eliminations would take hundreds of Python's calls."""
    triangular = random_integers(8, 30_000, int.__le__)
    assert python_calls(lambda: form(triangular)) < 2500


def uses_other_threads(call):
    with mock.patch.object(Threads, "submit", autospec=True, side_effect=Threads.submit) as submit:
        call()
    return submit.called


def test_threads_share_the_primes():
    A = family("paper", 100)
    assert uses_other_threads(lambda: jf.jordan_structure(A, certify=False, threads=2))


def test_threads_share_the_exact_chains():
    """The one prime's search takes no thread, so any that runs is the proof's."""
    A = np.eye(100, k=4, dtype=int)
    with only("single prime"):
        assert uses_other_threads(lambda: form(A, threads=2)) == flint_layout.is_direct()


@pytest.mark.parametrize("model", [models.lindblad(4, 2), models.realified(models.lindblad(4, 2))])
def test_a_structure_with_many_small_factors_takes_no_detour(model):
    with routes() as taken, choices() as made:
        jf.jordan_structure(research.exact(model.renumbered(1)))
    assert taken == [step.method for _, _, step in made if step.look is None] == ["multimodular"]
