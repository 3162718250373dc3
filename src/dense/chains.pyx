"""Step A.3 evaluates chains exactly from their final generators, and gives the columns of P."""

cimport cython

from .entries cimport Entries
from .floats cimport ADD
from .integer_ring cimport IntegerRing
from .products cimport Multiplier
from .ring cimport Ring
from .rows cimport Indices, Objects, Rows, indices_of
from .runtime cimport BYTES_BETWEEN_CHECKS, check_room, index, word
from .waiting_rows cimport WaitingRows


@cython.final
cdef class ChainEvaluator:
    """An evaluator of v, A v, ..., A^(d-1) v, f(A) v, A f(A) v, ... for all chains in lockstep.

    f(A) v is A^d v plus a running sum of f_k A^k v, so each step is one product by A. Over the
    integers a vector takes a row for each of its limbs, and so grows. In other rings it takes one.

    Over a field of degree r, a vector is its r coordinate vectors one after another, and each f_k
    is the r x r matrix that multiplies by it.
    """

    cdef Multiplier matrix
    cdef Ring ring
    cdef Objects factors, positions, coefficients, waiting
    cdef readonly index step, active
    cdef readonly bint closed  # every chain that has ended has ended in zero
    cdef index r
    # Chain c has vector_rows[c] rows in `vectors` and sum_rows[c] in `sums`, chain after chain.
    cdef Rows vectors, sums, next_vectors, next_sums, images, one
    cdef Indices vector_rows, sum_rows

    def __init__(self, Multiplier matrix, Ring ring, list generators, list factors, list positions,
                 list coefficients, list waiting=None):
        """Take generators and factors (f_0 ... f_(d-1)) that come from `ring.vector`.

        Chain c's vector at each step goes into row positions[c][step] of the matrices, one for each
        coordinate, unless that is negative. The lengths of these lists descend. Over the integers
        it may go into each matrix's `waiting` rows instead.
        """
        cdef index first = 0, c
        self.matrix, self.ring, self.r = matrix, ring, len(coefficients)
        self.active, self.closed = len(generators), True
        self.factors = Objects(factors)
        self.positions = Objects([indices_of(rows) for rows in positions])
        self.coefficients = Objects([Entries(coefficient) for coefficient in coefficients])
        if waiting is not None:
            if not isinstance(ring, IntegerRing) or len(waiting) != self.r or any(
                    [(<WaitingRows?>rows).target.matrix is not coefficient
                     for rows, coefficient in zip(waiting, coefficients)]):
                raise ValueError("these rows do not wait for these matrices of integers")
            self.waiting = Objects(waiting)
        if (any([rows.length != matrix.n for rows in generators])
                or any([coefficient.ncols() * self.r != matrix.n * ring.coordinates
                        for coefficient in coefficients])
                or max([max(rows) for rows in positions])
                >= min([coefficient.nrows() for coefficient in coefficients])):
            raise ValueError("the shapes do not match")
        self.vector_rows = indices_of([rows.count for rows in generators])
        self.sum_rows = Indices(self.active)
        self.vectors = ring.rows(sum(self.vector_rows.first(self.active)), matrix.n)
        self.sums = ring.rows(0, matrix.n)
        self.reserve(self.vectors.count + 2 * self.active)
        self.one = ring.rows(1, 1)
        ring.set_integer(self.one.data, 1)
        for c in range(self.active):
            self.vectors.take(first, generators[c], 0, self.vector_rows.at[c])
            first += self.vector_rows.at[c]

    def advance(self, double work):
        """Take steps until about this many products are spent; return how many vectors passed."""
        cdef index passed = 0, used, room, c
        with nogil:
            while self.active and self.closed and work > 0:
                used = room = 0
                for c in range(self.active):
                    self.store_vector(c, used)
                    used += self.vector_rows.at[c]
                    room += self.room(c)
                if room > min(self.next_vectors.count, self.next_sums.count, self.images.count):
                    with gil:
                        self.reserve(room)
                self.matrix.apply(self.ring, self.vectors, 0, used, self.images, 0)
                self.finish_step()
                self.vectors.exchange(self.next_vectors)
                self.sums.exchange(self.next_sums)
                passed += self.active
                work -= <double>(used + 1) * self.matrix.n * self.matrix.n
                self.step += 1
                while self.active and self.step == (
                        <Indices>self.positions.at[self.active - 1]).count:
                    self.active -= 1
                    self.closed &= self.vector_rows.at[self.active] == 0
        return passed

    cdef int store_vector(self, index c, index first) except -1 nogil:
        """Store chain c's vector, which starts at row `first`, if its step has a position."""
        cdef index position = (<Indices>self.positions.at[c]).at[self.step], s
        cdef index rows = self.vector_rows.at[c], stride = self.vectors.stride
        cdef const word* x
        for s in range(self.r if position >= 0 and rows else 0):
            x = self.vectors.at(first, s * (self.matrix.n // self.r))
            if self.waiting is None:
                self.ring.store(<Entries>self.coefficients.at[s], position, x, stride, rows)
            else:
                (<IntegerRing>self.ring).store_later(<WaitingRows>self.waiting.at[s], position, x,
                                                     stride, rows)
        return 0

    cdef inline index room(self, index c) noexcept nogil:
        """Return the most rows that chain c's next vector or sum can need."""
        return self.ring.headroom + max(
            self.vector_rows.at[c] + (<Rows>self.factors.at[c]).count - 1, self.sum_rows.at[c], 1)

    cdef int reserve(self, index room) except -1:
        """Allocate the work rows anew: so many, and some more for the next steps."""
        room += room // 4 + 4
        self.images = self.ring.rows(room, self.matrix.n)
        self.next_vectors = self.ring.rows(room, self.matrix.n)
        self.next_sums = self.ring.rows(room, self.matrix.n)
        # Large rows may have taken the margin that the next integers were counting on.
        if 3 * room * self.images.stride * <index>sizeof(word) > BYTES_BETWEEN_CHECKS:
            check_room(0)
        return 0

    cdef int finish_step(self) except -1 nogil:
        """From the images A v, make each chain's next vector and its next running sum."""
        cdef index old = 0, old_sum = 0, new = 0, new_sum = 0, c, k, rows, sums, room, degree
        for c in range(self.active):
            rows, sums, room = self.vector_rows.at[c], self.sum_rows.at[c], self.room(c)
            degree = (<Rows>self.factors.at[c]).length // (self.r * self.r)
            k = self.step % degree
            self.next_vectors.take(new, self.images, old, rows)
            self.next_vectors.clear(new + rows, room - rows)
            if k == degree - 1:  # a level ends: A^d v becomes f(A) v
                self.ring.add_multiple(self.next_vectors.row(new), self.one.data,
                                       self.sums.row(old_sum), sums * self.sums.stride, ADD)
                self.add_term(self.next_vectors, new, <Rows>self.factors.at[c], k, old, rows)
                self.sum_rows.at[c] = 0
            else:
                self.next_sums.take(new_sum, self.sums, old_sum, sums)
                self.next_sums.clear(new_sum + sums, room - sums)
                self.add_term(self.next_sums, new_sum, <Rows>self.factors.at[c], k, old, rows)
                self.sum_rows.at[c] = self.ring.settle(self.next_sums, new_sum, room)
            self.vector_rows.at[c] = self.ring.settle(self.next_vectors, new, room)
            old += rows
            old_sum += sums
            new += self.vector_rows.at[c]
            new_sum += self.sum_rows.at[c]
        return 0

    cdef int add_term(self, Rows target, index to, Rows factor, index k, index first,
                      index rows) except -1 nogil:
        """Add f_k times a vector, limb by limb. The caller's choice of limbs bounds the sums."""
        cdef index r = self.r, n = self.matrix.n // r, limb, row
        for limb in range(factor.count):
            if not self.ring.trimmed(factor.at(limb, k * r * r), r * r):
                continue
            if r == 1:
                self.ring.add_multiple(target.row(to + limb), factor.at(limb, k),
                                       self.vectors.row(first), rows * target.stride, ADD)
                continue
            for row in range(rows):
                self.ring.product(r, n, r, factor.at(limb, k * r * r), r,
                                  self.vectors.row(first + row), n, target.row(to + limb + row), n,
                                  ADD)
        return 0
