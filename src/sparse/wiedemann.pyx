"""Wiedemann's method: the recurrence of a sequence u . M^k v divides the minimal polynomial of M.

For random u and v it is usually the whole of it. 2 n terms decide it, and each costs one sparse
product, so the matrix never fills in. Berlekamp and Massey's algorithm finds the recurrence.
"""

cimport cython
from libc.stdint cimport int32_t

from .columns cimport Columns
from .floats cimport ADD, SET, SUBTRACT
from .ring cimport Ring
from .rows cimport Rows, memory_of
from .runtime cimport index, word

import numpy as np


@cython.final
cdef class Sequence:
    """The sequence u . M^k v, for random u and v. The columns of `matrix` are the rows of M.

    If `perturbed`, M has w z^T added to it, for random w and z.
    """

    cdef Ring ring
    cdef Columns matrix
    cdef Rows vector, image, probe, direction, feedback, amount
    cdef object every_position
    cdef const int32_t* positions
    cdef index whole[2]  # 0 and n: with `positions`, a dense vector passes for one sparse row

    def __init__(self, Columns matrix, bint perturbed=False):
        cdef index n = matrix.count
        self.ring, self.matrix = matrix.ring, matrix
        self.vector, self.image, self.probe = [self.ring.rows(1, n) for _ in range(3)]
        self.every_position = np.arange(n, dtype=np.int32)
        self.positions, self.whole[1] = <int32_t*>memory_of(self.every_position), n
        self.ring.randomize(self.vector.data, n)
        self.ring.randomize(self.probe.data, n)
        if perturbed:
            self.direction, self.feedback, self.amount = [self.ring.rows(1, k) for k in (n, n, 1)]
            self.ring.randomize(self.direction.data, n)
            # With z = u, the eigenvectors that the change spares would be those that u cannot see.
            self.ring.randomize(self.feedback.data, n)

    cdef int step(self) except -1 nogil:
        """Replace v by M v."""
        self.ring.dots(self.image.data, <index*>self.matrix.starts.at, self.matrix.count,
                       self.matrix.positions, self.matrix.values, self.vector.data)
        if self.direction is not None:
            self.ring.dots(self.amount.data, self.whole, 1, self.positions, self.feedback.data,
                           self.vector.data)
            self.ring.add_multiple(self.image.data, self.amount.data, self.direction.data,
                                   self.image.length, ADD)
        self.vector.exchange(self.image)
        return 0

    def strip(self, Rows lower):
        """Replace v by h(M) v, where h is monic with these lower coefficients."""
        cdef Rows start = self.ring.rows(1, self.vector.length)
        cdef index k
        start.take(0, self.vector, 0, 1)
        with nogil:
            for k in range(lower.length - 1, -1, -1):
                self.step()
                self.ring.add_multiple(self.vector.data, lower.at(0, k), start.data, start.length,
                                       ADD)

    def annihilates(self, Rows lower, Rows start):
        """Tell whether h(M) takes a vector to zero, where h is as for `strip`."""
        self.vector.take(0, start, 0, 1)
        self.strip(lower)
        return not self.ring.trimmed(self.vector.data, self.vector.length)

    def vectors(self):
        """Return copies of u and of the present v, each 1 x n."""
        cdef Rows probe = self.ring.rows(1, self.probe.length)
        cdef Rows vector = self.ring.rows(1, self.vector.length)
        probe.take(0, self.probe, 0, 1)
        vector.take(0, self.vector, 0, 1)
        return probe, vector

    def terms(self, index count):
        """Return the next `count` terms, in one row."""
        cdef Rows terms = self.ring.rows(1, count)
        cdef word* term
        cdef index k
        with nogil:
            for k in range(count):
                term = terms.at(0, k)
                self.ring.dots(term, self.whole, 1, self.positions, self.probe.data,
                               self.vector.data)
                self.step()
        return terms


def shortest_recurrence(Ring ring, Rows terms):
    """Return Berlekamp and Massey's recurrence over a field, in one row from the leading 1 down.

    The errors of a recurrence at all later terms are updated with it, so no step sums over it.
    """
    cdef index count = terms.length, degree = 0, old_degree = 0, shift = 1, n
    cdef Rows current = ring.rows(1, count + 1), errors = ring.rows(1, count + 1)
    # As they were before the degree last grew. Those errors start with the one that made it grow.
    cdef Rows old = ring.rows(1, count + 1), old_errors = ring.rows(1, count + 1)
    cdef Rows spare = ring.rows(1, count + 1), spare_errors = ring.rows(1, count + 1)
    cdef Rows inverse = ring.rows(1, 1), ratio = ring.rows(1, 1)
    cdef bint grows
    with nogil:
        ring.set_integer(current.data, 1)
        ring.set_integer(old.data, 1)
        ring.set_integer(old_errors.data, 1)
        ring.set_integer(inverse.data, 1)
        ring.copy(errors.data, terms.data, count)
        ring.copy(old_errors.at(0, 1), terms.data, count)
        for n in range(count):
            if ring.trimmed(errors.at(0, n), 1):
                ring.add_multiple(ratio.data, inverse.data, errors.at(0, n), 1, SET)
                grows = 2 * degree <= n
                if grows:
                    ring.invert(inverse.data, errors.at(0, n))
                    ring.copy(spare.data, current.data, degree + 1)
                    ring.copy(spare_errors.data, errors.at(0, n), count - n)
                ring.add_multiple(current.at(0, shift), ratio.data, old.data, old_degree + 1,
                                  SUBTRACT)
                ring.add_multiple(errors.at(0, n), ratio.data, old_errors.data, count - n, SUBTRACT)
                if grows:
                    old.exchange(spare)
                    old_errors.exchange(spare_errors)
                    degree, old_degree, shift = n + 1 - degree, degree, 0
            shift += 1
    cdef Rows result = ring.rows(1, degree + 1)
    ring.copy(result.data, current.data, degree + 1)
    return result
