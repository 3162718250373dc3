"""A pencil A - s B is a pair of matrices, and its Kronecker form has the layout given here."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jordan_fast._linalg.field import Field
from jordan_fast._linalg.subspaces import assembled
from jordan_fast._linalg.types import Matrix


class Pencil(NamedTuple):
    A: Matrix
    B: Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return self.A.nrows(), self.A.ncols()

    def transposed(self) -> Pencil:
        return Pencil(self.A.transpose(), self.B.transpose())


class Partition(NamedTuple):
    """A partition has the sizes of the parts of a Kronecker form, in the order of its diagonal."""

    column_indices: Sequence[int] = ()
    finite: int = 0  # the size of J
    infinite: Sequence[int] = ()
    row_indices: Sequence[int] = ()

    @property
    def normal_rank(self) -> int:
        return sum(self.column_indices) + self.finite + sum(self.infinite) + sum(self.row_indices)

    @property
    def shape(self) -> tuple[int, int]:
        rank = self.normal_rank
        return rank + len(self.row_indices), rank + len(self.column_indices)

    @property
    def corner(self) -> tuple[int, int]:
        """Return the row and the column at which J starts."""
        return Partition(self.column_indices).shape

    def form(self, field: Field, finite: Matrix | None = None) -> Pencil:
        """Return the Kronecker form, with this matrix in the place of J, or else zero."""
        (m, n), (top, left) = self.shape, self.corner
        A, B = field.matrix(m, n), field.matrix(m, n)
        if finite is not None and self.finite:
            rows, columns = range(top, top + self.finite), range(left, left + self.finite)
            A += assembled(field, m, n, [(finite, rows, columns)])

        def ones(matrix: Matrix, i: int, j: int, count: int) -> None:
            for k in range(count):
                matrix[i + k, j + k] = 1

        i = j = 0
        for index in self.column_indices:
            ones(A, i, j + 1, index)
            ones(B, i, j, index)
            i, j = i + index, j + index + 1
        ones(B, i, j, self.finite)
        i, j = i + self.finite, j + self.finite
        for size in self.infinite:
            ones(A, i, j, size)
            ones(B, i, j + 1, size - 1)
            i, j = i + size, j + size
        for index in self.row_indices:
            ones(A, i + 1, j, index)
            ones(B, i, j, index)
            i, j = i + index + 1, j + index
        return Pencil(A, B)


class Embedding(NamedTuple):
    """An embedding has independent columns T and W, with A T = W F_A and B T = W F_B.

    F is the partition's form, with `finite` in the place of J.
    """

    partition: Partition
    T: Matrix
    W: Matrix
    finite: Matrix | None = None
