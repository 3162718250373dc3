"""What every kernel shares: its exceptions, and the checks that it makes as it works.

`poll` asks whether the thread should stop: for Ctrl-C, because its deadline has passed, or because
its task was cancelled. `checkpoint` is the same question for Python code. `check_room` asks whether
GMP will find memory.

The beginning and the end of a time limit and of a pool's threads are here too. The interpreter
raises KeyboardInterrupt, and exceptions from other threads, only where it runs bytecode. These
methods run none, so nothing can cut them short.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.pystate cimport PyThreadState, PyThreadState_Get
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_type_lock,
)
from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

import _thread
import os
from queue import SimpleQueue

from jordan_fast._runtime import machine, tuning


cdef extern from "Python.h":
    object PyThreadState_GetFrame(PyThreadState* state)
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject* exception)


cdef extern from *:
    """
    #include <math.h>
    static _Thread_local int *jf_cancelled;
    static _Thread_local double jf_deadline = INFINITY;
    static void *volatile jf_probe; /* or the compiler would drop the allocation */
    """
    int* jf_cancelled  # the flag of the task that this thread runs for a pool, or NULL
    double jf_deadline  # the earliest of this thread's deadlines
    void* jf_probe


POLL_WORK = tuning.POLL_WORK

cdef index MARGIN = 8 * BYTES_BETWEEN_CHECKS  # for other threads, and python-flint's next steps
cdef index checks = 0
cdef int starting_threads = 0  # of ours, which exist but have not yet taken their own identity

# `deadline` is the innermost one of this thread, and `crew` the threads that work for it.
cdef object this_thread = _thread._local()


class Expired(BaseException):
    """This thread's deadline has passed. Like KeyboardInterrupt, it passes `except Exception`."""


class Cancelled(BaseException):
    """The job that this thread works for no longer needs it."""


class TooMuchFill(Exception):
    """A sparse elimination has, or will have, more entries than it is allowed."""


class NotInvertible(ArithmeticError):
    """A nonzero element has no inverse: the prime is unlucky."""


cpdef double clock() noexcept nogil:
    """Return the seconds on the monotonic clock by which deadlines are set."""
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


def checkpoint():
    """Raise if this thread's time limit has passed, or its task has been cancelled."""
    raise_if_stopped()


cdef int poll() except -1 nogil:
    """Raise if the job should stop. A pool's thread hears no signals, and so needs no GIL."""
    if jf_cancelled == NULL:
        with gil:
            PyErr_CheckSignals()
    return raise_if_stopped()


cdef inline int raise_if_stopped() except -1 nogil:
    if jf_cancelled != NULL and jf_cancelled[0]:
        raise Cancelled
    if jf_deadline != INFINITY and clock() >= jf_deadline:
        with gil:
            raise_if_expired()
    return 0


cdef int raise_if_expired() except -1:
    cdef Deadline deadline = current_deadline()
    while deadline is not None:
        if clock() >= deadline.time and not deadline.is_held_back(deadline.running_frame()):
            deadline.raised_at = clock()
            raise Expired
        deadline = deadline.outer
    return 0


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


cdef class Thread:
    """A thread that runs `work()`, and never keeps the process alive."""

    cdef object work
    cdef PyThread_type_lock started, ended  # each is locked until that has happened

    def __cinit__(self, work):
        self.work = work
        self.started, self.ended = PyThread_allocate_lock(), PyThread_allocate_lock()
        if self.started == NULL or self.ended == NULL:
            raise MemoryError
        PyThread_acquire_lock(self.started, WAIT_LOCK)
        PyThread_acquire_lock(self.ended, WAIT_LOCK)

    def __dealloc__(self):
        if self.started != NULL:
            PyThread_free_lock(self.started)
        if self.ended != NULL:
            PyThread_free_lock(self.ended)

    cdef int start(self) except -1:
        global starting_threads
        # The C library ends the process if it finds no room for a new thread's variables.
        if not can_allocate(MARGIN):
            raise machine.out_of_memory("another thread cannot be started")
        starting_threads += 1
        try:
            _thread.start_new_thread(self._run, ())
            with nogil:
                PyThread_acquire_lock(self.started, WAIT_LOCK)
        except RuntimeError:
            raise machine.out_of_memory("another thread cannot be started") from None
        finally:
            starting_threads -= 1
        return 0

    def _run(self):
        PyThread_release_lock(self.started)
        try:
            self.work()
        finally:
            self.work = None
            PyThread_release_lock(self.ended)

    cdef void join(self) noexcept:
        with nogil:
            PyThread_acquire_lock(self.ended, WAIT_LOCK)


cdef class Crew:
    """The threads of a pool, the queue of their tasks, and the `Cancellation`s of those not done.

    Within `with`, it is this thread's `current_crew()`.
    """

    cdef list threads
    cdef object outer
    cdef readonly object queue
    cdef readonly set unfinished

    def __cinit__(self):
        self.threads, self.queue, self.unfinished = [], SimpleQueue(), set()

    def grow(self, index count, serve):
        """Start threads until there are `count`. Each runs `serve()`, which ends at a None."""
        while len(self.threads) < count:
            thread = Thread(serve)
            thread.start()
            self.threads.append(thread)

    def __enter__(self):
        self.outer, this_thread.crew = current_crew(), self
        return self

    def __exit__(self, *exception):
        this_thread.crew = self.outer
        Crew.close(self)

    cpdef close(self):
        """Cancel every task, and wait until the threads have ended."""
        for cancellation in list(self.unfinished):
            (<Cancellation?>cancellation).is_set = True
        for _ in self.threads:
            self.queue.put(None)
        while self.threads:
            (<Thread>self.threads.pop()).join()


cpdef Crew current_crew():
    return getattr(this_thread, "crew", None)


cdef class Deadline:
    """The time at which the work that `call` runs must stop.

    A subclass defines `is_held_back(frame)`: whether the work, now in that frame, must go on.
    """

    cdef readonly double time
    cdef readonly double raised_at  # when Expired was last raised for it, or minus infinity
    cdef readonly bint has_interrupted  # whether Expired was ever raised from another thread
    cdef readonly Deadline outer  # the one that was in force before
    cdef readonly object base_frame  # from which `call` was called
    cdef readonly object over  # once it is watched: a lock that is released as the work ends
    cdef PyThreadState* state  # of the thread at work, or NULL before and after
    cdef unsigned long thread
    cdef Thread watchdog

    def call(self, double seconds, work):
        """Return `work()`. Expired is raised only within this call."""
        global jf_deadline
        cdef double outer_time = jf_deadline
        self.time, self.raised_at, self.outer = clock() + seconds, -INFINITY, current_deadline()
        self.thread, self.state = _thread.get_ident(), PyThreadState_Get()
        self.base_frame = self.running_frame()
        this_thread.deadline = self
        jf_deadline = min(outer_time, self.time)
        try:
            result = work()
            raise_if_stopped()
            return result
        finally:
            if self.state != NULL:  # or else this is a forked process, which has dropped its limits
                self.state = NULL
                jf_deadline = outer_time
                this_thread.deadline = self.outer
                self.dismiss_watchdog()
            self.base_frame = None

    cdef int dismiss_watchdog(self) except -1:
        if self.watchdog is not None:
            self.over.release()
            self.watchdog.join()
        if self.has_interrupted:  # withdraw an exception that is still on its way
            PyThreadState_SetAsyncExc(self.thread, NULL)
        return 0

    def watch(self, watch):
        """Run `watch()` in another thread, unless one does already. It must end once `over`."""
        if self.watchdog is None:
            self.over = _thread.allocate_lock()
            self.over.acquire()
            watchdog = Thread(watch)
            watchdog.start()
            self.watchdog = watchdog

    cpdef running_frame(self):
        """Return the innermost frame of the work, or None if it is over. Any thread may ask."""
        return None if self.state == NULL else PyThreadState_GetFrame(self.state)

    def interrupt(self, frame):
        """Raise Expired in the working thread, provided that it is still in `frame`.

        We hold the GIL from that test to the end, so the exception arrives in no other frame.
        Python 3.11 would give it to a thread that is being started, so that is waited for.
        """
        if not starting_threads and frame is not None and frame is self.running_frame():
            PyThreadState_SetAsyncExc(self.thread, <PyObject*>Expired)
            self.raised_at, self.has_interrupted = clock(), True


cpdef Deadline current_deadline():
    return getattr(this_thread, "deadline", None)


def _forget_the_parent():
    """A forked process has none of its parent's threads, and is not bound by its limits."""
    global jf_deadline, starting_threads
    cdef Deadline deadline = current_deadline()
    while deadline is not None:
        deadline.state = NULL
        deadline = deadline.outer
    cdef Crew crew = current_crew()
    while crew is not None:
        crew.threads.clear()
        crew = crew.outer
    jf_deadline, starting_threads = INFINITY, 0
    this_thread.deadline = this_thread.crew = None


os.register_at_fork(after_in_child=_forget_the_parent)


cdef bint can_allocate(index size) noexcept nogil:
    global jf_probe
    cdef void* probe = malloc(size)
    cdef bint is_granted = probe != NULL
    jf_probe = probe
    free(probe)
    return is_granted


cdef int check_room(index size) except -1 nogil:
    """Raise MemoryError unless so many bytes and a margin are to be had."""
    global checks
    cdef bint has_room = can_allocate(2 * size + MARGIN)
    checks += 1
    if not has_room or checks % 16 == 0:  # the system grants more than it has, so ask it too
        with gil:
            if not has_room or machine.free_memory() < size + 8 * MARGIN:
                raise machine.out_of_memory("the digits of the exact entries do not fit")
    return 0
