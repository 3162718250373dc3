"""The vectors of a small P wait here as plain words, and become integers in the order of its rows.

FLINT reuses integers in the order in which they were freed, which for a matrix is row by row. Made
column by column, they would soon lie scattered over the heap, and every pass over P would take
two or three times as long. Made by another thread, they would not be reused at all.
"""

cimport cython
from libc.stdlib cimport free, malloc

from .flint_layout cimport __builtin_prefetch
from .runtime cimport reserve, spend

from jordan_fast._runtime import tuning

cdef double MOST_BYTES = tuning.WAITING_BYTES


@cython.final
cdef class WaitingRows:
    """Rows for an fmpz_mat. Threads may share these, as long as no two fill the same row.

    An entry takes `width` words: its signed count of words, and then its absolute value.
    """

    def __cinit__(self, matrix):
        self.target = Entries(matrix)
        self.addresses, self.widths = Indices(self.target.rows), Indices(self.target.rows)

    def __dealloc__(self):
        cdef index i
        for i in range(0 if self.addresses is None else self.addresses.count):
            free(<void*>self.addresses.at[i])

    cdef bint takes(self, index width) noexcept nogil:
        """Tell whether a whole matrix of such entries would be small."""
        return 8.0 * width * self.target.rows * self.target.columns <= MOST_BYTES

    cdef word* room(self, index i, index width) except NULL nogil:
        """Return the words of row i, which the caller must fill."""
        cdef index size = width * self.target.columns * sizeof(word)
        reserve(size)
        free(<void*>self.addresses.at[i])
        self.addresses.at[i], self.widths.at[i] = <index>malloc(size + 1), width
        if not self.addresses.at[i]:
            with gil:
                raise MemoryError(f"cannot allocate {size} bytes")
        return <word*>self.addresses.at[i]

    def write(self):
        """Write the rows into the matrix, column by column. They are zero there so far."""
        cdef Indices rows = Indices(self.target.rows)
        cdef index count = 0, column_words = 0, i, j, k
        cdef const word* entry
        for i in range(self.target.rows):
            if self.addresses.at[i]:
                rows.at[count] = i
                count += 1
                column_words += self.widths.at[i]
        for j in range(self.target.columns if count else 0):
            reserve(8 * column_words + 48 * count)
            for k in range(count):
                i = rows.at[k]
                entry = <const word*>self.addresses.at[i] + j * self.widths.at[i]
                __builtin_prefetch(entry + 2 * self.widths.at[i])
                self.target.write_signed(i, j, entry + 1, <index>entry[0])
            spend(200.0 * column_words)
