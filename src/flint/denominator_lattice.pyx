"""LLL finds the common denominator of a few residues, from their leading digits alone.

The rows (d, r_1, ..., r_m) and W e_1, ..., W e_m span a lattice. If e d is the denominator, then e
times the first row is, modulo W, a far shorter vector than chance would give.

The lattice is fed in gradually, as by van Hoeij and Novocin. Its first column starts with a weight
that makes the basis reduced already. Each round takes one limb off that weight, reduces a copy of
the basis in doubles, and repeats the steps on the exact limbs. Rounding errors can only make those
steps poor ones, since they are whole numbers. It is four to six times as quick as python-flint's
LLL on such lattices, and needs no GIL.
"""

cimport cython
from libc.math cimport fabs, rint, sqrt

from .entries cimport Entries, new_entries
from .floats cimport SET, simd
from .integer_ring cimport LIMB_BITS, IntegerRing
from .rows cimport Rows
from .runtime cimport index, spend

from flint import fmpz_mat

cdef enum:
    MOST_ROWS = 16
    LEADING_LIMBS = 5  # that are read into a double: enough for rows of quite unlike lengths

cdef double LOVASZ = 0.75
cdef double LARGEST_STEP = 2.0 ** 29  # MOST_ROWS such multiples of limbs up to 2^19 sum to 2^52
cdef double GAP = 2.0 ** 10  # by which rows are too long to be part of the vector that we seek

cdef IntegerRing integers = IntegerRing()


def shortest_multiple(list residues, modulus, known):
    """Return a guess at the e for which e known and each e residue are all short."""
    cdef index size = len(residues) + 1, j
    if not 1 < size <= MOST_ROWS:
        raise ValueError("too many residues, or none")
    cdef index rounds = max(1, (modulus.bit_length() - known.bit_length()) // LIMB_BITS)
    basis = fmpz_mat(size, size)
    basis[0, 0] = known << (LIMB_BITS * rounds)
    for j, residue in enumerate(residues, 1):
        basis[0, j], basis[j, j] = residue % modulus, modulus
    cdef Lattice lattice = Lattice(integers.vector(basis), size)
    with nogil:
        for _ in range(rounds):
            lattice.lighten_first_column()
            if lattice.rank > 1:
                lattice.orthogonalize()
                lattice.reduce()
                lattice.drop_long_rows()
                lattice.take_steps()
    cdef Entries first = new_entries(1, 1)
    integers.store(first, 0, lattice.limbs.data, lattice.limbs.stride, lattice.used)
    return abs(first.matrix[0, 0]) // known


@cython.final
cdef class Lattice:
    """A basis of `rank` rows of `size` integers. Each row of `limbs` has one limb of them all."""

    cdef index size, rank, used
    cdef Rows limbs, spare_limbs
    # Row i has the coordinates of basis row i in an orthonormal frame, and ends at column i.
    cdef double triangle[MOST_ROWS][MOST_ROWS]
    cdef double steps[MOST_ROWS][MOST_ROWS]  # row i, as a combination of the rows in `limbs`

    def __cinit__(self, Rows limbs, index size):
        self.size, self.rank, self.used = size, size, limbs.count
        self.limbs = Rows(limbs.count + 2 * integers.headroom, size * size)
        self.spare_limbs = Rows(self.limbs.count, size * size)
        self.limbs.take(0, limbs, 0, limbs.count)

    cdef void lighten_first_column(self) noexcept nogil:
        """Divide the first column by the base of the limbs. Its lowest limb is zero."""
        cdef index limb, at, i
        for i in range(self.rank):
            at = i * self.size
            for limb in range(1, self.used):
                self.limbs.floats(limb - 1)[at] = self.limbs.floats(limb)[at]
            self.limbs.floats(self.used - 1)[at] = 0

    cdef void orthogonalize(self) noexcept nogil:
        """Fill `triangle` from the leading limbs, by Gram and Schmidt, with no steps taken yet."""
        cdef double frame[MOST_ROWS][MOST_ROWS]
        cdef double* row
        cdef double total
        cdef index size = self.size, limb, i, j, k
        for i in range(self.rank):
            row = frame[i]
            for j in range(size):
                row[j], self.steps[i][j], self.triangle[i][j] = 0, 0, 0
            self.steps[i][i] = 1
            for limb in range(self.used - 1, max(0, self.used - LEADING_LIMBS) - 1, -1):
                for j in range(size):
                    row[j] = row[j] * (1 << LIMB_BITS) + self.limbs.floats(limb)[i * size + j]
            for k in range(i):
                self.triangle[i][k] = total = dot(row, frame[k], size)
                for j in range(size):
                    row[j] -= total * frame[k][j]
            self.triangle[i][i] = total = sqrt(dot(row, row, size))
            for j in range(size):
                row[j] /= total

    cdef void reduce(self) noexcept nogil:
        """Run LLL on `triangle`. Every swap shrinks it, and a NaN allows none, so this ends."""
        cdef index k = 1, j
        cdef double above, along, across
        while k < self.rank:
            self.shorten(k, k - 1)
            above = self.triangle[k - 1][k - 1]
            along, across = self.triangle[k][k - 1], self.triangle[k][k]
            if along * along + across * across < LOVASZ * above * above:
                self.swap(k)
                k = max(1, k - 1)
            else:
                for j in range(k - 2, -1, -1):
                    self.shorten(k, j)
                k += 1

    cdef inline void shorten(self, index k, index j) noexcept nogil:
        """Subtract the best multiple of row j from row k, unless the step would be too large."""
        if not 2 * fabs(self.triangle[k][j]) > fabs(self.triangle[j][j]):
            return
        cdef double multiple = rint(self.triangle[k][j] / self.triangle[j][j])
        cdef index i
        for i in range(self.rank):
            if not fabs(self.steps[k][i] - multiple * self.steps[j][i]) <= LARGEST_STEP:
                return
        for i in range(self.rank):
            self.steps[k][i] -= multiple * self.steps[j][i]
            self.triangle[k][i] -= multiple * self.triangle[j][i]

    cdef inline void swap(self, index k) noexcept nogil:
        """Exchange rows k - 1 and k, and keep the triangle by one of Givens' rotations."""
        cdef double x = self.triangle[k][k - 1], y = self.triangle[k][k]
        cdef double length = sqrt(x * x + y * y), cosine = x / length, sine = y / length
        cdef index i
        for i in range(self.rank):
            self.steps[k][i], self.steps[k - 1][i] = self.steps[k - 1][i], self.steps[k][i]
            self.triangle[k][i], self.triangle[k - 1][i] = (self.triangle[k - 1][i],
                                                            self.triangle[k][i])
        for i in range(k - 1, self.rank):
            x, y = self.triangle[i][k - 1], self.triangle[i][k]
            self.triangle[i][k - 1], self.triangle[i][k] = (cosine * x + sine * y,
                                                            cosine * y - sine * x)
        self.triangle[k - 1][k] = 0

    cdef void drop_long_rows(self) noexcept nogil:
        """Keep only the rows before a gap. It shows the answer, or a relation among the entries."""
        cdef double longest = 0
        cdef index k
        for k in range(1, self.rank):
            longest = max(longest, fabs(self.triangle[k - 1][k - 1]))
            if fabs(self.triangle[k][k]) > GAP * longest:
                self.rank = k
                return

    cdef int take_steps(self) except -1 nogil:
        """Make the exact rows the combinations that `steps` has."""
        cdef index size = self.size, height = min(self.used + integers.headroom, self.limbs.count)
        cdef index limb
        self.spare_limbs.clear(0, height)
        for limb in range(self.used):  # a row that was dropped earlier is zero, as are its steps
            simd.product(self.rank, size, size, self.steps[0], MOST_ROWS, self.limbs.floats(limb),
                         size, self.spare_limbs.floats(limb), size, SET, 0)
        self.limbs.exchange(self.spare_limbs)
        self.used = max(1, integers.settle(self.limbs, 0, height))
        return spend(20.0 * size * size * size * (self.used + 50))


cdef inline double dot(const double* x, const double* y, index length) noexcept nogil:
    cdef double total = 0
    cdef index j
    for j in range(length):
        total += x[j] * y[j]
    return total
