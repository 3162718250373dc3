"""This module holds exact matrices over fields that python-flint has none for."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast, overload

import numpy as np
from flint import fmpq, fmpz_mod, fq_default, nmod
from numpy.typing import ArrayLike, DTypeLike, NDArray

from jordan_fast._linalg import gauss
from jordan_fast._linalg.arithmetic import power
from jordan_fast._linalg.mixed_sums import dot, lowered
from jordan_fast._linalg.types import Foreign, Matrix, Readable, Scalar
from jordan_fast._values.arrays import as_array
from jordan_fast._values.interplay import (
    Interplay,
    array_of,
    exact_scalar,
    position,
    residue,
    sliced,
    square,
)

if TYPE_CHECKING:
    from fractions import Fraction

    from typing_extensions import TypeIs

Several: TypeAlias = slice | Sequence[int]
Number: TypeAlias = "Scalar | int | Fraction"

_PRINTED_SIZE = 16


def is_matrix(value: object) -> TypeIs[Readable]:
    return hasattr(value, "nrows")


class ExactMatrix(Interplay, ABC):
    """An ExactMatrix holds algebraic numbers, elements of GF(q), or formulas.

    It has arithmetic, powers, indices and slices, and goes into NumPy's functions and
    `sympy.Matrix`.
    """

    shape: tuple[int, int]

    @abstractmethod
    def _entry(self, i: int, j: int) -> Scalar: ...

    def nrows(self) -> int:
        """Return the number of rows."""
        return self.shape[0]

    def ncols(self) -> int:
        """Return the number of columns."""
        return self.shape[1]

    @overload
    def __getitem__(self, index: tuple[int, int]) -> Scalar: ...
    @overload
    def __getitem__(
        self, index: tuple[Several, int | Several] | tuple[int, Several] | slice
    ) -> ExactMatrix: ...
    def __getitem__(self, index: object) -> Scalar | ExactMatrix:
        if (place := position(index, self.shape)) is not None:
            return self._entry(*place)
        down, across = sliced(index, self.shape)
        part = [[self._entry(i, j) for j in across] for i in down]
        return ListedMatrix((len(down), len(across)), part)

    @property
    def _characteristic(self) -> int:
        return characteristic_of(self._entry(0, 0)) if min(self.shape) else 0

    def tolist(self) -> list[list[Scalar]]:
        """Return the rows, as lists."""
        return [[self._entry(i, j) for j in range(self.ncols())] for i in range(self.nrows())]

    def entries(self) -> list[Scalar]:
        """Return all the entries, row by row."""
        return [entry for row in self.tolist() for entry in row]

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self.entries())

    def transpose(self) -> ExactMatrix:
        """Return the transpose."""
        return ListedMatrix((self.ncols(), self.nrows()), list(zip(*self.tolist(), strict=True)))

    @property
    def T(self) -> ExactMatrix:
        """Return the transpose."""
        return self.transpose()

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[np.generic]:
        return as_array(self, dtype)

    def __eq__(self, other: object) -> bool:
        if not is_matrix(other):
            return cast(bool, self._compared(other))
        return self.shape == (other.nrows(), other.ncols()) and self.entries() == other.entries()

    __hash__ = None  # type: ignore[assignment]

    def _each(self, function: Callable[[Foreign], Scalar]) -> ExactMatrix:
        return ListedMatrix(self.shape, [list(map(function, row)) for row in self.tolist()])

    def _times(self, other: Foreign, is_reflected: bool) -> ExactMatrix:
        if is_matrix(other):
            return _entrywise_product(*((other, self) if is_reflected else (self, other)))
        if getattr(other, "is_Matrix", False) or np.ndim(other):
            return cast(ExactMatrix, self._mixed("mul", other, is_reflected))
        if isinstance(other, float | complex):  # it is exact beside an algebraic number
            own: Foreign = next((x for x in self.entries() if hasattr(x, "_exact")), None)
            if own is None:
                return cast(ExactMatrix, self._mixed("mul", np.array(other), False))
            other = own._exact(other)
        return scaled_entries(self, exact_scalar(other))

    def __mul__(self, other: Readable | Number) -> ExactMatrix:
        return self._times(other, False)

    def __rmul__(self, other: Readable | Number) -> ExactMatrix:
        is_scalar = not (getattr(other, "shape", ()) or is_matrix(other))
        return self * other if is_scalar else self._times(other, True)

    def __truediv__(self, other: Number) -> ExactMatrix:
        return self.__mul__(reciprocal(other))

    @overload
    def __matmul__(self, other: Readable) -> ExactMatrix: ...
    @overload
    def __matmul__(self, other: ArrayLike) -> ExactMatrix | NDArray[np.generic]: ...
    def __matmul__(self, other: object) -> object:
        return self.__mul__(other) if is_matrix(other) else _array_product(self, other, False)

    def __rmatmul__(self, other: object) -> object:
        return self.__rmul__(other) if is_matrix(other) else _array_product(self, other, True)

    def __neg__(self) -> ExactMatrix:
        return self * -1

    def __pos__(self) -> ExactMatrix:
        return self * 1

    def __add__(self, other: Readable) -> ExactMatrix:
        if not is_matrix(other):
            return cast(ExactMatrix, self._mixed("add", other, False))
        if self.shape != (other.nrows(), other.ncols()):
            raise ValueError("the shapes of the matrices do not match")
        rows = zip(self.tolist(), other.tolist(), strict=True)
        return ListedMatrix(self.shape, [list(map(_sum, *pair)) for pair in rows])

    def __radd__(self, other: Readable) -> ExactMatrix:
        return self.__add__(other)

    def __sub__(self, other: Matrix | ExactMatrix) -> ExactMatrix:
        if not is_matrix(other):
            return cast(ExactMatrix, self._mixed("sub", other, False))
        return self.__add__(-other)

    def __rsub__(self, other: Readable) -> ExactMatrix:
        return (-self).__add__(other)

    def __pow__(self, exponent: int) -> ExactMatrix:
        span, zero = range(square(self)), lowered(self._entry(0, 0) * 0) if self.nrows() else fmpq()
        one = ListedMatrix(self.shape, [[zero + int(i == j) for j in span] for i in span])
        return power(self if exponent >= 0 else self.inv(), abs(exponent), cast(ExactMatrix, one))

    def inv(self) -> ExactMatrix:
        """Return the inverse. A singular matrix raises ZeroDivisionError."""
        square(self)
        return ListedMatrix(self.shape, gauss.inverse(self.tolist()))

    def solve(self, right: Foreign) -> Foreign:
        """Return X with `self @ X == right`, for a matrix or a vector."""
        return self.inv() @ right

    def det(self) -> Scalar:
        """Return the determinant."""
        square(self)
        return gauss.determinant(self.tolist())

    def rank(self) -> int:
        """Return the number of independent rows."""
        return gauss.rank(self.tolist())

    def conjugate(self) -> ExactMatrix:
        """Return the complex conjugate of each entry."""
        return self._each(conjugate_of)

    def __repr__(self) -> str:
        if max(self.shape) > _PRINTED_SIZE:
            return f"<exact {self.nrows()} x {self.ncols()} matrix; index it, or call tolist()>"
        cells = [[str(entry) for entry in row] for row in self.tolist()]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join(f"[{', '.join(map(str.rjust, row, widths))}]" for row in cells) or "[]"


class ListedMatrix(ExactMatrix):
    def __init__(self, shape: tuple[int, int], rows: Sequence[Sequence[Scalar]]) -> None:
        self.shape, self._rows = shape, rows

    def _entry(self, i: int, j: int) -> Scalar:
        return self._rows[i][j]


def _entrywise_product(left: Readable, right: Readable) -> ExactMatrix:
    if left.ncols() != right.nrows():
        raise ValueError("the shapes of the matrices do not match")
    columns = list(zip(*right.tolist(), strict=True))
    rows = [
        [dot([(a, b) for a, b in zip(row, column, strict=True) if a and b]) for column in columns]
        for row in left.tolist()
    ]
    return ListedMatrix((left.nrows(), right.ncols()), rows)


def _sum(first: Scalar, second: Scalar) -> Scalar:
    is_plain = not (hasattr(first, "_node") and hasattr(second, "_node"))
    return (
        first + second if is_plain else dot([(first, cast(Scalar, 1)), (second, cast(Scalar, 1))])
    )


def _array_product(ours: ExactMatrix, theirs: Foreign, is_reflected: bool) -> object:
    """Multiply by a list or an array. A table of exact numbers gives an exact matrix."""
    array = array_of(theirs) if isinstance(theirs, list | tuple | np.ndarray) else None
    if array is None or array.dtype != object or array.ndim not in (1, 2):
        return ours._mixed("matmul", theirs, is_reflected)
    table = array if array.ndim == 2 else array[None, :] if is_reflected else array[:, None]
    p = ours._characteristic
    rows = [[_beside(exact_scalar(x), p) for x in row] for row in table.tolist()]
    other = ListedMatrix((len(rows), table.shape[1]), rows)
    found = _entrywise_product(*((other, ours) if is_reflected else (ours, other)))
    return found if array.ndim == 2 else as_array(found, None).ravel()


def _beside(value: Foreign, characteristic: int) -> Foreign:
    """Write a rational number as the entries of a matrix of this characteristic can take it."""
    if not isinstance(value, int | fmpq):
        return value
    return residue(value, characteristic) if characteristic else fmpq(value)


def scaled_entries(matrix: Readable, scale: Foreign) -> ExactMatrix:
    shape = matrix.nrows(), matrix.ncols()
    scale = _beside(scale, characteristic_of(matrix[0, 0])) if min(shape) else scale
    return ListedMatrix(shape, [[entry * scale for entry in row] for row in matrix.tolist()])


def reciprocal(value: Foreign) -> Foreign:
    if is_matrix(value) or np.ndim(value):
        raise TypeError("a matrix is divided only by a number; use solve or inv")
    value = exact_scalar(value)
    return 1 / (fmpq(value) if isinstance(value, int) else value)


def characteristic_of(value: Foreign) -> int:
    if hasattr(value, "_field"):
        return int(value._field.characteristic)
    if isinstance(value, fq_default):
        return int(value.polynomial().modulus())
    return int(value * 0 - 1) + 1 if isinstance(value, nmod | fmpz_mod) else 0


def conjugate_of(value: Foreign) -> Scalar:
    if isinstance(value, int | fmpq):
        return fmpq(value)
    if not hasattr(value, "conjugate"):
        raise TypeError("only complex numbers have conjugates; for formulas, use to_sympy()")
    return cast(Scalar, value.conjugate())


class Known(NamedTuple):
    """This has quick ways to what elimination would find only in the field of all the roots."""

    inverse: Callable[[], ExactMatrix]
    determinant: Callable[[], Scalar]


class LazyMatrix(ExactMatrix):
    """A LazyMatrix is square, and works out its entries when they are asked for."""

    def __init__(
        self, n: int, entry: Callable[[int, int], Scalar], known: Known | None = None
    ) -> None:
        self.shape, self._compute, self._known = (n, n), entry, known

    def _entry(self, i: int, j: int) -> Scalar:
        return self._compute(i, j)

    def transpose(self) -> LazyMatrix:
        known = self._known and self._known._replace(inverse=lambda: self.inv().transpose())
        return LazyMatrix(self.nrows(), lambda i, j: self._compute(j, i), known)

    def inv(self) -> ExactMatrix:
        return self._known.inverse() if self._known else super().inv()

    def det(self) -> Scalar:
        return self._known.determinant() if self._known else super().det()

    def rank(self) -> int:
        return self.nrows() if self._known and self.det() else super().rank()

    def __reduce__(self) -> tuple[object, ...]:
        return ListedMatrix, (self.shape, self.tolist())


def divide_right(left: Matrix, right: Matrix) -> Matrix:
    """Return X with X * right == left."""
    return right.transpose().solve(left.transpose()).transpose() if right.nrows() else left
