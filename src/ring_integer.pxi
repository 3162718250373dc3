# Exact integers of any size, as signed 20-bit limbs in doubles.
#
# A vector takes one row for each limb, least significant first. Multiplying it by a matrix of
# small integers is then a plain product of doubles, followed by carries.

from cpython.long cimport PyLong_AsLongLongAndOverflow

cdef extern from *:
    """
    #if PY_VERSION_HEX >= 0x030D0000
    #define jf_from_bytes(data, size) \\
        PyLong_FromNativeBytes(data, size, Py_ASNATIVEBYTES_LITTLE_ENDIAN)
    #else
    #define jf_from_bytes(data, size) _PyLong_FromByteArray(data, size, 1, 1)
    #endif
    """
    object jf_from_bytes(const unsigned char* data, size_t size)

cdef enum:
    LIMB_BASE = 1 << 20
    WORD_LIMBS = 3  # limbs that always fit an int64


cpdef index limbs_needed(value) except -1:
    """Balanced limbs reach a little short of 2^(20 count - 1), hence two spare bits."""
    return (<index>value.bit_length() + 1) // LIMB_BITS + 1


cdef int write_limbs(value, double* limbs, index stride, index count) except -1:
    cdef int overflow
    cdef int64_t pending = PyLong_AsLongLongAndOverflow(value, &overflow), limb
    cdef index i, bit
    cdef bytes data
    cdef const unsigned char* digits = NULL
    if overflow:
        data = value.to_bytes(count * LIMB_BITS // 8 + 1, "little", signed=True)
        digits, pending = data, 0
    for i in range(count):
        if overflow:
            bit = i * LIMB_BITS
            limb = digits[bit // 8] | digits[bit // 8 + 1] << 8 | digits[bit // 8 + 2] << 16
            pending += (limb >> bit % 8) & (LIMB_BASE - 1)
        limb = pending & (LIMB_BASE - 1)
        pending >>= LIMB_BITS
        if limb >= LIMB_BASE // 2:
            limb -= LIMB_BASE
            pending += 1
        limbs[i * stride] = limb
    return 0


cdef object read_limbs(const double* limbs, index stride, index count, unsigned char* scratch):
    """`scratch` holds 5 bytes for every two limbs, and 16 more."""
    cdef int64_t pending = 0
    cdef index i, size = 0
    while count and limbs[(count - 1) * stride] == 0:
        count -= 1
    if count <= WORD_LIMBS:
        for i in range(count - 1, -1, -1):
            pending = pending * LIMB_BASE + <int64_t>limbs[i * stride]
        return pending
    for i in range(0, count, 2):
        pending += <int64_t>limbs[i * stride]  # |pending| < 2^40 with both limbs in
        if i + 1 < count:
            pending += <int64_t>limbs[(i + 1) * stride] * LIMB_BASE
        memcpy(scratch + size, &pending, 8)
        pending >>= 2 * LIMB_BITS
        size += 5
    return jf_from_bytes(scratch, size + 1)


@cython.final
cdef class IntegerRing(Ring):
    """The integers. Products are not reduced: each caller states its bound.

    This ring alone has no scratch space, so threads may share it.
    """

    def __init__(self):
        self.width = 1
        self.headroom = 2  # a sum below 2^53 spreads over three limbs

    cdef int product(self, index m, index n, index k, const word* a, index lda, const word* b,
                     index ldb, word* c, index ldc, int mode) except -1 nogil:
        return float_product(m, n, k, <const double*>a, lda, <const double*>b, ldb, <double*>c,
                             ldc, mode, 0, max(k, <index>BLAS_FROM))

    cpdef Rows pack(self, values):
        """One double for each integer, which must fit."""
        cdef Rows rows = self.rows(values.shape[0], values.shape[1])
        rows.view(np.float64)[:] = values
        return rows

    cpdef Rows vector(self, values):
        cdef index count = limbs_needed(max(max(values), -min(values))), j
        cdef Rows rows = self.rows(count, len(values))
        for j, value in enumerate(values):
            write_limbs(value, <double*>rows.at(0, j), rows.stride, count)
        return rows

    cdef list unpack(self, Rows rows, index first, index count, index length):
        cdef Rows scratch = Rows.__new__(Rows, 1, count // 3 + 3)
        return [read_limbs(<double*>rows.at(first, j), rows.stride, count,
                           <unsigned char*>scratch.data) for j in range(length)]

    cdef index settle(self, Rows rows, index first, index count) noexcept nogil:
        cdef index i
        for i in range(first, first + count - 1):
            simd.carry(rows.floats(i), rows.floats(i + 1), rows.length)
        while count and all_zero(rows.floats(first + count - 1), rows.length):
            count -= 1
        return count


cdef bint all_zero(const double* x, index length) noexcept nogil:
    cdef index j
    for j in range(length):
        if x[j] != 0:
            return False
    return True


cdef IntegerRing integers = IntegerRing()
INTEGERS = integers
