"""Integers to their residues modulo many primes below 2^23, and back, by products of doubles.

An integer is a row of limbs, and its residue is that row times the powers of the base modulo p. So
many primes at once are one matrix product. The way back is Garner's, and is a product too.
"""

cimport cython
from libc.string cimport memcpy

from .entries cimport Entries, new_entries
from .float_ring cimport FloatRing
from .floats cimport ADD, SET, reduced, simd
from .integer_ring cimport LIMB_BITS, IntegerRing, cut_into_limbs, limbs_for
from .rows cimport Indices, Rows, memory_of, plain_array
from .runtime cimport index, spend

import numpy as np
from flint import fmpz_mat

cdef enum:
    WIDEST_BITS = 25        # of a FloatRing's prime, which may be the user's own
    PRIME_BITS = 23         # of the primes that we choose, on which the next two bounds rest
    REMAINDER_TERMS = 2048  # limbs below 2^19 times residues near 2^22 sum to less than 2^53
    GARNER_PRIMES = 256     # residues near 2^22 times each other sum to less than 2^53

MAX_COMBINED_PRIMES = GARNER_PRIMES

cdef IntegerRing integers = IntegerRing()


cdef int excess_bits(list primes, int most_bits) except -1:
    """Return by how many bits the largest prime exceeds those that we choose."""
    cdef int bits = int(max(primes)).bit_length() if primes else 0
    if bits > most_bits:
        raise ValueError("a prime is too large for these sums")
    return max(0, bits - PRIME_BITS)


@cython.final
cdef class Limbs:
    """The entries of an fmpz_mat, cut into limbs once, to be reduced as often as needed."""

    cdef Indices starts
    cdef Rows limbs
    cdef index count, longest

    def __init__(self, matrix):
        cdef Entries source = Entries(matrix)
        cdef index k, size
        cdef int sign
        self.count = source.rows * source.columns
        self.starts = Indices(self.count + 1)
        for k in range(self.count):
            size = limbs_for(source.bits(k // source.columns, k % source.columns), LIMB_BITS)
            self.starts.at[k + 1] = self.starts.at[k] + size
            self.longest = max(self.longest, size)
        self.limbs = Rows(1, self.starts.at[self.count])
        cdef Rows words = Rows(1, self.longest * LIMB_BITS // 64 + 2)
        for k in range(self.count):
            size = self.starts.at[k + 1] - self.starts.at[k]
            sign = source.read_signed(k // source.columns, k % source.columns, words.data,
                                      size * LIMB_BITS // 64 + 2)
            cut_into_limbs(self.limbs.floats(0) + self.starts.at[k], 1, size, LIMB_BITS, words.data,
                           sign)
            spend(100.0 + 16 * size)

    def residues(self, list primes):
        """Return balanced residues as doubles: a row for each prime, a column for each entry."""
        # Each further bit of a prime halves the terms that a sum can hold.
        cdef index terms = REMAINDER_TERMS >> excess_bits(primes, WIDEST_BITS)
        cdef index k = len(primes), i, j, first, last
        cdef Rows moduli = Rows(2, k), powers = Rows(self.longest + 1, k), sums = Rows(1, k)
        result = np.empty((k, self.count))
        cdef double* out = <double*>memory_of(result)
        cdef double* p = moduli.floats(0)
        cdef double* inverse = moduli.floats(1)
        cdef double* total = sums.floats(0)
        for j in range(k):
            p[j] = primes[j]
            inverse[j] = 1 / p[j]
            powers.floats(0)[j] = 1
        with nogil:
            for i in range(1, self.longest):
                for j in range(k):
                    powers.floats(i)[j] = reduced(powers.floats(i - 1)[j] * (1 << LIMB_BITS), p[j],
                                                  inverse[j])
            for i in range(self.count):
                first = self.starts.at[i]
                while first < self.starts.at[i + 1]:
                    last = min(first + terms - 1, self.starts.at[i + 1])
                    simd.product(1, k, last - first, self.limbs.floats(0) + first, 0,
                                 powers.floats(first - self.starts.at[i]), powers.stride, total, 0,
                                 SET if first == self.starts.at[i] else ADD, 0)
                    for j in range(k):
                        out[j * self.count + i] = total[j] = reduced(total[j], p[j], inverse[j])
                    spend((last - first + 32.0) * (k + 8))
                    first = last
        return result


@cython.final
cdef class Garner:
    """Garner's algorithm applies the Chinese remainder theorem to many columns at once.

    Find the digits in the mixed radix of the primes, then multiply them by the limbs of the radix
    products. The integer with the digits d_i is d_0 + d_1 p_0 + d_2 p_0 p_1 + ..., and no |d_i| is
    much above p_i / 2.
    """

    def __init__(self, list primes):
        cdef index k = len(primes), i, j
        cdef double* row
        cdef FloatRing ring
        if not 0 < k <= GARNER_PRIMES:
            raise ValueError("too many primes, or none")
        excess_bits(primes, PRIME_BITS)
        radices = [1]
        for prime in primes[:k - 1]:
            radices.append(radices[len(radices) - 1] * prime)
        self.k, self.weights = k, Rows(k, k + 1)
        self.radix_limbs = integers.vector(fmpz_mat([radices]))
        for i in range(k):
            # digit_i = (residue_i - sum of digit_j radix_j) / radix_i; the last entry is the prime.
            ring, row = FloatRing(primes[i]), self.weights.floats(i)
            row[0], row[k] = 1, ring.p
            for j in range(i):
                row[j + 1] = reduced(row[j] * self.weights.floats(j)[k], ring.p, ring.inverse)
            ring.invert(self.weights.at(i, i), self.weights.at(i, i))
            for j in range(i):
                row[j] = reduced(-row[j] * row[i], ring.p, ring.inverse)

    def combine(self, residues, index rows=1):
        """Return for each column of `residues` the integer of least size that has them.

        The array has a row for each prime, and entries below 2^52. The integers fill an fmpz_mat of
        `rows` rows, in reading order.
        """
        if residues.shape[0] != self.k or residues.shape[1] % rows:
            raise ValueError("one row for each prime")
        cdef index total = residues.shape[1], i
        cdef Rows digits = Rows(self.k + 1, total, 1, False)
        cdef Entries target = new_entries(rows, total // rows)
        residues = plain_array(residues, np.float64)
        cdef const double* source = <double*>memory_of(residues)
        for i in range(self.k):
            memcpy(digits.row(i), source + i * total, total * sizeof(double))
        self.to_digits(digits, 0, total)
        self.store(target, digits, self.k)
        return target.matrix

    cdef void to_digits(self, Rows digits, index first, index count) noexcept nogil:
        """Turn `count` columns of residues below 2^52 into digits. Row k is scratch space."""
        cdef double* digit
        cdef double* scratch = digits.floats(self.k) + first
        cdef index i
        for i in range(self.k):
            digit = digits.floats(i) + first
            simd.reduce(digit, count, self.prime(i))
            simd.product(1, count, i + 1, self.weights.floats(i), 0, digits.floats(0) + first,
                         digits.stride, scratch, 0, SET, self.prime(i))
            memcpy(digit, scratch, count * sizeof(double))

    cdef int store(self, Entries target, Rows digits, index used) except -1:
        """Fill a matrix, in reading order, with the integers that have these `used` digits."""
        cdef index columns = target.columns, i
        cdef index height = min(self.radix_limbs.count, limbs_for(PRIME_BITS * used, LIMB_BITS))
        cdef Rows limbs = Rows(height + integers.headroom, columns)
        for i in range(target.rows if columns else 0):
            limbs.clear(height, integers.headroom)
            integers.product(height, columns, used, self.radix_limbs.data, self.radix_limbs.stride,
                             digits.at(0, i * columns), digits.stride, limbs.data, limbs.stride,
                             SET)
            integers.store(target, i, limbs.data, limbs.stride,
                           integers.settle(limbs, 0, limbs.count))
        return 0
