"""The B-steps find every chain of one irreducible factor f, from the partial form alone.

Read a vector in the basis of sequences as one polynomial for each start vector. A relation is
such a vector that equals zero. If all its polynomials are divisible by f, the quotient lies in
the kernel of f(A); dividing again climbs the chain. This is the paper's stripping of the other
eigenspaces, done on coefficients.

A relation that is not divisible may become so when others are subtracted, so each level is a
Gaussian elimination on the remainders modulo f. A relation whose remainder is independent has
reached the top of its chain. With lucky start vectors the remainders are triangular already;
with unlucky ones, as over GF(2), the elimination repairs what they missed.
"""

cimport cython

from .floats cimport ADD, SUBTRACT
from .polynomial cimport add_product
from .rows cimport Objects
from .runtime cimport spend

cdef enum:
    NO_PIVOT = -1
    PLAIN_PIVOT = -2  # the sequence's own relation, in which f does not divide m_i


@cython.final
cdef class Primary:
    """The chains of one factor: their sizes, and their generators in the partial form's basis."""

    def __init__(self, PartialForm form, Rows factor):
        cdef index d = factor.length - 1, i
        cdef Indices sources = Indices(form.count)
        cdef Rows polynomial = form.ring.rows(1, form.n + 1)
        self.form, self.ring, self.factor, self.degree = form, form.ring, factor, d
        self.pivots = Indices(form.count)
        for i in range(form.count):
            self.pivots.at[i] = PLAIN_PIVOT
            if form.degree(i) >= d:
                form.own_polynomial(polynomial.data, i)
                self.ring.divide(polynomial.data, form.degree(i) + 1, factor.data, d)
                if not self.ring.trimmed(polynomial.data, d):
                    self.pivots.at[i] = NO_PIVOT
                    sources.at[self.count] = i
                    self.count += 1
                    self.reach = i + 1
        self.divided = self.ring.rows(1, form.offsets.at[self.reach] + self.reach * d)
        self.climbing = self.ring.rows(self.count, self.divided.length)
        self.generators = self.ring.rows(self.count, form.n)
        self.heights, self.order = Indices(self.count), Indices(self.count)
        for i in range(self.count):
            self.load(self.climbing.row(i), sources.at[i])

    @property
    def sizes(self):
        """Return the block sizes, descending."""
        return tuple([self.size(i) for i in range(self.count)])

    cdef index dimension(self) noexcept nogil:
        """Return the dimension of the factor's space."""
        cdef index total = 0, i
        for i in range(self.count):
            total += self.size(i) * self.degree
        return total

    cdef int load(self, word* relation, index i) except -1 nogil:
        """Write relation i as one polynomial for each sequence, each with its room to grow."""
        cdef index j
        self.ring.clear(relation, self.divided.length)
        for j in range(i):
            self.ring.copy(self.part(relation, j),
                           self.form.relations.at(i, self.form.offsets.at[j]), self.form.degree(j))
        return self.form.own_polynomial(self.part(relation, i), i)

    cdef int climb(self) except -1 nogil:
        """Divide the relations by f level by level, until each has reached the top of its chain."""
        cdef index level = 0, left = self.count, i
        while left:
            for i in range(self.count):
                if self.heights.at[i] == level and not self.lift(i):
                    left -= 1
                    self.order.at[left] = i
            level += 1
        while self.count and self.size(self.count - 1) == 0:
            self.count -= 1
        return 0

    cdef int lift(self, index i) except -1 nogil:
        """Divide relation i by f if the finished ones allow it; otherwise finish it."""
        cdef word* relation = self.climbing.row(i)
        cdef word* quotient
        cdef index j, length, parts = self.reach
        cdef index words = self.ring.trimmed(relation, self.divided.length) * self.ring.width
        # The polynomials of later sequences are zero, as on average half of them are.
        while parts and self.part(relation, parts - 1) - relation >= words:
            parts -= 1
        for j in range(parts - 1, -1, -1):
            if self.divide_part(relation, j):
                if self.pivots.at[j] != NO_PIVOT:
                    return self.repair(i) and self.lift(i)
                self.pivots.at[j] = i
                return False
        length = self.form.offsets.at[parts]
        self.ring.clear(self.generators.at(i, length), self.form.offsets.at[self.reach] - length)
        for j in range(parts):
            length = self.form.degree(j)
            quotient = self.part(self.divided.data, j) + self.degree * self.ring.width
            self.ring.copy(self.generators.at(i, self.form.offsets.at[j]), quotient, length)
            self.ring.copy(self.part(relation, j), quotient, length)
            self.ring.clear(self.part(relation, j) + length * self.ring.width, self.degree)
        self.heights.at[i] = self.heights.at[i] + 1
        spend(64.0 * self.divided.length)
        return True

    cdef int divide_part(self, word* relation, index j) except -1 nogil:
        """Put the remainder and quotient of one polynomial in `divided`; is there a remainder?"""
        cdef word* part = self.part(self.divided.data, j)
        cdef index room = self.form.degree(j) + self.degree
        self.ring.copy(part, self.part(relation, j), room)
        self.ring.divide(part, self.ring.trimmed(part, room), self.factor.data, self.degree)
        return self.ring.trimmed(part, self.degree) > 0

    cdef int repair(self, index i) except -1 nogil:
        """Add finished relations to relation i to make it divisible; otherwise finish it."""
        cdef index d = self.degree, k = self.reach, j
        if self.residues is None:
            with gil:
                self.residues = self.ring.rows(k + 1, 2 * k * d)
                self.plain = self.ring.rows(1, self.divided.length)
                self.multiplier = self.ring.rows(d + 2, 2 * d)
                self.euclid = Euclid(self.ring, d)
        self.write_remainders(k, self.climbing.row(i))
        for j in range(k - 1, -1, -1):
            if not self.ring.trimmed(self.residues.at(k, j * d), d):
                continue
            if self.pivots.at[j] == NO_PIVOT:
                self.pivots.at[j] = i
                self.residues.take(j, self.residues, k, 1)
                self.ring.set_integer(self.residues.at(j, (k + j) * d), 1)
                return False
            if not self.ring.trimmed(self.residues.at(j, j * d), d):
                self.write_remainders(j, self.finished(j))
                self.ring.set_integer(self.residues.at(j, (k + j) * d), 1)
            self.cancel(j)
        for j in range(k):
            if self.ring.trimmed(self.residues.at(k, (k + j) * d), d):
                # One product serves all the polynomials: each has room to grow by d - 1.
                add_product(self.ring, self.climbing.row(i), self.residues.at(k, (k + j) * d), d,
                            self.finished(j), self.divided.length - (d - 1), ADD)
        return True

    cdef word* finished(self, index j) except NULL nogil:
        """Return the finished relation whose remainder ends in sequence j."""
        if self.pivots.at[j] != PLAIN_PIVOT:
            return self.climbing.row(self.pivots.at[j])
        self.load(self.plain.data, j)
        return self.plain.data

    cdef int write_remainders(self, index row, word* relation) except -1 nogil:
        """Write a relation's remainders modulo f into a residue row, with no multipliers."""
        cdef index j
        self.residues.clear(row, 1)
        for j in range(self.reach):
            self.divide_part(relation, j)
            self.ring.copy(self.residues.at(row, j * self.degree),
                           self.part(self.divided.data, j), self.degree)
        return 0

    cdef int cancel(self, index j) except -1 nogil:
        """Clear remainder j of the residue row at work, with a multiple c of row j."""
        cdef index d = self.degree, k = self.reach, t
        cdef word* inverse = self.multiplier.row(d)
        self.euclid.invert(inverse, self.residues.at(j, j * d), self.factor.data, d)
        self.multiplier.clear(0, d)
        add_product(self.ring, self.multiplier.row(0), inverse, d, self.residues.at(k, j * d), d,
                    ADD)
        for t in range(d):  # row t becomes x^t c modulo f: the matrix of multiplication by c
            if t:
                self.ring.copy(self.multiplier.at(t, 1), self.multiplier.row(t - 1), d)
            self.ring.divide(self.multiplier.row(t), d + 1 if t else 2 * d - 1, self.factor.data, d)
        return self.ring.product(2 * k, d, d, self.residues.row(j), d, self.multiplier.data,
                                 self.multiplier.stride, self.residues.row(k), d, SUBTRACT)

    cdef int write_chains(self, Rows target) except -1 nogil:
        """Write every A^k f(A)^j v in the partial form's basis: the A.3 loop, with J_i for A.

        The rows go chain by chain, longest first, each from its top down.
        """
        cdef index d = self.degree, n = self.form.n, row = 0, i, step
        for i in range(self.count):
            self.ring.copy(target.row(row), self.generators.row(self.order.at[i]), n)
            for step in range(1, self.size(i) * d):
                self.form.shift(target.row(row + step), target.row(row + step - 1))
                if step % d == 0:
                    self.ring.product(1, n, d, self.factor.data, d, target.row(row + step - d),
                                      target.stride, target.row(row + step), n, ADD)
            row += self.size(i) * d
        return 0


def primaries(PartialForm form, Rows coefficients, list degrees):
    """Return a Primary for each monic irreducible factor, of these degrees.

    `coefficients` is one row, with the degree + 1 coefficients of each factor in turn.
    """
    cdef index start = 0, degree, i
    cdef Rows factor
    components = []
    for degree in degrees:
        factor = form.ring.rows(1, degree + 1)
        form.ring.copy(factor.data, coefficients.at(0, start), degree + 1)
        components.append(Primary(form, factor))
        start += degree + 1
    cdef Objects shared = Objects(components)
    with nogil:
        for i in range(shared.count):
            (<Primary>shared.at[i]).climb()
    return components
