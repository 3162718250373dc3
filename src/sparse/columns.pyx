"""Compressed sparse columns over a ring, which grow at their end.

An elimination does not know beforehand how long its next column is. So entries are appended to an
open column, which is then closed or dropped.
"""

cimport cython
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from .lists cimport append
from .rows cimport Indices, Rows, indices_of, memory_of, plain_array

import numpy as np

from jordan_fast._kernels.runtime import TooMuchFill


@cython.final
cdef class Columns:
    """`count` closed columns. The entries after the last of them form the open one.

    Beyond `most` entries in all, it raises TooMuchFill.
    """

    def __cinit__(self, Ring ring, index most=1LL << 60):
        self.ring, self.most = ring, most
        append(&self.starts, 0)

    def __dealloc__(self):
        free(self.starts.at)
        free(self.positions)
        free(self.values)

    cdef int grow(self, index room) except -1 nogil:
        """Make room for so many entries in all."""
        if self.room >= self.most:
            raise TooMuchFill
        room = min(room, self.most)
        cdef void* positions = realloc(self.positions, room * sizeof(int32_t))
        if positions != NULL:
            self.positions = <int32_t*>positions
        cdef void* values = realloc(self.values, room * self.ring.width * sizeof(word))
        if values != NULL:
            self.values = <word*>values
        if positions == NULL or values == NULL:
            raise MemoryError
        self.room = room
        return 0

    cdef int close(self) except -1 nogil:
        """End the open column, and open an empty one."""
        append(&self.starts, self.size)
        self.count += 1
        return 0

    cdef int copy_column(self, Columns source, index j) except -1 nogil:
        """Append column j of `source` to the open column, and close it."""
        cdef index k
        for k in range(source.start(j), source.start(j + 1)):
            self.ring.copy(self.next_value(), source.value(k), 1)
            self.keep(source.positions[k])
        return self.close()

    def take(self, columns):
        """Return a copy of these columns."""
        cdef Columns result = Columns(self.ring, self.most)
        cdef Indices chosen = indices_of(columns)
        cdef index size = 1, k
        if chosen.count and not 0 <= np.min(columns) <= np.max(columns) < self.count:
            raise IndexError("there is no such column")
        with nogil:
            for k in range(chosen.count):
                size += self.start(chosen.at[k] + 1) - self.start(chosen.at[k])
            result.grow(size)
            for k in range(chosen.count):
                result.copy_column(self, chosen.at[k])
        return result

    def pattern(self):
        """Return where each column starts, and the row of each entry."""
        starts, positions = np.empty(self.count + 1, np.int64), np.empty(self.size, np.int32)
        memcpy(memory_of(starts), self.starts.at, starts.nbytes)
        if self.size:
            memcpy(memory_of(positions), self.positions, positions.nbytes)
        return starts, positions

    def entries(self):
        """Return all the values, in one row."""
        cdef Rows row = self.ring.rows(1, self.size)
        if self.size:
            self.ring.copy(row.data, self.values, self.size)
        return row


def columns_of(Ring ring, starts, positions, codes, Rows values):
    """Return columns with the pattern `starts` and `positions`, as `Sparse` has it.

    Entry k is element number codes[k] of `values`, which is one row.
    """
    cdef Columns result = Columns(ring)
    starts, positions, codes = [plain_array(x, np.intp) for x in (starts, positions, codes)]
    cdef const index* start = <index*>memory_of(starts)
    cdef const index* position = <index*>memory_of(positions)
    cdef const index* code = <index*>memory_of(codes)
    cdef index count = len(starts) - 1, j, k
    result.grow(len(positions) + 1)
    with nogil:
        for j in range(count):
            for k in range(start[j], start[j + 1]):
                ring.copy(result.next_value(), values.at(0, code[k]), 1)
                result.keep(position[k])
            result.close()
    return result
