cimport cython
from cpython.ref cimport PyObject
from libc.string cimport memcpy, memset

from .runtime cimport index, jf_check, word


@cython.final
cdef class Rows:
    cdef void* memory
    cdef word* data
    cdef readonly index count, length
    cdef index width, stride

    cdef object view(self, dtype)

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

    cdef inline void exchange(self, Rows other) noexcept nogil:
        """Swap contents with rows of the same width."""
        self.memory, other.memory = other.memory, self.memory
        self.data, other.data = other.data, self.data
        self.count, other.count = other.count, self.count
        self.length, other.length = other.length, self.length
        self.stride, other.stride = other.stride, self.stride

    cdef inline void take(self, index to, Rows source, index first, index count) noexcept nogil:
        """Copy whole rows from rows of the same length."""
        jf_check(to + count <= self.count and first + count <= source.count)
        jf_check(self.length == source.length)
        memcpy(self.row(to), source.row(first), count * self.stride * self.width * sizeof(word))


@cython.final
cdef class Indices:
    cdef index* at
    cdef index count

    cdef list first(self, index count)
    cdef object array(self, index count)


@cython.final
cdef class Objects:
    cdef tuple items
    cdef Indices addresses
    cdef PyObject** at
    cdef index count


cdef Indices indices_of(values)
cdef object plain_array(values, dtype)
cdef void* memory_of(array) except? NULL
