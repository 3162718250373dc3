"""A sparse LU modulo a tiny prime solves for many dense right-hand sides in one sweep.

`SparseLU.solve` takes one side at a time, and keeps a heap so as to skip its zeros. A challenge has
none to skip, and over GF(2) twenty are needed. Here each entry of L and U is read once for all.
"""

from libc.stdint cimport uint8_t, uint16_t

from .columns cimport Columns
from .float_ring cimport FloatRing
from .rows cimport memory_of
from .runtime cimport index, spend
from .sparse_lu cimport SparseLU

import numpy as np

BYTE_PRIMES_BELOW = 32


cdef inline void add_multiple(uint8_t* y, uint16_t scalar, const uint8_t* x, index count,
                              uint16_t p) noexcept nogil:
    # A total is below p^2 <= 2^10, and for those the rounded reciprocal gives the exact quotient.
    cdef uint16_t reciprocal = 65535 // p + 1, total, quotient
    cdef index i
    for i in range(count):
        total = y[i] + scalar * x[i]
        quotient = <unsigned>total * reciprocal >> 16
        y[i] = total - quotient * p


cdef inline int residue(Columns columns, index k, int p) noexcept nogil:
    """Return entry k, which a FloatRing holds as a double of either sign."""
    cdef int value = <int>(<double*>columns.value(k))[0] % p
    return value + p if value < 0 else value


def solve_in_bytes(SparseLU lu not None, sides, index width):
    """Return width x k coefficients, by source, for n x k residues that lie in the LU's span."""
    cdef FloatRing ring = lu.ring
    if ring.p >= BYTE_PRIMES_BELOW or len(sides) != lu.priority.count:
        raise ValueError("the prime is too large, or the sides do not fit")
    if np.any(lu.source.array(lu.rank).astype(np.uint64) >= width):
        raise ValueError("a source has no row among the coefficients")
    cdef index count = sides.shape[1], step, last, k
    cdef int p = <int>ring.p
    work, solutions = np.array(sides, np.uint8, order="C"), np.zeros((width, count), np.uint8)
    cdef uint8_t* rows = <uint8_t*>memory_of(work)
    cdef uint8_t* unknowns = <uint8_t*>memory_of(solutions)
    cdef uint8_t* x
    cdef const index* row_of = lu.row_of.at
    cdef Columns lower = lu.lower, upper = lu.upper
    with nogil:
        for step in range(lu.rank):
            x = rows + count * row_of[step]
            for k in range(lower.start(step), lower.start(step + 1)):
                add_multiple(rows + count * lower.positions[k], p - residue(lower, k, p), x,
                             count, p)
            spend(100.0 * (1 + lower.start(step + 1) - lower.start(step)))
        for step in range(lu.rank - 1, -1, -1):
            x, last = unknowns + count * lu.source.at[step], upper.start(step + 1) - 1
            add_multiple(x, residue(upper, last, p), rows + count * row_of[step], count, p)
            for k in range(upper.start(step), last):
                add_multiple(rows + count * row_of[upper.positions[k]], p - residue(upper, k, p), x,
                             count, p)
            spend(100.0 * (1 + last - upper.start(step)))
    return solutions
