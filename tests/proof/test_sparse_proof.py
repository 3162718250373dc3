"""The sparse proof catches a faulty solver, and its rank is python-flint's."""

from itertools import chain

import numpy as np
import pytest
import sparse as yardstick
from flint import nmod_mat

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import planner
from jordan_fast._engine.evidence.sparse import SparseChains
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._proof import ranks
from jordan_fast._proof.ranks import has_rank
from jordan_fast._runtime import tuning
from jordan_fast._runtime.errors import Refuted


def refutation(fault, call, monkeypatch):
    """Return why the elimination's first candidate is refuted, once `fault` has changed it."""
    honest, reasons = SparseChains.prove, []

    def faulty(candidate, inquiry):
        if not reasons:
            with pytest.raises(Refuted) as refuted:
                honest(SparseChains(fault(inquiry.sparse, candidate.components)), inquiry)
            reasons.append(str(refuted.value))
        return honest(candidate, inquiry)

    monkeypatch.setattr(SparseChains, "prove", faulty)
    with planner.forced("elimination"):
        call()
    return reasons[0]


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
    A = jf.SparseMatrix(200, 200, yardstick.mapping(200)[0], modulus=modulus)
    assert reason in refutation(
        lambda matrix, components: fault(matrix, components[0]),
        lambda: jf.jordan_chains(A, 0),
        monkeypatch,
    )


@pytest.mark.parametrize("small", [1, 1000])
@pytest.mark.parametrize("missed", [0, 1, 2])
def test_a_missed_eigenvalue_is_caught(small, missed, monkeypatch):
    """A cycle of twins, whose repeated eigenvalues hide in one strong component."""
    entries = {
        (2 * k + a, (2 * k + 2 + b) % 60): 1 for k in range(30) for a in (0, 1) for b in (0, 1)
    }
    entries |= {(i, i): 5 + i // 2 % 3 for i in range(60)}
    A = jf.SparseMatrix(60, 60, entries)
    monkeypatch.setattr(tuning, "SMALL_COMPONENT", small)
    assert {block.eigenvalue for block in jf.jordan_chains(A).blocks} == {5, 6, 7}
    assert "was missed" in refutation(
        lambda _, components: components[:missed] + components[missed + 1 :],
        lambda: jf.jordan_chains(A),
        monkeypatch,
    )


@pytest.mark.parametrize("p", [2, 3, 5, 2**25 - 39, 2**61 - 1, 2**64 - 59])
@pytest.mark.parametrize("inner", [1, 40, 150])
def test_the_rank_that_the_proof_takes(p, inner):
    """Near 2^25 a sum holds 31 products, so these are reduced many times on the way."""
    rng = np.random.default_rng(inner)
    left, right = (
        rng.integers(min(p, 2**63), size=shape).tolist() for shape in ((160, inner), (inner, 155))
    )
    dense = nmod_mat(left, p) * nmod_mat(right, p)
    entries = {divmod(k, 155): int(x) for k, x in enumerate(dense.entries())}
    field = prime_field(p)
    rows, columns = np.array(list(entries)).T
    vectors = Sparse.of(field, (160, 155), rows, columns, values_of(entries.values()))
    assert has_rank(vectors, dense.rank())
    assert not has_rank(vectors, dense.rank() + 1)


def test_an_unlucky_prime_does_not_refute_a_rank(monkeypatch):
    honest, unlucky = ranks.seeded_primes, 4_194_301
    monkeypatch.setattr(ranks, "seeded_primes", lambda *given: chain([unlucky], honest(*given)))
    places, values = np.array([[0, 1, 0, 1], [0, 0, 1, 1]]), values_of([1, 1, 1, 1 + unlucky])
    assert has_rank(Sparse.of(QQ, (2, 2), *places, values), 2)
