"""One LU of N = A - t I gives the chains of one eigenvalue, from the eigenvectors up.

A vector v of one level is inserted into the LU. If it is independent, no chain goes on above it,
and it is a generator. Otherwise v = N x + earlier generators, and x is a vector of the next level.

The work is over a prime field. Each node has a column for each coordinate of an eigenvalue's field,
and whatever is inserted is followed by its multiples.
"""

cimport cython

from .columns cimport Columns
from .rows cimport Indices, indices_of
from .runtime cimport index
from .sparse_lu cimport SparseLU

from jordan_fast._kernels.runtime import NotInvertible


@cython.final
cdef class Multiples:
    """The multiples s^a t^b v of a vector v, for a < r and b < d.

    The matrix s multiplies by the generator of the entries' field, and t by the eigenvalue.
    """

    cdef Columns s, t, vectors
    cdef index r, count

    def __init__(self, Columns s, index r, Columns t, index d):
        self.s, self.t, self.r, self.count, self.vectors = s, t, r, r * d, Columns(t.ring)

    def insert_all(self, SparseLU lu, Columns vectors, bint named):
        """Insert independent vectors with their multiples, as sources 0, 1, ... if `named`."""
        cdef index j
        with nogil:
            for j in range(vectors.count):
                if not lu.insert(vectors, j, j * self.count if named else -1):
                    raise NotInvertible
                self.insert(lu, vectors, j, named)

    cdef int insert(self, SparseLU lu, Columns vectors, index j, bint named=False) except -1 nogil:
        """Insert the other multiples of vector j, which has just been inserted itself."""
        cdef index k
        if self.count > 1:
            self.vectors.size = self.vectors.count = 0
            self.vectors.starts.size = 1
            self.vectors.copy_column(vectors, j)
        for k in range(1, self.count):
            # The product is read before any of it is written, so one store serves both.
            if k % self.r:
                lu.multiply(self.s, self.vectors, k - 1, self.vectors)
            else:
                lu.multiply(self.t, self.vectors, k - self.r, self.vectors)
            if not lu.insert(self.vectors, k, j * self.count + k if named else -1):
                raise NotInvertible
        return 0


def eigenvectors(SparseLU lu, Columns shifted, index degree, order):
    """Insert the nodes in this order. Return a vector that starts with 1 for each dependent one."""
    cdef Columns level = Columns(lu.ring, lu.lower.most)
    cdef Indices nodes = indices_of(order)
    cdef index j
    with nogil:
        for j in range(nodes.count):
            add_node(lu, shifted, nodes.at[j] * degree, degree, level)
    return level


def climb(SparseLU lu, Multiples multiples, Columns level, Columns generators, steps):
    """From the eigenvectors, fill `generators` by ascending size, and count those of each size.

    Each is scaled so that the entry with the greatest of `steps` is 1.
    """
    cdef Columns above
    cdef Indices step_of = indices_of(steps)
    counts = []
    while level.count:
        above = Columns(lu.ring, lu.lower.most)
        climb_one_level(lu, multiples, level, generators, above, step_of)
        counts.append(level.count - above.count)
        level = above
        if len(counts) > lu.priority.count:
            raise NotInvertible
    return counts


cdef int add_node(SparseLU lu, Columns shifted, index first, index degree,
                  Columns kernel) except -1 nogil:
    """Insert a node's `degree` columns. If they are dependent, give `kernel` their relation."""
    cdef index k
    if not lu.insert(shifted, first, first):
        lu.ring.set_integer(kernel.next_value(), 1)
        kernel.keep(first)
        lu.express(kernel, True)
        return kernel.close()
    for k in range(first + 1, first + degree):
        if not lu.insert(shifted, k, k):
            raise NotInvertible
    return 0


cdef int climb_one_level(SparseLU lu, Multiples multiples, Columns level, Columns generators,
                         Columns above, Indices step_of) except -1:
    """Sort the vectors of a level: each is a generator, or gives a vector of `above`."""
    cdef index j, k, first, last
    with nogil:
        for j in range(level.count):
            if not lu.insert(level, j, -1):
                lu.express(above, False)
                above.close()
                continue
            first = generators.size
            generators.copy_column(level, j)
            last = first
            for k in range(first + 1, generators.size):
                if step_of.at[generators.positions[k]] > step_of.at[generators.positions[last]]:
                    last = k
            lu.ring.invert(lu.scratch.data, generators.value(last))
            lu.ring.scale(generators.value(first), lu.scratch.data, generators.size - first)
            multiples.insert(lu, level, j)
    return 0


def echelon_generators(SparseLU lu, SparseLU reached, Columns chains, Multiples orbit, levels):
    """Return the generators that `canonical` would choose, by ascending size.

    Both LUs take the last row for a pivot. `chains` spans a primary component, from the lowest
    level up. For each level, `levels` says the column at which the vectors of longer chains end,
    and that at which the level's own generators do.
    """
    cdef Columns generators = Columns(lu.ring, lu.lower.most)
    cdef index done = 0, start, stop, step, j
    cdef bint is_cyclic = orbit.count > orbit.r
    for start, stop in levels:
        with nogil:
            for j in range(done, stop):
                if not lu.insert(chains, j, -1):
                    raise NotInvertible
                if is_cyclic and j < start and not reached.insert(chains, j, -1):
                    raise NotInvertible
        done = stop
        for row, step in sorted([(lu.row_of.at[j], j) for j in range(start, stop)]):
            if row % orbit.r == 0 and reached.rank < stop:
                lu.reduce_column(step, generators)
                if is_cyclic and reached.insert(generators, generators.count - 1, -1):
                    orbit.insert(reached, generators, generators.count - 1)
                elif is_cyclic:
                    generators.drop_last()
    return generators
