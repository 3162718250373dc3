"""The products A w, for many vectors w at once.

A is laid out once, as the product's inner loop wants it, and is then used thousands of times. A
dense matrix is cut into strips as wide as the processor's tile. A sparse one keeps its nonzeros.
"""

cimport cython

from .entries cimport Entries, new_entries
from .float_ring cimport FloatRing
from .floats cimport ADD, SET, reduced, simd
from .integer_ring cimport IntegerRing
from .runtime cimport jf_check, spend

from jordan_fast._runtime import tuning
from jordan_fast._kernels.integer_ring import MAX_LIMB_TERMS

# A row of A times residues below 2^22, or times short limbs, stays below 2^52.
MAX_INTEGER_ROW_SUM = 1 << 30


@cython.final
cdef class Multiplier:
    """An n x n matrix over a ring, laid out for products.

    Over the integers, the absolute values in a row sum to less than MAX_INTEGER_ROW_SUM. One such
    multiplier serves every prime, every thread and the exact chains.
    """

    def __init__(self, Ring ring, Rows matrix):
        if matrix.count != matrix.length or matrix.width != ring.width:
            raise ValueError("a multiplier is a square matrix over its ring")
        self.ring, self.n, self.is_exact = ring, matrix.count, isinstance(ring, IntegerRing)
        if not ((self.is_exact or isinstance(ring, FloatRing)) and self.compress(matrix)):
            self.cut_strips(matrix)
            if self.is_exact and self.n >= tuning.NARROW_STRIP_ROWS:
                self.cut_narrow_strips()

    cdef bint compress(self, Rows matrix) except -1:
        """Store the nonzeros row by row and return True, or return False if they are too many."""
        cdef index most = self.n * self.n // tuning.SPARSE_RATIO, count = 0, i, j
        for i in range(self.n):
            for j in range(self.n):
                count += matrix.floats(i)[j] != 0
            if count >= most:
                return False
        self.row_starts, self.columns = Indices(self.n + 1), Indices(count)
        self.values, count = Rows(1, count), 0
        for i in range(self.n):
            for j in range(self.n):
                if matrix.floats(i)[j] != 0:
                    self.values.floats(0)[count], self.columns.at[count] = matrix.floats(i)[j], j
                    count += 1
            self.row_starts.at[i + 1] = count
        return True

    cdef int cut_strips(self, Rows matrix) except -1:
        """Store the transpose, as strips of n rows and `tile_columns` columns."""
        cdef index n = self.n, side = max(1, min(n, simd.tile_columns)), strip, i, j
        self.strips = self.ring.rows((n + side - 1) // side * n, side)
        with nogil:
            for strip in range((n + side - 1) // side):
                for j in range(n):
                    for i in range(min(n - strip * side, side)):
                        self.ring.copy(self.strips.at(strip * n + j, i),
                                       matrix.at(strip * side + i, j), 1)
        return 0

    cdef int cut_narrow_strips(self) except -1:
        """Copy the strips into floats, unless that would round an entry.

        A product with few vectors waits for A to come from the cache, and half as much is quicker.
        """
        cdef index side = self.strips.length, i, j
        cdef Rows narrow = Rows(1, self.strips.count * side // 2, 1, False)
        cdef float* target = <float*>narrow.data
        cdef double* source
        cdef int rounded = 0
        for i in range(self.strips.count):
            source = self.strips.floats(i)
            for j in range(side):
                target[i * side + j] = <float>source[j]
                rounded |= target[i * side + j] != source[j]
        self.narrow_strips = None if rounded else narrow
        return 0

    cdef int apply(self, Ring ring, Rows source, index first, index count, Rows target,
                   index to) except -1 nogil:
        """Multiply `count` rows by A.

        An exact multiplier takes an IntegerRing, or the FloatRing of a prime below 2^23.
        """
        cdef index n = self.n, side, strip
        jf_check(first + count <= source.count and to + count <= target.count)
        if self.values is not None:
            self.apply_sparse(source, first, count, target, to)
        elif (count <= simd.thin_rows and self.narrow_strips is not None
                and self.strips.length == simd.tile_columns):  # a test may have changed the path
            self.apply_narrow(source, first, count, target, to)
        else:
            side = self.strips.length
            for strip in range((n + side - 1) // side):
                self.ring.product(count, min(n - strip * side, side), n, source.row(first),
                                  source.stride, self.strips.row(strip * n), self.strips.stride,
                                  target.at(to, strip * side), target.stride, SET)
        if self.is_exact and not ring.headroom:  # the caller's ring is GF(p), and not the integers
            simd.reduce(target.floats(to), count * target.stride, (<FloatRing>ring).p)
        return 0

    cdef int apply_narrow(self, Rows source, index first, index count, Rows target,
                          index to) except -1 nogil:
        cdef index n = self.n, side = simd.tile_columns, strip
        cdef const float* strips = <float*>self.narrow_strips.data
        for strip in range((n + side - 1) // side):  # MAX_INTEGER_ROW_SUM bounds the sums
            simd.narrow_product(count, min(n - strip * side, side), n, source.floats(first),
                                source.stride, strips + strip * n * side,
                                target.floats(to) + strip * side, target.stride)
            spend(<double>count * n * side)
        return 0

    cdef int apply_sparse(self, Rows source, index first, index count, Rows target,
                          index to) except -1 nogil:
        cdef const double* values = self.values.floats(0)
        cdef const index* columns = self.columns.at
        cdef const double* x
        cdef double* y
        cdef double total, p = 0, inverse = 0
        cdef index vector, i, j, at, end, depth = self.n
        if not self.is_exact:
            p, inverse = (<FloatRing>self.ring).p, (<FloatRing>self.ring).inverse
            depth = (<FloatRing>self.ring).depth
        for vector in range(count):
            x, y = source.floats(first + vector), target.floats(to + vector)
            at = 0
            for i in range(self.n):
                total = 0
                while at < self.row_starts.at[i + 1]:
                    end = min(self.row_starts.at[i + 1], at + depth)
                    for j in range(at, end):
                        total += values[j] * x[columns[j]]  # `depth` terms, or the row sum bound
                    if p != 0:
                        total = reduced(total, p, inverse)
                    at = end
                y[i] = total
            spend(16.0 * (at + self.n))
        return 0

    def times(self, Ring ring, Rows vectors):
        """Return A applied to each of k rows of length n, as k x n."""
        cdef Rows images = ring.rows(vectors.count, self.n)
        if vectors.length != self.n:
            raise ValueError("the shapes do not match")
        with nogil:
            self.apply(ring, vectors, 0, vectors.count, images, 0)
        return images


@cython.final
cdef class WideMultiplier:
    """An n x n matrix of long integers, as one matrix of doubles for each limb."""

    cdef IntegerRing ring
    cdef index n
    cdef Rows limbs

    def __init__(self, matrix):
        self.ring, self.n = IntegerRing(), matrix.nrows()
        self.limbs = self.ring.vector(matrix.transpose())
        # Each sum in `times` has at most this many products of two limbs, each up to 2^38.
        if self.n * self.limbs.count > MAX_LIMB_TERMS:
            raise ValueError("the entries are too large")

    def times(self, vectors):
        """Return A applied to each row of an fmpz_mat."""
        if vectors.ncols() != self.n:
            raise ValueError("the shapes do not match")
        cdef index n = self.n, limb, size, i
        cdef Entries target = new_entries(vectors.nrows(), n)
        cdef Rows source = self.ring.vector(vectors)
        cdef Rows image = Rows(source.count + self.limbs.count + self.ring.headroom, source.length)
        with nogil:
            for limb in range(self.limbs.count):
                for i in range(target.rows):
                    self.ring.product(source.count, n, n, source.at(0, i * n), source.stride,
                                      self.limbs.row(limb), n, image.at(limb, i * n), image.stride,
                                      ADD)
            size = self.ring.settle(image, 0, image.count)
            for i in range(target.rows):
                self.ring.store(target, i, image.at(0, i * n), image.stride, size)
        return target.matrix
