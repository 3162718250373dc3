"""Optional packages, which are imported when they are first needed.

Several threads may need one at the same moment, and a package is in `sys.modules` long before it
is ready. So nothing else reads `sys.modules`: it asks `imported` or `if_imported`.
"""

from __future__ import annotations

import sys
from types import ModuleType

from jordan_fast._runtime.interrupts import import_whole
from jordan_fast._runtime.time_limits import checkpoint

_ready: dict[str, ModuleType] = {}


def if_imported(module: str) -> ModuleType | None:
    """Return a module that the program has imported, or None: then no object is of its types."""
    return None if sys.modules.get(module) is None else imported(module)


def imported(name: str) -> ModuleType:
    """Return a module, which is imported without interruption if this is its first use."""
    module = _ready.get(name)
    if module is not None and module is sys.modules.get(name):
        return module
    # The whole package comes first. Threads that began at different submodules would each need
    # the other's, and Python would hand one of them a module that is half run.
    import_whole(name.partition(".")[0])
    module = _ready[name] = import_whole(name)
    checkpoint()
    return module
