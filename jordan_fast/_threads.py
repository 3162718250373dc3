"""Threads that stop when asked, and BLAS kept out of their way."""

from __future__ import annotations

import operator
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from jordan_fast import _kernels
from jordan_fast._errors import InputError


def thread_count(threads: Any) -> int:
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if isinstance(threads, bool) or not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads= must be a whole number, 1 or more, not {threads!r}")
    return operator.index(threads)


class ThreadPool:
    """`close` interrupts the kernels that its threads are in, and waits for them."""

    def __init__(self, count: int) -> None:
        from concurrent.futures import ThreadPoolExecutor  # slow to import

        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(count, "jordan_fast", _kernels.cancel_on, (self._stop,))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._pool.submit(function, *arguments)

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)


class _BlasLimit:
    """BLAS has one thread count for the process, so overlapping jobs share one limit."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs = 0
        self._controller: Any = None
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._controller is None:
                from threadpoolctl import ThreadpoolController  # slow to import

                self._controller = ThreadpoolController()
            if not self._jobs:
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._jobs += 1
        try:
            yield
        finally:
            with self._lock:
                self._jobs -= 1
                if not self._jobs:
                    self._limit.restore_original_limits()


one_blas_thread = _BlasLimit()
