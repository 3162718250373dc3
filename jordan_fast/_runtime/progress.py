"""Reports of progress, for `progress=` and for the log.

A job reports by calling `(stage, done, total)`, as in `("proof", 3, 40)`. The total is None while
it is not known. Every report is also a checkpoint, at which a time limit can act.
"""

from __future__ import annotations

import logging
import sys
import time
from collections.abc import Callable
from typing import TypeAlias

from jordan_fast import InputError
from jordan_fast._runtime.time_limits import begin_stage

Report: TypeAlias = Callable[[str, int, int | None], object]

logger = logging.getLogger("jordan_fast")

_WIDTH = 24
_SECONDS_BETWEEN_DRAWS = 0.1


def silent(stage: str, done: int, total: int | None) -> None:
    """Report to nobody."""


class Bar:
    """A bar is one line that is redrawn in place, starting `delay` seconds from now."""

    def __init__(self, delay: float = 0) -> None:
        self._next_draw = time.monotonic() + delay
        self._drawn = 0  # the length of the line on the screen, which the next must cover

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + _SECONDS_BETWEEN_DRAWS
        if total:
            cells, count = "#" * (_WIDTH * done // total), f"{done}/{total}"
        else:  # a marker that moves across and starts again
            cells, count = " " * (done % (_WIDTH - 2)) + "###", str(done)
        self._draw(f"{stage:<12} [{cells:<{_WIDTH}}] {count}")

    def _draw(self, line: str) -> None:
        sys.stderr.write(f"\r{line:<{self._drawn}}\r")
        sys.stderr.flush()
        self._drawn = len(line)

    def erase(self) -> None:
        if self._drawn:
            self._draw("")


class Stages:
    """The receiver of a job's reports, which passes them on and logs each stage's seconds."""

    def __init__(self, progress: Report | bool | None, level: int = logging.INFO) -> None:
        self._report = Bar() if progress is True else (progress or silent)
        if not callable(self._report):
            raise InputError("progress= must be True, or a callable (stage, done, total)")
        self._level, self.is_logged = level, logger.isEnabledFor(level)
        self._stage: str | None = None
        self._began = 0.0

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        self.begin(stage)
        self._report(stage, done, total)

    def begin(self, stage: str | None) -> None:
        """Start a stage that only the log shows, or with None, end the last one."""
        if stage is not None:
            begin_stage(stage)
        if self.is_logged and stage != self._stage:
            if self._stage is not None:
                self.log("%s: %.3f s", self._stage, time.perf_counter() - self._began)
            self._stage, self._began = stage, time.perf_counter()

    def log(self, message: str, *arguments: object) -> None:
        logger.log(self._level, message, *arguments)

    def close(self) -> None:
        """End the last stage, and take the bar off the screen."""
        self.begin(None)
        if isinstance(self._report, Bar):
            self._report.erase()
