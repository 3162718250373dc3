"""The linear algebra of the lessons, on plain lists over any exact field.

A lesson shows every vector that it makes, so it works as one would by hand. A vector is a list of
entries, and a matrix M is the list of its columns.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from typing import TypeAlias, TypeVar

from jordan_fast._linalg import gauss
from jordan_fast._linalg.chains import chain_level
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint

T = TypeVar("T")
Vector: TypeAlias = list[Scalar]


def is_zero(vector: Vector) -> bool:
    return all(entry == 0 for entry in vector)


def combination(columns: Sequence[Vector], weights: Vector) -> Vector:
    """Return M times the vector `weights`, for the matrix M with these columns."""
    total = [entry * 0 for entry in columns[0]]
    for column, weight in zip(columns, weights, strict=True):
        if weight != 0:
            checkpoint()
            total = [t + weight * entry for t, entry in zip(total, column, strict=True)]
    return total


def shifted(columns: Sequence[Vector], eigenvalue: Scalar, vector: Vector) -> Vector:
    """Return (M - eigenvalue I) vector."""
    return [y - eigenvalue * x for y, x in zip(combination(columns, vector), vector, strict=True)]


def applied(columns: Sequence[Vector], monic: Poly, vector: Vector) -> Vector:
    """Return monic(M) vector."""
    _, image = chain_level(partial(combination, columns), _dot, monic.coeffs(), vector)
    return image


def _dot(pairs: Iterable[tuple[Scalar, Scalar]]) -> Scalar:
    return reduce(operator.add, (a * b for a, b in pairs))


def unit_vectors(field: Field, n: int) -> list[Vector]:
    """Return the columns of the identity."""
    zero, one = field(0), field(1)
    return [[one if i == j else zero for i in range(n)] for j in range(n)]


def transposed(vectors: Sequence[Sequence[T]]) -> list[list[T]]:
    return [list(entries) for entries in zip(*vectors, strict=True)]


def is_triangular(square: Sequence[Vector]) -> bool:
    return any(
        all(is_zero(line[:i]) for i, line in enumerate(lines))
        for lines in (square, transposed(square))
    )


def divided(vector: Vector, divisor: Scalar) -> Vector:
    inverse = 1 / divisor
    return [entry * inverse for entry in vector]


class GrowingLU:
    """The factors L U of the columns so far, in the shape in which a lesson prints them.

    Each pivot is the first entry that can be one. The unit vectors of the rows that have no pivot
    complete the columns to a basis, in which `solve` gives coordinates.
    """

    def __init__(self, field: Field, n: int, columns: Sequence[Vector] = ()) -> None:
        self._zero, self._n, self._lu = field(0), n, gauss.LU(columns)

    @property
    def pivots(self) -> list[int]:
        """The row of each pivot."""
        return self._lu.pivots

    @property
    def free_rows(self) -> list[int]:
        """The rows that have no pivot."""
        return [i for i in range(self._n) if i not in self.pivots]

    @property
    def lower(self) -> list[Vector]:
        """The columns of L, of n entries each."""
        return self._lu.lower

    @property
    def upper(self) -> list[Vector]:
        """The columns of U, filled up with zeros to n entries each."""
        return [column + [self._zero] * (self._n - len(column)) for column in self._lu.upper]

    def append(self, vector: Vector) -> bool:
        """Add a column, or return False and change nothing if it depends on the columns so far."""
        return self._lu.append(vector)

    def catch_up(self, columns: Sequence[Vector]) -> None:
        """Add those of some independent columns that come after the ones so far."""
        self._lu.extend(columns[len(self.pivots) :])

    def solve(self, vector: Vector) -> Vector:
        """Return the n coordinates of a vector: for the columns, and then for the unit vectors."""
        multiples, remainder = self._lu.reduce(vector)
        return [*self._lu.back_substitute(multiples), *remainder.values()]


def kernel(field: Field, columns: Sequence[Vector]) -> list[Vector]:
    """Return a basis of the kernel: one vector for each column that depends on earlier ones."""
    return gauss.relations(columns, field(0))
