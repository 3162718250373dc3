"""A `cached_property` that takes no lock, and keeps headroom in memory.

Python 3.11's takes one lock for the whole class. A small job would wait for an unrelated one in
another thread, and a forked process could inherit the lock as held. Without it, two threads may
both work out one value, which is harmless. Python 3.12 dropped the lock too.

A result works out its attributes after the call that made it has ended, so each is a job of its own
(see `limits.py`).
"""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from jordan_fast._kernels.runtime import is_in_a_job, run_job

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            value = self.func(instance) if is_in_a_job() else run_job(self.func, (instance,), {})
            # The first value to be stored wins, so that every thread sees the same object.
            return instance.__dict__.setdefault(self.attrname, value)


__all__ = ["cached_property"]
