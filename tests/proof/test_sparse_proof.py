"""The sparse proof catches a faulty solver, and the rank that it trusts is python-flint's."""

from itertools import chain

import numpy as np
import pytest
import sparse as yardstick
from flint import nmod_mat

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import planner
from jordan_fast._engine.sparse.elimination import EliminationSolver
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._operators.sparse import images as sparse_images
from jordan_fast._proof.components import SparseChains
from jordan_fast._proof.ranks import has_rank
from jordan_fast._runtime import tuning


def without_a_chain(matrix, component):
    kept = len(component.sizes) - 1
    return [
        component._replace(
            sizes=component.sizes[:kept], generators=component.generators.first_columns(kept)
        )
    ]


def with_a_short_chain(matrix, component):
    moved = matrix.entries.times(component.generators.first_columns(1))
    rest = component.generators.take(np.arange(1, len(component.sizes)))
    generators = Sparse.side_by_side(matrix.field, matrix.n, [moved, rest])
    shorter = np.concatenate([component.sizes[:1] - 1, component.sizes[1:]])
    order = np.argsort(-shorter, kind="stable")
    return [component._replace(sizes=shorter[order], generators=generators.take(order))]


def with_a_chain_twice(matrix, component):
    columns = np.arange(len(component.sizes))
    columns[-1] -= 1
    return [component._replace(generators=component.generators.take(columns))]


def with_a_wrong_entry(matrix, component):
    return [
        component._replace(
            generators=component.generators._replace(rows=component.generators.rows ^ 1)
        )
    ]


@pytest.mark.parametrize("modulus", [None, 2])
@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (without_a_chain, "missing or too short"),
        (with_a_short_chain, "missing or too short"),
        (with_a_chain_twice, "dependent"),
        (with_a_wrong_entry, "does not end in zero"),
        (lambda matrix, component: [], "another eigenvalue"),
    ],
)
def test_faults_are_caught(fault, reason, modulus, monkeypatch):
    honest = EliminationSolver.candidates

    def faulty(self, job):
        yield SparseChains(fault(job.sparse, next(honest(self, job))._components[0]))

    monkeypatch.setattr(EliminationSolver, "candidates", faulty)
    monkeypatch.setattr(planner, "SOLVERS", [EliminationSolver()])
    with pytest.raises(jf.ProofError, match=reason):
        jf.jordan_chains(jf.SparseMatrix(200, 200, yardstick.mapping(200)[0], modulus=modulus), 0)


@pytest.mark.parametrize("small", [1, 1000])
@pytest.mark.parametrize("missed", [0, 1, 2])
def test_a_missed_eigenvalue_is_caught(small, missed, monkeypatch):
    """A cycle of twins, whose repeated eigenvalues hide in one strong component."""
    entries = {
        (2 * k + a, (2 * k + 2 + b) % 60): 1 for k in range(30) for a in (0, 1) for b in (0, 1)
    }
    entries |= {(i, i): 5 + i // 2 % 3 for i in range(60)}
    A, honest = jf.SparseMatrix(60, 60, entries), EliminationSolver.candidates
    monkeypatch.setattr(tuning, "SMALL_COMPONENT", small)
    assert {block.eigenvalue for block in jf.jordan_chains(A).blocks} == {5, 6, 7}

    def faulty(self, job):
        components = next(honest(self, job))._components
        yield SparseChains(components[:missed] + components[missed + 1 :])

    monkeypatch.setattr(EliminationSolver, "candidates", faulty)
    monkeypatch.setattr(planner, "SOLVERS", [EliminationSolver()])
    with pytest.raises(jf.ProofError, match="was missed"):
        jf.jordan_chains(A)


@pytest.mark.parametrize("p", [2, 3, 5, 2**25 - 39, 2**61 - 1])
@pytest.mark.parametrize("inner", [1, 40, 150])
def test_the_rank_that_the_proof_trusts(p, inner):
    """Near 2^25 a sum holds 31 products, so these are reduced many times on the way."""
    rng = np.random.default_rng(inner)
    left, right = (rng.integers(p, size=shape).tolist() for shape in ((160, inner), (inner, 155)))
    dense = nmod_mat(left, p) * nmod_mat(right, p)
    entries = {divmod(k, 155): int(x) for k, x in enumerate(dense.entries())}
    field = prime_field(p)
    rows, columns = np.array(list(entries)).T
    vectors = Sparse.of(field, (160, 155), rows, columns, values_of(entries.values()))
    assert has_rank(vectors, dense.rank())
    assert not has_rank(vectors, dense.rank() + 1)


def test_an_unlucky_prime_does_not_refute_a_rank(monkeypatch):
    honest, unlucky = sparse_images.primes_from, 4_194_301
    monkeypatch.setattr(
        sparse_images, "primes_from", lambda *given: chain([unlucky], honest(*given))
    )
    places, values = np.array([[0, 1, 0, 1], [0, 0, 1, 1]]), values_of([1, 1, 1, 1 + unlucky])
    assert has_rank(Sparse.of(QQ, (2, 2), *places, values), 2)
