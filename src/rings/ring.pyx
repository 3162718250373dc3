"""The interface of the arithmetic that the kernels' steps are written against.

An element is `width` machine words, and zero is all-zero bits. Nearly every operation is a case of
`product`, so a new ring needs little more than that, `invert`, and a way to load and store.
"""

from .entries cimport new_entries
from .floats cimport ADD, SUBTRACT


cdef class Ring:
    """The base of every ring. A ring has scratch space, so it serves one thread at a time."""

    def __cinit__(self):
        self.coordinates = 1

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        """Set c to a b (SET), c + a b (ADD) or c - a b (SUBTRACT).

        a is m x k, b is k x n and c is m x n. Their rows start lda, ldb and ldc elements apart.
        c may be b when m = k = 1.
        """
        raise NotImplementedError

    cdef int invert(self, word* result, const word* x) except -1 nogil:
        """Write 1 / x, for a nonzero x. A ring that is no field may raise NotInvertible."""
        raise NotImplementedError

    cdef int set_integer(self, word* result, int64_t value) except -1 nogil:
        """Set an element to an integer from -1 to 2^24 - 1."""
        raise NotImplementedError

    cdef int negate(self, word* x, index length) except -1 nogil:
        return self.scale(x, self.minus_one.data, length)

    cdef int load(self, word* x, Entries source, index i) except -1 nogil:
        """Read row i of a matrix of integers that are smaller in size than the prime."""
        raise NotImplementedError

    cdef int store(self, Entries target, index i, const word* x, index stride,
                   index count) except -1 nogil:
        """Fill row i from the vector that `count` rows hold; residues go from 0 to p - 1."""
        raise NotImplementedError

    cpdef Rows vector(self, matrix):
        """Return the rows that hold all the entries of an fmpz_mat as one vector."""
        cdef Entries source = Entries(matrix)
        cdef index length = source.columns // self.coordinates, i
        cdef Rows rows = self.rows(1, source.rows * length)
        for i in range(source.rows):
            self.load(rows.at(0, i * length), source, i)
        return rows

    def matrix(self, matrix):
        """Return one row for each row of an fmpz_mat."""
        cdef Entries source = Entries(matrix)
        cdef Rows rows = self.rows(source.rows, source.columns // self.coordinates)
        cdef index i
        for i in range(source.rows):
            self.load(rows.row(i), source, i)
        return rows

    def to_integers(self, Rows rows):
        """Return rows as an fmpz_mat, with the coordinates of each element side by side."""
        cdef Entries target = new_entries(rows.count, rows.length * self.coordinates)
        cdef index i
        for i in range(rows.count):
            self.store(target, i, rows.row(i), rows.stride, 1)
        return target.matrix

    cdef index settle(self, Rows rows, index first, index count) noexcept nogil:
        """Normalize the vector held in `count` rows; return how many it needs, 0 if it is zero."""
        return count and self.trimmed(rows.row(first), rows.length) > 0

    cdef int randomize(self, word* x, index length) except -1 nogil:
        cdef index j
        for j in range(length):
            self.set_integer(x + j * self.width, self.draw())
        return 0

    cdef int divide(self, word* a, index length, const word* f, index degree) except -1 nogil:
        """Divide by a monic f in place: a[:degree] is the remainder, the rest the quotient."""
        cdef index top
        for top in range(length - 1, degree - 1, -1):
            self.add_multiple(a + (top - degree) * self.width, a + top * self.width, f, degree,
                              SUBTRACT)
        return 0

    # For sparse matrices. Here a sum is just an element.

    cdef int scatter(self, word* sums, const int32_t* positions, const word* values, index count,
                     const word* scalar) except -1 nogil:
        """Subtract the scalar times each value from the sum at its position."""
        cdef index k, w = self.width
        for k in range(count):
            self.add_multiple(sums + positions[k] * w, scalar, values + k * w, 1, SUBTRACT)
        return 0

    cdef int take_sum(self, word* x, word* total) except -1 nogil:
        """Reduce a sum into x, clear the sum, and tell whether x is nonzero."""
        self.copy(x, total, 1)
        self.clear(total, 1)
        return self.trimmed(x, 1)

    cdef int dots(self, word* results, const index* starts, index count, const int32_t* positions,
                  const word* values, const word* vector) except -1 nogil:
        """Return the products of `count` sparse rows with a dense vector."""
        cdef index i, k, w = self.width
        self.clear(results, count)
        for i in range(count):
            for k in range(starts[i], starts[i + 1]):
                self.add_multiple(results + i * w, values + k * w, vector + positions[k] * w, 1,
                                  ADD)
        return 0

    def multiply(self, Rows a, Rows b):
        """Return the matrix product, as the steps compute it."""
        if a.length != b.count:
            raise ValueError("the shapes do not match")
        cdef Rows c = self.rows(a.count, b.length)
        with nogil:
            self.product(a.count, b.length, a.length, a.data, a.stride, b.data, b.stride,
                         c.data, c.stride, SET)
        return c
