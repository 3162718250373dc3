"""GF(q), over a prime that is too large for an ExtensionRing."""

cimport cython
from libc.stdint cimport int64_t

from .entries cimport Entries
from .floats cimport ADD, SET, SUBTRACT
from .polynomial cimport Euclid
from .ring cimport Ring
from .rows cimport Rows
from .runtime cimport index, jf_check, word


@cython.final
cdef class WideExtensionRing(Ring):
    """Its elements are polynomials in t over any ring, modulo g(t).

    The base ring does the arithmetic.
    """

    cdef Ring base
    cdef Rows modulus
    cdef Rows table  # one element times 1, t, t^2, ...
    cdef Rows saved  # a row of the right factor, which the result may overwrite
    cdef Euclid euclid

    def __init__(self, Ring base, modulus, index longest):
        """Take a row of g's coefficients in `modulus`.

        No dimension of a product may exceed `longest`.
        """
        cdef index degree = modulus.ncols() - 1
        self.base, self.coordinates, self.width = base, degree, degree * base.width
        self.modulus, self.euclid = base.vector(modulus), Euclid(base, degree)
        self.table, self.saved = base.rows(degree, degree + 1), self.rows(1, longest)

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        cdef index r = self.coordinates, w = self.width, i, t
        if b == c and k:  # empty factors may start anywhere
            jf_check(n <= self.saved.length and m == k == 1)
            self.copy(self.saved.data, b, n)
            b = self.saved.data
        for i in range(m):
            for t in range(k):
                self.tabulate(a + (i * lda + t) * w)
                self.base.product(n, r, r, b + t * ldb * w, r, self.table.data, self.table.stride,
                                  c + i * ldc * w, r, ADD if t and mode == SET else mode)
        return 0

    cdef int tabulate(self, const word* x) except -1 nogil:
        """Fill `table` with x, x t, ..., x t^(r-1): the matrix that multiplies by x."""
        cdef index r = self.coordinates, s
        self.copy(self.table.data, x, 1)
        for s in range(1, r):
            self.base.clear(self.table.row(s), 1)
            self.copy(self.table.at(s, 1), self.table.row(s - 1), 1)
            self.base.add_multiple(self.table.row(s), self.table.at(s, r), self.modulus.data, r,
                                   SUBTRACT)
        return 0

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        return self.euclid.invert(result, x, self.modulus.data, self.coordinates)

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        self.clear(result, 1)
        return self.base.set_integer(result, value)

    cdef int negate(self, word* x, index length) except -1 nogil:
        return self.base.negate(x, length * self.coordinates)

    cdef int randomize(self, word* x, index length) except -1 nogil:
        return self.base.randomize(x, length * self.coordinates)

    cdef int load(self, word* x, Entries source, index i) except -1 nogil:
        return self.base.load(x, source, i)

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        return self.base.store(target, i, x, stride, count)
