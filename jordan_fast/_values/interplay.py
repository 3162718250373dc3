"""Every matrix that users get has this base, which lets it work with NumPy, SymPy and notebooks."""

from __future__ import annotations

import copy
import numbers
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Self, cast

import numpy as np
from flint import fmpq
from numpy.typing import DTypeLike, NDArray

from jordan_fast._linalg.mixed_sums import dot
from jordan_fast._linalg.types import Foreign, Readable, Scalar
from jordan_fast._notation.sympy_trees import matrix_to_sympy
from jordan_fast._notation.typesetting import matrix_latex
from jordan_fast._values import numpy_calls
from jordan_fast._values.arrays import python_number
from jordan_fast._values.comparing import compared

if TYPE_CHECKING:
    import sympy

_REFLECTED = {
    "add": "__radd__",
    "subtract": "__rsub__",
    "multiply": "__rmul__",
    "matmul": "__rmatmul__",
    "equal": "__eq__",
    "not_equal": "__ne__",
}


class Interplay:
    """This has what all our matrices share, whatever their field or storage."""

    ndim = 2
    __array_priority__ = 100

    if TYPE_CHECKING:

        @property
        def shape(self) -> tuple[int, int]: ...

    @property
    def _characteristic(self) -> int:
        return 0

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        is_operator = method == "__call__" and not keywords and ufunc.__name__ in _REFLECTED
        if is_operator and inputs[1] is self:
            is_scale = ufunc is np.multiply and isinstance(inputs[0], np.generic)
            if is_scale or (isinstance(inputs[0], np.ndarray) and inputs[0].ndim):
                return getattr(self, _REFLECTED[ufunc.__name__])(inputs[0])
        return numpy_calls.called(getattr(ufunc, method), Interplay, inputs, keywords)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        if function in (np.shape, np.ndim):
            return getattr(self, function.__name__)
        return numpy_calls.called(function, Interplay, arguments, keywords)

    def _compared(self, other: object, is_negated: bool = False) -> Foreign:
        return compared(cast(Readable, self), other, self._characteristic, is_negated)

    def __ne__(self, other: object) -> bool:
        if isinstance(other, np.ndarray):
            return cast(bool, self._compared(other, True))
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else not is_equal

    def _mixed(self, name: str, other: Foreign, is_reflected: bool) -> Foreign:
        """Apply an operator with an array, a list or SymPy's matrix, and give one of their kind."""
        operation = getattr(operator, name)
        if getattr(other, "is_Matrix", False):
            ours: Foreign = self.to_sympy()
        elif isinstance(other, np.ndarray) or (isinstance(other, list | tuple) and name != "mul"):
            other = array_of(other)
            ours = self._as_array_beside(other)
        else:
            return NotImplemented
        found = operation(other, ours) if is_reflected else operation(ours, other)
        return self._reduced(found) if isinstance(found, np.ndarray) else found

    def _as_array_beside(self, array: NDArray[np.generic]) -> NDArray[np.generic]:
        if array.dtype == object:
            return np.asarray(self, object)
        own = self.to_numpy()
        return own.astype(array.dtype) if own.dtype.kind != "c" else own

    def _reduced(self, array: NDArray[np.generic]) -> NDArray[np.generic]:
        """Bring the whole numbers in an array back into the finite field, if there is one."""
        if not (p := self._characteristic) or array.dtype.kind == "c":
            return array
        if array.dtype != object:
            return cast("NDArray[np.float64]", array) % p

        own = (residue(x, p) if isinstance(x, numbers.Rational) else x for x in array.flat)
        return np.fromiter(own, object).reshape(array.shape)

    def copy(self) -> Self:
        """Return a copy, which can be changed without touching this matrix."""
        return copy.copy(self)

    def diagonal(self) -> NDArray[np.generic]:
        """Return the diagonal, as an array of exact numbers."""
        own = cast(Readable, self)
        return np.fromiter((python_number(own[i, i]) for i in range(min(self.shape))), object)

    def trace(self) -> Scalar:
        """Return the sum of the diagonal."""
        own = cast(Readable, self)
        return dot([(own[i, i], cast(Scalar, 1)) for i in range(square(own))])

    def to_numpy(self) -> NDArray[np.generic]:
        """Return the matrix rounded to doubles, which are real if they can be."""
        return numpy_calls.rounded(np.asarray(self))

    def astype(self, dtype: DTypeLike) -> NDArray[np.generic]:
        """Return an array of this type. No fraction is cut down to an integer."""
        return np.asarray(self, dtype)

    def to_sympy(self) -> sympy.Matrix:
        """Return the exact matrix in SymPy."""
        return matrix_to_sympy(cast(Readable, self))

    def _repr_latex_(self) -> str:
        return matrix_latex(cast(Readable, self), self._characteristic)


def square(matrix: Readable) -> int:
    if matrix.nrows() != matrix.ncols():
        raise ValueError(f"this needs a square matrix, not {matrix.nrows()} x {matrix.ncols()}")
    return matrix.nrows()


def array_of(source: Foreign) -> NDArray[np.generic]:
    """Return an array of floats if there is a float in it, and otherwise one of exact objects."""
    if isinstance(source, np.ndarray) and source.dtype.kind in "fc":
        return source
    array = np.array(source, object)
    kinds = set(map(type, array.flat))
    if any(issubclass(kind, str | list | tuple) for kind in kinds):
        raise TypeError("the other operand must hold numbers, in rows of one length")
    if any(issubclass(kind, float | complex | np.inexact) for kind in kinds):
        return numpy_calls.rounded(array)
    own = (int(x) if isinstance(x, np.integer) else python_number(x) for x in array.flat)
    return np.fromiter(own, object).reshape(array.shape)


def exact_scalar(value: Foreign) -> Foreign:
    """Turn a rational number of Python, NumPy or SymPy into one that python-flint takes."""
    if type(value) is int or not isinstance(value, numbers.Rational):
        return value
    top, bottom = int(value.numerator), int(value.denominator)
    return top if bottom == 1 else fmpq(top, bottom)


def residue(fraction: Foreign, p: int) -> int:
    """Return a rational number modulo a prime, or raise ZeroDivisionError."""
    if fraction.denominator % p == 0:
        raise ZeroDivisionError(f"{fraction} has no value modulo {p}")
    return int(fraction.numerator) * pow(int(fraction.denominator), -1, p) % p


def position(index: object, shape: tuple[int, int]) -> tuple[int, int] | None:
    """Return the row and the column that an index picks, or None if it picks several."""
    if isinstance(index, slice):
        return None
    if not isinstance(index, tuple) or len(index) != 2:
        raise TypeError("index a matrix with two integers or slices, as in P[0, 1] or P[:, 0]")
    if any(isinstance(part, slice) or np.ndim(part) for part in index if type(part) is not int):
        return None
    (i, j), (rows, columns) = map(operator.index, index), shape
    if not (-rows <= i < rows and -columns <= j < columns):
        raise IndexError(f"[{i}, {j}] is outside a {rows} x {columns} matrix")
    return i % rows, j % columns


def sliced(index: Foreign, shape: tuple[int, int]) -> tuple[list[int], list[int]]:
    """Return the rows and the columns that an index picks: by slices, lists, masks or integers."""
    index = (index, slice(None)) if isinstance(index, slice) else index
    if not any(isinstance(part, slice) or not np.ndim(part) for part in index):
        raise TypeError(
            "NumPy and SymPy differ on two lists as an index; write P[rows, :][:, columns]"
        )
    rows, columns = (np.ravel(np.arange(size)[part]).tolist() for part, size in zip(index, shape))
    return rows, columns
