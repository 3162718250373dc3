"""Some slips show only in the user's own line, since the value that we return there is right.

`M == N` must be a bool and `coeffs()` a list, and neither can tell that NumPy will misread it. A
copy cannot tell that a write was meant for its original. So we look at the line, but only to warn:
no value depends on what is found here.
"""

from __future__ import annotations

import dis
import sys
from collections import ChainMap
from collections.abc import Set
from functools import lru_cache
from types import CodeType, FrameType, ModuleType

from jordan_fast._values.callers import warn

_CALLING = ("KW_NAMES", "PRECALL", "CALL", "CALL_KW")
_CONVERTING = ("array", "asarray", "list", "tuple")


def receiver(frame: FrameType, names: Set[str] | None, through_tuples: bool = False) -> str | None:
    """Return the full name of the function that a frame passes its current value straight to.

    If names are given, only those are looked for. Conversions to a list or an array are skipped.
    With `through_tuples`, the value may also be one item of a tuple that is passed.
    """
    if names is not None and names.isdisjoint(frame.f_code.co_names):
        return None
    path = _receiving_path(frame.f_code, frame.f_lasti, through_tuples)
    if not path or (names is not None and path[-1] not in names):
        return None
    function = ChainMap(frame.f_locals, frame.f_globals).get(path[0])
    for attribute in path[1:]:
        function = vars(function).get(attribute) if isinstance(function, ModuleType) else None
    return None if function is None else f"{getattr(function, '__module__', '')}.{path[-1]}"


@lru_cache(256)
def _receiving_path(code: CodeType, offset: int, through_tuples: bool) -> tuple[str, ...]:
    """Return how the call around an instruction spells its function: ("np", "sum"), say.

    Each instruction knows the span of text that it evaluates. The first later one whose span holds
    it uses its value, and a call's function is loaded by those that start where the call does.
    """
    steps = [
        (step, (at.lineno, at.col_offset), (at.end_lineno, at.end_col_offset))
        for step in dis.get_instructions(code)
        if (at := step.positions) and None not in at
    ]
    earlier = [each for each in steps if each[0].offset <= offset]
    if not earlier:
        return ()
    _, start, end = earlier[-1]
    for step, first, last in steps[len(earlier) :]:
        is_a_call = step.opname in _CALLING
        if not (first <= start and end <= last) or (is_a_call and (first, last) == (start, end)):
            continue
        if step.opname == "BUILD_TUPLE" and through_tuples:
            start, end = first, last
            continue
        if not is_a_call:
            break
        loads = (load for load, at, _ in earlier if at == first and load.opname.startswith("LOAD"))
        path = tuple(str(load.argval) for load in loads)
        if not path or path[-1] not in _CONVERTING:
            return path
        start, end = first, last
    return ()


class _Probe:
    """It counts the references to an unnamed object during a write, which differ by Python."""

    references = 0

    def __setitem__(self, key: int, value: int) -> None:
        _Probe.references = _references(self)


def _references(target: object) -> int:
    return sys.getrefcount(target)


_Probe()[0] = 0


def warn_of_a_lost_write(target: object) -> None:
    """Warn, from `__setitem__`, if nothing holds the target, as in `M.T[0, 1] = 9`."""
    if sys.getrefcount(target) > _Probe.references or not _owns_its_memory(target):
        return
    # From Python 3.14 on, a local variable may lend its reference, which is then not counted.
    # A closure over `target` would add one.
    if id(target) not in map(id, sys._getframe(2).f_locals.values()):
        warn(
            "this writes to a copy that is then thrown away: a slice, T, real, a diagonal and each "
            "read of a result's P or J are copies; name the matrix, and write M[i, j] = x"
        )


def _owns_its_memory(array: object) -> bool:
    """Tell whether nothing else holds an array that this one is a view of."""
    if getattr(array, "base", None) is None:
        return True
    return sys.getrefcount(array.base) <= 2 and _owns_its_memory(array.base)  # type: ignore[attr-defined]
