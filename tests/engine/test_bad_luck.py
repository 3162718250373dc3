"""Matrices built from the very primes that the engine picks, and start vectors that miss."""

import math
import random
from itertools import islice

import pytest
from flint import fmpq, fmpq_mat
from planting import FIELDS, census, plant, random_blocks

import jordan_fast as jf
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.b_steps import primaries
from jordan_fast._kernels.canonical import canonical_generators
from jordan_fast._linalg.modular import primes
from jordan_fast._operators.choice import operator_of

pytestmark = pytest.mark.usefixtures("with_several_primes")


def matrices(m):
    """Each changes its eigenvalues, its blocks or its pivots modulo the divisors of m."""
    return {
        "entry": [[0, m], [0, 0]],
        "multiple of a matrix": [[m, m, 0], [0, m, 0], [0, 0, 2 * m]],
        "gap": [[1, 1], [0, 1 + m]],
        "small-looking eigenvalue": [[3 + m]],
        "denominator": [[fmpq(1, m), 1], [0, fmpq(1, m)]],
        "pivot": [[m, -1], [0, 0]],
        "small-looking eigenvector": [[1, -1 - m], [0, 0]],
        "block sizes": [[0, 1, 0, 0], [0, 0, m, 0], [0, 0, 0, 1], [0, 0, 0, 0]],
        "discriminant": [[0, m, 0, 0], [1, 0, 0, 0], [0, 0, 0, m], [0, 0, 1, 0]],
        "factors that meet": [[0, 2, 1, 0], [1, 0, 0, 1], [0, 0, 0, 2 + m], [0, 0, 1, 0]],
        "gaussian": [["I", m], [0, f"I + {m}"]],
        "gaussian block": [["I", f"{m}*I"], [0, "I"]],
    }


@pytest.mark.parametrize("name", matrices(1))
@pytest.mark.parametrize("count", [1, 3, 100])
def test_unlucky_primes_change_nothing(monkeypatch, name, count):
    unlucky = list(islice(primes.descending_primes(), count))
    A = matrices(math.prod(unlucky))[name]
    form = jf.rational_jordan_form(A)
    assert jf.verify(A, *form)
    assert jf.jordan_structure(A, certify=False).blocks == form.blocks
    monkeypatch.setattr(primes, "seeded_prime", lambda seed: unlucky[0])
    assert jf.rational_jordan_form(A) == form


def test_the_choice_of_generators_does_not_depend_on_the_primes(monkeypatch):
    m = math.prod(islice(primes.descending_primes(), 20))
    A = fmpq_mat([[0, m, 1], [0, 0, 0], [0, 0, 0]])
    form = jf.jordan_form(A)
    others = list(islice(primes.descending_primes(), 20, 200))
    monkeypatch.setattr(primes, "descending_primes", lambda: iter(others))
    assert jf.jordan_form(A) == form
    assert form.P[1, 1] == 1


def test_a_prime_at_which_a_pivot_vanishes_in_half_of_the_field(monkeypatch):
    p = next(p for p in primes.descending_primes() if p % 4 == 1)
    root = next(r for g in range(2, 99) if (r := pow(g, p // 4, p)) ** 2 % p == p - 1)
    A = [[0, f"I - {root}"], [0, 0]]
    form = jf.jordan_form(A)
    monkeypatch.setattr(primes, "seeded_prime", lambda seed: p)
    assert jf.jordan_form(A) == form
    assert [block.size for block in form.blocks] == [2]


@pytest.mark.parametrize("name", ["GF(2)", "GF(13)", "GF(2^64-59)"])
@pytest.mark.parametrize("seed", range(15))
def test_start_vectors_that_miss_a_chain(name, seed):
    field, rng, n = FIELDS[name], random.Random(seed), 14
    blocks = random_blocks(field, n, rng)
    A = plant(field, blocks, rng)
    expected = jf.rational_jordan_form(A)
    # P's columns start with the eigenvectors, so each sequence is as short as can be.
    multiplier = operator_of(field, A).multiplier
    ring, form = multiplier.ring, PartialForm(multiplier.ring, multiplier)
    form.discover(ring.matrix(field.to_coefficients(expected.P.transpose())[0][0]))
    assert len(form.degrees) == sum(size for _, size in blocks)
    factors = [f for f, _ in field.factor(expected.charpoly)]
    parts = primaries(
        form,
        ring.vector(field.integer_coordinates([c for f in factors for c in f.coeffs()])[0]),
        [f.degree() for f in factors],
    )
    assert census((f, size) for f, part in zip(factors, parts) for size in part.sizes) == census(
        blocks
    )
    tops = [b.start + (b.size - 1) * b.factor.degree() for b in expected.blocks]
    assert ring.to_integers(canonical_generators(form, parts)[0]).tolist() == [
        [int(expected.P[i, j]) for i in range(n)] for j in tops
    ]
