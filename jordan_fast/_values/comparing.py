"""An exact matrix is compared here with lists, NumPy's arrays and SymPy's matrices."""

from __future__ import annotations

import numbers
from contextlib import suppress

import numpy as np
from flint import fmpq

from jordan_fast import InputError
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.formal_zero import is_formally_zero
from jordan_fast._linalg.types import Foreign, Readable
from jordan_fast._notation.sympy_trees import sympy_to_node, to_sympy

_BALL_BITS = 128


class Comparison(np.ndarray):
    """A Comparison has a truth for each entry, as in NumPy, and also one for the whole matrix."""

    _is_negated = False

    def __bool__(self) -> bool:
        plain = np.asarray(self)
        return bool(plain.any() if self._is_negated else plain.all())

    def __array_wrap__(self, array: Foreign, *_: object) -> Foreign:
        return np.asarray(array)[()]  # what is computed from it is NumPy's own

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def compared(ours: Readable, other: Foreign, characteristic: int, is_negated: bool) -> object:
    """Return `ours == other`, or with `is_negated`, `ours != other`."""
    is_array = isinstance(other, np.ndarray)
    if not (is_array or isinstance(other, list | tuple) or getattr(other, "is_Matrix", False)):
        return NotImplemented
    rows = other.tolist() if hasattr(other, "tolist") else other
    shape = ours.nrows(), ours.ncols()
    theirs = np.array(rows, object)
    if getattr(other, "shape", theirs.shape) != shape:
        return is_negated
    pairs = zip(ours.entries(), theirs.flat, strict=True)
    truths = (_is_same(x, y, characteristic) for x, y in pairs)
    if not is_array:
        return all(truths) != is_negated
    found = (np.fromiter(truths, bool).reshape(shape) != is_negated).view(Comparison)
    found._is_negated = is_negated
    return found


def _is_same(ours: Foreign, theirs: Foreign, characteristic: int) -> bool:
    if (
        isinstance(theirs, float)
        and theirs.is_integer()
        and (characteristic or abs(theirs) < 2**53)
    ):
        theirs = int(theirs)
    if isinstance(theirs, numbers.Rational):
        return bool(ours * int(theirs.denominator) == int(theirs.numerator))
    if isinstance(theirs, float | complex) or getattr(theirs, "is_Float", False):
        with suppress(TypeError, InputError):  # a formula has no single value
            return complex(ours) == complex(theirs)
    if not hasattr(theirs, "is_Rational"):
        return bool(ours == theirs)
    difference = to_sympy(ours) - theirs
    if characteristic:
        terms = difference.expand().as_coefficients_dict()
        return all(c % characteristic == 0 for c in terms.values())
    if difference.is_number:
        with suppress(InputError):
            node = sympy_to_node(difference, _as_fraction)
            if (value := enclose(node, {}, _BALL_BITS)).is_finite():  # so no denominator is zero
                if not value.contains(0) or is_formally_zero(node):
                    return bool(value.contains(0))
    return bool(difference.expand().equals(0))


def _as_fraction(number: Foreign) -> fmpq:
    return fmpq(*float(number).as_integer_ratio())
