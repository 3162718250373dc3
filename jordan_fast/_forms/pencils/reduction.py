"""A pencil is reduced to the blocks of its Kronecker form, but for one square matrix.

1. Wong's sequence gives the chains of the column blocks and of the infinite blocks.
2. That of the transpose gives the row blocks, if the shape shows that there are any.
3. What is left is the finite part: a subspace on which B^-1 A acts as a square matrix. The engine
   finds that matrix's Jordan form afterwards.

The reduction is proved without S and T, so the sizes of the blocks cost no inverse. Vectors are
rows here, as in `wong`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._forms.pencils.wong import Successor, WongChains, WongSequence
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil
from jordan_fast._linalg.subspaces import (
    Echelon,
    complement,
    consecutive_ranges,
    independent_columns,
    preimage,
    stacked,
    submatrix,
    unit_rows,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_reduction
from jordan_fast._runtime.progress import Stages


class Reduction(NamedTuple):
    """A proved reduction. The row blocks are held as the column blocks of the transposed pencil."""

    right: Embedding  # of the column blocks, the finite part and the infinite blocks
    left: Embedding  # of the column blocks, in the transposed pencil

    @property
    def partition(self) -> Partition:
        return self.right.partition._replace(row_indices=self.left.partition.column_indices)


class _FinitePart(NamedTuple):
    """The k x n basis C and the k x k matrix M have A C^T = B C^T M^T."""

    basis: Matrix
    matrix: Matrix


def reduction_of(field: Field, pencil: Pencil, report: Stages) -> Reduction:
    """Return the proved reduction of a pencil of any shape."""
    (m, n), transposed = pencil.shape, pencil.transposed()
    report("Wong's sequences", 0, None)
    successor = Successor.of(field, pencil)
    chains = WongSequence(field, successor).chains()

    # A column block is one wider than it is high, and a row block is one higher than it is wide.
    row_block_count = len(chains.columns) - (n - m)
    row_chains = []
    if row_block_count > 0:
        row_chains = WongSequence(field, Successor.of(field, transposed)).chains().columns
    left = _embedding(field, transposed, WongChains(row_chains, infinite=[]))

    used_columns = sum(chain.nrows() for chain in chains.columns + chains.infinite) + left.W.ncols()
    finite = None
    if used_columns != n:
        report("the finite part", 0, None)
        finite = _finite_part(field, successor, chains)
    right = _embedding(field, pencil, chains, finite)

    report("proving the reduction", 0, None)
    with must_hold():
        check_reduction(field, pencil, right, left)
    return Reduction(right, left)


def _finite_part(field: Field, successor: Successor, chains: WongChains) -> _FinitePart:
    """Return the finite part, as a complement to the column blocks.

    Together they are the limit of Wong's other sequence: the vectors that have successors for ever.
    """
    n = successor.step.nrows()
    equations = WongSequence(field, successor.dual()).limit()
    if not equations.nrows() and not chains.columns:  # B is invertible
        return _FinitePart(field.identity(n), successor.step)

    # A complement: the vectors that are 0 in some columns where the column blocks are invertible.
    column_vectors = stacked(field, [field.matrix(0, n), *chains.columns])
    zero_there = unit_rows(field, independent_columns(field, column_vectors), n)
    echelon = Echelon.of(field, stacked(field, [equations, zero_there]))
    basis, equations = echelon.kernel(), echelon.rows

    # Its successors are M C + H X, where X has the column blocks and the rest of ker B. The
    # equations vanish on C, and so give the weights H.
    infinite_starts = [submatrix(field, chain, [0]) for chain in chains.infinite]
    others = stacked(field, [column_vectors, *infinite_starts])
    successors = exact.product(basis, successor.step)
    weights = preimage(
        field,
        exact.product(equations, others.transpose()),
        exact.product(equations, successors.transpose()),
    ).transpose()
    # C has an identity in the free columns, so M C shows M there.
    free = complement(echelon.pivots, n)
    matrix = submatrix(field, successors - exact.product(weights, others), None, free)
    return _FinitePart(_decoupled(field, basis, matrix, weights, chains.columns), matrix)


def _decoupled(
    field: Field, basis: Matrix, matrix: Matrix, weights: Matrix, chains: Sequence[Matrix]
) -> Matrix:
    """Return the basis C, moved along the column blocks so that its successors have no part there.

    Column k of `weights`, H_k, says how much of the blocks' vector k they have. Adding Y_k times
    that vector cancels it, where Y_(k+1) = M Y_k - H_k, and Y is 0 at the first row of each chain.
    """
    if not chains:
        return basis
    multiples, step = [], matrix.transpose()  # each Y_k is a row here
    for span in consecutive_ranges([chain.nrows() for chain in chains]):
        multiples.append(field.matrix(1, matrix.nrows()))
        for k in span[:-1]:
            coupling = submatrix(field, weights, None, [k]).transpose()
            multiples.append(exact.product(multiples[-1], step) - coupling)
    return basis + exact.product(stacked(field, multiples).transpose(), stacked(field, chains))


def _embedding(
    field: Field, pencil: Pencil, chains: WongChains, finite: _FinitePart | None = None
) -> Embedding:
    """Return the embedding whose T has these chains, with the finite part between the kinds."""
    _, n = pencil.shape
    no_rows = field.matrix(0, n)
    finite_basis = no_rows if finite is None else finite.basis
    vectors = stacked(field, [no_rows, *chains.columns, finite_basis, *chains.infinite])

    # W is B T where the form's B has an identity, and A T on the infinite blocks, where its A has.
    # The last vector of a column block lies in ker B, and gives no column.
    outside_kernel = [submatrix(field, chain, range(chain.nrows() - 1)) for chain in chains.columns]
    transposed = pencil.transposed()
    by_b = exact.product(stacked(field, [*outside_kernel, finite_basis]), transposed.B)
    by_a = exact.product(stacked(field, [no_rows, *chains.infinite]), transposed.A)
    images = stacked(field, [by_b, by_a])

    partition = Partition(
        column_indices=[chain.nrows() - 1 for chain in chains.columns],
        finite=finite_basis.nrows(),
        infinite=[chain.nrows() for chain in chains.infinite],
    )
    matrix = None if finite is None else finite.matrix.transpose()
    return Embedding(partition, vectors.transpose(), images.transpose(), matrix)
