"""The cuts, stacks and products of `subspaces`, for algorithms that serve either storage.

The matrices of one call are all dense or all sparse, and so is its result.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg import sparse_product, subspaces
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.limits import check_dense

DenseOrSparse: TypeAlias = Matrix | Sparse


def shape(matrix: DenseOrSparse) -> tuple[int, int]:
    return matrix.shape if isinstance(matrix, Sparse) else (matrix.nrows(), matrix.ncols())


def height(matrix: DenseOrSparse) -> int:
    return shape(matrix)[0]


def dense(matrix: DenseOrSparse) -> Matrix:
    """Return a dense matrix as it is, and a sparse one written out in full."""
    if not isinstance(matrix, Sparse):
        return matrix
    if min(matrix.shape):
        check_dense(max(matrix.shape), matrix.field.degree, entry_bytes=0)
    return matrix.to_dense()


def are_equal(first: DenseOrSparse, second: DenseOrSparse) -> bool:
    if isinstance(first, Sparse) and isinstance(second, Sparse):
        return first.equals(second)
    return first == second


def negated(matrix: DenseOrSparse) -> DenseOrSparse:
    if isinstance(matrix, Sparse):
        return matrix._replace(values=matrix.field.reduced(-matrix.values))
    return -matrix


def product(left: DenseOrSparse, right: DenseOrSparse) -> DenseOrSparse:
    if isinstance(left, Sparse) and isinstance(right, Sparse):
        return sparse_product.product(left, right)
    return exact.product(dense(left), dense(right))


def rows(field: Field, matrix: DenseOrSparse, numbers: Sequence[int]) -> DenseOrSparse:
    """Return these rows of a matrix, in the order given."""
    if isinstance(matrix, Sparse):
        return matrix.transpose().take(np.array(numbers, np.int64)).transpose()
    return subspaces.submatrix(field, matrix, numbers)


def columns(field: Field, matrix: DenseOrSparse, numbers: Sequence[int]) -> DenseOrSparse:
    """Return these columns of a matrix, in the order given."""
    if isinstance(matrix, Sparse):
        return matrix.take(np.array(numbers, np.int64))
    return subspaces.submatrix(field, matrix, None, numbers)


def stacked(field: Field, parts: Sequence[DenseOrSparse]) -> DenseOrSparse:
    """Return one or more matrices of one width, each below the one before."""
    if isinstance(first := parts[0], Sparse):
        flipped = [part.transpose() for part in parts if isinstance(part, Sparse)]
        return Sparse.side_by_side(first.field, first.width, flipped).transpose()
    return subspaces.stacked(field, [*map(dense, parts)])


def side_by_side(field: Field, parts: Sequence[DenseOrSparse]) -> DenseOrSparse:
    """Return one or more matrices of one height, each to the right of the one before."""
    if isinstance(first := parts[0], Sparse):
        own = [part for part in parts if isinstance(part, Sparse)]
        return Sparse.side_by_side(first.field, first.height, own)
    return subspaces.side_by_side(field, [*map(dense, parts)])


def widened(
    field: Field, matrix: DenseOrSparse, positions: Sequence[int], width: int
) -> DenseOrSparse:
    """Return a matrix of this width that has the given columns at these positions, and else 0."""
    if isinstance(matrix, Sparse):
        moved = np.array(positions, np.int64)[matrix.columns]
        return Sparse.of(matrix.field, (matrix.height, width), matrix.rows, moved, matrix.values)
    return subspaces.widened(field, matrix, positions, width)


def unit_rows(
    field: Field, positions: Sequence[int], width: int, *, like: DenseOrSparse
) -> DenseOrSparse:
    """Return the matrix whose row i is 1 in column positions[i], in the storage of another."""
    if isinstance(like, Sparse):
        count, ones = len(positions), values_of([like.field.plain(field(1))] * len(positions))
        return Sparse.of(like.field, (count, width), np.arange(count), np.array(positions), ones)
    return subspaces.unit_rows(field, positions, width)


def zero(field: Field, m: int, n: int, *, like: DenseOrSparse) -> DenseOrSparse:
    """Return the m x n zero matrix, in the storage of another."""
    if isinstance(like, Sparse):
        return Sparse.of(like.field, (m, n), [], [], values_of(()))
    return field.matrix(m, n)
