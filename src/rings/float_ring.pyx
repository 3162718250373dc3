"""The fastest ring: residues modulo a small prime, in doubles.

A double holds every integer up to 2^53, and processors multiply doubles faster than integers. So
many products of residues are summed exactly, and reduced once.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from .entries cimport Entries
from .floats cimport float_product, reduced, simd
from .runtime cimport spend, word

import numpy as np

cdef enum:
    SHORT_DIVISOR = 8

MAX_FLOAT_PRIME = 1 << 25  # up to here at least 31 products fit in a double


@cython.final
cdef class FloatRing(Ring):
    """The integers modulo a prime below 2^25, as doubles of size at most p/2 + 2."""

    def __init__(self, int64_t prime):
        if not 2 <= prime < MAX_FLOAT_PRIME:
            raise ValueError(f"{prime} does not fit a FloatRing")
        self.width = 1
        self.random_state = prime
        self.p = prime
        self.inverse = 1.0 / prime
        # depth (p/2 + 2)^2 + 2 p <= 2^53; the cap keeps quotients by a tiny p below 2^51.
        self.depth = <index>min((2.0 ** 53 - 2 * self.p) / (self.p / 2 + 2) ** 2, 2.0 ** 24)
        self.sum_width, self.sum_depth = 1, self.depth
        self.minus_one = self.rows(1, 1)
        self.set_integer(self.minus_one.data, -1)

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        return float_product(m, n, k, <const double*>a, lda, <const double*>b, ldb, <double*>c,
                             ldc, mode, self.p, self.depth)

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        cdef int a = <int>self.p, b = <int>(<const double*>x)[0], s = 0, t = 1, quotient
        if b < 0:
            b += a
        while b:
            quotient = a // b
            a, b, s, t = b, a - quotient * b, t, s - quotient * t
        (<double*>result)[0] = reduced(s, self.p, self.inverse)
        return 0

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        (<double*>result)[0] = reduced(value, self.p, self.inverse)
        return 0

    cdef int negate(self, word* x, index length) except -1 nogil:
        cdef index j
        for j in range(length):
            (<double*>x)[j] = 0.0 - (<double*>x)[j]  # never -0.0
        return 0

    cdef int divide(self, word* a, index length, const word* f, index degree) except -1 nogil:
        if degree > SHORT_DIVISOR:
            return Ring.divide(self, a, length, f, degree)
        if degree == 1 and length > 8:
            divide_by_linear(<double*>a, length, -(<const double*>f)[0], self.p, self.inverse)
            return 0
        cdef double* x = <double*>a
        cdef const double* divisor = <const double*>f
        cdef double p = self.p, inverse = self.inverse, total
        cdef index i, j
        for i in range(length - 1, -1, -1):
            total = x[i]
            # At most SHORT_DIVISOR products, and depth is at least 31.
            for j in range(max(0, i + degree - length + 1), min(degree, i + 1)):
                total -= divisor[j] * x[i + degree - j]
            x[i] = reduced(total, p, inverse)
        return 0

    cdef int scatter(self, word* sums, const int32_t* positions, const word* values, index count,
                     const word* scalar) except -1 nogil:
        cdef double factor = (<const double*>scalar)[0]
        cdef index k
        for k in range(count):  # the caller reduces a sum once it has `depth` products
            (<double*>sums)[positions[k]] -= factor * (<const double*>values)[k]
        return spend(8.0 * count + 200)

    cdef int take_sum(self, word* x, word* total) except -1 nogil:
        cdef double value = reduced((<double*>total)[0], self.p, self.inverse)
        (<double*>x)[0], (<double*>total)[0] = value, 0
        return value != 0

    def images(self, Rows rows):
        """Return the prime, with its residues of the one row."""
        return [(int(self.p), residue_array(rows)[0])]

    def pack(self, values):
        """Return rows from an array of integers."""
        return self.pack_wide(values, 1)

    cdef Rows pack_wide(self, values, index width):
        """Pack each `width` consecutive integers as one element."""
        cdef Rows rows = Rows.__new__(Rows, values.shape[0], values.shape[1] // width, width)
        # Doubles are residues already, or at least small enough for `reduce`.
        rows.view(np.float64)[:] = values if values.dtype == np.float64 else values % int(self.p)
        simd.reduce(rows.floats(0), rows.count * rows.stride * width, self.p)
        return rows

    cdef int load(self, word* x, Entries source, index i) except -1 nogil:
        cdef index j
        cdef word value
        for j in range(source.columns):
            if source.bits(i, j) > 52:
                raise ValueError("an entry does not fit a double")
            source.read(i, j, &value, 1)
            (<double*>x)[j] = <int64_t>value
        simd.reduce(<double*>x, source.columns, self.p)
        return 0

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        cdef index j
        cdef int64_t value, p = <int64_t>self.p
        for j in range(target.columns):
            value = <int64_t>(<const double*>x)[j]
            value += p & (value >> 63)
            target.write(i, j, <word*>&value, 1)
        return 0


cdef void divide_by_linear(double* x, index length, double root, double p,
                           double inverse) noexcept nogil:
    """Divide by x - root, four steps of Horner's rule from each reduction: at most 4 products."""
    cdef double second = reduced(root * root, p, inverse)
    cdef double third = reduced(second * root, p, inverse)
    cdef double fourth = reduced(second * second, p, inverse), last = 0, a, b, c
    while length >= 4:
        length -= 4
        a, b, c = x[length + 3], x[length + 2], x[length + 1]
        x[length + 3] = reduced(a + root * last, p, inverse)
        x[length + 2] = reduced(b + root * a + second * last, p, inverse)
        x[length + 1] = reduced(c + root * b + second * a + third * last, p, inverse)
        last = reduced(x[length] + root * c + second * b + third * a + fourth * last, p, inverse)
        x[length] = last
    while length:
        length -= 1
        x[length] = last = reduced(x[length] + root * last, p, inverse)


def residue_array(Rows rows):
    """Return rows of a FloatRing or an ExtensionRing, as a new int32 array."""
    return rows.view(np.float64).astype(np.int32)
