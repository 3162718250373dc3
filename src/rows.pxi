# Memory for the kernels. Vectors are rows, so that every inner loop is contiguous.

cimport cython
from cpython.memoryview cimport PyMemoryView_FromMemory
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITE, PyBuffer_Release, PyObject_GetBuffer
from cpython.ref cimport PyObject
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

import numpy as np

cdef extern from *:
    """
    #ifdef JF_CHECK_BOUNDS
    #define jf_check(holds) ((holds) ? (void)0 : Py_FatalError("index out of bounds"))
    #else
    #define jf_check(holds) ((void)sizeof(holds))
    #endif
    """
    void jf_check(bint holds) nogil


@cython.final
cdef class Rows:
    """`count` rows of `length` elements of `width` words each, zero at first.

    In every ring the zero element is all-zero bits.
    """

    cdef void* memory
    cdef word* data
    cdef readonly index count, length
    cdef index width, stride

    def __cinit__(self, index count, index length, index width=1):
        self.count, self.length, self.width = count, length, width
        # Whole cache lines, and never a large power of two, which would thrash one cache set.
        self.stride = length if length < 8 else (length + 7) // 8 * 8
        if self.stride % 256 == 0:
            self.stride += 8
        if <double>count * self.stride * width < 2.0 ** 56:
            self.memory = calloc(count * self.stride * width + 8, sizeof(word))
        if self.memory == NULL:
            raise MemoryError(f"cannot allocate {count} x {length} x {width} words")
        self.data = <word*>((<size_t>self.memory + 63) & ~<size_t>63)

    def __dealloc__(self):
        free(self.memory)

    cdef inline word* at(self, index row, index column) noexcept nogil:
        jf_check(0 <= row <= self.count and 0 <= column <= self.length)
        return self.data + (row * self.stride + column) * self.width

    cdef inline word* row(self, index row) noexcept nogil:
        return self.at(row, 0)

    cdef inline double* floats(self, index row) noexcept nogil:
        return <double*>self.at(row, 0)

    cdef inline void clear(self, index first, index count) noexcept nogil:
        jf_check(first + count <= self.count)
        memset(self.row(first), 0, count * self.stride * self.width * sizeof(word))

    cdef inline void take(self, index to, Rows source, index first, index count) noexcept nogil:
        """Copy whole rows from rows of the same length."""
        jf_check(to + count <= self.count and first + count <= source.count)
        jf_check(self.length == source.length)
        memcpy(self.row(to), source.row(first), count * self.stride * self.width * sizeof(word))

    cdef object view(self, dtype):
        """A NumPy view, which must not outlive these rows."""
        return view_of(self.data, self.count, self.length * self.width,
                       self.stride * self.width, dtype)


@cython.final
cdef class Indices:
    """An array of indices, zero at first."""

    cdef index* at
    cdef index count

    def __cinit__(self, index count):
        self.count = count
        self.at = <index*>calloc(count + 1, sizeof(index))
        if self.at == NULL:
            raise MemoryError(f"cannot allocate {count} indices")

    def __dealloc__(self):
        free(self.at)

    cdef list first(self, index count):
        return [self.at[i] for i in range(count)]


@cython.final
cdef class Objects:
    """The items of a list, within reach of code that does not hold the GIL."""

    cdef tuple items
    cdef Indices addresses
    cdef PyObject** at
    cdef index count

    def __cinit__(self, list items):
        self.items, self.count = tuple(items), len(items)
        self.addresses = Indices(self.count)
        self.at = <PyObject**>self.addresses.at
        for i, item in enumerate(self.items):
            self.at[<index>i] = <PyObject*>item


cdef Indices indices_of(values):
    cdef Indices result = Indices(len(values))
    for i, value in enumerate(values):
        result.at[i] = value
    return result


cdef object view_of(const void* data, index rows, index columns, index stride, dtype):
    cdef index size = ((rows - 1) * stride + columns) * 8 if rows and columns else 0
    if size == 0:
        return np.empty((rows, columns), dtype)
    memory = PyMemoryView_FromMemory(<char*>data, size, PyBUF_WRITE)
    return np.ndarray((rows, columns), dtype, memory, 0, (8 * stride, 8))
