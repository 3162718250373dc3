"""How much memory python-flint needs for a copy of a matrix or of some numbers, digits included."""

from .flint_layout cimport is_small, long_bits, matrix_struct, slot, struct_of
from .runtime cimport index, spend

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_mat, nmod_mat

cdef extern from "Python.h":
    long long PyLong_AsLongLongAndOverflow(object number, int* overflow) except? -1

cdef index SMALL_BITS = 62  # an integer of up to so many lies in its slot
# Besides its digits, a longer one takes 48 bytes in GMP and the C library. Even to free it takes
# memory: 8 bytes in FLINT's list of spare integers, which is copied to one twice as long when full.
cdef index LONG_INTEGER_BYTES = 48 + 24


cdef inline index beyond_its_slot(index bits) noexcept:
    return LONG_INTEGER_BYTES + bits // 8 if bits > SMALL_BITS else 0


def matrix_bytes(matrix):
    """Return the bytes of one of python-flint's matrices of integers, fractions or residues."""
    cdef matrix_struct* inside = struct_of(matrix)
    cdef index parts = 2 if isinstance(matrix, fmpq_mat) else 1, count, i
    if inside == NULL:
        count = matrix.nrows() * matrix.ncols()
    else:
        count = inside.rows * inside.columns
    cdef index total = count * parts * sizeof(slot)
    if isinstance(matrix, fmpz_mod_mat):
        return total + count * beyond_its_slot(matrix.modulus().bit_length())
    if isinstance(matrix, nmod_mat):
        return total
    if not isinstance(matrix, (fmpq_mat, fmpz_mat)):
        raise TypeError("this is not a matrix of python-flint's")
    if inside == NULL:
        for i in range(matrix.nrows()):
            total += digit_bytes([matrix[i, j] for j in range(matrix.ncols())])
        return total
    for i in range(inside.rows):
        total += row_digit_bytes(inside.entries + parts * i * inside.stride, parts * inside.columns)
    return total


cdef index row_digit_bytes(const slot* row, index count) except -1:
    cdef index total = 0, j
    cdef slot marks = 0  # only a long integer has the bits 01 at the top of its slot
    for j in range(count):
        marks |= row[j] & ~(row[j] >> 1)
    for j in range(count if marks >> 62 & 1 else 0):
        if not is_small(row[j]):
            total += beyond_its_slot(long_bits(row[j]))
    spend(20.0 * count)
    return total


def digit_bytes(numbers):
    """Return what the integers and fractions among some numbers take beyond their slots."""
    cdef index total = 0, bits
    cdef int overflow = 0
    for number in numbers:
        if type(number) is int:
            if not is_small(PyLong_AsLongLongAndOverflow(number, &overflow)) or overflow:
                total += beyond_its_slot(number.bit_length())
        elif type(number) is fmpz:
            total += beyond_its_slot(number.bit_length())
        elif type(number) is fmpq and (bits := number.height_bits()) > SMALL_BITS:
            total += beyond_its_slot(bits) + beyond_its_slot(
                min(number.p.bit_length(), number.q.bit_length()))
        spend(200)
    return total
