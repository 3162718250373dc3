"""A pool of threads, which end with their job.

The kernels release the GIL, so the threads work at once. Each task can be cancelled, which its
kernels notice as they poll. The threads are started and joined by `Crew`, in compiled code that no
Ctrl-C or time limit can cut short.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from operator import index
from typing import Concatenate, SupportsIndex

from jordan_fast import InputError
from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.runtime import Cancellation, Crew, current_crew
from jordan_fast._runtime.machine import default_threads
from jordan_fast._runtime.pool import Arguments, Pending, Pool, Subject, T
from jordan_fast._runtime.time_limits import WAKING_SECONDS, checkpoint


def thread_count(threads: object) -> int:
    """Return the number of threads that the option `threads=` asks for."""
    if threads is None:
        return default_threads()
    if isinstance(threads, bool) or not isinstance(threads, SupportsIndex) or index(threads) < 1:
        raise InputError(f"threads= must be a whole number, 1 or more, not {threads!r}")
    return index(threads)


class Threads(Crew, Pool[Subject]):
    """A pool of up to `count` threads, which are started as tasks come.

    For short tasks the caller should be one of them. The system may put two threads that it wakes
    on one core, and takes a millisecond to see that the caller's is free.
    """

    def __init__(self, subject: Subject, count: int, has_the_caller: bool = False) -> None:
        self.subject, self.count, self.has_the_caller = subject, count, has_the_caller

    def submit(
        self,
        function: Callable[Concatenate[Subject, Arguments], T],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[T]:
        wanted = min(self.count - self.has_the_caller, len(self.unfinished) + 1)
        if not self.grow(wanted, self._serve):
            return super().submit(function, *arguments, **keywords)  # there is no room for a thread
        task = _Task(lambda: function(self.subject, *arguments, **keywords), self.unfinished)
        self.queue.put(task.run)
        return task

    def _serve(self) -> None:
        """Run in each thread, until the pool is closed."""
        while (run := self.queue.get()) is not None:
            run()
            del run  # or the task's value would live until the next task comes
        flint_layout.release_thread_cache()


def current_pool() -> Threads[object] | None:
    """Return the threads of the job that this thread runs. They see none, so work never nests."""
    crew = current_crew()
    return crew if isinstance(crew, Threads) else None


class _Task(Pending[T]):
    """A task for a thread. Until it is done, its cancellation is in the set `unfinished`."""

    _value: T

    def __init__(self, work: Callable[[], T], unfinished: set[Cancellation]) -> None:
        self._work, self._unfinished = work, unfinished
        self._error: BaseException | None = None
        self._is_done = False
        # A bare lock, since Ctrl-C can leave the inner lock of an Event held.
        self._done = threading.Lock()
        self._done.acquire()
        self._claim = threading.Lock()  # held by the one thread that runs it
        self._cancellation = Cancellation()
        unfinished.add(self._cancellation)

    def run(self) -> None:
        if not self._claim.acquire(blocking=False):
            return
        try:
            with self._cancellation:
                self._value = self._work()
        except BaseException as error:  # it is raised again in the thread that asks for the result
            self._error = error
        finally:
            self._finish()

    def run_here(self) -> None:
        if not self._claim.acquire(blocking=False):
            return
        try:
            self._value = self._work()
        except Exception as error:  # it may never be asked for; Ctrl-C is the caller's at once
            self._error = error
        self._finish()

    def _finish(self) -> None:
        self._unfinished.discard(self._cancellation)
        self._is_done = True
        self._done.release()

    def wait(self, seconds: float) -> bool:
        checkpoint()
        return self._is_done or self._done.acquire(timeout=seconds)

    def result(self) -> T:
        while not self.wait(WAKING_SECONDS):
            pass
        if self._error is not None:
            raise self._error
        return self._value

    def cancel(self) -> None:
        self._cancellation.set()
