"""Exact matrices over fields that python-flint has none for."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from flint import fmpq_mat, fmpz_mat

from jordan_fast._exact.fields import Matrix, Scalar

if TYPE_CHECKING:
    from jordan_fast._exact.extension import Extension

_PRINTED_SIZE = 16


def is_matrix(value: Any) -> bool:
    return hasattr(value, "nrows")


class ExactMatrix(ABC):
    """A matrix of algebraic numbers or of elements of GF(p^d), indexed `[i, j]`."""

    __module__ = "jordan_fast"
    shape: tuple[int, int]

    @abstractmethod
    def _entry(self, i: int, j: int) -> Scalar: ...

    def nrows(self) -> int:
        return self.shape[0]

    def ncols(self) -> int:
        return self.shape[1]

    def __getitem__(self, index: tuple[int, int]) -> Scalar:
        if not isinstance(index, tuple) or len(index) != 2:
            raise TypeError("index a matrix with two integers, as in P[0, 1]")
        i, j = map(operator.index, index)
        rows, columns = self.shape
        if not (-rows <= i < rows and -columns <= j < columns):
            raise IndexError(f"[{i}, {j}] is outside a {rows} x {columns} matrix")
        return self._entry(i % rows, j % columns)

    def tolist(self) -> list[list[Scalar]]:
        return [[self._entry(i, j) for j in range(self.ncols())] for i in range(self.nrows())]

    def entries(self) -> list[Scalar]:
        return [entry for row in self.tolist() for entry in row]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.entries())

    def transpose(self) -> ExactMatrix:
        return _Listed((self.ncols(), self.nrows()), list(zip(*self.tolist(), strict=True)))

    def __eq__(self, other: Any) -> bool:
        if not is_matrix(other):
            return NotImplemented
        return self.shape == (other.nrows(), other.ncols()) and self.entries() == other.entries()

    __hash__ = None  # type: ignore[assignment]

    def __mul__(self, other: Any) -> ExactMatrix:
        if is_matrix(other):
            return _entrywise_product(self, other)
        return _Listed(self.shape, [[entry * other for entry in row] for row in self.tolist()])

    def __rmul__(self, other: Any) -> ExactMatrix:
        return _entrywise_product(other, self) if is_matrix(other) else self * other

    def __matmul__(self, other: Any) -> ExactMatrix:
        return self * other

    def __rmatmul__(self, other: Any) -> ExactMatrix:
        return self.__rmul__(other)

    def __neg__(self) -> ExactMatrix:
        return self * -1

    def __add__(self, other: Any) -> ExactMatrix:
        if self.shape != (other.nrows(), other.ncols()):
            raise ValueError("the shapes of the matrices do not match")
        rows = zip(self.tolist(), other.tolist(), strict=True)
        return _Listed(self.shape, [list(map(operator.add, *pair)) for pair in rows])

    def __radd__(self, other: Any) -> ExactMatrix:
        return self + other

    def __sub__(self, other: Any) -> ExactMatrix:
        return self + -other

    def __rsub__(self, other: Any) -> ExactMatrix:
        return -self + other

    def __repr__(self) -> str:
        if max(self.shape) > _PRINTED_SIZE:
            return f"<exact {self.nrows()} x {self.ncols()} matrix; index it, or call tolist()>"
        cells = [[str(entry) for entry in row] for row in self.tolist()]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join(f"[{', '.join(map(str.rjust, row, widths))}]" for row in cells) or "[]"


class _Listed(ExactMatrix):
    def __init__(self, shape: tuple[int, int], rows: Sequence[Sequence[Scalar]]) -> None:
        self.shape, self._rows = shape, rows

    def _entry(self, i: int, j: int) -> Scalar:
        return self._rows[i][j]


def _entrywise_product(left: Matrix, right: Matrix) -> ExactMatrix:
    if left.ncols() != right.nrows():
        raise ValueError("the shapes of the matrices do not match")
    columns = list(zip(*right.tolist(), strict=True))
    rows = [
        [sum(a * b for a, b in zip(row, column, strict=True) if a and b) for column in columns]
        for row in left.tolist()
    ]
    return _Listed((left.nrows(), right.ncols()), rows)


class LazyMatrix(ExactMatrix):
    """A square matrix whose entries are worked out when they are asked for."""

    def __init__(self, n: int, entry: Callable[[int, int], Scalar]) -> None:
        self.shape, self._compute = (n, n), entry

    def _entry(self, i: int, j: int) -> Scalar:
        return self._compute(i, j)


class FieldMatrix(ExactMatrix):
    """A matrix over one extension field: the sum of t^k planes[k], with planes over its base."""

    def __init__(self, field: Extension, planes: Sequence[Matrix]) -> None:
        self._field, self._planes = field, list(planes)
        self.shape = planes[0].nrows(), planes[0].ncols()

    def _entry(self, i: int, j: int) -> Scalar:
        return self._field.element([plane[i, j] for plane in self._planes])

    def __setitem__(self, index: tuple[int, int], value: Any) -> None:
        for plane, c in zip(self._planes, self._field.coordinates(value), strict=True):
            plane[index] = c

    def _map(self, function: Callable[[Matrix], Matrix]) -> FieldMatrix:
        return FieldMatrix(self._field, [function(plane) for plane in self._planes])

    def _is_peer(self, other: Any) -> bool:
        return isinstance(other, FieldMatrix) and other._field == self._field

    def _is_over_base(self, other: Any) -> bool:
        plane = self._planes[0]
        return (
            plane._is_peer(other) if isinstance(plane, FieldMatrix) else type(other) is type(plane)
        )

    def transpose(self) -> FieldMatrix:
        return self._map(lambda plane: plane.transpose())

    def __eq__(self, other: Any) -> bool:
        return self._planes == other._planes if self._is_peer(other) else super().__eq__(other)

    def __neg__(self) -> FieldMatrix:
        return self._map(operator.neg)

    def __add__(self, other: Any) -> ExactMatrix:
        if not self._is_peer(other):
            return super().__add__(other)
        return FieldMatrix(self._field, list(map(operator.add, self._planes, other._planes)))

    def __mul__(self, other: Any) -> ExactMatrix:
        if self._is_peer(other):
            return self._convolve(other._planes)
        if self._is_over_base(other):
            return self._map(lambda plane: plane * other)
        if isinstance(other, FieldMatrix) and other._is_over_base(self):
            return other.__rmul__(self)
        if not is_matrix(other) and self._field.holds(other):
            return self._convolve(self._field.coordinates(other))
        return super().__mul__(other)

    def __rmul__(self, other: Any) -> ExactMatrix:
        if self._is_over_base(other):
            return self._map(lambda plane: other * plane)
        return super().__rmul__(other)

    def _convolve(self, factors: Sequence[Any]) -> FieldMatrix:
        """Multiply by the sum of t^k factors[k], by Horner's rule."""
        total = self._map(lambda plane: plane * factors[-1])
        for factor in reversed(factors[:-1]):
            shifted = total._times_generator()._planes
            total = FieldMatrix(
                self._field, [s + p * factor for s, p in zip(shifted, self._planes, strict=True)]
            )
        return total

    def _times_generator(self) -> FieldMatrix:
        *lower, top = self._planes
        shifted = zip([top * 0, *lower], self._field.modulus.coeffs(), strict=False)
        return FieldMatrix(self._field, [plane - top * c if c else plane for plane, c in shifted])

    def _over_base(self) -> Matrix:
        """The same linear map over the base field, on vectors that list plane after plane."""
        multiples = [self]
        while len(multiples) < len(self._planes):
            multiples.append(multiples[-1]._times_generator())
        r, (rows, columns) = len(multiples), self.shape
        tables = [[plane.tolist() for plane in multiple._planes] for multiple in multiples]
        entries = [x for s in range(r) for i in range(rows) for t in tables for x in t[s][i]]
        return self._field.base.matrix(r * rows, r * columns, entries)

    def rank(self) -> int:
        return int(self._over_base().rank()) // len(self._planes)

    def solve(self, right: FieldMatrix) -> FieldMatrix:
        """X with self * X == right."""
        base, r, (rows, columns) = self._field.base, len(self._planes), right.shape
        stacked = [entry for plane in right._planes for entry in plane.entries()]
        found = self._over_base().solve(base.matrix(r * rows, columns, stacked)).entries()
        size = rows * columns
        planes = [base.matrix(rows, columns, found[s * size : (s + 1) * size]) for s in range(r)]
        return FieldMatrix(self._field, planes)

    def inv(self) -> FieldMatrix:
        return self.solve(self._field.identity(self.nrows()))

    def __pow__(self, exponent: int) -> ExactMatrix:
        base: ExactMatrix = self if exponent >= 0 else self.inv()
        result: ExactMatrix = self._field.identity(self.nrows())
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result


def divide_right(left: Matrix, right: Matrix) -> Matrix:
    """X with X * right == left."""
    return right.transpose().solve(left.transpose()).transpose() if right.nrows() else left


def copy_of(matrix: Matrix) -> Matrix:
    """A copy that can be changed, or handed out, without touching the original."""
    if isinstance(matrix, fmpz_mat):
        return fmpq_mat(matrix)
    if isinstance(matrix, FieldMatrix):
        return matrix._map(copy_of)
    return matrix if isinstance(matrix, ExactMatrix) else type(matrix)(matrix)
