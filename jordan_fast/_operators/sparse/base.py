"""This module holds a sparse matrix, over any field."""

from __future__ import annotations

from typing import Self, cast

import numpy as np

from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.primary import sparse_form
from jordan_fast._linalg.restriction import (
    coefficients_of,
    interleaved,
    restricted,
    without_denominator,
)
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.choice import dense_kind
from jordan_fast._operators.operator import DenseOperator, Labels, Operator
from jordan_fast._operators.sparse.images import PivotOrder, generic_order
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_dense


class SparseOperator(Operator):
    field: CoordinateField
    can_be_shared = False

    def __init__(self, entries: Sparse, labels: Labels = None) -> None:
        self.entries, self.labels = entries, labels
        self.field, self.n = cast(CoordinateField, entries.field), entries.height

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        return cls(Sparse.of_dense(field, matrix, range(matrix.ncols())))

    @property
    def is_worth_threads(self) -> bool:
        return True

    @cached_property
    def dense(self) -> DenseOperator:
        kind = dense_kind(self.field, self.n)
        check_dense(self.n, self.field.degree, min(24, kind.working_bytes))
        dense = kind.of_sparse(self.entries)
        dense.labels = self.labels
        return dense

    @property
    def exact(self) -> Matrix:
        return self.dense.exact

    def sparse_entries(self) -> Sparse:
        return self.entries

    def count_nonzeros(self, most: int) -> int:
        return len(self.entries.rows)

    def bare(self) -> Self:
        return type(self)(self.entries, self.labels)

    def __reduce__(self) -> tuple[type[Self], tuple[Sparse, Labels]]:
        return type(self), (self.entries, self.labels)

    def transposed(self) -> Self:
        return type(self)(self.entries.transpose(), self.labels)

    def left_product(self, rows: Matrix) -> Matrix:
        field = self.field
        if not isinstance(field, CoordinateField):
            return Sparse.of_dense(field, rows, range(self.n)).times(self.entries).to_dense()
        coefficients, below = field.to_coefficients(rows)
        columns = interleaved(field, [each.transpose() for each in coefficients])
        image = product(self._restricted_transpose, columns)
        coefficients, more = coefficients_of(field, image)
        return field.from_coefficients([each.transpose() for each in coefficients], below * more)

    @cached_property
    def _restricted_transpose(self) -> Sparse:
        return restricted(self.entries.transpose())

    @cached_property
    def restricted(self) -> Sparse:
        """Return A as a map over the prime field, on vectors of coordinates."""
        return restricted(self.entries)

    @cached_property
    def whole(self) -> tuple[Sparse, int]:
        """Return D times that map, and the least D that makes it whole."""
        return without_denominator(self.restricted)

    @cached_property
    def node_order(self) -> PivotOrder:
        """Return an order of the nodes for A - t I, whatever t is."""
        entries, diagonal = self.entries, np.arange(self.n)
        rows = np.append(entries.rows.astype(np.int64), diagonal)
        return generic_order(entries.shape, rows, np.append(entries.columns, diagonal))

    def shifted(self, factor: Poly) -> tuple[Sparse, Sparse]:
        """Return A - t I and t I over the prime field, for a root t of the factor.

        Each node has r coordinates for each power of t. The chains of the first matrix are those of
        f(A), but it is as sparse as A is.
        """
        r, d, entries = self.field.degree, factor.degree(), self.restricted
        ground, shape = entries.field, (self.n * r * d, self.n * r * d)
        block = restricted(sparse_form(self.field, [(factor, np.array([1]))]))
        corners = r * d * np.arange(self.n)[:, None]
        places = [(corners + x).ravel() for x in (block.rows, block.columns)]
        root = Sparse.of(ground, shape, places[0], places[1], np.tile(block.values, self.n))
        if d > 1:
            rows, columns = (at_each_power(x, r, d) for x in (entries.rows, entries.columns))
            entries = Sparse.of(ground, shape, rows, columns, np.repeat(entries.values, d))
        return entries.plus(root, -1), root


def at_each_power(positions: Indices, r: int, d: int) -> Indices:
    """Return where these coordinates lie for each of 1, t, ..., t^(d-1), in `shifted`'s order."""
    nodes, offsets = np.divmod(np.asarray(positions, np.int64), r)
    return np.ravel(np.add.outer(r * d * nodes + offsets, r * np.arange(d)))


def as_dense(matrix: Operator) -> DenseOperator:
    return matrix.dense if isinstance(matrix, SparseOperator) else cast(DenseOperator, matrix)


def as_sparse(matrix: Operator) -> SparseOperator:
    if isinstance(matrix, SparseOperator):
        return matrix
    return SparseOperator(matrix.sparse_entries(), matrix.labels)
