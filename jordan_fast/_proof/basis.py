"""Prove that chains form a Jordan basis, and build P from them.

Each column of P is computed from the one before by the rule that J states, so A P = P J holds once
every chain ends in zero. A dependence among the columns would split by factor, since the factors
are coprime, and powers of f(A) would carry it down to the eigenvector level. So P is invertible if
the lowest levels of each factor's chains are independent.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.packed.conversion import Stored, unpacked
from jordan_fast._linalg.primary import sparse_form_of
from jordan_fast._linalg.restriction import sparse_columns
from jordan_fast._linalg.types import Matrix
from jordan_fast._operators.operator import (
    SKIPPED,
    CoordinateOperator,
    DenseOperator,
    Operator,
    Placement,
    Vectors,
)
from jordan_fast._proof.audit import audited
from jordan_fast._proof.candidate import Answer, Candidate, Question
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.multiplicities import check_complete
from jordan_fast._proof.request import Which
from jordan_fast._proof.tiny import tiny_basis
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Report


class DenseChains(Candidate):
    """This candidate has dense generators in block order, for the wanted factors or for all."""

    def __init__(self, chains: list[Chain]) -> None:
        self._chains = chains

    def prove(self, question: Question) -> Answer:
        request, field, chains = question.request, question.field, self._chains
        basis = form = None
        if request.certify and request.factors is Which.ALL:
            _check_count(question.dense, chains)
        if request.needs_columns:
            form = question.dense.form_of(chains)
            basis = _prove_basis(question, chains, form)
        elif request.certify:
            _prove_structure(question, chains)
        if request.factors is Which.ALL:
            return Answer(chains, basis, form)

        groups, starts = by_factor(chains), starts_of(chains)
        found = [(f, sum(chains[c].size for c in own)) for f, own in groups]
        field.confirm_distinct_roots([*(f for f, _ in found), *(request.given or ())])
        if request.certify and starts[-1] != question.n:
            check_complete(question, found)
        kept = [c for (_, own), pair in zip(groups, found) if request.selects(*pair) for c in own]
        chains = [chains[c] for c in kept]
        if basis is None:
            return Answer(chains)
        columns = [j for c in kept for j in range(starts[c], starts[c + 1])]
        kept_basis = sparse_columns(field, unpacked(field, basis), columns)
        return Answer(chains, kept_basis, sparse_form_of(field, chains))


def _prove_structure(question: Question, chains: Sequence[Chain]) -> None:
    """Raise Refuted unless the chains are independent. Only their lowest levels are kept."""
    matrix, pool, report = question.dense, question.pool, question.report
    placements, lowest, count = [], [], 0
    for own in _checked_groups(matrix, chains, question.irreducibles):
        lowest.append(range(count, count + sum(_witnesses(matrix, chains[c], own) for c in own)))
        for c in own:
            chain, kept = chains[c], _witnesses(matrix, chains[c], own)
            above, rest = chain.length - chain.factor.degree(), chain.factor.degree() - kept
            positions = [*[SKIPPED] * above, *range(count, count + kept), *[SKIPPED] * rest]
            placements.append(Placement(chain, positions))
            count += kept
    # Another process's word that a chain ends in zero could not be checked without the chain.
    vectors = _evaluate(matrix, placements, False, None if pool.is_remote else pool, report)
    _check_independent(vectors, lowest)


def _prove_basis(question: Question, chains: Sequence[Chain], form: Stored) -> Stored:
    """Return P for the form J, or raise Refuted unless the chains are independent."""
    matrix, pool, report = question.dense, question.pool, question.report
    groups = _checked_groups(matrix, chains, question.irreducibles)
    if matrix.is_tiny and not pool.is_remote:
        report("proof", matrix.n, matrix.n)
        return tiny_basis(cast(CoordinateOperator, matrix), chains, cast(Matrix, form))
    starts = starts_of(chains)
    lowest = [
        [starts[c] + k for c in own for k in range(_witnesses(matrix, chains[c], own))]
        for own in groups
    ]

    def attempt(pool: Pool[Operator] | None) -> Stored:
        vectors = _evaluate(matrix, _columns(chains), True, pool, report)
        check_memory(matrix.working_bytes * matrix.n * starts[-1] * matrix.field.degree // 2)
        _check_independent(vectors, lowest)
        return audited(matrix, vectors, form, from_workers=pool is not None and pool.is_remote)

    if not chains:
        return matrix.field.matrix(matrix.n, 0)
    try:
        return attempt(pool)
    except Refuted:
        if not pool.is_remote:
            raise
    return attempt(None)  # the fault may have been a worker's


def prove_cyclic_basis(matrix: DenseOperator, chains: Sequence[Chain], form: Stored) -> Stored:
    """Return P for chains of any monic polynomials.

    These may share factors, so the rank is taken.
    """
    _check_count(matrix, chains)
    _check_generators(matrix, chains)
    vectors = _evaluate(matrix, _columns(chains), True, None, lambda *_: None)
    _check_independent(vectors, [range(matrix.n)] if chains else [])
    return audited(matrix, vectors, form)


def _check_count(matrix: DenseOperator, chains: Sequence[Chain]) -> None:
    if starts_of(chains)[-1] != matrix.n:
        raise Refuted("the chains do not have n vectors")


def _check_generators(matrix: DenseOperator, chains: Sequence[Chain]) -> None:
    if not all(chain.size > 0 and matrix.takes(chain.generator) for chain in chains):
        raise Refuted("a generator is not a vector of length n")


def _checked_groups(
    matrix: DenseOperator, chains: Sequence[Chain], irreducibles: Irreducibles
) -> list[list[int]]:
    groups = by_factor(chains)
    irreducibles.check_coprime([factor for factor, _ in groups])
    _check_generators(matrix, chains)
    return [own for _, own in groups]


def _witnesses(matrix: DenseOperator, chain: Chain, own: Sequence[int]) -> int:
    """Return how many vectors of a chain's lowest level must be shown to be independent."""
    degree = chain.factor.degree()
    return degree if len(own) > 1 else matrix.field.witnesses_for_one_chain(degree)


def _columns(chains: Sequence[Chain]) -> list[Placement]:
    """Place each chain's vectors.

    They come from the highest level down, and P starts with the lowest.
    """
    placements = []
    for chain, start in zip(chains, starts_of(chains), strict=False):
        degree = chain.factor.degree()
        levels = range(start + chain.length - degree, start - 1, -degree)
        placements.append(Placement(chain, [level + k for level in levels for k in range(degree)]))
    return placements


def _evaluate(
    matrix: DenseOperator,
    placements: Sequence[Placement],
    as_basis: bool,
    pool: Pool[Operator] | None,
    report: Report,
) -> Vectors:
    vectors = matrix.evaluate_chains(
        placements,
        as_basis=as_basis,
        pool=pool,
        passed=lambda done: report("proof", done, matrix.n),
    )
    if not vectors.closed:
        raise Refuted("A P differs from P J: a chain does not end in zero")
    return vectors


def _check_independent(vectors: Vectors, groups: Sequence[Sequence[int]]) -> None:
    if not all(map(vectors.are_independent, groups)):
        raise Refuted("P is singular")
