cimport cython
from libc.stdint cimport int64_t

from .flint_layout cimport flint, is_small, pointed_to, slot
from .runtime cimport index, jf_check, word


@cython.final
cdef class Entries:
    cdef readonly object matrix
    cdef index rows, columns, stride
    cdef slot* slots  # NULL if entries go through the public interface

    cdef index bits(self, index i, index j) except -1 nogil
    cdef index most_bits(self) except -1 nogil
    cdef int read_long(self, index i, index j, word* words, index count) except -1 nogil
    cdef int write_long(self, index i, index j, const word* words, index count) except -1 nogil
    cdef int read_publicly(self, index i, index j, word* words, index count) except 0 nogil
    cdef int write_publicly(self, index i, index j, const word* words,
                            index signed_count) except -1 nogil
    cdef int copy_row(self, index to, Entries source, index i) except -1 nogil

    cdef inline int read(self, index i, index j, word* words, index count) except -1 nogil:
        """Read an entry in two's complement, least significant word first. It must fit."""
        cdef index k
        jf_check(0 <= i < self.rows and 0 <= j < self.columns)
        if self.slots == NULL or not is_small(self.slots[i * self.stride + j]):
            return self.read_long(i, j, words, count)
        words[0] = <word>self.slots[i * self.stride + j]
        for k in range(1, count):
            words[k] = <word>(<int64_t>words[0] >> 63)
        return 0

    cdef inline int read_signed(self, index i, index j, word* words, index count) except 0 nogil:
        """Read an entry's absolute value, which must fit, and return 1 or -1 for its sign."""
        jf_check(0 <= i < self.rows and 0 <= j < self.columns)
        if self.slots == NULL:
            return self.read_publicly(i, j, words, count)
        cdef slot value = self.slots[i * self.stride + j]
        cdef word size = max(value, -value)
        cdef const word* source = &size
        cdef index used = 1, k
        if not is_small(value):
            source, value = pointed_to(value).words, pointed_to(value).signed_count
            used = max(value, -value)
        for k in range(count):
            words[k] = source[k] if k < used else 0
        return <int>(value >> 63) | 1

    cdef inline int write(self, index i, index j, const word* words, index count) except -1 nogil:
        """Write words into an entry that is still zero."""
        jf_check(0 <= i < self.rows and 0 <= j < self.columns)
        while count > 1 and words[count - 1] == <word>(<int64_t>words[count - 2] >> 63):
            count -= 1
        if count == 1 and self.slots != NULL and is_small(<int64_t>words[0]):
            self.slots[i * self.stride + j] = <slot>words[0]
        elif count > 1 or words[0]:
            self.write_long(i, j, words, count)
        return 0

    cdef inline int write_signed(self, index i, index j, const word* words,
                                 index signed_count) except -1 nogil:
        """Write an absolute value of one or more words, with the sign of their count.

        The entry is still zero, and the caller has reserved room for it.
        """
        cdef index sign = signed_count >> 63, count = (signed_count ^ sign) - sign  # -1 or 0
        cdef slot* position
        jf_check(0 <= i < self.rows and 0 <= j < self.columns)
        if self.slots == NULL:
            return self.write_publicly(i, j, words, signed_count)
        position = self.slots + i * self.stride + j
        if count == 1 and words[0] < 1ULL << 62:
            position[0] = (<slot>words[0] ^ sign) - sign
        else:  # FLINT's own signed version would copy the words, after a branch on their sign
            flint.set_magnitude(position, words, count)
            pointed_to(position[0]).signed_count = <int>signed_count
        return 0


cdef int check_room_for_matrix(index rows, index columns, index entry_bytes) except -1
cdef Entries new_entries(index rows, index columns)
