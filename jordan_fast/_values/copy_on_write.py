"""A result hands out its matrices as if they were copies, and copies one only if need be.

python-flint's matrices cannot be frozen, and P may fill half of the memory. So the one that is kept
goes out itself whenever nobody else holds it, and tells its owner before it is written to.
"""

from __future__ import annotations

import sys
import threading
import weakref
from collections.abc import Sequence
from functools import partial
from typing import cast

from jordan_fast._linalg.types import Matrix, UserMatrix
from jordan_fast._values.handed_out import copy_of, handed_out
from jordan_fast._values.writable import WriteGuard

_lock = threading.RLock()


def _references(items: Sequence[object], k: int) -> int:
    return sys.getrefcount(items[k])


def _unshared_count() -> int | None:
    """Return what `_references` gives for an object that only its list holds.

    Python does not promise that number, so it is measured. If one more holder does not raise it by
    one, the counts cannot be relied on: the answer is None, and every read makes a copy.
    """
    if not hasattr(sys, "getrefcount"):
        return None
    items = [object()]
    alone, held = _references(items, 0), items[0]
    shared = _references(items, 0)
    del held
    return alone if (shared, _references(items, 0)) == (alone + 1, alone) else None


_UNSHARED = _unshared_count()


class CopyOnWrite:
    """This takes over a matrix that nobody else holds, and keeps it as it was."""

    def __init__(self, matrix: Matrix) -> None:
        self._copies = [self._watched(matrix)]

    def take(self) -> UserMatrix:
        """Return the matrix in an object that nobody else holds."""
        with _lock:
            copies = self._copies
            for k in range(len(copies) if _UNSHARED is not None else 0):
                if _references(copies, k) == _UNSHARED:
                    return copies[k]
            copies[1:] = [self._watched(copy_of(copies[0]))]
            return copies[1]

    def _watched(self, matrix: Matrix) -> UserMatrix:
        is_ours = isinstance(matrix, WriteGuard) and matrix._notify is not None
        guarded = handed_out(copy_of(matrix) if is_ours else matrix)
        cast(WriteGuard, guarded)._notify = partial(_give_up, weakref.ref(self))
        return cast("UserMatrix", guarded)

    def __reduce__(self) -> tuple[type[CopyOnWrite], tuple[Matrix]]:
        return CopyOnWrite, (self.take(),)


def _give_up(reference: weakref.ref[CopyOnWrite], matrix: object) -> None:
    if (owner := reference()) is not None:
        with _lock:
            others = [copy for copy in owner._copies if copy is not matrix]
            owner._copies = others or [owner._watched(copy_of(owner._copies[0]))]
