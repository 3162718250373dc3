# What every kernel shares: types, tuned sizes, and the check for interruption.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t

import threading

ctypedef Py_ssize_t index
ctypedef uint64_t word

cdef enum:
    PANEL = 32          # rows that the LU eliminates in one product
    STRIP = 32          # columns in a strip of the packed matrix: one AVX-512 tile
    CACHE_DEPTH = 128   # terms of a product that are summed while their rows stay in cache
    BLAS_FROM = 48      # below this size in any dimension our own product beats BLAS
    BLAS_ROWS = 512     # rows in one BLAS call, which cannot be interrupted
    SPARSE_RATIO = 24   # a matrix is sparse if at most one entry in this many is nonzero
    STARTS_AT_ONCE = 12  # start vectors that share a product while the structure is unknown
    POLL_WORK = 100_000_000  # multiplications between two looks at Ctrl-C

cdef extern from *:
    """
    static _Thread_local double jf_unpolled_work;
    """
    double jf_unpolled_work


class Cancelled(Exception):
    """The job that this thread works for no longer needs it."""


class NotInvertible(ArithmeticError):
    """A nonzero element has no inverse: the prime is unlucky."""


cdef object this_thread = threading.local()


def cancel_on(event):
    """Make this thread's kernels raise Cancelled soon after `event` is set."""
    this_thread.cancelled = event


cdef int poll() except -1:
    PyErr_CheckSignals()
    event = getattr(this_thread, "cancelled", None)
    if event is not None and event.is_set():
        raise Cancelled
    return 0


cdef inline int spend(double work) except -1 nogil:
    """Count work done, and take the GIL now and then to see whether to stop."""
    global jf_unpolled_work
    jf_unpolled_work += work
    if jf_unpolled_work > POLL_WORK:
        jf_unpolled_work = 0
        with gil:
            poll()
    return 0
