"""Gauss's elimination on sparse columns, over any exact field.

This is the factorization of `gauss`, with dictionaries of nonzeros in place of lists. Its steps can
be taken in two orders, which give the same kind of factors:

- `SparseLU.insert` takes one column, and applies the earlier steps that reach it (left-looking).
  That suits a caller who knows a good order, or makes each column from the last one's answer.
- `Elimination` has all the columns, and applies each new step to them at once (right-looking). It
  can then choose each pivot to make little fill, in Markowitz's manner. Once the columns that are
  left have filled up, it hands them to the field's dense matrices, which are far quicker.

>>> from flint import fmpq
>>> lu = SparseLU[fmpq]()
>>> lu.insert({0: fmpq(2), 70: fmpq(4)}, label=5) is None
True
>>> lu.insert({0: fmpq(3), 70: fmpq(6)})
{5: 3/2}
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import pairwise
from typing import Generic, NamedTuple

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.gauss import E, Pivoting, permutation_sign
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._runtime.limits import check_dense
from jordan_fast._runtime.time_limits import checkpoint

_DENSE_RATIO = 8  # columns go dense when the shortest has more than one entry in so many rows


class Column(NamedTuple, Generic[E]):
    """A column on its way through the elimination. It equals L `multiples` + `remainder`."""

    remainder: dict[int, E]  # nonzeros, by row
    multiples: dict[int, E]  # nonzeros, by step


class Step(NamedTuple, Generic[E]):
    """One pivot, with its columns of L and U. Both leave out the diagonal."""

    row: int
    pivot: E
    reciprocal: E
    lower: dict[int, E]  # by row
    upper: dict[int, E]  # by step
    label: int | None  # the caller's name for the column


class SparseLU(Generic[E]):
    """The factors L U of the independent columns among those that have been inserted."""

    def __init__(self, pivoting: Pivoting[E] | None = None) -> None:
        self._cost, self._is_nonzero = pivoting or Pivoting[E]()
        self.steps: list[Step[E]] = []
        self._step_of_row: dict[int, int] = {}

    @property
    def rank(self) -> int:
        return len(self.steps)

    def insert(self, entries: dict[int, E], label: int | None = None) -> dict[int, E] | None:
        """Add an independent column and return None, or return a dependent one's coordinates.

        `entries` has the nonzeros by row. The coordinates are by label, the latest column first,
        and those of the columns that have no label are left out.
        """
        column = self.reduce(entries)
        if not column.remainder:
            return self.back_substitute(column.multiples)
        self.take_pivot(column, label)
        return None

    def reduce(self, entries: dict[int, E]) -> Column[E]:
        """Return a column with all the steps applied. Only those that reach it cost anything."""
        column, step_of_row = Column(dict(entries), {}), self._step_of_row
        due = sorted(step_of_row[i] for i in entries if i in step_of_row)
        while due:
            # A step fills only the rows of later pivots, so the earliest one is always ready.
            number = heapq.heappop(due)
            step = self.steps[number]
            if step.row not in column.remainder:  # the entry has cancelled
                continue
            for i in step.lower:
                if i in step_of_row and i not in column.remainder:  # it is about to be filled
                    heapq.heappush(due, step_of_row[i])
            self.apply(number, column)
        return column

    def apply(self, number: int, column: Column[E]) -> None:
        """Clear a column's nonzero entry in the row of one step, in place."""
        step = self.steps[number]
        multiple = column.multiples[number] = column.remainder.pop(step.row)
        if step.lower:
            self.subtract(column.remainder, multiple, step.lower)

    def take_pivot(self, column: Column[E], label: int | None) -> Step[E]:
        """Make the next step of a reduced column that is not zero, which is used up."""
        remainder = column.remainder
        row = min(remainder, key=lambda i: self._cost(i, remainder[i]))
        pivot = remainder.pop(row)
        reciprocal = 1 / pivot
        lower = {i: entry * reciprocal for i, entry in remainder.items()}
        self._step_of_row[row] = len(self.steps)
        self.steps.append(Step(row, pivot, reciprocal, lower, column.multiples, label))
        return self.steps[-1]

    def back_substitute(self, multiples: dict[int, E]) -> dict[int, E]:
        """Return the nonzeros of the x with U x = `multiples`, by label. It uses up `multiples`."""
        due = sorted(-number for number in multiples)  # negated, to take the latest step first
        solution = {}
        while due:
            number = -heapq.heappop(due)
            if number not in multiples:  # the entry has cancelled
                continue
            step = self.steps[number]
            coordinate = multiples.pop(number) * step.reciprocal
            for earlier in step.upper:
                if earlier not in multiples:  # it is about to be filled
                    heapq.heappush(due, -earlier)
            if step.upper:
                self.subtract(multiples, coordinate, step.upper)
            if step.label is not None:
                solution[step.label] = coordinate
        return solution

    def subtract(self, target: dict[int, E], multiple: E, vector: dict[int, E]) -> None:
        """Take a nonzero multiple of `vector` from `target`, in place."""
        checkpoint()
        weight, is_nonzero = -multiple, self._is_nonzero
        for i, entry in vector.items():
            if i not in target:
                target[i] = entry * weight
            elif is_nonzero(total := target[i] + entry * weight):
                target[i] = total
            else:
                del target[i]


class Elimination:
    """A whole matrix, factored for as long as it stays sparse.

    The rows and columns that are left without a pivot hold the Schur complement, which is dense.
    """

    def __init__(self, matrix: Sparse) -> None:
        self._field = matrix.field
        # The columns that have no pivot; and for each such row, the columns that are nonzero in it.
        self._columns = {j: Column(entries, {}) for j, entries in enumerate(_columns_of(matrix))}
        self._rows: dict[int, set[int]] = {i: set() for i in range(matrix.height)}
        for j, column in self._columns.items():
            for i in column.remainder:
                self._rows[i].add(j)
        rows = self._rows
        self._lu = SparseLU[Scalar](Pivoting(cost=lambda i, _: len(rows[i])))
        self._column_of_row: dict[int, int] = {}  # of each pivot
        self._eliminate_while_sparse()

    def _eliminate_while_sparse(self) -> None:
        """Take pivots from the shortest column, each in the shortest of that column's rows."""
        columns = self._columns
        queue = sorted((len(column.remainder), j) for j, column in columns.items())
        while queue:
            length, j = heapq.heappop(queue)
            is_current = j in columns and length == len(columns[j].remainder)
            if not is_current or length == 0:
                continue
            # A column of one or two entries makes no other column longer.
            if length > 2 and _DENSE_RATIO * length > len(self._rows):
                return
            for changed in self._eliminate(j):
                heapq.heappush(queue, (len(columns[changed].remainder), changed))

    def _eliminate(self, j: int) -> set[int]:
        """Take a pivot from column j, and clear its row. Return the columns that have changed."""
        checkpoint()
        lu, rows = self._lu, self._rows
        column = self._columns.pop(j)
        for i in column.remainder:
            rows[i].remove(j)
        number, step = lu.rank, lu.take_pivot(column, j)
        self._column_of_row[step.row] = j
        changed = rows.pop(step.row)
        for k in changed:
            other = self._columns[k]
            lu.apply(number, other)
            for i in step.lower:
                if i in other.remainder:
                    rows[i].add(k)
                else:
                    rows[i].discard(k)
        return changed

    def rank(self) -> int:
        """Return the rank: that of the Schur complement, and one for each pivot."""
        rows = [i for i, columns in self._rows.items() if columns]
        columns = [column.remainder for column in self._columns.values() if column.remainder]
        return self._lu.rank + exact.rank(self._dense(rows, columns))

    def determinant(self) -> Scalar:
        """Return the determinant of a square matrix."""
        field = self._field
        if self._has_zero_line():
            return field(0)
        product = field(exact.determinant(self._schur_complement())) if self._rows else field(1)
        for step in self._lu.steps:
            product *= step.pivot
        diagonal = self._column_of_row | dict(zip(self._rows, self._columns, strict=True))
        return product * permutation_sign(diagonal)

    def solve(self, right: Sparse) -> Sparse:
        """Return X with A X = `right`, for a square A. A singular A raises ZeroDivisionError.

        The substitutions work on whole rows of `right` and of X. So each entry of L and U is
        visited once, however many right-hand sides there are.
        """
        if self._has_zero_line():
            raise ZeroDivisionError("the matrix is singular")
        lu, steps = self._lu, self._lu.steps
        sides = _columns_of(right.transpose())  # the nonzeros of each row
        for step in steps:  # forward substitution in L
            if sides[step.row]:
                for i, entry in step.lower.items():
                    lu.subtract(sides[i], entry, sides[step.row])

        solution: list[dict[int, Scalar]] = [{} for _ in sides]  # the nonzeros of each row of X

        def substitute(j: int, unknowns: dict[int, Scalar], upper: dict[int, Scalar]) -> None:
            """Record row j of X, and move it to the right with its column of U."""
            solution[j] = unknowns
            if unknowns:
                for number, entry in upper.items():
                    lu.subtract(sides[steps[number].row], entry, unknowns)

        if self._rows:  # the Schur complement gives the unknowns that have no pivot
            dense_sides = self._dense(range(right.width), [sides[i] for i in self._rows])
            rows = exact.solve(self._schur_complement(), dense_sides.transpose()).tolist()
            for (j, column), row in zip(self._columns.items(), rows, strict=True):
                checkpoint()
                substitute(j, {k: x for k, x in enumerate(row) if x != 0}, column.multiples)
        for step in reversed(steps):  # back substitution in U
            checkpoint()
            unknowns = {k: x * step.reciprocal for k, x in sides[step.row].items()}
            substitute(self._column_of_row[step.row], unknowns, step.upper)
        return from_columns(self._field, right.width, solution).transpose()

    def _has_zero_line(self) -> bool:
        """Tell whether a row or a column of the Schur complement is zero."""
        has_zero_row = not all(self._rows.values())
        return has_zero_row or not all(column.remainder for column in self._columns.values())

    def _schur_complement(self) -> Matrix:
        columns = [column.remainder for column in self._columns.values()]
        return self._dense(list(self._rows), columns)

    def _dense(self, rows: Sequence[int], columns: Sequence[dict[int, Scalar]]) -> Matrix:
        """Return sparse columns as a dense matrix. `rows` lists all the rows that they reach."""
        if rows:
            check_dense(max(len(rows), len(columns)), self._field.degree)
        matrix = self._field.matrix(len(rows), len(columns))
        place_of_row = {i: place for place, i in enumerate(rows)}
        for j, column in enumerate(columns):
            checkpoint()
            for i, entry in column.items():
                put(matrix, place_of_row[i], j, entry)
        return matrix


def solved(matrix: Sparse, right: Sparse) -> Sparse:
    """Return X with `matrix` X = `right`. A singular square matrix raises ZeroDivisionError."""
    return Elimination(matrix).solve(right)


def as_dictionaries(matrix: Sparse, values: Sequence[E]) -> list[dict[int, E]]:
    """Return each column's nonzeros by row, with `values` in place of the matrix's plain ones."""
    rows = matrix.rows.tolist()
    return [
        dict(zip(rows[start:stop], values[start:stop], strict=True))
        for start, stop in pairwise(matrix.starts.tolist())
    ]


def from_columns(field: EntryField, height: int, columns: Sequence[dict[int, Scalar]]) -> Sparse:
    """Return the sparse matrix whose columns have these nonzeros, by row."""
    row_numbers = [i for column in columns for i in column]
    column_numbers = [j for j, column in enumerate(columns) for _ in column]
    values = values_of(field.plain(entry) for column in columns for entry in column.values())
    return Sparse.of(field, (height, len(columns)), row_numbers, column_numbers, values)


def _columns_of(matrix: Sparse) -> list[dict[int, Scalar]]:
    return as_dictionaries(matrix, [matrix.field(value) for value in matrix.values])
