"""How many cores and how much memory the process may really use.

In a container the machine's own figures are far too large. The true ones are those of the
process's control groups, whose files Linux has in two versions.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from jordan_fast._runtime import system

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")  # lines of "number:controllers:path"
MEMORY = Path("/proc/meminfo")

# For versions 2 and 1: the files with a group's quota of time and its period.
_CPU_FILES = (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
# For versions 2 and 1: the file with a group's limit, and what memory.stat calls the memory that
# the system cannot take back. Cached files do not count, but shared memory and tmpfs do.
_MEMORY_FILES = {
    "memory.max": ("anon", "shmem", "kernel_stack", "pagetables"),
    "memory.limit_in_bytes": ("total_rss", "total_shmem"),
}


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders whose limits bind this process: its control groups, and those above."""
    with suppress(OSError, ValueError):
        for line in OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            is_version_2 = not controllers
            if is_version_2 or controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                yield from (CGROUPS / controllers / folder for folder in (group, *group.parents))


def _number(path: Path) -> int:
    return int(path.read_text())


def _table(path: Path) -> dict[str, int]:
    """Return the numbers of a file whose lines each have a name and a number."""
    rows = map(str.split, path.read_text().splitlines())
    return {name: int(number) for name, number, *_ in rows}


@cache
def _cpu_quota() -> float:
    """Return how many cores' worth of time the control groups allow, or infinity."""
    quotas = [math.inf]
    for folder in _groups("cpu"):
        for names in _CPU_FILES:
            with suppress(OSError, ValueError, ZeroDivisionError):  # "max" means no quota
                words = " ".join((folder / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0:  # and so does -1
                    quotas.append(quota / period)
    return min(quotas)


def usable_cores() -> int:
    """Count the cores that the process may run on, within a container's quota."""
    return math.ceil(min(system.allowed_cores(), _cpu_quota()))


def default_threads() -> int:
    """Return the number of usable cores, or what OMP_NUM_THREADS asks for if that is less."""
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    is_given = asked.isascii() and asked.isdigit() and len(asked) < 10 and int(asked) > 0
    return min(int(asked), usable_cores()) if is_given else usable_cores()


def free_memory() -> float:
    """Return the bytes that can still be filled before the system would end the process."""
    free, swap = [system.memory_left_to_promise()], 0
    with suppress(OSError, ValueError, KeyError):
        kibibytes = _table(MEMORY)
        swap = 1024 * kibibytes["SwapFree:"]
        free.append(1024 * kibibytes["MemAvailable:"] + swap)
    for folder in _groups("memory"):
        for limit_file, kinds in _MEMORY_FILES.items():
            with suppress(OSError, ValueError):  # "max" means no limit
                limit, counts = _number(folder / limit_file), _table(folder / "memory.stat")
                used = sum(counts.get(kind, 0) for kind in kinds)
                free.append(limit - used + min(swap, _swap_allowance(folder)))
    return min(free)


def _swap_allowance(folder: Path) -> float:
    """Return how many more bytes a control group may put in swap."""
    with suppress(OSError, ValueError):  # version 2
        return _number(folder / "memory.swap.max") - _number(folder / "memory.swap.current")
    with suppress(OSError, ValueError, KeyError):  # version 1 bounds memory and swap together
        both = _number(folder / "memory.memsw.limit_in_bytes")
        swapped = _table(folder / "memory.stat")["total_swap"]
        return both - _number(folder / "memory.limit_in_bytes") - swapped
    return math.inf


def out_of_memory(need: str = "") -> MemoryError:
    """Return an error that says what was needed, if that is known, and what needs less."""
    cause = f"out of memory: {need}" if need else "out of memory"
    error = MemoryError(
        f"{cause}. jordan_structure and jordan_chains need far less than the whole P, and so do "
        "threads=1 and modulus="
    )
    vars(error)["need"] = need  # the command has its own advice
    return error
