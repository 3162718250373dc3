"""Dense matrices over the fields that python-flint has no matrices for.

They copy the methods of `fmpq_mat`, so that one algorithm serves every field. There are two kinds.
A `OneFieldMatrix` has all its entries in one field, and arithmetic there keeps its class. The P of
a true Jordan form has no such field of any useful size: each column lies at another root of a
polynomial. It is a `ListedMatrix` or a `LazyMatrix`, whose arithmetic goes entry by entry.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar, cast

import flint
from flint import fmpq

from jordan_fast._kernels import conversion
from jordan_fast._kernels.weights import matrix_bytes
from jordan_fast._linalg import mixed_elimination
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.field import EntryField, Field
from jordan_fast._linalg.mixed_sums import dot, lowered, sum_of_two
from jordan_fast._linalg.types import Matrix, Readable, Scalar
from jordan_fast._runtime.limits import check_memory, check_weight
from jordan_fast._runtime.time_limits import checkpoint, stoppable

if TYPE_CHECKING:
    from typing_extensions import TypeIs

M = TypeVar("M", bound=Readable)

_POINTER_BYTES = 8
_OBJECT_BYTES = 48  # that an entry gains as an object in a list
_FLINT_MATRICES = (flint.fmpq_mat, flint.fmpz_mat, flint.nmod_mat, flint.fmpz_mod_mat)


def is_matrix(value: object) -> TypeIs[Readable]:
    return isinstance(value, (*_FLINT_MATRICES, DenseMatrix))


def size_of_square(matrix: Readable) -> int:
    """Return the number of rows of a matrix that must be square."""
    if matrix.nrows() != matrix.ncols():
        raise ValueError(f"this needs a square matrix, not {matrix.nrows()} x {matrix.ncols()}")
    return matrix.nrows()


def weight_of(matrix: Readable) -> int:
    """Return the bytes that a copy of a matrix would take, for `check_weight`."""
    if isinstance(matrix, _FLINT_MATRICES):  # the quicker test, since DenseMatrix is abstract
        return matrix_bytes(matrix)
    assert isinstance(matrix, DenseMatrix)
    return matrix._weight()


def entries_of(matrix: Readable) -> Sequence[Scalar]:
    """Return the entries by rows, once the gate has room for an object for each."""
    check_weight(weight_of(matrix) + _OBJECT_BYTES * matrix.nrows() * matrix.ncols())
    return matrix.entries()


def copy_of(matrix: M) -> M:
    """Return a copy, which can be changed without touching the original."""
    check_memory(weight_of(matrix))
    duplicate: object
    if isinstance(matrix, flint.fmpq_mat):
        duplicate = conversion.copy_fractions(matrix)
    elif isinstance(matrix, flint.nmod_mat):
        duplicate = flint.nmod_mat(matrix)
    elif isinstance(matrix, flint.fmpz_mod_mat):
        duplicate = flint.fmpz_mod_mat(matrix)
    else:
        duplicate = copy.copy(matrix)
    return cast(M, duplicate)


class DenseMatrix(ABC):
    """Arithmetic entry by entry, which works whatever fields the entries lie in."""

    shape: tuple[int, int]

    @abstractmethod
    def _entry(self, i: int, j: int) -> Scalar: ...

    def _weight(self) -> int:
        """Return the bytes that one step may copy. Here none: each row has its checkpoint."""
        return 0

    def nrows(self) -> int:
        return self.shape[0]

    def ncols(self) -> int:
        return self.shape[1]

    def __getitem__(self, index: tuple[int, int]) -> Scalar:
        return self._entry(*index)

    def tolist(self) -> list[list[Scalar]]:
        rows = []
        for i in range(self.nrows()):
            checkpoint()
            rows.append([self._entry(i, j) for j in range(self.ncols())])
        return rows

    def entries(self) -> list[Scalar]:
        return [entry for row in self.tolist() for entry in row]

    def transpose(self) -> DenseMatrix:
        rows = self.tolist()
        columns = [[row[j] for row in rows] for j in range(self.ncols())]
        return ListedMatrix((self.ncols(), self.nrows()), columns)

    def __eq__(self, other: object) -> bool:
        if not is_matrix(other):
            return NotImplemented
        return self.shape == (other.nrows(), other.ncols()) and self.entries() == other.entries()

    def __mul__(self, other: Readable | Scalar | int) -> DenseMatrix:
        if is_matrix(other):
            return entrywise_product(self, other)
        rows = [[x * other for x in row] for row in stoppable(self.tolist())]
        return ListedMatrix(self.shape, rows)

    def __rmul__(self, other: Readable | Scalar | int) -> DenseMatrix:
        return entrywise_product(other, self) if is_matrix(other) else self * other

    def __neg__(self) -> DenseMatrix:
        return self * -1

    def __add__(self, other: Readable) -> DenseMatrix:
        if self.shape != (other.nrows(), other.ncols()):
            raise ValueError("the shapes of the matrices do not match")
        row_pairs = stoppable(zip(self.tolist(), other.tolist(), strict=True))
        return ListedMatrix(self.shape, [list(map(sum_of_two, *pair)) for pair in row_pairs])

    def __radd__(self, other: Readable) -> DenseMatrix:
        return self.__add__(other)

    def __sub__(self, other: Matrix | DenseMatrix) -> DenseMatrix:
        return self.__add__(-other)

    def __rsub__(self, other: Readable) -> DenseMatrix:
        return (-self).__add__(other)

    def __pow__(self, exponent: int) -> DenseMatrix:
        base = self if exponent >= 0 else self.inv()
        return power(base, abs(exponent), self._identity())

    def _identity(self) -> DenseMatrix:
        indices = range(size_of_square(self))
        zero = lowered(self._entry(0, 0) * 0) if indices else fmpq()
        one = zero + 1
        rows = [[one if i == j else zero for j in indices] for i in indices]
        return ListedMatrix(self.shape, rows)

    def inv(self) -> DenseMatrix:
        """Return the inverse. A singular matrix raises ZeroDivisionError."""
        size_of_square(self)
        return ListedMatrix(self.shape, mixed_elimination.inverse(self.tolist()))

    def solve(self, right: Readable) -> DenseMatrix:
        """Return X with self * X == right."""
        return self.inv() * right

    def det(self) -> Scalar:
        size_of_square(self)
        return mixed_elimination.determinant(self.tolist())

    def rank(self) -> int:
        return mixed_elimination.rank(self.tolist())

    def __repr__(self) -> str:
        cells = [[str(entry) for entry in row] for row in self.tolist()]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join(f"[{', '.join(map(str.rjust, row, widths))}]" for row in cells) or "[]"


def entrywise_product(left: Readable, right: Readable) -> ListedMatrix:
    """Return the matrix product, with each entry summed in as small a field as can be found."""
    if left.ncols() != right.nrows():
        raise ValueError("the shapes of the matrices do not match")
    nonzeros = [[(j, b) for j, b in enumerate(row) if b] for row in right.tolist()]
    rows = []
    for row in stoppable(left.tolist()):
        terms: dict[int, list[tuple[Scalar, Scalar]]] = {}
        for a, right_row in zip(row, nonzeros, strict=True):
            for j, b in right_row if a else ():
                terms.setdefault(j, []).append((a, b))
        zero = lowered(row[0] * 0) if row else fmpq()  # of the right characteristic
        rows.append([dot(terms[j]) if j in terms else zero for j in range(right.ncols())])
    return ListedMatrix((left.nrows(), right.ncols()), rows)


class ListedMatrix(DenseMatrix):
    """A matrix that is given by its rows, and never changes."""

    def __init__(self, shape: tuple[int, int], rows: Sequence[Sequence[Scalar]]) -> None:
        self.shape, self._rows = shape, rows

    def _entry(self, i: int, j: int) -> Scalar:
        return self._rows[i][j]


class Shortcuts(NamedTuple):
    """Quick ways to what elimination would find only in the field of all the roots."""

    inverse: Callable[[], DenseMatrix]
    determinant: Callable[[], Scalar]
    may_be_singular: bool = False


class LazyMatrix(DenseMatrix):
    """A matrix that works out each entry when it is read, in an extension of `base`.

    It is n x n, unless it has another `width`.
    """

    def __init__(
        self,
        base: EntryField,
        n: int,
        entry: Callable[[int, int], Scalar],
        shortcuts: Shortcuts | None = None,
        width: int | None = None,
    ) -> None:
        self.base, self._compute, self._shortcuts = base, entry, shortcuts
        self.shape = n, n if width is None else width

    def _entry(self, i: int, j: int) -> Scalar:
        return self._compute(i, j)

    def transpose(self) -> LazyMatrix:
        shortcuts = self._shortcuts
        if shortcuts is not None:
            shortcuts = shortcuts._replace(inverse=lambda: self.inv().transpose())
        m, n = self.shape
        return LazyMatrix(self.base, n, lambda i, j: self._compute(j, i), shortcuts, width=m)

    def inv(self) -> DenseMatrix:
        return self._shortcuts.inverse() if self._shortcuts else super().inv()

    def det(self) -> Scalar:
        return self._shortcuts.determinant() if self._shortcuts else super().det()

    def rank(self) -> int:
        is_regular = self._shortcuts and (not self._shortcuts.may_be_singular or self.det())
        return self.nrows() if is_regular else super().rank()

    def __copy__(self) -> Self:
        return self  # it never changes

    def __reduce__(self) -> tuple[object, ...]:
        return ListedMatrix, (self.shape, self.tolist())


class OneFieldMatrix(DenseMatrix):
    """A matrix whose entries all lie in `_field`. Its entries can be written."""

    _field: Field

    @abstractmethod
    def _copy(self) -> Self: ...

    @abstractmethod
    def _write(self, index: tuple[int, int], value: Scalar | int) -> None: ...

    @abstractmethod
    def _solved(self, right: Self) -> Self:
        """Return X with self * X == right, for a matrix over the same field."""

    @abstractmethod
    def rref(self) -> tuple[OneFieldMatrix, int]:
        """Return the reduced row echelon form, and the rank."""

    def _weight(self) -> int:
        return _POINTER_BYTES * self.nrows() * self.ncols()

    def __setitem__(self, index: tuple[int, int], value: Scalar | int) -> None:
        self._write(index, value)

    def __copy__(self) -> Self:
        return self._copy()

    def _identity(self) -> Self:
        return cast(Self, self._field.identity(size_of_square(self)))

    def solve(self, right: Readable) -> Self:
        if not (isinstance(right, type(self)) and right._field == self._field):
            return cast(Self, super().solve(right))
        if size_of_square(self) != right.nrows():
            raise ValueError("the shapes of the matrices do not match")
        return self._solved(right)

    def inv(self) -> Self:
        return self._solved(self._identity())

    if TYPE_CHECKING:  # arithmetic within the field keeps the class

        def __neg__(self) -> Self: ...
        def __sub__(self, other: Matrix | DenseMatrix) -> Self: ...
        def __pow__(self, exponent: int) -> Self: ...
