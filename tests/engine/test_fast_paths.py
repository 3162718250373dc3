"""Each fast path is taken where it should be. Only speed would show it otherwise."""

import random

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
from routes import returns, routes

import jordan_fast as jf
from jordan_fast._kernels import flint_layout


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
        ("nullspace", lambda: form([[1, 1], [0, 1]])),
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
        ("charpoly", lambda: jf.jordan_structure(random_integers(70, 3), modulus=101)),
        ("stripping", lambda: form([["a", 1], [0, 2]], parameters="a")),
    ],
)
def test_the_route(solver, call):
    with routes() as taken:
        call()
    assert taken == [solver]


@pytest.mark.parametrize(
    ("function", "call"),
    [
        ("from_one_prime", lambda: form(family("staircase", 60))),
        ("tiny_basis", lambda: form([[1, 1], [0, 1]])),
        ("factors_from_the_sequence", lambda: form(family("dense", 60))),
        ("ExactSequences.evaluate", lambda: form(family("dense", 60))),
        ("packed_operator", lambda: form(np.eye(64, dtype=int), field=4)),
        ("_berlekamp", lambda: form(random_integers(70, 3), modulus=3)),
        ("_by_substitution", lambda: form(random_integers(8, 400, int.__le__))),
        ("_by_lattice", lambda: form(family("paper", 200))),
        ("_half_gcd", lambda: form(random_integers(30, 120, int.__le__))),
        ("_resumed", lambda: form(family("paper", 100), threads=2)),
        ("evaluate_in_kernel", lambda: form(family("paper", 40))),
        ("WideEvaluator.evaluate_chains", lambda: form(family("fractions", 20))),
        ("_multimodular", lambda: jf.jordan_structure(random_integers(30, 40))),
        ("factors_by_blocks", lambda: jf.jordan_structure(random_integers(4, 400))),
        ("_reordered", lambda: jf.jordan_chains(lopsided.grid(18))),
        ("minimal_factors", lambda: form(lopsided.grid(18))),
        ("_annihilates", lambda: jf.jordan_structure(lopsided.grid(18))),
        ("in_echelon", lambda: jf.jordan_chains(research.exact(models.lindblad(4, 4)), 0)),
        ("Embeddings.coordinates", lambda: form(research.exact(models.lindblad(3, 3)))),
        ("_by_dense_inverse", lambda: jf.jordan_chains(graph(structured.cycle(50), 50), 1).P_left),
        ("_left_chain", lambda: form(family("paper", 50)).P_inv),
        (
            "_dense_rows",
            lambda: (
                graph({(i, j): 1 for i in range(40) for j in range(40)}, 40)
                @ np.ones((40, 40), int)
            ),
        ),
        ("_read_array", lambda: form(np.eye(3))),
        ("GaloisField._by_norm", lambda: form(graph(structured.cycle(45), 45, field=4))),
        (
            "_Attempt._in_bulk",
            lambda: jf.numeric.matrix_power([[2, 1], [0, 3]], np.linspace(1, 2, 9)),
        ),
    ],
)
def test_the_shortcut(function, call):
    with returns() as names:
        call()
    assert function in names


def test_threads_share_the_exact_chains():
    with returns() as names:
        form(family("paper", 100), threads=2)
    assert ("_evaluate_here" in names) == flint_layout.is_direct()


@pytest.mark.parametrize(
    ("model", "solvers"),
    [
        (models.lindblad(4, 2), ["multimodular"]),
        (models.realified(models.lindblad(4, 2)), ["elimination", "multimodular"]),
    ],
)
def test_a_structure_with_many_small_factors_takes_no_detour(model, solvers):
    with routes() as taken:
        jf.jordan_structure(research.exact(model.renumbered(1)))
    assert taken == solvers
