"""The kernels keep their vectors as rows, so that every inner loop is contiguous."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITE, PyBuffer_Release, PyObject_GetBuffer
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.stdlib cimport calloc, free, malloc

import numpy as np

cdef extern from "system.h":
    void jf_advise_large_pages(void* memory, size_t size)


@cython.final
cdef class Rows:
    """A block of `count` rows of `length` elements of `width` words, zero at first if `cleared`.

    In every ring the zero element is all-zero bits.
    """

    def __cinit__(self, index count, index length, index width=1, bint cleared=True):
        cdef size_t words
        self.count, self.length, self.width = count, length, width
        # Whole cache lines, and never a large power of two, which would thrash one cache set.
        self.stride = length if length < 8 else (length + 7) // 8 * 8
        if self.stride % 128 == 0:
            self.stride += 8
        if <double>count * self.stride * width < 2.0 ** 56:
            words = count * self.stride * width + 8
            self.memory = calloc(words, sizeof(word)) if cleared else malloc(words * sizeof(word))
        if self.memory == NULL:
            raise MemoryError(f"cannot allocate {count} x {length} x {width} words")
        jf_advise_large_pages(self.memory, count * self.stride * width * sizeof(word))
        self.data = <word*>((<size_t>self.memory + 63) & ~<size_t>63)

    def __dealloc__(self):
        free(self.memory)

    def words(self):
        """Return a writable view, count x (length width), for tests that inject faults.

        It must not outlive these rows.
        """
        return self.view(np.uint64)

    cdef object view(self, dtype):
        """Return a NumPy view, which must not outlive these rows."""
        cdef index columns = self.length * self.width, stride = self.stride * self.width
        if self.count == 0 or columns == 0:
            return np.empty((self.count, columns), dtype)
        memory = PyMemoryView_FromMemory(<char*>self.data, self.count * stride * 8, PyBUF_WRITE)
        return np.ndarray((self.count, columns), dtype, memory, 0, (8 * stride, 8))


@cython.final
cdef class Indices:
    """An array of indices, which is zero at first."""

    def __cinit__(self, index count):
        self.count = count
        self.at = <index*>calloc(count + 1, sizeof(index))
        if self.at == NULL:
            raise MemoryError(f"cannot allocate {count} indices")

    def __dealloc__(self):
        free(self.at)

    cdef list first(self, index count):
        return [self.at[i] for i in range(count)]

    cdef object array(self, index count):
        result = np.empty(count, np.intp)
        memcpy(memory_of(result), self.at, count * sizeof(index))
        return result


@cython.final
cdef class Objects:
    """The items of a list, within reach of code that does not hold the GIL."""

    def __cinit__(self, list items):
        self.items, self.count = tuple(items), len(items)
        self.addresses = Indices(self.count)
        self.at = <PyObject**>self.addresses.at
        for i, item in enumerate(self.items):
            self.at[<index>i] = <PyObject*>item


cdef Indices indices_of(values):
    cdef Indices result = Indices(len(values))
    if type(values) is np.ndarray:
        values = plain_array(values, np.intp)
        memcpy(result.at, memory_of(values), result.count * sizeof(index))
        return result
    for i, value in enumerate(values):
        result.at[i] = value
    return result


cdef object plain_array(values, dtype):
    """Return a contiguous and aligned array.

    One from another process may lie anywhere in its message.
    """
    array = np.ascontiguousarray(values, dtype)
    return array if array.flags.aligned else array.copy()


cdef void* memory_of(array) except? NULL:
    """Return the memory of a new or plain array, which the caller keeps alive."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    PyBuffer_Release(&buffer)
    return buffer.buf
