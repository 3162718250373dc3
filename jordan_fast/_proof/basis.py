"""Prove that chains form a Jordan basis, and build P from them.

Each column of P is computed from the one before by the rule that J states, so A P = P J holds once
every chain ends in zero. A dependence among the columns would split by factor, since the factors
are coprime, and powers of f(A) would carry it down to the eigenvector level. So P is invertible if
the lowest levels of each factor's chains are independent.

For example, the chain of size 2 for f = x^2 + 1 is followed as v, A v, f(A) v, A f(A) v, and must
end in f(A)^2 v = 0. Its lowest level is f(A) v and A f(A) v, and P lists those two first.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg.chains import Chain, block_matrix, by_factor, starts_of
from jordan_fast._linalg.packed.conversion import Stored, unpacked
from jordan_fast._linalg.primary import sparse_form_of
from jordan_fast._linalg.restriction import sparse_columns
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._operators.dense.packed import PackedVectors
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import (
    SKIPPED,
    CoordinateOperator,
    DenseOperator,
    Operator,
    Placement,
    Vectors,
)
from jordan_fast._proof.audit import Audited, audited, check_same_columns
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.question import Answer, Question
from jordan_fast._proof.request import Which
from jordan_fast._proof.tiny import tiny_basis
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.pool import Pool
from jordan_fast._runtime.progress import Report

if TYPE_CHECKING:
    from jordan_fast._proof import multiplicities, packed, specialization, supplied
    from jordan_fast._proof.krylov import KrylovPolynomials
    from jordan_fast._proof.multiplicities import CharpolyEvidence
    from jordan_fast._proof.specialization import AtPoint
else:
    defer(globals(), "jordan_fast._proof", "multiplicities", "packed", "specialization", "supplied")

# To keep all of P and audit it costs less than to check a Krylov form, for a matrix with
_KEPT_ROWS = 32  # at most so many rows,
_KEPT_ROWS_IF_SHORT = 128  # or so many,
_SHORT_BITS = 20  # if its entries are integers of at most this length


def prove_dense_chains(
    question: Question, chains: list[Chain], evidence: CharpolyEvidence
) -> Answer:
    """Return the answer that dense generators give, or raise Refuted.

    The chains are in block order, and are those of the wanted factors or of more. The evidence is
    read only if they have fewer than n vectors, or if their vectors are not kept.
    """
    request = question.request
    if request.certify and request.factors is Which.ALL:
        _check_count(question.dense, chains)
    basis = form = checksum = None
    if request.needs_columns:
        form = question.dense.form_of(chains)
        basis, checksum = _prove_basis(question, chains, form)
    elif request.certify:
        _prove_sizes(question, chains, evidence)
    if request.factors is Which.ALL:
        return Answer(chains, basis, form, checksum)
    return _wanted_part(question, chains, basis, evidence)


def prove_tiny_form(
    matrix: ScaledOperator, chains: list[Chain], irreducibles: Irreducibles
) -> Answer:
    """Do as `prove_dense_chains` does for the whole form of a tiny matrix, with no question."""
    _check_count(matrix, chains)
    _checked_groups(matrix, chains, irreducibles)
    form = block_matrix(matrix.field, chains)
    return Answer(chains, tiny_basis(matrix, chains, form), form)


def _wanted_part(
    question: Question, chains: list[Chain], basis: Stored | None, evidence: CharpolyEvidence
) -> Answer:
    """Return the independent chains of the wanted factors, once none is seen to be missing."""
    request, field = question.request, question.field
    groups, starts = by_factor(chains), starts_of(chains)
    totals = [(f, sum(chains[c].size for c in indices)) for f, indices in groups]
    field.confirm_distinct_roots([*(factor for factor, _ in groups), *(request.given or ())])
    if request.certify and starts[-1] != question.n:
        multiplicities.check_complete(question, totals, evidence)
    kept: list[int] = []
    for (_, indices), (factor, multiplicity) in zip(groups, totals, strict=True):
        if request.selects(factor, multiplicity):
            kept += indices
    wanted = [chains[c] for c in kept]
    if basis is None:
        return Answer(wanted)
    columns = [j for c in kept for j in range(starts[c], starts[c + 1])]
    return Answer(wanted, _sparse_copy(question, basis, columns), sparse_form_of(field, wanted))


def _sparse_copy(question: Question, basis: Stored, columns: list[int]) -> Sparse:
    copy = sparse_columns(question.field, unpacked(question.field, basis), columns)
    check_same_columns(question.field, basis, columns, copy)
    return copy


def _prove_sizes(question: Question, chains: Sequence[Chain], evidence: CharpolyEvidence) -> None:
    """Raise Refuted unless the chains are independent. The caller does not want P."""
    matrix = question.dense
    if isinstance(question.field, FunctionField):
        _prove_sizes_with_parameters(question, question.field, chains)
    elif isinstance(matrix, ScaledOperator) and not _is_cheap_to_keep(matrix):
        assert not isinstance(evidence, multiplicities.ExactFactors)
        _prove_sizes_without_the_vectors(question, chains, evidence)
    else:  # over a finite field, P takes no more room than A does
        _prove_basis(question, chains, matrix.form_of(chains))


def _is_cheap_to_keep(matrix: ScaledOperator) -> bool:
    is_short = matrix.denominator == 1 and matrix.bits <= _SHORT_BITS
    return matrix.n <= (_KEPT_ROWS_IF_SHORT if is_short else _KEPT_ROWS)


def _prove_sizes_without_the_vectors(
    question: Question, chains: Sequence[Chain], evidence: Iterable[KrylovPolynomials]
) -> None:
    """Follow the chains, but keep only their lowest levels, since P may be far larger than A."""
    groups = _checked_groups(question.dense, chains, question.irreducibles)
    placements, lowest, count = [], [], 0
    for indices in groups:
        first = count
        for chain in (chains[c] for c in indices):
            kept = _witness_count(question.dense, chain, len(indices))
            positions = [SKIPPED] * chain.length
            level = chain.length - chain.factor.degree()
            positions[level : level + kept] = range(count, count + kept)
            placements.append(Placement(chain, positions))
            count += kept
        lowest.append(range(first, count))
    # Another process's word that a chain ends in zero could not be checked without the chain.
    pool = None if question.pool.is_remote else question.pool
    vectors = _evaluate(question.dense, placements, False, pool, question.report)
    _check_independent(vectors, lowest)
    if chains:
        blocks = [(chains[c[0]].factor, [chains[k].size for k in c]) for c in groups]
        multiplicities.check_sizes(question, blocks, evidence)


def _prove_sizes_with_parameters(
    question: Question, field: FunctionField, chains: Sequence[Chain]
) -> None:
    """Follow the chains, and audit them at a point, since whole products of formulas are slow."""
    matrix, groups = question.dense, _checked_groups(question.dense, chains, question.irreducibles)
    if not chains:
        return
    vectors = _evaluate(matrix, _placements_in_the_basis(chains), True, None, question.report)
    _check_independent(vectors, _lowest_levels(matrix, chains, groups))
    basis = unpacked(field, vectors.into_columns())

    def test(at: AtPoint) -> bool:
        columns, form = at.dense(basis), at.dense(unpacked(field, matrix.form_of(chains)))
        return bool(at.dense(matrix.exact) * columns == columns * form)

    if not specialization.holds_at_a_point(field, test):
        raise Refuted("A P differs from P J at a point")


def _prove_basis(question: Question, chains: Sequence[Chain], form: Stored) -> Audited:
    """Return P for the form J, or raise Refuted unless the chains are independent."""
    matrix, pool, report = question.dense, question.pool, question.report
    groups = _checked_groups(question.dense, chains, question.irreducibles)
    if matrix.is_tiny and not pool.is_remote:
        assert isinstance(matrix, CoordinateOperator)
        report("proof", matrix.n, matrix.n)
        return Audited(tiny_basis(matrix, chains, unpacked(matrix.field, form)))
    if not chains:
        return Audited(matrix.field.matrix(matrix.n, 0))
    lowest, entries = _lowest_levels(matrix, chains, groups), matrix.n * starts_of(chains)[-1]

    def attempt(pool: Pool[Operator] | None) -> Audited:
        vectors = _evaluate(matrix, _placements_in_the_basis(chains), True, pool, report)
        check_memory(matrix.working_bytes * entries * matrix.field.degree // 2)
        _check_independent(vectors, lowest)
        return audited(matrix, vectors, form, from_workers=pool is not None and pool.is_remote)

    try:
        return attempt(pool)
    except Refuted:
        if not pool.is_remote:
            raise
    return attempt(None)  # the fault may have been a worker's


def prove_cyclic_basis(matrix: DenseOperator, chains: Sequence[Chain], form: Stored) -> Stored:
    """Return P for the Frobenius form, from one generator for each invariant factor.

    Those are not coprime, so the rank of all n columns is taken.
    """
    supplied.check_invariant_factors(chains)
    _check_count(matrix, chains)
    _check_generators(matrix, chains)
    vectors = _evaluate(matrix, _placements_in_the_basis(chains), True, None, lambda *_: None)
    _check_independent(vectors, [range(matrix.n)] if chains else [])
    return audited(matrix, vectors, form).basis


def _check_count(matrix: DenseOperator, chains: Sequence[Chain]) -> None:
    if starts_of(chains)[-1] != matrix.n:
        raise Refuted("the chains do not have n vectors")


def _check_generators(matrix: DenseOperator, chains: Sequence[Chain]) -> None:
    if not all(chain.size > 0 and matrix.takes(chain.generator) for chain in chains):
        raise Refuted("a generator is not a vector of length n")


def _checked_groups(
    matrix: DenseOperator, chains: Sequence[Chain], irreducibles: Irreducibles
) -> list[list[int]]:
    """Return the indices of each factor's chains, once the factors are shown to be coprime."""
    groups = by_factor(chains)
    irreducibles.check_coprime([factor for factor, _ in groups])
    _check_generators(matrix, chains)
    for _, indices in groups:
        # Whoever reads the answer takes the first block of a factor for its largest.
        if any(chains[c].size < chains[c + 1].size for c in indices[:-1]):
            raise Refuted("the blocks of a factor are out of order")
    return [indices for _, indices in groups]


def _witness_count(matrix: DenseOperator, chain: Chain, chains_of_its_factor: int) -> int:
    """Return how many vectors of a chain's lowest level must be shown to be independent."""
    degree = chain.factor.degree()
    return degree if chains_of_its_factor > 1 else matrix.field.witnesses_for_one_chain(degree)


def _lowest_levels(
    matrix: DenseOperator, chains: Sequence[Chain], groups: list[list[int]]
) -> list[list[int]]:
    """Return for each factor the columns of P that must be independent."""
    starts, levels = starts_of(chains), []
    for indices in groups:
        counts = [_witness_count(matrix, chains[c], len(indices)) for c in indices]
        levels.append([starts[c] + k for c, count in zip(indices, counts) for k in range(count)])
    return levels


def _placements_in_the_basis(chains: Sequence[Chain]) -> list[Placement]:
    """Give each vector its column. They come from the top level down, and P has them upwards."""
    placements = []
    for chain, start in zip(chains, starts_of(chains), strict=False):
        degree = chain.factor.degree()
        levels = range(start + degree * (chain.size - 1), start - 1, -degree)
        positions = levels if degree == 1 else [at + k for at in levels for k in range(degree)]
        placements.append(Placement(chain, positions))
    return placements


def _evaluate(
    matrix: DenseOperator,
    placements: Sequence[Placement],
    as_basis: bool,
    pool: Pool[Operator] | None,
    report: Report,
) -> Vectors:
    """Follow the chains exactly, and return the placed vectors if every chain ends in zero."""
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
    for positions in groups:
        if isinstance(vectors, PackedVectors):
            is_independent = packed.are_independent(vectors.rows.take(positions))
        else:
            is_independent = vectors.are_independent(positions)
        if not is_independent:
            raise Refuted("P is singular")
