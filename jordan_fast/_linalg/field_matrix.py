"""A matrix over an extension K(t) of degree r, stored as r matrices over K.

M is the sum of t^k M_k, so python-flint does the work, and no entry becomes a Python object. A
product is one of polynomials in t. To eliminate, M is written as the same linear map over K, with r
times as many rows and columns. Over Q(i), for M = X + i Y, that is

    | X  -Y |
    | Y   X |
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from typing import TypeGuard, TypeVar, overload

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put, scaled
from jordan_fast._linalg.dense import DenseMatrix, OneFieldMatrix, copy_of, is_matrix, weight_of
from jordan_fast._linalg.field import Extension, Field, Piece
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.time_limits import checkpoint

T = TypeVar("T")
_ENTRY_COST = 8  # of a product of two entries, in products of two small coefficients
_MANY_LAYERS = 8  # from here, stacking thin coefficients repays its copies
_FEW_ENTRIES = 16  # a block with fewer is quicker to copy entry by entry


class FieldMatrix(OneFieldMatrix):
    """The sum of t^k coefficients[k], where t generates `field`, and each is over its base."""

    _field: Extension

    def __init__(self, field: Extension, coefficients: Sequence[Matrix]) -> None:
        self._field, self._coefficients = field, list(coefficients)
        self.shape = coefficients[0].nrows(), coefficients[0].ncols()

    @classmethod
    def of_entries(
        cls, field: Extension, rows: int, columns: int, entries: Iterable[Scalar | int]
    ) -> FieldMatrix:
        """Return the matrix with these entries, row by row. There must be at least one."""
        coordinates = []
        for entry in entries:
            checkpoint()
            coordinates.append(field.coordinates(entry))
        by_power = zip(*coordinates, strict=True)
        return cls(field, [field.base.matrix(rows, columns, values) for values in by_power])

    @staticmethod
    def of(matrix: object) -> FieldMatrix:
        """Return a matrix that is known to be over an extension, under its own type."""
        if not isinstance(matrix, FieldMatrix):
            raise TypeError("the matrix is not over an extension field")
        return matrix

    def _entry(self, i: int, j: int) -> Scalar:
        return self._field.element([coefficient[i, j] for coefficient in self._coefficients])

    def _weight(self) -> int:
        return sum(map(weight_of, self._coefficients))

    def _copy(self) -> FieldMatrix:
        return self._map(copy_of)

    def _write(self, index: tuple[int, int], value: Scalar | int) -> None:
        for coefficient, c in zip(self._coefficients, self._field.coordinates(value), strict=True):
            put(coefficient, *index, c)

    def _map(self, function: Callable[[Matrix], Matrix]) -> FieldMatrix:
        """Return the matrix that has a function of each coefficient for its coefficients."""
        return FieldMatrix(self._field, list(map(function, self._coefficients)))

    def _is_peer(self, other: object) -> TypeGuard[FieldMatrix]:
        """Tell whether `other` is a matrix over the same field."""
        return isinstance(other, FieldMatrix) and other._field == self._field

    def _is_over_base(self, other: object) -> TypeGuard[Matrix]:
        """Tell whether `other` is a matrix of the kind that the coefficients are."""
        coefficient = self._coefficients[0]
        if isinstance(coefficient, FieldMatrix):
            return coefficient._is_peer(other)
        return isinstance(other, type(coefficient)) or isinstance(coefficient, type(other))

    def transpose(self) -> FieldMatrix:
        return self._map(lambda coefficient: coefficient.transpose())

    def __eq__(self, other: object) -> bool:
        if self._is_peer(other):
            return bool(self._coefficients == other._coefficients)
        return super().__eq__(other)

    def __neg__(self) -> FieldMatrix:
        return self._map(operator.neg)

    # Only with a matrix or a scalar of its own field, or of the base, does a result keep the class.

    @overload
    def __add__(self, other: Matrix) -> FieldMatrix: ...
    @overload
    def __add__(self, other: Readable) -> DenseMatrix: ...
    def __add__(self, other: Readable) -> DenseMatrix:
        if not self._is_peer(other):
            return super().__add__(other)
        sums = map(operator.add, self._coefficients, other._coefficients)
        return FieldMatrix(self._field, list(sums))

    @overload
    def __mul__(self, other: Matrix | Scalar | int) -> FieldMatrix: ...
    @overload
    def __mul__(self, other: Readable) -> DenseMatrix: ...
    def __mul__(self, other: Readable | Scalar | int) -> DenseMatrix:
        if self._is_peer(other):
            return self._times_peer(other)
        if self._is_over_base(other):
            return self._times_over_base(other)
        if isinstance(other, FieldMatrix) and other._is_over_base(self):
            return other.__rmul__(self)
        if not is_matrix(other) and self._field.holds(other):
            return self._convolve(self._field.coordinates(other), scaled)
        return super().__mul__(other)

    @overload
    def __rmul__(self, other: Matrix | Scalar | int) -> FieldMatrix: ...
    @overload
    def __rmul__(self, other: Readable) -> DenseMatrix: ...
    def __rmul__(self, other: Readable | Scalar | int) -> DenseMatrix:
        if self._is_over_base(other):
            if len(self._coefficients) >= _MANY_LAYERS and not self._field.characteristic:
                # Clearing the denominators of `other` for each would cost more than the products.
                return self.transpose()._times_over_base(other.transpose()).transpose()
            return self._map(lambda coefficient: exact.product(other, coefficient))
        return super().__rmul__(other)

    def _times_peer(self, other: FieldMatrix) -> FieldMatrix:
        """Return the product with a matrix over the same field.

        That takes r^2 products of coefficients. For small matrices over a field of high degree, the
        m k n products of entries cost less.
        """
        (m, k), n, r = self.shape, other.ncols(), len(self._coefficients)
        entry_products = m * k * n
        if k != other.nrows() or entry_products == 0 or _ENTRY_COST * entry_products > r**2:
            return self._convolve(other._coefficients, exact.product)
        pairs = product(self.tolist(), other.transpose().tolist())
        entries = (reduce(operator.add, map(operator.mul, row, column)) for row, column in pairs)
        return FieldMatrix.of_entries(self._field, m, n, entries)

    def _times_over_base(self, other: Matrix) -> FieldMatrix:
        """Return the product with a matrix over the base.

        Several thin coefficients are stacked, so that `other` is read once and not r times.
        """
        r = len(self._coefficients)
        if r < 3 or r * self.nrows() > self.ncols():
            return self._map(lambda coefficient: exact.product(coefficient, other))
        return self._unstacked(exact.product(self._stacked(), other))

    def _convolve(self, factors: Sequence[T], times: Callable[[Matrix, T], Matrix]) -> FieldMatrix:
        """Return this matrix times the sum of t^k factors[k], by Horner's rule.

        `times` multiplies a coefficient by one of the factors, which are scalars or matrices.
        """
        total = self._map(lambda coefficient: times(coefficient, factors[-1]))
        for factor in reversed(factors[:-1]):
            pairs = zip(total.times_generator()._coefficients, self._coefficients, strict=True)
            sums = [so_far + times(coefficient, factor) for so_far, coefficient in pairs]
            total = FieldMatrix(self._field, sums)
        return total

    def times_generator(self) -> FieldMatrix:
        """Return t times this matrix."""
        checkpoint()
        # Each coefficient moves up by one power. The last meets t^r = -(c_0 + c_1 t + ...).
        *lower, last = self._coefficients
        pairs = zip([last * 0, *lower], self._field.modulus.coeffs(), strict=False)
        return FieldMatrix(
            self._field, [moved - scaled(last, c) if c else moved for moved, c in pairs]
        )

    def _multiples(self) -> list[FieldMatrix]:
        """Return this matrix times 1, t, ..., t^(r-1)."""
        multiples = [self]
        while len(multiples) < len(self._coefficients):
            multiples.append(multiples[-1].times_generator())
        return multiples

    def over_base(self) -> Matrix:
        """Return an m x n matrix as the same linear map over the base field, which is r m x r n.

        It acts on vectors that list coordinate 0 of every entry, then coordinate 1, and so on.
        """
        (m, n), r = self.shape, len(self._coefficients)
        blocks: list[Piece] = [
            (coefficient, _block(s, m), _block(k, n))
            for k, multiple in enumerate(self._multiples())
            for s, coefficient in enumerate(multiple._coefficients)
        ]
        return self._assembled(r * m, r * n, blocks)

    def rank(self) -> int:
        return exact.rank(self.over_base()) // len(self._coefficients)

    def rref(self) -> tuple[FieldMatrix, int]:
        """Return the reduced row echelon form, and the rank.

        Over the base, with the coordinates of an entry side by side, the multiples of the rows by
        1, t, t^2, ... have an echelon form in which every r-th row is one of ours.
        """
        (m, n), r = self.shape, len(self._coefficients)
        columns_of_power = [range(s, r * n, r) for s in range(r)]
        blocks: list[Piece] = [
            (coefficient, _block(k, m), columns)
            for k, multiple in enumerate(self._multiples())
            for coefficient, columns in zip(multiple._coefficients, columns_of_power, strict=True)
        ]
        reduced, rank = exact.echelon(self._assembled(r * m, r * n, blocks))
        base, our_rows = self._field.base, range(0, r * m, r)
        coefficients = [base.submatrix(reduced, our_rows, columns) for columns in columns_of_power]
        return FieldMatrix(self._field, coefficients), rank // r

    def _solved(self, right: FieldMatrix) -> FieldMatrix:
        return self._unstacked(exact.solve(self.over_base(), right._stacked()))

    def _stacked(self) -> Matrix:
        """Return the coefficients one below another, as an r m x n matrix over the base."""
        m, n = self.shape
        blocks: list[Piece] = [
            (part, _block(s, m), range(n)) for s, part in enumerate(self._coefficients)
        ]
        return self._assembled(len(blocks) * m, n, blocks)

    def _unstacked(self, stack: Matrix) -> FieldMatrix:
        """Return the matrix over this one's field that has these stacked coefficients."""
        base, r = self._field.base, len(self._coefficients)
        m, columns = stack.nrows() // r, range(stack.ncols())
        coefficients = [base.submatrix(stack, _block(s, m), columns) for s in range(r)]
        return FieldMatrix(self._field, coefficients)

    def _assembled(self, m: int, n: int, blocks: list[Piece]) -> Matrix:
        """Return an m x n matrix over the base, of blocks that have this matrix's shape."""
        base = self._field.base
        if self.nrows() * self.ncols() < _FEW_ENTRIES:
            return Field.assembled(base, m, n, blocks)
        return base.assembled(m, n, blocks)


def _block(number: int, size: int) -> range:
    """Return the rows, or the columns, of one of some equal blocks."""
    return range(number * size, (number + 1) * size)
