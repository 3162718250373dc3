"""Dense matrices over a field of functions, kept as lists of rows.

python-flint has no such type. Products skip zeros and sum each entry in one go, since cancelling a
fraction of polynomials is the costly step. Ranks, kernels and solutions come from `gauss`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeGuard, cast

from jordan_fast._domains.functions.elements import RationalFunction, Row, dot
from jordan_fast._domains.functions.ring import Ring
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg import gauss
from jordan_fast._linalg.dense import OneFieldMatrix, is_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Readable, Scalar


class FunctionMatrix(OneFieldMatrix):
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

    def __mul__(self, other: Readable | Scalar | int) -> FunctionMatrix:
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

    def _pivoting(self) -> gauss.Pivoting[RationalFunction]:
        """Return the rule that keeps formulas short: a pivot in a short row, and itself short."""
        terms = [sum(len(entry._top) for entry in row) for row in self._rows]
        return gauss.Pivoting(lambda i, entry: terms[i] + entry_length(entry), is_nonzero=bool)

    def rref(self) -> tuple[FunctionMatrix, int]:
        """Return the reduced row echelon form, and the rank."""
        rows, leading = gauss.echelon_form(self._rows, self._pivoting())
        zero = RationalFunction(self._ring, self._ring.zero)
        zero_rows = [[zero] * self.ncols() for _ in range(self.nrows() - len(rows))]
        return self._new(rows + zero_rows), len(leading)

    def _row_basis(self) -> tuple[FunctionMatrix, list[int]]:
        """Return the reduced echelon basis of the span of the rows, and each leading 1's column."""
        rows, leading = gauss.echelon_form(self._rows, self._pivoting())
        return self._new(rows), leading

    def _kernel(self) -> list[Row]:
        """Return a basis of the vectors x with A x = 0: one for each column without a pivot."""
        zero = RationalFunction(self._ring, self._ring.zero)
        return gauss.relations(self.transpose()._rows, zero, self._pivoting())

    def rank(self) -> int:
        return gauss.rank(self._rows, self._pivoting())

    def _solved(self, right: FunctionMatrix) -> FunctionMatrix:
        return self._new(gauss.solve(self._rows, right._rows, self._pivoting()), right.ncols())

    def _determinant(self) -> RationalFunction:
        if not self._rows:
            return RationalFunction(self._ring, self._ring.one)
        return gauss.determinant(self._rows, self._pivoting())


def entry_length(entry: object) -> int:
    """Return the number of terms in a formula, by which pivots are chosen. A fraction has none."""
    if isinstance(entry, RationalFunction):
        return len(entry._top) + len(entry._bottom)
    return 0
