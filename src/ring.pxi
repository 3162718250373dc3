# The arithmetic that the steps are written against, and its fastest case.

from libc.stdint cimport int64_t

cdef enum:
    FLOAT_PRIME_BITS = 25  # up to here at least 31 products fit in a double
    SHORT_DIVISOR = 8

MAX_FLOAT_PRIME = 1 << FLOAT_PRIME_BITS


cdef class Ring:
    """Elements of `width` words. A ring has scratch space, so it serves one thread at a time."""

    cdef index width
    cdef index headroom  # rows by which `settle` can lengthen a vector
    cdef uint64_t random_state

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        """c = a b (SET), c + a b (ADD) or c - a b (SUBTRACT). c may be b when m = k = 1."""
        raise NotImplementedError

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        raise NotImplementedError

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        """For 0 <= value < 2^24."""
        raise NotImplementedError

    cpdef Rows pack(self, values):
        """Rows from a two-dimensional array of integers."""
        raise NotImplementedError

    cdef list unpack(self, Rows rows, index first, index count, index length):
        """As Python integers, `length` elements of the vector held in `count` rows."""
        raise NotImplementedError

    cpdef Rows vector(self, values):
        """The rows that hold one vector of integers."""
        return self.pack(np.array([values], object))

    cdef index settle(self, Rows rows, index first, index count) noexcept nogil:
        """Normalize the vector held in `count` rows; return how many it needs, 0 if it is zero."""
        return count and self.trimmed(rows.row(first), rows.length) > 0

    cdef int randomize(self, word* x, index length) except -1 nogil:
        cdef index j
        for j in range(length):
            self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
            self.set_integer(x + j * self.width, self.random_state >> 42)
        return 0

    cdef int divide(self, word* a, index length, const word* f, index degree) except -1 nogil:
        """Divide by monic f in place: a[:degree] is the remainder, the rest the quotient."""
        cdef index top
        for top in range(length - 1, degree - 1, -1):
            self.add_multiple(a + (top - degree) * self.width, a + top * self.width, f, degree,
                              SUBTRACT)
        return 0

    cdef inline int add_multiple(self, word* y, const word* scalar, const word* x, index length,
                                 int mode) except -1 nogil:
        return self.product(1, length, 1, scalar, 1, x, length, y, length, mode)

    cdef inline int scale(self, word* x, const word* scalar, index length) except -1 nogil:
        return self.add_multiple(x, scalar, x, length, SET)

    cdef inline index trimmed(self, const word* x, index length) noexcept nogil:
        """The length of x without its trailing zeros."""
        cdef index words = length * self.width
        while words and x[words - 1] == 0:
            words -= 1
        return words if self.width == 1 else (words + self.width - 1) // self.width

    cdef inline void copy(self, word* to, const word* source, index length) noexcept nogil:
        if length == 1 and self.width == 1:
            to[0] = source[0]
        else:
            memcpy(to, source, length * self.width * sizeof(word))

    cdef inline void clear(self, word* x, index length) noexcept nogil:
        memset(x, 0, length * self.width * sizeof(word))

    cdef inline Rows rows(self, index count, index length):
        return Rows.__new__(Rows, count, length, self.width)

    def tolist(self, Rows rows):
        return [self.unpack(rows, i, 1, rows.length) for i in range(rows.count)]

    def multiply(self, Rows a, Rows b):
        """The matrix product, as the steps compute it."""
        if a.length != b.count:
            raise ValueError("the shapes do not match")
        cdef Rows c = self.rows(a.count, b.length)
        with nogil:
            self.product(a.count, b.length, a.length, a.data, a.stride, b.data, b.stride,
                         c.data, c.stride, SET)
        return c


@cython.final
cdef class FloatRing(Ring):
    """Integers modulo a prime below 2^25, as doubles of size at most p/2 + 2."""

    cdef double p, inverse
    cdef readonly index depth

    def __init__(self, int64_t prime):
        if not 2 <= prime < MAX_FLOAT_PRIME:
            raise ValueError(f"{prime} does not fit a FloatRing")
        self.width = 1
        self.random_state = prime
        self.p = prime
        self.inverse = 1.0 / prime
        # depth (p/2 + 2)^2 + 2 p <= 2^53; the cap keeps quotients by a tiny p below 2^51.
        self.depth = <index>min((2.0 ** 53 - 2 * self.p) / (self.p / 2 + 2) ** 2, 2.0 ** 24)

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

    cdef int divide(self, word* a, index length, const word* f, index degree) except -1 nogil:
        if degree > SHORT_DIVISOR:
            return Ring.divide(self, a, length, f, degree)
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

    cpdef Rows pack(self, values):
        return self.pack_wide(values, 1)

    cdef Rows pack_wide(self, values, index width):
        """Pack each `width` consecutive integers as one element."""
        cdef Rows rows = Rows.__new__(Rows, values.shape[0], values.shape[1] // width, width)
        # Doubles are residues already, or at least small enough for `reduce`.
        rows.view(np.float64)[:] = values if values.dtype == np.float64 else values % int(self.p)
        simd.reduce(rows.floats(0), rows.count * rows.stride * width, self.p)
        return rows

    cdef list unpack(self, Rows rows, index first, index count, index length):
        cdef double* x = rows.floats(first)
        return [<int64_t>(x[j] + self.p if x[j] < 0 else x[j]) for j in range(length * rows.width)]
