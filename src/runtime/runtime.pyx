"""This module holds what every kernel shares: its types, its exceptions and the check for
interruption.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free, malloc

from jordan_fast._runtime import machine, tuning

POLL_WORK = tuning.POLL_WORK

cdef index MARGIN = 8 * BYTES_BETWEEN_CHECKS  # for other threads, and python-flint's next steps
cdef index checks = 0
# The exception of a time limit is delivered only where the interpreter runs bytecode.
cdef object _bytecode = machine.do_nothing


class Cancelled(Exception):
    """The job that this thread works for no longer needs it."""


class TooMuchFill(Exception):
    """A sparse elimination has, or will have, more entries than it is allowed."""


class NotInvertible(ArithmeticError):
    """A nonzero element has no inverse: the prime is unlucky."""


cdef extern from *:
    """
    static _Thread_local int *jf_cancelled;
    """
    int* jf_cancelled


cdef class Cancellation:
    """Within `with`, this thread's kernels raise Cancelled soon after any thread calls `set`."""

    cdef int is_set

    def set(self):
        self.is_set = True

    def __enter__(self):
        global jf_cancelled
        if self.is_set:
            raise Cancelled
        jf_cancelled = &self.is_set

    def __exit__(self, *exception):
        global jf_cancelled
        jf_cancelled = NULL


cdef int poll() except -1 nogil:
    """Raise if the job should stop.

    A helper thread hears no signals, and so needs no GIL for this.
    """
    if jf_cancelled == NULL:
        with gil:
            PyErr_CheckSignals()
            _bytecode()
    elif jf_cancelled[0]:
        raise Cancelled
    return 0


cdef extern from *:
    """
    static void *volatile jf_probe; /* or the compiler would drop the allocation */
    """
    void* jf_probe


cdef int check_room(index size) except -1 nogil:
    """Raise MemoryError unless so many bytes and a margin are to be had."""
    global checks, jf_probe
    cdef void* probe = malloc(2 * size + MARGIN)
    cdef bint has_room = probe != NULL
    jf_probe = probe
    free(probe)
    checks += 1
    if not has_room or checks % 16 == 0:  # the system grants more than it has, so ask it too
        with gil:
            if not has_room or machine.free_memory() < size + 8 * MARGIN:
                raise machine.out_of_memory("the digits of the exact entries do not fit")
    return 0
