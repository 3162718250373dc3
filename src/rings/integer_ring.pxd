cimport cython

from .ring cimport Ring
from .runtime cimport index, word
from .waiting_rows cimport WaitingRows

cdef enum:
    LIMB_BITS = 20


@cython.final
cdef class IntegerRing(Ring):
    cdef index bits

    cdef int store_later(self, WaitingRows rows, index i, const word* x, index stride,
                         index count) except -1 nogil


cdef index limbs_for(index size, index bits) noexcept nogil
cdef void cut_into_limbs(double* limbs, index stride, index count, index bits,
                         const word* words, int sign) noexcept nogil
