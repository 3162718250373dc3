"""Work that neither Ctrl-C nor a time limit may cut short.

An import that is cut short cannot be started again: the package is dropped from `sys.modules`
while its submodules stay, and it is broken for the rest of the process. An executor whose lock is
left held keeps the process from exiting. Such work is short, so we let it finish first.

The package imports this module before anything else, so it must stay light.
"""

from __future__ import annotations

import importlib
import signal
from collections.abc import Callable
from types import FrameType, ModuleType
from typing import TypeVar

T = TypeVar("T")


def uninterrupted(work: Callable[[], T]) -> T:
    """Return `work()`. A Ctrl-C that comes meanwhile is raised when it has ended.

    A time limit waits too, since it looks for this function on the stack. A program that has its
    own handler for SIGINT keeps it.
    """
    was_pressed = False

    def note_ctrl_c(number: int, frame: FrameType | None) -> None:
        nonlocal was_pressed
        was_pressed = True

    if not _replace_handler(signal.default_int_handler, note_ctrl_c):
        return work()
    try:
        return work()
    finally:
        _replace_handler(note_ctrl_c, signal.default_int_handler)
        if was_pressed:
            raise KeyboardInterrupt


def import_whole(name: str) -> ModuleType:
    """Import a module without interruption. If another thread is importing it, wait for that."""
    return uninterrupted(lambda: importlib.import_module(name))


def _replace_handler(old: object, new: Callable[[int, FrameType | None], object]) -> bool:
    """Have `new` handle SIGINT if `old` does, and tell whether it now does."""
    if signal.getsignal(signal.SIGINT) is not old:
        return False
    try:
        signal.signal(signal.SIGINT, new)
    except ValueError:  # this is not the main thread, which alone hears signals
        return False
    return True
