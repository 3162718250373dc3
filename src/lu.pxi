# The incremental LU factorization.


@cython.final
cdef class IncrementalLU:
    """An echelon form that grows one vector at a time.

    As in the paper it is kept as E P = U, here with vectors as rows. Row t of U is vector t less
    its part in the earlier ones, scaled to end in 1. That last nonzero position is its pivot, so
    any first rows of U span what the first vectors span. E is kept only if `tracked`.

    Each panel of PANEL rows also keeps the inverse of its triangle of pivot columns, which turns
    elimination by the whole panel into two matrix products.
    """

    cdef Ring ring
    cdef readonly index rank
    cdef index length
    cdef Rows upper, transform, triangles, gathered, multipliers
    cdef Indices pivots
    cdef Indices extents  # for each panel, the length beyond which its rows are zero

    def __cinit__(self, Ring ring, index capacity, index length, bint tracked=False):
        cdef index side = min(capacity + 1, <index>PANEL)
        self.ring, self.length = ring, length
        self.upper = ring.rows(capacity + 1, length)
        self.transform = ring.rows(capacity + 1, capacity + 1) if tracked else None
        self.triangles = ring.rows(capacity + 1, side)
        self.gathered = ring.rows(side, side)
        self.multipliers = ring.rows(side, side)
        self.pivots = Indices(capacity + 1)
        self.extents = Indices(capacity // PANEL + 1)

    cdef index extend(self, Rows vectors, index first, index count) except -1 nogil:
        """Append vectors up to the first that depends on those before it; return how many.

        After a dependent vector, row `rank` of E holds the relation, with 1 for that vector.
        """
        cdef index done = 0, chunk, panel, t
        while done < count:
            panel = self.rank // PANEL * PANEL
            chunk = min(count - done, panel + PANEL - self.rank, self.upper.count - self.rank)
            self.upper.take(self.rank, vectors, first + done, chunk)
            if self.transform is not None:
                self.transform.clear(self.rank, chunk)
                for t in range(self.rank, self.rank + chunk):
                    self.ring.set_integer(self.transform.at(t, t), 1)
            self.eliminate(self.upper, self.transform, self.rank, chunk, 0, panel)
            for t in range(chunk):
                self.eliminate(self.upper, self.transform, self.rank, 1, panel, self.rank)
                if not self.accept():
                    return done
                done += 1
        return done

    cdef int eliminate(self, Rows vectors, Rows history, index first, index count, index start,
                       index stop) except -1 nogil:
        """Clear the pivots of rows start ... stop - 1 from the vectors.

        The vectors are already clear of the pivots before `start`. Rows of `history`, unless it is
        None, undergo the same operations with E.
        """
        cdef index top = first, rows, panel, side, i, t
        while top < first + count:
            rows = min(first + count - top, self.gathered.count)
            panel = start // PANEL * PANEL
            while panel < stop:
                side = min(stop - panel, <index>PANEL)
                for i in range(rows):
                    for t in range(side):
                        self.ring.copy(self.gathered.at(i, t),
                                       vectors.at(top + i, self.pivots.at[panel + t]), 1)
                self.ring.product(rows, side, side, self.gathered.data, self.gathered.stride,
                                  self.triangles.row(panel), self.triangles.stride,
                                  self.multipliers.data, self.multipliers.stride, SET)
                self.subtract(vectors, top, rows, self.upper, panel, side,
                              self.extents.at[panel // PANEL])
                if history is not None:
                    self.subtract(history, top, rows, self.transform, panel, side, panel + side)
                panel += PANEL
            top += rows
        return 0

    cdef inline int subtract(self, Rows target, index top, index rows, Rows source, index panel,
                             index side, index length) except -1 nogil:
        return self.ring.product(rows, length, side, self.multipliers.data,
                                 self.multipliers.stride, source.row(panel), source.stride,
                                 target.row(top), target.stride, SUBTRACT)

    cdef int accept(self) except -1 nogil:
        """Make the eliminated vector in row `rank` a row of U, unless it is zero."""
        cdef index t = self.rank, place = t % PANEL, panel = t - place, s
        cdef index extent = self.ring.trimmed(self.upper.row(t), self.length)
        cdef word* inverse = self.multipliers.data
        if extent == 0:
            return False
        self.ring.invert(inverse, self.upper.at(t, extent - 1))
        self.ring.scale(self.upper.row(t), inverse, extent)
        if self.transform is not None:
            self.ring.scale(self.transform.row(t), inverse, t + 1)
        self.pivots.at[t] = extent - 1
        if place == 0 or extent > self.extents.at[t // PANEL]:
            self.extents.at[t // PANEL] = extent

        # The triangle gains a column g and a 1, so its inverse T gains -T g and a 1.
        for s in range(place):
            self.ring.copy(self.gathered.at(0, s), self.upper.at(panel + s, extent - 1), 1)
            self.ring.clear(self.triangles.at(panel + s, place), 1)
        self.ring.product(place, 1, place, self.triangles.row(panel), self.triangles.stride,
                          self.gathered.data, 1, self.triangles.at(panel, place),
                          self.triangles.stride, SUBTRACT)
        self.triangles.clear(t, 1)
        self.ring.set_integer(self.triangles.at(t, place), 1)
        self.rank += 1
        return True

    def insert(self, Rows vectors):
        """Append vectors up to the first dependent one; return the pivots of all so far."""
        if vectors.length != self.length or self.upper.count <= min(
                self.length, self.rank + vectors.count):
            raise ValueError("the vectors do not fit")
        with nogil:
            self.extend(vectors, 0, vectors.count)
        return self.pivots.first(self.rank)
