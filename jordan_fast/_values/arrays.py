"""The arrays of floats and of truths that our matrices give, and conversions of exact arrays."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import SupportsInt, cast

import numpy as np
from flint import fmpq, fmpz_mod, nmod
from numpy.typing import DTypeLike, NDArray

from jordan_fast._domains.finite.prime import modulus_of
from jordan_fast._input.wrappers import Wrapper
from jordan_fast._runtime.float_range import check_underflow, overflow_error
from jordan_fast._values.callers import warn

Objects = NDArray[np.object_]

_RESIDUE_BITS = 20  # a sum of 2^13 products of such residues is exact in a double


class OurArray(Wrapper, np.ndarray):
    """An array of ours, which the readers take as the plain array that it is."""

    @property
    def _plain(self) -> NDArray[np.generic]:
        return self.view(np.ndarray)

    def __repr__(self) -> str:
        return repr(self._plain)

    def __str__(self) -> str:
        return str(self._plain)


class _Transient(OurArray):
    """What NumPy computes from this array is a plain one."""

    def __array_wrap__(self, array: NDArray[np.generic], *_: object) -> NDArray[np.generic]:  # type: ignore[override]
        return cast("NDArray[np.generic]", np.asarray(array)[()])


class RoundedMatrix(_Transient):
    """What `*` gives for a matrix and rounded floats. In the rest of the line, `*` is still the
    matrix product, as in `P * expm(J) * P_inv`.
    """

    def __mul__(self, other: object) -> NDArray[np.generic]:  # type: ignore[override]
        is_product = self.ndim == 2 and np.ndim(other) > 0  # type: ignore[arg-type]
        if not is_product:
            result = operator.mul(self._plain, other)
        else:  # one of our matrices must see that this one is rounded
            result = operator.matmul(
                self
                if isinstance(other, Wrapper) and not isinstance(other, np.ndarray)
                else self._plain,
                other,
            )
        is_matrix = type(result) is np.ndarray and result.ndim == 2
        return cast("NDArray[np.generic]", result.view(RoundedMatrix) if is_matrix else result)

    def __pow__(self, exponent: int) -> NDArray[np.generic]:  # type: ignore[override]
        if self.ndim != 2:
            return cast("NDArray[np.generic]", operator.pow(self._plain, exponent))
        return np.linalg.matrix_power(np.asarray(self, self.dtype), exponent).view(RoundedMatrix)


class Mask(_Transient):
    """The result of `==` or `!=`: a truth for each entry, and also one for the whole matrix."""

    _is_negated = False

    @classmethod
    def of(cls, is_equal: NDArray[np.generic], is_negated: bool) -> Mask:
        mask = (np.asarray(is_equal, bool) != is_negated).view(cls)
        mask._is_negated = is_negated
        return cast(Mask, mask)

    def __bool__(self) -> bool:
        return bool(self._plain.any() if self._is_negated else self._plain.all())


def representatives(residues: Objects) -> Objects:
    """Return elements of GF(p) as the integers from 0 to p - 1."""
    return np.fromiter(map(int, residues.flat), object).reshape(residues.shape)


def array_entry(scalar: object) -> object:
    """Return a rational number as an int or a Fraction, and any other as it is."""
    if not isinstance(scalar, fmpq):
        return scalar
    return int(scalar.p) if scalar.q == 1 else Fraction(int(scalar.p), int(scalar.q))


def rounded(exact: NDArray[np.generic]) -> NDArray[np.inexact]:
    """Round an array to doubles, which are real if they can be."""
    values = _doubles(exact, complex)
    return values if values.imag.any() else values.real.copy()


def _doubles(exact: NDArray[np.generic], kind: type[float | complex]) -> NDArray[np.inexact]:
    """Round an array. Our own scalars warn if they leave the range, but fractions do not."""
    if isinstance(sample := next(exact.flat, None), nmod | fmpz_mod):
        if modulus_of(sample).bit_length() > _RESIDUE_BITS:
            warn(
                "floats cannot hold the products of residues that are this large; compute with "
                "the matrix itself, or with numpy.array(M), which holds exact integers"
            )
    numbers = (int(x) if isinstance(x, nmod | fmpz_mod) else x for x in exact.ravel().tolist())
    try:
        values = np.fromiter(map(kind, numbers), kind).reshape(exact.shape)
    except OverflowError:
        raise overflow_error() from None
    check_underflow(values, exact, lambda x: type(x) is Fraction and x)
    return values


def typed(exact: Objects, dtype: DTypeLike | None) -> NDArray[np.generic]:
    """Convert an array of exact numbers to a dtype. No fraction is cut down to an integer."""
    if dtype is None or np.dtype(dtype) == object:
        return exact
    if (kind := np.dtype(dtype).kind) in "fc":
        return narrowed(_doubles(exact, float if kind == "f" else complex), dtype)
    entries = exact.ravel().tolist()
    if kind in "iu" and not all(type(x) is int or _is_whole(x) for x in entries):
        raise TypeError(
            "some entries are not integers; use dtype=object, or round numbers with float"
        )
    convert = {"i": int, "u": int, "b": bool}.get(kind, str)
    return np.array([convert(x) for x in entries], dtype).reshape(exact.shape)


def narrowed(doubles: NDArray[np.inexact], dtype: DTypeLike | None) -> NDArray[np.generic]:
    """Convert doubles to a dtype that may have a smaller range. NumPy warns only of overflow."""
    values = np.asarray(doubles, dtype)
    if values is not doubles and values.dtype.kind in "fc":
        check_underflow(values, doubles, bool)
    return values


def _is_whole(number: SupportsInt) -> bool:
    try:
        return bool(number == int(number))
    except (TypeError, ValueError):
        return False
