cimport cython

from .lu cimport IncrementalLU
from .products cimport Multiplier
from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index, word


@cython.final
cdef class PartialForm:
    cdef Ring ring
    cdef Multiplier matrix
    cdef index n, count
    cdef Indices offsets  # where each sequence starts in the basis
    cdef Rows basis, relations
    cdef IncrementalLU lu  # of the basis

    cdef int follow(self, IncrementalLU lu, Rows known, index first, index count,
                    Rows ahead) except -1 nogil
    cdef index keep(self, IncrementalLU lu, Rows vectors, index first,
                    index count) except -1 nogil
    cdef int solve_relations(self, IncrementalLU lu) except -1 nogil
    cdef int own_polynomial(self, word* result, index i) except -1 nogil
    cdef int write_charpoly(self, Rows work) except -1 nogil
    cdef int shift(self, word* image, const word* x) except -1 nogil

    cdef inline index degree(self, index i) noexcept nogil:
        return self.offsets.at[i + 1] - self.offsets.at[i]
