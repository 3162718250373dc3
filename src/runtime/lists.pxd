# Growing arrays of integers, and heaps in them. Zeroed memory is an empty one.

from libc.stdint cimport int64_t
from libc.stdlib cimport realloc

from .runtime cimport index

ctypedef struct List:
    int64_t* at
    index size, room


cdef inline int append(List* items, int64_t value) except -1 nogil:
    cdef void* larger
    if items.size == items.room:
        larger = realloc(items.at, (2 * items.room + 2) * sizeof(int64_t))
        if larger == NULL:
            raise MemoryError
        items.at, items.room = <int64_t*>larger, 2 * items.room + 2
    items.at[items.size] = value
    items.size += 1
    return 0


cdef inline int push(List* heap, int64_t value) except -1 nogil:
    cdef index k = heap.size
    append(heap, value)
    while k and heap.at[(k - 1) >> 1] > value:
        heap.at[k] = heap.at[(k - 1) >> 1]
        k = (k - 1) >> 1
    heap.at[k] = value
    return 0


cdef inline int64_t pop(List* heap) noexcept nogil:
    """Remove the least item of a heap, and return it."""
    cdef int64_t least = heap.at[0], last = heap.at[heap.size - 1]
    cdef index k = 0, child = 1
    heap.size -= 1
    while child < heap.size:
        # Go to the smaller child, without a branch that the processor could not predict.
        child += child + 1 < heap.size and heap.at[child + 1] < heap.at[child]
        if heap.at[child] >= last:
            break
        heap.at[k], k, child = heap.at[child], child, 2 * child + 1
    heap.at[k] = last
    return least
