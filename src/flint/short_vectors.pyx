"""Rational reconstruction of a vector whose denominator is known, but for small factors.

That is so for most generators. Either the whole denominator is small, or the vector shares most of
it with the one before. Times the right denominator, every entry has zeros for its last digits in
the mixed radix of the primes. If one has not, its leading digits show the factor that is missing.
So no long integer is made until the vector is known.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int32_t, int64_t

from .entries cimport Entries, new_entries
from .floats cimport reduced
from .remainders cimport Garner
from .rows cimport Indices, Rows, indices_of, memory_of, plain_array
from .runtime cimport index, spend

import numpy as np

cdef index STRETCH = 64  # entries that are tried at once; a failure mostly shows in the first
cdef int64_t ONE = 1LL << 61  # the denominator to which a fraction is rounded
cdef int64_t LARGEST_FACTOR = 1 << 25  # whose convergent the 53 bits of a double still show


@cython.final
cdef class ShortVectors:
    """A solver for vectors modulo the primes of `garner`, of which the last `spare` only confirm.

    The product of the other primes is called W.
    """

    cdef Garner garner
    cdef index working
    cdef double working_bits
    cdef Rows multiple  # the residues of the denominator so far
    cdef Rows digits    # of the entries times that, a row for each prime

    def __init__(self, Garner garner not None, index spare):
        if not 0 < spare < garner.k:
            raise ValueError("too few primes")
        self.garner, self.working, self.multiple = garner, garner.k - spare, Rows(1, garner.k)
        for i in range(self.working):
            self.working_bits += log2(garner.prime(i))

    def solve(self, list residues, index rows, denominator):
        """Return a multiple of `denominator` and the vector times it, or None if that is not short.

        There is an int32 array for each prime. Its entries go to the rows in turn.
        """
        arrays = [plain_array(array, np.int32) for array in residues]
        cdef index k = self.garner.k, length = len(arrays[0]) if arrays else 0
        cdef index first = 0, stale = 0, j
        # A try costs more the more primes there are. Where each entry brings a factor, as in a
        # geometric series, the caller's sample is the quicker way.
        cdef index tries = 2 + 100 // k
        cdef int64_t factor
        if len(arrays) != k or any([len(array) != length for array in arrays]):
            raise ValueError("one row for each prime")
        if rows < 1 or length % rows:
            raise ValueError("the entries do not fill the rows")
        cdef Indices addresses = indices_of([<size_t>memory_of(array) for array in arrays])
        cdef const int32_t** table = <const int32_t**>addresses.at
        if self.digits is None or self.digits.length != length:
            self.digits = Rows(k + 1, length, 1, False)
        self.set_multiple(denominator)
        # The entries before `stale` were worked out with a smaller denominator, and come again.
        while first < length:
            j = self.first_long_entry(table, rows, first, min(first + STRETCH, length))
            if j < 0:
                first += STRETCH
                continue
            factor, stale, tries = self.missing_factor(j), first, tries - 1
            denominator *= factor
            if factor < 2 or tries < 0 or denominator.bit_length() > self.working_bits:
                return None
            self.set_multiple(denominator)
        if stale and self.first_long_entry(table, rows, 0, stale) >= 0:
            return None
        cdef Entries target = new_entries(rows, length // rows)
        self.garner.store(target, self.digits, self.digits_in_use())
        return denominator, target.matrix

    cdef int set_multiple(self, denominator) except -1:
        cdef index i
        for i in range(self.garner.k):
            self.multiple.floats(0)[i] = denominator % <int64_t>self.garner.prime(i)
        return 0

    cdef index first_long_entry(self, const int32_t** table, index rows, index first,
                                index stop) except -2:
        """Work out these columns of `digits`. Return the first that exceeds W / 2, or else -1."""
        cdef index columns = self.digits.length // rows, i, j
        cdef double multiple
        cdef double* digit
        for i in range(self.garner.k):
            multiple, digit = self.multiple.floats(0)[i], self.digits.floats(i)
            if rows == 1:
                for j in range(first, stop):
                    digit[j] = multiple * table[i][j]  # below 2^46
            else:
                for j in range(first, stop):
                    digit[j] = multiple * table[i][j % columns * rows + j // columns]
        self.garner.to_digits(self.digits, first, stop - first)
        spend((stop - first) * self.garner.k * (self.garner.k + 32.0))
        for i in range(self.working, self.garner.k):
            digit = self.digits.floats(i)
            for j in range(first, stop):
                if digit[j] != 0:
                    return j
        return -1

    cdef int64_t missing_factor(self, index j) noexcept:
        """Return the small e that makes entry j short, or 0 if there is none.

        The entry is x + t W modulo W p, for the first spare prime p. If e x - a W is short, then
        a / e is a convergent of x / W, and p divides e t + a.
        """
        cdef double fraction = 0, p = self.garner.prime(self.working)
        cdef double t = self.digits.floats(self.working)[j]
        cdef index i
        for i in range(self.working):
            fraction = (fraction + self.digits.floats(i)[j]) / self.garner.prime(i)
        if fraction < 0:
            fraction, t = -fraction, -t
        cdef int64_t larger = ONE, smaller = <int64_t>(fraction * ONE), quotient
        cdef int64_t a = 0, e = 1, last_a = 1, last_e = 0
        while smaller and (quotient := larger // smaller) <= LARGEST_FACTOR // e:
            larger, smaller = smaller, larger - quotient * smaller
            a, e, last_a, last_e = quotient * a + last_a, quotient * e + last_e, a, e
            if reduced(e * t + a, p, 1 / p) == 0:  # below 2^48
                return e
        return 0

    cdef index digits_in_use(self) noexcept:
        cdef index used, j
        for used in range(self.working, 1, -1):
            for j in range(self.digits.length):
                if self.digits.floats(used - 1)[j] != 0:
                    return used
        return 1
