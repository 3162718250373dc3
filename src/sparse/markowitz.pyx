"""Markowitz's rule, which orders the pivots so that an LU stays sparse. The proof never trusts it.

A pivot with r entries in its row and c in its column can fill (r - 1) (c - 1) places. Each step
looks at the sparsest column and at the sparsest row, and takes the cheaper of their best pivots.
The elimination is really carried out, modulo a small prime, since graphs cancel a great deal.

The order decides which generators sparse chains get, so no tie may ever be broken in another way.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from .lists cimport List, append, pop, push
from .rows cimport Indices, indices_of
from .runtime cimport index, spend

import numpy as np

from jordan_fast._runtime import conventions
from jordan_fast._kernels.runtime import TooMuchFill

cdef enum:
    GONE = -1
    LOW = 0x7fffffff  # a pair of numbers shares a word: the first above bit 32, the second here
    HOPELESS_COUNT = 100  # entries in the sparsest line, from which the rest is sure to fill

cdef index DENSE_COUNT = conventions.DENSE_COUNT, DENSE_SHARE = conventions.DENSE_SHARE


@cython.final
cdef class Lines:
    """All the rows, or all the columns: each line's entries, and a heap of them by length."""

    cdef List* lines
    cdef Indices counts  # GONE once a line has its pivot
    cdef List heap
    cdef index n, occupied

    def __cinit__(self, index n):
        self.counts, self.lines = Indices(n), <List*>calloc(n + 1, sizeof(List))
        if self.lines == NULL:
            raise MemoryError
        self.n = n

    def __dealloc__(self):
        cdef index k
        for k in range(self.n):
            free(self.lines[k].at)
        free(self.lines)
        free(self.heap.at)

    cdef inline void change(self, index k, index by) noexcept nogil:
        """Add to the length of line k, and keep `occupied`, the number of lines with entries."""
        if self.counts.at[k] > 0:
            self.occupied -= 1
        if self.counts.at[k] + by > 0:
            self.occupied += 1
        self.counts.at[k] = self.counts.at[k] + by

    cdef inline int requeue(self, index k) except -1 nogil:
        """Put line k in the heap under its present length. Its older items stay, and go stale."""
        return push(&self.heap, self.counts.at[k] << 32 | k) if self.counts.at[k] > 0 else 0

    cdef index sparsest(self) noexcept nogil:
        """Return the shortest line that has entries, and the first of those."""
        while self.counts.at[self.heap.at[0] & LOW] != self.heap.at[0] >> 32:
            pop(&self.heap)
        return self.heap.at[0] & LOW

    cdef List* line(self, index k, Lines other) noexcept nogil:
        """Return a line without the entries that have gone with the lines across it."""
        cdef List* line = self.lines + k
        cdef index size = 0, t
        if line.size > self.counts.at[k]:
            for t in range(line.size):
                line.at[size] = line.at[t]
                # Without a branch, which the processor could not predict.
                size += other.counts.at[line.at[t] & LOW] != GONE
            line.size = size
        return line

    cdef index best_partner(self, index k, Lines other) noexcept nogil:
        """Return the shortest of the lines that cross line k at one of its entries."""
        cdef List* line = self.line(k, other)
        cdef index best = line.at[0] & LOW, t
        for t in range(line.size):
            if other.counts.at[line.at[t] & LOW] < other.counts.at[best]:
                best = line.at[t] & LOW
        return best

    cdef int remove(self, index k, Lines other) except -1 nogil:
        """Take away a line that has got its pivot."""
        cdef index t, partner
        for t in range(self.lines[k].size):
            partner = self.lines[k].at[t] & LOW
            if other.counts.at[partner] != GONE:
                other.change(partner, -1)
                other.requeue(partner)
        self.change(k, -self.counts.at[k])
        self.counts.at[k] = GONE
        free(self.lines[k].at)
        self.lines[k] = List(NULL, 0, 0)
        return 0


@cython.final
cdef class Elimination:
    """What is left of the matrix. A column holds values and rows, and a row only columns."""

    cdef Lines rows, columns
    cdef Indices position  # of each row in the column at work, counted from 1
    cdef int64_t p
    cdef index size
    cdef double products

    cdef int add(self, index i, index j, int64_t value) except -1 nogil:
        append(self.columns.lines + j, value << 32 | i)
        append(self.rows.lines + i, j)
        self.rows.change(i, 1)
        self.columns.change(j, 1)
        self.size += 1
        return 0

    cdef int eliminate(self, index i, index j) except -1 nogil:
        """Take the pivot in row i and column j."""
        cdef List* row = self.rows.line(i, self.columns)
        cdef List* column = self.columns.line(j, self.rows)
        cdef int64_t inverse = 0
        cdef index t
        if row.size > 1 and column.size > 1:
            for t in range(column.size):
                if column.at[t] & LOW == i:
                    inverse = self.invert(column.at[t] >> 32)
            for t in range(row.size):
                if row.at[t] != j:
                    self.update(row.at[t], column, i, inverse)
        self.size -= row.size + column.size - 1
        self.products += <double>row.size * column.size
        spend(100.0 * row.size * column.size + 1000)
        self.rows.remove(i, self.columns)
        return self.columns.remove(j, self.rows)

    cdef int update(self, index j, List* pivots, index pivot, int64_t inverse) except -1 nogil:
        """Clear the pivot's row from column j, but leave its entry there to go with that row."""
        cdef List* column = self.columns.line(j, self.rows)
        cdef index* position = self.position.at
        cdef index size = column.size, kept = 0, i, t
        cdef int64_t value
        for t in range(size):
            position[column.at[t] & LOW] = t + 1
        cdef int64_t factor = self.p - (column.at[position[pivot] - 1] >> 32) * inverse % self.p
        for t in range(pivots.size):
            i, value = pivots.at[t] & LOW, (pivots.at[t] >> 32) * factor  # below 2^62
            if not position[i]:
                self.add(i, j, value % self.p)
            elif i != pivot:
                value += column.at[position[i] - 1] >> 32
                column.at[position[i] - 1] = value % self.p << 32 | i
        for t in range(column.size):
            i = column.at[t] & LOW
            position[i] = 0
            if column.at[t] >> 32:
                column.at[kept] = column.at[t]
                kept += 1
            else:
                self.cancel(i, j)
        column.size = kept
        return 0

    cdef void cancel(self, index i, index j) noexcept nogil:
        """Take from row i its entry in column j, which has become zero."""
        cdef List* row = self.rows.lines + i
        cdef index t = row.size - 1
        while row.at[t] != j:
            t -= 1
        row.size -= 1
        row.at[t] = row.at[row.size]
        self.rows.change(i, -1)
        self.columns.change(j, -1)
        self.size -= 1

    cdef int64_t invert(self, int64_t b) noexcept nogil:
        """Return 1 / b modulo p."""
        cdef int64_t a = self.p, s = 0, t = 1, quotient
        while b:
            quotient = a // b
            a, b, s, t = b, a - quotient * b, t, s - quotient * t
        return s + self.p if s < 0 else s

    cdef index run(self, Indices rows, Indices columns, index most) except -1 nogil:
        """Record pivots until nothing is left or the rest is dense; return how many."""
        cdef index count = 0, i, j, other_i, other_j, fewest
        cdef index* in_row = self.rows.counts.at
        cdef index* in_column = self.columns.counts.at
        cdef double area
        while self.size:
            j, other_i = self.columns.sparsest(), self.rows.sparsest()
            fewest = min(in_column[j], in_row[other_i])
            area = <double>self.rows.occupied * self.columns.occupied
            if self.size > most or (fewest >= HOPELESS_COUNT and area > 2.0 * most):
                raise TooMuchFill
            if fewest >= DENSE_COUNT and DENSE_SHARE * self.size > area:
                break
            i = self.columns.best_partner(j, self.rows)
            if in_column[j] > 1:
                other_j = self.rows.best_partner(other_i, self.columns)
                if ((in_row[other_i] - 1) * (in_column[other_j] - 1)
                        < (in_row[i] - 1) * (in_column[j] - 1)):
                    i, j = other_i, other_j
            self.eliminate(i, j)
            rows.at[count], columns.at[count] = i, j
            count += 1
        return count


def pivot_order(index height, starts, positions, values, int64_t p, index most_entries):
    """Return an order of the rows, one of the columns, and about how many products an LU takes.

    The lines that have pivots come first. The matrix is in compressed columns, and its `values` are
    residues modulo p < 2^31.
    """
    cdef index width = len(starts) - 1, count, j, k
    cdef Indices start = indices_of(starts), position = indices_of(positions)
    cdef Indices value = indices_of(values)
    cdef Indices rows = Indices(min(height, width)), columns = Indices(min(height, width))
    cdef Elimination work = Elimination()
    # A column with very many entries would be rewritten at every step, so it is left for the end.
    cdef index longest = conventions.longest_ordered_column(height)
    work.rows, work.columns, work.position, work.p = Lines(height), Lines(width), Indices(height), p
    with nogil:
        for j in range(width):
            if start.at[j + 1] - start.at[j] <= longest:
                for k in range(start.at[j], start.at[j + 1]):
                    if value.at[k]:
                        work.add(position.at[k], j, value.at[k])
            work.columns.requeue(j)
        for k in range(height):
            work.rows.requeue(k)
        count = work.run(rows, columns, most_entries)
    short, tall = sorted([work.rows.occupied, work.columns.occupied])
    products = work.products + short * short * (tall / 2.0 - short / 6.0)
    return arranged(work.rows, rows, count), arranged(work.columns, columns, count), products


cdef object arranged(Lines lines, Indices pivots, index count):
    """Return the lines with pivots; then the dense rest, sparsest first; then the empty ones."""
    counts = lines.counts.array(lines.n)
    rest = np.flatnonzero(counts != GONE)
    keys = np.where(counts[rest] > 0, counts[rest], LOW)
    return np.concatenate([pivots.array(count), rest[np.argsort(keys, kind="stable")]])
