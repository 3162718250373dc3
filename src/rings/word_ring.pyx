"""A prime that is too large for doubles takes one 64-bit word, or as many as it needs."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .entries cimport Entries
from .floats cimport SET, SUBTRACT
from .ring cimport Ring
from .rows cimport Rows
from .runtime cimport index, spend, word

import numpy as np

from jordan_fast._kernels.float_ring import MAX_FLOAT_PRIME, FloatRing

cdef extern from "montgomery.h" nogil:
    enum:
        JF_SUM_COLUMNS

    ctypedef struct jf_montgomery:
        index words
        const word* p
        word minus_inverse
        word* sums

    void jf_montgomery_product(const jf_montgomery* ring, index m, index n, index k,
                               const word* a, index lda, const word* b, index ldb, word* c,
                               index ldc, int mode)
    void jf_add_multiple(word* total, index length, word x, const word* y, index w)

cdef enum:
    PIECE_ROWS = 32
    WORD_COST = 16  # a product of words, in products of doubles


cdef word inverse_of_word(word x, word p) noexcept nogil:
    """Invert x modulo p.

    Euclid's cofactors alternate in sign and stay below p, so sizes are enough.
    """
    cdef word a = p, s = 0, t = 1, quotient
    cdef bint negative = True
    while x:
        quotient = a // x
        a, x, s, t, negative = x, a - quotient * x, t, s + quotient * t, not negative
    return p - s if negative else s


@cython.final
cdef class WordRing(Ring):
    """The integers modulo a prime above 2^25, in Montgomery's form: x is held as x R."""

    cdef object prime
    cdef jf_montgomery context
    cdef Rows constants  # p, R^2 and 1 as plain integers
    cdef Rows sums, plain

    def __init__(self, prime, seed=0):
        self.prime = prime
        self.width = (prime.bit_length() + 63) // 64
        self.sum_width, self.sum_depth = self.width, 1LL << 62
        self.random_state = (prime + seed) % 2 ** 64
        r_squared = (1 << <object>(128 * (self.width + 1))) % prime
        self.constants = self.rows(3, 1)
        for i, value in enumerate((prime, r_squared, 1)):
            self.write(self.constants.row(i), value)
        self.sums = Rows(1, JF_SUM_COLUMNS * (2 * self.width + 2))
        self.context = jf_montgomery(self.width, self.constants.row(0),
                                     pow(-prime, -1, 2 ** 64), self.sums.data)
        self.plain, self.minus_one = Rows(1, self.width + 1), self.rows(1, 1)
        self.set_integer(self.minus_one.data, -1)

    cdef int write(self, word* to, value) except -1:
        cdef bytes data
        if self.width == 1:
            to[0] = value
        else:
            data = value.to_bytes(8 * self.width, "little")
            memcpy(to, <char*>data, len(data))
        return 0

    cdef object read(self, const word* x):
        if self.width == 1:
            return x[0]
        return int.from_bytes((<const char*>x)[:8 * self.width], "little")

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        cdef index top, left, rows, columns, w = self.width
        # In pieces, so that even a product of huge residues can be interrupted.
        left = 0
        while left < n and k:
            columns = min(n - left, <index>JF_SUM_COLUMNS)
            top = 0
            while top < m:
                rows = min(m - top, <index>PIECE_ROWS)
                jf_montgomery_product(&self.context, rows, columns, k, a + top * lda * w, lda,
                                      b + left * w, ldb, c + (top * ldc + left) * w, ldc, mode)
                spend(<double>rows * columns * (k + 8) * w * w * WORD_COST)
                top += rows
            left += columns
        return 0

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        if self.width > 1:
            with gil:
                self.write(result, pow(self.read(x), -1, self.prime))
        else:
            result[0] = inverse_of_word(x[0], self.context.p[0])
        # That is 1 / (x R), and each product by R^2 brings one R.
        self.scale(result, self.constants.row(1), 1)
        return self.scale(result, self.constants.row(1), 1)

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        self.clear(result, 1)
        if value < 0:
            return self.add_multiple(result, self.constants.row(2), self.constants.row(1), 1,
                                     SUBTRACT)
        result[0] = value
        return self.scale(result, self.constants.row(1), 1)

    cdef int load(self, word* x, Entries source, index i) except -1 nogil:
        cdef index w = self.width, j
        for j in range(source.columns):
            source.read(i, j, self.plain.data, w + 1)
            if self.plain.data[w]:  # negative
                jf_add_multiple(self.plain.data, w, 1, self.context.p, w)
            self.copy(x + j * w, self.plain.data, 1)
        return self.scale(x, self.constants.row(1), source.columns)

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        cdef index w = self.width, j
        self.plain.data[w] = 0
        for j in range(target.columns):
            self.add_multiple(self.plain.data, self.constants.row(2), x + j * w, 1, SET)
            target.write(i, j, self.plain.data, w + 1)
        return 0

    def images(self, Rows rows):
        """Return the prime, with its residues of the one row."""
        return [(self.prime, np.array([int(x) for x in self.to_integers(rows).entries()], object))]


def prime_ring(prime, seed=0):
    """Return the fastest ring for the integers modulo `prime`."""
    cdef Ring ring = FloatRing(prime) if prime < MAX_FLOAT_PRIME else WordRing(prime)
    ring.random_state = (prime + seed) % 2**64
    return ring
