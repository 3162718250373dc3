"""This module holds a pool of threads, which stop when asked."""

from __future__ import annotations

import operator
import threading
from collections.abc import Callable
from contextvars import ContextVar
from queue import SimpleQueue
from typing import Concatenate, Generic, Self, cast

from jordan_fast import InputError
from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.runtime import Cancellation
from jordan_fast._runtime.machine import default_threads, out_of_memory
from jordan_fast._runtime.pool import Arguments, Pending, Pool, Subject, T
from jordan_fast._runtime.time_limits import WAKING_SECONDS

# The threads of the job that this thread runs. A helper thread sees none, so work never nests.
current_threads: ContextVar[Pool[object] | None] = ContextVar("current_threads", default=None)


def thread_count(threads: int | None) -> int:
    if threads is None:
        return default_threads()
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads= must be a whole number, 1 or more, not {threads!r}")
    return operator.index(threads)


class _Job(Pending[T], Generic[T]):
    _value: T
    _error: BaseException | None = None

    def __init__(self, work: Callable[[], T]) -> None:
        self._work, self._cancellation, self.done = work, Cancellation(), threading.Event()

    def run(self) -> None:
        try:
            with self._cancellation:
                self._value = self._work()
        except BaseException as error:  # it is raised again in the thread that asks for the result
            self._error = error
        finally:
            self.done.set()

    def result(self) -> T:
        while not self.done.wait(WAKING_SECONDS):
            pass
        if self._error is not None:
            raise self._error
        return self._value

    def wait(self, seconds: float) -> bool:
        return self.done.wait(seconds)

    def cancel(self) -> None:
        self._cancellation.set()


class Threads(Pool[Subject]):
    """This pool starts its threads as they are needed."""

    def __init__(self, subject: Subject, count: int) -> None:
        super().__init__(subject)
        self.count = count
        self._queue: SimpleQueue[_Job[object] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._jobs: list[_Job[object]] = []

    def __enter__(self) -> Self:
        self._token = current_threads.set(cast("Pool[object]", self))
        return self

    def __exit__(self, *exception: object) -> None:
        current_threads.reset(self._token)
        super().__exit__(*exception)

    def submit(
        self,
        function: Callable[Concatenate[Subject, Arguments], T],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Pending[T]:
        job = _Job(lambda: function(self.subject, *arguments, **keywords))
        self._jobs = [*(other for other in self._jobs if not other.done.is_set()), job]  # type: ignore[list-item]
        self._queue.put(self._jobs[-1])
        if len(self._threads) < min(self.count, len(self._jobs)):
            self._threads.append(threading.Thread(target=self._serve, name="jordan_fast"))
            try:
                self._threads[-1].start()
            except RuntimeError as error:
                raise out_of_memory("another thread cannot be started") from error
        return job

    def _serve(self) -> None:
        while (job := self._queue.get()) is not None:
            job.run()
            del job  # or its result would live until the next one
        flint_layout.release_thread_cache()

    def close(self) -> None:
        for job in self._jobs:
            job.cancel()
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            if thread.ident is not None:  # Ctrl-C may have come before its start
                thread.join()
