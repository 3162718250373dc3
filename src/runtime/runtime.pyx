"""What every kernel shares: its exceptions, and the checks that it makes as it works.

`poll` asks whether the thread should stop: for Ctrl-C, because its deadline has passed, because
its task was cancelled, or because memory is running out. `checkpoint` is the same question for
Python code. `has_room` asks whether an allocation will succeed; see `_runtime/limits.py`.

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
    PyThread_release_lock,
    PyThread_type_lock,
)
from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc

import _thread
from queue import SimpleQueue

from jordan_fast._runtime import machine, system, tuning


cdef extern from "Python.h":
    object PyThreadState_GetFrame "(PyObject*)PyThreadState_GetFrame" (PyThreadState* state)
    int PyThreadState_SetAsyncExc(unsigned long thread, PyObject* exception)
    bint Py_IsInitialized() nogil
    long PyThread_start_new_thread(void (*work)(void*) noexcept nogil, void* argument)
    void PyThread_free_lock(PyThread_type_lock lock) nogil
    int PyThread_acquire_lock_timed(PyThread_type_lock, long long microseconds, int) nogil
    bint compare_and_swap "__sync_bool_compare_and_swap"(int* place, int old, int new) nogil


cdef extern from "system.h" nogil:
    double jf_clock()
    bint has_a_cap "jf_is_capped"()
    void keep_one_heap "jf_keep_one_heap"()
    bint malloc_would_fail "jf_malloc_would_fail"(size_t size)


cdef extern from *:
    """
    #include <math.h>
    static _Thread_local int *jf_cancelled;
    static _Thread_local double jf_deadline = INFINITY;
    static _Thread_local double jf_next_look;
    static _Thread_local Py_ssize_t jf_headroom = -1;
    static void *volatile jf_probe; /* or the compiler would drop the allocation */
    """
    int* jf_cancelled  # the flag of the task that this thread runs for a pool, or NULL
    double jf_deadline  # the earliest of this thread's deadlines
    double jf_next_look  # the time from which a poll looks at the memory again
    index jf_headroom  # the bytes that this thread's job keeps free, or -1 outside any job
    void* jf_probe


POLL_WORK = tuning.POLL_WORK

cdef index MARGIN = 8 * BYTES_BETWEEN_CHECKS  # for other threads, and python-flint's next steps
cdef index THREAD_BYTES = 160 << 20  # the addresses of its stack, and of its heap in the C library
cdef double SECONDS_BETWEEN_LOOKS = 1e-3, SECONDS_BETWEEN_LOOKS_UNDER_A_CAP = 1e-4
cdef double FILLING_SPEED = 4e9  # the most bytes that a second of our work is taken to fill

# What the system said was free, less what we have asked for since, and until when that is trusted.
cdef double system_free = 0, system_trusted_until = 0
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
    return jf_clock()


def checkpoint():
    """Raise if this thread's time limit has passed, its task is cancelled, or memory is short."""
    raise_if_stopped()


def begin_stage(str stage):
    """Stop here if a time limit has passed, and otherwise name what runs next, for its error."""
    raise_if_stopped()
    cdef Deadline deadline = current_deadline() if jf_deadline < INFINITY else None
    while deadline is not None:
        deadline.stage = stage
        deadline = deadline.outer


cdef int poll() except -1 nogil:
    """Raise if the job should stop. A pool's thread hears no signals, and so needs no GIL."""
    if jf_cancelled == NULL:
        with gil:
            PyErr_CheckSignals()
    return raise_if_stopped()


cdef inline int raise_if_stopped() except -1 nogil:
    if jf_cancelled != NULL and jf_cancelled[0]:
        raise Cancelled
    cdef double now = clock()
    if now >= jf_deadline:
        with gil:
            raise_if_expired()
    if now >= jf_next_look:
        look_at_memory(now)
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
    """Within `with`, this thread's kernels raise Cancelled soon after any thread calls `set`.

    They also leave free the headroom of the job that made it.
    """

    cdef int is_set
    cdef index headroom, outer_headroom

    def __cinit__(self):
        self.headroom = jf_headroom

    def set(self):
        self.is_set = True

    def __enter__(self):
        global jf_cancelled, jf_headroom
        if self.is_set:
            raise Cancelled
        jf_cancelled = &self.is_set
        self.outer_headroom, jf_headroom = jf_headroom, self.headroom

    def __exit__(self, *exception):
        global jf_cancelled, jf_headroom
        jf_cancelled, jf_headroom = NULL, self.outer_headroom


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
        """Start up to `count` threads in all, and return how many there are.

        Each runs `serve()`, which ends at a None. Under a cap there may be no room for any: a
        thread without a heap of its own would take a whole page for each small integer.
        """
        while len(self.threads) < count and (not is_capped() or can_allocate(THREAD_BYTES)):
            thread = Thread(serve)
            thread.start()
            self.threads.append(thread)
        return len(self.threads)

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


# Most limits are never reached. So a watchdog sleeps as a bare thread, which needs no GIL and which
# nobody waits for. Only at its time does it enter the interpreter.
cdef enum:
    ASLEEP, AWAKE, DISMISSED

ctypedef struct Sleeper:
    double time
    int state  # the thread frees this struct if DISMISSED, and `dismiss` does if AWAKE
    PyThread_type_lock dismissed  # locked until that has happened
    PyObject* thread  # the Thread whose work it does once AWAKE


cdef void sleep_and_run(void* argument) noexcept nogil:
    cdef Sleeper* sleeper = <Sleeper*>argument
    cdef double seconds
    while (seconds := min(sleeper.time - clock(), 3600)) > 0:
        if PyThread_acquire_lock_timed(sleeper.dismissed, <long long>(1e6 * seconds) + 1, 0):
            break
    else:
        if Py_IsInitialized() and compare_and_swap(&sleeper.state, ASLEEP, AWAKE):
            with gil:
                (<Thread>sleeper.thread)._run()
            return
        PyThread_acquire_lock(sleeper.dismissed, WAIT_LOCK)
    free_sleeper(sleeper)


cdef void free_sleeper(Sleeper* sleeper) noexcept nogil:
    if sleeper.dismissed != NULL:
        PyThread_free_lock(sleeper.dismissed)
    free(sleeper)


cdef class Watchdog(Thread):
    """A thread that runs `work()` from a given time on, unless it has been dismissed by then."""

    cdef Sleeper* sleeper  # NULL if it was started as any other thread

    cdef int start_at(self, double time) except -1:
        if is_capped():  # by its time there might be no room for its variables
            return self.start()
        cdef Sleeper* sleeper = <Sleeper*>malloc(sizeof(Sleeper))
        if sleeper == NULL:
            raise MemoryError
        sleeper[0] = Sleeper(time, ASLEEP, PyThread_allocate_lock(), <PyObject*>self)
        if sleeper.dismissed != NULL:
            PyThread_acquire_lock(sleeper.dismissed, WAIT_LOCK)
            if PyThread_start_new_thread(sleep_and_run, sleeper) != -1:
                self.sleeper = sleeper
                return 0
        free_sleeper(sleeper)
        raise machine.out_of_memory("another thread cannot be started")

    cdef void dismiss(self) noexcept:
        """See that the work never starts, or else wait until it has ended."""
        if self.sleeper == NULL:
            self.join()
        elif compare_and_swap(&self.sleeper.state, ASLEEP, DISMISSED):
            PyThread_release_lock(self.sleeper.dismissed)
        else:
            self.join()
            free_sleeper(self.sleeper)
        self.sleeper, self.work = NULL, None


cdef class Deadline:
    """The time at which the work that `call` runs must stop.

    A subclass defines `is_held_back(frame)`: whether the work, now in that frame, must go on.
    """

    cdef public str stage  # what is running, for the error's message
    cdef readonly double time
    cdef readonly double raised_at  # when Expired was last raised for it, or minus infinity
    cdef readonly bint has_interrupted  # whether Expired was ever raised from another thread
    cdef readonly Deadline outer  # the one that was in force before
    cdef readonly object base_frame  # from which `call` was called
    cdef readonly object over  # once it is watched: a lock that is released as the work ends
    cdef PyThreadState* state  # of the thread at work, or NULL before and after
    cdef unsigned long thread
    cdef Watchdog watchdog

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
            raise_if_expired()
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
            self.watchdog.dismiss()
        if self.has_interrupted:
            self.absorb_interruption()
        return 0

    cdef int absorb_interruption(self) except -1:
        """Catch an Expired that is still on its way. Any call of Python code receives it.

        To withdraw it is the last resort: Python 3.11 then looks for it before every call for
        good, and under a profiler or a debugger never gets past that.
        """
        try:
            self.is_held_back(None)
        except Expired:
            pass
        except BaseException:  # such as Ctrl-C, which came first
            PyThreadState_SetAsyncExc(self.thread, NULL)
            raise
        return 0

    def watch(self, watch):
        """Run `watch()` in another thread, unless one does already. It must end once `over`.

        It may start as late as the deadline, and never if the work has ended by then.
        """
        if self.watchdog is None:
            self.over = _thread.allocate_lock()
            self.over.acquire()
            watchdog = Watchdog(watch)
            watchdog.start_at(self.time)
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


system.after_a_fork(_forget_the_parent)


cdef bint is_capped() noexcept nogil:
    """Tell whether allocations can fail. If so, first make the C library fit for our probes."""
    if not has_a_cap():
        return False
    keep_one_heap()
    return True


is_capped()  # before the first thread is started


cdef bint can_allocate(index size) noexcept nogil:
    global jf_probe
    if is_capped() and malloc_would_fail(size):
        return False
    cdef void* probe = malloc(size)
    cdef bint is_granted = probe != NULL
    jf_probe = probe
    free(probe)
    return is_granted


cdef int system_has(index size) except -1 nogil:
    """Tell whether so many bytes can be filled. Without a cap, the system grants more than that.

    To ask it takes a while, so its answer is trusted for as long as we could not have used it up.
    """
    global system_free, system_trusted_until
    if size > system_free or clock() > system_trusted_until:
        with gil:
            system_free = machine.free_memory()
        system_trusted_until = clock() + min(1, max(0, system_free - size) / FILLING_SPEED)
    return size <= system_free


cdef index spare_bytes() noexcept nogil:
    return MARGIN + max(jf_headroom, 0)


cdef int look_at_memory(double now) except -1 nogil:
    """Raise MemoryError if the margin and the job's headroom are no longer free."""
    global jf_next_look
    cdef bint capped = is_capped()
    cdef index size = spare_bytes() - MARGIN // 2  # so that what `has_room` allowed does not fail
    jf_next_look = now + (SECONDS_BETWEEN_LOOKS_UNDER_A_CAP if capped else SECONDS_BETWEEN_LOOKS)
    if (capped and not can_allocate(size)) or not system_has(size):
        with gil:
            raise machine.out_of_memory("there is too little left for the next step")
    return 0


cdef int is_free(index size) except -1 nogil:
    global system_free
    if not (system_has(size + spare_bytes()) and can_allocate(size + spare_bytes())):
        return False
    system_free -= size
    return True


def has_room(size):
    """Tell whether so many bytes are to be had, besides the margin and the job's headroom."""
    return size < 2**60 and bool(is_free(size))


def keep_free(index size):
    """Make the headroom of this thread's job, if it runs one, at least so many bytes."""
    global jf_headroom
    if jf_headroom >= 0:
        jf_headroom = max(jf_headroom, size)


def headroom():
    return max(jf_headroom, 0)


def is_in_a_job():
    return jf_headroom >= 0


def run_job(function, tuple arguments, dict keywords):
    """Return `function(*arguments, **keywords)`, whose headroom is given up when it ends."""
    global jf_headroom
    cdef index outer_headroom = jf_headroom
    jf_headroom = max(outer_headroom, 0)
    try:
        raise_if_stopped()
        return function(*arguments, **keywords)
    finally:
        jf_headroom = outer_headroom


cdef int check_room(index size) except -1 nogil:
    """Raise MemoryError unless GMP will find room for an integer of so many bytes, and a copy."""
    if not is_free(2 * size):
        with gil:
            raise machine.out_of_memory("the digits of the exact entries do not fit")
    return 0
