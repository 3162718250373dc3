"""Optional packages, which are imported when they are first needed.

Several threads may need one at the same moment, and a package is in `sys.modules` long before it
is ready. So nothing else reads `sys.modules`: it asks `imported` or `if_imported`.
"""

from __future__ import annotations

import os
import sys
import time
from _thread import get_ident
from types import ModuleType

from jordan_fast._runtime.interrupts import import_whole
from jordan_fast._runtime.time_limits import checkpoint

_SECONDS_A_FORK_WAITS = 10

_ready: dict[str, ModuleType] = {}
_importing_threads: list[int] = []


def if_imported(module: str) -> ModuleType | None:
    """Return a module that the program has imported, or None: then no object is of its types."""
    return None if sys.modules.get(module) is None else imported(module)


def imported(name: str) -> ModuleType:
    """Return a module, which is imported without interruption if this is its first use."""
    module = _ready.get(name)
    if module is not None and module is sys.modules.get(name):
        return module
    _importing_threads.append(get_ident())
    try:
        # The whole package comes first. Threads that began at different submodules would each
        # need the other's, and Python would hand one of them a module that is half run.
        import_whole(name.partition(".")[0])
        module = _ready[name] = import_whole(name)
    finally:
        _importing_threads.remove(get_ident())
    checkpoint()
    return module


def _await_imports() -> None:
    """Let other threads' imports end before a fork, whose child would wait for them for ever.

    The wait is bounded, since such an import may itself be waiting for the thread that forks.
    """
    end = time.monotonic() + _SECONDS_A_FORK_WAITS
    while set(_importing_threads) - {get_ident()} and time.monotonic() < end:
        time.sleep(0.005)


os.register_at_fork(before=_await_imports)
