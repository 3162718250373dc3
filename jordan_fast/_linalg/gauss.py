"""Gauss's elimination over any exact field, for the entries that python-flint has no matrix for.

The matrix is factored as L U, one column at a time. A new column is reduced by the columns of L so
far. If something is left, one of its entries becomes a pivot, and the rest, divided by the pivot,
is the next column of L. If nothing is left, back substitution in U writes the column as a
combination of the earlier ones. So one object is both an elimination and a growing span, and ranks,
determinants, solutions, kernels and echelon forms are all read from it.

>>> from flint import fmpq
>>> lu = LU[fmpq]()
>>> lu.append([fmpq(2), fmpq(4)]), lu.append([fmpq(3), fmpq(6)])
(True, False)
>>> lu.lower, lu.coordinates([fmpq(3), fmpq(6)])
([[1, 2]], [3/2])

All entries must be elements of one field, and not Python's integers, whose quotients are floats.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from jordan_fast._runtime.time_limits import checkpoint


class Element(Protocol):
    """The arithmetic that elimination needs of an entry."""

    def __neg__(self) -> Self: ...
    def __add__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...


E = TypeVar("E", bound=Element)


def differs_from_zero(entry: object) -> bool:
    """The test that suits every field: python-flint takes the zero of GF(q) for true."""
    return entry != 0


class Pivoting(NamedTuple, Generic[E]):
    """How to find pivots. It changes the cost and the factors, but nothing that is read from them.

    `cost(row, entry)` ranks the nonzero entries of a reduced column, and the first of the cheapest
    becomes the pivot. Formulas need that, since a long pivot makes all later entries swell.
    """

    cost: Callable[[int, E], int | tuple[int, int]] = lambda row, _: row
    is_nonzero: Callable[[E], bool] = differs_from_zero


class LU(Generic[E]):
    """The factors L U of the independent columns among those that have been appended.

    Step t has its pivot in row `pivots[t]`. Its column `lower[t]` of L has a 1 there, and zeros in
    the rows of earlier pivots. Its column `upper[t]` of U has t + 1 entries, and ends in the pivot.
    """

    def __init__(
        self, columns: Iterable[Sequence[E]] = (), pivoting: Pivoting[E] | None = None
    ) -> None:
        self._cost, self._is_nonzero = pivoting or Pivoting[E]()
        self.pivots: list[int] = []
        self.lower: list[list[E]] = []
        self.upper: list[list[E]] = []
        # For each step: the other rows in which its column of L is not zero, and 1 / its pivot.
        self._supports: list[list[int]] = []
        self._reciprocals: list[E] = []
        for column in columns:
            self.append(column)

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @property
    def divisors(self) -> list[E]:
        """The pivots' values, which are the diagonal of U and all that is ever divided by."""
        return [column[-1] for column in self.upper]

    def append(self, column: Sequence[E]) -> bool:
        """Add a column and return True, or return False if it depends on the columns so far."""
        return self.rank < len(column) and self._take_pivot(*self.reduce(column))

    def extend(self, columns: Iterable[Sequence[E]]) -> bool:
        """Add all the columns and return True, or add none if any would be dependent."""
        rank = self.rank
        if all(map(self.append, columns)):
            return True
        for steps in (self.pivots, self.lower, self.upper, self._supports, self._reciprocals):
            del steps[rank:]
        return False

    def insert(self, column: Sequence[E]) -> list[E] | None:
        """Add an independent column and return None, or return a dependent one's coordinates."""
        multiples, remainder = self.reduce(column)
        if self._take_pivot(multiples, remainder):
            return None
        return self.back_substitute(multiples)

    def coordinates(self, column: Sequence[E]) -> list[E]:
        """Return the `rank` weights with which the kept columns give a column of their span."""
        return self.back_substitute(self.reduce(column)[0])

    def reduce(self, column: Sequence[E]) -> tuple[list[E], dict[int, E]]:
        """Write a column as L y + r, where r is zero in the pivots' rows.

        Return y, which has `rank` entries, and the other entries of r by their rows.
        """
        remainder, multiples = dict(enumerate(column)), []
        for pivot_row, lower, support in zip(self.pivots, self.lower, self._supports, strict=True):
            multiple = remainder.pop(pivot_row)
            multiples.append(multiple)
            if support and self._is_nonzero(multiple):
                checkpoint()
                weight = -multiple
                for i in support:
                    remainder[i] = remainder[i] + lower[i] * weight
        return multiples, remainder

    def back_substitute(self, multiples: Sequence[E]) -> list[E]:
        """Return the x with U x = `multiples`."""
        solution, is_nonzero = list(multiples), self._is_nonzero
        for step in reversed(range(self.rank)):
            if is_nonzero(solution[step]):
                checkpoint()
                solution[step] = solution[step] * self._reciprocals[step]
                weight = -solution[step]
                for earlier, entry in enumerate(self.upper[step][:step]):
                    if is_nonzero(entry):
                        solution[earlier] = solution[earlier] + entry * weight
        return solution

    def _take_pivot(self, multiples: list[E], remainder: dict[int, E]) -> bool:
        """Make a step of a reduced column and return True, unless the remainder is zero."""
        support = [i for i, entry in remainder.items() if self._is_nonzero(entry)]
        if not support:
            return False
        pivot_row = min(support, key=lambda i: self._cost(i, remainder[i]))
        support.remove(pivot_row)
        pivot = remainder[pivot_row]
        zero, reciprocal = pivot * 0, 1 / pivot
        lower = [zero] * (self.rank + len(remainder))
        lower[pivot_row] = zero + 1
        for i in support:
            lower[i] = remainder[i] * reciprocal
        self.pivots.append(pivot_row)
        self.lower.append(lower)
        self.upper.append([*multiples, pivot])
        self._supports.append(support)
        self._reciprocals.append(reciprocal)
        return True


def rank(rows: Sequence[Sequence[E]], pivoting: Pivoting[E] | None = None) -> int:
    """Return the number of independent rows."""
    return LU(zip(*rows, strict=True), pivoting).rank


def determinant(rows: Sequence[Sequence[E]], pivoting: Pivoting[E] | None = None) -> E:
    """Return the determinant of a square matrix that has at least one row."""
    lu = LU((), pivoting)
    if not lu.extend(zip(*rows, strict=True)):
        return rows[0][0] * 0
    product, *divisors = lu.divisors
    for divisor in divisors:
        product = product * divisor
    return product * permutation_sign(dict(enumerate(lu.pivots)))


def solve(
    rows: Sequence[Sequence[E]], right: Sequence[Sequence[E]], pivoting: Pivoting[E] | None = None
) -> list[list[E]]:
    """Return the rows of X with A X = B, from those of A (n x n) and of B (n x k).

    A singular A raises ZeroDivisionError.
    """
    lu = LU((), pivoting)
    if not lu.extend(zip(*rows, strict=True)):
        raise ZeroDivisionError("the matrix is singular")
    columns = [lu.coordinates(column) for column in zip(*right, strict=True)]
    return [[column[i] for column in columns] for i in range(len(rows))]


def inverse(rows: Sequence[Sequence[E]], pivoting: Pivoting[E] | None = None) -> list[list[E]]:
    """Return the rows of a square matrix's inverse. A singular one raises ZeroDivisionError."""
    if not rows:
        return []
    n, zero = len(rows), rows[0][0] * 0
    return solve(rows, [_unit_vector(zero, n, i) for i in range(n)], pivoting)


def echelon_form(
    rows: Sequence[Sequence[E]], pivoting: Pivoting[E] | None = None
) -> tuple[list[list[E]], list[int]]:
    """Return the nonzero rows of the reduced row echelon form, and the column of each leading 1.

    A column of that form lists the coordinates of the same column of the matrix, in the basis of
    the first independent columns.
    """
    if not rows or not rows[0]:
        return [], []
    lu, zero = LU((), pivoting), rows[0][0] * 0
    reduced: list[list[E]] = []
    leading: list[int] = []
    for j, column in enumerate(zip(*rows, strict=True)):
        coordinates = lu.insert(column)
        if coordinates is None:
            reduced.append(_unit_vector(zero, len(rows[0]), j))
            leading.append(j)
        else:
            for row, coordinate in zip(reduced, coordinates, strict=True):
                row[j] = coordinate
    return reduced, leading


def relations(
    columns: Sequence[Sequence[E]], zero: E, pivoting: Pivoting[E] | None = None
) -> list[list[E]]:
    """Return a basis of the kernel of the matrix with these columns.

    There is one vector for each column that depends on earlier ones. It has a 1 for that column,
    and zeros for the other dependent columns.
    """
    lu = LU((), pivoting)
    independent: list[int] = []
    basis = []
    for j, column in enumerate(columns):
        coordinates = lu.insert(column)
        if coordinates is None:
            independent.append(j)
            continue
        relation = _unit_vector(zero, len(columns), j)
        for i, coordinate in zip(independent, coordinates, strict=True):
            relation[i] = -coordinate
        basis.append(relation)
    return basis


def permutation_sign(permutation: Mapping[int, int]) -> int:
    """Return 1 for an even permutation and -1 for an odd one. A cycle of k takes k - 1 swaps."""
    unvisited, sign = dict(permutation), 1
    while unvisited:
        start, image = unvisited.popitem()
        while image != start:
            image = unvisited.pop(image)
            sign = -sign
    return sign


def _unit_vector(zero: E, length: int, place: int) -> list[E]:
    vector = [zero] * length
    vector[place] = zero + 1
    return vector
