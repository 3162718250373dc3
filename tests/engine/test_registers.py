"""Shift registers and cellular automata over GF(2), by sequences on bits and by the dense route."""

import random

import pytest

import jordan_fast as jf
from jordan_fast._engine import planner
from jordan_fast._runtime import tuning


def feedback(n, rng):
    return {(k, k + 1) for k in range(n - 1)} | {(n - 1, k) for k in rng.sample(range(n), 5)}


def on_words(n, rng):
    """Words of 8 bits move down, and the last is a few of the others' bits."""
    taps = {(n - 1 - rng.randrange(8), rng.randrange(n)) for _ in range(30)}
    return {(k, k + 8) for k in range(n - 8)} | taps | {(n - 8 + k, k) for k in range(8)}


def automaton(n, rng):
    """Each cell of a ring follows rule 90 or rule 150."""
    ring = {(i, (i + step) % n) for i in range(n) for step in (1, -1)}
    return ring | {(i, i) for i in range(n) if rng.random() < 0.5}


@pytest.mark.parametrize("model", [feedback, on_words, automaton])
@pytest.mark.parametrize("seed", range(6))
def test_sequences_on_bits_agree_with_the_dense_route(model, seed, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_COMPONENT", 8)
    rng, n = random.Random(seed), 120 + seed
    name = rng.sample(range(n), n) if seed % 2 else range(n)
    A = jf.SparseMatrix(n, n, {(name[i], name[j]): 1 for i, j in model(n, rng)}, modulus=2)
    answers = []
    for method in ("elimination", "finite field"):
        with planner.forced(method):
            answers.append((jf.jordan_structure(A).blocks, list(jf.jordan_chains(A).P.items())))
    assert answers[0] == answers[1]


def test_a_long_register_with_an_irreducible_trinomial():
    n = 9689
    entries = {(k, k + 1): 1 for k in range(n - 1)} | {(n - 1, 0): 1, (n - 1, 84): 1}
    (block,) = jf.jordan_structure(jf.SparseMatrix(n, n, entries, modulus=2)).blocks
    assert [k for k, c in enumerate(block.factor.coeffs()) if c != 0] == [0, 84, n]
