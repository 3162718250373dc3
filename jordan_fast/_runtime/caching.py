"""A `cached_property` that takes no lock.

Python 3.11's takes one lock for the whole class. A small job would wait for an unrelated one in
another thread, and a forked process could inherit the lock as held. Without it, two threads may
both work out one value, which is harmless. Python 3.12 dropped the lock too.
"""

from __future__ import annotations

import functools
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance: object, owner: type | None = None) -> object:
            if instance is None:
                return self
            # The first value to be stored wins, so that every thread sees the same object.
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


__all__ = ["cached_property"]
