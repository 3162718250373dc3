"""Rational reconstruction of vectors with short entries, without a long integer.

Most generators have small numerators over a small denominator. One or two primes then determine
them, and all the arithmetic fits machine words.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t

from .entries cimport Entries, new_entries
from .rows cimport Indices, indices_of, memory_of, plain_array
from .runtime cimport index, word

import numpy as np
from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME


cdef inline int64_t times(int64_t x, int64_t y, int64_t modulus) noexcept nogil:
    """Return the residue of x y that has the least size.

    The modulus is below 2^50, so a double finds the quotient to within 1, and the difference is
    small enough to be taken modulo 2^64.
    """
    cdef int64_t quotient = <int64_t>(<double>x * <double>y / <double>modulus)
    cdef int64_t rest = <int64_t>(<word>x * <word>y - <word>quotient * <word>modulus)
    while 2 * rest > modulus:
        rest -= modulus
    while 2 * rest < -modulus:
        rest += modulus
    return rest


cdef int64_t euclid(int64_t residue, int64_t modulus, int64_t scale) noexcept nogil:
    """Return the e for which e scale and e residue are both smallest."""
    cdef int64_t a = modulus, b = residue % modulus, s = 0, t = 1
    cdef double bound = sqrt(<double>modulus * scale)
    if residue < 0:  # C's remainder has the sign of the dividend
        b += modulus
    while b >= bound:
        a, b, s, t = b, a % b, t, s - a // b * t
    return max(t, -t)


cdef inline int64_t gcd(int64_t a, int64_t b) noexcept nogil:
    while b and a != 1:
        a, b = max(b, -b), a % b
    return a


@cython.final
cdef class ShortVectors:
    """A solver for the vectors that the first one or two of some primes determine.

    Every other prime confirms each entry, and there are at least `spare` of those.
    """

    cdef Indices primes
    cdef index working
    cdef int64_t modulus, unit  # which is 0 modulo the first prime, and 1 modulo the second

    def __init__(self, list primes, index spare):
        if len(primes) <= spare or max(primes) >= MAX_FLOAT_PRIME:
            raise ValueError("too few primes, or too large ones")
        self.primes, self.working = indices_of(primes), min(2, len(primes) - spare)
        self.modulus = primes[0] * (primes[1] if self.working == 2 else 1)
        self.unit = primes[0] * pow(primes[0], -1, primes[1]) if self.working == 2 else 0

    def solve(self, list residues, index rows):
        """Return a common denominator and coprime numerators, or None if they are not short.

        There is an int32 array for each prime. Its entries go to the rows in turn.
        """
        arrays = [plain_array(array, np.int32) for array in residues]
        cdef index length = len(arrays[0]), i, j
        if [array.shape for array in arrays] != [(length,)] * self.primes.count:
            raise ValueError("one row for each prime")
        cdef Indices addresses = indices_of([<size_t>memory_of(array) for array in arrays])
        cdef const int32_t** table = <const int32_t**>addresses.at
        cdef Indices numerators = Indices(length)
        cdef int64_t denominator = 1, extra
        cdef index first = 0  # of the entries that have the final denominator
        for j in range(length):
            if not self.holds(table, j, denominator, numerators.at + j):
                extra, first = euclid(numerators.at[j], self.modulus, denominator), j
                if <double>extra * denominator > self.modulus / 4:
                    return None
                denominator *= extra
                if not self.holds(table, j, denominator, numerators.at + j):
                    return None
        for j in range(first):
            if not self.holds(table, j, denominator, numerators.at + j):
                return None
        extra = denominator
        for j in range(length):
            extra = gcd(extra, numerators.at[j])
        cdef Entries target = new_entries(rows, length // rows)
        for j in range(length if extra > 1 else 0):  # only a wrong residue leaves a common factor
            numerators.at[j] //= extra
        for i in range(rows):
            for j in range(target.columns):
                target.write(i, j, <word*>numerators.at + j * rows + i, 1)
        return denominator, target.matrix

    cdef bint holds(self, const int32_t** table, index j, int64_t denominator,
                    index* numerator) noexcept:
        """Write the numerator of entry j, and tell whether the other primes agree."""
        cdef int64_t value = table[0][j]
        cdef index k
        if self.working == 2:
            value += times(table[1][j] - value, self.unit, self.modulus)
        numerator[0] = times(value, denominator, self.modulus)
        for k in range(self.working, self.primes.count):
            if (times(table[k][j], denominator % self.primes.at[k], self.primes.at[k])
                    - numerator[0]) % self.primes.at[k]:
                return False
        return True
