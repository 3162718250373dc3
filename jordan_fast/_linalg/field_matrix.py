"""This module holds matrices over an extension field, as one matrix over its base for each
coordinate.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate, product
from typing import TypeGuard, TypeVar, cast

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import put, scaled
from jordan_fast._linalg.dense import OneFieldMatrix, copy_of, is_matrix
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.time_limits import checkpoint

T = TypeVar("T")
_ENTRY_COST = 8  # of a product of two entries, in products of two small coefficients


class FieldMatrix(OneFieldMatrix):
    """A FieldMatrix is the sum of t^k coefficients[k]. Arithmetic in its field keeps the kind."""

    _field: Extension

    def __init__(self, field: Extension, coefficients: Sequence[Matrix]) -> None:
        self._field, self._coefficients = field, list(coefficients)
        self.shape = coefficients[0].nrows(), coefficients[0].ncols()

    @staticmethod
    def of(matrix: object) -> FieldMatrix:
        """Narrow the type of a matrix that is known to be over an extension."""
        if not isinstance(matrix, FieldMatrix):
            raise TypeError("the matrix is not over an extension field")
        return matrix

    def _entry(self, i: int, j: int) -> Scalar:
        return self._field.element([coefficient[i, j] for coefficient in self._coefficients])

    def _copy(self) -> FieldMatrix:
        return self._map(copy_of)

    def _write(self, index: tuple[int, int], value: Scalar | int) -> None:
        for coefficient, c in zip(self._coefficients, self._field.coordinates(value), strict=True):
            put(coefficient, *index, c)

    def _map(self, function: Callable[[Matrix], Matrix]) -> FieldMatrix:
        return FieldMatrix(
            self._field, [function(coefficient) for coefficient in self._coefficients]
        )

    def _is_peer(self, other: object) -> TypeGuard[FieldMatrix]:
        return isinstance(other, FieldMatrix) and other._field == self._field

    def _is_over_base(self, other: object) -> TypeGuard[Matrix]:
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

    def __add__(self, other: Readable) -> FieldMatrix:
        if not self._is_peer(other):
            return cast(FieldMatrix, super().__add__(other))
        return FieldMatrix(
            self._field, list(map(operator.add, self._coefficients, other._coefficients))
        )

    def __mul__(self, other: Readable | Scalar | int) -> FieldMatrix:
        if self._is_peer(other):
            return self._times_peer(other)
        if self._is_over_base(other):
            return self._times_over_base(other)
        if isinstance(other, FieldMatrix) and other._is_over_base(self):
            return other.__rmul__(self)
        if not is_matrix(other) and self._field.holds(other):
            return self._convolve(self._field.coordinates(cast(Scalar, other)), scaled)
        return cast(FieldMatrix, super().__mul__(other))

    def __rmul__(self, other: Readable | Scalar | int) -> FieldMatrix:
        if self._is_over_base(other):
            return self._map(lambda coefficient: exact.product(other, coefficient))
        return cast(FieldMatrix, super().__rmul__(other))

    def _times_peer(self, other: FieldMatrix) -> FieldMatrix:
        """Multiply entry by entry, if that takes fewer products than the coefficients would."""
        field, (m, k), n = self._field, self.shape, other.ncols()
        if k != other.nrows() or not 0 < _ENTRY_COST * m * k * n <= len(self._coefficients) ** 2:
            return self._convolve(other._coefficients, exact.product)
        pairs = product(self.tolist(), other.transpose().tolist())
        sums = (reduce(operator.add, map(operator.mul, row, column)) for row, column in pairs)
        layers = zip(*map(field.coordinates, sums), strict=True)
        return FieldMatrix(field, [field.base.matrix(m, n, layer) for layer in layers])

    def _times_over_base(self, other: Matrix) -> FieldMatrix:
        """Multiply by a matrix over the base, in one product if this matrix is thin."""
        base, (rows, columns), r = self._field.base, self.shape, len(self._coefficients)
        if r < 3 or r * rows > columns:
            return self._map(lambda coefficient: exact.product(coefficient, other))
        stacked = base.matrix(
            r * rows, columns, [x for p in self._coefficients for x in p.entries()]
        )
        found, size = exact.product(stacked, other).entries(), rows * other.ncols()
        coefficients = [found[s * size : (s + 1) * size] for s in range(r)]
        return FieldMatrix(self._field, [base.matrix(rows, other.ncols(), p) for p in coefficients])

    def _convolve(self, factors: Sequence[T], times: Callable[[Matrix, T], Matrix]) -> FieldMatrix:
        """Multiply by the sum of t^k factors[k], by Horner's rule."""
        total = self._map(lambda coefficient: times(coefficient, factors[-1]))
        for factor in reversed(factors[:-1]):
            checkpoint()
            shifted = total.times_generator()._coefficients
            total = FieldMatrix(
                self._field,
                [s + times(p, factor) for s, p in zip(shifted, self._coefficients, strict=True)],
            )
        return total

    def times_generator(self) -> FieldMatrix:
        checkpoint()
        *lower, top = self._coefficients
        shifted = zip([top * 0, *lower], self._field.modulus.coeffs(), strict=False)
        return FieldMatrix(
            self._field,
            [coefficient - scaled(top, c) if c else coefficient for coefficient, c in shifted],
        )

    def over_base(self) -> Matrix:
        """Return the same linear map over the base field, on vectors that list coefficient after
        coefficient.
        """
        multiples = [self]
        while len(multiples) < len(self._coefficients):
            multiples.append(multiples[-1].times_generator())
        r, (rows, columns) = len(multiples), self.shape
        tables = [
            [coefficient.tolist() for coefficient in multiple._coefficients]
            for multiple in multiples
        ]
        entries = [x for s in range(r) for i in range(rows) for t in tables for x in t[s][i]]
        return self._field.base.matrix(r * rows, r * columns, entries)

    def rank(self) -> int:
        return exact.rank(self.over_base()) // len(self._coefficients)

    def rref(self) -> tuple[FieldMatrix, int]:
        """Return the reduced row echelon form, and the rank.

        Over the base, with the coordinates of an entry side by side, the multiples of the rows by
        1, t, t^2, ... have an echelon form in which every r-th row is one of ours.
        """
        base, r, (height, width) = self._field.base, len(self._coefficients), self.shape
        multiples = accumulate(range(1, r), lambda m, _: m.times_generator(), initial=self)
        tables = (zip(*(p.entries() for p in m._coefficients), strict=True) for m in multiples)
        flat = [c for table in tables for entry in table for c in entry]
        found, rank = exact.echelon(base.matrix(r * height, r * width, flat))
        kept = [x for row in found.tolist()[::r] for x in row]
        coefficients = [base.matrix(height, width, kept[s::r]) for s in range(r)]
        return FieldMatrix(self._field, coefficients), rank // r

    def _solved(self, right: FieldMatrix) -> FieldMatrix:
        base, r, (rows, columns) = self._field.base, len(self._coefficients), right.shape
        stacked = [entry for coefficient in right._coefficients for entry in coefficient.entries()]
        found = exact.solve(self.over_base(), base.matrix(r * rows, columns, stacked)).entries()
        size = rows * columns
        coefficients = [
            base.matrix(rows, columns, found[s * size : (s + 1) * size]) for s in range(r)
        ]
        return FieldMatrix(self._field, coefficients)
