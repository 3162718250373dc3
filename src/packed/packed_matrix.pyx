"""Matrices over a packed ring, and the moving of their rows and columns.

A row is its planes, one after another. A plane is a whole number of *lines* of 512 bits, and is
zero beyond the last column, so the loops need no special case for the end of a row.
"""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp, memcpy

from .packed_ring cimport LINE, count_bits, loops, words_for
from .rows cimport memory_of, plain_array
from .runtime cimport spend

import numpy as np

cdef extern from "system.h":
    void jf_advise_large_pages(void* memory, size_t size)


@cython.final
cdef class PackedMatrix:
    """A height x width matrix, which is zero at first. Its entries are the elements' numbers."""

    def __init__(self, PackedRing ring not None, index height, index width):
        if self.ring is not None or not (0 <= height < 1 << 28 and 0 <= width < 1 << 28):
            raise ValueError("a packed matrix gets one shape, which is not negative")
        self.ring, self.plane = ring, words_for(width)
        if self.plane % (4 * LINE) == 0:  # or a column would fall into a few sets of the cache
            self.plane += LINE
        self.stride = ring.planes * self.plane
        self.memory = calloc(height * self.stride + LINE, sizeof(word))
        if self.memory == NULL:
            raise MemoryError(f"there is no room for a packed matrix of {height:,} x {width:,}")
        jf_advise_large_pages(self.memory, height * self.stride * sizeof(word))
        self.data = <word*>((<size_t>self.memory + 63) // 64 * 64)
        self.height, self.width = height, width

    def __dealloc__(self):
        free(self.memory)

    def __bytes__(self):
        return (<char*>self.data)[:self.height * self.stride * sizeof(word)]

    def __reduce__(self):
        return PackedMatrix, (self.ring, self.height, self.width), bytes(self)

    def __setstate__(self, bytes state):
        if <size_t>len(state) != self.height * self.stride * sizeof(word):
            raise ValueError("the bytes do not fit the packed matrix")
        memcpy(self.data, <char*>state, len(state))

    def __eq__(self, other):
        cdef PackedMatrix that = other if isinstance(other, PackedMatrix) else None
        return (that is not None and (self.height, self.width) == (that.height, that.width)
                and self.ring.__reduce__() == that.ring.__reduce__()
                and memcmp(self.data, that.data, self.height * self.stride * sizeof(word)) == 0)

    def __getitem__(self, position):
        check_position(self, position[0], position[1])
        return self.get(position[0], position[1])

    def __setitem__(self, position, int number):
        check_position(self, position[0], position[1])
        if not 0 <= number < self.ring.order:
            raise ValueError("no element has this number")
        self.put(position[0], position[1], number)

    cdef int check_peer(self, PackedMatrix other) except -1:
        if other.ring.order != self.ring.order or other.ring.modulus != self.ring.modulus:
            raise ValueError("the matrices are over different rings")
        return 0

    def count_nonzeros(self):
        cdef index i, w, total = 0
        for i in range(self.height):
            for w in range((self.width + 63) // 64):
                total += count_bits(self.support(i, w))
        return total

    def nonzero_rows(self):
        return [i for i in range(self.height) if self.last_nonzero(i, self.width) >= 0]

    def randomize(self, word seed):
        """Fill the matrix from the SplitMix64 generator, and return it."""
        cdef index i, s, w, last = (self.width - 1) // 64
        cdef word bits
        for i in range(self.height if self.width else 0):
            for s in range(self.ring.planes):
                for w in range(last + 1):
                    seed += 0x9e3779b97f4a7c15ULL
                    bits = (seed ^ seed >> 30) * 0xbf58476d1ce4e5b9ULL
                    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebULL
                    bits = (bits ^ bits >> 31) >> (-self.width & 63 if w == last else 0)
                    if s and self.ring.characteristic == 3:
                        bits &= ~self.row(i)[w]
                    self.row(i)[s * self.plane + w] = bits
        return self

    cpdef PackedMatrix rows(self, index start, index stop):
        """Return a view of these rows."""
        if not 0 <= start <= stop <= self.height:
            raise IndexError("there are no such rows")
        cdef PackedMatrix view = PackedMatrix.__new__(PackedMatrix)
        view.ring, view.height, view.width = self.ring, stop - start, self.width
        view.plane, view.stride, view.data = self.plane, self.stride, self.row(start)
        view.owner = self if self.owner is None else self.owner
        return view

    cpdef PackedMatrix copy(self):
        cdef PackedMatrix result = PackedMatrix(self.ring, self.height, self.width)
        memcpy(result.data, self.data, self.height * self.stride * sizeof(word))
        return result

    cpdef PackedMatrix take(self, rows):
        """Return a copy of these rows. The number -1 stands for a row of zeros."""
        rows = checked(rows, self.height)
        cdef const index* at = <index*>memory_of(rows)
        cdef PackedMatrix result = PackedMatrix(self.ring, len(rows), self.width)
        cdef index i
        for i in range(result.height):
            if at[i] >= 0:
                memcpy(result.row(i), self.row(at[i]), self.stride * sizeof(word))
        return result

    def scatter(self, rows, PackedMatrix source not None):
        """Overwrite these rows with those of `source`, except where the number is -1."""
        rows = checked(rows, self.height)
        self.check_peer(source)
        if (len(rows), self.width) != (source.height, source.width):
            raise ValueError("the rows do not fit")
        cdef const index* at = <index*>memory_of(rows)
        cdef index i
        for i in range(source.height):
            if at[i] >= 0:
                memcpy(self.row(at[i]), source.row(i), self.stride * sizeof(word))

    def place(self, index top, index left, PackedMatrix block not None):
        """Write a block into a part of the matrix that is still zero."""
        self.check_peer(block)
        if not (0 <= top <= self.height - block.height and 0 <= left <= self.width - block.width):
            raise IndexError("the block does not fit")
        cdef index i
        for i in range(block.height):
            self.copy_run(top + i, left, block, i, 0, block.width)

    def columns(self, index start, index stop):
        """Return a copy of these columns."""
        if not 0 <= start <= stop <= self.width:
            raise IndexError("there are no such columns")
        cdef PackedMatrix result = PackedMatrix(self.ring, self.height, stop - start)
        cdef index i
        for i in range(self.height):
            result.copy_run(i, 0, self, i, start, stop - start)
        return result

    def take_columns(self, columns):
        """Return a copy of these columns. The number -1 stands for a column of zeros."""
        columns = checked(columns, self.width)
        cdef const index* at = <index*>memory_of(columns)
        cdef index count = len(columns), low = self.width, high = 0, i, j
        for j in range(count):
            if at[j] >= 0:
                low, high = min(low, at[j]), max(high, at[j] + 1)
        # For many entries, two transposes and a copy of whole rows beat taking single bits.
        if high and self.height * count > 16 * (high - low + count) + 4096:
            shifted = np.maximum(columns - low, -1)
            return self.columns(low, high).transposed().take(shifted).transposed()
        cdef PackedMatrix result = PackedMatrix(self.ring, self.height, count)
        for i in range(self.height):
            for j in range(count):
                if at[j] >= 0:
                    result.put(i, j, self.get(i, at[j]))
        return result

    cdef void copy_run(self, index i, index to, PackedMatrix source, index j, index first,
                       index count) noexcept nogil:
        """Copy entries of row j of `source` to places in row i that are zero."""
        cdef index s, done, part, at, shift
        cdef word* y
        cdef const word* x
        cdef word bits
        for s in range(self.ring.planes):
            y, x, done = self.row(i) + s * self.plane, source.row(j) + s * source.plane, 0
            if (to | first) & 63 == 0:
                done = count // 64 * 64
                memcpy(y + to // 64, x + first // 64, done // 8)
            while done < count:
                at, shift = (first + done) >> 6, (first + done) & 63
                part = min(count - done, 64 - ((to + done) & 63))
                bits = x[at] >> shift
                if shift + part > 64:
                    bits |= x[at + 1] << (64 - shift)
                y[(to + done) >> 6] |= (bits & ~0ULL >> (64 - part)) << ((to + done) & 63)
                done += part

    cpdef PackedMatrix transposed(self):
        cdef PackedMatrix result = PackedMatrix(self.ring, self.width, self.height)
        cdef index line, s, w
        cdef jf_bits source, target
        with nogil:
            for line in range(words_for(self.width) // LINE):
                for s in range(self.ring.planes):
                    for w in range((self.height + 63) // 64):
                        source, target = self.bits(64 * w, s), result.bits(64 * LINE * line, s)
                        source.data += LINE * line
                        target.data += w
                        loops.transpose(target, source, min(64, self.height - 64 * w),
                                        min(64 * LINE, self.width - 64 * LINE * line))
                spend(100.0 * self.height * self.ring.planes)
        return result

    def add(self, PackedMatrix other not None, int scalar=1):
        """Add a multiple of another matrix."""
        self.check_peer(other)
        if (self.height, self.width) != (other.height, other.width):
            raise ValueError("the shapes differ")
        if not 0 <= scalar < self.ring.order:
            raise ValueError("no element has this number")
        cdef index i
        for i in range(self.height):
            self.ring.add_multiple(self.row(i), self.plane, scalar, other.row(i), self.plane,
                                   words_for(self.width))

    def negated(self):
        """Return minus the matrix, which in characteristic 2 is the matrix itself and no copy."""
        if self.ring.characteristic == 2:
            return self
        result = PackedMatrix(self.ring, self.height, self.width)
        result.add(self, 2)
        return result


cdef int check_position(PackedMatrix matrix, index i, index j) except -1:
    if not (0 <= i < matrix.height and 0 <= j < matrix.width):
        raise IndexError("there is no such entry")
    return 0


cdef object checked(numbers, index limit):
    """Return numbers of rows or columns as an array, once each is -1 or below `limit`."""
    numbers = plain_array(numbers, np.intp)
    cdef const index* at = <index*>memory_of(numbers)
    cdef index i
    for i in range(len(numbers)):
        if not -1 <= at[i] < limit:
            raise IndexError("there is no such row or column")
    return numbers
