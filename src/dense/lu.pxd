cimport cython

from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index


@cython.final
cdef class IncrementalLU:
    cdef Ring ring
    cdef readonly index rank
    cdef index length
    cdef Rows lower, upper  # capacity + 1 rows each, of `capacity` and of `length` elements
    cdef Indices pivots, is_pivot
    cdef index free       # every column from here on holds a pivot
    cdef Rows at_pivots   # U in its pivot columns, in their order: a triangle
    cdef index recent     # rows from here on gain their part of `at_pivots` with each pivot
    cdef Rows lower_inverses, upper_inverses  # of each panel's triangle in L and in `at_pivots`
    cdef Rows scratch

    cdef void reset(self, index length) noexcept nogil
    cdef index extend(self, Rows vectors, index first, index count,
                      const index* order=*) except -1 nogil
    cdef index absorb(self, index count) except -1 nogil
    cdef int eliminate(self, Rows vectors, Rows multipliers, index first, index count, index start,
                       index stop) except -1 nogil
    cdef int accept(self) except -1 nogil
    cdef int express(self, Rows multipliers, index first, index count, index stop) except -1 nogil
