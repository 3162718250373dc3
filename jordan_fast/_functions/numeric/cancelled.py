"""An entry of C f(A) B may cancel to zero for every f, as a symmetry of the model makes it do.

A ball shows such a zero only once it is narrower than the least double, at over a thousand bits.
But by Cayley and Hamilton, the entry is zero if that of C A^k B is for each k below n.
"""

from __future__ import annotations

import numpy as np
from flint import fmpq_mat, fmpz_mat, nmod_mat

from jordan_fast._functions.numeric.doubles import Mask
from jordan_fast._functions.numeric.enclosures import Sides
from jordan_fast._kernels import conversion
from jordan_fast._linalg.exact_gauss_jordan import array_of
from jordan_fast._linalg.exact_integers import integer_product
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.types import Matrix
from jordan_fast._runtime.time_limits import stoppable

_SHIFT = 123_456_789  # any number that is seldom an eigenvalue modulo the prime
_MOST_BITS = 2**16  # in a column of the last rows C A^k; past it, the balls cost less


def cancelled(matrix: Matrix, sides: Sides | None, suspects: Mask) -> Mask:
    """Mark those of the suspects that are proved zero in every C A^k B. Some may be missed."""
    nothing = np.zeros_like(suspects)
    if not isinstance(matrix, fmpq_mat) or not suspects.any():
        return nothing
    left, right = (matrix**0,) * 2 if sides is None else (sides.left, sides.right)
    assert isinstance(left, fmpq_mat) and isinstance(right, fmpq_mat)
    C, A, B = (each.numer_denom()[0] for each in (left, matrix, right))
    prime = next(iter(descending_primes()))
    try:  # one value of the transfer function clears the entries that are merely small
        solved = nmod_mat(A - A**0 * _SHIFT, prime).solve(nmod_mat(B, prime))
    except ZeroDivisionError:
        return nothing
    likely = suspects & (array_of(nmod_mat(C, prime) * solved) == 0)
    if likely.any(axis=1).sum() <= likely.any(axis=0).sum():
        return _always_zero(C, A, B, likely)
    return _always_zero(B.transpose(), A.transpose(), C.transpose(), likely.T).T


def _always_zero(C: fmpz_mat, A: fmpz_mat, B: fmpz_mat, likely: Mask) -> Mask:
    """Keep the marks where every C A^k B is zero, if their rows are few enough to follow."""
    n, zeros = A.nrows(), likely.copy()
    down, across = (np.flatnonzero(likely.any(axis=axis)).tolist() for axis in (1, 0))
    if not 0 < len(down) * n * (conversion.most_bits(A) + n.bit_length()) <= _MOST_BITS:
        return np.zeros_like(likely)
    rows = conversion.take_rows(C, down)
    columns = conversion.take_rows(B.transpose(), across).transpose()
    for _ in stoppable(range(n)):
        values = integer_product(rows, columns).tolist()
        zeros[np.ix_(down, across)] &= np.array([[x == 0 for x in row] for row in values])
        rows = integer_product(rows, A)
    return zeros
