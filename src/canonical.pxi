# One canonical generator for each chain, the same modulo every lucky prime.
#
# Let W_l be the kernel of f(A)^l, with its reduced echelon basis: each vector ends in a 1 at a
# position where the others are 0. The generators of size l are the first of these vectors that
# are independent of W_(l-1) and of the chains chosen so far.
#
# That span does not depend on which longer chains were chosen. So feed any chains to the LU, level
# by level and longest first: the pivots that the tops bring are the positions to choose from.


@cython.final
cdef class Chooser:
    """Picks the generators of one factor after another."""

    cdef Ring ring
    cdef Operator matrix
    cdef IncrementalLU lu
    cdef Rows candidates, generators
    cdef Indices order      # the rows of U that the tops of one level gave, by pivot
    cdef Indices positions  # of each generator's final 1
    cdef index chosen, pivot_score

    def __cinit__(self, PartialForm form, index dimension, index count):
        self.ring, self.matrix = form.ring, form.matrix
        self.lu = IncrementalLU(self.ring, dimension, form.n)
        self.candidates = self.ring.rows(dimension, form.n)
        self.generators = self.ring.rows(count, form.n)
        self.order, self.positions = Indices(dimension), Indices(count)

    cdef int choose_all(self, Primary primary, Rows chains, index first) except -1 nogil:
        cdef index d = primary.degree, stop = primary.dimension(), longer = 0, width = 0
        cdef index start, level, t
        self.lu.rank = 0
        if self.lu.extend(chains, first, stop) < stop:
            raise NotInvertible
        for level in range(primary.size(0), 0, -1):
            while width < primary.count and primary.size(width) >= level:
                width += 1
            if width > longer:
                # A prime can only move the pivots of these two spaces down.
                start = stop - (width - longer) * d
                for t in range(stop):
                    self.pivot_score += self.lu.pivots.at[t] * (1 + (t < start))
                self.choose(start, stop, d)
            stop -= width * d
            longer = width
        return 0

    cdef int choose(self, index start, index stop, index degree) except -1 nogil:
        """Choose among the vectors of W_l whose pivots are those of rows start ... stop - 1."""
        cdef index* pivots = self.lu.pivots.at
        cdef index* order = self.order.at
        cdef index count = stop - start, i, t
        for t in range(start, stop):
            i = t - start
            while i and pivots[order[i - 1]] > pivots[t]:
                order[i] = order[i - 1]
                i -= 1
            order[i] = t
        if count == degree:
            count = 1  # one chain, which any of them generates

        # Eliminating row t with its own 1 hidden clears the other pivots from it.
        for i in range(count):
            self.candidates.take(i, self.lu.upper, order[i], 1)
            self.ring.clear(self.candidates.at(i, pivots[order[i]]), 1)
        self.lu.eliminate(self.candidates, None, 0, count, start, stop)
        for i in range(count):
            self.ring.set_integer(self.candidates.at(i, pivots[order[i]]), 1)

        if count > degree > 1:
            with gil:
                return self.choose_cyclic(start, count, degree)
        for i in range(count):
            self.keep(i)
        return 0

    cdef int choose_cyclic(self, index start, index count, index degree) except -1:
        """Keep the candidates that earlier ones do not reach under powers of A."""
        cdef Rows images = self.ring.rows(count, self.matrix.n)
        cdef Rows action = self.ring.rows(count, count), orbit = self.ring.rows(degree, count)
        cdef IncrementalLU reached = IncrementalLU(self.ring, count, count)
        cdef index i, k
        with nogil:
            # A's action on the candidates, modulo the smaller kernel and the longer chains.
            self.matrix.apply(self.ring, self.candidates, 0, count, images, 0)
            self.lu.eliminate(images, None, 0, count, 0, start)
            for i in range(count):
                for k in range(count):
                    self.ring.copy(action.at(i, k),
                                   images.at(i, self.lu.pivots.at[self.order.at[k]]), 1)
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
        self.generators.take(self.chosen, self.candidates, i, 1)
        self.positions.at[self.chosen] = self.lu.pivots.at[self.order.at[i]]
        self.chosen += 1


def canonical_generators(PartialForm form, list primaries):
    """Return the generators, by factor and descending size, and what tells lucky primes.

    Among primes with the true block sizes, the lucky ones have the highest score and then the
    lexicographically first positions.
    """
    cdef Objects each = Objects(primaries)
    dimensions = [(<Primary>primary).dimension() for primary in primaries]
    if not all(dimensions):
        raise ValueError("a factor does not divide the characteristic polynomial")
    cdef index total = sum(dimensions), n = form.n, first = 0, i
    cdef Rows coordinates = form.ring.rows(total, n), chains = form.ring.rows(total, n)
    cdef Chooser chooser = Chooser(form, max(dimensions, default=0),
                                   sum([(<Primary>primary).count for primary in primaries]))
    with nogil:
        for i in range(each.count):
            (<Primary>each.at[i]).write_chains(coordinates, first)
            first += (<Primary>each.at[i]).dimension()
        form.ring.product(total, n, n, coordinates.data, coordinates.stride, form.basis.data,
                          form.basis.stride, chains.data, chains.stride, SET)
        first = 0
        for i in range(each.count):
            chooser.choose_all(<Primary>each.at[i], chains, first)
            first += (<Primary>each.at[i]).dimension()
    return chooser.generators, chooser.pivot_score, chooser.positions.first(chooser.chosen)


def residue_array(Rows rows):
    """Rows of a FloatRing or an ExtensionRing, as a new int32 array."""
    return rows.view(np.float64).astype(np.int32)
