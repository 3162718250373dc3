"""This module finds how many cores and how much memory the process may really use."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

CGROUPS, OWN_CGROUPS, MEMORY = (
    Path("/sys/fs/cgroup"),
    Path("/proc/self/cgroup"),
    Path("/proc/meminfo"),
)


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders whose limits bind this process: its control groups, and those above."""
    with suppress(OSError, ValueError):
        for line in OWN_CGROUPS.read_text().splitlines():
            _, names, path = line.split(":", 2)
            if not names or controller in names.split(","):
                own = Path(path.lstrip("/"))
                yield from (CGROUPS / names / each for each in (own, *own.parents))


def _words(folder: Path, *names: str) -> list[str]:
    return [word for name in names for word in (folder / name).read_text().split()]


@cache
def _cpu_quota() -> float:
    quotas = [math.inf]
    for folder in _groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
            with suppress(OSError, ValueError, ZeroDivisionError):
                quota, period = map(int, _words(folder, *names))
                quotas += [quota / period] * (quota > 0)
    return min(quotas)


def usable_cores() -> int:
    """Count the cores that the process may run on, within a container's quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    return math.ceil(min(len(affinity(0)) if affinity else os.cpu_count() or 1, _cpu_quota()))


def default_threads() -> int:
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    is_given = asked.isascii() and asked.isdigit() and len(asked) < 10 and int(asked) > 0
    return min(int(asked), usable_cores()) if is_given else usable_cores()


def free_memory() -> float:
    """Return the bytes that can still be filled before the system would end the process."""
    free = [math.inf]
    with suppress(OSError, ValueError, KeyError):
        kib = {line.split()[0]: int(line.split()[1]) for line in MEMORY.read_text().splitlines()}
        free.append(1024 * (kib["MemAvailable:"] + kib["SwapFree:"]))
    for folder in _groups("memory"):
        for limit, used in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):
            with suppress(OSError, ValueError):
                most, *counts = _words(folder, limit, "memory.stat")
                free.append(int(most) - int(counts[counts.index(used) + 1]))
    return min(free)


def out_of_memory(need: str = "") -> MemoryError:
    """Return an error that says what was needed, if that is known, and what needs less."""
    error = MemoryError(
        f"out of memory{': ' * bool(need)}{need}. jordan_structure and jordan_chains need far less "
        "than the whole P, and so do threads=1 and modulus="
    )
    vars(error)["need"] = need  # the command has its own advice
    return error
