"""An exact number may lie outside the range of floats. Whatever rounds one says so through here."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import NDArray

from jordan_fast._runtime.errors import outside_the_package

SMALLEST = sys.float_info.min  # below it a double has fewer digits, and at last none

_way_out = ContextVar("way_out", default="keep it exact, or round it with to_sympy().evalf()")


@contextmanager
def offering_a_way_out(way_out: str) -> Iterator[None]:
    """Give this advice for a while, to a user who cannot call the methods of our values."""
    token = _way_out.set(way_out)
    try:
        yield
    finally:
        _way_out.reset(token)


def overflow_error() -> OverflowError:
    return OverflowError(f"a number is too large for a float; {_way_out.get()}")


def warn_of_overflow(way_out: str = "") -> None:
    _warn("a number is too large for a float, and has become inf", way_out)


def warn_of_underflow(way_out: str = "") -> None:
    _warn("a nonzero number is too small for a float, and has become 0 or lost digits", way_out)


def _warn(fact: str, way_out: str) -> None:
    warnings.warn(f"{fact}; {way_out or _way_out.get()}", RuntimeWarning, outside_the_package())


def check_underflow(
    rounded: NDArray[np.inexact], exact: NDArray[np.generic], is_nonzero: Callable[..., object]
) -> None:
    """Warn if an array has lost a number. Only those that have become tiny are looked at."""
    is_tiny = np.abs(rounded) < np.finfo(rounded.dtype.char).smallest_normal
    if any(map(is_nonzero, exact[is_tiny].tolist())):
        warn_of_underflow()
