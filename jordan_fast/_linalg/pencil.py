"""A pencil A - s B is a pair of m x n matrices, and its Kronecker form has the layout given here.

The form is block diagonal, with four kinds of block, in this order. With A above B:

    column block       finite part    infinite block    row block
    of index 2                        of size 2         of index 1

    [0 1 0]                           [1 0]             [0]
    [0 0 1]                J          [0 1]             [1]

    [1 0 0]                           [0 1]             [1]
    [0 1 0]                I          [0 0]             [0]

A column block of index e is e x (e + 1), and a row block is its transpose. So one of index 0 is a
zero column, or a zero row.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg.dense import weight_of
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.subspaces import assembled, consecutive_ranges
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.limits import check_weight


class Pencil(NamedTuple):
    A: Matrix
    B: Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return self.A.nrows(), self.A.ncols()

    def transposed(self) -> Pencil:
        check_weight(weight_of(self.A) + weight_of(self.B))
        return Pencil(self.A.transpose(), self.B.transpose())


class StoredPencil(NamedTuple):
    """A pencil whose matrices are both dense or both sparse."""

    A: DenseOrSparse
    B: DenseOrSparse

    @property
    def shape(self) -> tuple[int, int]:
        return stored.shape(self.A)

    def transposed(self) -> StoredPencil:
        return StoredPencil(self.A.transpose(), self.B.transpose())

    def dense(self) -> Pencil:
        return Pencil(stored.dense(self.A), stored.dense(self.B))

    def chain_equations(self, field: Field, length: int) -> DenseOrSparse:
        """Return the matrix of B x_0 = 0 and each B x_(k+1) + A x_k = 0, for so many vectors.

        Its nullity is the sum of min(size, length) over the infinite blocks, plus `length` for each
        column block. The sign of A does not change that.
        """
        zero, places = stored.zero(field, *self.shape, like=self.A), range(length)
        bands = ([{i: self.B, i - 1: self.A}.get(k, zero) for k in places] for i in places)
        return stored.stacked(field, [stored.side_by_side(field, band) for band in bands])


class Partition(NamedTuple):
    """The sizes of the blocks of a Kronecker form, in the order of its diagonal."""

    column_indices: Sequence[int] = ()
    finite: int = 0  # the size of J
    infinite: Sequence[int] = ()
    row_indices: Sequence[int] = ()

    @property
    def normal_rank(self) -> int:
        """Return the rank of A - s B for all but finitely many s."""
        return sum(self.column_indices) + self.finite + sum(self.infinite) + sum(self.row_indices)

    @property
    def shape(self) -> tuple[int, int]:
        rank = self.normal_rank
        return rank + len(self.row_indices), rank + len(self.column_indices)

    @property
    def corner(self) -> tuple[int, int]:
        """Return the row and the column at which J starts."""
        return Partition(self.column_indices).shape

    def spans(self, finite_sizes: Sequence[int]) -> list[tuple[range, range]]:
        """Return the rows and the columns of each block, where J has blocks of these sizes."""
        shapes = [(e, e + 1) for e in self.column_indices]
        shapes += [(size, size) for size in (*finite_sizes, *self.infinite)]
        shapes += [(e + 1, e) for e in self.row_indices]
        rows, columns = (consecutive_ranges([shape[k] for shape in shapes]) for k in (0, 1))
        return list(zip(rows, columns, strict=True))

    def form(self, field: Field, finite: Matrix | None = None) -> Pencil:
        """Return the Kronecker form, with the matrix `finite` in the place of J, or else zero."""
        m, n = self.shape
        A, B = field.matrix(m, n), field.matrix(m, n)
        if finite is not None and self.finite:
            top, left = self.corner
            rows, columns = range(top, top + self.finite), range(left, left + self.finite)
            A += assembled(field, m, n, [(finite, rows, columns)])
        i = j = 0  # where the next block starts
        for index in self.column_indices:
            _put_ones(A, i, j + 1, index)
            _put_ones(B, i, j, index)
            i, j = i + index, j + index + 1
        _put_ones(B, i, j, self.finite)
        i, j = i + self.finite, j + self.finite
        for size in self.infinite:
            _put_ones(A, i, j, size)
            _put_ones(B, i, j + 1, size - 1)
            i, j = i + size, j + size
        for index in self.row_indices:
            _put_ones(A, i + 1, j, index)
            _put_ones(B, i, j, index)
            i, j = i + index + 1, j + index
        return Pencil(A, B)


def _put_ones(matrix: Matrix, top: int, left: int, count: int) -> None:
    """Write so many ones down a diagonal, from this place."""
    for k in range(count):
        matrix[top + k, left + k] = 1


class WongChains(NamedTuple):
    """The columns of T for some column blocks, and then for some infinite blocks, held as rows.

    A column block has the vectors t_0 ... t_e, with A t_0 = 0, A t_(k+1) = B t_k and B t_e = 0.
    An infinite block has t_1 ... t_l, with B t_1 = 0 and B t_(k+1) = A t_k.
    """

    vectors: DenseOrSparse
    column_indices: Sequence[int] = ()
    infinite: Sequence[int] = ()

    @property
    def partition(self) -> Partition:
        return Partition(self.column_indices, infinite=self.infinite)

    @property
    def spans(self) -> tuple[list[range], list[range]]:
        """Return the rows of each column block, and those of each infinite block."""
        count = len(self.column_indices)
        spans = consecutive_ranges([*(e + 1 for e in self.column_indices), *self.infinite])
        return spans[:count], spans[count:]

    @property
    def with_images(self) -> list[int]:
        """Return the vectors whose products with A are the blocks' columns of S^-1, in order."""
        columns, infinite = self.spans
        return [k for span in (*(span[1:] for span in columns), *infinite) for k in span]


class Embedding(NamedTuple):
    """An embedding shows that some Kronecker blocks are a subpencil of an m x n pencil.

    The blocks form a pencil F = partition.form(field, finite), which is p x q. T is n x q and W is
    m x p. Both have independent columns, and A T = W F.A and B T = W F.B.
    """

    partition: Partition
    T: Matrix
    W: Matrix
    finite: Matrix | None = None
