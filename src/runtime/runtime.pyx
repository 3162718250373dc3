"""What every kernel shares: its exceptions, and the two checks that it makes as it works.

`poll` asks whether the thread should stop: for Ctrl-C, because its deadline has passed, or because
its task was cancelled. `checkpoint` is the same question for Python code. `check_room` asks whether
GMP will find memory.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from jordan_fast._runtime import machine, tuning

POLL_WORK = tuning.POLL_WORK

cdef index MARGIN = 8 * BYTES_BETWEEN_CHECKS  # for other threads, and python-flint's next steps
cdef index checks = 0
# The exception of a time limit is delivered only where the interpreter runs bytecode.
cdef object _bytecode = machine.do_nothing


class Expired(BaseException):
    """This thread's deadline has passed. Like KeyboardInterrupt, it passes `except Exception`."""


class Cancelled(BaseException):
    """The job that this thread works for no longer needs it."""


class TooMuchFill(Exception):
    """A sparse elimination has, or will have, more entries than it is allowed."""


class NotInvertible(ArithmeticError):
    """A nonzero element has no inverse: the prime is unlucky."""


cdef extern from *:
    """
    #include <math.h>
    static _Thread_local int *jf_cancelled;
    static _Thread_local double jf_deadline = INFINITY;
    """
    int* jf_cancelled  # the flag of the task that this thread runs for a pool, or NULL
    double jf_deadline  # by `clock`


cpdef double clock() noexcept nogil:
    """Return the seconds on the monotonic clock by which deadlines are set."""
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


def deadline():
    """Return the time at which this thread's work must stop, or infinity."""
    return jf_deadline


def set_deadline(double time):
    global jf_deadline
    jf_deadline = time


cdef inline int raise_if_stopped() except -1 nogil:
    if jf_cancelled != NULL and jf_cancelled[0]:
        raise Cancelled
    if jf_deadline != INFINITY and clock() >= jf_deadline:
        raise Expired
    return 0


def checkpoint():
    """Raise if this thread's time limit has passed, or its task has been cancelled."""
    raise_if_stopped()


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
    return raise_if_stopped()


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
