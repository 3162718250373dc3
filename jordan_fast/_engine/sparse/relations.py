"""The linear relations among sparse vectors, over a field with integer coordinates.

One LU modulo a batch of primes tells which vectors are independent of those before them. Only the
others cost exact work: one sparse solve, whose answer is lifted and then checked. So a mesh of
resistors costs next to nothing where it is invertible, however long its inverse would be.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

import numpy as np

from jordan_fast import ProofError
from jordan_fast._engine.sparse.components import ROUNDS
from jordan_fast._engine.sparse.solve import sparse_solve
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._kernels.sparse_lu import SparseLU
from jordan_fast._linalg import sparse_product
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.restriction import (
    coordinate_field,
    coordinates_of,
    expanded,
    from_coordinates,
    restricted,
)
from jordan_fast._linalg.sparse import Indices, Sparse, values_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.images import IntegerSparse, generic_order, new_lu, rings
from jordan_fast._runtime.pool import Pool

_FEW_ROWS = 16  # which may follow an LU whose order of pivots was chosen without them
_FEW_EQUATIONS = 100  # up to which lifting an inverse costs less than lifting many solutions


class SparseSpan:
    """A `GrowingSpan` for sparse rows. It picks the rows to keep so that they make little fill."""

    def __init__(self) -> None:
        self._kept: list[Sparse] = []  # as columns
        self._count = 0
        self._factors: tuple[Ring, SparseLU] | None = None  # of the kept rows

    def add(self, rows: Sparse) -> tuple[list[int], Sparse]:
        """Return the numbers of the given rows that are kept, and a relation for each other row.

        A relation is a row of weights: one for each row kept before, and then one for each given.
        """
        given, known = rows.transpose(), self._count
        if given.width <= _FEW_ROWS and self._extends_the_factors(given):
            kept: Indices = np.arange(given.width)
            relations = Sparse.of(rows.field, (known + given.width, 0), [], [], values_of(()))
        else:
            vectors = Sparse.side_by_side(rows.field, rows.width, [*self._kept, given])
            independent, relations, self._factors = _column_relations(vectors, known)
            kept = independent[known:] - known
        self._kept.append(given.take(kept))
        self._count += len(kept)
        return kept.tolist(), relations.transpose()

    def _extends_the_factors(self, vectors: Sparse) -> bool:
        """Tell whether the last LU finds all these columns independent, and so takes them in."""
        factors, self._factors = self._factors, None
        if factors is not None:
            (ring, lu), matrix = factors, IntegerSparse(restricted(vectors))
            rank = lu.rank + matrix.matrix.width
            with suppress(NotInvertible):
                lu.extend(matrix.image(ring), np.arange(matrix.matrix.width))
                self._factors = factors if lu.rank == rank else None
        return self._factors is not None


def _column_relations(vectors: Sparse, known: int) -> tuple[Indices, Sparse, tuple[Ring, SparseLU]]:
    """Return a basis among the columns, ascending, a column of weights for each other, and an LU.

    The first `known` columns are independent, and stay in the basis.
    """
    field = coordinate_field(vectors)
    r, matrix = field.degree, IntegerSparse(restricted(vectors))
    order = (
        matrix.pivot_order()
        if r == 1
        else generic_order(vectors.shape, vectors.rows, vectors.columns)
    )
    columns = order.columns[np.argsort(order.columns >= known, kind="stable")]
    source = rings(field.characteristic, int(matrix.denominator), matrix.fingerprint)
    for ring in islice(source, ROUNDS):
        # Unlucky primes disagree on a pivot, or miss one, so that some column has no solution.
        with suppress(NotInvertible, ValueError):
            lu = new_lu(ring, expanded(order.rows, r))
            lu.extend(matrix.image(ring), expanded(columns, r))
            independent = np.unique(lu.pivots()[1] // r)
            if np.count_nonzero(independent < known) == known:
                relations = _relations(field, vectors, independent)
                if not len(sparse_product.product(vectors, relations).values):
                    return independent, relations, (ring, lu)
    raise ProofError.of_a_fault("the primes disagree on the relations among sparse vectors")


def _relations(field: CoordinateField, vectors: Sparse, independent: Indices) -> Sparse:
    """Return for each other column the weights, with its own equal to 1, that should give 0."""
    dependent = np.setdiff1d(np.arange(vectors.width), independent)
    shape, count = (vectors.width, len(dependent)), len(dependent)
    ones = values_of([field.plain(field(1))] * count)
    relations = Sparse.of(field, shape, dependent, np.arange(count), ones)
    targets = vectors.take(dependent)
    if not len(targets.values):
        return relations
    basis, sides = restricted(vectors.take(independent)), coordinates_of(targets)
    if basis.height == basis.width <= min(_FEW_EQUATIONS, sides.width // 2):
        identity = Sparse.diagonal(basis.field, values_of([1] * basis.width))
        solution = sparse_product.product(_solution(basis, identity), sides)
    else:
        solution = _solution(basis, sides)
    weights = from_coordinates(field, solution)
    placed = Sparse.of(field, shape, independent[weights.rows], weights.columns, weights.values)
    return relations.plus(placed, field.plain(field(-1)))


def _solution(basis: Sparse, targets: Sparse) -> Sparse:
    """Return X with `basis` X = `targets`, over Q or GF(p), with zero rows to make it as high."""
    equations = Sparse.side_by_side(basis.field, basis.height, [basis, targets]).transpose()
    whole = sparse_product.whole_runs(equations, equations.starts.tolist())[0].transpose()
    sides = whole.take(np.arange(basis.width, whole.width))
    pool = Pool[Operator](SparseOperator(Sparse.diagonal(basis.field, values_of(())), None))
    return sparse_solve(whole.first_columns(basis.width), sides, pool)
