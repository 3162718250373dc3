"""This module holds our matrices as NumPy arrays. SymPy's `Matrix` takes them this way too."""

from __future__ import annotations

import sys
from fractions import Fraction

import flint
import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast._linalg.types import Readable, Scalar
from jordan_fast._notation.sympy_trees import to_sympy


def python_number(value: Scalar | int) -> Scalar | int | Fraction:
    """Return a value as an int or a Fraction, if it is one."""
    if isinstance(value, flint.fmpq):
        return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))
    if isinstance(value, flint.fq_default) and "sympy" in sys.modules:
        sys.modules["sympy.core.sympify"].converter.setdefault(flint.fq_default, to_sympy)
    return int(value) if isinstance(value, flint.fmpz | flint.nmod | flint.fmpz_mod) else value


def typed(exact: NDArray[np.object_], dtype: DTypeLike | None) -> NDArray[np.generic]:
    """Convert an array of exact numbers to a dtype. No fraction is cut down to an integer."""
    if dtype is None or np.dtype(dtype) == object:
        return exact
    if np.dtype(dtype).kind in "iu":
        if not set(map(type, exact.ravel().tolist())) <= {int}:
            raise TypeError("some entries are not integers; use dtype=float, or dtype=object")
        return exact.astype(dtype)
    convert = complex if np.dtype(dtype).kind == "c" else float
    return np.array([convert(x) for x in exact.flat], dtype).reshape(exact.shape)


def as_array(matrix: Readable, dtype: DTypeLike | None) -> NDArray[np.generic]:
    """Return a matrix as a NumPy array, which holds exact objects unless a dtype is given."""
    exact = np.fromiter(map(python_number, matrix.entries()), object)
    return typed(exact.reshape(matrix.nrows(), matrix.ncols()), dtype)
