"""Each chain gets one canonical generator, the same modulo every lucky prime.

Let W_l be the kernel of f(A)^l, with its reduced echelon basis: each vector ends in a 1 at a
position where the others are 0. The generators of size l are the first of these vectors that are
independent of W_(l-1) and of the chains chosen so far.

That span does not depend on which longer chains were chosen. So feed any chains to the LU, level by
level and longest first: the pivots that the top levels bring are the positions to choose from.

The pivots are usually the last positions. So the chains are first worked out in a window of the
last columns alone, and only the generators get the other columns.
"""

cimport cython

from .a_steps cimport PartialForm
from .b_steps cimport Primary
from .floats cimport SET
from .lu cimport IncrementalLU
from .ring cimport Ring
from .rows cimport Indices, Objects, Rows
from .runtime cimport index

from jordan_fast._runtime import tuning
from jordan_fast._kernels.runtime import NotInvertible

cdef index SPARE_COLUMNS = tuning.WINDOW_SPARE_COLUMNS, CHAIN_ROWS = tuning.CHAIN_ROWS


@cython.final
cdef class Chooser:
    """A chooser picks the generators of one factor after another."""

    cdef Ring ring
    cdef PartialForm form
    cdef IncrementalLU lu
    cdef index left         # the window starts at this column
    cdef bint windows_work
    cdef Rows coordinates   # of the chains, in the partial form's basis
    cdef Indices by_level   # their rows from the eigenvectors up, longest chain first
    cdef Rows window        # the chains, and then the candidates, within the window
    cdef Rows multipliers, weights, combined, candidates, generators
    cdef Indices order      # the rows of U that the generators of one size gave, by pivot
    cdef Indices positions  # of each generator's final 1
    cdef index first        # of the generators of the factor at work
    cdef index chosen, pivot_score

    def __cinit__(self, PartialForm form, index dimension, index widest, index count):
        """Make room for `count` generators in all.

        No factor's space exceeds `dimension`, and no level has more than `widest` candidates.
        """
        self.ring, self.form, self.windows_work = form.ring, form, True
        self.lu = IncrementalLU(self.ring, dimension, form.n)
        self.coordinates = self.ring.blank_rows(dimension, form.n)
        self.window = self.ring.blank_rows(dimension, form.n)
        self.multipliers = self.ring.rows(widest, dimension)
        self.combined = self.ring.rows(widest, form.n)
        self.candidates = self.ring.rows(widest, form.n)
        self.generators = self.ring.rows(count, form.n)
        self.order, self.positions = Indices(dimension), Indices(count)
        self.by_level, self.weights = Indices(dimension), self.ring.rows(widest, dimension)

    cdef int factor_chains(self, Primary primary, index left) except -1 nogil:
        """Run the LU on the columns from `left` on; False if the chains are dependent there."""
        cdef index dimension = primary.dimension(), width = self.form.n - left, top = 0, rows
        cdef index length, i
        self.left = left
        while top < dimension:  # a chain reaches only the first few sequences
            rows, length = min(dimension - top, CHAIN_ROWS), 1
            for i in range(top, top + rows):
                length += self.ring.trimmed(self.coordinates.at(i, length), self.form.n - length)
            self.ring.product(rows, width, length, self.coordinates.row(top),
                              self.coordinates.stride, self.form.basis.at(0, left),
                              self.form.basis.stride, self.window.row(top), self.window.stride, SET)
            top += rows
        self.lu.reset(width)
        return self.lu.extend(self.window, 0, dimension, self.by_level.at) == dimension

    cdef void sort_by_level(self, Primary primary) noexcept nogil:
        """Fill `by_level` for the rows that `write_chains` has written."""
        cdef index d = primary.degree, t = 0, level, end, i, k
        for level in range(1, primary.size(0) + 1):
            end = i = 0
            while i < primary.count and primary.size(i) >= level:
                end += primary.size(i) * d
                for k in range(d):
                    self.by_level.at[t + k] = end - level * d + k
                t += d
                i += 1

    cdef int choose_all(self, Primary primary) except -1 nogil:
        """Choose the generators of one factor, by descending size."""
        cdef index d = primary.degree, stop = primary.dimension(), longer = 0, width = 0
        cdef index left = max(0, self.form.n - stop - SPARE_COLUMNS) // 8 * 8, start, level, t
        primary.write_chains(self.coordinates)
        self.sort_by_level(primary)
        self.first = self.chosen
        if left and self.windows_work:
            self.windows_work = self.factor_chains(primary, left)
        if not (left and self.windows_work) and not self.factor_chains(primary, 0):
            raise NotInvertible
        for level in range(primary.size(0), 0, -1):
            while width < primary.count and primary.size(width) >= level:
                width += 1
            if width > longer:
                # A prime can only move the pivots of these two spaces down.
                start = stop - (width - longer) * d
                for t in range(start):
                    self.pivot_score += self.left + self.lu.pivots.at[t]
                for t in range(stop):
                    self.pivot_score += self.left + self.lu.pivots.at[t]
                self.choose(start, stop, d)
            stop -= width * d
            longer = width
        if self.left:
            self.widen(self.weights, primary.count, primary.dimension(), self.generators,
                       self.first)
        return 0

    cdef int choose(self, index start, index stop, index degree) except -1 nogil:
        """Choose among the vectors of W_l whose pivots are those of rows start ... stop - 1."""
        cdef index* pivots = self.lu.pivots.at
        cdef index* order = self.order.at
        cdef index count = stop - start, i, t
        for t in range(start, stop):  # an insertion sort, by pivot
            i = t - start
            while i and pivots[order[i - 1]] > pivots[t]:
                order[i] = order[i - 1]
                i -= 1
            order[i] = t
        if count == degree:
            count = 1  # one chain, which any of them generates

        # Eliminating minus a unit vector finds the combination of rows that is 1 at its pivot and 0
        # at the others, and leaves that combination, less the 1.
        self.window.clear(0, count)
        self.multipliers.clear(0, count)
        for i in range(count):
            self.ring.set_integer(self.window.at(i, pivots[order[i]]), -1)
        self.lu.eliminate(self.window, self.multipliers, 0, count, start, stop)
        for i in range(count):
            self.ring.set_integer(self.window.at(i, pivots[order[i]]), 1)
            self.ring.copy(self.candidates.at(i, self.left), self.window.row(i), self.lu.length)

        if degree > 1 and count > degree:  # several chains, each of which covers several candidates
            with gil:
                return self.choose_cyclic(start, stop, degree)
        for i in range(count):
            self.keep(i)
        return 0

    cdef int widen(self, Rows weights, index count, index dimension, Rows vectors,
                   index first) except -1 nogil:
        """Give vectors their columns before the window. They are minus these sums of rows of U."""
        cdef index n = self.form.n, i, t, length = 1
        self.lu.express(weights, 0, count, dimension)
        for i in range(count):
            for t in range(dimension):
                self.ring.copy(self.window.at(i, self.by_level.at[t]), weights.at(i, t), 1)
            self.ring.negate(self.window.row(i), dimension)
        self.ring.product(count, n, dimension, self.window.data, self.window.stride,
                          self.coordinates.data, self.coordinates.stride, self.combined.data,
                          self.combined.stride, SET)
        for i in range(count):
            length += self.ring.trimmed(self.combined.at(i, length), n - length)
        return self.ring.product(count, self.left, length, self.combined.data,
                                 self.combined.stride, self.form.basis.data,
                                 self.form.basis.stride, vectors.row(first), vectors.stride, SET)

    cdef int choose_cyclic(self, index start, index stop, index degree) except -1:
        """Keep the candidates that earlier ones do not reach under powers of A."""
        cdef index count = stop - start
        cdef Rows scratch = self.ring.rows(count, self.multipliers.length)
        cdef Rows action = self.ring.rows(count, count), orbit = self.ring.rows(degree, count)
        cdef IncrementalLU reached = IncrementalLU(self.ring, count, count)
        cdef index i, k
        with nogil:
            if self.left:
                scratch.take(0, self.multipliers, 0, count)
                self.widen(scratch, count, self.lu.rank, self.candidates, 0)
            # A's action on the candidates, modulo the smaller kernel and the longer chains.
            self.form.matrix.apply(self.ring, self.candidates, 0, count, self.combined, 0)
            for i in range(count):
                self.ring.copy(self.window.row(i), self.combined.at(i, self.left), self.lu.length)
            self.lu.eliminate(self.window, scratch, 0, count, 0, start)
            for i in range(count):
                for k in range(count):
                    self.ring.copy(action.at(i, k),
                                   self.window.at(i, self.lu.pivots.at[self.order.at[k]]), 1)
            for i in range(count):
                orbit.clear(0, 1)
                self.ring.set_integer(orbit.at(0, i), 1)
                if reached.rank < count and reached.extend(orbit, 0, 1):
                    for k in range(1, degree):
                        self.ring.product(1, count, count, orbit.row(k - 1), count, action.data,
                                          action.stride, orbit.row(k), count, SET)
                    if reached.extend(orbit, 1, degree - 1) < degree - 1:
                        raise NotInvertible
                    self.keep(i)
        return 0

    cdef void keep(self, index i) noexcept nogil:
        """Make candidate i the next generator."""
        self.generators.take(self.chosen, self.candidates, i, 1)
        self.weights.take(self.chosen - self.first, self.multipliers, i, 1)
        self.positions.at[self.chosen] = self.left + self.lu.pivots.at[self.order.at[i]]
        self.chosen += 1


def canonical_generators(PartialForm form, list primaries):
    """Return the generators as rows, by factor and descending size; a score; and their pivots.

    Among primes with the true block sizes, the lucky ones have the highest score and then the
    lexicographically first pivots.
    """
    cdef Objects shared = Objects(primaries)
    cdef Primary primary
    cdef index dimension = 0, widest = 0, count = 0, i
    for primary in primaries:
        if not primary.count:
            raise ValueError("a factor does not divide the characteristic polynomial")
        dimension = max(dimension, primary.dimension())
        widest = max(widest, primary.count * primary.degree if primary.count > 1 else 1)
        count += primary.count
    cdef Chooser chooser = Chooser(form, dimension, widest, count)
    with nogil:
        for i in range(shared.count):
            chooser.choose_all(<Primary>shared.at[i])
    return chooser.generators, chooser.pivot_score, chooser.positions.first(chooser.chosen)
