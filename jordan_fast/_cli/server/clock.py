"""When the server's parent gives up on its child.

A request's time limit starts once the child has parsed the request and imported what it needs, and
the child says so. Until then the parent must tell a slow child from a frozen one. Linux shows
whether a process is working. A child is given up when:

    the child                           is given up
    has started the limit               shortly after that limit
    has not, and does nothing           as if the limit had started when the request was sent
    has not, and works or is not seen   half a minute later than that
"""

from __future__ import annotations

import time
from collections.abc import Callable

from jordan_fast._runtime.system import activity_of

GRACE_SECONDS = 0.7  # after its time limit, in which the child may stop by itself
_SECONDS_TO_PREPARE = 30  # for a child to start, parse a request and import what that needs


class Clock:
    """The clock of one request. `limit` is asked for its seconds only if the child is late."""

    def __init__(self, pid: int, limit: Callable[[], float]) -> None:
        self._pid, self._limit = pid, limit
        self._seconds: float | None = None  # of the limit, once they are known
        self._began = self._last_progress = self._last_seen_working = time.monotonic()
        self._is_started = False
        self._ticks: int | None = None  # of the child's CPU time, at the last look

    def start(self, seconds: float) -> None:
        """Note that the child has started a limit of so many seconds."""
        self._began, self._seconds = time.monotonic(), seconds
        self._is_started = True  # last, since the watchdog may look at any moment

    def note_progress(self) -> None:
        """Note that the child has read or written some bytes."""
        self._last_progress = time.monotonic()

    def has_run_out(self) -> bool:
        now = time.monotonic()
        if self._is_started:
            return now >= self._deadline()
        if self._may_be_working():
            self._last_seen_working = now
        if now >= self._last_seen_working + GRACE_SECONDS:
            return now >= self._deadline()
        return now >= self._began + _SECONDS_TO_PREPARE and (
            now >= self._deadline() + _SECONDS_TO_PREPARE
        )

    def _deadline(self) -> float:
        if self._seconds is None:
            self._seconds = self._limit()
        return max(self._began + self._seconds, self._last_progress) + GRACE_SECONDS

    def _may_be_working(self) -> bool:
        """Tell whether the child has run since the last look, or waits for a core or a disk."""
        if (activity := activity_of(self._pid)) is None:
            return True
        has_run, self._ticks = self._ticks not in (None, activity.ticks), activity.ticks
        return has_run or activity.is_busy
