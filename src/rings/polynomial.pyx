"""A polynomial over a ring is an array of coefficients, with the constant term first."""

cimport cython

from .floats cimport ADD, SUBTRACT

from jordan_fast._kernels.runtime import NotInvertible


cdef int add_product(Ring ring, word* result, const word* a, index a_length, const word* b,
                     index b_length, int mode) except -1 nogil:
    """Add a b to the result (ADD), or subtract it (SUBTRACT)."""
    cdef index i
    if a_length > b_length:
        a, b, a_length, b_length = b, a, b_length, a_length
    for i in range(a_length):
        ring.add_multiple(result + i * ring.width, a + i * ring.width, b, b_length, mode)
    return 0


cdef index multiply_by(Ring ring, word* a, index a_length, const word* b, index b_length,
                       word* scratch) except -1 nogil:
    """Multiply a by b in place, and return its new length."""
    cdef index length = a_length + b_length - 1
    ring.clear(scratch, length)
    add_product(ring, scratch, a, a_length, b, b_length, ADD)
    ring.copy(a, scratch, length)
    return length


@cython.final
cdef class Euclid:
    """The scratch space of Euclid's algorithm, for polynomials of degree up to `degree`."""

    def __cinit__(self, Ring ring, index degree):
        self.ring = ring
        self.work = ring.rows(5, degree + 2)

    cdef index run(self, const word* monic, index a_length, const word* other, index b_length,
                   bint with_cofactor) except -1 nogil:
        """Find the monic gcd, and a cofactor with cofactor * other = gcd modulo `monic`.

        `other` has the lower degree. Returns the length of the gcd.
        """
        cdef word* a = self.work.row(0)
        cdef word* b = self.work.row(1)
        cdef word* s = self.work.row(2)
        cdef word* t = self.work.row(3)
        cdef word* inverse = self.work.row(4)
        cdef index w = self.ring.width, t_length = 1 if with_cofactor else 0
        self.work.clear(0, 4)
        self.ring.copy(a, monic, a_length)
        self.ring.copy(b, other, b_length)
        self.ring.set_integer(t, 1)
        b_length = self.ring.trimmed(b, b_length)
        while b_length:
            self.ring.invert(inverse, b + (b_length - 1) * w)
            self.ring.scale(b, inverse, b_length)
            self.ring.divide(a, a_length, b, b_length - 1)
            if with_cofactor:
                self.ring.scale(t, inverse, t_length)
                add_product(self.ring, s, a + (b_length - 1) * w, a_length - b_length + 1,
                            t, t_length, SUBTRACT)
                t_length += a_length - b_length
            a, b, s, t = b, a, t, s
            a_length, b_length = b_length, self.ring.trimmed(b, b_length - 1)
        self.gcd, self.cofactor = a, s
        return a_length

    cdef int invert(self, word* result, const word* x, const word* f, index degree) except -1 nogil:
        """Write the inverse of x modulo a monic f. x and the result have `degree` coefficients."""
        if self.run(f, degree + 1, x, degree, True) != 1:
            raise NotInvertible
        self.ring.copy(result, self.cofactor, degree)
        return 0


def monic_gcd(Ring ring, Rows monic, Rows other):
    """Return the gcd of two polynomials, each in one row. `other` has the lower degree."""
    cdef Euclid euclid = Euclid(ring, monic.length)
    cdef index length
    if other.length >= monic.length:
        raise ValueError("the degrees are out of order")
    with nogil:
        length = euclid.run(monic.data, monic.length, other.data, other.length, False)
    cdef Rows gcd = ring.rows(1, length)
    ring.copy(gcd.data, euclid.gcd, length)
    return gcd
