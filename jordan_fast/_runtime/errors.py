"""The private exceptions, and the parts that messages are made of.

The public exceptions are in the package's `__init__`, so that a traceback shows the names that a
program catches.
"""

from __future__ import annotations

import sys
import warnings
from enum import Enum, auto
from types import FrameType, ModuleType

from flint import fmpz

from jordan_fast import InputError, MissingExtraError, ReadWarning
from jordan_fast._runtime.imports import imported
from jordan_fast._runtime.time_limits import expect_foreign_code

_MOST_DIGITS_SHOWN = 1000


class ShapeError(InputError):
    """The matrix is not square."""


def not_square(rows: int, columns: int) -> ShapeError:
    return ShapeError(f"the matrix is {rows} x {columns}; a Jordan form needs a square matrix")


class Transcendental(InputError):
    """An expression is not an algebraic number."""


class Reason(Enum):
    """An InputError may carry one of these, so that no code need read its text."""

    POLE = auto()  # an expression divides by zero
    UNDECLARED_NAME = auto()  # its message already suggests `parameters=`
    LARGE_FIELD = auto()  # the numbers need a field past the limit
    SIMPLER_FORMULA = auto()  # a radical is defined, but equals something that is not found
    ON_A_LINE = auto()  # its message already names the line


def pole(expression: str) -> InputError:
    return InputError(f"{expression} divides by zero")._because(Reason.POLE)


class Refuted(Exception):
    """A claim is false. The message says why."""


def require(module: str, extra: str) -> ModuleType:
    """Return a module of an optional package, whose code the caller is about to run.

    `extra` is the one of ours that installs the package.
    """
    expect_foreign_code()
    try:
        return imported(module)
    except ImportError as error:
        package = "dask[distributed]" if extra == "dask" else module.partition(".")[0]
        raise MissingExtraError(
            f'this needs {package}: run pip install "{package}", '
            f"or install jordan_fast with its [{extra}] extra"
        ) from error


def excerpt(text: str, width: int = 60) -> str:
    """Quote a user's text safely for a message: short, and without control codes."""
    return repr(text if len(text) <= width else f"{text[: width - 16]}...{text[-12:]}")


def in_digits(number: int) -> str:
    """Write a positive number for a message: whole if it might be looked up, or else its ends."""
    digits = str(fmpz(number))  # Python's own conversion refuses thousands of digits
    if len(digits) > _MOST_DIGITS_SHOWN:
        return f"{digits[:20]}...{digits[-20:]} ({len(digits)} digits)"
    return digits


def cell_name(i: int, j: int) -> str:
    """Name an entry both as Python counts, from 0, and as a spreadsheet does."""
    return f"entry [{i}, {j}] (row {i + 1}, column {j + 1})"


def outside_the_package() -> int:
    """Return the `stacklevel` at which the caller's warning points to the user's own line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back is not None and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    return level


def _is_ours(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("jordan_fast")


def warn_of_reading(message: str) -> None:
    """Warn that the input was read, but may have meant something else."""
    warnings.warn(message, ReadWarning, stacklevel=outside_the_package())


OUTSIDE_THE_FIELD = "its numbers are not in the field of the matrix's entries; correct it"
