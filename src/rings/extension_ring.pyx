"""A number field modulo a prime, or GF(q), for a prime that fits doubles.

An element is r residues side by side. A matrix product is one product of doubles, which gives all
r^2 products of coordinates, and then a folding of those by the field's polynomial.
"""

cimport cython
from libc.stdint cimport int64_t

from .entries cimport Entries
from .float_ring cimport FloatRing
from .floats cimport ADD, SET, SUBTRACT, reduced, simd
from .polynomial cimport Euclid
from .ring cimport Ring
from .rows cimport Rows
from .runtime cimport index, jf_check, word

cdef enum:
    SPREAD_ROWS = 64


@cython.final
cdef class ExtensionRing(Ring):
    """Polynomials in t, modulo a prime and modulo the field's minimal polynomial g(t).

    g need not stay irreducible. The ring is then a product of fields, and it acts as one field
    until a pivot vanishes in only some of them, which is as rare as any other unlucky prime.
    """

    cdef FloatRing base
    cdef Rows modulus
    cdef Rows powers    # t^degree ... t^(2 degree - 2), reduced modulo g
    cdef Rows spread    # left factors, one row for each coordinate
    cdef Rows partial   # products of coordinates
    cdef Rows folded    # a row of results as polynomials of degree 2 degree - 2
    cdef Euclid euclid

    def __init__(self, int64_t prime, modulus, index longest, seed=0):
        """Take g's coefficients in `modulus`. No dimension of a product may exceed `longest`."""
        cdef index degree = len(modulus) - 1, i
        self.base = FloatRing(prime)
        if self.base.depth < 2 * degree:
            raise ValueError("the prime is too large for a field of this degree")
        self.width = self.coordinates = degree
        self.base.random_state = (prime + seed) % 2**64
        self.modulus = self.base.pack(modulus.reshape(1, -1))
        self.euclid = Euclid(self.base, degree)
        self.spread = Rows(max(degree, <index>SPREAD_ROWS), longest)
        self.partial = Rows(self.spread.count, longest * degree)
        self.folded = Rows(longest, 2 * degree)
        self.powers = Rows(degree, 2 * degree)
        for i in range(degree - 1):
            self.base.set_integer(self.powers.at(i, degree + i), 1)
            self.base.divide(self.powers.row(i), degree + i + 1, self.modulus.data, degree)

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        cdef index r = self.width, top = 0, rows, i, s, t
        if r == 2 and m * n * k == 1:
            return self.multiply_quadratic(<const double*>a, <const double*>b, <double*>c, mode)
        jf_check(k <= self.spread.length and n <= self.folded.count)
        while top < m and n and k:
            rows = min(m - top, self.spread.count // r)
            for i in range(rows):
                for t in range(k):
                    for s in range(r):
                        self.spread.at(i * r + s, t)[0] = a[((top + i) * lda + t) * r + s]
            self.base.product(rows * r, n * r, k, self.spread.data, self.spread.stride, b, ldb * r,
                              self.partial.data, self.partial.stride, SET)
            for i in range(rows):
                self.fold(i * r, n, <double*>c + (top + i) * ldc * r, mode)
            top += rows
        return 0

    cdef int fold(self, index first, index n, double* c, int mode) except -1 nogil:
        """Turn the r x r products of coordinates of each of n elements into r coordinates."""
        cdef index r = self.width, stride = self.folded.stride, j, s, t
        cdef double* folded = self.folded.floats(0)
        cdef double* partial
        cdef double sign = -1 if mode == SUBTRACT else 1
        if mode == SET:
            self.clear(<word*>c, n)
        if r == 2:
            return self.fold_quadratic(self.partial.floats(first), self.partial.floats(first + 1),
                                       n, c, sign)
        self.folded.clear(0, n)
        for s in range(r):
            partial = self.partial.floats(first + s)
            for t in range(r):
                for j in range(n):
                    folded[j * stride + s + t] += partial[j * r + t]  # at most r residues
        simd.reduce(folded, n * stride, self.base.p)
        self.base.product(n, r, r - 1, self.folded.at(0, r), stride, self.powers.data,
                          self.powers.stride, self.folded.data, stride, ADD)
        for t in range(r):
            for j in range(n):
                c[j * r + t] = c[j * r + t] + sign * folded[j * stride + t]
        simd.reduce(c, n * r, self.base.p)
        return 0

    cdef int fold_quadratic(self, const double* x, const double* y, index n, double* c,
                            double sign) noexcept nogil:
        """Fold for r = 2, in one pass. Each sum has one product of residues, and three residues."""
        cdef double low = self.powers.floats(0)[0], high = self.powers.floats(0)[1]
        cdef index j
        for j in range(n):
            c[2 * j] = c[2 * j] + sign * (x[2 * j] + low * y[2 * j + 1])
            c[2 * j + 1] = c[2 * j + 1] + sign * (
                x[2 * j + 1] + y[2 * j] + high * y[2 * j + 1])
        simd.reduce(c, 2 * n, self.base.p)
        return 0

    cdef int multiply_quadratic(self, const double* a, const double* b, double* c,
                                int mode) noexcept nogil:
        cdef double x[2]
        cdef double y[2]
        x[0], x[1], y[0] = a[0] * b[0], a[0] * b[1], a[1] * b[0]  # 3 terms in a sum; depth >= 4
        y[1] = reduced(a[1] * b[1], self.base.p, self.base.inverse)
        if mode == SET:
            c[0] = c[1] = 0
        return self.fold_quadratic(x, y, 1, c, -1 if mode == SUBTRACT else 1)

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        return self.euclid.invert(result, x, self.modulus.data, self.width)

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        self.clear(result, 1)
        return self.base.set_integer(result, value)

    cdef int negate(self, word* x, index length) except -1 nogil:
        return self.base.negate(x, length * self.width)

    cdef int randomize(self, word* x, index length) except -1 nogil:
        return self.base.randomize(x, length * self.width)

    cdef int load(self, word* x, Entries source, index i) except -1 nogil:
        return self.base.load(x, source, i)

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        return self.base.store(target, i, x, stride, count)

    def pack(self, values):
        """Return rows from an array that has each element's coordinates side by side."""
        return self.base.pack_wide(values, self.width)
