"""A sparse matrix over any field, with the forms of it that the sparse solvers work on.

Those solvers eliminate over a prime field only. So an extension is first written over its prime
field (`restricted`), and so is the field of an eigenvalue (`shifted`). The dense solvers can serve
a sparse matrix too, through `dense`.
"""

from __future__ import annotations

from typing import Self

import numpy as np

from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.primary import sparse_form
from jordan_fast._linalg.restriction import (
    coefficients_of,
    has_a_long_denominator,
    interleaved,
    restricted,
    without_denominator,
)
from jordan_fast._linalg.sparse import Indices, Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._operators.choice import dense_kind, operator_of_sparse
from jordan_fast._operators.operator import DenseOperator, Labels, Operator
from jordan_fast._operators.sparse.images import PivotOrder, generic_order
from jordan_fast._runtime import tuning
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_dense

_DENSE_ENTRY_BYTES = 24  # of A, P and J together, unless they are packed


class SparseOperator(Operator):
    """A square matrix that stores its nonzeros only."""

    field: CoordinateField
    can_be_shared = False

    def __init__(self, entries: Sparse, labels: Labels = None) -> None:
        self.entries, self.labels = entries, labels
        self.n = entries.height
        # A field of functions may stand here too. Its solvers use `entries` and `dense` alone.
        self.field = entries.field  # type: ignore[assignment]

    @classmethod
    def of(cls, field: EntryField, matrix: Matrix) -> Self:
        return cls(Sparse.of_dense(field, matrix, range(matrix.ncols())))

    @property
    def is_worth_threads(self) -> bool:
        return True

    @cached_property
    def dense(self) -> DenseOperator:
        """The same matrix as a dense operator. One that is too large raises LimitError."""
        kind = dense_kind(self.field, self.n)
        check_dense(self.n, self.field.degree, min(_DENSE_ENTRY_BYTES, kind.working_bytes))
        dense = operator_of_sparse(self.entries)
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
        # The transposes are multiplied, since sparse vectors are columns.
        coefficients, denominator = field.to_coefficients(rows)
        columns = interleaved(field, [coefficient.transpose() for coefficient in coefficients])
        image = product(self._restricted_transpose, columns)
        image_coefficients, image_denominator = coefficients_of(field, image)
        image_rows = [coefficient.transpose() for coefficient in image_coefficients]
        return field.from_coefficients(image_rows, denominator * image_denominator)

    @cached_property
    def _restricted_transpose(self) -> Sparse:
        return restricted(self.entries.transpose())

    @cached_property
    def restricted(self) -> Sparse:
        """A as a map over the prime field, on vectors of coordinates: r n x r n."""
        return restricted(self.entries)

    @cached_property
    def scaled(self) -> tuple[Sparse, int]:
        """D times `restricted`, and the least D that makes it whole; or 1, if that D is long.

        Products by D A need no gcd. A long D would outweigh that, as a row needs little of it.
        """
        if has_a_long_denominator(self.restricted, tuning.SHORT_DENOMINATOR_BITS):
            return self.restricted, 1
        return without_denominator(self.restricted)

    @cached_property
    def node_order(self) -> PivotOrder:
        """A pivot order that keeps the LU of A - t I sparse, whatever t is."""
        entries, diagonal = self.entries, np.arange(self.n)
        rows = np.append(entries.rows.astype(np.int64), diagonal)
        return generic_order(entries.shape, rows, np.append(entries.columns, diagonal))

    def shifted(self, factor: Poly) -> tuple[Sparse, Sparse]:
        """Return A - t I and t I, for a root t of the factor, as maps over the prime field.

        Both have n r d rows: each node has r coordinates for each of 1, t, ..., t^(d-1). The chains
        of A - t I give those of f(A), but it is as sparse as A is, where f(A) may be dense.
        """
        r, d, entries = self.field.degree, factor.degree(), self.restricted
        prime_field, shape = entries.field, (self.n * r * d, self.n * r * d)
        # On each node's coordinates, t acts as the companion matrix of the factor.
        companion = restricted(sparse_form(self.field, [(factor, np.array([1]))]))
        corners = r * d * np.arange(self.n)[:, None]
        rows, columns = (corners + companion.rows).ravel(), (corners + companion.columns).ravel()
        root = Sparse.of(prime_field, shape, rows, columns, np.tile(companion.values, self.n))
        if d > 1:  # A acts alike on the coordinates of each power of t
            positions = at_each_power(entries.rows, r, d), at_each_power(entries.columns, r, d)
            entries = Sparse.of(prime_field, shape, *positions, np.repeat(entries.values, d))
        return entries.plus(root, -1), root


def at_each_power(positions: Indices, r: int, d: int) -> Indices:
    """Return the d rows of `shifted` that stand for each of these rows of `restricted`, in turn.

    Coordinate s of node i is row r i + s there. For the power t^k it is row r d i + r k + s.
    """
    nodes, coordinates = np.divmod(np.asarray(positions, np.int64), r)
    return np.ravel(np.add.outer(r * d * nodes + coordinates, r * np.arange(d)))


def as_dense(matrix: Operator) -> DenseOperator:
    """Return a dense operator of the same matrix: the given one, if it is dense."""
    if isinstance(matrix, SparseOperator):
        return matrix.dense
    assert isinstance(matrix, DenseOperator)
    return matrix


def as_sparse(matrix: Operator) -> SparseOperator:
    """Return a sparse operator of the same matrix: the given one, if it is sparse."""
    if isinstance(matrix, SparseOperator):
        return matrix
    return SparseOperator(matrix.sparse_entries(), matrix.labels)
