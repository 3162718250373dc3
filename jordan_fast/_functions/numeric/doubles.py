"""Balls become doubles here, once they are narrow enough."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._expressions import roots
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.float_range import warn_of_overflow
from jordan_fast._runtime.limits import MAX_BALL_BITS
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Mask = NDArray[np.bool_]
Values = NDArray[np.complex128]

_GOOD_BITS = 56
_BALLS_AT_ONCE = 2**12
_WAY_OUT = "the closed forms of expm, matrix_power and matrix_function are exact"
_UNDERFLOW = arb((1, -1080))  # no double can tell a smaller error from none


def reachable(matrix: Operator) -> Mask:
    """Mark the entries of f(A) that may be nonzero, row by row.

    Balls could show the zeros only at great cost.
    """
    entries, arcs = matrix.sparse_entries(), np.zeros((matrix.n, matrix.n), bool)
    arcs[entries.rows, entries.columns] = True
    return _closure(arcs).ravel()


def reachable_parts(real: Mask, imaginary: Mask) -> tuple[Mask, Mask]:
    """Mark the parts that may be nonzero in a real power series of a matrix with such parts.

    A path is imaginary if an odd number of its arcs are, as in exp(i H) for a bipartite H.
    """
    if not imaginary.any():
        return _closure(real), imaginary
    n, reach = len(real), _closure(np.block([[real, imaginary], [imaginary, real]]))
    return reach[:n, :n], reach[:n, n:]


def _closure(arcs: Mask) -> Mask:
    reach = arcs | np.eye(len(arcs), dtype=bool)
    for k in range(len(arcs)):
        checkpoint()
        reach[reach[:, k]] |= reach[k]
    return reach


def precisions_up_to(most: int) -> Iterator[int]:
    """Yield rising precisions, for a route that then gives way to another."""
    return takewhile(lambda bits: bits <= most, roots.precisions())


def all_precisions() -> Iterator[int]:
    """Yield rising precisions, and raise LimitError after the last."""
    yield from precisions_up_to(MAX_BALL_BITS)
    raise LimitError(
        f"the answer cannot be rounded with {MAX_BALL_BITS:,} bits, the limit. Scale a "
        "matrix whose entries are huge, and simplify entries that hide a zero, as "
        "log(4) - 2*log(2) does"
    )


def doubles(balls: Sequence[arb]) -> list[float] | None:
    """Round python-flint's own balls to doubles, or return None if any is too wide."""
    if any(x.rel_accuracy_bits() < _GOOD_BITS and not x.abs_upper() < _UNDERFLOW for x in balls):
        return None
    values = [float(x) + 0.0 for x in balls]
    # An underflow gets no warning: every stiff system decays to 0, and that is the nearest double.
    if math.inf in values or -math.inf in values:
        warn_of_overflow(_WAY_OUT)
    return values


def rounded_parts(
    balls: Sequence[arb | acb] | NDArray[np.object_], parts: tuple[Mask, Mask]
) -> Values | None:
    """Round the marked real and imaginary parts of some balls. The others are known to be zero."""
    found = np.zeros(len(balls), complex)
    for name, mask in zip(("real", "imag"), parts, strict=True):
        marked = np.flatnonzero(mask)
        for start in stoppable(range(0, len(marked), _BALLS_AT_ONCE)):
            places = marked[start : start + _BALLS_AT_ONCE]
            values = doubles([getattr(balls[k], name) for k in places.tolist()])
            if values is None:
                return None
            getattr(found, name)[places] = values
    return found
