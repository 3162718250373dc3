"""This module holds matrices over a field of functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeGuard, cast

from jordan_fast._domains.functions.elements import RationalFunction, Row, dot
from jordan_fast._domains.functions.ring import Ring
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Readable, Scalar
from jordan_fast._values.interplay import exact_scalar
from jordan_fast._values.matrix import Number, is_matrix
from jordan_fast._values.writable import WritableMatrix


class FunctionMatrix(WritableMatrix):
    # The entries as they were given. Their one form may have lost a pole, or gained one.
    _written: Sequence[Node] | None = None

    def __init__(self, field: Field, ring: Ring, rows: list[Row], columns: int) -> None:
        self._field, self._ring, self._rows, self.shape = field, ring, rows, (len(rows), columns)

    def _new(self, rows: list[Row], columns: int | None = None) -> FunctionMatrix:
        width = self.ncols() if columns is None else columns
        return FunctionMatrix(self._field, self._ring, rows, width)

    def _copy(self) -> FunctionMatrix:
        copy = self._new([list(row) for row in self._rows])
        copy._written = self._written
        return copy

    def _entry(self, i: int, j: int) -> RationalFunction:
        return self._rows[i][j]

    def _write(self, index: tuple[int, int], value: Scalar | int) -> None:
        entry = cast(RationalFunction, self._field(value))
        self._rows[index[0]][index[1]], self._written = entry, None

    def _is_peer(self, other: object) -> TypeGuard[FunctionMatrix]:
        return isinstance(other, FunctionMatrix) and other._ring == self._ring

    def transpose(self) -> FunctionMatrix:
        columns = [[row[j] for row in self._rows] for j in range(self.ncols())]
        return self._new(columns, self.nrows())

    def __add__(self, other: Readable) -> FunctionMatrix:
        if not self._is_peer(other) or self.shape != other.shape:
            return cast(FunctionMatrix, super().__add__(other))
        return self._new([[a + b for a, b in zip(*rows)] for rows in zip(self._rows, other._rows)])

    def __mul__(self, other: Readable | Number) -> FunctionMatrix:
        other = exact_scalar(other)
        if self._is_peer(other) and self.ncols() == other.nrows():
            columns = other.transpose()._rows
            sparse = [[(j, a) for j, a in enumerate(row) if a] for row in self._rows]
            rows = [
                [dot(self._ring, [(a, column[j]) for j, a in row]) for column in columns]
                for row in sparse
            ]
            return self._new(rows, other.ncols())
        if not is_matrix(other) and self._field.holds(other):
            scale = self._field(cast(Scalar, other))
            return self._new([[a * scale if a else a for a in row] for row in self._rows])
        return cast(FunctionMatrix, super().__mul__(other))

    def _echelon(self, width: int) -> tuple[list[Row], list[int]]:
        """Return the reduced rows, with pivots in the first `width` columns only; and those
        columns.
        """
        rows, one = [list(row) for row in self._rows], RationalFunction(self._ring, self._ring.one)
        pivots: list[int] = []
        for j in range(width):
            top = len(pivots)
            if not (able := [i for i in range(top, len(rows)) if rows[i][j]]):
                continue
            best = min(able, key=lambda i: sum(len(a._top) for a in rows[i]))
            rows[top], rows[best] = rows[best], rows[top]
            inverse = 1 / rows[top][j]
            rows[top] = chosen = [a * inverse if a else a for a in rows[top]]
            for i, row in enumerate(rows):
                if i != top and (weight := -row[j]):
                    pairs = zip(row, chosen)
                    rows[i] = [
                        dot(self._ring, [(a, one), (b, weight)]) if b else a for a, b in pairs
                    ]
            pivots.append(j)
        return rows, pivots

    def rref(self) -> tuple[FunctionMatrix, int]:
        """Return the reduced row echelon form, and the rank."""
        rows, pivots = self._echelon(self.ncols())
        return self._new(rows), len(pivots)

    def _row_basis(self) -> tuple[FunctionMatrix, list[int]]:
        """Return the reduced echelon basis of the span of the rows, and its pivots."""
        rows, pivots = self._echelon(self.ncols())
        return self._new(rows[: len(pivots)]), pivots

    def _kernel(self) -> list[Row]:
        rows, pivots = self._echelon(self.ncols())
        basis = []
        for j in sorted(set(range(self.ncols())) - set(pivots)):
            vector = [
                RationalFunction._rational(self._ring, int(k == j)) for k in range(self.ncols())
            ]
            for row, pivot in zip(rows, pivots):
                vector[pivot] = -row[j]
            basis.append(vector)
        return basis

    def rank(self) -> int:
        return len(self._echelon(self.ncols())[1])

    def _solved(self, right: FunctionMatrix) -> FunctionMatrix:
        n = self.nrows()
        joined = [own + theirs for own, theirs in zip(self._rows, right._rows, strict=True)]
        rows, pivots = self._new(joined, n + right.ncols())._echelon(n)
        if len(pivots) < n:
            raise ZeroDivisionError("the matrix is singular")
        return self._new([row[n:] for row in rows], right.ncols())

    def _determinant(self) -> RationalFunction:
        rows = [list(row) for row in self._rows]
        result = RationalFunction(self._ring, self._ring.one)
        for j in range(len(rows)):
            best = next((i for i in range(j, len(rows)) if rows[i][j]), None)
            if best is None:
                return result * 0
            rows[j], rows[best] = rows[best], rows[j]
            result *= rows[j][j] * (1 if best == j else -1)
            for i in range(j + 1, len(rows)):
                if weight := rows[i][j] / rows[j][j]:
                    rows[i] = [a - b * weight for a, b in zip(rows[i], rows[j])]
        return result
