cimport cython
from libc.stdint cimport int32_t

from .columns cimport Columns
from .lists cimport List
from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index, word


@cython.final
cdef class SparseLU:
    cdef Ring ring
    cdef readonly index rank
    cdef Columns lower  # without its diagonal of ones
    cdef Columns upper  # by step; each column ends in the inverse of its pivot
    cdef Indices priority, step_of, row_of, source
    # The vector at work: unreduced sums, which of them are in use, and in what order they are due.
    cdef word* sums
    cdef Rows memory, scratch
    cdef Indices is_listed
    cdef List due, free_rows
    cdef index terms
    cdef double allowance, bonus  # products that are left, and that each entry found adds

    cdef int insert(self, Columns vectors, index j, index source) except -1 nogil
    cdef int reduce_column(self, index step, Columns target) except -1 nogil
    cdef int close_with_free_rows(self, Columns target) except -1 nogil
    cdef bint retire(self, index row) noexcept nogil
    cdef int forget_retired(self) except -1 nogil
    cdef int express(self, Columns target, bint negated) except -1 nogil
    cdef int multiply(self, Columns matrix, Columns vectors, index j,
                      Columns target) except -1 nogil
    cdef int subtract(self, Columns vectors, index first, index stop, const word* scalar,
                      int phase) except -1 nogil
    cdef int refresh(self, index position) except -1 nogil
    cdef int take(self, index position, word* x) except -1 nogil
