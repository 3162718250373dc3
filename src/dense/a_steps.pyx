"""The A-steps and the C-step: Krylov sequences w, A w, A^2 w, ... until they span everything.

In the basis that they form, A is a shift, but for one column at the end of each sequence. That is
the partial form. It gives the characteristic polynomial at once, and the B-steps find every chain
from it with no further product by A.
"""

cimport cython

from .float_ring cimport FloatRing
from .floats cimport SUBTRACT, simd
from .polynomial cimport Euclid, multiply_by
from .rows cimport Objects, indices_of

from jordan_fast._runtime import tuning

cdef index LOOK_AHEAD = tuning.LOOK_AHEAD, STARTS_AT_ONCE = tuning.STARTS_AT_ONCE


def krylov_sequences(Multiplier matrix, list rings, list degrees):
    """Return for each ring the Krylov sequences of random w_i, up to A^degrees[i] w_i.

    Each ring gets sum(degrees) + len(degrees) rows of length n, one sequence after another. All
    start vectors and all rings share each product. Several rings need an exact multiplier. The
    degrees descend.
    """
    cdef index batch = len(rings), starts = len(degrees), active, step, i
    cdef Indices lengths = indices_of(degrees), offsets = Indices(starts + 1)
    for i in range(starts):
        offsets.at[i + 1] = offsets.at[i] + lengths.at[i] + 1
    sequences = [(<Ring>ring).blank_rows(offsets.at[starts], matrix.n) for ring in rings]
    cdef Objects ring_of = Objects(rings), rows_of = Objects(sequences)
    cdef Rows current = (<Ring>rings[0]).rows(starts * batch, matrix.n)
    cdef Rows images = (<Ring>rings[0]).rows(starts * batch, matrix.n)
    with nogil:
        for i in range(starts * batch):
            (<Ring>ring_of.at[i % batch]).randomize(current.row(i), matrix.n)
        active = starts
        for step in range(lengths.at[0] + 1):
            for i in range(active * batch):
                (<Rows>rows_of.at[i % batch]).take(
                    offsets.at[i // batch] + step, current, i, 1)
            while active and lengths.at[active - 1] == step:
                active -= 1
            matrix.apply(matrix.ring, current, 0, active * batch, images, 0)
            current.exchange(images)
            if matrix.is_exact:
                for i in range(active * batch):
                    simd.reduce(current.floats(i), matrix.n,
                                (<FloatRing>ring_of.at[i % batch]).p)
    return sequences


@cython.final
cdef class PartialForm:
    """The paper's P_i and J_i: A in a basis of sequences w_i, A w_i, ..., A^(d_i - 1) w_i.

    Each sequence runs until it depends on what came before. That relation is the only column of
    J_i that is not a mere shift: A^d_i w_i + relations[i] . basis = 0. It reaches no later
    sequence, and its own part is a monic polynomial m_i of degree d_i.

    Any start vectors will do. Random ones make the sequences as long and as few as can be.
    """

    def __cinit__(self, Ring ring, Multiplier matrix):
        self.ring, self.matrix, self.n = ring, matrix, matrix.n
        self.offsets = Indices(self.n + 1)
        self.basis = ring.blank_rows(self.n, self.n)

    @property
    def degrees(self):
        """The length d_i of each sequence."""
        return [self.degree(i) for i in range(self.count)]

    def discover(self, Rows starts=None):
        """Build the form knowing nothing; `starts` are tried before random vectors."""
        cdef IncrementalLU lu = IncrementalLU(self.ring, self.n, self.n)
        cdef Rows ahead = self.ring.rows(min(self.n + 1, LOOK_AHEAD), self.n), sequences
        cdef index i, together, longest
        self.count, self.lu = 0, lu
        self.relations = self.ring.rows(self.n, self.n)
        for i in range(0 if starts is None else starts.count):
            self.follow(lu, starts, i, 1, ahead)
        while lu.rank < self.n:
            # No random sequence outruns the last, so this many more are needed at least.
            longest = self.degree(self.count - 1) if self.count else self.n
            together = min((self.n - lu.rank) // longest, STARTS_AT_ONCE)
            if together < 2:
                together, longest = 1, 0
            sequences = krylov_sequences(self.matrix, [self.ring], [longest] * together)[0]
            with nogil:
                for i in range(together):
                    self.follow(lu, sequences, i * (longest + 1), longest + 1, ahead)
        with nogil:
            self.solve_relations(lu)

    cdef int follow(self, IncrementalLU lu, Rows known, index first, index count,
                    Rows ahead) except -1 nogil:
        """Add one sequence, of which `count` vectors are known, as far as it is independent."""
        cdef index added = self.keep(lu, known, first, count), i
        while added == count:
            # Look ahead by doubling: the LU likes blocks, and a short sequence wastes little.
            count = min(2 * count, ahead.count, self.n + 1 - lu.rank)
            self.matrix.apply(self.ring, self.basis, lu.rank - 1, 1, ahead, 0)
            for i in range(1, count):
                self.matrix.apply(self.ring, ahead, i - 1, 1, ahead, i)
            added = self.keep(lu, ahead, 0, count)
        if lu.rank > self.offsets.at[self.count]:
            self.ring.copy(self.relations.row(self.count), lu.lower.row(lu.rank), lu.rank)
            self.count += 1
            self.offsets.at[self.count] = lu.rank
        return 0

    cdef index keep(self, IncrementalLU lu, Rows vectors, index first,
                    index count) except -1 nogil:
        """Add vectors to the basis up to the first dependent one, and return how many."""
        cdef index added = lu.extend(vectors, first, count)
        self.basis.take(lu.rank - added, vectors, first, added)
        return added

    def adopt(self, Rows sequences, list degrees):
        """Build the form from `krylov_sequences` in one blocked LU; False if they do not fit."""
        if sum(degrees) != self.n or sequences.count != self.n + len(degrees):
            raise ValueError("the degrees must add up to n")
        cdef IncrementalLU lu = IncrementalLU(self.ring, self.n, self.n)
        cdef Rows ends = self.ring.rows(len(degrees), self.n)
        cdef index i
        cdef bint fits
        self.count, self.lu = len(degrees), lu
        self.relations = self.ring.rows(self.count, self.n)
        for i in range(self.count):
            self.offsets.at[i + 1] = self.offsets.at[i] + <index>degrees[i]
        with nogil:
            for i in range(self.count):
                self.basis.take(self.offsets.at[i], sequences, self.offsets.at[i] + i,
                                self.degree(i))
                ends.take(i, sequences, self.offsets.at[i + 1] + i, 1)
            fits = lu.extend(self.basis, 0, self.n) == self.n
            if fits:
                lu.eliminate(ends, self.relations, 0, self.count, 0, self.n)
                self.solve_relations(lu)
                for i in range(self.count):
                    if self.ring.trimmed(self.relations.row(i), self.n) > self.offsets.at[i + 1]:
                        fits = False
        return fits

    cdef int solve_relations(self, IncrementalLU lu) except -1 nogil:
        """Solve for the relations, from the multipliers of the vector that ends each sequence."""
        cdef index i
        lu.express(self.relations, 0, self.count, self.n)
        for i in range(self.count):
            self.ring.negate(self.relations.row(i), self.n)
        return 0

    cdef int own_polynomial(self, word* result, index i) except -1 nogil:
        """Write the d_i + 1 coefficients of m_i, the part of relation i in sequence i."""
        self.ring.copy(result, self.relations.at(i, self.offsets.at[i]), self.degree(i))
        return self.ring.set_integer(result + self.degree(i) * self.ring.width, 1)

    cdef int write_charpoly(self, Rows work) except -1 nogil:
        """Write the product of the m_i in the first of three rows."""
        cdef index length = 1, i
        self.ring.set_integer(work.row(0), 1)
        for i in range(self.count):
            self.own_polynomial(work.row(1), i)
            length = multiply_by(self.ring, work.row(0), length, work.row(1), self.degree(i) + 1,
                                 work.row(2))
        return 0

    def charpoly(self):
        """Return the characteristic polynomial, as one row of n + 1 coefficients."""
        cdef Rows work = self.ring.rows(3, self.n + 1)
        with nogil:
            self.write_charpoly(work)
        return one_row(self.ring, work.row(0), self.n + 1)

    def basis_rows(self):
        """Return the n x n basis itself, one sequence after another. It must not be changed."""
        return self.basis

    def relation_rows(self):
        """Return a copy of the relations: count x n."""
        cdef Rows relations = self.ring.blank_rows(self.count, self.n)
        if self.count:
            relations.take(0, self.relations, 0, self.count)
        return relations

    def coordinates(self, Rows vectors):
        """Return the X with X * basis = vectors. Both are k x n."""
        if self.lu is None or self.lu.rank != self.n:
            raise ValueError("the form has no basis yet")
        if vectors.length != self.n or vectors.width != self.ring.width:
            raise ValueError("the vectors do not fit")
        cdef Rows remainders = self.ring.blank_rows(vectors.count, self.n)
        cdef Rows coordinates = self.ring.rows(vectors.count, self.n)
        with nogil:
            remainders.take(0, vectors, 0, vectors.count)
            self.lu.eliminate(remainders, coordinates, 0, vectors.count, 0, self.n)
            self.lu.express(coordinates, 0, vectors.count, self.n)
        return coordinates

    def own_polynomials(self):
        """Return each m_i, as one row of d_i + 1 coefficients."""
        cdef Rows work = self.ring.rows(1, self.n + 1)
        polynomials = []
        for i in range(self.count):
            self.own_polynomial(work.data, i)
            polynomials.append(one_row(self.ring, work.data, self.degree(i) + 1))
        return polynomials

    def squarefree_part(self, bint repeated=False):
        """Return the product of the distinct factors, in one row, and the number of distinct roots.

        With `repeated`, the product has only those that occur more than once. This needs p > n.
        """
        cdef Rows work = self.ring.rows(3, self.n + 1)
        cdef Euclid euclid = Euclid(self.ring, self.n)
        cdef index n = self.n, common, distinct
        with nogil:
            self.write_charpoly(work)
            common = gcd_with_derivative(euclid, work, n)
            distinct = n - common
            if repeated:
                n = common
                self.ring.copy(work.row(0), euclid.gcd, n + 1)
                common = gcd_with_derivative(euclid, work, n)
            self.ring.divide(work.row(0), n + 1, euclid.gcd, common)
        return one_row(self.ring, work.at(0, common), n + 1 - common), distinct

    cdef int shift(self, word* image, const word* x) except -1 nogil:
        """Set image to J_i x, for coordinates x in the basis."""
        cdef index w = self.ring.width, i
        cdef const word* last
        self.ring.copy(image + w, x, self.n - 1)
        for i in range(self.count):
            self.ring.clear(image + self.offsets.at[i] * w, 1)
        for i in range(self.count):
            last = x + (self.offsets.at[i + 1] - 1) * w
            if self.ring.trimmed(last, 1):
                self.ring.add_multiple(image, last, self.relations.row(i), self.offsets.at[i + 1],
                                       SUBTRACT)
        return 0


cdef index gcd_with_derivative(Euclid euclid, Rows work, index degree) except -1 nogil:
    """Put gcd(f, f') in `euclid`, for the monic f in row 0 of `work`. Return its degree."""
    cdef index i
    for i in range(degree):
        euclid.ring.set_integer(work.at(1, i), i + 1)
        euclid.ring.scale(work.at(1, i), work.at(0, i + 1), 1)
    return euclid.run(work.row(0), degree + 1, work.row(1), degree, False) - 1


cdef Rows one_row(Ring ring, const word* x, index length):
    """Return a copy of so many elements, as one row."""
    cdef Rows row = ring.rows(1, length)
    ring.copy(row.data, x, length)
    return row
