"""The entries of an fmpz_mat are read and written as machine words, without the GIL."""

cimport cython
from libc.string cimport memcpy

from .flint_layout cimport leading_zeros, long_bits, matrix_struct, struct_of
from .runtime cimport check_room, reserve, spend

from flint import fmpz_mat

cdef double ENTRY_COST = 1000  # of a long entry, in products of doubles
cdef double LARGE_MATRIX_BYTES = 1 << 18


@cython.final
cdef class Entries:
    """A view of an fmpz_mat. Threads may share one, as long as no two write to the same entry."""

    def __cinit__(self, matrix):
        if not isinstance(matrix, fmpz_mat):
            raise TypeError("the kernels take an fmpz_mat")
        cdef matrix_struct* inside = struct_of(matrix)
        self.matrix = matrix
        if inside == NULL:
            self.rows, self.columns = matrix.nrows(), matrix.ncols()
        else:
            self.rows, self.columns = inside.rows, inside.columns
            self.slots, self.stride = inside.entries, inside.stride

    cdef index bits(self, index i, index j) except -1 nogil:
        """Return the bits in the absolute value of one entry."""
        if self.slots == NULL:
            with gil:
                return self.matrix[i, j].bit_length()
        cdef slot* position = self.slots + i * self.stride + j
        if not is_small(position[0]):
            return long_bits(position[0])
        return 64 - leading_zeros(max(position[0], -position[0])) if position[0] else 0

    cdef index most_bits(self) except -1 nogil:
        """Return the bits in the greatest absolute value."""
        cdef index most = 0, i, j
        cdef slot value, small = 0  # the bitwise or of the short entries' sizes
        for i in range(self.rows):
            for j in range(self.columns):
                if self.slots != NULL and is_small(value := self.slots[i * self.stride + j]):
                    small |= max(value, -value)
                else:
                    most = max(most, self.bits(i, j))
            spend(ENTRY_COST * self.columns if self.slots == NULL else self.columns)
        return max(most, 64 - leading_zeros(small) if small else 0)

    cdef int read_long(self, index i, index j, word* words, index count) except -1 nogil:
        if self.slots != NULL:
            flint.get_words(words, count, self.slots + i * self.stride + j)
        else:
            with gil:
                data = int(self.matrix[i, j]).to_bytes(8 * count, "little", signed=True)
                memcpy(words, <const char*>data, 8 * count)
        return spend(ENTRY_COST + 16 * count)

    cdef int write_long(self, index i, index j, const word* words, index count) except -1 nogil:
        reserve(8 * count)
        if self.slots != NULL:
            flint.set_words(self.slots + i * self.stride + j, words, count)
        else:
            with gil:
                self.matrix[i, j] = <int64_t>words[0] if count == 1 else int.from_bytes(
                    (<const char*>words)[:8 * count], "little", signed=True)
        return spend(ENTRY_COST + 16 * count)

    cdef int read_publicly(self, index i, index j, word* words, index count) except 0 nogil:
        with gil:
            value = int(self.matrix[i, j])
            data = abs(value).to_bytes(8 * count, "little")
            memcpy(words, <const char*>data, 8 * count)
            return -1 if value < 0 else 1

    cdef int write_publicly(self, index i, index j, const word* words,
                            index signed_count) except -1 nogil:
        with gil:
            size = int.from_bytes((<const char*>words)[:8 * abs(signed_count)], "little")
            if size:
                self.matrix[i, j] = size if signed_count > 0 else -size
        return spend(ENTRY_COST)

    cdef int copy_row(self, index to, Entries source, index i) except -1 nogil:
        """Copy the end of a row of another matrix into a row that is still zero."""
        cdef index skipped = source.columns - self.columns, j
        cdef slot* position
        if self.slots == NULL:
            with gil:
                for j in range(self.columns):
                    self.matrix[to, j] = source.matrix[i, skipped + j]
        else:
            for j in range(self.columns):
                position = source.slots + i * source.stride + skipped + j
                if is_small(position[0]):
                    self.slots[to * self.stride + j] = position[0]
                else:
                    reserve(long_bits(position[0]) // 8)
                    flint.copy(self.slots + to * self.stride + j, position)
        return spend(ENTRY_COST * self.columns)


cdef int check_room_for_matrix(index rows, index columns, index entry_bytes) except -1:
    """Raise MemoryError unless python-flint can allocate a matrix. It would end the process."""
    cdef double size = min(<double>rows * columns * entry_bytes, 2.0 ** 60)
    if size < LARGE_MATRIX_BYTES:
        return reserve(<index>size)
    return check_room(<index>size // 2)  # which asks for twice what it is told, as GMP may need


cdef Entries new_entries(index rows, index columns):
    """Return the entries of a new fmpz_mat of zeros. Every kernel makes its matrices here."""
    check_room_for_matrix(rows, columns, sizeof(slot))
    return Entries(fmpz_mat(rows, columns))
