"""Wong's sequence W_1 = ker B, W_(k+1) = B^-1 A W_k gives the column and the infinite blocks.

Its limit has a basis of chains x_0, x_1, ..., in which B x_0 = 0 and B x_(k+1) = A x_k. Call
x_(k+1) a *successor* of x_k. A chain ends in one of two ways:

- its last A x is 0. Then it is a column block;
- its last A x lies outside the image of B, so x has no successor. Then it is an infinite block.

For A = [0 1] and B = [1 0], the chain is x_0 = (0, 1) and x_1 = (1, 0), with A x_1 = 0: a column
block of index 1. No shift A - c B is inverted, so a small field is as good as any.

Vectors are rows here, and matrices act on them from the right.
"""

from __future__ import annotations

from typing import NamedTuple

from jordan_fast._domains.content import without_content
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    side_by_side,
    stacked,
    submatrix,
    unit_rows,
    widened,
)
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.time_limits import checkpoint


class Successor(NamedTuple):
    """The general solution y of B y = A x, for a pencil with n columns.

    There is one exactly if x `obstruction` = 0. It is then x `step`, plus any combination of the
    rows of `kernel`.
    """

    kernel: Matrix  # (n - rank B) x n
    step: Matrix  # n x n
    obstruction: Matrix  # n x (rank [B A] - rank B)

    @classmethod
    def of(cls, field: Field, pencil: Pencil) -> Successor:
        _, n = pencil.shape
        echelon = Echelon.of(field, side_by_side(field, [pencil.B, pencil.A]))
        pivots = [j for j in echelon.pivots if j < n]
        # Rows with a pivot under B give entries of y. The others say 0 = (row under A) x.
        rank, under_a = len(pivots), range(n, 2 * n)
        values = submatrix(field, echelon.matrix, range(rank), under_a)
        conditions = submatrix(field, echelon.matrix, range(rank, len(echelon.pivots)), under_a)
        step = widened(field, values.transpose(), pivots, n)
        return cls(echelon.kernel(n), step, conditions.transpose())

    def dual(self) -> Successor:
        """Return the successor whose limit annihilates that of V_0 = all, V_(k+1) = A^-1 B V_k."""
        return Successor(
            self.obstruction.transpose(), self.step.transpose(), self.kernel.transpose()
        )


class WongChains(NamedTuple):
    """Each chain is a matrix with its vectors as rows. Both are in the order of the form."""

    columns: list[Matrix]  # of the column blocks, from the shortest; x_0 is the last row
    infinite: list[Matrix]  # of the infinite blocks, from the longest; x_0 is the first row


class _Ends(NamedTuple):
    """The combinations that end chains of one length."""

    length: int
    combinations: Matrix


class WongSequence:
    """This builds the sequence a level at a time, and notes each combination that ends a chain.

    Level k has the vectors that W_k adds to W_(k-1). All the levels' vectors are numbered in one
    run, and there are at most n. A *combination* is a row of n weights, one for each of them.
    """

    def __init__(self, field: Field, successor: Successor) -> None:
        self._field, self._successor = field, successor
        self._n = n = successor.step.nrows()
        self._levels = [successor.kernel]
        # For each vector past the first level, the combination whose successor it is.
        self._predecessors = [field.matrix(0, n)]
        self._column_ends: list[_Ends] = []
        self._infinite_ends: list[_Ends] = []
        # The vectors that have no successor, their numbers, and the span of their obstructions.
        self._blocked, self._blocked_numbers = field.matrix(0, n), list[int]()
        self._obstructions = GrowingSpan(field)
        self._successors = GrowingSpan(field)  # the span of all the levels but the first
        first_number = 0
        while count := self._levels[-1].nrows():
            self._add_successors(*self._unblocked(range(first_number, first_number + count)))
            first_number += count

    def _unblocked(self, numbers: range) -> tuple[Matrix, Matrix]:
        """Sort the last level, whose vectors have these numbers, by whether they have successors.

        A vector with a new obstruction ends an infinite chain. Any other can be corrected by such
        vectors so that it has none. Return the corrected ones, as vectors and as combinations.
        """
        field, level, obstruction = self._field, self._levels[-1], self._successor.obstruction
        blocked, relations = self._obstructions.add(exact.product(level, obstruction))
        combinations = widened(field, relations, [*self._blocked_numbers, *numbers], self._n)
        if obstruction.ncols():
            vectors = exact.product(relations, stacked(field, [self._blocked, level]))
        else:  # the relations are an identity, which long fractions would make dear
            vectors = level
        ends = [numbers[k] for k in blocked]
        self._infinite_ends.append(_Ends(len(self._levels), unit_rows(field, ends, self._n)))
        self._blocked = stacked(field, [self._blocked, submatrix(field, level, blocked)])
        self._blocked_numbers += ends
        return vectors, combinations

    def _add_successors(self, vectors: Matrix, combinations: Matrix) -> None:
        """Make the next level of the vectors' independent successors.

        A relation among successors is a combination whose successor is 0: a column block's end.
        """
        field, successors = self._field, exact.product(vectors, self._successor.step)
        kept, relations = self._successors.add(successors)
        if relations.nrows():
            ends = exact.product(relations, stacked(field, [*self._predecessors, combinations]))
            self._column_ends.append(_Ends(len(self._levels), ends))
        self._predecessors.append(submatrix(field, combinations, kept))
        self._levels.append(submatrix(field, successors, kept))

    def limit(self) -> Matrix:
        """Return a basis of the limit, as rows."""
        return stacked(self._field, self._levels)

    def chains(self) -> WongChains:
        field = self._field
        # This square matrix takes a combination to its predecessor. Those in ker B have none.
        backwards = stacked(field, [self._successor.kernel * 0, *self._predecessors])
        backwards = submatrix(field, backwards, None, range(backwards.nrows()))
        columns, infinite = [], []
        for ends in self._column_ends:
            for chain in self._chains_to(ends, backwards):
                columns.append(submatrix(field, chain, range(ends.length)[::-1]))
        for ends in reversed(self._infinite_ends):
            infinite += self._chains_to(ends, backwards)
        return WongChains(columns, infinite)

    def _chains_to(self, ends: _Ends, backwards: Matrix) -> list[Matrix]:
        """Return the chain that leads to each end, as a length x n matrix from x_0 on.

        Each vector is the last one times `step`, plus a part in ker B. The chains are built again
        from those parts, since the levels themselves may have far longer entries.
        """
        if not ends.combinations.nrows():
            return []
        field, (kernel, step, _) = self._field, self._successor
        combinations = submatrix(field, ends.combinations, None, range(backwards.nrows()))
        kernel_parts = []  # from the end of the chains to their start
        for _ in range(ends.length):
            weights = submatrix(field, combinations, None, range(kernel.nrows()))
            kernel_parts.append(exact.product(weights, kernel))
            combinations = exact.product(combinations, backwards)
        vectors, levels = kernel_parts[0] * 0, []
        for part in reversed(kernel_parts):
            vectors = exact.product(vectors, step) + part
            levels.append(vectors.tolist())
        chains = []
        for rows in zip(*levels, strict=True):
            checkpoint()
            entries = without_content([entry for row in rows for entry in row])
            chains.append(field.matrix(ends.length, self._n, entries))
        return chains
