cimport cython

from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index


@cython.final
cdef class Multiplier:
    cdef readonly Ring ring
    cdef readonly index n
    cdef bint is_exact
    cdef Rows strips  # the transpose, a few columns at a time, if A is dense
    cdef Rows narrow_strips  # the same in floats, if they hold its integers
    cdef Indices row_starts, columns
    cdef Rows values  # the nonzeros, if A is sparse

    cdef bint compress(self, Rows matrix) except -1
    cdef int cut_strips(self, Rows matrix) except -1
    cdef int cut_narrow_strips(self) except -1
    cdef int apply(self, Ring ring, Rows source, index first, index count, Rows target,
                   index to) except -1 nogil
    cdef int apply_narrow(self, Rows source, index first, index count, Rows target,
                          index to) except -1 nogil
    cdef int apply_sparse(self, Rows source, index first, index count, Rows target,
                          index to) except -1 nogil
