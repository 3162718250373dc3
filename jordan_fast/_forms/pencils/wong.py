"""Wong's sequence W_1 = ker B, W_(k+1) = B^-1 A W_k gives the column and the infinite blocks.

Its limit has a basis of chains, in which B x_0 = 0 and B x_(k+1) = A x_k. A chain whose last A x is
0 is a column block. One whose last A x is outside the image of B is an infinite block. No shift
A - c B is inverted, so a small field is as good as any. Vectors are rows here.
"""

from __future__ import annotations

from typing import NamedTuple

from jordan_fast._domains.content import without_content
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._linalg.subspaces import (
    Echelon,
    GrowingSpan,
    side_by_side,
    spread,
    stacked,
    taken,
    units,
)
from jordan_fast._linalg.types import Matrix


class Successor(NamedTuple):
    """This solves B y = A x. It can if x `obstruction` is 0, and y is x `step` plus `kernel`."""

    kernel: Matrix
    step: Matrix
    obstruction: Matrix

    @classmethod
    def of(cls, field: Field, pencil: Pencil) -> Successor:
        n = pencil.shape[1]
        found = Echelon.of(field, side_by_side(field, [pencil.B, pencil.A]))
        pivots, right = [j for j in found.pivots if j < n], range(n, 2 * n)
        values, conditions = (
            taken(field, found.matrix, rows, right).transpose()
            for rows in (range(len(pivots)), range(len(pivots), len(found.pivots)))
        )
        return cls(found.kernel(n), spread(field, values, pivots, n), conditions)

    def dual(self) -> Successor:
        """Return the successor whose limit annihilates that of V_(k+1) = A^-1 B V_k."""
        return Successor(*(matrix.transpose() for matrix in reversed(self)))


class WongChains(NamedTuple):
    """Each chain has its vectors as rows, and the chains are in the order of the form."""

    columns: list[Matrix]
    infinite: list[Matrix]


class WongSequence:
    """This builds the sequence a level at a time, and notes each combination that ends a chain.

    A combination has a weight for each vector of the levels, of which there are at most n.
    """

    def __init__(self, field: Field, successor: Successor) -> None:
        self._field, self._successor = field, successor
        kernel, step, obstruction = successor
        n, level, first = step.nrows(), kernel, 0
        blocked, reached = GrowingSpan(field), GrowingSpan(field)
        stuck, stuck_numbers = field.matrix(0, n), list[int]()  # the ends of the infinite chains
        self._levels = [kernel]
        self._before = [field.matrix(0, n)]  # for each vector past ker B, what it follows
        self._closed: list[tuple[int, Matrix]] = []
        self._opened: list[tuple[int, Matrix]] = []
        while level.nrows():
            size, numbers = len(self._levels), list(range(first, first := first + level.nrows()))
            ending, relations = blocked.add(level * obstruction)
            going = spread(field, relations, stuck_numbers + numbers, n)
            # Without an obstruction the relations are an identity, which long fractions make dear.
            free = relations * stacked(field, [stuck, level]) if obstruction.ncols() else level
            stuck = stacked(field, [stuck, taken(field, level, ending)])
            stuck_numbers += (ends := [numbers[k] for k in ending])
            self._opened.append((size, units(field, ends, n)))
            kept, relations = reached.add(following := free * step)
            if relations.nrows():
                self._closed.append((size, relations * stacked(field, [*self._before, going])))
            self._before.append(taken(field, going, kept))
            self._levels.append(level := taken(field, following, kept))

    def limit(self) -> Matrix:
        """Return a basis of the limit."""
        return stacked(self._field, self._levels)

    def chains(self) -> WongChains:
        field, kernel = self._field, self._successor.kernel
        back = stacked(field, [kernel * 0, *self._before])
        back = taken(field, back, None, used := range(back.nrows()))
        columns, infinite = (
            [
                chain
                for size, ends in own
                for chain in _chains(
                    field, self._successor, back, taken(field, ends, None, used), size
                )
            ]
            for own in (self._closed, self._opened[::-1])
        )
        backwards = [taken(field, chain, range(chain.nrows())[::-1]) for chain in columns]
        return WongChains(backwards, infinite)


def _chains(
    field: Field, successor: Successor, back: Matrix, ends: Matrix, size: int
) -> list[Matrix]:
    """Return the chains that end in these combinations.

    They are built again from their parts in ker B, since the levels may have far longer entries.
    """
    if not ends.nrows():
        return []
    kernel, step, _ = successor
    inputs, levels = [], []
    for _ in range(size):
        inputs.append(taken(field, ends, None, range(kernel.nrows())) * kernel)
        ends = field.lopsided_product(ends, back)
    vectors = inputs[0] * 0
    for added in reversed(inputs):
        vectors = field.lopsided_product(vectors, step) + added
        levels.append(vectors.tolist())
    entries = (without_content([x for row in rows for x in row]) for rows in zip(*levels))
    return [field.matrix(size, step.nrows(), own) for own in entries]
