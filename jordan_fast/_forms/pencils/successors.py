"""Each level of Wong's sequence solves B y = A x, and these two classes know how.

Most pencils have three levels at most, and one elimination for each is cheapest. It also keeps a
sparse pencil sparse. A dense pencil with long chains repays a generalized inverse of B.

Vectors are rows here, and matrices act on them from the right.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

from flint import fmpq_mat

from jordan_fast._domains.numbers.rationals import Rationals
from jordan_fast._engine.sparse.relations import SparseSpan
from jordan_fast._linalg import dense_or_sparse as stored
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.dense_or_sparse import DenseOrSparse
from jordan_fast._linalg.exact_fractions import cleared_rows
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.sparse_product import whole_runs
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    side_by_side,
    stacked,
    submatrix,
    widened,
)
from jordan_fast._linalg.types import Matrix


class Span:
    """A `GrowingSpan` for rows in either storage."""

    def __init__(self, field: Field) -> None:
        self._dense, self._sparse = GrowingSpan(field), SparseSpan()

    def add(self, rows: DenseOrSparse) -> tuple[list[int], DenseOrSparse]:
        return self._sparse.add(rows) if isinstance(rows, Sparse) else self._dense.add(rows)


class Solutions(NamedTuple):
    """What one level's images A x lead to.

    An image is *blocked* if it lies outside the span of B's columns and the earlier blocked images.
    Each other image is corrected by blocked ones so that it is some B y.
    """

    blocked: list[int]  # numbers within the level
    corrections: DenseOrSparse  # weights for the images blocked before, and then for the level's
    images: DenseOrSparse  # the B y for each row of `corrections`
    preimages: DenseOrSparse  # the y


class Solver(Protocol):
    """This serves one sequence, and remembers which images were blocked."""

    @property
    def kernel(self) -> DenseOrSparse:
        """A basis of ker B."""

    def solve(self, images: DenseOrSparse) -> Solutions: ...


class ByElimination:
    """This finds each level's relations with the columns of B."""

    def __init__(self, field: Field, B: DenseOrSparse) -> None:
        self._field, self._span, self._n = field, Span(field), stored.shape(B)[1]
        self._pivots, relations = self._span.add(B.transpose())
        self.kernel = _without_denominators(relations)
        self._blocked = stored.zero(field, 0, stored.height(B), like=B)

    def solve(self, images: DenseOrSparse) -> Solutions:
        field, rank = self._field, len(self._pivots)
        blocked, relations = self._span.add(images)
        relations = _without_denominators(relations)
        corrections = stored.columns(field, relations, range(rank, stored.shape(relations)[1]))
        corrected = stored.product(corrections, stored.stacked(field, [self._blocked, images]))
        self._blocked = stored.stacked(field, [self._blocked, stored.rows(field, images, blocked)])
        values = stored.negated(stored.columns(field, relations, range(rank)))
        preimages = stored.widened(field, values, self._pivots, self._n)
        return Solutions(blocked, corrections, corrected, preimages)


def _without_denominators(rows: DenseOrSparse) -> DenseOrSparse:
    """Return rows over Q as whole multiples, so that later products have nothing to cancel."""
    if isinstance(rows, Sparse) and isinstance(rows.field, Rationals):
        columns = rows.transpose()
        return whole_runs(columns, columns.starts.tolist())[0].transpose()
    if isinstance(rows, fmpq_mat) and rows.nrows():
        return fmpq_mat(cleared_rows(rows).numerators)
    return rows


class GeneralizedInverse(NamedTuple):
    """The general solution of B y = w, for an m x n matrix B.

    There is one exactly if w `obstruction` = 0. It is then w `numerators` / `denominator`, plus
    any combination of the rows of `kernel`.
    """

    kernel: Matrix  # (n - rank B) x n
    numerators: Matrix  # m x n; whole over Q, so that no product has to clear them again
    denominator: int
    obstruction: Matrix  # m x (m - rank B)

    @classmethod
    def of(cls, field: Field, B: Matrix) -> GeneralizedInverse:
        m, n = B.nrows(), B.ncols()
        echelon = Echelon.of(field, side_by_side(field, [B, field.identity(m)]))
        pivots = [j for j in echelon.pivots if j < n]
        # Rows with a pivot under B give entries of y. The others say 0 = (row under I) w.
        rank, under_identity = len(pivots), range(n, n + m)
        values = submatrix(field, echelon.matrix, range(rank), under_identity)
        conditions = submatrix(field, echelon.matrix, range(rank, m), under_identity)
        inverse, denominator = widened(field, values.transpose(), pivots, n), 1
        if isinstance(field, Rationals):
            whole, denominator = field.to_coefficients(inverse)
            inverse = field.from_coefficients(whole)
        return cls(echelon.kernel(n), inverse, denominator, conditions.transpose())

    def transposed(self) -> GeneralizedInverse:
        kernel, numerators, denominator, obstruction = self
        return GeneralizedInverse(
            obstruction.transpose(), numerators.transpose(), denominator, kernel.transpose()
        )

    def preimages(self, field: Field, images: Matrix) -> Matrix:
        multiples = exact.product(images, self.numerators)
        return (
            multiples if self.denominator == 1 else scaled(multiples, 1 / field(self.denominator))
        )


class ByInverse:
    """This multiplies each level by a generalized inverse of B."""

    def __init__(self, field: Field, inverse: GeneralizedInverse) -> None:
        self._field, self._inverse, self.kernel = field, inverse, inverse.kernel
        self._obstructions = GrowingSpan(field)
        self._blocked = field.matrix(0, inverse.numerators.nrows())

    def solve(self, images: DenseOrSparse) -> Solutions:
        field, level, obstruction = self._field, stored.dense(images), self._inverse.obstruction
        blocked, corrections = self._obstructions.add(exact.product(level, obstruction))
        corrected = level  # the corrections may be an identity, which long fractions make dear
        if blocked or self._blocked.nrows():
            corrected = exact.product(corrections, stacked(field, [self._blocked, level]))
        self._blocked = stacked(field, [self._blocked, submatrix(field, level, blocked)])
        return Solutions(blocked, corrections, corrected, self._inverse.preimages(field, corrected))
