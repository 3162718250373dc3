"""Work that neither Ctrl-C nor a time limit may cut short.

An import that is cut short cannot be started again: the package is dropped from `sys.modules`
while its submodules stay, and it is broken for the rest of the process. An executor whose lock is
left held keeps the process from exiting. Such work is short, so we let it finish first.

This module and `system` are imported unprotected, so they must need no package.
"""

from __future__ import annotations

import signal
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

from jordan_fast._runtime.system import after_a_fork

T = TypeVar("T")


class _HeldCtrlC:
    """A handler of SIGINT that only takes note."""

    was_pressed = False

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.was_pressed = True


def uninterrupted(work: Callable[[], T]) -> T:
    """Return `work()`. A Ctrl-C that comes meanwhile is raised when it has ended.

    A time limit waits too, since it looks for this function on the stack. A program that has its
    own handler for SIGINT keeps it.
    """
    held = _HeldCtrlC()
    if not _take_over_ctrl_c(held):
        return work()
    try:
        return work()
    finally:
        _give_back_ctrl_c()
        if held.was_pressed:
            raise KeyboardInterrupt


def _take_over_ctrl_c(held: _HeldCtrlC) -> bool:
    """Put a handler in the place of Python's own, and tell whether that could be done."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return False
    try:
        signal.signal(signal.SIGINT, held)
    except ValueError:  # this is not the main thread, which alone hears signals
        return False
    return True


def _give_back_ctrl_c() -> None:
    if isinstance(signal.getsignal(signal.SIGINT), _HeldCtrlC):  # the work may have set its own
        signal.signal(signal.SIGINT, signal.default_int_handler)


# An executor forks its workers in the midst of `uninterrupted`, and they must still hear Ctrl-C.
after_a_fork(_give_back_ctrl_c)
