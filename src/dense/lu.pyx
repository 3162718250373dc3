"""An LU factorization that grows one vector at a time, and still does its work in matrix products.

The A-steps must know at once when a vector depends on the earlier ones. But one vector at a time
would waste the processor's vector units. So vectors come in blocks, which are reduced by halves.
"""

cimport cython
from libc.string cimport memset

from .floats cimport SET, SUBTRACT
from .runtime cimport word

from jordan_fast._runtime import tuning

cdef index PANEL = tuning.LU_PANEL, BLOCK = tuning.LU_BLOCK


@cython.final
cdef class IncrementalLU:
    """Up to `capacity` independent vectors of one `length`. As rows, they are L U.

    Row t of U is vector t less its part in the earlier ones, scaled to end in 1. That last nonzero
    position is its pivot, so any first rows of U span what the first vectors span.

    Each panel of PANEL rows keeps the inverses of its triangles, which turns both elimination and
    back substitution into matrix products.
    """

    def __cinit__(self, Ring ring, index capacity, index length):
        cdef index side = min(capacity + 1, PANEL)
        self.ring = ring
        self.upper = ring.blank_rows(capacity + 1, length)
        self.lower = ring.blank_rows(capacity + 1, capacity)
        self.at_pivots = ring.blank_rows(capacity, capacity)
        self.lower_inverses = ring.rows(capacity + 1, side)
        self.upper_inverses = ring.rows(capacity + 1, side)
        self.scratch = ring.rows(min(capacity + 1, BLOCK), side + 1)
        self.pivots, self.is_pivot = Indices(capacity + 1), Indices(length)
        self.reset(length)

    cdef void reset(self, index length) noexcept nogil:
        """Start again, with vectors of at most the first length."""
        self.rank, self.length, self.free = 0, length, length
        memset(self.is_pivot.at, 0, length * sizeof(index))

    cdef index extend(self, Rows vectors, index first, index count,
                      const index* order=NULL) except -1 nogil:
        """Append vectors up to the first that depends on those before it; return how many.

        `order` may list their rows. After a dependent vector, row `rank` of L has its multipliers.
        """
        cdef index done = 0, chunk, added, start, t
        while done < count:
            chunk = min(count - done, BLOCK, self.upper.count - self.rank)
            for t in range(chunk):
                start = first + done + t
                self.ring.copy(self.upper.row(self.rank + t),
                               vectors.row(start if order == NULL else order[start]), self.length)
            self.eliminate(self.upper, self.lower, self.rank, chunk, 0, self.rank)
            start, self.recent = self.rank, self.rank // PANEL * PANEL
            added = self.absorb(chunk)
            for t in range(self.recent):  # row by row, which is kinder to the cache
                self.ring.gather(self.at_pivots.at(t, start), self.upper.row(t),
                                 self.pivots.at + start, added)
            done += added
            if added < chunk:
                break
        return done

    cdef index absorb(self, index count) except -1 nogil:
        """Accept the next rows, which are clear of the pivots so far, by halves."""
        cdef index start = self.rank, half = count // 2
        if count == 1:
            return self.accept()
        if self.absorb(half) == half:
            self.eliminate(self.upper, self.lower, self.rank, count - half, start, self.rank)
            self.absorb(count - half)
        return self.rank - start

    cdef int eliminate(self, Rows vectors, Rows multipliers, index first, index count, index start,
                       index stop) except -1 nogil:
        """Clear the pivots of rows start ... stop - 1 from vectors that are clear of earlier ones.

        Column t of `multipliers` gets the multiple of row t that is subtracted.
        """
        cdef index top = first, rows, left, side, i, t, extent = 0
        if start == stop:
            return 0
        while top < first + count:
            rows = min(first + count - top, self.scratch.count)
            left = start
            while left < stop:
                side = min(stop - left, PANEL - left % PANEL)
                for i in range(rows):
                    self.ring.gather(self.scratch.row(i), vectors.row(top + i),
                                     self.pivots.at + left, side)
                self.ring.product(rows, side, left - start, multipliers.at(top, start),
                                  multipliers.stride, self.at_pivots.at(start, left),
                                  self.at_pivots.stride, self.scratch.data, self.scratch.stride,
                                  SUBTRACT)
                self.ring.product(rows, side, side, self.scratch.data, self.scratch.stride,
                                  self.upper_inverses.at(left, left % PANEL),
                                  self.upper_inverses.stride, multipliers.at(top, left),
                                  multipliers.stride, SET)
                left += side
            top += rows
        for t in range(start, stop):
            extent = max(extent, self.pivots.at[t] + 1)
        if stop == self.rank and self.free < extent:  # the columns beyond need no arithmetic
            for i in range(first, first + count):
                self.ring.clear(vectors.at(i, self.free), extent - self.free)
            extent = self.free
        return self.ring.product(count, extent, stop - start, multipliers.at(first, start),
                                 multipliers.stride, self.upper.row(start), self.upper.stride,
                                 vectors.row(first), vectors.stride, SUBTRACT)

    cdef int accept(self) except -1 nogil:
        """Make the eliminated vector in row `rank` a row of U, unless it is zero."""
        cdef index t = self.rank, position = t % PANEL, panel = t - position, s
        cdef index pivot = self.ring.trimmed(self.upper.row(t), self.free) - 1
        cdef word* inverse = self.scratch.data
        if pivot < 0:
            return False
        self.ring.invert(inverse, self.upper.at(t, pivot))
        self.ring.scale(self.upper.row(t), inverse, pivot + 1)
        self.pivots.at[t], self.is_pivot.at[pivot] = pivot, True
        while self.free and self.is_pivot.at[self.free - 1]:
            self.free -= 1
        for s in range(self.recent, t):
            self.ring.copy(self.at_pivots.at(s, t), self.upper.at(s, pivot), 1)

        # L's triangle gains a row (g, d), so its inverse T gains (-g T, 1) / d.
        self.lower_inverses.clear(t, 1)
        self.ring.product(1, position, position, self.lower.at(t, panel), self.lower.stride,
                          self.lower_inverses.row(panel), self.lower_inverses.stride,
                          self.lower_inverses.row(t), self.lower_inverses.stride, SUBTRACT)
        self.ring.set_integer(self.lower_inverses.at(t, position), 1)
        self.ring.scale(self.lower_inverses.row(t), inverse, position + 1)

        # U's triangle gains a column g and a 1, so its inverse T gains -T g and a 1.
        for s in range(panel, t):
            self.ring.clear(self.upper_inverses.at(s, position), 1)
        self.ring.product(position, 1, position, self.upper_inverses.row(panel),
                          self.upper_inverses.stride, self.at_pivots.at(panel, t),
                          self.at_pivots.stride, self.upper_inverses.at(panel, position),
                          self.upper_inverses.stride, SUBTRACT)
        self.upper_inverses.clear(t, 1)
        self.ring.set_integer(self.upper_inverses.at(t, position), 1)
        self.rank += 1
        return True

    cdef int express(self, Rows multipliers, index first, index count, index stop) except -1 nogil:
        """Turn combinations of the first `stop` rows of U into combinations of the vectors."""
        cdef index top = first, rows, left, right, i
        while top < first + count:
            rows = min(first + count - top, self.scratch.count)
            right = stop
            while right:
                left = (right - 1) // PANEL * PANEL
                for i in range(rows):
                    self.ring.copy(self.scratch.row(i), multipliers.at(top + i, left), right - left)
                self.ring.product(rows, right - left, stop - right, multipliers.at(top, right),
                                  multipliers.stride, self.lower.at(right, left), self.lower.stride,
                                  self.scratch.data, self.scratch.stride, SUBTRACT)
                self.ring.product(rows, right - left, right - left, self.scratch.data,
                                  self.scratch.stride, self.lower_inverses.row(left),
                                  self.lower_inverses.stride, multipliers.at(top, left),
                                  multipliers.stride, SET)
                right = left
            top += rows
        return 0

    def insert(self, Rows vectors):
        """Append vectors up to the first dependent one; return the pivots of all so far."""
        if vectors.length != self.length or self.upper.count <= min(
                self.length, self.rank + vectors.count):
            raise ValueError("the vectors do not fit")
        with nogil:
            self.extend(vectors, 0, vectors.count)
        return self.pivots.first(self.rank)
