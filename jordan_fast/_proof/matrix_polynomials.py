"""The proof of a matrix polynomial's form is that of its companion pencil, and these checks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix, by_factor, starts_of
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import StoredPencil
from jordan_fast._linalg.subspaces import is_zero
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._proof.copies import side_by_side, stacked, submatrix
from jordan_fast._proof.factors import divides
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


def check_companion_pencil(
    field: Field, terms: Sequence[DenseOrSparse], pencil: StoredPencil
) -> None:
    """Check each block of the companion pencil of a polynomial whose degree is at least 1."""
    (m, n), degree = stored.shape(terms[0]), len(terms) - 1
    top, like = n * (degree - 1), terms[0]
    identity = stored.unit_rows(field, range(top), top, like=like)
    upper, lower = range(top), range(top, top + m)
    blocks = [
        (pencil.A, upper, range(n), stored.zero(field, top, n, like=like)),
        (pencil.A, upper, range(n, top + n), identity),
        (pencil.B, upper, range(top), identity),
        (pencil.B, upper, range(top, top + n), stored.zero(field, top, n, like=like)),
        (pencil.B, lower, range(top), stored.zero(field, m, top, like=like)),
        (pencil.B, lower, range(top, top + n), terms[-1]),
    ]
    for k, term in enumerate(terms[:-1]):
        blocks.append((pencil.A, lower, range(k * n, k * n + n), stored.negated(term)))
    if pencil.shape != (top + m, top + n) or not all(
        stored.are_equal(stored.rows(field, stored.columns(field, matrix, across), down), block)
        for matrix, down, across, block in stoppable(blocks)
    ):
        raise Refuted("the pencil is not the polynomial's companion")


def check_smith_form(
    field: Field, diagonal: Sequence[Poly], rank: int, chains: Sequence[Chain]
) -> None:
    """Check that some polynomials are the invariant factors that have these elementary divisors."""
    if len(diagonal) != rank or not all(divides(*pair) for pair in pairwise(diagonal)):
        raise Refuted("the invariant factors are too few, or do not divide each other")
    rest = list(reversed(diagonal))
    for factor, numbers in by_factor(chains):
        for k, c in enumerate(stoppable(numbers[:rank])):
            rest[k], remainder = divmod(rest[k], factor ** chains[c].size)
            if remainder.degree() >= 0:
                raise Refuted("an invariant factor lacks an elementary divisor")
    total = sum(factor.degree() for factor in diagonal)
    if total != starts_of(chains)[-1] or any(part != field.poly([1]) for part in rest):
        raise Refuted("the invariant factors are not just the elementary divisors")


def check_jordan_pair(terms: Sequence[Matrix], vectors: Matrix, form: Matrix) -> None:
    """Check that the sum of A_k X J^k is zero, by Horner's rule."""
    total = exact.product(terms[-1], vectors)
    for term in reversed(terms[:-1]):
        total = exact.product(total, form) + exact.product(term, vectors)
    if not is_zero(total):
        raise Refuted("X and J are not a pair of the polynomial")


def check_independent_chains(field: Field, vectors: Matrix, chains: Sequence[Chain]) -> None:
    """Check that X, X J, X J^2, ... have no common kernel: that X is 0 on no eigenvector of J.

    That kernel is invariant, so it would meet the lowest levels of one factor's chains. On those,
    J has a minimal polynomial of the factor's degree d, and d powers show all. A lone level has no
    invariant subspace, and need only be nonzero.
    """
    starts = starts_of(chains)
    for factor, numbers in by_factor(chains):
        degree = factor.degree()
        levels = [
            submatrix(field, vectors, None, range(starts[c], starts[c] + degree)) for c in numbers
        ]
        if len(levels) == 1 and field.witnesses_for_one_chain(degree) == 1:
            field.confirm_nonzero(levels[0].entries())
            are_independent = not is_zero(levels[0])
        else:
            companion = block_matrix(field, [Chain(factor, 1)])
            bands = [side_by_side(field, levels)]
            for _ in range(1, degree):
                levels = [exact.product(level, companion) for level in levels]
                bands.append(side_by_side(field, levels))
            are_independent = field.has_independent_rows(stacked(field, bands).transpose())
        if not are_independent:
            raise Refuted("the chains of X are dependent")
