cimport cython

from .entries cimport Entries
from .rows cimport Rows
from .runtime cimport index


@cython.final
cdef class Garner:
    cdef index k
    cdef Rows radix_limbs, weights

    cdef inline double prime(self, index i) noexcept nogil:
        return self.weights.floats(i)[self.k]

    cdef void to_digits(self, Rows digits, index first, index count) noexcept nogil
    cdef int store(self, Entries target, Rows digits, index used) except -1
