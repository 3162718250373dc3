# Step A.3 on the final generators, over the integers or over GF(p): the columns of P.


@cython.final
cdef class ChainWalk:
    """Walks v, A v, ..., A^(d-1) v, f(A) v, A f(A) v, ... for all chains in lockstep.

    f(A) v is A^d v plus a running sum of f_k A^k v, so each step is one product by A.

    Over a number field of degree r, a vector is its r coordinate vectors one after another, and
    each f_k is the r x r matrix that multiplies by it.
    """

    cdef Operator matrix
    cdef Ring ring
    cdef Objects factors
    cdef Indices lengths
    cdef index step, active, r
    # Chain c has vector_rows[c] rows in `vectors` and sum_rows[c] in `sums`, chain after chain.
    cdef Rows vectors, sums, one
    cdef Indices vector_rows, sum_rows

    def __init__(self, Operator matrix, list generators, list factors, list lengths, index r=1):
        """Generators and factors (f_0 ... f_(d-1)) come from `ring.vector`. The lengths descend."""
        cdef index first = 0, c
        self.r = r
        self.matrix, self.ring, self.active = matrix, matrix.ring, len(generators)
        self.factors, self.lengths = Objects(factors), indices_of(lengths)
        self.vector_rows = indices_of([rows.count for rows in generators])
        self.sum_rows = Indices(self.active)
        self.vectors = self.ring.rows(sum(self.vector_rows.first(self.active)), matrix.n)
        self.sums, self.one = self.ring.rows(0, matrix.n), self.ring.vector([1])
        for c in range(self.active):
            self.vectors.take(first, generators[c], 0, self.vector_rows.at[c])
            first += self.vector_rows.at[c]

    def columns(self, list wanted):
        """The current vector of each chain c with wanted[c], as integers; None for the others."""
        cdef index first = 0, c
        result = [None] * self.active
        for c in range(self.active):
            if wanted[c]:
                result[c] = self.ring.unpack(self.vectors, first, self.vector_rows.at[c],
                                             self.matrix.n)
                spend(1000.0 * self.matrix.n)
            first += self.vector_rows.at[c]
        return result

    cdef inline index room(self, index c) noexcept nogil:
        return self.ring.headroom + max(
            self.vector_rows.at[c] + (<Rows>self.factors.at[c]).count - 1, self.sum_rows.at[c], 1)

    def advance(self):
        """Take one step. False if a chain that ends here does not end in zero."""
        cdef index n = self.matrix.n, used = 0, room = 0, c
        cdef bint closed = True
        for c in range(self.active):
            used += self.vector_rows.at[c]
            room += self.room(c)
        cdef Rows images = self.ring.rows(used, n)
        cdef Rows vectors = self.ring.rows(room, n), sums = self.ring.rows(room, n)
        with nogil:
            self.matrix.apply(self.ring, self.vectors, 0, used, images, 0)
            self.gather(images, vectors, sums)
        self.vectors, self.sums = vectors, sums
        self.step += 1
        while self.active and self.lengths.at[self.active - 1] == self.step:
            self.active -= 1
            closed &= self.vector_rows.at[self.active] == 0
        return closed

    cdef int gather(self, Rows images, Rows vectors, Rows sums) except -1 nogil:
        cdef index old = 0, old_sum = 0, new = 0, new_sum = 0, c, k, rows, room, degree
        cdef bint level_ends
        for c in range(self.active):
            rows, room = self.vector_rows.at[c], self.room(c)
            degree = (<Rows>self.factors.at[c]).length // (self.r * self.r)
            k = self.step % degree
            level_ends = k == degree - 1
            vectors.take(new, images, old, rows)
            if level_ends:
                self.add_rows(vectors, new, self.sums, old_sum, self.sum_rows.at[c])
                self.add_term(vectors, new, <Rows>self.factors.at[c], k, old, rows)
            else:
                sums.take(new_sum, self.sums, old_sum, self.sum_rows.at[c])
                self.add_term(sums, new_sum, <Rows>self.factors.at[c], k, old, rows)
            old += rows
            old_sum += self.sum_rows.at[c]
            self.vector_rows.at[c] = self.ring.settle(vectors, new, room)
            self.sum_rows.at[c] = 0 if level_ends else self.ring.settle(sums, new_sum, room)
            new += self.vector_rows.at[c]
            new_sum += self.sum_rows.at[c]
        return 0

    cdef int add_rows(self, Rows target, index to, Rows source, index first,
                      index count) except -1 nogil:
        return self.ring.add_multiple(target.row(to), self.one.data, source.row(first),
                                      count * source.stride, ADD)

    cdef int add_term(self, Rows target, index to, Rows factor, index k, index first,
                      index rows) except -1 nogil:
        """Add f_k times a vector, limb by limb: see MAX_LIMB_TERMS for the bound."""
        cdef index r = self.r, n = self.matrix.n // r, limb, row
        for limb in range(factor.count):
            if self.ring.trimmed(factor.at(limb, k * r * r), r * r):
                for row in range(rows):
                    self.ring.product(r, n, r, factor.at(limb, k * r * r), r,
                                      self.vectors.row(first + row), n,
                                      target.row(to + limb + row), n, ADD)
        return 0
