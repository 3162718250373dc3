"""Time limits: `timeout=` and `within`.

Our own code stops at points of its choosing. Its loops call `checkpoint()`, and the kernels poll,
and these raise `Expired` once the thread's deadline has passed. The limit that set the deadline
turns that into a `TimeLimitError`. This needs no signal and no second thread.

Foreign code, such as SymPy or a caller's function, does not poll. Whoever is about to run some
calls `expect_foreign_code()`, which starts a watchdog thread. After the deadline, the watchdog
looks at the working thread's stack, and raises `Expired` there:

    the stack                                         Expired is raised
    an import, a thread's start, or `uninterrupted`   not until that has ended
    our own code, or plumbing such as `threading`     at a checkpoint, or else after half a second
    anything else                                     at once
"""

from __future__ import annotations

import math
import numbers
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from types import FrameType
from typing import ParamSpec, TypeVar

from jordan_fast import InputError, TimeLimitError
from jordan_fast._kernels.runtime import Deadline, Expired, clock, current_deadline, run_job
from jordan_fast._kernels.runtime import begin_stage as begin_stage
from jordan_fast._kernels.runtime import checkpoint as checkpoint
from jordan_fast._runtime.interrupts import uninterrupted
from jordan_fast._runtime.machine import out_of_memory

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

WAKING_SECONDS = 0.02  # for which a thread may block between two checkpoints
_SECONDS_BETWEEN_LOOKS = 0.005  # of the watchdog at the stack
_SECONDS_TO_REACH_A_CHECKPOINT = 0.5
_SECONDS_TO_UNWIND = 0.7  # after which Expired is raised again, in case it was swallowed

_ASK_FOR_LESS = "allow more time, or ask for less"

_NEVER_CUT_SHORT = (threading.Thread.start.__code__, uninterrupted.__code__)
_PLUMBING = {"jordan_fast", "threading", "concurrent", "queue", "logging", "contextlib", "weakref"}
# Reading an object of these types runs no foreign code.
_PLAIN_TYPES = {list, tuple, int, float, bool, type(None)}
_PLAIN_PACKAGES = {"jordan_fast", "flint", "numpy"}


class TimeLimit(Deadline):
    """A limit of so many seconds, for one piece of work in this thread."""

    def __init__(self, seconds: object, stage: str = "reading", name: str = "timeout=") -> None:
        self._seconds = _checked_seconds(seconds, name)
        self.stage = stage

    def run(self, work: Callable[[], T], *, is_foreign: bool = False) -> T:
        """Return `work()`, or raise TimeLimitError. `is_foreign` says that it may not poll."""

        def begin_and_work() -> T:
            checkpoint()
            if is_foreign:
                expect_foreign_code()
            return work()

        try:
            return self.call(self._seconds, begin_and_work)
        except Expired as expired:
            checkpoint()  # if an outer limit has passed, the error is that one's
            if clock() < self.time:
                raise
            advice = getattr(expired, "__notes__", [_ASK_FOR_LESS])[0]
        # Outside the `except`, so that the error does not keep the work's frames and matrices.
        raise TimeLimitError(
            f"the time limit of {self._seconds:g} s passed in the stage '{self.stage}'; {advice}"
        )

    def is_held_back(self, frame: FrameType | None) -> bool:
        """Tell whether the work, whose innermost frame is given, may not be stopped just now."""
        while frame is not None and frame is not self.base_frame:
            code = frame.f_code
            if code in _NEVER_CUT_SHORT or code.co_filename.startswith("<frozen importlib"):
                return True
            frame = frame.f_back
        return False

    def start_watchdog(self) -> None:
        self.watch(self._watch)

    def _watch(self) -> None:
        """Run in the watchdog's thread until the work is over."""
        due = self.time  # since when the work could have been stopped
        while not self.over.acquire(timeout=_seconds_until_a_look(self.time)):
            frame = self.running_frame()
            if self.is_held_back(frame):
                due = clock()
            elif clock() > self.raised_at + _SECONDS_TO_UNWIND:
                is_overdue = clock() > due + _SECONDS_TO_REACH_A_CHECKPOINT
                if is_overdue or not _is_plumbing(frame):
                    self.interrupt(frame)


def _checked_seconds(seconds: object, name: str) -> float:
    if isinstance(seconds, numbers.Real) and not isinstance(seconds, bool):
        try:
            length = float(seconds)
        except OverflowError:  # an integer of hundreds of digits
            length = -math.inf if seconds < 0 else math.inf
        if length >= 0:  # which a NaN is not
            return length
    raise InputError(f"{name} must be a number of seconds, 0 or more, not {seconds!r}")


def _seconds_until_a_look(deadline: float) -> float:
    return min(max(deadline - clock(), 0) + _SECONDS_BETWEEN_LOOKS, threading.TIMEOUT_MAX)


def _is_plumbing(frame: FrameType | None) -> bool:
    """Tell whether a frame is ours, or may be holding a lock or cleaning up."""
    if frame is None or frame.f_code.co_name == "__del__":
        return True
    return str(frame.f_globals.get("__name__")).partition(".")[0] in _PLUMBING


def expect_foreign_code() -> None:
    """Make this thread's time limits hold from now on even in code that does not poll."""
    limit = current_deadline()
    while isinstance(limit, TimeLimit):
        limit.start_watchdog()
        limit = limit.outer


def stoppable(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, with a checkpoint before each."""
    for item in items:
        checkpoint()
        yield item


@contextmanager
def advising(advice: str) -> Iterator[None]:
    """Give this advice if a time limit or Ctrl-C stops the work within the `with` statement."""
    try:
        yield
    except (Expired, KeyboardInterrupt) as stop:
        stop.add_note(advice)
        raise


def _are_plain(arguments: Iterable[object]) -> bool:
    return all(
        kind in _PLAIN_TYPES or kind.__module__.partition(".")[0] in _PLAIN_PACKAGES
        for kind in map(type, arguments)
    )


def bounded(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """Make a public function obey `timeout=`, keep headroom, and explain a MemoryError."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> T:
        try:
            seconds = keywords.pop("timeout", None)
            if seconds is None:
                return run_job(function, arguments, keywords)
            # A callable, a file or another library's matrix brings code that does not poll.
            is_foreign = not _are_plain((*arguments, *keywords.values()))
            limit = TimeLimit(seconds)
            return limit.run(partial(run_job, function, arguments, keywords), is_foreign=is_foreign)
        except MemoryError as error:
            if hasattr(error, "need"):
                raise
            raise out_of_memory(str(error)) from None

    return call
