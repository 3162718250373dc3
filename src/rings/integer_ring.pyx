"""Exact integers of any size are held as signed limbs in doubles.

A vector takes one row for each limb, least significant first. Multiplying it by a matrix of small
integers is then a plain product of doubles, followed by carries.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport free, malloc

from .entries cimport Entries
from .floats cimport float_product, simd
from .rows cimport Rows
from .runtime cimport reserve, spend

cdef extern from *:
    ctypedef long long wide "__int128"

import numpy as np

SHORT_LIMB_BITS = LIMB_BITS
# A sum of this many products of two short limbs, plus a row of A times limbs, stays below 2^53.
MAX_LIMB_TERMS = 1 << 14


cdef index limbs_for(index size, index bits) noexcept nogil:
    """Count the limbs for an integer. Balanced ones reach a little short, hence two spare bits."""
    return (size + 1) // bits + 1


cdef void cut_into_limbs(double* limbs, index stride, index count, index bits,
                         const word* words, int sign) noexcept nogil:
    """Cut an integer into limbs, from its sign and count * bits // 64 + 2 words of its size."""
    cdef int64_t carry = 0, limb, base = 1LL << bits
    cdef index i, at, shift
    for i in range(count):
        at, shift = (i * bits) >> 6, (i * bits) & 63
        limb = carry + <int64_t>(
            (words[at] >> shift | (words[at + 1] << 1) << (63 - shift)) & (base - 1))
        carry = limb >= base // 2
        limbs[i * stride] = sign * (limb - carry * base)


cdef inline index words_for(index count, index bits) noexcept nogil:
    """Count the words that `join_limbs` writes for so many limbs."""
    return count * bits // 64 + 2


cdef inline index join_limbs(word* words, const double* limbs, index stride, index count,
                             index bits) noexcept nogil:
    """Join limbs below 2^52 into an absolute value. Return its words, negated if it is negative.

    Zero has one word. No branch depends on the sign, since half of them would be mispredicted.
    """
    cdef wide pending = 0  # below 2^(53 + shift) in size, and shift < 64
    cdef index i, shift = 0, size = 0, used = 1
    for i in range(count):
        pending += <wide><int64_t>limbs[i * stride] * (<wide>1 << shift)
        shift += bits
        if shift >= 64:
            words[size] = <word>pending
            pending >>= 64
            size += 1
            shift -= 64
    words[size], words[size + 1] = <word>pending, <word>(pending >> 64)
    cdef index sign = <index>(pending >> 127)  # -1 or 0
    cdef word carry = sign & 1
    for i in range(size + 2):
        words[i] = (words[i] ^ sign) + carry
        carry &= words[i] == 0
        used = i + 1 if words[i] else used
    return (used ^ sign) - sign


@cython.final
cdef class IntegerRing(Ring):
    """The integers, in limbs of `bits` bits. Its callers must keep every sum below 2^53.

    This ring alone has no scratch space, so threads may share it.
    """

    def __init__(self, index bits=LIMB_BITS):
        if not LIMB_BITS <= bits <= 51:
            raise ValueError("such limbs do not fit a double")
        self.width, self.bits = 1, bits
        self.headroom = 2 if bits < 27 else 1  # the further limbs that a sum below 2^53 reaches

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        return float_product(m, n, k, <const double*>a, lda, <const double*>b, ldb, <double*>c,
                             ldc, mode, 0, k)

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        (<double*>result)[0] = value
        return 0

    def pack(self, values):
        """Return rows from an array of integers, each of which must fit one double."""
        cdef Rows rows = self.rows(values.shape[0], values.shape[1])
        rows.view(np.float64)[:] = values
        return rows

    cpdef Rows vector(self, matrix):
        cdef Entries source = Entries(matrix)
        cdef index count = limbs_for(source.most_bits(), self.bits), i, j
        cdef Rows rows = self.rows(count, source.rows * source.columns)
        cdef Rows words = self.rows(1, words_for(count, self.bits))
        cdef int sign
        for i in range(source.rows):
            for j in range(source.columns):
                sign = source.read_signed(i, j, words.data, words.length)
                cut_into_limbs(<double*>rows.at(0, i * source.columns + j), rows.stride, count,
                               self.bits, words.data, sign)
            spend((100.0 + 16 * count) * source.columns)
        return rows

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        cdef word* words = <word*>malloc(words_for(count, self.bits) * sizeof(word))
        cdef index size, j
        if words == NULL:
            raise MemoryError
        try:
            for j in range(target.columns):
                size = join_limbs(words, <const double*>x + j, stride, count, self.bits)
                if size * size > 1 or words[0] >> 62:
                    reserve(8 * max(size, -size))
                target.write_signed(i, j, words, size)
        finally:
            free(words)
        return spend((100.0 + 16 * count) * target.columns)

    cdef int store_later(self, WaitingRows rows, index i, const word* x, index stride,
                         index count) except -1 nogil:
        """Do as `store` does, but let long integers wait if they are few enough."""
        cdef index width = 1 + words_for(count, self.bits), j
        if count * self.bits < 64 or not rows.takes(width):
            return self.store(rows.target, i, x, stride, count)
        cdef word* words = rows.room(i, width)
        for j in range(rows.target.columns):
            words[j * width] = join_limbs(words + j * width + 1, <const double*>x + j, stride,
                                          count, self.bits)
        return spend(16.0 * count * rows.target.columns)

    cdef index settle(self, Rows rows, index first, index count) noexcept nogil:
        cdef index i
        for i in range(first, first + count - 1):
            simd.carry(rows.floats(i), rows.floats(i + 1), rows.length, 1LL << self.bits)
        while count and all_zero(rows.floats(first + count - 1), rows.length):
            count -= 1
        return count


cdef bint all_zero(const double* x, index length) noexcept nogil:
    cdef index j
    for j in range(length):
        if x[j] != 0:
            return False
    return True
