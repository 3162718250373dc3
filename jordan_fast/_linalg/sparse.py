"""Exact sparse matrices over any field, in compressed sparse columns.

SciPy's have no exact entries, so the same layout is kept here in NumPy arrays of objects:

    | 5 0 0 |       starts = [0, 2, 2, 3]
    | 0 0 7 |       rows   = [0, 2, 1]
    | 6 0 0 |       values = [5, 6, 7]

A set of sparse vectors is one such matrix, with a column for each. Nearly every operation is a few
array operations on all the entries at once, since a graph may have millions of them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jordan_fast._kernels import sparse_products
from jordan_fast._kernels.components import strong_components
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.limits import check_memory
from jordan_fast._runtime.time_limits import checkpoint

Indices = NDArray[np.integer]
Values = NDArray[np.object_]

_BYTES_TO_LIST_AN_ENTRY = 128  # in a transpose, and as two of Python's integers in lists


def values_of(items: Iterable[object]) -> Values:
    """Return a flat array of objects. `np.array` would look inside those that are sequences."""
    return np.fromiter(items, object)


def spans(starts: Indices, lengths: Indices) -> NDArray[np.int64]:
    """Return the indices of some ranges, one range after another.

    >>> spans(np.array([10, 4]), np.array([2, 3])).tolist()
    [10, 11, 4, 5, 6]
    """
    ends = np.cumsum(lengths, dtype=np.int64)
    total = int(ends[-1]) if len(ends) else 0
    return np.repeat(starts - (ends - lengths), lengths).astype(np.int64) + np.arange(total)


def _starts_of(lengths: Indices) -> NDArray[np.int64]:
    """Return where each of some consecutive ranges starts, and then where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


class Sparse(NamedTuple):
    """A sparse matrix. Column j has the entries from starts[j] up to starts[j + 1].

    They are in the order of their rows, and none is zero. The values are in the field's `plain`
    form. Nothing changes the arrays, so matrices may share them.
    """

    field: EntryField
    height: int
    starts: NDArray[np.int64]
    rows: NDArray[np.int32]
    values: Values

    @classmethod
    def of(
        cls,
        field: EntryField,
        shape: tuple[int, int],
        rows: ArrayLike,
        columns: ArrayLike,
        values: Values,
    ) -> Sparse:
        """Return the matrix with values[k] at (rows[k], columns[k]), given in any order.

        Values at one position add up, and zeros are dropped.
        """
        height, width = shape
        positions = np.asarray(columns, np.int64) * height + np.asarray(rows, np.int64)
        order = np.argsort(positions, kind="stable")
        positions, values = positions[order], values[order]
        first_of_each = np.flatnonzero(np.diff(positions, prepend=-1))
        if len(first_of_each) < len(positions):
            positions, values = positions[first_of_each], np.add.reduceat(values, first_of_each)
        values = field.reduced(values)
        is_nonzero = values.astype(bool)
        kept_columns, kept_rows = np.divmod(positions[is_nonzero], max(height, 1))
        starts = _starts_of(np.bincount(kept_columns, minlength=width))
        return cls(field, height, starts, kept_rows.astype(np.int32), values[is_nonzero])

    @classmethod
    def of_dense(cls, field: EntryField, matrix: Readable, columns: Sequence[int]) -> Sparse:
        """Return the sparse matrix that has these columns of a dense one."""
        height = matrix.nrows()

        def read_column(j: int) -> list[Scalar | int]:
            checkpoint()
            return [field.plain(matrix[i, j]) for i in range(height)]

        values = values_of(chain.from_iterable(map(read_column, columns)))
        new_columns, rows = np.divmod(np.arange(len(values)), max(height, 1))
        return cls.of(field, (height, len(columns)), rows, new_columns, values)

    @classmethod
    def diagonal(cls, field: EntryField, values: Values) -> Sparse:
        """Return the square matrix with these values on its diagonal."""
        positions = np.arange(len(values))
        return cls.of(field, (len(values), len(values)), positions, positions, values)

    @classmethod
    def side_by_side(cls, field: EntryField, height: int, parts: Sequence[Sparse]) -> Sparse:
        """Return the columns of any number of matrices of one height, in one matrix."""
        lengths = np.concatenate([[0], *(part.lengths for part in parts)])
        rows = np.concatenate([np.empty(0, np.int32), *(part.rows for part in parts)])
        values = np.concatenate([values_of(()), *(part.values for part in parts)])
        return cls(field, height, np.cumsum(lengths, dtype=np.int64), rows, values)

    @property
    def width(self) -> int:
        return len(self.starts) - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The number of entries in each column."""
        return np.diff(self.starts)

    @property
    def columns(self) -> NDArray[np.int64]:
        """The column of each entry, as `rows` has its row. Each read computes the array anew."""
        return np.repeat(np.arange(self.width), self.lengths)

    def by_rows(self) -> Iterator[tuple[int, int, Scalar | int]]:
        """Return the row, the column and the value of each nonzero, in reading order."""
        check_memory(_BYTES_TO_LIST_AN_ENTRY * len(self.rows))
        flipped = self.transpose()
        return zip(flipped.columns.tolist(), flipped.rows.tolist(), flipped.values, strict=True)

    def entry(self, i: int, j: int) -> Scalar | int:
        """Return the plain value in row i and column j."""
        start, stop = self.starts[j : j + 2]
        k = start + np.searchsorted(self.rows[start:stop], i)
        return self.values[k] if k < stop and self.rows[k] == i else 0

    def transpose(self) -> Sparse:
        order = np.argsort(self.rows, kind="stable")
        starts = _starts_of(np.bincount(self.rows, minlength=self.height))
        rows = self.columns[order].astype(np.int32)
        return Sparse(self.field, self.width, starts, rows, self.values[order])

    def take(self, columns: Indices) -> Sparse:
        """Return the matrix of these columns, in the order given. They may repeat."""
        lengths = self.starts[columns + 1] - self.starts[columns]
        entries = spans(self.starts[columns], lengths)
        return Sparse(
            self.field, self.height, _starts_of(lengths), self.rows[entries], self.values[entries]
        )

    def first_columns(self, count: int) -> Sparse:
        """Return the matrix of the first columns, without a copy."""
        starts, stop = self.starts[: count + 1], self.starts[count]
        return Sparse(self.field, self.height, starts, self.rows[:stop], self.values[:stop])

    def principal(self, nodes: Indices) -> Sparse:
        """Return the principal submatrix on these rows and columns, which must ascend."""
        part = self.take(nodes)
        new_rows = np.searchsorted(nodes, part.rows)
        is_inside = nodes[np.minimum(new_rows, len(nodes) - 1)] == part.rows
        shape = len(nodes), len(nodes)
        return Sparse.of(
            self.field, shape, new_rows[is_inside], part.columns[is_inside], part.values[is_inside]
        )

    def without_rows(self, rows: Indices) -> Sparse:
        """Return a matrix of the same shape, with zeros in these rows."""
        return self.only(~np.isin(self.rows, rows, kind="table"))

    def only(self, kept: NDArray[np.bool_]) -> Sparse:
        """Return a matrix of the same shape, with the entries k for which kept[k] is true."""
        kept_before = np.concatenate([[0], np.cumsum(kept)])
        starts = kept_before[self.starts]
        return Sparse(self.field, self.height, starts, self.rows[kept], self.values[kept])

    def plus(self, other: Sparse, scale: Scalar | int = 1) -> Sparse:
        """Return self + scale * other, for a plain `scale`."""
        rows = np.concatenate([self.rows, other.rows])
        columns = np.concatenate([self.columns, other.columns])
        values = np.concatenate([self.values, other.values * values_of([scale])])
        return Sparse.of(self.field, self.shape, rows, columns, values)

    def times(self, other: Sparse) -> Sparse:
        """Return self * other, term by term. `sparse_product` is quicker for long fractions."""
        if self.width != other.height:
            raise ValueError("the shapes of the matrices do not match")
        starts, rows, sums = sparse_products.multiply(self._arrays(), other._arrays(), self.height)
        values = self.field.reduced(sums)
        product = Sparse(self.field, self.height, starts, rows, values)
        if values is sums:  # the kernel has dropped the zeros already
            return product
        return product.only(values.astype(bool))

    def _arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int32], Values]:
        return self.starts, self.rows, self.values

    def equals(self, other: Sparse) -> bool:
        """Tell whether two matrices have the same field, shape and entries."""
        if (self.field, self.height) != (other.field, other.height):
            return False
        pairs = zip(self._arrays(), other._arrays(), strict=True)
        return all(np.array_equal(np.asarray(left), np.asarray(right)) for left, right in pairs)

    def to_dense(self) -> Matrix:
        """Return the field's dense matrix, entry by entry. `restriction.dense_of` works in bulk."""
        matrix = self.field.matrix(self.height, self.width)
        rows, values = self.rows.tolist(), self.values.tolist()
        for j, (start, stop) in enumerate(pairwise(self.starts.tolist())):
            checkpoint()
            for k in range(start, stop):
                matrix[rows[k], j] = values[k]
        return matrix


def strong_blocks(nonzeros: Sequence[Sequence[int]]) -> list[list[int]]:
    """Return the rows of each diagonal block of a block triangular form.

    `nonzeros[i]` lists the columns of row i's entries. The rows of a block have no entry in the
    columns of a later block. Unlike `triangular_blocks`, this takes the kernel at its word.
    """
    starts = np.cumsum([0, *map(len, nonzeros)])
    block_of = strong_components(starts, np.array([j for row in nonzeros for j in row], int))
    count = block_of.max(initial=-1) + 1
    return [np.flatnonzero(block_of == block).tolist() for block in range(count)]


def triangular_blocks(starts: Indices, rows: Indices) -> Indices:
    """Return the number of each node's diagonal block, for the pattern of a square `Sparse`.

    The blocks are the strong components. The proof relies only on their making the matrix block
    triangular, so that is checked here, and if it fails the whole matrix is one block.
    """
    block_of = strong_components(starts, rows)
    block_of_column = np.repeat(block_of, np.diff(starts))  # for each entry
    is_triangular = np.all(block_of[rows] <= block_of_column)
    return block_of if is_triangular else np.zeros_like(block_of)
