# Primes too large for doubles: one 64-bit word, or as many as it takes.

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

cdef enum:
    WORD_COST = 16  # a product of words, in products of doubles


cdef word inverse_of_word(word x, word p) noexcept nogil:
    """Euclid's cofactors alternate in sign and stay below p, so their sizes are enough."""
    cdef word a = p, s = 0, t = 1, quotient
    cdef bint negative = True
    while x:
        quotient = a // x
        a, x, s, t, negative = x, a - quotient * x, t, s + quotient * t, not negative
    return p - s if negative else s


@cython.final
cdef class WordRing(Ring):
    """Integers modulo a prime above 2^25, in Montgomery's form x R."""

    cdef object prime
    cdef jf_montgomery context
    cdef Rows constants  # p, R^2 and 1 as plain integers
    cdef Rows sums

    def __init__(self, prime):
        self.prime = prime
        self.width = (prime.bit_length() + 63) // 64
        self.random_state = prime % 2 ** 64
        r_squared = (1 << <object>(128 * (self.width + 1))) % prime
        self.constants = self.rows(3, 1)
        for i, value in enumerate((prime, r_squared, 1)):
            self.write(self.constants.row(i), value)
        self.sums = Rows(1, JF_SUM_COLUMNS * (2 * self.width + 2))
        self.context = jf_montgomery(self.width, self.constants.row(0),
                                     pow(-prime, -1, 2 ** 64), self.sums.data)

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
        while left < n:
            columns = min(n - left, <index>JF_SUM_COLUMNS)
            top = 0
            while top < m:
                rows = min(m - top, <index>PANEL)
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
        result[0] = value
        return self.scale(result, self.constants.row(1), 1)

    cpdef Rows pack(self, values):
        cdef Rows rows = self.rows(values.shape[0], values.shape[1])
        cdef index i, j
        for i in range(rows.count):
            for j, value in enumerate(values[i].tolist()):
                self.write(rows.at(i, j), value % self.prime)
            self.scale(rows.row(i), self.constants.row(1), rows.length)
        return rows

    cdef list unpack(self, Rows rows, index first, index count, index length):
        cdef Rows plain = self.rows(1, length)
        self.add_multiple(plain.data, self.constants.row(2), rows.row(first), length, SET)
        return [self.read(plain.at(0, j)) for j in range(length)]


def prime_ring(prime):
    """The fastest ring for the integers modulo `prime`."""
    return FloatRing(prime) if prime < MAX_FLOAT_PRIME else WordRing(prime)
