cimport cython

from .a_steps cimport PartialForm
from .polynomial cimport Euclid
from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index, word


@cython.final
cdef class Primary:
    cdef PartialForm form
    cdef Ring ring
    cdef Rows factor
    cdef index degree, count
    cdef Indices heights, order  # the size of each chain; the chains by descending size
    cdef Rows generators  # count x n, in the partial form's basis

    cdef index reach     # later sequences have no part in f's space
    cdef Rows climbing   # the relations in which f divides m_i; each polynomial has room to grow
    cdef Indices pivots  # for each sequence, the finished relation whose remainder ends there
    cdef Rows divided    # one relation, with each polynomial as its remainder and its quotient
    # Only for repairs. A residue row is `reach` remainders, then the `reach` multipliers of
    # finished relations that gave them. Row j is for pivot j, and one more row is at work.
    cdef Rows residues, plain, multiplier
    cdef Euclid euclid

    cdef index dimension(self) noexcept nogil
    cdef int load(self, word* relation, index i) except -1 nogil
    cdef int climb(self) except -1 nogil
    cdef int lift(self, index i) except -1 nogil
    cdef int divide_part(self, word* relation, index j) except -1 nogil
    cdef int repair(self, index i) except -1 nogil
    cdef word* finished(self, index j) except NULL nogil
    cdef int write_remainders(self, index row, word* relation) except -1 nogil
    cdef int cancel(self, index j) except -1 nogil
    cdef int write_chains(self, Rows target) except -1 nogil

    cdef inline index size(self, index i) noexcept nogil:
        return self.heights.at[self.order.at[i]]

    cdef inline word* part(self, word* relation, index j) noexcept nogil:
        """Return the polynomial for sequence j. It has room for d_j + deg f coefficients."""
        return relation + (self.form.offsets.at[j] + j * self.degree) * self.ring.width
