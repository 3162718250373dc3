"""A left-looking sparse LU over a ring, which grows by one column at a time.

A new column is scattered into a dense vector of unreduced sums. A heap gives the earlier steps that
reach it, in order, so the work is in proportion to the entries that change, and never to n. This is
the twin of `_linalg/sparse_gauss.py` for residues, which would be far too slow as Python objects.
"""

cimport cython
from libc.stdlib cimport free

from .lists cimport append, pop, push
from .rows cimport indices_of

from jordan_fast._kernels.runtime import TooMuchFill

cdef enum:
    NONE = -1
    RETIRED = -2
    # What the positions of the vector at work are, and when each is due.
    FORWARD = 0   # rows, by ascending step; those without a pivot are free
    BACKWARD = 1  # steps, descending
    PLAIN = 2     # rows, all free


@cython.final
cdef class SparseLU:
    """The factors L U of the independent columns so far. They have n = len(priority) rows.

    A pivot is the row of least `priority` that can be one. A column's *source* is the number by
    which `express` calls it.
    """

    def __cinit__(self, Ring ring, priority, index most_entries):
        cdef index n = len(priority), i
        self.ring, self.priority = ring, indices_of(priority)
        self.lower, self.upper = Columns(ring, most_entries), Columns(ring, most_entries)
        self.step_of, self.row_of, self.source = Indices(n), Indices(n), Indices(n)
        self.memory, self.scratch = Rows(1, n, ring.sum_width), ring.rows(2, 1)
        self.sums, self.is_listed = self.memory.data, Indices(n)
        self.allowance = float("inf")
        for i in range(n):
            self.step_of.at[i] = NONE

    def limit(self, double products, double bonus):
        """Raise TooMuchFill after so many products, and `bonus` more for each entry it finds."""
        self.allowance, self.bonus = products, bonus

    def pivots(self):
        """Return the row and the source of each step."""
        return self.row_of.array(self.rank), self.source.array(self.rank)

    def retire_rows(self, rows):
        """Count these rows as zero from now on, except those that have pivots."""
        for row in rows:
            self.retire(row)
        self.forget_retired()

    def __dealloc__(self):
        free(self.due.at)
        free(self.free_rows.at)

    cdef int subtract(self, Columns vectors, index first, index stop, const word* scalar,
                      int phase) except -1 nogil:
        """Take a multiple of these entries from the vector at work."""
        cdef index k, position
        cdef index* is_listed = self.is_listed.at
        if self.terms == self.ring.sum_depth:  # no sum has more products than that
            for k in range(self.due.size):
                position = self.due.at[k]
                self.refresh(self.row_of.at[position] if phase == FORWARD else -position)
            for k in range(self.free_rows.size):
                self.refresh(self.free_rows.at[k])
            self.terms = 0
        self.terms += 1
        self.allowance -= stop - first
        for k in range(first, stop):
            position = vectors.positions[k]
            if not is_listed[position]:
                is_listed[position] = True
                if phase == BACKWARD:
                    push(&self.due, -position)
                elif phase == FORWARD and self.step_of.at[position] >= 0:
                    push(&self.due, self.step_of.at[position])
                else:
                    append(&self.free_rows, position)
        return self.ring.scatter(self.sums, vectors.positions + first, vectors.value(first),
                                 stop - first, scalar)

    cdef int refresh(self, index position) except -1 nogil:
        """Reduce one sum, so that it has room for more products."""
        cdef int32_t place = <int32_t>position
        self.ring.take_sum(self.scratch.data, self.sums + position * self.ring.sum_width)
        return self.ring.scatter(self.sums, &place, self.scratch.data, 1, self.ring.minus_one.data)

    cdef int take(self, index position, word* x) except -1 nogil:
        """Move one entry out of the vector at work; is it nonzero?"""
        self.is_listed.at[position] = False
        return self.ring.take_sum(x, self.sums + position * self.ring.sum_width)

    cdef int insert(self, Columns vectors, index j, index source) except -1 nogil:
        """Add column j, if it is independent. If not, `express` may follow.

        `source` is what `express` will call it, or NONE if its share is to be left out.
        """
        cdef index first = self.lower.size, pivot = NONE, step, row, k
        cdef word* x
        if self.allowance < 0:
            raise TooMuchFill
        self.upper.drop_open()
        self.terms = 0
        self.subtract(vectors, vectors.start(j), vectors.start(j + 1), self.ring.minus_one.data,
                      FORWARD)
        while self.due.size:
            step, x = pop(&self.due), self.upper.next_value()
            if self.take(self.row_of.at[step], x):
                self.upper.keep(step)
                self.subtract(self.lower, self.lower.start(step), self.lower.start(step + 1), x,
                              FORWARD)
        for k in range(self.free_rows.size):
            row = self.free_rows.at[k]
            if self.take(row, self.lower.next_value()) and self.step_of.at[row] != RETIRED:
                if pivot == NONE or self.priority.at[row] < self.priority.at[
                        self.lower.positions[pivot]]:
                    pivot = self.lower.size
                self.lower.keep(row)
        self.free_rows.size = 0
        if pivot == NONE:
            return False

        row, x = self.lower.positions[pivot], self.upper.next_value()
        self.ring.invert(x, self.lower.value(pivot))
        self.upper.keep(self.rank)
        self.upper.close()
        self.lower.size -= 1
        if pivot < self.lower.size:
            self.lower.positions[pivot] = self.lower.positions[self.lower.size]
            self.ring.copy(self.lower.value(pivot), self.lower.value(self.lower.size), 1)
        self.ring.scale(self.lower.value(first), x, self.lower.size - first)
        self.lower.close()
        self.step_of.at[row], self.row_of.at[self.rank] = self.rank, row
        self.source.at[self.rank] = source
        self.rank += 1
        return True

    cdef int reduce_column(self, index step, Columns target) except -1 nogil:
        """Give `target` the vector of the span with 1 at this step's pivot, and 0 at the others."""
        cdef word* x = self.scratch.row(1)
        cdef index k
        self.terms = 0
        self.subtract(self.lower, self.lower.start(step), self.lower.start(step + 1),
                      self.ring.minus_one.data, FORWARD)
        self.ring.set_integer(target.next_value(), 1)
        target.keep(self.row_of.at[step])
        while self.due.size:
            k = pop(&self.due)
            if self.take(self.row_of.at[k], x):
                self.subtract(self.lower, self.lower.start(k), self.lower.start(k + 1), x, FORWARD)
        return self.close_with_free_rows(target)

    cdef int close_with_free_rows(self, Columns target) except -1 nogil:
        """Move what is left of the vector at work into `target`, and close that column."""
        cdef index k
        for k in range(self.free_rows.size):
            if self.take(self.free_rows.at[k], target.next_value()):
                target.keep(self.free_rows.at[k])
        self.free_rows.size = 0
        return target.close()

    cdef bint retire(self, index row) noexcept nogil:
        """Count a row as zero from now on, unless it has a pivot. Tell whether it is retired."""
        if self.step_of.at[row] == NONE:
            self.step_of.at[row] = RETIRED
        return self.step_of.at[row] == RETIRED

    cdef int forget_retired(self) except -1 nogil:
        """Drop the entries of L that lie in retired rows."""
        cdef index first = 0, kept = 0, stop, j, k
        for j in range(self.lower.count):
            stop = self.lower.start(j + 1)
            for k in range(first, stop):
                if self.step_of.at[self.lower.positions[k]] != RETIRED:
                    if kept < k:
                        self.lower.positions[kept] = self.lower.positions[k]
                        self.ring.copy(self.lower.value(kept), self.lower.value(k), 1)
                    kept += 1
            first, self.lower.starts.at[j + 1] = stop, kept
        self.lower.size = kept
        return 0

    cdef int express(self, Columns target, bint negated) except -1 nogil:
        """Add the coefficients of the dependent column to the open column of `target`."""
        cdef index step, last
        cdef word* x = self.scratch.row(1)
        self.terms = 0
        self.ring.set_integer(x, 1 if negated else -1)
        self.subtract(self.upper, self.upper.start(self.rank), self.upper.size, x, BACKWARD)
        while self.due.size:
            step, x = -pop(&self.due), target.next_value()
            if self.take(step, x):
                last = self.upper.start(step + 1) - 1
                self.ring.scale(x, self.upper.value(last), 1)
                self.subtract(self.upper, self.upper.start(step), last, x, BACKWARD)
                if self.source.at[step] != NONE:
                    target.keep(self.source.at[step])
                    self.allowance += self.bonus
        return 0

    cdef int multiply(self, Columns matrix, Columns vectors, index j,
                      Columns target) except -1 nogil:
        """Give `target` minus the product with column j, as a new column."""
        cdef index k, column
        self.terms = 0
        for k in range(vectors.start(j), vectors.start(j + 1)):
            column = vectors.positions[k]
            self.subtract(matrix, matrix.start(column), matrix.start(column + 1), vectors.value(k),
                          PLAIN)
        return self.close_with_free_rows(target)

    def extend(self, Columns vectors, order, sources=None):
        """Add those of these columns that are independent. By default each is its own source."""
        cdef Indices columns = indices_of(order)
        cdef Indices names = columns if sources is None else indices_of(sources)
        cdef index k
        if names.count != columns.count:
            raise ValueError("one source for each column")
        with nogil:
            for k in range(columns.count):
                if self.rank < self.priority.count:
                    self.insert(vectors, columns.at[k], names.at[k])

    def relations(self, Columns vectors, order):
        """Add these columns without sources, and return the coefficients of those that depend."""
        cdef Columns relations = Columns(self.ring, self.lower.most)
        cdef Indices columns = indices_of(order)
        cdef index k
        with nogil:
            for k in range(columns.count):
                if not self.insert(vectors, columns.at[k], NONE):
                    self.express(relations, False)
                    relations.close()
        return relations

    def solve(self, Columns vectors):
        """Return the coefficients of each vector, which must depend on the columns so far."""
        cdef Columns solutions = Columns(self.ring, self.lower.most)
        cdef index j
        with nogil:
            for j in range(vectors.count):
                if self.insert(vectors, j, NONE):
                    raise ValueError("there is no solution")
                self.express(solutions, False)
                solutions.close()
        return solutions
