"""Packed matrices are converted from and to arrays of numbers and python-flint's residues."""

from libc.stdint cimport uint8_t, uint16_t

from .entries cimport check_room_for_matrix
from .flint_layout cimport matrix_struct, struct_of
from .packed_matrix cimport PackedMatrix
from .packed_ring cimport PackedRing, lowest_bit
from .rows cimport memory_of, plain_array
from .runtime cimport index, spend, word

import numpy as np
from flint import nmod_mat

cdef extern from "system.h":
    void jf_advise_large_pages(void* memory, size_t size)

cdef extern from *:
    void __builtin_prefetch(const void* address) nogil

cdef index FETCHED_AHEAD = 4096  # bytes
cdef size_t SMALL_BYTES = 1 << 25  # up to here, a matrix may take its memory even where it is zero

ctypedef fused number:
    uint8_t
    uint16_t
    word


cdef int pack(PackedMatrix matrix, index first, index planes, const number* numbers,
              index stride) except -1 nogil:
    """Write the lowest bits of some numbers into the planes from `first` on."""
    cdef index i, s, w, j, t, whole = matrix.width // 64
    cdef const number* run
    cdef word bits, eight
    for i in range(matrix.height):
        for s in range(planes):
            for w in range((matrix.width + 63) // 64):
                bits, run = 0, numbers + i * stride + 64 * w
                # The processor does not fetch ahead across the end of a page, so ask it to.
                for j in range(0 if s else sizeof(number)):
                    __builtin_prefetch(<const char*>run + FETCHED_AHEAD + 64 * j)
                for j in range(8 if w < whole else 0):
                    eight = 0
                    for t in range(8):
                        eight |= <word><uint8_t>(run[8 * j + t] >> (s & 8)) << 8 * t
                    # The product gathers the lowest bit of each byte in the highest byte.
                    eight = (eight >> (s & 7) & 0x0101010101010101ULL) * 0x0102040810204080ULL
                    bits |= eight >> 56 << 8 * j
                for j in range(0 if w < whole else matrix.width % 64):
                    bits |= <word>(run[j] >> s & 1) << j
                matrix.row(i)[(first + s) * matrix.plane + w] = bits
        spend(10.0 * matrix.width * planes)
    return 0


cdef int unpack(PackedMatrix matrix, index first, index planes, number* numbers,
                index stride) except -1 nogil:
    """Write the planes from `first` on into the lowest bits of numbers that are still zero."""
    cdef index i, s, w
    cdef word bits
    for i in range(matrix.height):
        for s in range(planes):
            for w in range((matrix.width + 63) // 64):
                bits = matrix.row(i)[(first + s) * matrix.plane + w]
                while bits:
                    if s:
                        numbers[i * stride + 64 * w + lowest_bit(bits)] |= 1 << s
                    else:  # reading a fresh page first would fault it in twice
                        numbers[i * stride + 64 * w + lowest_bit(bits)] = 1
                    bits &= bits - 1
        spend(30.0 * matrix.width * planes)
    return 0


def from_numbers(PackedRing ring not None, numbers):
    """Pack a matrix of the elements' numbers."""
    numbers = np.asarray(numbers)
    if numbers.size and not 0 <= numbers.min() <= numbers.max() < ring.order:
        raise ValueError("no element has this number")
    cdef PackedMatrix matrix = PackedMatrix(ring, *numbers.shape)
    if ring.planes <= 8:
        numbers = plain_array(numbers, np.uint8)
        pack(matrix, 0, ring.planes, <uint8_t*>memory_of(numbers), matrix.width)
    else:
        numbers = plain_array(numbers, np.uint16)
        pack(matrix, 0, ring.planes, <uint16_t*>memory_of(numbers), matrix.width)
    return matrix


def to_numbers(PackedMatrix matrix not None):
    """Return the number of each entry, in a height x width array."""
    numbers = np.zeros((matrix.height, matrix.width), np.uint16)
    unpack(matrix, 0, matrix.ring.planes, <uint16_t*>memory_of(numbers), matrix.width)
    return numbers


def from_residues(PackedRing ring not None, coefficients):
    """Pack a matrix that is given as one nmod_mat for each coordinate."""
    height, width = coefficients[0].nrows(), coefficients[0].ncols()
    cdef PackedMatrix matrix = PackedMatrix(ring, height, width)
    cdef index planes = ring.planes // ring.degree, s
    cdef matrix_struct* inside
    for s in range(ring.degree):
        residues = coefficients[s]
        shape = residues.nrows(), residues.ncols()
        if shape != (height, width) or residues.modulus() != ring.characteristic:
            raise ValueError("the coordinates do not fit")
        inside = struct_of(residues)
        if inside != NULL:
            pack(matrix, s, planes, <word*>inside.entries, inside.stride)
            continue
        for i in range(height):
            numbers = np.array([int(residues[i, j]) for j in range(width)], np.uint8)
            pack(matrix.rows(i, i + 1), s, planes, <uint8_t*>memory_of(numbers), 0)
    return matrix


def to_residues(PackedMatrix matrix not None):
    """Return one nmod_mat for each coordinate."""
    cdef PackedRing ring = matrix.ring
    cdef index planes = ring.planes // ring.degree, s
    cdef matrix_struct* inside
    cdef size_t size = matrix.height * matrix.width * sizeof(word)
    # With an entry for each small page of 4096 bytes, large pages waste nothing.
    cdef bint fills_pages = size <= SMALL_BYTES or 4096 * matrix.count_nonzeros() >= size
    coefficients = []
    for s in range(ring.degree):
        check_room_for_matrix(matrix.height, matrix.width, sizeof(word))
        residues = nmod_mat(matrix.height, matrix.width, ring.characteristic)
        inside = struct_of(residues)
        if inside != NULL:
            if fills_pages:
                jf_advise_large_pages(inside.entries, size)
            unpack(matrix, s, planes, <word*>inside.entries, inside.stride)
        for i in range(matrix.height if inside == NULL else 0):
            numbers = to_numbers(matrix.rows(i, i + 1))[0] >> s & (1 << planes) - 1
            for j in np.flatnonzero(numbers).tolist():
                residues[i, j] = int(numbers[j])
        coefficients.append(residues)
    return coefficients
