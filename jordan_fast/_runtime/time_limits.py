"""A public call stops at its time limit, and says so when it runs out of memory.

A watchdog thread raises an exception in the caller's, which arrives wherever Ctrl-C would. That
needs no signal, so it works in any thread and leaves the program's own alarms alone.
"""

from __future__ import annotations

import ctypes
import numbers
import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar, cast

from jordan_fast import InputError, TimeLimitError
from jordan_fast._kernels.runtime import checkpoint as checkpoint
from jordan_fast._runtime.machine import do_nothing, out_of_memory

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

WAKING_SECONDS = 0.05  # for which a thread may block, since the exception cannot wake it
_SECONDS_TO_UNWIND = 0.7  # after which the exception is raised again, in case it was swallowed


class _Expired(BaseException):
    """Like KeyboardInterrupt, this passes through `except Exception`."""


class TimeLimit:
    """A time limit runs one piece of work in this thread."""

    def __init__(self, seconds: object) -> None:
        is_number = isinstance(seconds, numbers.Real) and not isinstance(seconds, bool)
        if not (is_number and cast(float, seconds) >= 0):
            raise InputError(f"timeout= must be a number of seconds, 0 or more, not {seconds!r}")
        self._seconds = float(min(cast(float, seconds), threading.TIMEOUT_MAX))
        self.stage, self._outer, self._thread = (
            "reading",
            current_limit.get(),
            threading.get_ident(),
        )
        self._kind: type[_Expired] = type(
            "_Expired", (_Expired,), {}
        )  # its own, since limits may nest
        self._lock, self._over, self._is_running = threading.Lock(), threading.Event(), False

    def run(self, work: Callable[[], T]) -> T:
        if not self._seconds:
            raise self._error()
        watchdog = threading.Thread(target=self._watch, name="jordan_fast", daemon=True)
        token = current_limit.set(self)
        try:
            try:
                with self._lock:
                    watchdog.start()
                    self._is_running = True
                return work()
            finally:
                self._is_running = False
                with self._lock:  # an exception that was already on its way arrives here
                    do_nothing()
        except self._kind:
            raise self._error() from None
        finally:
            current_limit.reset(token)
            self._over.set()
            if watchdog.ident is not None:
                watchdog.join()

    def _watch(self) -> None:
        seconds = self._seconds
        while not self._over.wait(seconds):
            with self._lock:
                if self._is_running:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._thread), ctypes.py_object(self._kind)
                    )
            seconds = _SECONDS_TO_UNWIND

    def begin(self, stage: str) -> None:
        self.stage = stage
        if self._outer is not None:
            self._outer.begin(stage)

    def _error(self) -> TimeLimitError:
        return TimeLimitError(
            f"the time limit of {self._seconds:g} s passed in the stage '{self.stage}'; "
            "allow more time, or ask for less, as with jordan_structure or jordan_chains"
        )


current_limit: ContextVar[TimeLimit | None] = ContextVar("current_limit", default=None)


def begin_stage(stage: str) -> None:
    """Name what is running, for the error of any time limit."""
    if (limit := current_limit.get()) is not None:
        limit.begin(stage)


def bounded(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """Make a public function obey its `timeout=`, and explain a MemoryError."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> T:
        try:
            if (seconds := keywords.pop("timeout", None)) is None:
                return function(*arguments, **keywords)
            return TimeLimit(seconds).run(lambda: function(*arguments, **keywords))
        except MemoryError as error:
            if hasattr(error, "need"):
                raise
            raise out_of_memory(str(error)) from None

    return call
