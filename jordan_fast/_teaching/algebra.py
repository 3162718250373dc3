"""This module holds small-scale linear algebra on lists, over any exact field."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar

Vector: TypeAlias = list[Scalar]


def is_zero(vector: Vector) -> bool:
    return all(entry == 0 for entry in vector)


def combination(columns: Sequence[Vector], weights: Vector) -> Vector:
    """Return the matrix with these columns, times a vector."""
    total = [entry * 0 for entry in columns[0]]
    for column, weight in zip(columns, weights, strict=True):
        if weight != 0:
            total = [t + weight * entry for t, entry in zip(total, column, strict=True)]
    return total


def shifted(columns: Sequence[Vector], eigenvalue: Scalar, vector: Vector) -> Vector:
    """Return (M - eigenvalue I) vector."""
    return [y - eigenvalue * x for y, x in zip(combination(columns, vector), vector, strict=True)]


def applied(columns: Sequence[Vector], monic: Poly, vector: Vector) -> Vector:
    """Return monic(M) vector, by Horner's rule."""
    total = vector
    for c in reversed(monic.coeffs()[:-1]):
        total = [y + c * x for y, x in zip(combination(columns, total), vector, strict=True)]
    return total


def unit_vector(field: Field, n: int, j: int) -> Vector:
    return [field(int(i == j)) for i in range(n)]


class GrowingLU:
    """This keeps L U equal to the columns so far, then the e_j of the rows that have no pivot."""

    def __init__(self, field: Field, n: int, columns: Sequence[Vector] = ()) -> None:
        self._field, self._n = field, n
        self.pivots: list[int] = []
        self.lower: list[Vector] = []
        self.upper: list[Vector] = []
        for column in columns:
            self.append(column)

    @property
    def free_rows(self) -> list[int]:
        return [i for i in range(self._n) if i not in self.pivots]

    @property
    def divisors(self) -> Vector:
        return [column[t] for t, column in enumerate(self.upper)]

    def _eliminate(self, vector: Vector) -> tuple[Vector, Vector]:
        multiples = []
        for pivot, column in zip(self.pivots, self.lower, strict=True):
            multiples.append(vector[pivot])
            vector = combination([vector, column], [self._field(1), -vector[pivot]])
        return multiples, vector

    def append(self, vector: Vector) -> bool:
        """Add a column, or return False and change nothing if it depends on the columns so far."""
        multiples, rest = self._eliminate(vector)
        pivot = next((i for i, entry in enumerate(rest) if entry != 0), None)
        if pivot is not None:
            inverse = 1 / rest[pivot]
            self.pivots.append(pivot)
            self.lower.append([entry * inverse for entry in rest])
            self.upper.append(
                [*multiples, rest[pivot], *[self._field(0)] * (self._n - len(self.pivots))]
            )
        return pivot is not None

    def solve(self, vector: Vector) -> Vector:
        """Return the coordinates of a vector."""
        found, rest = self._eliminate(vector)
        for t in reversed(range(len(found))):
            found[t] /= self.upper[t][t]
            for s in range(t):
                found[s] -= found[t] * self.upper[t][s]
        return found + [rest[i] for i in self.free_rows]


def kernel(field: Field, columns: Sequence[Vector]) -> list[Vector]:
    """Return one vector for each column that depends on the earlier ones."""
    n = len(columns)
    lu, independent, basis = GrowingLU(field, n), [], []
    for j, column in enumerate(columns):
        if lu.append(column):
            independent.append(j)
            continue
        vector = unit_vector(field, n, j)
        for i, weight in zip(independent, lu.solve(column), strict=False):
            vector[i] = -weight
        basis.append(vector)
    return basis
