cimport cython

from .entries cimport Entries
from .rows cimport Indices
from .runtime cimport index, word


@cython.final
cdef class WaitingRows:
    cdef Entries target
    cdef Indices addresses, widths  # of each row's words, or 0

    cdef bint takes(self, index width) noexcept nogil
    cdef word* room(self, index i, index width) except NULL nogil
