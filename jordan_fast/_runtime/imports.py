"""Optional packages, which are imported when they are first needed.

Several threads may need one at the same moment, and a package is in `sys.modules` long before it
is ready. So nothing else reads `sys.modules`: it asks `imported` or `if_imported`.
"""

from __future__ import annotations

import sys
from types import ModuleType

from jordan_fast import _BYTES_FOR_A_PACKAGE, _import_whole
from jordan_fast._kernels.runtime import has_room
from jordan_fast._runtime.machine import out_of_memory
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
    package = name.partition(".")[0]
    # An import that runs out of memory is cut short too.
    if package not in sys.modules and not has_room(_BYTES_FOR_A_PACKAGE):
        raise out_of_memory(f"there is no room to load {name}")
    # The whole package comes first. Threads that began at different submodules would each need the
    # other's, and Python would hand one of them a module that is half run.
    _import_whole(package)
    module = _ready[name] = _import_whole(name)
    checkpoint()
    return module
