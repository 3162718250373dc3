"""The thread that kills a stuck child, and so frees the parent from a read or write that blocks."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import SimpleQueue

from jordan_fast._cli.server.clock import Clock
from jordan_fast._runtime import system

_SECONDS_BETWEEN_LOOKS = 0.05


class Watchdog:
    """The watchdog of one child. It sleeps while there is no request."""

    def __init__(self, kill: Callable[[], None]) -> None:
        self._kill = kill
        self.reason: type[TimeoutError | MemoryError] | None = None  # why it has killed
        self._clock: Clock | None = None  # of the request at work
        self._lock = threading.Lock()  # so that one request's clock never ends the next
        self._calls: SimpleQueue[bool] = SimpleQueue()  # True for each request, and False to end
        try:
            threading.Thread(target=self._run, daemon=True).start()
        except RuntimeError as error:
            raise OSError(str(error)) from None

    @contextmanager
    def watching(self, clock: Clock) -> Iterator[None]:
        """Kill the child if this clock runs out within the `with` statement."""
        self._clock = clock
        self._calls.put(True)
        try:
            yield
        finally:
            with self._lock:
                self._clock = None

    def close(self) -> None:
        self._calls.put(False)

    def _run(self) -> None:
        system.leave_signals_to_other_threads()
        while self._calls.get():
            while self._clock is not None and self.reason is None:
                try:
                    time.sleep(_SECONDS_BETWEEN_LOOKS)
                    self._look()
                except MemoryError:  # without its clock, the request might never be answered
                    self._give_up(MemoryError)

    def _look(self) -> None:
        with self._lock:
            if self._clock is not None and self._clock.has_run_out():
                self._give_up(TimeoutError)

    def _give_up(self, reason: type[TimeoutError | MemoryError]) -> None:
        self.reason = reason
        self._kill()
