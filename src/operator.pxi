# The products A w, for many vectors at once.

# A row of A times residues below 2^22, or times limbs, stays below 2^52.
MAX_INTEGER_ROW_SUM = 1 << 30
# A sum of this many products of two limbs, plus a row of A times limbs, stays below 2^53.
MAX_LIMB_TERMS = 1 << 14


@cython.final
cdef class Operator:
    """A square matrix laid out for products.

    Over INTEGERS, the absolute values in a row sum to less than MAX_INTEGER_ROW_SUM. One such
    operator serves every prime, every thread and the exact chains.
    """

    cdef Ring ring
    cdef readonly index n
    cdef Rows transposed
    cdef Rows strips  # the same, STRIP columns at a time, for products that only stream it
    cdef Indices row_starts, columns
    cdef Rows values  # the nonzeros, if A is sparse

    def __init__(self, Ring ring, Rows transposed):
        if transposed.count != transposed.length or transposed.width != ring.width:
            raise ValueError("an operator is a square matrix over its ring")
        self.ring, self.transposed, self.n = ring, transposed, transposed.count
        if isinstance(ring, (FloatRing, IntegerRing)) and self.n >= SPARSE_RATIO:
            self.compress()
        if self.values is None:
            self.cut_strips()

    @property
    def is_sparse(self):
        return self.values is not None

    cdef int compress(self) except -1:
        matrix = self.transposed.view(np.float64).T
        if np.count_nonzero(matrix) * SPARSE_RATIO > self.n * self.n:
            return 0
        rows, columns = np.nonzero(matrix)
        self.row_starts = indices_of(np.searchsorted(rows, np.arange(self.n + 1)).tolist())
        self.columns = indices_of(columns.tolist())
        self.values = integers.pack(matrix[rows, columns][None])
        return 0

    cdef int cut_strips(self) except -1:
        cdef index n = self.n, count = (n + STRIP - 1) // STRIP, strip, i
        self.strips = self.ring.rows(count * n, min(n, <index>STRIP))
        with nogil:
            for strip in range(count):
                for i in range(n):
                    self.ring.copy(self.strips.row(strip * n + i),
                                   self.transposed.at(i, strip * STRIP),
                                   min(n - strip * STRIP, <index>STRIP))
        return 0

    cdef int apply(self, Ring ring, Rows source, index first, index count, Rows target,
                   index to) except -1 nogil:
        """Multiply `count` rows by A; over `ring`, which is the operator's own or a FloatRing."""
        cdef index n = self.n, strip
        jf_check(first + count <= source.count and to + count <= target.count)
        if self.values is not None:
            self.apply_sparse(source, first, count, target, to)
        elif count >= BLAS_FROM:
            self.ring.product(count, n, n, source.row(first), source.stride, self.transposed.data,
                              self.transposed.stride, target.row(to), target.stride, SET)
        else:
            for strip in range((n + STRIP - 1) // STRIP):
                self.ring.product(count, min(n - strip * STRIP, <index>STRIP), n,
                                  source.row(first), source.stride, self.strips.row(strip * n),
                                  self.strips.stride, target.at(to, strip * STRIP),
                                  target.stride, SET)
        if ring is not self.ring:
            simd.reduce(target.floats(to), count * target.stride, (<FloatRing>ring).p)
        return 0

    cdef int apply_sparse(self, Rows source, index first, index count, Rows target,
                          index to) except -1 nogil:
        cdef const double* values = self.values.floats(0)
        cdef const index* columns = self.columns.at
        cdef const double* x
        cdef double* y
        cdef double total, p = 0, inverse = 0
        cdef index vector, i, j, at, end, depth = self.n
        if self.ring is not integers:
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
        """A applied to each row."""
        cdef Rows images = ring.rows(vectors.count, self.n)
        if vectors.length != self.n:
            raise ValueError("the shapes do not match")
        with nogil:
            self.apply(ring, vectors, 0, vectors.count, images, 0)
        return images


@cython.final
cdef class WideOperator:
    """A square matrix of large integers, as one matrix of doubles for each limb."""

    cdef index n
    cdef Rows limbs

    def __init__(self, transposed):
        self.n, self.limbs = len(transposed), integers.vector(transposed.ravel().tolist())
        # Each sum in `times` has at most this many products of two limbs, each up to 2^38.
        if self.n * self.limbs.count > MAX_LIMB_TERMS:
            raise ValueError("the entries are too large")

    def times(self, list values):
        if len(values) != self.n:
            raise ValueError("the shapes do not match")
        cdef Rows vector = integers.vector(values)
        cdef Rows image = Rows(vector.count + self.limbs.count + integers.headroom, self.n)
        cdef index limb, size
        with nogil:
            for limb in range(self.limbs.count):
                integers.product(vector.count, self.n, self.n, vector.data, vector.stride,
                                 self.limbs.row(limb), self.n, image.row(limb), image.stride, ADD)
            size = integers.settle(image, 0, image.count)
        return integers.unpack(image, 0, size, self.n)
