"""Users get python-flint's matrices in subclasses that convert to NumPy and SymPy, and pickle."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable
from itertools import product
from typing import TYPE_CHECKING, TypeVar, cast

import flint
import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast._kernels import conversion
from jordan_fast._linalg.types import Foreign, Matrix
from jordan_fast._values.arrays import as_array
from jordan_fast._values.interplay import (
    Interplay,
    array_of,
    exact_scalar,
    position,
    residue,
    sliced,
)
from jordan_fast._values.matrix import is_matrix, reciprocal, scaled_entries
from jordan_fast._values.writable import WriteGuard

T = TypeVar("T")


def _arithmetic(name: str, is_reflected: bool) -> Callable[[_Flint, object], object]:
    """Wrap an operator, which python-flint would otherwise pass back to a subclass for ever."""

    def method(self: _Flint, other: Foreign) -> object:
        plain = type(self).__bases__[-1]
        if not isinstance(other, plain):
            if name == "mul" and not is_matrix(other):
                return self._times(other, is_reflected)
            if (
                not is_matrix(other)
                and (found := self._mixed(name, other, is_reflected)) is not NotImplemented
            ):
                return found
            other = exact_scalar(other)
        if not is_reflected:
            return handed_out(getattr(plain, f"__{name}__")(self, other))
        if isinstance(other, plain):
            return handed_out(getattr(plain, f"__{name}__")(other, self))
        own = copy_of(cast(Matrix, self)) if isinstance(other, flint.fmpz_mat) else self
        return handed_out(getattr(plain, f"__r{name}__")(own, other))

    return method


def _kept(name: str) -> Callable[..., object]:
    def method(self: Matrix, *arguments: object, **keywords: object) -> object:
        return handed_out(getattr(type(self).__bases__[-1], name)(self, *arguments, **keywords))

    return method


class _Flint(WriteGuard, Interplay):
    def _times(self, other: Foreign, is_reflected: bool) -> object:
        """Multiply by anything but a matrix of ours or of python-flint."""
        own: Foreign = self
        if type(other) is not int and type(other) is not flint.fmpq:
            if isinstance(other, float | complex | np.inexact):
                return self._mixed("mul", np.array(other), False)
            if getattr(other, "is_Matrix", False) or np.ndim(other):
                return self._mixed("mul", other, is_reflected)
            other = exact_scalar(other[()] if isinstance(other, np.ndarray) else other)
            if hasattr(other, "is_Rational"):
                return self.to_sympy() * other
            if hasattr(other, "_node") or isinstance(other, flint.fq_default):
                return scaled_entries(own, other)
        if isinstance(other, flint.fmpq) and (p := self._characteristic):
            other = residue(other, p)
        return handed_out(type(own).__bases__[-1].__mul__(own, other))  # type: ignore[operator]

    if not TYPE_CHECKING:  # the protocol UserMatrix has their types
        __add__, __sub__, __mul__ = (_arithmetic(name, False) for name in ("add", "sub", "mul"))
        __radd__, __rsub__, __rmul__ = (_arithmetic(name, True) for name in ("add", "sub", "mul"))
        __neg__, transpose, inv = map(_kept, ("__neg__", "transpose", "inv"))
        shape = property(lambda self: (self.nrows(), self.ncols()))
        T = property(transpose)
        __hash__ = None

        @property
        def _characteristic(self):
            return int(self.modulus()) if self._ring() else 0

        def __reduce__(self):
            return handed_out, (copy_of(self),)

        def __eq__(self, other):
            if isinstance(other, Interplay) and not isinstance(other, _Flint):
                return NotImplemented
            if is_matrix(other):
                return type(self).__bases__[-1].__eq__(self, other)
            return self._compared(other)

        def __pos__(self):
            return self * 1

        def __truediv__(self, other):
            return self * reciprocal(other)

        def __pow__(self, exponent):
            base, plain = self if exponent >= 0 else self.inv(), type(self).__bases__[-1]
            return handed_out(plain.__pow__(base, abs(operator.index(exponent))))

        def conjugate(self):
            """Return the complex conjugate, which is a copy."""
            return self * 1

        def solve(self, right, *arguments, **keywords):
            """Return X with `self @ X == right`, for a matrix or a vector."""
            plain = type(self).__bases__[-1]
            if is_matrix(right) and (isinstance(right, plain) or not isinstance(right, Interplay)):
                return handed_out(plain.solve(self, right, *arguments, **keywords))
            array = array_of(right) if isinstance(right, list | tuple | np.ndarray) else None
            if array is None or not array.size or set(map(type, array.flat)) != {int}:
                return self.inv() @ right
            columns = plain(len(array), array.size // len(array), list(array.flat), *self._ring())
            return as_array(plain.solve(self, columns), None).reshape(array.shape)

        def __getitem__(self, index):
            try:
                if index[0] >= 0 and index[1] >= 0:
                    return super().__getitem__(index)
            except (TypeError, ValueError, IndexError):
                pass  # it is no pair of integers within the matrix
            if (place := position(index, self.shape)) is not None:
                return super().__getitem__(place)
            rows, columns = sliced(index, self.shape)
            plain, entries = type(self).__bases__[-1], [self[i, j] for i in rows for j in columns]
            return handed_out(plain(len(rows), len(columns), entries, *self._ring()))

        def __setitem__(self, index, value):
            self._before_writing()
            super().__setitem__(position(index, self.shape), exact_scalar(value))

        def rref(self, inplace=False):
            if inplace:
                self._before_writing()
            return super().rref(inplace)

        def __matmul__(self, other):
            if not is_matrix(other):
                return self._mixed("matmul", other, False)
            return NotImplemented if hasattr(other, "nnz") else self * other

        def __rmatmul__(self, other):
            return other * self if is_matrix(other) else self._mixed("matmul", other, True)

        def __array__(self, dtype=None, copy=None):
            return as_array(self, dtype)


class RationalMatrix(_Flint, flint.fmpq_mat):
    def _ring(self) -> tuple[()]:
        return ()

    def entries(self) -> list[flint.fmpq]:
        """Return the entries, row by row. python-flint's own would call our slower indexing."""
        places = product(range(self.nrows()), range(self.ncols()))
        return list(map(super(_Flint, self).__getitem__, places))


class _Residues(_Flint):
    _op_priority = 11  # above that of SymPy's matrices, which would forget the modulus

    def _mixed(self, name: str, other: Foreign, is_reflected: bool) -> Foreign:
        found = super()._mixed(name, other, is_reflected)
        if not getattr(found, "is_Matrix", False) or not all(x.is_Rational for x in found):
            return found
        from jordan_fast._values.finite_matrix import matrix_over  # it imports SymPy

        p = self._characteristic
        return matrix_over(p, found.applyfunc(lambda x: residue(x, p)))


class WordResidueMatrix(_Residues, flint.nmod_mat):
    def _ring(self) -> tuple[int]:
        return (self.modulus(),)


class ResidueMatrix(_Residues, flint.fmpz_mod_mat):
    def _ring(self) -> tuple[flint.fmpz_mod_ctx]:
        return (flint.fmpz_mod_ctx(self.modulus()),)


class BallMatrix(flint.acb_mat):
    """A BallMatrix is an `acb_mat` that converts to an array of its rounded midpoints."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.nrows(), self.ncols()

    def __matmul__(self, other: Foreign) -> Foreign:
        return BallMatrix(self * other) if hasattr(other, "nrows") else np.asarray(self) @ other

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[np.generic]:
        found = np.array([complex(x) for x in self.entries()]).reshape(self.nrows(), self.ncols())
        if found.imag.any() and np.dtype(dtype or complex).kind not in "cO":
            raise TypeError("some entries are not real; use dtype=complex")
        return np.asarray(found if found.imag.any() else found.real, dtype)

    def __reduce__(self) -> tuple[object, ...]:
        parts = (part for x in self.entries() for part in (x.real, x.imag))
        exact = [(part.mid().man_exp(), part.rad().man_exp()) for part in parts]
        return _balls, (self.nrows(), self.ncols(), exact)


def _balls(
    rows: int, columns: int, exact: list[tuple[tuple[int, int], tuple[int, int]]]
) -> BallMatrix:
    parts = [flint.arb(middle, radius) for middle, radius in exact]
    return BallMatrix(rows, columns, list(map(flint.acb, parts[::2], parts[1::2])))


for _kind in (RationalMatrix, WordResidueMatrix, ResidueMatrix, BallMatrix):
    _kind.__name__ = _kind.__bases__[-1].__name__  # python-flint prints it as the constructor


def handed_out(matrix: T) -> T:
    """Return a matrix that nobody else holds as users get it. This may use the original up."""
    plain: object = matrix
    if type(plain) is flint.fmpz_mod_mat:
        return cast(T, ResidueMatrix(plain))
    if type(plain) is flint.nmod_mat:
        empty = WordResidueMatrix(0, 0, plain.modulus())
        return cast(T, empty if conversion.exchange(empty, matrix) else WordResidueMatrix(plain))
    if type(plain) is flint.fmpq_mat:
        own = RationalMatrix(0, 0)
        return cast(T, own if conversion.exchange(own, matrix) else RationalMatrix(plain))
    return matrix


def copy_of(matrix: Matrix) -> Matrix:
    """Return a plain copy, which can be changed without touching the original."""
    if isinstance(matrix, flint.fmpq_mat):
        return conversion.copy_fractions(matrix)
    if isinstance(matrix, flint.nmod_mat):
        return flint.nmod_mat(matrix)
    return (
        flint.fmpz_mod_mat(matrix) if isinstance(matrix, flint.fmpz_mod_mat) else copy.copy(matrix)
    )
