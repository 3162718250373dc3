"""The exact product of sparse matrices whose entries are any Python numbers, by Gustavson's method.

Each column of the product is summed in a dense accumulator. Short integers, which are the usual
entries, are summed in 128 bits and make no Python object until the end.
"""

cimport cython
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport calloc, free

from .lists cimport List, pop, push
from .rows cimport memory_of, plain_array
from .runtime cimport index, spend

import numpy as np

cdef extern from *:
    ctypedef long long wide "__int128"

cdef int64_t SHORT = 1LL << 47  # 2^31 products of two such integers sum to less than 2^127


cdef struct Sum:
    int64_t low, high  # the sum of the short terms; calloc need not align an __int128
    int32_t place      # of the sum of the others in a list, counted from 1
    bint is_listed


cdef inline int64_t short_value(PyObject* value) noexcept:
    """Return a short integer, or 0 for any other number."""
    cdef int overflow = 0
    if not PyLong_CheckExact(<object>value):
        return 0
    cdef int64_t x = PyLong_AsLongLongAndOverflow(<object>value, &overflow)
    return x if not overflow and -SHORT < x < SHORT else 0


@cython.final
cdef class Accumulator:
    """An accumulator holds the column at work, with a sum for each row."""

    cdef Sum* sums
    cdef List touched
    cdef list others

    def __cinit__(self, index height):
        self.sums, self.others = <Sum*>calloc(height + 1, sizeof(Sum)), []
        if self.sums == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.sums)
        free(self.touched.at)

    cdef int add(self, const int32_t* rows, PyObject** values, index count, object x) except -1:
        """Add x times a column, which has `count` rows and values."""
        cdef int64_t short_x = short_value(<PyObject*>x), a
        cdef Sum* total
        cdef wide both
        cdef index t
        for t in range(count):
            total, a = self.sums + rows[t], short_value(values[t])
            if not total.is_listed:
                total.is_listed = True
                push(&self.touched, rows[t])
            if a and short_x:
                both = total.high * (<wide>1 << 64) + <cython.ulonglong>total.low
                both += <wide>a * short_x
                total.low, total.high = <int64_t>both, <int64_t>(both >> 64)
                continue
            term = x if a == 1 else <object>values[t] * x
            if total.place:
                self.others[total.place - 1] = self.others[total.place - 1] + term
            else:
                self.others.append(term)
                total.place = len(self.others)
        return spend((100.0 if short_x else 1000.0) * count + 100)

    cdef int drain(self, list rows, list values) except -1:
        """Append the nonzero sums to the lists, by ascending row, and clear them."""
        cdef Sum* total
        cdef index row
        while self.touched.size:
            row = pop(&self.touched)
            total = self.sums + row
            value = total.low
            if total.high != total.low >> 63:
                value = (<object>total.high << 64) + <cython.ulonglong>total.low
            if total.place:
                other = self.others[total.place - 1]
                value = other + value if value else other
            total[0] = Sum(0, 0, 0, False)
            if value:
                rows.append(row)
                values.append(value)
        del self.others[:]
        return 0


cdef tuple plain_arrays(arrays):
    starts, positions, values = arrays
    return (plain_array(starts, np.int64), plain_array(positions, np.int32),
            plain_array(values, object))


def multiply(left, right, index height):
    """Multiply two matrices (starts, positions, values), by columns. The product holds no zero."""
    left, right = plain_arrays(left), plain_arrays(right)
    cdef const int64_t* left_start = <int64_t*>memory_of(left[0])
    cdef const int32_t* left_position = <int32_t*>memory_of(left[1])
    cdef PyObject** left_value = <PyObject**>memory_of(left[2])
    cdef const int64_t* start = <int64_t*>memory_of(right[0])
    cdef const int32_t* position = <int32_t*>memory_of(right[1])
    cdef PyObject** value = <PyObject**>memory_of(right[2])
    cdef index count = len(right[0]) - 1, j, k, first
    cdef list rows = [], values = []
    cdef Accumulator column = Accumulator(height)
    starts = np.zeros(count + 1, np.int64)
    cdef int64_t* ends = <int64_t*>memory_of(starts) + 1
    for j in range(count):
        for k in range(start[j], start[j + 1]):
            first = left_start[position[k]]
            column.add(left_position + first, left_value + first,
                       left_start[position[k] + 1] - first, <object>value[k])
        column.drain(rows, values)
        ends[j] = len(rows)
    return starts, np.array(rows, np.int32), np.fromiter(values, object, len(values))
