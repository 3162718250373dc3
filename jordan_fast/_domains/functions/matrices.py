"""Dense matrices over a field of functions, kept as lists of rows.

python-flint has no such type. Products skip zeros and sum each entry in one go, since cancelling a
fraction of polynomials is the costly step. Ranks, kernels and solutions come from `gauss`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeGuard, overload

from jordan_fast._domains.functions.elements import RationalFunction, Row, dot
from jordan_fast._domains.functions.ring import Ring
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg import gauss
from jordan_fast._linalg.dense import DenseMatrix, OneFieldMatrix, is_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.time_limits import checkpoint, stoppable


class FunctionMatrix(OneFieldMatrix):
    """A matrix of rational functions, all in the one `ring`."""

    # The entries as they were given. Their normal form may have lost a pole, or gained one.
    _written: Sequence[Node] | None = None

    def __init__(self, field: Field, ring: Ring, rows: list[Row], columns: int) -> None:
        self._field, self._ring, self._rows, self.shape = field, ring, rows, (len(rows), columns)

    def _new(self, rows: list[Row], columns: int | None = None) -> FunctionMatrix:
        """Return a matrix over the same field; as wide as this one, unless `columns` is given."""
        width = self.ncols() if columns is None else columns
        return FunctionMatrix(self._field, self._ring, rows, width)

    def _copy(self) -> FunctionMatrix:
        copy = self._new([list(row) for row in self._rows])
        copy._written = self._written
        return copy

    def _entry(self, i: int, j: int) -> RationalFunction:
        return self._rows[i][j]

    def _write(self, index: tuple[int, int], value: Scalar | int) -> None:
        (i, j), entry = index, self._field(value)
        assert isinstance(entry, RationalFunction)
        self._rows[i][j], self._written = entry, None

    def _is_peer(self, other: object) -> TypeGuard[FunctionMatrix]:
        return isinstance(other, FunctionMatrix) and other._ring == self._ring

    def transpose(self) -> FunctionMatrix:
        columns = [[row[j] for row in self._rows] for j in range(self.ncols())]
        return self._new(columns, self.nrows())

    # Only with a matrix or a scalar of its own field does a result keep the class.

    @overload
    def __add__(self, other: Matrix) -> FunctionMatrix: ...
    @overload
    def __add__(self, other: Readable) -> DenseMatrix: ...
    def __add__(self, other: Readable) -> DenseMatrix:
        if not self._is_peer(other) or self.shape != other.shape:
            return super().__add__(other)
        sums = []
        for row, other_row in zip(self._rows, other._rows, strict=True):
            checkpoint()
            sums.append([a + b if b else a for a, b in zip(row, other_row, strict=True)])
        return self._new(sums)

    @overload
    def __mul__(self, other: Matrix | Scalar | int) -> FunctionMatrix: ...
    @overload
    def __mul__(self, other: Readable) -> DenseMatrix: ...
    def __mul__(self, other: Readable | Scalar | int) -> DenseMatrix:
        if self._is_peer(other) and self.ncols() == other.nrows():
            return self._new(self._products(other), other.ncols())
        if not is_matrix(other) and self._field.holds(other):
            scale, rows = self._field(other), []
            for row in self._rows:
                checkpoint()
                rows.append([entry * scale if entry else entry for entry in row])
            return self._new(rows)
        return super().__mul__(other)

    def _products(self, other: FunctionMatrix) -> list[Row]:
        """Return the rows of the matrix product. Most entries are zero, and cost nothing."""
        nonzeros = [[(j, b) for j, b in enumerate(row) if b] for row in stoppable(other._rows)]
        zero, products = RationalFunction(self._ring, self._ring.zero), []
        for row in stoppable(self._rows):
            pairs = defaultdict(list)
            for a, others in zip(row, nonzeros, strict=True):
                for j, b in others if a else ():
                    pairs[j].append((a, b))
            columns = range(other.ncols())
            products.append([dot(self._ring, pairs[j]) if j in pairs else zero for j in columns])
        return products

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
