"""This module holds exact sparse matrices over any field, stored by columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jordan_fast._kernels import sparse_products
from jordan_fast._kernels.components import strong_components
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.types import Matrix, Readable, Scalar

Indices = NDArray[np.integer]
Values = NDArray[np.object_]


def values_of(items: Iterable[object]) -> Values:
    return np.fromiter(items, object)


def spans(starts: Indices, lengths: Indices) -> NDArray[np.int64]:
    """Return all the indices of these runs, one run after another."""
    ends = np.cumsum(lengths, dtype=np.int64)
    total = int(ends[-1]) if len(ends) else 0
    return np.repeat(starts - (ends - lengths), lengths).astype(np.int64) + np.arange(total)


class Sparse(NamedTuple):
    """Column j has the entries from starts[j] to starts[j + 1], by ascending row, and none is zero.

    The values are in the field's `plain` form. Nothing changes the arrays, so they may be shared.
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
        """Build a matrix from entries in any order. Those at one position add up."""
        keys = np.asarray(columns, np.int64) * shape[0] + np.asarray(rows, np.int64)
        order = np.argsort(keys, kind="stable")
        keys, values = keys[order], values[order]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        if len(firsts) < len(keys):
            keys, values = keys[firsts], np.add.reduceat(values, firsts)
        values = field.reduced(values)
        kept = values.astype(bool)
        own_columns, own_rows = np.divmod(keys[kept], max(shape[0], 1))
        starts = np.concatenate([[0], np.cumsum(np.bincount(own_columns, minlength=shape[1]))])
        return cls(field, shape[0], starts, own_rows.astype(np.int32), values[kept])

    @classmethod
    def of_dense(cls, field: EntryField, matrix: Readable, columns: Sequence[int]) -> Sparse:
        """These columns of it."""
        height = matrix.nrows()
        values = values_of(field.plain(matrix[i, j]) for j in columns for i in range(height))
        own_columns, rows = np.divmod(np.arange(len(values)), max(height, 1))
        return cls.of(field, (height, len(columns)), rows, own_columns, values)

    @classmethod
    def diagonal(cls, field: EntryField, values: Values) -> Sparse:
        positions = np.arange(len(values))
        return cls.of(field, (len(values), len(values)), positions, positions, values)

    @classmethod
    def side_by_side(cls, field: EntryField, height: int, parts: Sequence[Sparse]) -> Sparse:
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
        return np.diff(self.starts)

    @property
    def columns(self) -> NDArray[np.int64]:
        """Return the column of each entry."""
        return np.repeat(np.arange(self.width), self.lengths)

    def by_rows(self) -> Iterator[tuple[int, int, Scalar | int]]:
        flipped = self.transpose()
        return zip(flipped.columns.tolist(), flipped.rows.tolist(), flipped.values, strict=True)

    def entry(self, i: int, j: int) -> Scalar | int:
        first, stop = self.starts[j : j + 2]
        k = first + np.searchsorted(self.rows[first:stop], i)
        return self.values[k] if k < stop and self.rows[k] == i else 0

    def transpose(self) -> Sparse:
        order = np.argsort(self.rows, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(self.rows, minlength=self.height))])
        rows = self.columns[order].astype(np.int32)
        return Sparse(self.field, self.width, starts, rows, self.values[order])

    def take(self, columns: Indices) -> Sparse:
        lengths = self.starts[columns + 1] - self.starts[columns]
        picked = spans(self.starts[columns], lengths)
        starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
        return Sparse(self.field, self.height, starts, self.rows[picked], self.values[picked])

    def first_columns(self, count: int) -> Sparse:
        stop = self.starts[count]
        parts = self.starts[: count + 1], self.rows[:stop], self.values[:stop]
        return Sparse(self.field, self.height, *parts)

    def principal(self, nodes: Indices) -> Sparse:
        """Return the rows and columns of these nodes, which ascend."""
        part = self.take(nodes)
        rows = np.searchsorted(nodes, part.rows)
        kept = nodes[np.minimum(rows, len(nodes) - 1)] == part.rows
        shape = len(nodes), len(nodes)
        return Sparse.of(self.field, shape, rows[kept], part.columns[kept], part.values[kept])

    def without_rows(self, rows: Indices) -> Sparse:
        """Return the matrix with zeros in these rows."""
        return self.only(~np.isin(self.rows, rows, kind="table"))

    def only(self, kept: NDArray[np.bool_]) -> Sparse:
        """Return the matrix with just the entries that are marked."""
        starts = np.concatenate([[0], np.cumsum(kept)])[self.starts]
        return Sparse(self.field, self.height, starts, self.rows[kept], self.values[kept])

    def plus(self, other: Sparse, scale: Scalar | int = 1) -> Sparse:
        """Return self + scale * other."""
        rows, columns = [self.rows, other.rows], [self.columns, other.columns]
        values = np.concatenate([self.values, other.values * values_of([scale])])
        return Sparse.of(
            self.field, self.shape, np.concatenate(rows), np.concatenate(columns), values
        )

    def times(self, other: Sparse) -> Sparse:
        if self.width != other.height:
            raise ValueError("the shapes of the matrices do not match")
        starts, rows, sums = sparse_products.multiply(self._arrays(), other._arrays(), self.height)
        values = self.field.reduced(sums)
        product = Sparse(self.field, self.height, starts, rows, values)
        return product if values is sums else product.only(values.astype(bool))

    def _arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int32], Values]:
        return self.starts, self.rows, self.values

    def equals(self, other: Sparse) -> bool:
        pairs = zip(self._arrays(), other._arrays(), strict=True)
        return (self.field, self.height) == (other.field, other.height) and all(
            np.array_equal(np.asarray(ours), np.asarray(theirs)) for ours, theirs in pairs
        )

    def to_dense(self) -> Matrix:
        matrix = self.field.matrix(self.height, self.width)
        for i, j, value in zip(self.rows.tolist(), self.columns.tolist(), self.values, strict=True):
            matrix[i, j] = value
        return matrix


def strong_blocks(nonzeros: Sequence[Sequence[int]]) -> list[list[int]]:
    """Return the diagonal blocks of a block triangular order, from the nonzeros of each row.

    The rows of a block have no entry in the columns of a later one.
    """
    starts = np.cumsum([0, *map(len, nonzeros)])
    label = strong_components(starts, np.array([j for row in nonzeros for j in row], int))
    return [np.flatnonzero(label == k).tolist() for k in range(label.max(initial=-1) + 1)]


def triangular_blocks(starts: Indices, rows: Indices) -> Indices:
    """Number the strong components of a pattern of columns.

    Only that they make the matrix block triangular is relied on, and that is checked.
    """
    label = strong_components(starts, rows)
    is_triangular = bool(np.all(label[rows] <= np.repeat(label, np.diff(starts))))
    return label if is_triangular else np.zeros_like(label)
