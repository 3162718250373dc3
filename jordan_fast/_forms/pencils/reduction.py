"""A reduction splits a pencil into the parts of its Kronecker form, and one square matrix."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from jordan_fast._forms.pencils.wong import Successor, WongChains, WongSequence
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil
from jordan_fast._linalg.subspaces import (
    Echelon,
    independent_columns,
    others,
    preimage,
    stacked,
    taken,
    units,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.pencils import check_reduction
from jordan_fast._runtime.progress import Stages


class Reduction(NamedTuple):
    """A reduction is proved. The row blocks are the column blocks of the transpose."""

    right: Embedding  # of the column blocks, the finite part and the infinite blocks
    left: Embedding  # of the column blocks, in the transposed pencil

    @property
    def partition(self) -> Partition:
        return self.right.partition._replace(row_indices=self.left.partition.column_indices)


def reduce(field: Field, pencil: Pencil, report: Stages) -> Reduction:
    (m, n), transposed = pencil.shape, pencil.transposed()
    report("Wong's sequences", 0, None)
    successor = Successor.of(field, pencil)
    right = WongSequence(field, successor).chains()
    left = WongChains([], [])
    if len(right.columns) > n - m:  # there are row blocks
        left = WongSequence(field, Successor.of(field, transposed)).chains()
    rows = _embedding(field, transposed, left._replace(infinite=[]))
    size = n - sum(chain.nrows() for chain in right.columns + right.infinite) - rows.W.ncols()
    finite = None
    if size:
        report("the finite part", 0, None)
        finite = _finite_part(field, successor, right)
    found = Reduction(_embedding(field, pencil, right, finite), rows)
    report("proving the reduction", 0, None)
    with must_hold():
        check_reduction(field, pencil, *found)
    return found


class _FinitePart(NamedTuple):
    """This has rows C and a matrix M, with A C^T = B C^T M^T."""

    basis: Matrix
    matrix: Matrix


def _finite_part(field: Field, successor: Successor, chains: WongChains) -> _FinitePart:
    """Return a complement to the column blocks, in the limit of Wong's other sequence."""
    n, conditions = successor.step.nrows(), WongSequence(field, successor.dual()).limit()
    if not conditions.nrows() and not chains.columns:
        return _FinitePart(field.identity(n), successor.step)
    singular = stacked(field, [field.matrix(0, n), *chains.columns])
    fixed = units(field, independent_columns(field, singular), n)
    space = Echelon.of(field, stacked(field, [conditions, fixed]))
    basis, free = space.kernel(), others(space.pivots, n)
    # The successors are M C + H X, where X has the column blocks and the rest of ker B.
    known = stacked(field, [singular, *(taken(field, chain, [0]) for chain in chains.infinite)])
    following, rows = basis * successor.step, space.rows
    weights = preimage(field, rows * known.transpose(), rows * following.transpose()).transpose()
    matrix = taken(field, following - weights * known, None, free)
    return _FinitePart(_decoupled(field, basis, matrix, weights, chains.columns), matrix)


def _decoupled(
    field: Field, basis: Matrix, matrix: Matrix, weights: Matrix, chains: Sequence[Matrix]
) -> Matrix:
    """Add multiples X_k of each column block's vectors that cancel H: X_(k+1) = M X_k - H_k."""
    if not chains:
        return basis
    multiples, step = [], matrix.transpose()
    for chain, start in zip(chains, accumulate((c.nrows() for c in chains), initial=0)):
        multiples.append(field.matrix(1, matrix.nrows()))
        for k in range(start, start + chain.nrows() - 1):
            multiples.append(multiples[-1] * step - taken(field, weights, None, [k]).transpose())
    return basis + stacked(field, multiples).transpose() * stacked(field, chains)


def _embedding(
    field: Field, pencil: Pencil, chains: WongChains, finite: _FinitePart | None = None
) -> Embedding:
    none = field.matrix(0, pencil.shape[1])
    middle = [] if finite is None else [finite.basis]
    basis = stacked(field, [none, *chains.columns, *middle, *chains.infinite]).transpose()
    heads = [taken(field, chain, range(chain.nrows() - 1)) for chain in chains.columns]
    first, last = stacked(field, [none, *heads, *middle]), stacked(field, [none, *chains.infinite])
    a, b = pencil.transposed()
    images = stacked(field, [field.lopsided_product(first, b), field.lopsided_product(last, a)])
    partition = Partition(
        [chain.nrows() - 1 for chain in chains.columns],
        sum(part.nrows() for part in middle),
        [chain.nrows() for chain in chains.infinite],
    )
    matrix = None if finite is None else finite.matrix.transpose()
    return Embedding(partition, basis, images.transpose(), matrix)
